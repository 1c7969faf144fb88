//! Solutions of initial value problems, by validated Taylor steps.
//!
//! A [`mod@solution`] is read off a [`trajectory`], whose [`front`] the [`integrator`] advances: by a
//! [`taylor`] step where the [`field`] is analytic, and by an [`euler`] step where it is not. A
//! [`singular`] start has a first step of its own.
//!
//! Every step keeps one invariant: the front's set holds each solution at the front's time, and the
//! step's [`segment`] holds it on the way there. The proofs are in [`enclosure`] (the remainder),
//! [`doubleton`] (the set), [`crossing`] (past a switch), [`confinement`] (without smoothness),
//! [`singular`] and [`transport`] (series in a parameter). All sizes in `f64` only steer.

mod cache;
mod confinement;
mod control;
mod crossing;
mod doubleton;
mod enclosure;
mod euler;
mod events;
mod expansion;
mod field;
mod front;
mod integrator;
mod lift;
mod matrix;
mod polynomial;
mod problem;
mod restart;
mod segment;
mod series;
mod singular;
mod size;
mod solution;
mod taylor;
mod trajectory;
mod transport;
mod variation;

pub(super) use restart::smooth_solution;
pub(super) use series::solution_series;

use crate::graph::Id;
use crate::solve::evaluator::{Solver, Value};
use solution::Solution;

/// A component of a system's solution at `time`.
pub(super) fn solution(solver: &mut Solver, system: u32, state: u32, time: Id) -> Value {
    let Value { range, status } = solver.evaluate(time);
    if !status.is_proved_or_assumed() {
        return solver.unbounded(status);
    }
    Solution::new(solver, system).on(state as usize, &range).and(status)
}
