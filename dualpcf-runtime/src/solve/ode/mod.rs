//! Solutions of initial value problems.

use super::series::Motion;
use super::{Solver, Value};
use crate::error::Shortfall;
use crate::graph::{Id, Var};
use crate::number::{Interval, Series};

/// What is known of each system's solution in this round.
#[derive(Clone, Default)]
pub(super) struct Solutions {}

impl Solutions {
    /// The range of a component of the state of the system whose time is `var`.
    pub(super) fn state(&self, _var: Var, _index: u32, precision: u32) -> Interval {
        Interval::entire(precision)
    }
}

impl Solver {
    /// A component of a system's solution at `time`.
    pub(super) fn solution(&mut self, _system: u32, _state: u32, _time: Id) -> Value {
        self.doubtful(Shortfall::BlowUp)
    }

    /// The series of a component when the time moves as `time`, if it is proved smooth there.
    pub(super) fn solution_series(
        &mut self,
        _system: u32,
        _state: u32,
        _time: &Series,
        _motion: &Motion,
    ) -> Option<Series> {
        None
    }
}
