//! The hyperbolic cosine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Cosh;

impl Function for Cosh {
    const FACTS: &Facts = &Facts {
        bounds: (1.0, INFINITY),
        is_positive: true,
        parity: Some(Parity::Even),
        exact: &[(0, 1)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::cosh_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_cosh);

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.abs().increasing(function)
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.apply(Elementary::Sinh) * rate
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity)
            .then(|| (x.apply(Elementary::Exp) + (-x).apply(Elementary::Exp)).half())
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.times_i().apply(Elementary::Cos)
    }
}
