//! How far a solution has been followed, and what that says of where it is going.

use super::doubleton::Doubleton;
use super::field::Field;
use super::polynomial::{self, spanning};
use super::segment::Segment;
use super::size::greatest;
use crate::error::Shortfall;
use crate::number::{Interval, Series};
use crate::solve::evaluator::Status;
use std::sync::Arc;

/// A solution that speeds up while its steps shrink by this many bits is taken to blow up there.
/// Giving up is always sound.
const RUNAWAY_BITS: i32 = 36;

/// The same, for a goal that is about where the steps pile up.
const CLOSE_RUNAWAY_BITS: i32 = 64;

/// The same, for a set so wide that it may be the set that blows up.
const LOST_BITS: i32 = 10;

/// A set that leaves fewer bits of the state known than this is too wide to tell anything.
const LEAST_DIGITS: f64 = 2.0;

/// All that the next step needs. Sizes are given by their log₂, and only steer.
#[derive(Clone)]
pub(super) struct Front {
    /// The distance from the start, exactly.
    pub(super) elapsed: Interval,
    pub(super) set: Doubleton,
    pub(super) field: Option<Arc<Field>>,
    /// The longest that the next step may be. Its scaled time τ is 1 after so long.
    pub(super) log2_stride: i32,
    /// The τ that it should try for.
    pub(super) reach: f64,
    pub(super) steps: u64,
    /// The most that a state has been known to reach.
    largest: f64,
    /// The greatest stride so far, and the greatest speed at about that stride.
    pub(super) peak: (i32, f64),
    /// The speed in the last step.
    speed: f64,
    /// By how many bits the steps have shrunk as the solution sped up.
    shrinkage: i32,
    /// The shrinkage and the stride at the last step of high order that left some digits known.
    last_sharp: (i32, i32),
    /// Why the set may be wider than rounding makes it, if a step has been of first order.
    pub(super) widened_by: Option<Shortfall>,
    /// Each time at which the status got worse, and what it has been since.
    statuses: Vec<(Interval, Status)>,
}

impl Front {
    pub(super) fn new(initial: Vec<Interval>, precision: u32) -> Self {
        Self {
            elapsed: Interval::zero(precision),
            largest: greatest(initial.iter().map(Interval::log2_mignitude)),
            set: Doubleton::of_box(initial),
            field: None,
            log2_stride: 0,
            reach: 0.0,
            steps: 0,
            peak: (i32::MIN / 2, f64::NEG_INFINITY),
            speed: f64::NEG_INFINITY,
            shrinkage: 0,
            last_sharp: (0, 0),
            widened_by: None,
            statuses: Vec::new(),
        }
    }

    /// The size against which widths and speeds are judged.
    pub(super) fn scale(&self) -> f64 {
        if self.largest.is_finite() { self.largest } else { 0.0 }
    }

    /// The shortest step that the precision can tell from none.
    pub(super) fn resolution(&self) -> f64 {
        let precision = f64::from(self.elapsed.precision());
        (self.elapsed.log2_magnitude() + 3.0 - precision).max(-2.0 * precision - 200.0)
    }

    /// The longest step whose error may be of first order.
    pub(super) fn first_order_stride(&self) -> f64 {
        self.elapsed.log2_magnitude().max(0.0) - 7.0
    }

    /// The end of a step up to about `tau` but not past the point `stop`, and its exact τ, unless it
    /// would go nowhere.
    pub(super) fn end(
        &self,
        tau: &Interval,
        stop: Option<&Interval>,
    ) -> Option<(Interval, Interval)> {
        let to = (&self.elapsed + &tau.scale2(self.log2_stride)).lower();
        let to = stop.filter(|stop| stop.lt(&to)).cloned().unwrap_or(to);
        let tau = (&to - &self.elapsed).scale2(-self.log2_stride);
        (self.elapsed.lt(&to) && to.is_bounded()).then_some((to, tau))
    }

