//! Balls with an MPFR midpoint: one long operation where an interval needs two.
//!
//! An operation returns `None` for a ball that is too wide or too large, or that may leave its
//! domain; the caller then takes a slower way.

mod fixed_point;
mod functions;
mod magnitude;

use crate::number::Interval;
use magnitude::Magnitude;
use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};
use std::cmp::Ordering;

/// The binary logarithm of the greatest radius, absolute or relative as a function needs, that is
/// treated here. Across such a ball its slope grows by less than `SLOPE_GROWTH`.
const NARROW: i64 = -20;
const SLOPE_GROWTH: f64 = 1.001;

/// The reals within `radius` of `middle`, which is finite.
#[derive(Clone, Debug)]
pub(crate) struct MpfrBall {
    /// An exact constant that fits in one limb has only that, which makes its products short.
    middle: Float,
    /// It has been rounded up.
    radius: Magnitude,
    /// That of results.
    precision: u32,
}

/// Bounds the error of a finite result that was rounded to nearest, perhaps on underflow.
#[inline]
fn rounding(result: &Float, order: Ordering) -> Magnitude {
    if order.is_eq() {
        return Magnitude::ZERO;
    }
    let least = i64::from(rug::float::exp_min());
    let last_place = result.get_exp().map(|top| i64::from(top) - i64::from(result.prec()));
    Magnitude::pow2(last_place.map_or(least, |place| least.max(place - 1)))
}

impl MpfrBall {
    pub(super) fn precision(&self) -> u32 {
        self.precision
    }

    fn entire(precision: u32) -> Self {
        Self { middle: Float::new(precision), radius: Magnitude::INFINITE, precision }
    }

    /// A ball that is `value`, but for rounding.
    fn rounded<T>(precision: u32, value: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let mut ball = Self::entire(precision);
        ball.set(precision, value, |_| Magnitude::ZERO);
        ball
    }

    /// Becomes `value` in its own storage, with a radius for rounding and for the `change` that is
    /// found from a bound on the size of `value`.
    #[inline]
    fn set<T>(&mut self, precision: u32, value: T, change: impl FnOnce(Magnitude) -> Magnitude)
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        if (self.precision, self.middle.prec()) != (precision, precision) {
            *self = Self::entire(precision);
        }
        let order = self.middle.assign_round(value, Round::Nearest);
        if self.middle.is_finite() {
            let error = rounding(&self.middle, order);
            self.radius = (error + change(Magnitude::of(&self.middle) + error)).rounded_up();
        } else {
            *self = Self::entire(precision);
        }
    }

    /// The ball that `operation` writes.
    fn made(&self, operation: impl FnOnce(&mut Self)) -> Self {
        let mut ball = Self::entire(self.precision);
        operation(&mut ball);
        ball
    }

    #[inline]
    fn widened(self, extra: Magnitude) -> Self {
        Self { radius: (self.radius + extra).rounded_up(), ..self }
    }

    /// Bounds the absolute value of every member.
    #[inline]
    fn size(&self) -> Magnitude {
        Magnitude::of(&self.middle) + self.radius
    }

    /// Bounds the radius over the midpoint, if that is narrow.
    fn relative_radius(&self) -> Option<Magnitude> {
        Some(self.radius * Magnitude::of_inverse(&self.middle))
            .filter(|ratio| ratio.is_below(NARROW))
    }

    /// The product with 2^exponent.
    fn into_scaled(mut self, exponent: i32) -> Self {
        // Callers stay far inside MPFR's range, so the shift is exact.
        self.middle <<= exponent;
        Self { radius: (self.radius * Magnitude::pow2(exponent.into())).rounded_up(), ..self }
    }

    /// The same, for a ball of any size.
    fn scale2(&self, exponent: i32) -> Self {
        Self::rounded(self.precision(), &self.middle << exponent)
            .widened(self.radius * Magnitude::pow2(exponent.into()))
    }

    pub(super) fn from_interval(value: &Interval, precision: u32) -> Self {
        value.with_floats(|lo, hi| {
            let mut middle: Float = Float::with_val(precision, lo + hi) >> 1;
            if !middle.is_finite() {
                return Self::entire(precision);
            } else if lo == hi && Float::with_val(64, &middle) == middle {
                middle.set_prec(64);
            }
            let [below, above] = [(&middle, lo), (hi, &middle)]
                .map(|(upper, lower)| Float::with_val_round(32, upper - lower, Round::Up).0);
            Self { radius: Magnitude::of(&below.max(&above)), middle, precision }
        })
    }

    pub(super) fn to_interval(&self) -> Interval {
        let Some(around) = self.radius.around_zero() else {
            return Interval::entire(self.precision);
        };
        let middle = Float::with_val(self.precision, &self.middle);
        Interval::from_floats(middle.clone(), middle) + around
    }

    pub(super) fn neg(&self) -> Self {
        Self { middle: -self.middle.clone(), ..*self }
    }

    /// Becomes the sum or the difference.
    pub(super) fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool) {
        let change = |_| a.radius + b.radius;
        match subtract {
            true => self.set(a.precision, &a.middle - &b.middle, change),
            false => self.set(a.precision, &a.middle + &b.middle, change),
        }
    }

    /// |xy - ab| ≤ |a| s + r (|b| + s), where |x - a| ≤ r and |y - b| ≤ s.
    pub(super) fn set_product(&mut self, a: &Self, b: &Self) {
        let change = |_| Magnitude::of(&a.middle) * b.radius + a.radius * b.size();
        self.set(a.precision, &a.middle * &b.middle, change);
    }

    /// |x/y - a/b| ≤ (r + |a/b| s)/(|b| - s), in the same terms.
    pub(super) fn div(&self, other: &Self) -> Option<Self> {
        other.relative_radius()?;
        let inverse = Magnitude::of_inverse(&other.middle).times(SLOPE_GROWTH);
        let change = |size| (self.radius + size * other.radius) * inverse;
        Some(self.made(|ball| ball.set(self.precision, &self.middle / &other.middle, change)))
    }

    fn add(&self, other: &Self, subtract: bool) -> Self {
        self.made(|ball| ball.set_sum(self, other, subtract))
    }

    fn mul(&self, other: &Self) -> Self {
        self.made(|ball| ball.set_product(self, other))
    }

    pub(super) fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let precision = pairs.clone().next().map_or(64, |(first, _)| first.precision());
        // More bits keep the error of the sum from growing with the number of terms.
        let (mut sum, mut radius) = (Float::new(precision + 32), Magnitude::ZERO);
        let mut term = Self::entire(precision);
        for (a, b) in pairs {
            term.set_product(a, b);
            let order = sum.add_assign_round(&term.middle, Round::Nearest);
            radius = (radius + term.radius + rounding(&sum, order)).rounded_up();
        }
        Self::rounded(precision, &sum).widened(radius)
    }
}
