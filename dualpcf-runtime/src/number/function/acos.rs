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

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.acos_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_acos(x))
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        Slope::Over {
            numerator: x.int(-1),
            divisor: (x.one() - x.square()).apply(Elementary::Sqrt),
        }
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
