//! The inverse hyperbolic sine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Asinh;

impl Function for Asinh {
    const FACTS: &Facts = &Facts::ODD_INCREASING;

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.asinh_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_asinh(x))
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        (x.one() + x.square()).apply(Elementary::Sqrt).reciprocal_slope()
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity).then(|| {
            let root = (x.one() + x.powi(-2)).apply(Elementary::Sqrt);
            x.apply(Elementary::Ln) + (x.one() + root).apply(Elementary::Ln)
        })
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.times_i().apply(Elementary::Asin).over_i()
    }
}
