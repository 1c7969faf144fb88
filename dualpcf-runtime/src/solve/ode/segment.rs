//! The dense output of one step.

use super::polynomial;
use crate::number::{HARDWARE, Interval, Series};

/// The solutions over one step, as functions of τ = (elapsed − `from`)/2^`log2_stride`.
#[derive(Clone)]
pub(super) struct Segment {
    pub(super) from: Interval,
    pub(super) to: Interval,
    pub(super) log2_stride: i32,
    pub(super) polynomials: Vec<Series>,
    /// A τ, and what has to be added to the polynomials after it.
    pub(super) drift: Option<(Interval, Vec<Interval>)>,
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
        Some(match &self.drift {
            Some((after, drift)) if !tau.le(after) => range + &drift[state],
            _ => range,
        })
    }

    /// About how much memory it takes.
    pub(super) fn bytes(&self) -> usize {
        let numbers: usize = self.polynomials.iter().map(|series| series.terms().len() + 4).sum();
        let precision = self.from.precision();
        numbers
            * if precision > HARDWARE {
                150 + precision as usize / 4
            } else {
                size_of::<Interval>()
            }
    }
}
