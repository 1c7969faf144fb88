//! The hyperbolic sine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Sinh;

impl Function for Sinh {
    const FACTS: &Facts = &Facts::ODD_INCREASING;

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.sinh_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_sinh(x))
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        Slope::Times(x.apply(Elementary::Cosh))
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity)
            .then(|| (x.apply(Elementary::Exp) - (-x).apply(Elementary::Exp)).half())
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.times_i().apply(Elementary::Sin).over_i()
    }
}
