//! The inverse hyperbolic tangent.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Atanh;

impl Function for Atanh {
    const FACTS: &Facts = &Facts {
        domain: Domain::Open(-1.0, 1.0),
        outside: "`atanh` of a number that is not strictly between -1 and 1",
        ..Facts::ODD_INCREASING
    };
    const MPFR: Option<Rounded> = Some(Float::atanh_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_atanh);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        rate / (x.one() - x.square())
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::Point(1)).then(|| {
            ((x.one() + x).apply(Elementary::Ln) - (x.one() - x).apply(Elementary::Ln)).half()
        })
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.turned(Elementary::Atan)
    }
}
