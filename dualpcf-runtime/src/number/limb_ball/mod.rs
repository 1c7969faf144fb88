//! Balls with a midpoint of a few limbs, and fast elementary functions on them.
//!
//! Nothing here allocates, once the tables are made. A function returns `None` for a ball that is
//! too wide, too large or too near the edge of its domain, which `ball.rs` makes a lost ball.
//!
//! Even rare paths are inlined: a ball that passes through memory stalls the processor for as long
//! as a product takes.

mod arithmetic;
mod ball;
mod convert;
mod erf;
mod exponential;
mod fixed;
mod polynomial;
mod root;
mod rounding;
mod tables;
mod trigonometric;

pub(super) use rounding::{MOST_BITS, Request, enclose};

use super::pow2;
use fixed::Fixed;
use std::hint::cold_path;

/// The greatest exponent in size. Sums of a few fit an `i32`, and MPFR's default range.
const EXPONENT_LIMIT: i32 = 1 << 27;

/// The exponent of an exact zero: so low that any product with it is seen to underflow.
const ZERO_EXPONENT: i32 = -4 * EXPONENT_LIMIT;

/// Radii are sums and products of a few positive `f64` values, each rounded to nearest or cut to
/// 52 bits. This factor makes the result an upper bound. Every such sum has a term of about an
/// ulp or more, so it also covers the terms that underflow.
const ROUND_UP: f64 = 1.0 + pow2(-44);

/// The greatest radius, absolute or relative as the function needs, that a function accepts.
const NARROW: f64 = pow2(-20);

/// Bounds the growth of a function's slope across a narrow ball, times `ROUND_UP`.
const SLOPE_GROWTH: f64 = 1.0 + pow2(-10);

/// An upper bound for 2^exponent, exact in the middle of the range.
#[inline(always)]
fn pow2_up(exponent: i32) -> f64 {
    // The biased exponent of 2^1024 is that of infinity.
    pow2(exponent.clamp(-1000, 1024))
}

/// The reals (±mantissa + t ulp) 2^exponent for |t| ≤ radius, where an ulp is 2^(-64 N).
#[derive(Clone, Copy, Debug)]
pub(crate) struct LimbBall<const N: usize> {
    /// Zero, or at least 1/2.
    mantissa: Fixed<N>,
    /// Infinity and NaN both stand for the whole line.
    radius: f64,
    /// At most `EXPONENT_LIMIT` in size, or `ZERO_EXPONENT`.
    exponent: i32,
    negative: bool,
}

impl<const N: usize> LimbBall<N> {
    const BITS: u32 = Fixed::<N>::BITS;
    const ULP: f64 = pow2(-(Self::BITS as i32));
    /// Bounds the error of a product of fractions, in ulps.
    const MUL_ERROR: f64 = N as f64;

    const ZERO: Self =
        Self { mantissa: Fixed::ZERO, radius: 0.0, exponent: ZERO_EXPONENT, negative: false };
    const ENTIRE: Self = Self { radius: f64::INFINITY, exponent: 0, ..Self::ZERO };

    /// A ball from any fraction and exponent.
    #[inline(always)]
    fn new(negative: bool, fraction: Fixed<N>, radius: f64, exponent: i32) -> Self {
        let (mantissa, shift) = fraction.normalized();
        let scaled = radius * pow2(shift as i32);
        if scaled >= 1.0 / Self::ULP {
            return Self::around_zero(radius + pow2((Self::BITS - shift) as i32), exponent);
        }
        Self { mantissa, radius: scaled, exponent: exponent - shift as i32, negative }.in_range()
    }

    /// A ball about zero with a radius of an ulp or more. It is scaled so that the radius is about
    /// 2^exponent, which keeps repeated cancellation from overflowing it.
    #[inline(always)]
    fn around_zero(radius: f64, exponent: i32) -> Self {
        cold_path();
        let shift = Self::BITS as i32 + 1022 - (radius.to_bits() >> 52 & 0x7ff) as i32;
        let radius = radius * pow2(shift) * ROUND_UP;
        Self { radius, exponent: exponent - shift, ..Self::ZERO }.in_range()
    }

