//! The value of a solution: which trajectories serve it, and at what accuracy.

use super::cache::{Key, Trajectories};
use super::lift::lifted;
use super::problem::Problem;
use super::size::{HARDWARE_BITS, fits_hardware, greatest, spread};
use super::trajectory::Trajectory;
use crate::error::Shortfall;
use crate::graph::{Node, System, Traits};
use crate::number::series::DoubleDouble;
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status, Value};
use std::sync::Arc;

/// log₂ of a spread of the parameters or inputs that is taken to be why a solution could not be followed.
const HOPELESS_SPREAD: f64 = -12.0;

/// The bits that each step keeps beyond the goal, since errors add up and grow. One costs about 2%
/// of the time, and a goal that is missed costs a whole round.
const GUARD_BITS: f64 = 22.0;

/// The fewest bits that a step keeps, and the most of the precision that it leaves unused. Where a
/// round has more precision than its goal calls for, something has been seen to need it.
const LEAST_ACCURACY: f64 = 28.0;
const MOST_UNUSED_BITS: f64 = 66.0;

/// A system's solution, under the present bindings.
pub(super) struct Solution<'a> {
    solver: &'a mut Solver,
    index: u32,
    system: Arc<System>,
}

impl<'a> Solution<'a> {
    pub(super) fn new(solver: &'a mut Solver, index: u32) -> Self {
        Self { system: solver.graph.system(index), solver, index }
    }

    /// The range of a state over `times`.
    pub(super) fn on(&mut self, state: usize, times: &Interval) -> Value {
        let (key, tolerance) = (self.key(), self.solver.tolerance());
        let is_wide = key.spread() > -HARDWARE_BITS;
        let kept = self.solver.cache::<Trajectories>();
        // Even where it cannot be enough, a first run on hardware finds a blow-up at little cost.
        let is_costly = key.accuracy > DoubleDouble::BITS
            && !kept.has(&key)
            && !kept.has(&Key { backwards: true, ..key.clone() });
        if key.precision > HARDWARE && (is_wide || tolerance > -HARDWARE_BITS || is_costly) {
            let accuracy = key.accuracy.min(Problem::most_accuracy(HARDWARE));
            let coarse = Key { precision: HARDWARE, accuracy, ..key.clone() };
            let value = self.by(&coarse, state, times);
            let is_final = match value.status {
                Status::Undefined(_) => true,
                Status::Doubtful(Shortfall::OutOfRange) => false,
                Status::Doubtful(_) => key.spread().max(self.uncertainty()) > HOPELESS_SPREAD,
                _ if !fits_hardware(&value.range) => false,
                _ if is_wide => true,
                Status::Assumed(..) => false,
                _ if value.range.log2_width() <= tolerance => true,
                // Over a span of time, it is enough that rounding is a small part of the range.
                _ => {
                    let blur = self.by(&coarse, state, &times.midpoint()).range.log2_width();
                    blur < value.range.log2_width() - 4.0
                }
            };
            if is_final {
                return value;
            }
        }
        self.by(&key, state, times)
    }

    /// The range of each state over `times`, if all are bounded.
    pub(super) fn states_on(&mut self, times: &Interval) -> Option<Vec<Interval>> {
        let states = 0..self.system.rates.len();
        let state = |state| {
            let range = self.on(state, times).proved_range()?;
            Some(range.rounded(times.precision())).filter(Interval::is_bounded)
        };
        states.map(state).collect()
    }

    /// The greatest spread of the ranges that the program gives for the system's inputs.
    fn uncertainty(&mut self) -> f64 {
        let System { start, ref initial, ref rates, .. } = *self.system;
        let roots = [&[start], &initial[..], rates].concat();
        let mut ids = self.solver.graph.reach(&roots, |graph, id, _| graph.has(id, Traits::GIVEN));
        ids.retain(|&id| matches!(self.solver.graph.node(id), Node::Given(_)));
        greatest(ids.into_iter().map(|id| spread(&self.solver.evaluate(id).range)))
    }

    /// The key of the forward trajectory.
    fn key(&mut self) -> Key {
        let (solver, mut parameters) = (&mut *self.solver, Vec::new());
        for var in solver.graph.system_free(self.index).iter() {
            let id = solver.graph.var(var);
            parameters.push(solver.evaluate(id).range);
            parameters.extend_from_slice(solver.states(var));
        }
        let is_heavy = solver.graph.system_has(self.index, Traits::HEAVY | Traits::UNKNOWN);
        let (effort, precision) = (solver.effort(), solver.precision());
        // In steps of 4 bits, so that nearly equal goals share a trajectory.
        let wanted = ((GUARD_BITS - effort.tolerance.min(solver.tolerance())) / 4.0).round() * 4.0;
        let least = LEAST_ACCURACY.max(f64::from(precision) - MOST_UNUSED_BITS);
        let (accuracy, effort) =
            (wanted.clamp(least, Problem::most_accuracy(precision)), is_heavy.then_some(effort));
        Key { system: self.index, backwards: false, precision, accuracy, effort, parameters }
    }

