//! Reciprocals and rational powers: a guess of one limb, corrected by the binomial series.

use super::fixed::Guarded;
use super::tables::{ROOT_DEGREE, Tables, residual_bits};
use super::{Fixed, LimbBall, SLOPE_GROWTH, pow2};

/// The greatest numerator of an exponent. (1 - `NARROW`)^-65 is below `SLOPE_GROWTH`.
const NUMERATOR: u32 = 64;

/// About w^(-1/degree). Its accuracy is checked later.
#[inline(always)]
fn guess_inverse_root(w: f64, degree: u32) -> f64 {
    match degree {
        1 => 1.0 / w,
        2 => 1.0 / w.sqrt(),
        _ => w.powf(-1.0 / f64::from(degree)),
    }
}

impl<const N: usize> LimbBall<N> {
    /// |midpoint|^(-1/degree), for a midpoint that is not zero.
    #[inline(always)]
    fn inverse_root(&self, degree: u32) -> Option<Self> {
        // The midpoint is w 2^(degree scale), with w in [2^-degree, 1).
        let scale = -(-self.exponent).div_euclid(degree as i32);
        let shift = degree as i32 * scale - self.exponent;
        let guess = guess_inverse_root(self.mantissa.to_f64() * pow2(-shift), degree);
        // y is just below guess / 2, so that the residual s = 1 - w (2y)^degree is positive.
        let y = ((guess * pow2(61)) as i64 as u64).wrapping_sub(1 << 11).wrapping_shl(2);
        let mut power = Guarded::from(self.mantissa);
        for _ in 0..degree {
            power = power.mul_top(y);
        }
        // The guard limb absorbs those roundings, so the residual is within 1.01 ulps.
        let up = degree - shift as u32;
        let residual = Fixed::MAX.sub(&power.main.shl_small(up, power.guard));
        if power.main.top() >> (64 - up) != 0 || residual.top() >> (64 - residual_bits(degree)) != 0
        {
            return None;
        }
        // w^(-1/degree) / 2 = y (1 - s)^(-1/degree) = y + 2y h, where h is within N + 1.51 ulps.
        let half = Tables::<N>::shared().root(degree).at::<false>(&residual);
        let change = Guarded::from(half).mul_top(y);
        let change = change.main.shl_small(1, change.guard);
        let radius = 2.0 * Self::MUL_ERROR + 5.0;
        let guess =
            Self { mantissa: Fixed::from_top(y), radius, exponent: 1 - scale, negative: false };
        Some(guess.plus_fraction(&change).in_range())
    }

    /// Allows for a relative error of `ulps`.
    #[inline(always)]
    pub(super) fn widened(self, ulps: f64) -> Self {
        let size = self.mantissa.to_f64() + self.radius * Self::ULP;
        Self { radius: (self.radius + size * ulps) * SLOPE_GROWTH, ..self }
    }

    #[inline(always)]
    pub(super) fn try_recip(&self) -> Option<Self> {
        let spread = self.relative_radius()?;
        Some(self.inverse_root(1)?.widened(spread).negated_if(self.negative))
    }

    /// The power p/q of a positive ball.
    pub(super) fn try_powq(&self, p: i32, q: u32) -> Option<Self> {
        if self.negative || q > ROOT_DEGREE || p.unsigned_abs() > NUMERATOR {
            return None;
        }
        // x^(p/q) has the relative slope p/q.
        let spread = self.relative_radius()? * f64::from(p.abs()) / f64::from(q);
        // x^(p/q) = x^whole (x^(-1/q))^rest.
        let whole = (p.max(0) as u32).div_ceil(q);
        let rest = (whole * q).wrapping_sub(p as u32);
        let inverse = match q {
            2 => self.inverse_root(2),
            _ => self.inverse_root(q),
        }?;
        let mut power = inverse;
        for i in 0..whole + rest.checked_sub(1)? {
            power = power.product(&if i < whole { self.midpoint() } else { inverse });
        }
        Some(power.widened(spread))
    }
}
