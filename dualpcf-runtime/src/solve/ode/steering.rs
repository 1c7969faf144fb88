//! Choosing a step's tolerance, order, length and precision. No proof rests on any of it.
//! Sizes are given by their log₂.

use super::front::Front;
use crate::number::{HARDWARE, Interval};

/// The order at which the size of the solution is judged.
pub(super) const LOW_ORDER: usize = 3;

/// The least tolerance on hardware, which leaves room above underflow.
const HARDWARE_TOLERANCE: f64 = -960.0;

/// The most bits that cancellation in one step may cost.
const CANCELLED_BITS: f64 = 8.0;

pub(super) fn greatest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub(super) fn least(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(f64::INFINITY, f64::min)
}

/// The τ at which coefficient `k` contributes `size`.
pub(super) fn reach_of(coefficient: &Interval, k: usize, size: f64) -> f64 {
    (size - coefficient.log2_magnitude()) / k as f64
}

/// The errors that one step may make.
pub(super) struct Allowance {
    /// That of each state.
    pub(super) tolerances: Vec<f64>,
    /// How many bits of the states they leave.
    pub(super) bits: f64,
    /// The precision for what needs few digits.
    pub(super) coarse: u32,
    fine: u32,
}

impl Allowance {
    /// From the first coefficients of each state: rounding's share, or a part of the width that it
    /// has anyway. The parts have a slowly growing sum over the steps.
    pub(super) fn new(front: &Front, time: &Interval, terms: &[Vec<Interval>]) -> Self {
        let fine = front.elapsed.precision();
        let size = |terms: &Vec<Interval>| greatest(terms.iter().map(Interval::log2_magnitude));
        let overall = Some(greatest(terms.iter().map(size))).filter(|size| size.is_finite());
        // A solution that decays keeps its digits, but not one that vanishes at a singularity.
        let closeness = f64::from((front.peak.0 - front.pace - 4).max(0));
        let floor = overall.map_or(0.0, |size| (size + 2.0 * closeness).min(0.0));
        let share = 6.0 + (front.steps as f64 + 1.0).log2();
        let finest = if fine == HARDWARE { HARDWARE_TOLERANCE } else { f64::MIN };
        let tolerance = |(terms, hull): (&Vec<Interval>, &Interval)| {
            let width = greatest(terms.iter().chain([hull]).map(Interval::log2_width));
            (size(terms).max(floor) - f64::from(fine)).max(width - share).max(finest)
        };
        let tolerances: Vec<_> = terms.iter().zip(&front.set.hull).map(tolerance).collect();
        let bits = greatest(terms.iter().zip(&tolerances).map(|(terms, own)| size(terms) - own));
        let depth = time.log2_magnitude().max(front.peak.0.into()) - f64::from(front.pace);
        let fits = |own: &f64| (HARDWARE_TOLERANCE..800.0 - f64::from(fine)).contains(own);
        let coarse = if depth > 32.0 {
            // Something is near, perhaps a singularity that rounding would reach.
            fine.min(64 + 2 * depth as u32)
        } else if bits < -HARDWARE_TOLERANCE && tolerances.iter().all(fits) {
            HARDWARE
        } else {
            fine.min(64)
        };
        Self { tolerances, bits: bits.clamp(8.0, fine.into()), coarse, fine }
    }

    /// The order for a series whose curvature is `bits` above the tolerance.
    ///
    /// With 0.35 orders a bit a step is about e⁻² of the radius of convergence, which costs least.
    /// More pay where the high orders are on hardware and the low ones are not.
    pub(super) fn order(&self, bits: f64) -> usize {
        let per_bit = if self.coarse < self.fine.min(64) { 0.55 } else { 0.35 };
        (per_bit * bits.clamp(8.0, self.bits)).min(most_orders(self.fine) as f64) as usize
            + LOW_ORDER
            + 1
    }

    /// How many bits above the tolerance coefficient `k` of the states is.
    pub(super) fn excess(&self, terms: &[Vec<Interval>], k: usize) -> f64 {
        let excess = |(own, terms): (&f64, &Vec<Interval>)| terms[k].log2_magnitude() - own;
        greatest(self.tolerances.iter().zip(terms).map(excess))
    }

    /// How many bits may be lost to terms that cancel.
    pub(super) fn cancellation(&self) -> f64 {
        ((self.bits - 12.0) / 4.0).clamp(0.0, CANCELLED_BITS)
    }

    /// The τ up to which the states' series of this order neither cancel nor stop too early.
    pub(super) fn reach(&self, terms: &[Vec<Interval>], order: usize) -> f64 {
        let allowed = |k| if k + 1 < order { f64::from(self.fine) + CANCELLED_BITS } else { 0.0 };
        least((1..=order).map(|k| (allowed(k) - self.excess(terms, k)) / k as f64))
    }

    /// How many of the states' coefficients are too wide as they are, up to τ = `reach`.
    pub(super) fn wide_orders(&self, terms: &[Vec<Interval>], order: usize, reach: f64) -> usize {
        let blur =
            |x: &Interval| x.log2_width().max(x.log2_magnitude() + 2.0 - f64::from(self.coarse));
        let is_wide = |&k: &usize| {
            let mut states = self.tolerances.iter().zip(terms);
            states.any(|(own, terms)| blur(&terms[k]) + k as f64 * reach > own - 1.0)
        };
        (2..order).rfind(is_wide).map_or(2, |k| k + 1)
    }
}

/// A bound on the order beyond [`LOW_ORDER`]. The clock is read between orders, and so one order
/// of one operation must be quick.
pub(super) fn most_orders(precision: u32) -> usize {
    let precision = f64::from(precision);
    (0.55 * precision).min(2f64.powi(31) / precision.powf(1.5)) as usize
}
