//! Sums, products, integer powers and arguments. Throughout, z = x + iy.

use super::Complex;
use super::real::{Real, compiled};
use crate::number::Elementary;

/// Where the rectangle misses the ray x ≤ 0, y = 0.
#[inline(always)]
pub(in crate::number) fn misses_cut<R: Real>(x: &R, y: &R) -> R::Mask {
    x.is_positive() | y.is_nonzero()
}

impl<R: Real> Complex<R> {
    #[inline(always)]
    pub(in crate::number) fn rectangle(re: R, im: R, analytic: R::Mask) -> Self {
        Self { modulus: re.hypot(&im), re, im, analytic }
    }

    /// Trims the rectangle by |x|, |y| ≤ |z|.
    #[inline(always)]
    pub(in crate::number) fn trimmed(re: R, im: R, modulus: R, analytic: R::Mask) -> Self {
        Self { re: re.within(&modulus), im: im.within(&modulus), modulus, analytic }
    }

    #[inline(always)]
    pub(in crate::number) fn times_i(&self) -> Self {
        Self { re: self.im.neg(), im: self.re.clone(), modulus: self.modulus.clone(), ..*self }
    }

    #[inline(always)]
    pub(in crate::number) fn over_i(&self) -> Self {
        Self { re: self.im.clone(), im: self.re.neg(), modulus: self.modulus.clone(), ..*self }
    }

    #[inline(always)]
    pub(in crate::number) fn scaled(&self, factor: &R) -> Self {
        let modulus = self.modulus.stretch(&factor.abs());
        Self { re: self.re.mul(factor), im: self.im.mul(factor), modulus, ..*self }
    }

    #[inline(always)]
    pub(in crate::number) fn power(&self, exponent: u32) -> Self {
        let Some(top) = exponent.checked_ilog2() else {
            return Self::rectangle(R::exact(1.0), R::exact(0.0), self.analytic);
        };
        let mut power = self.clone();
        for bit in (0..top).rev() {
            power = power.squared();
            if exponent >> bit & 1 == 1 {
                power = power.product(self);
            }
        }
        power
    }

    compiled! { R;
        /// ||a| - |b|| ≤ |a + b| ≤ |a| + |b|.
        pub(in crate::number) fn sum(&self, other: &Self) -> Self {
            let (re, im) = (self.re.add(&other.re), self.im.add(&other.im));
            let (a, b) = (&self.modulus, &other.modulus);
            let modulus = re.hypot(&im).meet(&a.sub(b).abs().hull(&a.add(b)));
            Self { re, im, modulus, analytic: self.analytic & other.analytic }
        }

        pub(in crate::number) fn product(&self, other: &Self) -> Self {
            Self::trimmed(
                self.re.mul(&other.re).sub(&self.im.mul(&other.im)),
                self.re.mul(&other.im).add(&self.im.mul(&other.re)),
                self.modulus.stretch(&other.modulus),
                self.analytic & other.analytic,
            )
        }

        /// arg z is atan(y/x) for x > 0, and ±π/2 - atan(x/y) for ±y > 0.
        pub(in crate::number) fn argument(x: &R, y: &R) -> R {
            let (right, half_pi) = (x.is_positive(), x.half_pi());
            let angle = R::select(right, y, x).div(&R::select(right, x, y)).apply(Elementary::Atan);
            let axis = R::select(y.is_positive(), &half_pi, &half_pi.neg());
            R::select(right, &angle, &axis.sub(&angle))
        }

        /// Rectangles and discs are convex.
        pub(in crate::number) fn averaged(&self) -> Self {
            let modulus = self.re.hypot(&self.im).within(&self.modulus);
            let analytic = self.analytic & modulus.add(&R::exact(1.0)).recip().is_positive();
            Self { re: self.re.clone(), im: self.im.clone(), modulus, analytic }
        }

        pub(in crate::number) fn squared(&self) -> Self {
            let (re, half) = (self.re.square().sub(&self.im.square()), self.re.mul(&self.im));
            Self::trimmed(re, half.add(&half), self.modulus.square(), self.analytic)
        }

        /// 1/z = ((x - iy)/|z|)/|z|, where the first quotient is on the unit circle.
        pub(in crate::number) fn recip(&self) -> Self {
            let (modulus, one) = (self.modulus.recip(), R::exact(1.0));
            let re = self.re.stretch(&modulus).within(&one).stretch(&modulus);
            let im = self.im.neg().stretch(&modulus).within(&one).stretch(&modulus);
            Self { re, im, modulus, analytic: self.analytic & self.modulus.is_positive() }
        }
    }
}
