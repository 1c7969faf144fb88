//! Choosing a step's tolerance, order, length and precision. No proof rests on any of it.
//! Sizes are given by their log₂.

use super::front::Front;
use super::problem::Problem;
use super::size::{SHORT_PRECISION, greatest, is_in_hardware_range, least, spread};
use crate::number::series::Scalar;
use crate::number::{HARDWARE, Interval};
use smallvec::SmallVec;

/// The order up to which the size of the solution is judged.
pub(super) const LOW_ORDER: usize = 3;

/// The least tolerance on hardware, which leaves room above underflow.
const HARDWARE_TOLERANCE: f64 = -960.0;

/// The most bits that cancellation in one step may cost.
const CANCELLED_BITS: f64 = 8.0;

/// The most bits that a small state gives up because the others are large. Without any, a state
/// that is tiny by accident would set the length of the steps.
const SMALL_STATE_BITS: f64 = 20.0;

/// Step n may widen the set by 1/n of this share, so that the sum grows slowly.
const WIDENING: f64 = -6.0;

/// With this many orders a bit, a step is about e⁻² of the radius of convergence, which takes the
/// fewest products.
const ORDERS_PER_BIT: f64 = 0.35;

/// More pay where the high orders are on hardware, and so are a small part of a step.
const CHEAP_ORDERS_PER_BIT: f64 = 0.52;

/// They do not pay on a set that leaves fewer bits than this, since its bounds grow with the order.
const WIDE_SET_BITS: f64 = 30.0;

/// The τ at which coefficient `k` contributes `size`.
pub(super) fn reach_of(coefficient: &impl Scalar, k: usize, size: f64) -> f64 {
    (size - coefficient.log2_magnitude()) / k as f64
}

/// The errors that one step may make.
pub(super) struct Tolerances {
    /// That of each state.
    pub(super) states: SmallVec<[f64; 8]>,
    /// How many bits of the states they leave.
    pub(super) bits: f64,
    /// The precision for what needs few digits.
    pub(super) coarse: u32,
    precision: u32,
}

impl Tolerances {
    /// From the first coefficients of each state: what the goal allows, or a part of the width that
    /// the state has anyway.
    pub(super) fn new<'a, N: Scalar + 'a>(
        problem: &Problem,
        front: &Front,
        terms: impl Iterator<Item = &'a [N]>,
    ) -> Self {
        let precision = problem.precision;
        // A state that starts at a point is soon as uncertain as those that drive it.
        let driven = match front.steps == 0 && !problem.is_uncertain {
            true => greatest(front.set.hull.iter().map(spread)).min(0.0) + WIDENING,
            false => f64::NEG_INFINITY,
        };
        let measure = |(terms, offset): (&[N], &Interval)| {
            let size = greatest(terms.iter().map(N::log2_magnitude));
            let blur = greatest(terms.iter().map(N::log2_width));
            let width = if offset.is_zero() { size + driven } else { offset.log2_width() };
            (size, blur.max(width))
        };
        let measures: SmallVec<[_; 8]> = terms.zip(&front.set.offsets).map(measure).collect();
        let overall = greatest(measures.iter().map(|&(size, _)| size));
        let largest = front.scale().max(overall);
        let overall = if overall.is_finite() { overall } else { largest.min(0.0) };
        // A solution that decays keeps its digits, but not one that vanishes at a singularity.
        let closeness = 2.0 * f64::from((front.peak.0 - front.log2_stride - 4).max(0));
        let share = WIDENING - (front.steps as f64 + 1.0).log2();
        let finest = if precision == HARDWARE { HARDWARE_TOLERANCE } else { f64::MIN };
        let tolerance = |&(size, width): &(f64, f64)| {
            let floor = if size > width + 8.0 {
                (overall.min(size + SMALL_STATE_BITS) + closeness).min(largest).min(0.0)
            } else {
                (overall + closeness).min(largest)
            };
            let size = size.max(floor);
            (size - problem.bits_of(size)).max(width + share).max(finest)
        };
        let states: SmallVec<_> = measures.iter().map(tolerance).collect();
        let bits = greatest(measures.iter().zip(&states).map(|((size, _), own)| size - own));
        let fits = bits < -HARDWARE_TOLERANCE
            && is_in_hardware_range(overall)
            && states.iter().all(|&own| own >= HARDWARE_TOLERANCE);
        let coarse = if fits { HARDWARE } else { precision.min(SHORT_PRECISION) };
        Self { states, bits: bits.clamp(8.0, problem.bits_of(f64::MAX)), coarse, precision }
    }

    /// The order for a series whose curvature is `bits` above the tolerance.
    pub(super) fn order(&self, bits: f64) -> usize {
        let is_cheap = self.coarse == HARDWARE && self.bits > WIDE_SET_BITS;
        let per_bit = if is_cheap { CHEAP_ORDERS_PER_BIT } else { ORDERS_PER_BIT };
        let orders = (per_bit * bits.clamp(8.0, self.bits)) as usize;
        (orders + LOW_ORDER + 1).min(highest_order(self.precision))
    }

    /// How many bits above the tolerance these coefficients of the states are.
    pub(super) fn excess<'a, N: Scalar + 'a>(&self, terms: impl Iterator<Item = &'a N>) -> f64 {
        greatest(self.states.iter().zip(terms).map(|(own, term)| term.log2_magnitude() - own))
    }

    /// How many bits may be lost to terms that cancel.
    pub(super) fn cancellation(&self) -> f64 {
        ((self.bits - 12.0) / 4.0).clamp(0.0, CANCELLED_BITS)
    }

    /// The τ up to which series neither cancel nor stop too early, given the excess of each order
    /// from 1 on.
    pub(super) fn reach(&self, excesses: &[f64]) -> f64 {
        let most = f64::from(self.precision) + CANCELLED_BITS;
        let allowed = |k: usize| if k + 1 < excesses.len() { most } else { 0.0 };
        least((1..).zip(excesses).map(|(k, excess)| (allowed(k) - excess) / k as f64))
    }

    /// How many of a state's first coefficients, which are `terms`, are too wide as they are up to
    /// τ = `reach`.
    pub(super) fn wide_orders(&self, state: usize, terms: &[impl Scalar], reach: f64) -> usize {
        let rounding = 4.0 - f64::from(self.coarse);
        let is_wide = |&k: &usize| {
            let blur = terms[k].log2_width().max(terms[k].log2_magnitude() + rounding);
            blur + k as f64 * reach > self.states[state] - 1.0
        };
        (2..terms.len()).rfind(is_wide).map_or(2, |k| k + 1)
    }
}

/// A bound on the order. The clock is read between orders, and so one order of one operation must
/// be quick.
pub(super) fn highest_order(precision: u32) -> usize {
    let precision = f64::from(precision);
    let quick = f64::from(i32::MAX) / (precision * precision.sqrt());
    (CHEAP_ORDERS_PER_BIT * precision).min(quick) as usize + LOW_ORDER + 1
}
