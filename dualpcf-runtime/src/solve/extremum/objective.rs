//! A function on the unit cube, and the boxes that the cube is cut into.

use crate::graph::{Id, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Value};

/// A box: one range for each variable of a search.
pub(super) type Cell = Vec<Interval>;

/// Inner binders are solved this many bits finer than the function varies on a cell.
const INNER_BITS: f64 = 5.0;

/// A width this many bits below the rounding unit counts as a point.
const BELOW_ROUNDING: f64 = 16.0;

pub(super) fn centre(cell: &[Interval]) -> Cell {
    cell.iter().map(Interval::midpoint).collect()
}

pub(super) fn hull(a: &[Interval], b: &[Interval]) -> Cell {
    a.iter().zip(b).map(|(a, b)| a.hull(b)).collect()
}

/// The variable with the widest range.
pub(super) fn widest(cell: &[Interval]) -> usize {
    let width = |&axis: &usize| cell[axis].log2_width();
    (0..cell.len()).rev().max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0)
}

/// log₂ of the greatest width.
pub(super) fn size(cell: &[Interval]) -> f64 {
    cell.iter().map(Interval::log2_width).fold(f64::NEG_INFINITY, f64::max)
}

/// log₂ of the volume, kept finite. It measures how much a contraction has gained.
pub(super) fn volume(cell: &[Interval]) -> f64 {
    let least = |range: &Interval| -f64::from(range.precision()) - BELOW_ROUNDING;
    cell.iter().map(|range| range.log2_width().max(least(range))).sum()
}

/// `cell` with another range for one variable.
pub(super) fn replaced(cell: &[Interval], axis: usize, range: Interval) -> Cell {
    let mut cell = cell.to_vec();
    cell[axis] = range;
    cell
}

/// The two halves of a cell, unless the precision leaves nothing between its ends.
pub(super) fn halves(solver: &Solver, cell: &[Interval], axis: usize) -> Option<[Cell; 2]> {
    Some(solver.halves(&cell[axis], 0.0)?.map(|half| replaced(cell, axis, half)))
}

/// Runs `work` with `vars` bound to `cell`.
pub(super) fn within<T>(
    solver: &mut Solver,
    vars: &[Var],
    cell: &[Interval],
    work: impl FnOnce(&mut Solver) -> T,
) -> T {
    let bind = |(&var, range): (&Var, &Interval)| solver.bind(var, range.clone());
    let hidden: smallvec::SmallVec<[_; 4]> = vars.iter().zip(cell).map(bind).collect();
    let result = work(solver);
    hidden.into_iter().rev().for_each(|binding| solver.unbind(binding));
    result
}

pub(super) fn set_of(vars: &[Var]) -> Vars {
    vars.iter().copied().collect()
}

/// A function of variables that each run through [0, 1].
#[derive(Clone)]
pub(super) struct Objective {
    pub(super) vars: Vec<Var>,
    pub(super) body: Id,
    /// log₂ of how much the function varies, if that is below 1.
    scale: f64,
}

impl Objective {
    pub(super) fn new(solver: &mut Solver, vars: Vec<Var>, body: Id) -> Self {
        let mut objective = Self { vars, body, scale: f64::INFINITY };
        let rough = (solver.graph.has(body, Traits::HEAVY))
            .then(|| objective.value_on(solver, &objective.cube(solver)).range.log2_width());
        objective.scale = rough.map_or(0.0, |width| width.clamp(-1e6, 0.0));
        objective
    }

    pub(super) fn cube(&self, solver: &Solver) -> Cell {
        vec![solver.unit(); self.vars.len()]
    }

    /// Runs `work` on `cell`, with inner binders solved no finer than its size warrants.
    pub(super) fn across<T>(
        &self,
        solver: &mut Solver,
        cell: &[Interval],
        work: impl FnOnce(&mut Solver) -> T,
    ) -> T {
        let tolerance = (solver.tolerance() - 2.0).max(self.scale + size(cell) - INNER_BITS);
        solver.with_tolerance(tolerance, |solver| within(solver, &self.vars, cell, work))
    }

    pub(super) fn value_on(&self, solver: &mut Solver, cell: &[Interval]) -> Value {
        self.across(solver, cell, |solver| solver.evaluate(self.body))
    }
}
