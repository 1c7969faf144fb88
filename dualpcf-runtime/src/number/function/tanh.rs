//! The hyperbolic tangent.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Tanh;

impl Function for Tanh {
    const FACTS: &Facts = &Facts { bounds: (-1.0, 1.0), ..Facts::ODD_INCREASING };
    const MPFR: Option<Rounded> = Some(Float::tanh_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_tanh);

    fn tangent<T: Formula>(self, _: T, y: T, rate: T) -> T {
        (y.one() - y.square()) * rate
    }

    fn tight_slope(self, x: &Interval) -> Option<Interval> {
        Some(x.apply(Elementary::Cosh).powi(-2))
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity)
            .then(|| x.one() - x.int(2) / (x.twice().apply(Elementary::Exp) + x.one()))
    }

    /// With s = sech² x and d = 1 - s sin² y, which vanishes at the poles alone,
    /// tanh z = (tanh x + i s sin y cos y)/d and |tanh z|² = (1 - s cos² y)/d.
    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (one, tanh, (sin, cos)) = (R::exact(1.0), z.re.apply(Elementary::Tanh), z.im.sin_cos());
        let s = z.re.sinh_cosh().1.recip().square();
        let (s_sin, s_cos) = (sin.square().stretch(&s), cos.square().stretch(&s));
        // The second form of d does not cancel beside a pole.
        let d = one.sub(&s_sin).meet(&tanh.square().add(&s_cos));
        let over_d = d.recip();
        let re = tanh.stretch(&over_d);
        let im = sin.mul(&cos).within(&R::exact(0.5)).stretch(&s).stretch(&over_d);
        let modulus = one.sub(&s_cos).stretch(&over_d).apply(Elementary::Sqrt).meet(&re.hypot(&im));
        Complex::trimmed(re, im, modulus, z.analytic & d.is_positive())
    }
}
