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

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.cosh_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_cosh(x))
    }

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.abs().increasing(function)
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        Slope::Times(x.apply(Elementary::Sinh))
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
