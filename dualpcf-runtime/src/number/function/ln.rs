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
    const MPFR: Option<Rounded> = Some(Float::ln_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_log);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        rate / x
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
