//! The exponential.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Exp;

impl Function for Exp {
    const FACTS: &Facts = &Facts {
        bounds: (0.0, INFINITY),
        is_positive: true,
        monotonicity: Some(Increasing),
        exact: &[(0, 1)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::exp_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_exp);

    fn tangent<T: Formula>(self, _: T, y: T, rate: T) -> T {
        y * rate
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (modulus, (sin, cos)) = (z.re.apply(Elementary::Exp), z.im.sin_cos());
        Complex { re: cos.stretch(&modulus), im: sin.stretch(&modulus), modulus, ..*z }
    }
}
