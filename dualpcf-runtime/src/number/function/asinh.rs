//! The inverse hyperbolic sine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Asinh;

impl Function for Asinh {
    const FACTS: &Facts = &Facts::ODD_INCREASING;
    const MPFR: Option<Rounded> = Some(Float::asinh_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_asinh);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        rate / (x.one() + x.square()).apply(Elementary::Sqrt)
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity).then(|| {
            let root = (x.one() + x.powi(-2)).apply(Elementary::Sqrt);
            x.apply(Elementary::Ln) + (x.one() + root).apply(Elementary::Ln)
        })
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.turned(Elementary::Asin)
    }
}
