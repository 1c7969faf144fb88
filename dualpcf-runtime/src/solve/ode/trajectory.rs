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

impl Leg {
    fn new(first: Front) -> Self {
        let (to, ranges) = (first.elapsed.clone(), first.set.hull.clone());
        Self { first, to, ranges, segments: Vec::new(), bytes: 0 }
    }

    fn push(&mut self, segment: Segment) {
        self.ranges.iter_mut().zip(&segment.ranges).for_each(|(all, one)| *all = all.hull(one));
        (self.to, self.bytes) = (segment.to.clone(), self.bytes + segment.bytes());
        self.segments.push(segment);
    }

    /// The leg with its segments found again.
    fn retaken(&self, mut integrator: Integrator<'_>) -> Result<Self, Status> {
        let (mut leg, mut front) = (Self::new(self.first.clone()), self.first.clone());
        while leg.to.lt(&self.to) {
            leg.push(integrator.advance(&mut front, &self.to, true).map_err(Status::uncertain)?);
        }
        Ok(leg)
    }
}

/// Drops the segments furthest from the leg in `focus`, while there are too many.
fn trim(legs: &mut [Leg], focus: usize) {
    while legs.iter().map(|leg| leg.bytes).sum::<usize>() > DENSE_BYTES
        && let others = (0..legs.len()).filter(|&index| index != focus && legs[index].bytes > 0)
        && let Some(furthest) = others.max_by_key(|index| index.abs_diff(focus))
    {
        (legs[furthest].segments, legs[furthest].bytes) = (Vec::new(), 0);
    }
}

#[derive(Clone)]
pub(super) struct Trajectory {
    problem: Problem,
    pub(super) front: Front,
    legs: Vec<Leg>,
    /// Why the front can go no further.
    failure: Option<Status>,
}

impl Trajectory {
    pub(super) fn new(problem: Problem) -> Self {
        let front = Front::new(problem.initial.clone(), problem.precision);
        Self { problem, front, legs: Vec::new(), failure: None }
    }

    pub(super) fn bytes(&self) -> usize {
        self.legs.iter().map(|leg| leg.bytes).sum()
    }

    /// Follows the solution until the point `goal` has elapsed.
    fn follow(&mut self, solver: &mut Solver, goal: &Interval) -> Result<(), Status> {
        let Self { problem, front, legs, failure } = self;
        if goal.le(&front.elapsed) {
            return Ok(());
        }
        // The set is sharper than the dense output, and the first time asked for is often the last.
        let (must_land, mut integrator) = (front.steps == 0, Integrator::new(solver, problem));
        while failure.is_none() && !goal.le(&front.elapsed) && !front.cannot_reach(goal) {
            let count = legs.len();
            if legs.last().is_none_or(|leg| leg.segments.is_empty() || leg.bytes >= LEG_BYTES) {
                legs.push(Leg::new(front.clone()));
                trim(legs, count);
            }
            let last = legs.len() - 1;
            *failure =
                integrator.advance(front, goal, must_land).map(|it| legs[last].push(it)).err();
        }
        // A step made in haste is sound, but may be needlessly wide, or fail for no other reason.
        if let Some(why) = solver.graph.stopped() {
            legs.pop_if(|leg| leg.to.le(&leg.first.elapsed));
            if let Some(leg) = legs.pop() {
                *front = leg.first;
            }
            (*failure, front.field) = (None, None);
            return Err(Status::Doubtful(why));
        }
        let failure = failure.unwrap_or(Status::Doubtful(front.obstacle()));
        if goal.le(&front.elapsed) { Ok(()) } else { Err(failure) }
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
        let anywhere = vec![Interval::entire(problem.precision); problem.initial.len()];
        if let Err(undefined @ Status::Undefined(_)) = problem.rates_on(solver, &lately, &anywhere)
        {
            return undefined;
        }
        // The least and the greatest inputs tell a true blow-up from one of the bounds alone.
        let blow_up = Status::Doubtful(Shortfall::BlowUp);
        let runs_away = |end: fn(&Interval) -> Interval| {
            let corner =
                Problem { initial: problem.initial.iter().map(end).collect(), ..problem.clone() };
            Self::new(corner).follow(solver, &elapsed.upper()) == Err(blow_up)
        };
        let is_lost = problem.is_uncertain && failure == Status::Doubtful(Shortfall::Overestimate);
        if is_lost && [Interval::lower, Interval::upper].into_iter().any(runs_away) {
            blow_up
        } else {
            failure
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
        for index in legs.partition_point(|leg| leg.to.le(elapsed))..legs.len() {
            let leg = &legs[index];
            if elapsed.lt(&leg.first.elapsed) {
                break;
            } else if elapsed.contains(&leg.first.elapsed.hull(&leg.to)) {
                ranges.push(leg.ranges[state].clone());
                continue;
            } else if leg.segments.is_empty() {
                legs[index] = leg.retaken(Integrator::new(solver, &self.problem))?;
                trim(legs, index);
            }
            let segments = &legs[index].segments;
            let later = &segments[segments.partition_point(|segment| segment.to.le(elapsed))..];
            ranges.extend(later.iter().map_while(|segment| segment.range(state, elapsed)));
        }
        ranges.into_iter().reduce(|a, b| a.hull(&b)).ok_or(Status::Doubtful(Shortfall::OutOfRange))
    }
}
