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

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.atanh_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_atanh(x))
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        (x.one() - x.square()).reciprocal_slope()
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::Point(1)).then(|| {
            ((x.one() + x).apply(Elementary::Ln) - (x.one() - x).apply(Elementary::Ln)).half()
        })
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.times_i().apply(Elementary::Atan).over_i()
    }
}
