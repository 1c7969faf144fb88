//! The gamma function.

use super::ln_gamma::{LnGamma, TURN};
use super::polygamma::{change_from_axis, meets_pole, position};
use super::prelude::*;

/// Every value at a positive number is above this.
const LEAST: f64 = 0.885_603_194_410_888;

#[derive(Clone, Copy)]
pub(super) struct Gamma;

impl Function for Gamma {
    const FACTS: &Facts = &Facts {
        domain: Domain::Punctured(position),
        outside: "`gamma` at one of its poles, which are 0 and the negative integers",
        exact: &[(1, 1), (2, 1)],
        ..Facts::ANALYTIC
    };

    fn at_float(self, x: &Float) -> Pair<Float> {
        // The limit at 0 is taken from the right, whatever the sign of the zero.
        if x.is_zero() { Pair::point(x.like(INFINITY)) } else { enclosed(x.prec(), x.gamma_ref()) }
    }

    /// Between poles Γ has one sign, and |Γ| is convex because its logarithm is.
    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        let slope = |x: &E| x.enclose(function).abs().mul(&x.enclose(Elementary::Polygamma(0)));
        if x.lo.sign() >= 0 && x.hi.sign() > 0 {
            return x.valley(function, TURN, slope).clamped(LEAST, INFINITY);
        }
        if meets_pole(x) {
            return x.entire();
        }
        let size = x.convex(|x| x.enclose(function).abs(), slope).clamped(0.0, INFINITY);
        // MPFR keeps the sign even on underflow, in the end that is not 0.
        if x.lo.enclose(function).hi.sign() > 0 { size } else { size.neg() }
    }

    fn tangent<T: Formula>(self, x: T, y: T, rate: T) -> T {
        y * x.apply(Elementary::Polygamma(0)) * rate
    }

    /// On the left, Γ(x) Γ(1 - x) = π/sin πx.
    fn asymptotic<T: Formula>(self, approach: Approach, x: T, theta: T) -> Option<T> {
        let reflected = |gamma: T| x.pi() / ((x.pi() * x).apply(Elementary::Sin) * gamma);
        match approach {
            Approach::PlusInfinity => {
                Some(LnGamma.asymptotic(approach, x, theta)?.apply(Elementary::Exp))
            }
            Approach::Point(0) => Some((x.one() + x).apply(Elementary::Gamma) / x),
            Approach::Point(..0) => Some(reflected((x.one() - x).apply(Elementary::Gamma))),
            Approach::MinusInfinity => {
                self.asymptotic(Approach::PlusInfinity, x.one() - x, theta).map(reflected)
            }
            Approach::Point(_) => None,
        }
    }

    /// Γ(z)/Γ(x) is the exponential of the integral of ψ from x to z. By Euler's product, its
    /// modulus is at most 1.
    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let ratio = change_from_axis(z, 0).apply(Elementary::Exp);
        let modulus = ratio.modulus.within(&R::exact(1.0));
        Complex::trimmed(ratio.re, ratio.im, modulus, ratio.analytic)
            .scaled(&z.re.apply(Elementary::Gamma))
    }
}