    /// Moves along `polynomials`, which hold every solution, to the `end` of a step: a time and its τ.
    pub(super) fn pass_along(
        &mut self,
        polynomials: Vec<Series>,
        (to, tau): (Interval, Interval),
        status: Status,
    ) -> Segment {
        self.set = Doubleton::of_box(polynomials.iter().map(|it| it.horner(&tau)).collect());
        let ranges = polynomials.iter().map(|it| polynomial::range(it, &spanning(&tau))).collect();
        let (from, log2_stride) = (self.elapsed.clone(), self.log2_stride);
        let segment = Segment { from, to, log2_stride, polynomials, drift: None, ranges };
        self.pass(&segment, status);
        segment
    }

    /// Moves to the end of `segment`, where the set is already. The step had this `status`.
    pub(super) fn pass(&mut self, segment: &Segment, status: Status) {
        let stride = segment.log2_stride;
        let slopes = segment.polynomials.iter().filter_map(|series| series.terms().get(1));
        let speed = greatest(slopes.map(Interval::log2_magnitude)) - f64::from(stride);
        if stride >= self.peak.0 - 2 {
            self.peak = (self.peak.0.max(stride), self.peak.1.max(speed));
        }
        let so_far = self.statuses.last().map_or(Status::Sure, |(_, status)| *status);
        if so_far.and(status) != so_far {
            self.statuses.push((segment.from.clone(), status));
        }
        (self.elapsed, self.steps) = (segment.to.clone(), self.steps + 1);
        self.largest =
            self.largest.max(greatest(self.set.hull.iter().map(Interval::log2_mignitude)));
        // Steps also shrink towards a switch, and the speed may jump there. But it does so only once.
        let most = self.shrinkage + if speed > self.speed { 4 } else { 0 };
        let gain = speed - self.peak.1.max(self.scale());
        (self.shrinkage, self.speed) =
            ((self.peak.0 - stride).min((8.0 * gain) as i32).clamp(0, most), speed);
        if !self.is_blurred() && segment.polynomials[0].len() > 2 {
            self.last_sharp = (self.shrinkage, stride);
        }
    }

    /// The status of the solution up to `elapsed`, which has been reached.
    pub(super) fn status_until(&self, elapsed: &Interval) -> Status {
        let latest = self.statuses.iter().rfind(|(since, _)| !elapsed.le(since));
        latest.map_or(Status::Sure, |(_, status)| *status)
    }

    /// Whether the set is about as wide as the state has ever been large.
    pub(super) fn is_blurred(&self) -> bool {
        greatest(self.set.hull.iter().map(Interval::log2_width)) > self.scale() - LEAST_DIGITS
    }

    /// Whether `goal` is very many steps of this stride ahead.
    fn is_far(&self, goal: &Interval, stride: i32) -> bool {
        self.elapsed.lt(goal) && f64::from(stride + 10) < (goal - &self.elapsed).log2_magnitude()
    }

    /// Whether the solution runs away in ever shorter steps, so that no precision reaches `goal`.
    pub(super) fn runs_away_before(&self, goal: &Interval) -> bool {
        let (shrinkage, stride) = self.last_sharp;
        shrinkage >= RUNAWAY_BITS && self.is_far(goal, stride)
            || shrinkage >= CLOSE_RUNAWAY_BITS && self.elapsed.lt(goal)
    }

    /// Whether the solution runs away, or the set has grown too wide, before `goal`.
    pub(super) fn cannot_reach(&self, goal: &Interval) -> bool {
        self.runs_away_before(goal)
            || self.shrinkage >= LOST_BITS
                && self.is_blurred()
                && self.is_far(goal, self.log2_stride)
    }

    /// Why no bound on the solution can be found from here: it was seen to speed up while it was
    /// still known, or may have branched; or else only the bounds have grown.
    pub(super) fn obstacle(&self) -> Shortfall {
        match self.widened_by {
            _ if self.last_sharp.0 >= LOST_BITS => Shortfall::BlowUp,
            Some(cause) => cause,
            None => Shortfall::Overestimate,
        }
    }
}
