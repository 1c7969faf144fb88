//! Balls with an MPFR midpoint: one long operation where an interval needs two.

mod ball;
mod fixed_point;
mod magnitude;

use fixed_point::{GUARD_BITS, LOG2_ERROR};
use magnitude::Magnitude;
use rug::float::Round;
use rug::ops::AssignRound;
use rug::{Float, Integer};
use std::cmp::Ordering;

/// The binary logarithm of the greatest radius, absolute or relative as a function needs, that is
/// treated here. Across such a ball its slope grows by less than `SLOPE_GROWTH`.
const NARROW: i64 = -20;
const SLOPE_GROWTH: f64 = 1.001;

/// The binary logarithm of the least size of a result that is taken from fixed point. A smaller one
/// would have too few significant bits.
const LEAST_FIXED: i64 = -16;

/// The reals within `radius` of `middle`, which is finite.
#[derive(Clone, Debug)]
pub(crate) struct MpfrBall {
    /// An exact constant that fits in one limb has only that, which makes its products short.
    middle: Float,
    /// It has been rounded up, and is infinite in a lost ball.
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

    /// Whether the radius is narrow, and the midpoint below 2^24.
    fn is_moderate(&self) -> bool {
        self.radius.is_below(NARROW) && Magnitude::of(&self.middle).is_below(24)
    }

    /// The ball for a result from the tables, unless their error is too much both for its size and
    /// for the `spread` that the argument gives it anyway.
    fn tabulated(&self, value: &Integer, spread: Magnitude) -> Option<Self> {
        let bits = i64::from(self.precision + GUARD_BITS);
        let is_small = i64::from(value.significant_bits()) <= bits + LEAST_FIXED;
        (!is_small || !spread.is_below(LOG2_ERROR - bits)).then(|| {
            let ball = Self::rounded(self.precision, value).widened(Magnitude::pow2(LOG2_ERROR));
            ball.into_scaled(-(bits as i32))
        })
    }
}