    /// The range of a state over `times`, by the trajectories with this key.
    fn by(&mut self, key: &Key, state: usize, times: &Interval) -> Value {
        let index = self.index;
        let tolerance = (GUARD_BITS - key.accuracy).min(self.solver.effort().tolerance);
        let tolerance = tolerance.max(8.0 - f64::from(key.precision)) - 4.0;
        let result = (self.solver)
            .with_tolerance(tolerance, |it| Solution::new(it, index).both_ways(key, state, times));
        match (result, self.solver.graph.stopped()) {
            (Ok(value), _) => {
                Value { range: value.range.rounded(self.solver.precision()), ..value }
            }
            (Err(_), Some(why)) => self.solver.doubtful(why),
            (Err(status), None) => self.solver.unbounded(status),
        }
    }

    /// The range of a state over `times`, which may lie on both sides of the start.
    fn both_ways(&mut self, key: &Key, state: usize, times: &Interval) -> Result<Value, Status> {
        let ids = self.system.initial.iter().chain([&self.system.start]);
        let values: Vec<_> = ids.map(|&id| self.solver.evaluate(id)).collect();
        let mut status = values.iter().fold(Status::Sure, |all, value| all.and(value.status));
        let mut initial: Vec<_> = values.iter().map(|it| it.range.rounded(key.precision)).collect();
        let start = initial.remove(self.system.initial.len());
        let ahead = times.rounded(key.precision) - &start;
        let out_of_range =
            Status::Doubtful(self.solver.hints.cause.unwrap_or(Shortfall::OutOfRange));
        if !status.is_proved_or_assumed() && ahead.contains_zero() {
            // At the start itself the state needs no other, so an error in another is none of its own.
            let own = values[state].status.and(values[initial.len()].status);
            return Err(status.uncertain().and(own));
        } else if !status.is_proved_or_assumed() {
            return Err(status);
        } else if !initial.iter().chain([&ahead]).all(Interval::is_bounded) {
            return Err(out_of_range);
        } else if let Some(why) = self.solver.graph.stopped() {
            return Err(Status::Doubtful(why));
        }
        let mut range = ahead.contains_zero().then(|| initial[state].clone());
        let mut problem = Problem {
            system: self.system.clone(),
            start,
            initial,
            backwards: false,
            precision: key.precision,
            accuracy: key.accuracy,
            is_uncertain: self.solver.graph.system_has(self.index, Traits::GIVEN),
        };
        for (backwards, elapsed) in [(false, ahead.clone()), (true, -&ahead)] {
            if !elapsed.is_nonpositive() {
                problem.backwards = backwards;
                let part =
                    self.one_way(Key { backwards, ..key.clone() }, &problem, state, &elapsed)?;
                status = status.and(part.status);
                range = Some(range.map_or(part.range.clone(), |range| range.hull(&part.range)));
            }
        }
        range.map(|range| Value { range, status }).ok_or(out_of_range)
    }

    /// The range of a state as `elapsed` passes, by a trajectory that is kept for the next time.
    fn one_way(
        &mut self,
        key: Key,
        problem: &Problem,
        state: usize,
        elapsed: &Interval,
    ) -> Result<Value, Status> {
        let kept = self.solver.cache::<Trajectories>();
        let runs_away = kept.runs_away(&key, &elapsed.upper());
        let (key, mut trajectory) = kept.take(&key).unwrap_or_else(|| {
            let problem = lifted(self.solver, problem).unwrap_or_else(|| problem.clone());
            (key, Box::new(Trajectory::new(problem)))
        });
        let range = match runs_away {
            true => Err(Status::Doubtful(Shortfall::BlowUp)),
            false => trajectory.range(self.solver, state, elapsed),
        };
        let range = range.map_err(|failure| trajectory.explained(self.solver, failure, elapsed));
        let status = trajectory.front.status_until(elapsed);
        self.solver.hints.cause = self.solver.hints.cause.or(trajectory.front.widened_by);
        self.solver.cache::<Trajectories>().keep(key, trajectory);
        Ok(Value { range: range?, status })
    }
}
