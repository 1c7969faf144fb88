//! Sums and products of balls.

use super::fixed::Guarded;
use super::{EXPONENT_LIMIT, Fixed, LimbBall, ROUND_UP, ZERO_EXPONENT, pow2, pow2_up};

impl<const N: usize> LimbBall<N> {
    #[inline(always)]
    pub(super) fn negated_if(&self, negate: bool) -> Self {
        Self { negative: self.negative ^ negate, ..*self }
    }

    #[inline(always)]
    pub(super) fn abs(&self) -> Self {
        Self { negative: false, ..*self }
    }

    /// The sum or the difference.
    #[inline(always)]
    pub(super) fn add_signed(&self, other: &Self, subtract: bool) -> Self {
        let (large, small, negative) = if self.exponent >= other.exponent {
            (self, other, self.negative)
        } else {
            (other, self, other.negative ^ subtract)
        };
        if small.is_zero() {
            return Self { negative, ..*large };
        }
        // Aligning the mantissas loses less than an ulp.
        let gap = large.exponent - small.exponent;
        let aligned = small.mantissa.shr(gap as u32).main;
        let radius = (large.radius + small.radius * pow2(-gap.min(1000)) + 1.0) * ROUND_UP;
        if self.negative == other.negative ^ subtract {
            Self { radius, negative, ..*large }.plus_fraction(&aligned)
        } else {
            let (distance, flipped) = large.mantissa.distance(&aligned);
            Self::new(negative ^ flipped, distance, radius, large.exponent)
        }
    }

    /// The radius about the product of the mantissas: |xy - ab| ≤ |a| s + r (|b| + s), where
    /// |x - a| ≤ r and |y - b| ≤ s. It has yet to be rounded up.
    #[inline(always)]
    fn product_radius(&self, other: &Self) -> f64 {
        let (a, b) = (self.mantissa.to_f64(), other.mantissa.to_f64());
        a * other.radius + self.radius * (b + other.radius * Self::ULP) + Self::MUL_ERROR
    }

    #[inline(always)]
    pub(super) fn product(&self, other: &Self) -> Self {
        let product = self.mantissa.mul(&other.mantissa);
        let radius = self.product_radius(other) * ROUND_UP;
        let (negative, exponent) = (self.negative ^ other.negative, self.exponent + other.exponent);
        if product.top() >> 62 == 0 || exponent.unsigned_abs() >= EXPONENT_LIMIT as u32 {
            return self.unusual_product(other, product, radius);
        }
        // Doubles a product below 1/2, with no branch to mispredict.
        let shift = 1 - (product.top() >> 63) as i32;
        let mask = (shift as u64).wrapping_neg();
        let mantissa = product.add(&Fixed(product.0.map(|limb| limb & mask)));
        Self { mantissa, radius: radius * pow2(shift), exponent: exponent - shift, negative }
    }

    #[inline(always)]
    fn unusual_product(&self, other: &Self, product: Fixed<N>, radius: f64) -> Self {
        std::hint::cold_path();
        let (negative, exponent) = (self.negative ^ other.negative, self.exponent + other.exponent);
        if !(self.is_bounded() && other.is_bounded()) {
            Self::ENTIRE
        } else if self.is_zero() || other.is_zero() {
            Self::ZERO
        } else {
            Self::new(negative, product, radius, exponent)
        }
    }

    /// The sum of the products, added in fixed point below the largest of them.
    pub(super) fn sum_of_products<'a>(
        pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone,
    ) -> Self {
        let exponents = pairs.clone().map(|(a, b)| a.exponent + b.exponent);
        let exponent = exponents.max().unwrap_or(ZERO_EXPONENT);
        if exponent < -2 * EXPONENT_LIMIT {
            let bounded = pairs.into_iter().all(|(a, b)| a.is_bounded() && b.is_bounded());
            return if bounded { Self::ZERO } else { Self::ENTIRE };
        }
        let (mut whole, mut sum) = (0i64, Guarded::from(Fixed::ZERO));
        let (mut radius, mut count) = (0.0, 0.0);
        for (a, b) in pairs {
            let gap = exponent - (a.exponent + b.exponent);
            let term = a.mantissa.mul(&b.mantissa).shr(gap as u32);
            let mut carry;
            if a.negative == b.negative {
                (sum.guard, carry) = sum.guard.overflowing_add(term.guard);
                (sum.main, carry) = sum.main.carrying_add(&term.main, carry);
                whole += i64::from(carry);
            } else {
                (sum.guard, carry) = sum.guard.overflowing_sub(term.guard);
                (sum.main, carry) = sum.main.borrowing_sub(&term.main, carry);
                whole -= i64::from(carry);
            }
            radius += a.product_radius(b) * pow2_up(-gap);
            count += 1.0;
        }
        // The guard limb is dropped, and each term lost 2^-64 ulp below it: under 2 ulps in all.
        // Each addition of radii was off by a factor of at most 1 + 2^-53.
        let radius = (radius + 2.0) * (ROUND_UP + count * f64::EPSILON);
        // Complementing every bit negates, guard limb and all, to within 2^-64 ulp.
        let negative = whole < 0;
        let (whole, fraction) =
            if negative { (!whole, Fixed::MAX.sub(&sum.main)) } else { (whole, sum.main) };
        Self::from_parts(negative, whole as u64, fraction, radius, exponent)
    }
}
