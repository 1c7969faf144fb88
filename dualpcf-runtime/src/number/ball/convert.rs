//! Between balls and MPFR numbers.

use super::{Ball, EXPONENT_LIMIT, Fixed, ROUND_UP, pow2_up};
use gmp_mpfr_sys::gmp::limb_t;
use rug::float::Round;
use rug::integer::Order;
use rug::{Float, Integer};

impl<const N: usize> Fixed<N> {
    /// The leading bits of the significand, and whether the rest are zero.
    pub(super) fn leading(value: &Float, skipped_bits: usize) -> (Self, bool) {
        let (mut result, mut exact) = (Self::ZERO, true);
        if let Some(significand) = value.get_significand() {
            let width = limb_t::BITS as usize;
            let limbs = significand.as_limbs().iter().rev().skip(skipped_bits / width);
            for (index, &limb) in limbs.enumerate() {
                match (64 * N).checked_sub((index + 1) * width) {
                    Some(bit) => result.0[bit / 64] |= (u128::from(limb) as u64) << (bit % 64),
                    None => exact &= limb == 0,
                }
            }
        }
        (result, exact)
    }
}

impl<const N: usize> Ball<N> {
    pub(crate) fn from_float(value: &Float) -> Self {
        let Some(exponent) = value.get_exp() else {
            return if value.is_zero() { Self::ZERO } else { Self::ENTIRE };
        };
        let (mantissa, exact) = Fixed::leading(value, 0);
        let (radius, exponent) = (f64::from(u8::from(!exact)), exponent.max(-2 * EXPONENT_LIMIT));
        Self { mantissa, radius, exponent, negative: value.is_sign_negative() }.in_range()
    }

    /// A ball that contains [lo, hi].
    pub(crate) fn from_ends(lo: &Float, hi: &Float) -> Self {
        let start = Self::from_float(lo);
        if lo == hi {
            return start;
        }
        let end = Self::from_float(hi);
        if !(start.is_bounded() && end.is_bounded()) {
            return Self::ENTIRE;
        }
        if *lo < 0 && *hi > 0 {
            let far = if lo.cmp_abs(hi).is_some_and(|order| order.is_gt()) { start } else { end };
            return Self::around_zero(far.reach(), far.exponent);
        }
        // Every member is lo + h + t h, where h is half the width and |t| ≤ 1.
        let half = end.midpoint().sub(&start.midpoint()).scale2(-1);
        let middle = start.midpoint().add(&half);
        // Moving the ends moves the members no further than the sum of the two moves.
        let radius = [(half.reach(), &half), (start.radius, &start), (end.radius, &end)]
            .into_iter()
            .filter(|(radius, _)| *radius != 0.0)
            .map(|(radius, of)| radius * pow2_up(of.exponent - middle.exponent))
            .sum::<f64>();
        Self { radius: (middle.radius + radius) * ROUND_UP, ..middle }
    }

    /// The greatest size of a member, in ulps. It has yet to be rounded up.
    fn reach(&self) -> f64 {
        self.mantissa.to_f64() / Self::ULP + self.radius
    }

    #[inline(always)]
    pub(super) fn midpoint(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }

    /// The ends, rounded outward to `precision` bits, if they are finite.
    pub(crate) fn to_ends(self, precision: u32) -> Option<(Float, Float)> {
        let mut middle = Integer::from_digits(&self.mantissa.0, Order::Lsf);
        if self.negative {
            middle = -middle;
        }
        let radius = Integer::from_f64(self.radius.ceil())?;
        let end = |ulps: Integer, round| {
            let (end, _) = Float::with_val_round(precision, ulps, round);
            end << (self.exponent - Self::BITS as i32)
        };
        Some((end(Integer::from(&middle - &radius), Round::Down), end(middle + radius, Round::Up)))
    }
}
