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

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.exp_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_exp(x))
    }

    fn derivative<T: Formula>(self, _: T, y: T) -> Slope<T> {
        Slope::Times(y)
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (modulus, (sin, cos)) = (z.re.apply(Elementary::Exp), z.im.sin_cos());
        Complex { re: cos.stretch(&modulus), im: sin.stretch(&modulus), modulus, ..*z }
    }
}
