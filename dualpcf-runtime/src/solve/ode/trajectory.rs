//! A solution in one direction, followed as far as it has been asked for.

use super::front::{Course, Front, Piece};
use crate::error::Shortfall;
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status};
use std::sync::Arc;

/// The size at which a leg is closed.
const LEG_BYTES: usize = 1 << 19;

/// The most that a trajectory keeps of its pieces. Others are found again when they are needed.
const DENSE_BYTES: usize = 1 << 25;

/// Consecutive steps.
#[derive(Clone)]
struct Leg {
    first: Front,
    to: Interval,
    ranges: Vec<Interval>,
    /// Empty once they have been dropped.
    pieces: Vec<Piece>,
    bytes: usize,
}

#[derive(Clone)]
pub(super) struct Trajectory {
    pub(super) course: Course,
    pub(super) front: Front,
    legs: Vec<Leg>,
    /// The size of the pieces that are kept.
    pub(super) bytes: usize,
    /// Why the front can go no further.
    failure: Option<Status>,
}

impl Trajectory {
    pub(super) fn new(course: Course, initial: Vec<Interval>) -> Self {
        Self {
            front: Front::new(initial, course.precision),
            course,
            legs: Vec::new(),
            bytes: 0,
            failure: None,
        }
    }

    /// Drops the pieces furthest from the leg in `focus`, while there are too many.
    fn trim(&mut self, focus: usize) {
        while self.bytes > DENSE_BYTES {
            let dense = self.legs.iter_mut().enumerate().filter(|(_, leg)| !leg.pieces.is_empty());
            match dense.max_by_key(|(index, _)| index.abs_diff(focus)) {
                Some((index, leg)) if index != focus => {
                    (leg.pieces, self.bytes) = (Vec::new(), self.bytes - leg.bytes);
                }
                _ => return,
            }
        }
    }
}

impl Solver {
    fn advance(&mut self, course: &Course, front: &mut Front) -> Result<Piece, Status> {
        if !front.set.hull.iter().all(Interval::is_bounded) {
            return Err(Status::Doubtful(Shortfall::BlowUp));
        }
        let (time, known) = (course.time(&front.elapsed), front.field.take());
        let field = self.at_state(course.system.time, &time, &front.set.hull, |solver| {
            let known = known.filter(|field| solver.still_suits(field));
            known.or_else(|| solver.field(&course.system).map(Arc::new))
        });
        front.field.clone_from(&field);
        let piece = field.and_then(|field| self.taylor_step(course, front, &field));
        piece.map_or_else(|| self.rough_step(course, front), Ok)
    }

    /// Follows the solution until `goal` has elapsed.
    fn follow(&mut self, trajectory: &mut Trajectory, goal: &Interval) -> Result<(), Status> {
        while !goal.le(&trajectory.front.elapsed) {
            let Trajectory { course, front, legs, bytes, failure } = trajectory;
            if let Some(failure) = *failure {
                return Err(failure);
            } else if let Some(why) = self.graph.stopped() {
                return Err(Status::Doubtful(why));
            } else if front.runs_away_before(goal) || front.is_lost_before(goal) {
                return Err(Status::Doubtful(Shortfall::BlowUp));
            }
            let is_open = |leg: &Leg| leg.bytes < LEG_BYTES && !leg.pieces.is_empty();
            let first = (!legs.last().is_some_and(is_open)).then(|| front.clone());
            let piece = self.advance(course, front).inspect_err(|&why| *failure = Some(why))?;
            *bytes += piece.bytes();
            if let Some(first) = first {
                let (to, ranges) = (piece.to.clone(), piece.ranges.clone());
                legs.push(Leg { first, to, ranges, bytes: piece.bytes(), pieces: vec![piece] });
                trajectory.trim(trajectory.legs.len() - 1);
            } else if let Some(leg) = legs.last_mut() {
                leg.ranges
                    .iter_mut()
                    .zip(&piece.ranges)
                    .for_each(|(all, one)| *all = all.hull(one));
                (leg.to, leg.bytes) = (piece.to.clone(), leg.bytes + piece.bytes());
                leg.pieces.push(piece);
            }
        }
        Ok(())
    }

    /// Finds the pieces of a leg again, if they were dropped.
    fn restore(&mut self, trajectory: &mut Trajectory, index: usize) -> Result<(), Status> {
        let leg = &mut trajectory.legs[index];
        if leg.pieces.is_empty() {
            let (mut front, mut pieces) = (leg.first.clone(), Vec::new());
            while front.elapsed.lt(&leg.to) {
                pieces
                    .push(self.advance(&trajectory.course, &mut front).map_err(Status::uncertain)?);
            }
            // The new pieces may overshoot the old, so the leg is closed to further ones.
            (leg.pieces, leg.bytes) = (pieces, leg.bytes.max(LEG_BYTES));
            trajectory.bytes += leg.bytes;
            trajectory.trim(index);
        }
        Ok(())
    }

    /// The status of a solution that could not be followed to `elapsed`.
    pub(super) fn explained(
        &mut self,
        failure: Status,
        trajectory: &Trajectory,
        elapsed: &Interval,
    ) -> Status {
        let Trajectory { course, front, .. } = trajectory;
        if !front.elapsed.lt(elapsed) {
            return failure.uncertain();
        }
        // A rate that is undefined for a while, in every state, is an error however we got here.
        let lately = elapsed.hull(&(elapsed - &elapsed.scale2(-(course.precision as i32) / 2)));
        let anywhere = vec![Interval::entire(course.precision); front.set.hull.len()];
        match self.rates_on(course, &lately, &anywhere) {
            Err(undefined @ Status::Undefined(_)) => undefined,
            _ => failure,
        }
    }

    /// The range of a state as `elapsed`, which is bounded and reaches above 0, passes.
    pub(super) fn range_along(
        &mut self,
        trajectory: &mut Trajectory,
        state: usize,
        elapsed: &Interval,
    ) -> Result<Interval, Status> {
        self.follow(trajectory, &elapsed.upper())?;
        let mut ranges = Vec::new();
        for index in
            trajectory.legs.partition_point(|leg| leg.to.lt(elapsed))..trajectory.legs.len()
        {
            let leg = &trajectory.legs[index];
            if elapsed.lt(&leg.first.elapsed) {
                break;
            } else if elapsed.contains(&leg.first.elapsed.hull(&leg.to)) {
                ranges.push(leg.ranges[state].clone());
                continue;
            }
            self.restore(trajectory, index)?;
            let pieces = &trajectory.legs[index].pieces;
            let later = &pieces[pieces.partition_point(|piece| piece.to.lt(elapsed))..];
            ranges.extend(later.iter().map_while(|piece| piece.range(state, elapsed)));
        }
        ranges.into_iter().reduce(|a, b| a.hull(&b)).ok_or(Status::Doubtful(Shortfall::BlowUp))
    }
}
