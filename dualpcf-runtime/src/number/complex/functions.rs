//! The principal branches of the elementary functions. Throughout, z = x + iy.
//!
//! An interval formula is exact when each variable occurs once, so the forms are chosen for that.

use super::real::{Real, compiled};
use super::{Complex, Region};
use crate::number::Elementary::{Asin, Atan, Erf, Exp, Ln, Sqrt, Tanh};

/// Where the rectangle misses the ray x ≤ 0, y = 0.
#[inline(always)]
fn misses_cut<R: Real>(x: &R, y: &R) -> R::Mask {
    x.is_positive() | y.is_nonzero()
}

impl<R: Real> Complex<R> {
    compiled! { R;
        pub(super) fn exp(&self) -> Self {
            let (modulus, (sin, cos)) = (self.re.apply(Exp), self.im.sin_cos());
            Self { re: cos.stretch(&modulus), im: sin.stretch(&modulus), modulus, ..*self }
        }

        /// sin z = sin x cosh y + i cos x sinh y, with |sin z|² = sin² x + sinh² y;
        /// cos z = cos x cosh y - i sin x sinh y, with |cos z|² = cos² x + sinh² y.
        pub(super) fn waves(&self) -> (Self, Self) {
            let ((sin, cos), (sinh, cosh)) = (self.re.sin_cos(), self.im.sinh_cosh());
            let (re, im, modulus) = (sin.stretch(&cosh), cos.mul(&sinh), sin.hypot(&sinh));
            let sine = Self { re, im, modulus, ..*self };
            let (re, im, modulus) = (cos.stretch(&cosh), sin.mul(&sinh).neg(), cos.hypot(&sinh));
            (sine, Self { re, im, modulus, ..*self })
        }

        /// With s = sech² x and d = 1 - s sin² y, which vanishes at the poles alone,
        /// tanh z = (tanh x + i s sin y cos y)/d and |tanh z|² = (1 - s cos² y)/d.
        pub(super) fn tanh(&self) -> Self {
            let (one, tanh, (sin, cos)) = (R::exact(1.0), self.re.apply(Tanh), self.im.sin_cos());
            let s = self.re.sinh_cosh().1.recip().square();
            let (s_sin, s_cos) = (sin.square().stretch(&s), cos.square().stretch(&s));
            // The second form of d does not cancel beside a pole.
            let d = one.sub(&s_sin).meet(&tanh.square().add(&s_cos));
            let over_d = d.recip();
            let re = tanh.stretch(&over_d);
            let im = sin.mul(&cos).within(&R::exact(0.5)).stretch(&s).stretch(&over_d);
            let modulus = one.sub(&s_cos).stretch(&over_d).apply(Sqrt).meet(&re.hypot(&im));
            Self::trimmed(re, im, modulus, self.analytic & d.is_positive())
        }

        /// arg z is atan(y/x) for x > 0, and ±π/2 - atan(x/y) for ±y > 0.
        fn argument(x: &R, y: &R) -> R {
            let (right, half_pi) = (x.is_positive(), x.half_pi());
            let angle = R::select(right, y, x).div(&R::select(right, x, y)).apply(Atan);
            let axis = R::select(y.is_positive(), &half_pi, &half_pi.neg());
            R::select(right, &angle, &axis.sub(&angle))
        }

        pub(super) fn ln(&self) -> Self {
            let analytic = self.analytic & misses_cut(&self.re, &self.im);
            Self::rectangle(self.modulus.apply(Ln), Self::argument(&self.re, &self.im), analytic)
        }

        /// The parts of √z have the sizes w = √((|z| + |x|)/2) and |y|/2w ≤ w. The real part is
        /// positive, and the larger if x > 0; the imaginary part has the sign of y.
        pub(super) fn sqrt(&self) -> Self {
            let (x, y) = (&self.re, &self.im);
            let large = self.modulus.add(&x.abs()).times(0.5).apply(Sqrt);
            let small = y.times(0.5).stretch(&large.recip()).within(&large);
            let either = large.hull(&small.abs());
            let (right, left) = (x.is_positive(), x.is_negative());
            let re = R::select(right, &large, &R::select(left, &small.abs(), &either));
            let height = R::select(left, &large, &either);
            let im = R::select(right, &small, &R::select(y.is_positive(), &height, &height.neg()));
            let analytic = self.analytic & misses_cut(x, y);
            Self { re, im, modulus: self.modulus.apply(Sqrt), analytic }
        }

        /// 2 atan z = arg(1 - y + ix) + arg(1 + y + ix) + (i/2) ln(a/b), where a and b are
        /// x² + (1 ± y)², so that a - b = 4y.
        pub(super) fn atan(&self) -> Self {
            let (x, y, one) = (&self.re, &self.im, R::exact(1.0));
            let (plus, minus) = (one.add(y), one.sub(y));
            let re = Self::argument(&minus, x).add(&Self::argument(&plus, x)).times(0.5);
            let (a, b) = (x.square().add(&plus.square()), x.square().add(&minus.square()));
            let (over_a, over_b, gap) = (a.recip(), b.recip(), y.times(4.0));
            let ratio = a.stretch(&over_b).meet(&one.add(&gap.stretch(&over_b)));
            let inverse = b.stretch(&over_a).meet(&one.sub(&gap.stretch(&over_a)));
            let im = ratio.meet(&inverse.recip()).apply(Ln).times(0.25);
            let analytic = self.analytic & misses_cut(&minus, x) & misses_cut(&plus, x);
            Self::rectangle(re.within(&x.half_pi()), im, analytic)
        }

        /// If asin z = u + iv, then x = sin u cosh v and y = cos u sinh v with cos u > 0, and
        /// |z ± 1| = cosh v ± sin u. These are used in turn to narrow one another.
        pub(super) fn asin(&self) -> Self {
            let (x, y, one) = (&self.re, &self.im, R::exact(1.0));
            let (plus, minus) = (one.add(x), one.sub(x));
            let cosh = plus.hypot(y).add(&minus.hypot(y)).times(0.5);
            let sinh_size = cosh.square().sub(&one).apply(Sqrt);
            let cosh = cosh.meet(&one.hypot(&sinh_size));
            let cos = one.sub(&x.div(&cosh).square()).apply(Sqrt);
            let sinh = y.div(&cos).within(&sinh_size);
            let cosh = cosh.meet(&one.hypot(&sinh));
            let im = cosh.add(&sinh).apply(Ln).meet(&cosh.sub(&sinh).apply(Ln).neg());
            let analytic = self.analytic & misses_cut(&plus, y) & misses_cut(&minus, y);
            Self::rectangle(x.div(&cosh).within(&one).apply(Asin), im, analytic)
        }

        pub(super) fn acos(&self) -> Self {
            let asin = self.asin();
            Self::rectangle(self.re.half_pi().sub(&asin.re), asin.im.neg(), asin.analytic)
        }

        /// erf z = erf x + (2/√π) iy m, where m is the mean of exp(-ζ²) on the segment from x to
        /// z, and so lies in any rectangle that holds those values.
        pub(super) fn erf(&self) -> Self {
            let (x, y) = (&self.re, &self.im);
            let segment = Self::rectangle(x.clone(), y.hull(&R::exact(0.0)), self.analytic);
            let mean = segment.squared().neg().exp();
            let length = y.stretch(&x.half_pi().recip().times(2.0).apply(Sqrt));
            let re = x.apply(Erf).sub(&mean.im.mul(&length));
            Self::rectangle(re, mean.re.mul(&length), self.analytic)
        }
    }
}
