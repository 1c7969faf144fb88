//! How far a solution has been followed, and the pieces that each step leaves behind.

use super::field::Field;
use super::polynomial;
use super::set::Set;
use super::steering::greatest;
use crate::graph::System;
use crate::number::{Interval, Series};
use std::sync::Arc;

/// A solution that speeds up while its steps shrink by this many bits is taken to blow up there.
/// Giving up is always sound.
const RUNAWAY_BITS: i32 = 36;

/// The same, for a goal that is about where the steps pile up.
const CLOSE_RUNAWAY_BITS: i32 = 64;

/// The same, for a set so wide that it may be the set that blows up.
const LOST_BITS: i32 = 10;

/// A system, to be followed in one direction at one precision.
#[derive(Clone)]
pub(super) struct Course {
    pub(super) system: Arc<System>,
    pub(super) start: Interval,
    pub(super) backwards: bool,
    pub(super) precision: u32,
}

impl Course {
    /// The change of time in which `elapsed` passes.
    pub(super) fn directed(&self, elapsed: Interval) -> Interval {
        if self.backwards { -elapsed } else { elapsed }
    }

    pub(super) fn time(&self, elapsed: &Interval) -> Interval {
        &self.start + &self.directed(elapsed.clone())
    }
}

/// The solutions over one step, as functions of τ = (elapsed − `from`)/2^`pace`.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) from: Interval,
    pub(super) to: Interval,
    pub(super) pace: i32,
    pub(super) polynomials: Vec<Series>,
    /// A τ, and what has to be added to the polynomials after it.
    pub(super) drift: Option<(Interval, Vec<Interval>)>,
    /// The range of each state over the whole step.
    pub(super) ranges: Vec<Interval>,
}

impl Piece {
    /// The range of a state over the part of `elapsed` that is in this step.
    pub(super) fn range(&self, state: usize, elapsed: &Interval) -> Option<Interval> {
        let whole = self.from.hull(&self.to);
        if elapsed.contains(&whole) {
            return Some(self.ranges[state].clone());
        }
        let part = elapsed.intersect(&whole)?.rounded(whole.precision());
        let tau = (part - &self.from).scale2(-self.pace);
        let range = polynomial::range(&self.polynomials[state], &tau);
        Some(match &self.drift {
            Some((after, drift)) if !tau.le(after) => range + &drift[state],
            _ => range,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        let numbers: usize = self.polynomials.iter().map(|series| series.terms().len() + 4).sum();
        let precision = self.from.precision() as usize;
        numbers * if precision > 53 { 150 + precision / 4 } else { size_of::<Interval>() }
    }
}

/// All that the next step needs. Sizes are given by their log₂, and only steer.
#[derive(Clone)]
pub(super) struct Front {
    /// The distance from the start, exactly.
    pub(super) elapsed: Interval,
    pub(super) set: Set,
    pub(super) field: Option<Arc<Field>>,
    /// The longest that the next step may be.
    pub(super) pace: i32,
    /// The τ that it should try for.
    pub(super) reach: f64,
    pub(super) steps: u64,
    /// Whether some step has been of first order, for want of smoothness.
    pub(super) is_rough: bool,
    /// Whether one of them was over a field that is not proved Lipschitz.
    pub(super) may_branch: bool,
    /// The greatest pace so far, and the greatest speed near that pace.
    pub(super) peak: (i32, f64),
    /// By how many bits the steps have shrunk as the solution sped up.
    pub(super) fall: i32,
    /// The fall and the pace at the last step of high order that left some digits known.
    sure: (i32, i32),
}

impl Front {
    pub(super) fn new(initial: Vec<Interval>, precision: u32) -> Self {
        Self {
            elapsed: Interval::zero(precision),
            set: Set::of_box(initial),
            field: None,
            pace: 0,
            reach: 0.0,
            steps: 0,
            is_rough: false,
            may_branch: false,
            peak: (i32::MIN / 2, 0.0),
            fall: 0,
            sure: (0, 0),
        }
    }

    /// The shortest step that the precision can tell from none.
    pub(super) fn resolution(&self) -> f64 {
        let precision = f64::from(self.elapsed.precision());
        (self.elapsed.log2_magnitude() + 3.0 - precision).max(-2.0 * precision - 200.0)
    }

    /// The longest step whose error may be of first order.
    pub(super) fn rough_stride(&self) -> f64 {
        self.elapsed.log2_magnitude().max(0.0) - 7.0
    }

    /// The end of a step up to about `tau`, and its exact τ, unless it would go nowhere.
    pub(super) fn end(&self, tau: &Interval) -> Option<(Interval, Interval)> {
        let to = (&self.elapsed + &tau.scale2(self.pace)).lower();
        let tau = (&to - &self.elapsed).scale2(-self.pace);
        (self.elapsed.lt(&to) && to.is_bounded()).then_some((to, tau))
    }

    /// Moves to the end of `piece`.
    pub(super) fn pass(&mut self, piece: &Piece, set: Set) {
        let slopes = piece.polynomials.iter().map(|series| series.coefficient(1).log2_magnitude());
        let speed = greatest(slopes) - f64::from(piece.pace);
        if piece.pace >= self.peak.0 - 2 {
            self.peak = (self.peak.0.max(piece.pace), self.peak.1.max(speed));
        }
        (self.elapsed, self.set) = (piece.to.clone(), set);
        self.steps += 1;
        self.fall = (self.peak.0 - piece.pace).min((8.0 * (speed - self.peak.1)) as i32);
        if self.digits() >= 2.0 && piece.polynomials[0].len() > 2 {
            self.sure = (self.fall, piece.pace);
        }
    }

    /// How many bits of the state are known.
    fn digits(&self) -> f64 {
        let of = |size: fn(&Interval) -> f64| greatest(self.set.hull.iter().map(size));
        of(Interval::log2_magnitude).max(0.0) - of(Interval::log2_width)
    }

    /// Whether `goal` is very many steps of this `pace` ahead.
    fn is_far(&self, goal: &Interval, pace: i32) -> bool {
        self.elapsed.lt(goal) && f64::from(pace + 10) < (goal - &self.elapsed).log2_magnitude()
    }

    /// Whether the solution runs away in ever shorter steps, so that no precision reaches `goal`.
    pub(super) fn runs_away_before(&self, goal: &Interval) -> bool {
        let (fall, pace) = self.sure;
        fall >= RUNAWAY_BITS && self.is_far(goal, pace)
            || fall >= CLOSE_RUNAWAY_BITS && self.elapsed.lt(goal)
    }

    /// Whether the set has grown too wide to reach `goal`.
    pub(super) fn is_lost_before(&self, goal: &Interval) -> bool {
        self.fall >= LOST_BITS && self.digits() < 2.0 && self.is_far(goal, self.pace)
    }
}
