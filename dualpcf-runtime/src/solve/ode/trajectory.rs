//! A solution in one direction, followed as far as it has been asked for.

use super::front::Front;
use super::integrator::Integrator;
use super::problem::Problem;
use super::segment::Segment;
use crate::error::Shortfall;
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status};

/// The size at which a leg is closed.
const LEG_BYTES: usize = 1 << 19;

/// The most that a trajectory keeps of its segments. Others are found again when they are needed.
const DENSE_BYTES: usize = 1 << 25;

/// Consecutive steps, with a checkpoint from which to take them again.
#[derive(Clone)]
struct Leg {
    first: Front,
    to: Interval,
    ranges: Vec<Interval>,
    /// Empty once they have been dropped.
    segments: Vec<Segment>,
    bytes: usize,
}

/// The dense output so far.
#[derive(Clone, Default)]
struct Legs {
    all: Vec<Leg>,
    /// The size of the segments that are kept.
    bytes: usize,
}

impl Legs {
    fn is_open(&self) -> bool {
        self.all.last().is_some_and(|leg| leg.bytes < LEG_BYTES && !leg.segments.is_empty())
    }

    /// Adds a segment to the last leg, or to a new one from the front that it started from.
    fn push(&mut self, segment: Segment, first: Option<Front>) {
        let (to, bytes) = (segment.to.clone(), segment.bytes());
        self.bytes += bytes;
        if let Some(first) = first {
            let ranges = segment.ranges.clone();
            self.all.push(Leg { first, to, ranges, bytes, segments: vec![segment] });
            self.trim(self.all.len() - 1);
        } else if let Some(leg) = self.all.last_mut() {
            leg.ranges.iter_mut().zip(&segment.ranges).for_each(|(all, one)| *all = all.hull(one));
            (leg.to, leg.bytes) = (to, leg.bytes + bytes);
            leg.segments.push(segment);
        }
    }

    /// Drops the segments furthest from the leg in `focus`, while there are too many.
    fn trim(&mut self, focus: usize) {
        while self.bytes > DENSE_BYTES {
            let dense = self.all.iter_mut().enumerate().filter(|(_, leg)| !leg.segments.is_empty());
            match dense.max_by_key(|(index, _)| index.abs_diff(focus)) {
                Some((index, leg)) if index != focus => {
                    (leg.segments, self.bytes) = (Vec::new(), self.bytes - leg.bytes);
                }
                _ => return,
            }
        }
    }

    /// Finds the segments of a leg again.
    fn restore(&mut self, mut integrator: Integrator<'_>, index: usize) -> Result<(), Status> {
        let leg = &mut self.all[index];
        let (mut front, mut segments) = (leg.first.clone(), Vec::new());
        while front.elapsed.lt(&leg.to) {
            if let Some(why) = integrator.solver.graph.stopped() {
                return Err(Status::Doubtful(why));
            }
            segments
                .push(integrator.advance(&mut front, &leg.to, true).map_err(Status::uncertain)?);
        }
        leg.segments = segments;
        self.bytes += leg.bytes;
        self.trim(index);
        Ok(())
    }
}

#[derive(Clone)]
pub(super) struct Trajectory {
    pub(super) problem: Problem,
    pub(super) front: Front,
    legs: Legs,
    /// Why the front can go no further.
    failure: Option<Status>,
}

impl Trajectory {
    pub(super) fn new(problem: Problem, initial: Vec<Interval>) -> Self {
        let front = Front::new(initial, problem.precision);
        Self { problem, front, legs: Legs::default(), failure: None }
    }

    pub(super) fn bytes(&self) -> usize {
        self.legs.bytes
    }

    /// Follows the solution until the point `goal` has elapsed.
    pub(super) fn follow(&mut self, solver: &mut Solver, goal: &Interval) -> Result<(), Status> {
        if goal.le(&self.front.elapsed) {
            return Ok(());
        }
        let outcome = self.step_to(solver, goal);
        let Some(why) = solver.graph.stopped() else { return outcome };
        // A step made in haste is sound, but may be needlessly wide, or fail for no other reason.
        if let Some(leg) = self.legs.all.pop() {
            self.legs.bytes -= if leg.segments.is_empty() { 0 } else { leg.bytes };
            self.front = leg.first;
        }
        (self.failure, self.front.field) = (None, None);
        Err(Status::Doubtful(why))
    }

    fn step_to(&mut self, solver: &mut Solver, goal: &Interval) -> Result<(), Status> {
        let Self { problem, front, legs, failure } = self;
        // The set is sharper than the dense output, and the first time asked for is often the last.
        let must_land = front.steps == 0;
        let mut integrator = Integrator::new(solver, problem);
        while !goal.le(&front.elapsed) {
            if let Some(failure) = *failure {
                return Err(failure);
            } else if let Some(why) = integrator.solver.graph.stopped() {
                return Err(Status::Doubtful(why));
            } else if front.runs_away_before(goal) || front.is_lost_before(goal) {
                return Err(Status::Doubtful(front.obstacle()));
            }
            let first = (!legs.is_open()).then(|| front.clone());
            let segment = integrator.advance(front, goal, must_land);
            legs.push(segment.inspect_err(|&why| *failure = Some(why))?, first);
        }
        Ok(())
    }

    /// The status of a solution that could not be followed to `elapsed`.
    pub(super) fn explained(
        &self,
        solver: &mut Solver,
        failure: Status,
        elapsed: &Interval,
    ) -> Status {
        let Self { problem, front, .. } = self;
        if !front.elapsed.lt(elapsed) {
            return failure.uncertain();
        }
        // A rate that is undefined for a while, in every state, is an error however we got here.
        let lately = elapsed.hull(&(elapsed - &elapsed.scale2(-(problem.precision as i32) / 2)));
        let anywhere = vec![Interval::entire(problem.precision); front.set.hull.len()];
        match problem.rates_on(solver, &lately, &anywhere) {
            Err(undefined @ Status::Undefined(_)) => undefined,
            _ => failure,
        }
    }

    /// The range of a state as `elapsed`, which is bounded and reaches above 0, passes.
    pub(super) fn range(
        &mut self,
        solver: &mut Solver,
        state: usize,
        elapsed: &Interval,
    ) -> Result<Interval, Status> {
        self.follow(solver, &elapsed.upper())?;
        let (set, legs) = (&self.front.set, &mut self.legs);
        if self.front.elapsed.le(elapsed) {
            return Ok(&set.centre[state] + &set.offsets[state]);
        }
        // A step starts from a set, and so is sharper there than the end of the step before.
        let mut ranges = Vec::new();
        for index in legs.all.partition_point(|leg| leg.to.le(elapsed))..legs.all.len() {
            let leg = &legs.all[index];
            if elapsed.lt(&leg.first.elapsed) {
                break;
            } else if elapsed.contains(&leg.first.elapsed.hull(&leg.to)) {
                ranges.push(leg.ranges[state].clone());
                continue;
            } else if leg.segments.is_empty() {
                legs.restore(Integrator::new(solver, &self.problem), index)?;
            }
            let segments = &legs.all[index].segments;
            let later = &segments[segments.partition_point(|segment| segment.to.le(elapsed))..];
            ranges.extend(later.iter().map_while(|segment| segment.range(state, elapsed)));
        }
        ranges.into_iter().reduce(|a, b| a.hull(&b)).ok_or(Status::Doubtful(Shortfall::OutOfRange))
    }
}
