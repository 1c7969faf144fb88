//! Comparing an enclosure with a number or an interval.

use super::real_value::{ends, number};
use super::{Enclosure, RealValue, Seal};
use crate::number::with_default_settings;
use std::cmp::Ordering;

impl Enclosure {
    /// Whether `value`, or the whole of it if it is an interval, lies between the bounds.
    ///
    /// The comparison is exact: a narrow enclosure of 1/10 does not contain the `f64` `0.1`.
    pub fn contains(&self, value: impl RealValue) -> bool {
        with_default_settings(|| value.lies_in(&self.lo, &self.hi, Seal))
    }

    /// Whether the value is proved to be less than `other`, a number or an interval.
    ///
    /// `false` does not prove the opposite: the two may overlap, or one may not be certain.
    pub fn certainly_lt(&self, other: impl RealValue) -> bool {
        self.facing_ends(&other).is_some_and(|[below, _]| below.is_lt())
    }

    /// Whether the value is proved to be at most `other`; see [`certainly_lt`](Self::certainly_lt).
    pub fn certainly_le(&self, other: impl RealValue) -> bool {
        self.facing_ends(&other).is_some_and(|[below, _]| below.is_le())
    }

    /// Whether the value is proved to exceed `other`; see [`certainly_lt`](Self::certainly_lt).
    pub fn certainly_gt(&self, other: impl RealValue) -> bool {
        self.facing_ends(&other).is_some_and(|[_, above]| above.is_gt())
    }

    /// Whether the value is proved to be at least `other`; see [`certainly_lt`](Self::certainly_lt).
    pub fn certainly_ge(&self, other: impl RealValue) -> bool {
        self.facing_ends(&other).is_some_and(|[_, above]| above.is_ge())
    }

    /// How `hi` compares with the least of `other` and `lo` with its greatest, if both are certain.
    fn facing_ends(&self, other: &impl RealValue) -> Option<[Ordering; 2]> {
        if self.assumption.or(other.assumed(Seal)).is_some() {
            return None;
        }
        with_default_settings(|| match other.as_enclosure(Seal) {
            Some(other) => Some([self.hi.partial_cmp(&other.lo)?, self.lo.partial_cmp(&other.hi)?]),
            None => {
                let other = number(other).ok()?;
                let (least, greatest) = ends(&other);
                Some([self.hi.partial_cmp(least)?, self.lo.partial_cmp(greatest)?])
            }
        })
    }
}
