//! Solutions of initial value problems, by validated Taylor steps.

mod field;
mod front;
mod jets;
mod kept;
mod lift;
mod passage;
mod polynomial;
mod restart;
mod rough;
mod series;
mod set;
mod steering;
mod taylor;
mod trajectory;
mod tube;

use crate::error::Shortfall;
use crate::graph::{Id, Traits};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status, Value};
use front::Course;
use kept::{Key, Solutions, spread};
use std::sync::Arc;
use trajectory::Trajectory;

/// Hardware numbers are preferred where no more than this many bits are wanted, or can be had.
const HARDWARE_BITS: f64 = 32.0;

/// log₂ of a spread of the parameters that is taken to be why a solution could not be followed.
const HOPELESS_SPREAD: f64 = -12.0;

/// log₂ of the greatest size that hardware numbers hold with room to spare.
const HARDWARE_RANGE: f64 = 900.0;

fn fits_hardware(x: &Interval) -> bool {
    x.is_zero() || x.log2_magnitude().abs() < HARDWARE_RANGE
}

impl Solver {
    /// A component of a system's solution at `time`.
    pub(super) fn solution(&mut self, system: u32, state: u32, time: Id) -> Value {
        let Value { range, status } = self.evaluate(time);
        if !status.exists() {
            return self.unbounded(status);
        }
        self.solution_on(system, state as usize, &range).and(status)
    }

    fn solution_on(&mut self, system: u32, state: usize, times: &Interval) -> Value {
        let key = self.key(system);
        let is_wide = key.spread() > -HARDWARE_BITS;
        let kept = self.cache::<Solutions>();
        let is_begun = kept.has(&key) || kept.has(&Key { backwards: true, ..key.clone() });
        // Even where it cannot be enough, a first run on hardware finds a blow-up at little cost.
        if key.precision > HARDWARE && (is_wide || self.tolerance() > -HARDWARE_BITS || !is_begun) {
            let coarse = Key { precision: HARDWARE, ..key.clone() };
            let value = self.solution_at(coarse.clone(), state, times);
            let is_final = match value.status {
                Status::Undefined(_) => true,
                Status::Doubtful(_) => key.spread() > HOPELESS_SPREAD,
                _ if !fits_hardware(&value.range) => false,
                _ if is_wide || value.range.log2_width() <= self.tolerance() => true,
                // Over a span of time, it is enough that rounding is a small part of the range.
                _ => {
                    let blur =
                        self.solution_at(coarse, state, &times.midpoint()).range.log2_width();
                    blur < value.range.log2_width() - 4.0
                }
            };
            if is_final {
                return value;
            }
        }
        self.solution_at(key, state, times)
    }

    /// The key of a system's forward trajectory, under the present bindings.
    fn key(&mut self, system: u32) -> Key {
        let mut parameters = Vec::new();
        for var in self.graph.system_free(system).iter() {
            let id = self.graph.var(var);
            parameters.push(self.evaluate(id).range);
            parameters.extend_from_slice(self.states(var));
        }
        let is_heavy = self.graph.system_has(system, Traits::HEAVY | Traits::UNKNOWN);
        let effort = is_heavy.then_some(self.effort());
        Key { system, backwards: false, precision: self.precision(), effort, parameters }
    }

    fn solution_at(&mut self, key: Key, state: usize, times: &Interval) -> Value {
        let tolerance = self.effort().tolerance.max(8.0 - f64::from(key.precision)) - 4.0;
        let result = self.with_tolerance(tolerance, |solver| solver.both_ways(&key, state, times));
        match (result, self.graph.stopped()) {
            (Ok(value), _) => Value { range: value.range.rounded(self.precision()), ..value },
            (Err(_), Some(why)) => self.doubtful(why),
            (Err(status), None) => self.unbounded(status),
        }
    }

    /// The range of a state over `times`, which may lie on both sides of the start.
    fn both_ways(&mut self, key: &Key, state: usize, times: &Interval) -> Result<Value, Status> {
        let (system, precision) = (self.graph.system(key.system), key.precision);
        let (mut status, mut initial) = (Status::Sure, Vec::new());
        for &id in system.initial.iter().chain([&system.start]) {
            let value = self.evaluate(id);
            status = status.and(value.status);
            initial.push(value.range.rounded(precision));
        }
        let times = times.rounded(precision);
        if !status.exists() {
            return Err(status);
        } else if !initial.iter().chain([&times]).all(Interval::is_bounded) {
            return Err(Status::Doubtful(self.hints.cause.unwrap_or(Shortfall::OutOfRange)));
        }
        let start = initial.remove(system.initial.len());
        let ahead = times - &start;
        let mut range = ahead.contains_zero().then(|| initial[state].clone());
        for (backwards, elapsed) in [(false, ahead.clone()), (true, -&ahead)] {
            if !elapsed.is_nonpositive() {
                let begin = |solver: &mut Self| {
                    let (start, mut initial) = (start.clone(), initial.clone());
                    let lifted =
                        solver.lifted(&system, &mut initial, |x| spread(x) > -HARDWARE_BITS);
                    let system = lifted.map_or_else(|| system.clone(), Arc::new);
                    Trajectory::new(Course { system, start, backwards, precision }, initial)
                };
                let part =
                    self.one_way(Key { backwards, ..key.clone() }, begin, state, &elapsed)?;
                status = status.and(part.status);
                range = Some(range.map_or(part.range.clone(), |range| range.hull(&part.range)));
            }
        }
        range.map(|range| Value { range, status }).ok_or(Status::Doubtful(Shortfall::BlowUp))
    }

    fn one_way(
        &mut self,
        key: Key,
        begin: impl FnOnce(&mut Self) -> Trajectory,
        state: usize,
        elapsed: &Interval,
    ) -> Result<Value, Status> {
        let runs_away = self.cache::<Solutions>().runs_away(&key, &elapsed.upper());
        let (key, mut trajectory) =
            self.cache::<Solutions>().take(&key).unwrap_or_else(|| (key, Box::new(begin(self))));
        let range = if runs_away {
            Err(Status::Doubtful(Shortfall::BlowUp))
        } else {
            self.range_along(&mut trajectory, state, elapsed)
        };
        let range = range.map_err(|failure| self.explained(failure, &trajectory, elapsed));
        let status = if trajectory.front.is_rough { Status::Tied } else { Status::Sure };
        if trajectory.front.may_branch {
            self.hints.cause = self.hints.cause.or(Some(Shortfall::BlowUp));
        }
        // A step made in haste is sound, but may be needlessly wide.
        if self.graph.stopped().is_none() {
            self.cache::<Solutions>().keep(key, trajectory);
        }
        Ok(Value { range: range?, status })
    }
}
