//! The derivative of a minimax, V = max_p min_x h(p, x), in a parameter.
//!
//! Danskin's theorem puts V′ in the hull of h′ over the optimal p and the x that are active there.
//! If p is inside the cube, V stays the same when p is made to move with the parameter at any
//! velocity d. So V′ is also in the hull of h′ + d·∇ₚh. For the velocity that p really has, that is
//! one number at all the active x: the sum of the h′, weighted by their Lagrange multipliers.

use super::maximisers::{Maximisers, Wanted};
use super::nest::Nest;
use super::objective::{Cell, centre, hull, size, within};
use super::plan::{directly, minimax};
use crate::graph::Id;
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Value};
use crate::solve::fixed_point::matrix::Lu;

/// For its derivative a minimax is solved this many bits finer, since its optimum has to be known.
const OPTIMUM_BITS: f64 = 10.0;

/// The optimal p must be known to be in a box of at most this log₂ size. One velocity does not
/// serve several that are apart.
const LOG2_OPTIMUM_SIZE: f64 = -10.0;

/// Least squares are damped by this many bits above the rounding unit, since with few active
/// points the velocity is not unique. So many further steps then take out the bias.
const DAMPING_BITS: i32 = 6;
const STEPS: usize = 4;

/// V′, if `nest` asks for that of a minimax in several variables p, and it has one optimum.
pub(super) fn rate(solver: &mut Solver, nest: &Nest) -> Option<Value> {
    let applies = nest.is_rate && nest.vars.len() > 1 && solver.tolerance().is_finite();
    if !applies || !nest.has_inner_search(&mut solver.graph) {
        return None;
    }
    let search =
        solver.with_tolerance(solver.tolerance() - OPTIMUM_BITS, |it| minimax(it, nest))?;
    let h = nest.clone().merging(solver, false);
    let optimum = search.cells().cloned().reduce(|a, b| hull(&a, &b))?;
    if !search.best.status.is_proved() || size(&optimum) > LOG2_OPTIMUM_SIZE {
        return None;
    }
    let (p, x) = h.vars.split_at(nest.vars.len());
    let unit = solver.unit();
    let inside = p.iter().zip(&optimum).filter(|(_, range)| unit.surrounds(range));
    let gradient: Vec<Id> = inside.map(|(&var, _)| solver.graph.slope(h.body, var)).collect();
    within(solver, p, &optimum, |solver| {
        // No x that is inactive may jump ahead as p moves.
        let body = p.iter().fold(h.body, |body, &var| solver.graph.continuous(body, var));
        let opposite = solver.graph.neg(body);
        let search = directly(solver, x.to_vec(), opposite);
        let active = Maximisers::cells(solver, search)?;
        let row = |cell: Cell| {
            within(solver, x, &centre(&cell), |solver| {
                let ids = gradient.iter().chain([&Id::ONE, &h.what]);
                ids.map(|&id| solver.evaluate(id).range.midpoint()).collect()
            })
        };
        let rows: Vec<Cell> = active.map(row).collect();
        let mut what = h.what;
        for (speed, &slope) in least_squares(solver, &rows)?.iter().zip(&gradient) {
            let speed = solver.graph.constant(speed.to_rational()?);
            let shift = solver.graph.mul(speed, slope);
            what = solver.graph.add(what, shift);
        }
        let search = directly(solver, x.to_vec(), opposite);
        let value = Maximisers::locate(solver, search, what, Wanted::Hull).value(solver);
        value.status.is_proved().then_some(value)
    })
}

/// A guess at the z that brings a·z + b nearest to 0 over the rows (a, b).
fn least_squares(solver: &Solver, rows: &[Cell]) -> Option<Cell> {
    let count = rows.first()?.len() - 1;
    let product = |i: usize, j: usize| Interval::dot(rows.iter().map(|row| (&row[i], &row[j])));
    let trace = (0..count).fold(solver.int(0), |sum, i| sum + product(i, i));
    let damping = trace.scale2(DAMPING_BITS - solver.precision() as i32);
    let entry = |i, j| (product(i, j) + damping.mul_int((i == j).into())).midpoint();
    let normal = (0..count).map(|i| (0..count).map(|j| entry(i, j)).collect()).collect();
    let (lu, mut z) = (Lu::new(normal, &solver.graph.clock)?, vec![solver.int(0); count]);
    for _ in 0..STEPS {
        let misfit = |row: &Cell| (Interval::dot(row.iter().zip(&z)) + &row[count]).midpoint();
        let misfits: Cell = rows.iter().map(misfit).collect();
        let pull =
            |i: usize| Interval::dot(rows.iter().map(|row| &row[i]).zip(&misfits)).midpoint();
        let step = lu.solve(&Cell::from_iter((0..count).map(pull)));
        z = z.iter().zip(step).map(|(z, step)| (z - step).midpoint()).collect();
    }
    Some(z)
}
