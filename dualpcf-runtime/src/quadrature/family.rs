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

/// A tape whose integrand is a sum, and the steps of its terms. There is at least one.
pub(crate) struct Family<'a> {
    pub(crate) tape: &'a Tape,
    pub(crate) members: &'a [Slot],
}

impl Family<'_> {
    /// Encloses the integrals between thin limits `from` ≤ `to`, each to a width of about
    /// 2^tolerance. `None` unless all are explicit and analytic on the range, and time allows.
    pub(crate) fn integrate(
        &self,
        [from, to]: [&Interval; 2],
        tolerance: f64,
        precision: u32,
        clock: &Clock,
    ) -> Option<Vec<Interval>> {
        let combination = self.combination();
        let (bounds, values) = (Program::new(&combination)?, Program::new(self.tape)?);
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
            let sums = nodes::sums(&values, &panel, self.members, precision)?;
            for (total, sum) in totals.iter_mut().zip(sums) {
                *total = &*total + &(sum + &error);
            }
            settled += 1;
        }
        totals.iter().all(Interval::is_bounded).then_some(totals)
    }

    /// The tape of Σ cᵢ·fᵢ. One constant serves for every cᵢ, since each use of it may differ.
    fn combination(&self) -> Tape {
        let mut tape = self.tape.clone();
        let factor = tape.steps.len() as Slot;
        tape.steps.push(Step::Constant(tape.constants.len() as u32));
        tape.constants.push(Constant { value: Interval::hardware(-1.0, 1.0), exact: None });
        tape.steps.push(Step::Mul(factor, self.members[0]));
        for &member in &self.members[1..] {
            let sum = tape.steps.len() as Slot - 1;
            tape.steps.extend([Step::Mul(factor, member), Step::Add(sum, sum + 1)]);
        }
        tape
    }
}
