//! The adaptive driver: panels that have no rule yet are enclosed by the integrand's range, and the
//! worst of them is halved. What counts as a rule is up to the caller.

use super::{Integrand, Panel};
use crate::solve::evaluator::{Solver, Status, Value};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// The panels that are left without a rule take this many bits less than the tolerance, together.
const GUARD: f64 = 3.0;

/// A panel that is enclosed by the integrand's range.
pub(super) struct Rough {
    pub(super) panel: Panel,
    pub(super) estimate: Value,
    /// log₂ of the estimate's width, or +∞ if halving may settle whether the integrand exists.
    error: f64,
}

impl Ord for Rough {
    /// The worst first, and of equals the shortest, so that a pole is found at once.
    fn cmp(&self, other: &Self) -> Ordering {
        let length = |rough: &Self| rough.panel.span().log2_width();
        self.error.total_cmp(&other.error).then_with(|| length(other).total_cmp(&length(self)))
    }
}

crate::order::compared_by_ord!(Rough);

pub(super) struct Bisection {
    integrand: Integrand,
    rough: BinaryHeap<Rough>,
    pub(super) splits: usize,
    /// The integral over the panels that are finished.
    pub(super) sum: Value,
}

impl Bisection {
    pub(super) fn new(solver: &Solver, integrand: Integrand) -> Self {
        Self { integrand, rough: BinaryHeap::new(), splits: 0, sum: Value::sure(solver.int(0)) }
    }

    pub(super) fn push(&mut self, solver: &mut Solver, panel: Panel) {
        let Integrand { var, body, .. } = self.integrand;
        let estimate = self.integrand.estimate(solver, &panel);
        let is_unsettled = !estimate.status.is_proved_or_assumed()
            || solver.may_leave_domain(var, body, &panel.span(), estimate.status);
        let error = if is_unsettled { f64::INFINITY } else { estimate.range.log2_width() };
        self.rough.push(Rough { panel, estimate, error });
    }

    /// The worst panel, if it is unsettled or wider than its share of 2^`tolerance`, and work may
    /// go on. The caller then has to account for it.
    pub(super) fn worst(&mut self, solver: &mut Solver, tolerance: f64) -> Option<Rough> {
        let share = tolerance - GUARD - (self.rough.len() as f64).log2();
        let error = self.rough.peek()?.error;
        let goes_on = self.sum.status.is_proved_or_assumed()
            && (error == f64::INFINITY || error > share)
            && !solver.is_out_of_splits(self.splits);
        goes_on.then(|| self.rough.pop())?
    }

    /// The halves of a panel. If it has none, or is undefined throughout, it is finished instead.
    pub(super) fn halves(&mut self, solver: &Solver, rough: &Rough) -> Vec<Panel> {
        self.splits += 1;
        let is_undefined = matches!(rough.estimate.status, Status::Undefined(_));
        let halves = rough.panel.halves(solver, self.integrand.scale).filter(|_| !is_undefined);
        if halves.is_none() {
            self.add(&rough.estimate);
        }
        halves.into_iter().flatten().collect()
    }

    /// Replaces a panel by its halves.
    pub(super) fn split(&mut self, solver: &mut Solver, rough: &Rough) {
        self.halves(solver, rough).into_iter().for_each(|half| self.push(solver, half));
    }

    pub(super) fn add(&mut self, part: &Value) {
        self.sum = self.sum.plus(part);
    }

    /// The integral over the finished panels and the rough ones.
    pub(super) fn total(self, solver: &Solver) -> Value {
        if !self.sum.status.is_proved_or_assumed() {
            return solver.unbounded(self.sum.status);
        }
        self.rough.iter().fold(self.sum, |sum, rough| sum.plus(&rough.estimate))
    }
}
