//! The complementary error function 1 - erf x, which keeps its relative accuracy in the tail.

use super::erf::{change_from_axis, tail};
use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Erfc;

impl Function for Erfc {
    const FACTS: &Facts = &Facts {
        bounds: (0.0, 2.0),
        is_positive: true,
        monotonicity: Some(Decreasing),
        exact: &[(0, 1)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::erfc_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_erfc);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.int(-2) / x.pi().apply(Elementary::Sqrt) * (-x.square()).apply(Elementary::Exp) * rate
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, theta: T) -> Option<T> {
        match approach {
            Approach::PlusInfinity => Some(tail(x, theta)),
            Approach::MinusInfinity => Some(x.int(2) - tail(-x, theta)),
            Approach::Point(_) => None,
        }
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (re, im) = change_from_axis(z);
        Complex::rectangle(z.re.apply(Elementary::Erfc).sub(&re), im.neg(), z.analytic)
    }
}
