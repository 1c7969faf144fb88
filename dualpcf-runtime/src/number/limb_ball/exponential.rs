//! The exponential and the logarithm.

use super::tables::{Exponential, STEP_BITS, Tables};
use super::{Fixed, LimbBall, ROUND_UP, SLOPE_GROWTH, pow2};
use crate::number::ball::Ball;
use std::f64::consts::LOG2_E;

/// The greatest exponent of an argument that is reduced here. Its quotient by a constant is then
/// known to 2^-24 in hardware.
pub(super) const REDUCED_EXPONENT: i32 = 26;

/// Taken from a quotient before it is rounded down, so that the remainder is certainly positive.
pub(super) const MARGIN: f64 = pow2(-20);

const TABLE_BITS: u32 = 2 * STEP_BITS;

impl<const N: usize> Exponential<N> {
    /// The entries whose product, as coarse (1 + fine), is exp(index / 2^16) / 2.
    #[inline(always)]
    fn factors(&self, index: u64) -> Option<(&Fixed<N>, &Fixed<N>)> {
        Some((self.coarse.get((index >> STEP_BITS) as usize)?, &self.fine[index as u8 as usize]))
    }
}

impl<const N: usize> LimbBall<N> {
    pub(super) fn try_exp(&self) -> Option<Self> {
        let spread = self.absolute_radius().filter(|_| self.exponent <= REDUCED_EXPONENT)?;
        let table = &*Tables::<N>::shared().exponential;
        // t = x - n ln 2 is in (0, ln 2 + 2^-19), so it is enough to know it modulo 1. It is
        // within 2.01 ulps. The offset makes the conversion round down.
        let x = if self.negative { -self.size() } else { self.size() };
        let n = (x * LOG2_E + (pow2(28) - MARGIN)) as i32 - (1 << 28);
        let signed = |size: Fixed<N>, negative| if negative { size.neg() } else { size };
        let multiple = table.ln2.mul_int(n.unsigned_abs().into()).1.main;
        let t = signed(self.fraction(0), self.negative).sub(&signed(multiple, n < 0));

        let (coarse, fine) = table.factors(t.top() >> (64 - TABLE_BITS))?;
        let s = t.with_top(t.top() & (u64::MAX >> TABLE_BITS));
        // exp(s) - 1 within N + 1.01 ulps, then (1 + fine) exp(s) - 1 within 2N + 2.1.
        let small = s.add(&s.mul(&table.exp.at::<false>(&s)));
        let excess = small.add(fine).add(&small.mul(fine));
        let radius = 3.0 * Self::MUL_ERROR + 6.0;
        let first = Self { mantissa: *coarse, radius, exponent: n + 1, negative: false };
        Some(first.plus_fraction(&coarse.mul(&excess)).widened(spread))
    }

    pub(super) fn try_ln(&self) -> Option<Self> {
        let spread = self.relative_radius().filter(|_| !self.negative)?;
        let table = &*Tables::<N>::shared().exponential;
        if (self.size() - 1.0).abs() < pow2(-(TABLE_BITS as i32)) {
            return self.sub(&Self::from_int(1)).ln_1p(table);
        }
        // The mantissa m is (1 - s) exp(-index / 2^16), for an s that is checked to be small.
        let m = &self.mantissa;
        let index = (-m.to_f64().ln() * pow2(TABLE_BITS as i32) - pow2(-10)) as u32;
        let (coarse, fine) = table.factors(index.into())?;
        let half = m.mul(coarse);
        let half = half.add(&half.mul(fine));
        if half.top() >> (64 - TABLE_BITS) != u64::MAX >> (65 - TABLE_BITS) {
            return None;
        }
        // s is within 4N + 4.2 ulps, and -ln m within 5N + 5.
        let s = Fixed::MAX.sub(&half.shl_small(1, 0));
        let steps = Fixed::from_top(u64::from(index) << (64 - TABLE_BITS));
        let minus_ln = steps.add(&s).add(&s.mul(&table.ln.at::<false>(&s)));
        // exponent ln 2 - (-ln m), as a sign, a whole part and a fraction.
        let (whole, multiple) = table.ln2.mul_int(self.exponent.unsigned_abs().into());
        let negative = self.exponent <= 0;
        let (whole, fraction) = if negative {
            let (fraction, carry) = multiple.main.carrying_add(&minus_ln, false);
            (whole + u64::from(carry), fraction)
        } else {
            let (fraction, borrow) = multiple.main.borrowing_sub(&minus_ln, false);
            (whole.checked_sub(borrow.into())?, fraction)
        };
        let radius = (spread * SLOPE_GROWTH + (5.0 * Self::MUL_ERROR + 8.0)) * ROUND_UP;
        Some(Self::from_parts(negative, whole, fraction, radius, 0))
    }

    /// ln(1 + x), for a midpoint below 2^-15 and a narrow radius.
    fn ln_1p(&self, table: &Exponential<N>) -> Option<Self> {
        if self.exponent > 1 - TABLE_BITS as i32 {
            return None;
        }
        let s = self.fraction(0);
        let change = if self.negative { table.ln.at::<false>(&s) } else { table.ln.at::<true>(&s) };
        Some(self.nearly_itself(&change, self.negative))
    }

    /// Whether the midpoint is below a table's step.
    #[inline(always)]
    pub(super) fn is_small(&self) -> bool {
        self.exponent <= -(STEP_BITS as i32)
    }

    /// sinh of a ball that `is_small`.
    pub(super) fn sinh_series(&self) -> Option<Self> {
        self.absolute_radius()?;
        let s = self.fraction(0);
        Some(self.nearly_itself(&Tables::shared().waves.sin.at::<false>(&s.mul(&s)), true))
    }
}
