//! An initial value problem, as one trajectory sees it.

use crate::error::Shortfall;
use crate::graph::System;
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status};
use std::sync::Arc;

/// The centre of a hardware set is carried in double-doubles, so that this many more bits still pay.
const CENTRE_BITS: u32 = 3;

/// Bounds on the rate of each state, and what they assume.
pub(super) type Rates = (Vec<Interval>, Status);

/// A system, to be followed in one direction.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) system: Arc<System>,
    pub(super) start: Interval,
    pub(super) initial: Vec<Interval>,
    pub(super) backwards: bool,
    pub(super) precision: u32,
    /// How many bits each step should keep: after the point, or of a state that is less than 1.
    pub(super) accuracy: f64,
    /// Whether the program gives ranges for inputs, so that tightness is worth more steps.
    pub(super) is_uncertain: bool,
}

impl Problem {
    /// The most bits that a step can keep.
    pub(super) fn most_accuracy(precision: u32) -> f64 {
        f64::from(if precision == HARDWARE { HARDWARE + CENTRE_BITS } else { precision })
    }

    /// How many bits a step should keep of a state whose size has this log₂.
    pub(super) fn bits_of(&self, size: f64) -> f64 {
        (self.accuracy + size.max(0.0)).min(Self::most_accuracy(self.precision))
    }

    /// The change of time in which `elapsed` passes.
    pub(super) fn directed(&self, elapsed: Interval) -> Interval {
        if self.backwards { -elapsed } else { elapsed }
    }

    /// The change of time in which a step's τ goes from 0 to 1.
    pub(super) fn stride(&self, log2_stride: i32) -> Interval {
        self.directed(Interval::pow2(log2_stride.into(), self.precision))
    }

    pub(super) fn time(&self, elapsed: &Interval) -> Interval {
        if self.backwards { &self.start - elapsed } else { &self.start + elapsed }
    }

    /// The rates over a box and their status, if they exist and are bounded.
    pub(super) fn rates_on(
        &self,
        solver: &mut Solver,
        elapsed: &Interval,
        states: &[Interval],
    ) -> Result<Rates, Status> {
        solver.at_state(self.system.time, &self.time(elapsed), states, |solver| {
            let (mut rates, mut status) = (Vec::with_capacity(states.len()), Status::Sure);
            for &rate in &self.system.rates {
                let value = solver.evaluate(rate);
                rates.push(value.range.rounded(self.precision));
                status = status.and(value.status);
            }
            let out_of_range = solver.hints.cause.unwrap_or(Shortfall::OutOfRange);
            if !rates.iter().all(Interval::is_bounded) && status.is_proved_or_assumed() {
                status = Status::Doubtful(out_of_range);
            }
            if status.is_proved_or_assumed() { Ok((rates, status)) } else { Err(status) }
        })
    }
}
