//! Suprema and their maximisers.
//!
//! `nest` merges nested searches, `domain` proves the function defined, and `search` is the one
//! branch and bound. It bounds its boxes by `line` in one variable and by `joint` in several.

mod domain;
mod entry;
mod joint;
mod line;
mod localised;
mod maximisers;
mod nest;
mod objective;
mod search;
mod separable;
mod smooth;

pub(super) use entry::{at_maximisers, supremum};
pub(super) use smooth::smooth_at_maximiser;

use super::evaluator::{Region, Smoothed, Solver, Value};
use crate::graph::{Id, Var};

impl Solver {
    pub(super) fn supremum(&mut self, var: Var, body: Id) -> Value {
        supremum(self, var, body)
    }

    pub(super) fn at_maximisers(&mut self, var: Var, body: Id, what: Id) -> Value {
        at_maximisers(self, var, body, what)
    }

    pub(super) fn smooth_at_maximiser(
        &mut self,
        var: Var,
        body: Id,
        what: Id,
        region: &Region,
    ) -> Smoothed {
        smooth_at_maximiser(self, var, body, what, region)
    }
}
