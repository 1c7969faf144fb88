//! Upper bounds of any magnitude, for the radii of balls.

use crate::number::{Interval, pow2};
use gmp_mpfr_sys::gmp::limb_t;
use rug::Float;
use std::ops::{Add, Mul};

/// Makes up for 250 roundings to nearest.
const ROUND_UP: f64 = 1.0 + pow2(-44);
/// The greatest exponent in size of a bound other than 0 and ∞. It is beyond MPFR's range.
const EXPONENT_LIMIT: i64 = (1 << 30) + 64;
/// The last of the 32 bits that are read from a midpoint, when the first is 1.
const LAST_LEADING_BIT: f64 = pow2(-31);
/// A term of a sum is scaled down by no more bits than this, so that it cannot underflow.
const WIDEST_GAP: i64 = 100;

/// A number that is 0 or more and, but for a few roundings, at most `scale` · 2^`exponent`.
///
/// Sums and products round to nearest and let the scale drift, so they take no branch. The result
/// of a formula of a few of them is a true bound once it is `rounded_up`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Magnitude {
    scale: f64,
    exponent: i64,
}

impl Magnitude {
    /// Its exponent is so low that no product brings it into range.
    pub(super) const ZERO: Self = Self { scale: 0.0, exponent: -16 * EXPONENT_LIMIT };
    pub(super) const INFINITE: Self = Self { scale: f64::INFINITY, exponent: 16 * EXPONENT_LIMIT };

    /// A true bound, whose scale is in [1, 2), 0 or ∞.
    #[inline]
    pub(super) fn rounded_up(self) -> Self {
        let bits = (self.scale * ROUND_UP).to_bits();
        let exponent = self.exponent + (bits >> 52) as i64 - 1023;
        if self.scale == 0.0 {
            Self::ZERO
        } else if !self.scale.is_finite() || exponent > EXPONENT_LIMIT {
            Self::INFINITE
        } else {
            let scale = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits());
            Self { scale, exponent: exponent.max(-EXPONENT_LIMIT) }
        }
    }

    pub(super) fn pow2(exponent: i64) -> Self {
        Self { scale: 1.0, exponent }
    }

    /// A t in [1, 2) and an e such that t ≤ |x|/2^e < t + 2⁻³¹, unless `x` is 0 or not finite.
    #[inline]
    fn leading(x: &Float) -> Option<(f64, i64)> {
        let top = (x.get_significand()?.as_limbs().last()? >> (limb_t::BITS - 32)) as u32;
        Some((f64::from(top) * LAST_LEADING_BIT, i64::from(x.get_exp()?) - 1))
    }

    /// Bounds |x|.
    #[inline]
    pub(super) fn of(x: &Float) -> Self {
        match Self::leading(x) {
            Some((top, exponent)) => Self { scale: top + LAST_LEADING_BIT, exponent },
            None if x.is_zero() => Self::ZERO,
            None => Self::INFINITE,
        }
    }

    /// Bounds 1/|x|.
    #[inline]
    pub(super) fn of_inverse(x: &Float) -> Self {
        let inverse = |(top, exponent): (f64, i64)| Self { scale: 1.0 / top, exponent: -exponent };
        Self::leading(x).map_or(Self::INFINITE, inverse)
    }

    /// The product with a positive constant of moderate size.
    pub(super) fn times(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, ..self }
    }

    /// A scale that bounds it with a greater exponent.
    #[inline]
    fn scale_at(self, exponent: i64) -> f64 {
        self.scale * pow2((self.exponent - exponent).max(-WIDEST_GAP) as i32)
    }

    pub(super) fn is_finite(self) -> bool {
        self.scale.is_finite()
    }

    /// Whether it is below 2^exponent.
    pub(super) fn is_below(self, exponent: i64) -> bool {
        self.rounded_up().exponent < exponent
    }

    /// The numbers of at most this size, if it is finite.
    pub(super) fn around_zero(self) -> Option<Interval> {
        let Self { scale, exponent } = self.rounded_up();
        let exponent = exponent.max(-EXPONENT_LIMIT) as i32;
        scale.is_finite().then(|| Interval::hardware(-scale, scale).rounded(64).scale2(exponent))
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self { scale: self.scale_at(exponent) + other.scale_at(exponent), exponent }
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// 0 times ∞ is NaN, which is rounded up to ∞.
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { scale: self.scale * other.scale, exponent: self.exponent + other.exponent }
    }
}
