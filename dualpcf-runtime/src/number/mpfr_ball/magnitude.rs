//! Upper bounds of any magnitude, for the radii of balls.

use crate::number::Interval;
use gmp_mpfr_sys::gmp::limb_t;
use rug::Float;
use std::ops::{Add, Mul};

/// Makes up for a few roundings to nearest.
const ROUND_UP: f64 = 1.0 + 1.0 / (1u64 << 44) as f64;
/// The greatest exponent in size of a bound other than 0 and ∞. It is beyond MPFR's range.
const EXPONENT_LIMIT: i64 = (1 << 30) + 64;

/// A number that is 0 or more and at most `scale` · 2^`exponent`. The scale is in [1, 2), 0 or ∞.
#[derive(Clone, Copy, Debug)]
pub(super) struct Magnitude {
    scale: f64,
    exponent: i64,
}

impl Magnitude {
    pub(super) const ZERO: Self = Self { scale: 0.0, exponent: -4 * EXPONENT_LIMIT };
    pub(super) const INFINITE: Self = Self { scale: f64::INFINITY, exponent: 4 * EXPONENT_LIMIT };

    /// From a scale that is 0, normal, infinite or NaN, and has been rounded a few times.
    #[inline]
    fn new(scale: f64, exponent: i64) -> Self {
        let bits = (scale * ROUND_UP).to_bits();
        let exponent = exponent + (bits >> 52) as i64 - 1023;
        if scale == 0.0 {
            Self::ZERO
        } else if !scale.is_finite() || exponent > EXPONENT_LIMIT {
            Self::INFINITE
        } else {
            let scale = f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits());
            Self { scale, exponent: exponent.max(-EXPONENT_LIMIT) }
        }
    }

    pub(super) fn pow2(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    /// A t and an e such that t ≤ |x|/2^e < t + 1, unless `x` is 0 or not finite.
    #[inline]
    fn leading(x: &Float) -> Option<(f64, i64)> {
        let top = *x.get_significand()?.as_limbs().last()?;
        Some((top as f64, i64::from(x.get_exp()?) - i64::from(limb_t::BITS)))
    }

    /// Bounds |x|.
    #[inline]
    pub(super) fn of(x: &Float) -> Self {
        match Self::leading(x) {
            Some((top, exponent)) => Self::new(top + 1.0, exponent),
            None if x.is_zero() => Self::ZERO,
            None => Self::INFINITE,
        }
    }

    /// Bounds 1/|x|.
    #[inline]
    pub(super) fn of_inverse(x: &Float) -> Self {
        Self::leading(x).map_or(Self::INFINITE, |(top, exponent)| Self::new(1.0 / top, -exponent))
    }

    /// The product with a positive constant of moderate size.
    pub(super) fn times(self, factor: f64) -> Self {
        Self::new(self.scale * factor, self.exponent)
    }

    pub(super) fn is_finite(self) -> bool {
        self.scale.is_finite()
    }

    /// Whether it is below 2^exponent.
    pub(super) fn is_below(self, exponent: i64) -> bool {
        self.exponent < exponent
    }

    /// The numbers of at most this size, for a finite one.
    pub(super) fn around_zero(self) -> Interval {
        let exponent = self.exponent.max(-EXPONENT_LIMIT) as i32;
        Interval::hardware(-self.scale, self.scale).rounded(64).scale2(exponent)
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) =
            if self.exponent < other.exponent { (other, self) } else { (self, other) };
        let gap = (large.exponent - small.exponent).min(60);
        Self::new(large.scale + small.scale / (1u64 << gap) as f64, large.exponent)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// 0 times ∞ is ∞.
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.scale * other.scale, self.exponent + other.exponent)
    }
}
