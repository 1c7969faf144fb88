//! x ln x, with its limit 0 at 0. It arises when a singular end is rewritten.

use super::prelude::*;

/// The function is convex. It is least at 1/e, which is between these,
const TURN: (f64, f64) = (0.3678, 0.3679);
/// and -1/e is above this.
const LEAST: f64 = -0.367_879_441_171_442_4;

#[derive(Clone, Copy)]
pub(super) struct XLnX;

impl Function for XLnX {
    const FACTS: &Facts = &Facts {
        domain: Domain::NONNEGATIVE,
        outside: "logarithm (`ln`) of a negative number",
        bounds: (LEAST, INFINITY),
        exact: &[(0, 0), (1, 0)],
        ..Facts::ANALYTIC
    };

    fn at_float(self, x: &Float) -> Pair<Float> {
        at(x)
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        at(&x)
    }

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.valley(function, TURN, |x| x.enclose(Elementary::Ln).add(&Pair::of(x, 1.0, 1.0)))
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        (x.one() + x.apply(Elementary::Ln)) * rate
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        matches!(approach, Approach::Point(0) | Approach::PlusInfinity)
            .then(|| x * x.apply(Elementary::Ln))
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.mul(&z.apply(Elementary::Ln))
    }
}

fn at<E: End>(x: &E) -> Pair<E> {
    let point = Pair::point(x.clone());
    if x.sign() == 0 || !x.is_finite() { point } else { point.mul(&x.enclose(Elementary::Ln)) }
}
