//! The inverse sine.

use super::acos::Acos;
use super::prelude::*;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy)]
pub(super) struct Asin;

impl Function for Asin {
    const FACTS: &Facts = &Facts {
        domain: Domain::Closed(-1.0, 1.0),
        outside: "`asin` of a number outside [-1, 1]",
        bounds: (-FRAC_PI_2.next_up(), FRAC_PI_2.next_up()),
        ..Facts::ODD_INCREASING
    };
    const MPFR: Option<Rounded> = Some(Float::asin_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_asin);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        rate / (x.one() - x.square()).apply(Elementary::Sqrt)
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, theta: T) -> Option<T> {
        Some(x.pi().half() - Acos.asymptotic(approach, x, theta)?)
    }

    /// If asin z = u + iv, then x = sin u cosh v and y = cos u sinh v with cos u > 0, and
    /// |z ± 1| = cosh v ± sin u. These are used in turn to narrow one another.
    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (x, y, one) = (&z.re, &z.im, R::exact(1.0));
        let (plus, minus) = (one.add(x), one.sub(x));
        let cosh = plus.hypot(y).add(&minus.hypot(y)).times(0.5);
        let sinh_size = cosh.square().sub(&one).apply(Elementary::Sqrt);
        let cosh = cosh.meet(&one.hypot(&sinh_size));
        let cos = one.sub(&x.div(&cosh).square()).apply(Elementary::Sqrt);
        let sinh = y.div(&cos).within(&sinh_size);
        let cosh = cosh.meet(&one.hypot(&sinh));
        let im = cosh
            .add(&sinh)
            .apply(Elementary::Ln)
            .meet(&cosh.sub(&sinh).apply(Elementary::Ln).neg());
        let analytic = z.analytic & misses_cut(&plus, y) & misses_cut(&minus, y);
        Complex::rectangle(x.div(&cosh).within(&one).apply(Elementary::Asin), im, analytic)
    }
}
