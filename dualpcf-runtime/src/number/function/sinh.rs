//! The hyperbolic sine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Sinh;

impl Function for Sinh {
    const FACTS: &Facts = &Facts::ODD_INCREASING;
    const MPFR: Option<Rounded> = Some(Float::sinh_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_sinh);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.apply(Elementary::Cosh) * rate
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity)
            .then(|| (x.apply(Elementary::Exp) - (-x).apply(Elementary::Exp)).half())
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.turned(Elementary::Sin)
    }
}
