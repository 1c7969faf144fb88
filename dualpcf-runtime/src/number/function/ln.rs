//! The natural logarithm.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Ln;

impl Function for Ln {
    const FACTS: &Facts = &Facts {
        domain: Domain::POSITIVE,
        outside: "logarithm (`ln`) of a number that is not positive",
        monotonicity: Some(Increasing),
        exact: &[(1, 0)],
        ..Facts::ANALYTIC
    };

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.ln_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_log(x))
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        x.reciprocal_slope()
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let analytic = z.analytic & misses_cut(&z.re, &z.im);
        Complex::rectangle(
            z.modulus.apply(Elementary::Ln),
            Complex::argument(&z.re, &z.im),
            analytic,
        )
    }
}
