//! What gradients need of the solver.

use super::evaluator::Solver;
use crate::graph::adjoint::Signs;
use crate::graph::{Graph, Id};

impl Signs for Solver {
    fn graph(&mut self) -> &mut Graph {
        &mut self.graph
    }

    fn is_positive(&mut self, closed: Id) -> Option<bool> {
        [f64::INFINITY, self.tolerance()].into_iter().find_map(|tolerance| {
            let value = self.with_tolerance(tolerance, |solver| solver.evaluate(closed));
            let is_signed = value.status.is_clean() && !value.range.contains_zero();
            is_signed.then(|| value.range.is_positive())
        })
    }
}
