//! The dense output of one step.

use super::polynomial;
use crate::number::{HARDWARE, Interval, Series};

/// The true solutions' departure from a step's polynomials, at `rates` from τ = `from` on.
#[derive(Clone)]
pub(super) struct Drift {
    pub(super) from: Interval,
    pub(super) rates: Vec<Interval>,
}

impl Drift {
    pub(super) fn at(&self, state: usize, tau: &Interval) -> Interval {
        (tau - &self.from).max(&Interval::zero(tau.precision())) * &self.rates[state]
    }
}

/// The solutions over one step, as functions of τ = (elapsed − `from`)/2^`log2_stride`.
#[derive(Clone)]
pub(super) struct Segment {
    pub(super) from: Interval,
    pub(super) to: Interval,
    pub(super) log2_stride: i32,
    pub(super) polynomials: Vec<Series>,
    pub(super) drift: Option<Drift>,
    /// The range of each state over the whole step.
    pub(super) ranges: Vec<Interval>,
}

impl Segment {
    /// The range of a state over the part of `elapsed` that is in this step.
    pub(super) fn range(&self, state: usize, elapsed: &Interval) -> Option<Interval> {
        let whole = self.from.hull(&self.to);
        if elapsed.contains(&whole) {
            return Some(self.ranges[state].clone());
        }
        let part = elapsed.intersect(&whole)?.rounded(whole.precision());
        let tau = (part - &self.from).scale2(-self.log2_stride);
        let range = polynomial::range(&self.polynomials[state], &tau);
        Some(self.drift.as_ref().map_or(range.clone(), |drift| range + drift.at(state, &tau)))
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        let numbers: usize = self.polynomials.iter().map(|series| series.terms().len() + 4).sum();
        let precision = self.from.precision();
        let digits = if precision > HARDWARE { 126 + precision as usize / 4 } else { 0 };
        numbers * (size_of::<Interval>() + digits)
    }
}