    /// The same for a midpoint with a whole part, below 2^63, before its fraction.
    #[inline(always)]
    fn from_parts(
        negative: bool,
        whole: u64,
        fraction: Fixed<N>,
        radius: f64,
        exponent: i32,
    ) -> Self {
        if whole == 0 {
            return Self::new(negative, fraction, radius, exponent);
        }
        let shift = whole.ilog2() as i32 + 1;
        let radius = (radius * pow2(-shift) + 1.0) * ROUND_UP;
        let mantissa = fraction.shr_small(shift as u32, whole);
        Self { mantissa, radius, exponent: exponent + shift, negative }.in_range()
    }

    /// Adds `fraction` to the mantissa, which may be any fraction.
    #[inline(always)]
    fn plus_fraction(self, fraction: &Fixed<N>) -> Self {
        match self.mantissa.carrying_add(fraction, false) {
            (mantissa, false) if mantissa.top() >> 63 == 1 => Self { mantissa, ..self },
            (sum, false) => Self::new(self.negative, sum, self.radius, self.exponent),
            (sum, true) => Self {
                mantissa: sum.shr_small(1, 1),
                radius: (self.radius + 1.0) * (0.5 * ROUND_UP),
                exponent: self.exponent + 1,
                negative: self.negative,
            }
            .in_range(),
        }
    }

    #[inline(always)]
    fn from_int(value: i32) -> Self {
        if value == 0 {
            return Self::ZERO;
        }
        Self::new(value < 0, Fixed::from_top(value.unsigned_abs().into()), 0.0, 64)
    }

    /// Restores the limit on the exponent.
    #[inline(always)]
    fn in_range(self) -> Self {
        if self.exponent.unsigned_abs() <= EXPONENT_LIMIT as u32 {
            return self;
        }
        cold_path();
        if self.exponent > 0 {
            return Self::ENTIRE;
        }
        let size = (self.radius + 1.0 / Self::ULP) * pow2_up(self.exponent + EXPONENT_LIMIT);
        Self { radius: (size + 1.0) * ROUND_UP, exponent: -EXPONENT_LIMIT, ..Self::ZERO }
    }

    #[inline(always)]
    fn is_bounded(&self) -> bool {
        self.radius < f64::INFINITY
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.exponent == ZERO_EXPONENT
    }

    /// The radius in ulps of 1, if that is narrow.
    #[inline(always)]
    fn absolute_radius(&self) -> Option<f64> {
        let radius = self.radius * pow2_up(self.exponent);
        (radius <= NARROW / Self::ULP).then_some(radius)
    }

    /// The radius in ulps of 1 over the size of the midpoint, if that is narrow.
    #[inline(always)]
    fn relative_radius(&self) -> Option<f64> {
        let radius = self.radius / self.mantissa.to_f64();
        (radius <= NARROW / Self::ULP).then_some(radius)
    }

    /// The size of the midpoint times 2^scale, modulo 1, less than an ulp too small. The size
    /// is below 2^63.
    #[inline(always)]
    fn fraction(&self, scale: i32) -> Fixed<N> {
        match self.exponent + scale {
            left @ 0.. => self.mantissa.shl_small(left as u32, 0),
            right => self.mantissa.shr(right.unsigned_abs()).main,
        }
    }

    /// The size of the midpoint, to 52 bits unless it is tiny or huge.
    #[inline(always)]
    fn size(&self) -> f64 {
        self.mantissa.to_f64() * pow2(self.exponent.clamp(-1000, 1000))
    }

    /// f(x), for a function with f(midpoint) = midpoint (1 ± `change`), where `change` < 1/2 is
    /// within 2N + 3 ulps, and with a slope of at most `SLOPE_GROWTH` on the ball.
    #[inline(always)]
    fn nearly_itself(&self, change: &Fixed<N>, grows: bool) -> Self {
        if self.is_zero() {
            return *self;
        }
        let radius = self.radius * SLOPE_GROWTH + (3.0 * Self::MUL_ERROR + 4.0);
        let change = self.mantissa.mul(change);
        if grows {
            Self { radius, ..*self }.plus_fraction(&change)
        } else {
            Self::new(self.negative, self.mantissa.sub(&change), radius, self.exponent)
        }
    }
}

#[cfg(test)]
mod tests;
