//! The Taylor series of a system's simple fixed point, as its parameters move.

use super::dominance::solve_linear;
use super::map::Map;
use crate::graph::{Id, Vars};
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Motion, Solver};
use crate::solve::local;

/// The first `len` coefficients of the unknowns, order by order, given the first. If v is x below
/// order k, then (I − ∂G)·xₖ is the coefficient of order k in G(v).
pub(super) fn coefficients(
    solver: &mut Solver,
    map: &Map,
    base: &[Interval],
    motion: &Motion,
    (len, precision): (usize, u32),
) -> Option<Vec<Interval>> {
    let graph = &mut solver.graph;
    let taken = motion.iter().fold(graph.free(map.list), |all, (var, _)| all | Vars::of(*var));
    let parameter = taken.unused();
    let store = (taken | Vars::of(parameter)).unused();
    // Each unknown becomes a polynomial in the parameter, whose coefficients are states.
    let (count, s) = (map.len(), graph.var(parameter));
    let polynomial = |unknown| {
        (0..len).rev().fold(Id::ZERO, |sum, k| {
            let (product, coefficient) =
                (graph.mul(sum, s), graph.state(store, k * count + unknown));
            graph.add(product, coefficient)
        })
    };
    let polynomials: Vec<_> = (0..count).map(polynomial).collect();
    let equations = graph.with_states(map.list, map.var, &polynomials);
    let equations = Some(graph.items(equations)).filter(|it| it.len() == count)?;

    let round = |row: Vec<(usize, Interval)>| {
        row.into_iter().map(|(j, it)| (j, it.rounded(precision))).collect()
    };
    let jacobian = map.jacobian(solver, base)?.into_iter().map(round).collect();
    let (zero, one) = (Interval::zero(precision), Interval::int(1, precision));
    let mut known: Vec<_> = base.iter().map(|it| it.rounded(precision)).collect();
    known.resize(len * count, zero.clone());
    for k in 1..len {
        let mut motion: Motion =
            motion.iter().map(|(var, it)| (*var, it.truncated(k + 1))).collect();
        motion.push((parameter, Series::line(zero.clone(), one.clone(), k + 1)));
        let mut source = |solver: &mut Solver, id| {
            let series = local::moving_series(solver, id, &mut motion, precision, k + 1);
            series.is_bounded().then(|| series.coefficient(k))
        };
        let sources: Vec<_> = solver.at_state(store, &zero, &known, |solver| {
            let all = |it: &mut Solver| equations.iter().map(|&id| source(it, id)).collect();
            solver.with_binding::<Option<_>>(parameter, solver.int(0), all)
        })?;
        let next = solve_linear(&jacobian, &sources, precision, &solver.graph.clock)?;
        known.splice(k * count..(k + 1) * count, next.iter().map(|it| it.rounded(precision)));
    }
    Some(known)
}
