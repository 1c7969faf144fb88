//! The inverse cosine.

use super::prelude::*;
use std::f64::consts::PI;

#[derive(Clone, Copy)]
pub(super) struct Acos;

impl Function for Acos {
    const FACTS: &Facts = &Facts {
        domain: Domain::Closed(-1.0, 1.0),
        outside: "`acos` of a number outside [-1, 1]",
        bounds: (0.0, PI.next_up()),
        monotonicity: Some(Decreasing),
        exact: &[(1, 0)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::acos_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_acos);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.int(-1) * rate / (x.one() - x.square()).apply(Elementary::Sqrt)
    }

    /// 1 - cos y = 2 sin²(y/2).
    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        let angle = |gap: T| gap.half().apply(Elementary::Sqrt).apply(Elementary::Asin).twice();
        match approach {
            Approach::Point(1) => Some(angle(x.one() - x)),
            Approach::Point(-1) => Some(x.pi() - angle(x.one() + x)),
            _ => None,
        }
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let asin = z.apply(Elementary::Asin);
        Complex::rectangle(z.re.half_pi().sub(&asin.re), asin.im.neg(), asin.analytic)
    }
}
