//! The inverse hyperbolic cosine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Acosh;

impl Function for Acosh {
    const FACTS: &Facts = &Facts {
        domain: Domain::Closed(1.0, INFINITY),
        outside: "`acosh` of a number below 1",
        bounds: (0.0, INFINITY),
        monotonicity: Some(Increasing),
        exact: &[(1, 0)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::acosh_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_acosh);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        rate / (x.square() - x.one()).apply(Elementary::Sqrt)
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        match approach {
            Approach::Point(1) => {
                Some((x - x.one()).half().apply(Elementary::Sqrt).apply(Elementary::Asinh).twice())
            }
            Approach::PlusInfinity => {
                let root = (x.one() - x.powi(-2)).apply(Elementary::Sqrt);
                Some(x.apply(Elementary::Ln) + (x.one() + root).apply(Elementary::Ln))
            }
            _ => None,
        }
    }

    /// cosh w - 1 = 2 sinh²(w/2).
    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let gap = Complex::rectangle(z.re.sub(&R::exact(1.0)), z.im.clone(), z.analytic);
        let half = gap.scaled(&R::exact(0.5)).apply(Elementary::Sqrt).apply(Elementary::Asinh);
        half.scaled(&R::exact(2.0))
    }
}
