//! Whether a result that an algorithm has kept serves a new request.

use super::{Effort, Solver};
use crate::graph::Vars;
use crate::number::Interval;

/// What a result was found for: the effort, and the ranges of the free variables.
#[derive(Clone)]
pub(in crate::solve) struct Setting {
    pub(in crate::solve) effort: Effort,
    pub(in crate::solve) tolerance: f64,
    pub(in crate::solve) parameters: Vec<Interval>,
}

impl Setting {
    pub(in crate::solve) fn of(solver: &mut Solver, free: Vars) -> Self {
        let mut parameters = Vec::new();
        for var in free.iter() {
            let id = solver.graph.var(var);
            parameters.push(solver.evaluate(id).range);
            parameters.extend_from_slice(solver.states(var));
        }
        Self { effort: solver.effort(), tolerance: solver.tolerance(), parameters }
    }

    pub(in crate::solve) fn serves(&self, wanted: &Self) -> bool {
        self.effort == wanted.effort
            && self.tolerance <= wanted.tolerance
            && self.has_parameters_of(wanted)
    }

    pub(in crate::solve) fn has_parameters_of(&self, wanted: &Self) -> bool {
        self.parameters.len() == wanted.parameters.len()
            && self.parameters.iter().zip(&wanted.parameters).all(|(own, other)| own.same(other))
    }
}
