//! The logarithm of the gamma function, of a positive number.

use super::polygamma::change_from_axis;
use super::prelude::*;

/// The function is convex. It is least at a point between these,
pub(super) const TURN: (f64, f64) = (1.4616, 1.4617);
/// and there it is above this.
const LEAST: f64 = -0.121_486_290_535_85;

#[derive(Clone, Copy)]
pub(super) struct LnGamma;

impl Function for LnGamma {
    const FACTS: &Facts = &Facts {
        domain: Domain::POSITIVE,
        outside: "`ln_gamma` of a number that is not positive",
        bounds: (LEAST, INFINITY),
        exact: &[(1, 0), (2, 0)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::ln_gamma_round);

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.valley(function, TURN, |x| x.enclose(Elementary::Polygamma(0)))
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.apply(Elementary::Polygamma(0)) * rate
    }

    /// Stirling's formula, whose error is between 0 and 1/(12x).
    fn asymptotic<T: Formula>(self, approach: Approach, x: T, theta: T) -> Option<T> {
        let ln = |x: T| x.apply(Elementary::Ln);
        match approach {
            Approach::Point(0) => Some((x.one() + x).apply(Elementary::LnGamma) - ln(x)),
            Approach::PlusInfinity => {
                let rest = ln(x.pi().twice()).half() + theta / (x.int(12) * x);
                Some((x - x.ratio(1, 2)) * ln(x) - x + rest)
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let change = change_from_axis(z, 0);
        let re = z.re.apply(Elementary::LnGamma).add(&change.re);
        Complex::rectangle(re, change.im, change.analytic & z.re.is_positive())
    }
}
