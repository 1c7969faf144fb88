//! Many integrals over one range, on one mesh, so that what they share is computed once.
//!
//! The mesh is planned for Σ cᵢ·fᵢ with each cᵢ anywhere in [−1, 1]. Every fᵢ is such a sum, so the
//! bound on an ellipse, and with it the error of a rule, holds for each of them.

use super::cell::Cell;
use super::nodes;
use super::plan::{Planner, share};
use super::program::Program;
use super::range::Ranges;
use super::tape::{Constant, Slot, Step, Tape};
use crate::clock::Clock;
use crate::number::{HARDWARE, Interval};

/// A cell this much shorter than the range, in log₂, is taken to be at a singularity.
const LOG2_SHORTEST: f64 = -24.0;

/// Some steps of a tape, which are all to be integrated. There is at least one.
pub(crate) struct Family {
    pub(crate) tape: Tape,
    pub(crate) members: Vec<Slot>,
}

impl Family {
    /// Encloses the integrals between thin limits `from` ≤ `to`, each to a width of about
    /// 2^tolerance. `None` unless all are explicit and analytic on the range, and time allows.
    pub(crate) fn integrate(
        &self,
        [from, to]: [&Interval; 2],
        tolerance: f64,
        precision: u32,
        clock: &Clock,
    ) -> Option<Vec<Interval>> {
        let [bounds, values] =
            [-1.0, 1.0].map(|least| self.combination(Interval::hardware(least, 1.0)));
        let (bounds, values) = (Program::new(&bounds)?, Program::new(&values)?);
        (!bounds.is_nested()).then_some(())?;
        let mut planner = Planner::new(Ranges::new(&bounds, precision, clock).ok()?);
        planner.ranges.set_precision(HARDWARE);
        let values = Ranges::new(&values, precision, clock).ok()?;
        let whole = Cell::new(from, to);
        let mut totals = vec![Interval::zero(precision); self.members.len()];
        let (mut pending, mut settled) = (vec![whole.clone()], 0);
        while let Some(cell) = pending.pop() {
            let fraction = cell.log2_length() - whole.log2_length();
            if fraction < LOG2_SHORTEST || !cell.suits_hardware() || clock.stopped().is_some() {
                return None;
            }
            let allowed = tolerance - 1.0 + share(fraction, settled);
            let Some((panel, error)) = planner.panel(&cell, allowed, 0.0).ok()? else {
                pending.extend(cell.halves(precision)?);
                continue;
            };
            let sums = nodes::sums(&values, &panel, &self.members, precision)?;
            for (total, sum) in totals.iter_mut().zip(sums) {
                *total = &*total + &(sum + &error);
            }
            settled += 1;
        }
        totals.iter().all(Interval::is_bounded).then_some(totals)
    }

    /// The tape whose integrand is the sum of the members, each times `coefficient`.
    fn combination(&self, coefficient: Interval) -> Tape {
        let mut tape = self.tape.clone();
        let (factor, is_one) = (tape.steps.len() as Slot, coefficient.is_point());
        tape.steps.push(Step::Constant(tape.constants.len() as u32));
        tape.constants.push(Constant { value: coefficient, exact: None });
        let mut push = |step| {
            tape.steps.push(step);
            tape.steps.len() as Slot - 1
        };
        let mut sum = push(Step::Mul(factor, self.members[0]));
        for &member in &self.members[1..] {
            let term = if is_one { member } else { push(Step::Mul(factor, member)) };
            sum = push(Step::Add(sum, term));
        }
        tape
    }
}
