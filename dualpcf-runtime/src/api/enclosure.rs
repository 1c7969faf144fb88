//! Proved bounds on a real.

use super::{RealValue, Seal};
use crate::error::Shortfall;
use crate::refine::{Accuracy, Answer};
use rug::Float;
use rug::float::Round;

/// An interval that is proved to contain the true value; for a derivative, the whole Clarke set.
///
/// # Printing
///
/// Whatever is printed contains the enclosure. `{}` prints to the goal's digits, and `{:.N}` to
/// `N` decimals. `{:#}` adds the [`shortfall`](Self::shortfall), if there is one.
///
/// | form | meaning |
/// | --- | --- |
/// | `0.25` | exactly this |
/// | `3.14159 ± 1e-5` | within one unit of the last digit |
/// | `[-1, 1]`, `[0.12, inf]` | wider than that: the ends, rounded outwards |
#[derive(Clone, Debug, PartialEq)]
pub struct Enclosure {
    pub(super) lo: Float,
    pub(super) hi: Float,
    pub(super) accuracy: Accuracy,
    pub(super) shortfall: Option<Shortfall>,
}

impl Enclosure {
    pub(super) fn new(Answer { lo, hi, shortfall, .. }: Answer, accuracy: Accuracy) -> Self {
        Self { lo, hi, accuracy, shortfall }
    }

    /// The lower bound, which may be −∞.
    pub fn lo(&self) -> Float {
        self.lo.clone()
    }

    /// The upper bound, which may be +∞.
    pub fn hi(&self) -> Float {
        self.hi.clone()
    }

    /// Whether the goal's width was met.
    pub fn is_accurate(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the goal's width was not met, if it was not.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// Whether both bounds are finite.
    pub fn is_bounded(&self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// Whether `value`, or the whole of it if it is an interval, lies between the bounds.
    ///
    /// The comparison is exact: a narrow enclosure of 1/10 does not contain the `f64` `0.1`.
    pub fn contains(&self, value: impl RealValue) -> bool {
        value.lies_in(&self.lo, &self.hi, Seal)
    }

    /// `hi − lo`, rounded up; +∞ if the enclosure is unbounded.
    pub fn width(&self) -> Float {
        Float::with_val_round(self.precision(), &self.hi - &self.lo, Round::Up).0
    }

    /// The point halfway between the bounds, rounded to a point inside; `None` if unbounded.
    pub fn midpoint(&self) -> Option<Float> {
        let half = |end| Float::with_val(self.precision() + 1, end) / 2u32;
        // Halving first cannot overflow; the clamp mends an underflow.
        self.is_bounded().then(|| (half(&self.lo) + half(&self.hi)).clamp(&self.lo, &self.hi))
    }

    /// The bounds, rounded outwards to `f64`.
    pub fn to_f64_bounds(&self) -> (f64, f64) {
        (self.lo.to_f64_round(Round::Down), self.hi.to_f64_round(Round::Up))
    }

    /// The `f64` nearest the midpoint; `None` if the goal was not met, or on overflow.
    pub fn to_f64(&self) -> Option<f64> {
        let nearest = self.midpoint()?.to_f64();
        (self.is_accurate() && nearest.is_finite()).then_some(nearest)
    }

    /// Intersects with another enclosure of the same value. They can be apart only if the term
    /// has no value, and then `self` stands.
    pub(super) fn narrow_to(&mut self, other: &Self) {
        if other.lo > self.hi || other.hi < self.lo {
            return;
        }
        if other.lo > self.lo {
            self.lo = other.lo();
        }
        if other.hi < self.hi {
            self.hi = other.hi();
        }
    }

    pub(super) fn precision(&self) -> u32 {
        self.lo.prec().max(self.hi.prec())
    }
}
