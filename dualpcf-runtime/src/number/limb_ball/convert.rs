//! Between balls and MPFR numbers.

use super::{EXPONENT_LIMIT, Fixed, LimbBall, ROUND_UP, pow2_up};
use crate::number::ball::Ball;
use crate::number::interval::Pair;
use gmp_mpfr_sys::gmp::limb_t;
use gmp_mpfr_sys::mpfr::mpfr_t;
use rug::Float;
use rug::float::{BorrowFloat, Round};
use std::ptr::NonNull;

const LIMB_BITS: usize = limb_t::BITS as usize;

impl<const N: usize> Fixed<N> {
    /// The leading bits of the significand, and whether the rest are zero.
    pub(super) fn leading(value: &Float, skipped_bits: usize) -> (Self, bool) {
        let (mut result, mut exact) = (Self::ZERO, true);
        if let Some(significand) = value.get_significand() {
            let limbs = significand.as_limbs().iter().rev().skip(skipped_bits / LIMB_BITS);
            for (index, &limb) in limbs.enumerate() {
                match (64 * N).checked_sub((index + 1) * LIMB_BITS) {
                    Some(bit) => result.0[bit / 64] |= (u128::from(limb) as u64) << (bit % 64),
                    None => exact &= limb == 0,
                }
            }
        }
        (result, exact)
    }

    /// Lends ±self 2^exponent as an MPFR number. Going through an integer takes twice as long.
    pub(super) fn with_float<T>(
        &self,
        negative: bool,
        exponent: i32,
        work: impl FnOnce(&Float) -> T,
    ) -> T {
        if self.top() >> 63 == 0 {
            debug_assert!(*self == Self::ZERO);
            return work(&Float::new(1));
        }
        assert!(exponent.unsigned_abs() <= 2 * EXPONENT_LIMIT as u32);
        let mut limbs = self.0.map(|limb| {
            std::array::from_fn::<_, { 64 / LIMB_BITS }, _>(|i| (limb >> (i * LIMB_BITS)) as limb_t)
        });
        let raw = mpfr_t {
            prec: Self::BITS as _,
            sign: if negative { -1 } else { 1 },
            exp: exponent as _,
            d: NonNull::from(&mut limbs).cast(),
        };
        // SAFETY: `raw` is a regular number as MPFR defines one: `limbs` has exactly `prec` bits,
        // least significant first, the leading one is set, and the exponent is in MPFR's range.
        // `limbs` outlives the borrow, which is never written through or freed.
        let float = unsafe { BorrowFloat::from_raw(raw) };
        work(&float)
    }
}

impl<const N: usize> LimbBall<N> {
    pub(super) fn from_float(value: &Float) -> Self {
        let Some(exponent) = value.get_exp() else {
            return if value.is_zero() { Self::ZERO } else { Self::ENTIRE };
        };
        let (mantissa, exact) = Fixed::leading(value, 0);
        let (radius, exponent) = (f64::from(u8::from(!exact)), exponent.max(-2 * EXPONENT_LIMIT));
        Self { mantissa, radius, exponent, negative: value.is_sign_negative() }.in_range()
    }

    /// A ball that contains [lo, hi].
    pub(super) fn from_ends(lo: &Float, hi: &Float) -> Self {
        let start = Self::from_float(lo);
        if lo == hi {
            return start;
        }
        let end = Self::from_float(hi);
        if !(start.is_bounded() && end.is_bounded()) {
            return Self::ENTIRE;
        }
        // Ends that differ in their last limb only are the common case.
        let (gap, _) = end.mantissa.distance(&start.mantissa);
        let alike = (start.negative, start.exponent) == (end.negative, end.exponent);
        if alike && gap.0[1..].iter().all(|&limb| limb == 0) {
            let inner = if start.negative { end } else { start };
            let radius = (0.5 * gap.0[0] as f64 + 0.5 + start.radius.max(end.radius)) * ROUND_UP;
            return Self { mantissa: inner.mantissa.add(&gap.shr_small(1, 0)), radius, ..inner };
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
    pub(super) fn to_ends(self, precision: u32) -> Option<Pair<Float>> {
        if !self.is_bounded() {
            return None;
        }
        // Read as a normal number, a subnormal radius only grows.
        let bits = self.radius.to_bits();
        let radius = Fixed([if bits == 0 { 0 } else { bits << 11 | 1 << 63 }]);
        let scale = (bits >> 52) as i32 - 1022 + self.exponent - Self::BITS as i32;
        self.mantissa.with_float(self.negative, self.exponent, |middle| {
            radius.with_float(false, scale, |radius| {
                let (lo, _) = Float::with_val_round(precision, middle - radius, Round::Down);
                let (hi, _) = Float::with_val_round(precision, middle + radius, Round::Up);
                Some(Pair { lo, hi })
            })
        })
    }
}
