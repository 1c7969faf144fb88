//! The polygamma functions ψ⁽ⁿ⁾, where ψ = Γ′/Γ: the derivatives of `gamma` and `ln_gamma`.
//!
//! Throughout, s = n + 1 and ψ⁽ⁿ⁾(x) = (-1)ˢ n! H(x). For n ≥ 1, H(x) is Hurwitz's Σ (x + k)⁻ˢ over
//! k ≥ 0; for every n, H(x) = x⁻ˢ + H(x + 1).

use super::prelude::*;
use crate::number::HARDWARE;
use rug::{Integer, Rational};
use std::sync::OnceLock;

/// Added to the precision, for the roundings in a sum.
const GUARD_BITS: u32 = 24;

/// Past this precision the Bernoulli numbers take too long, and results get no narrower.
const MOST_BITS: u32 = 1 << 15;

#[derive(Clone, Copy)]
pub(super) struct Polygamma(pub(super) u32);

impl Function for Polygamma {
    const FACTS: &Facts = &Facts {
        domain: Domain::Punctured(position),
        outside: "derivative of `gamma` at one of its poles",
        ..Facts::ANALYTIC
    };

    fn at_float(self, x: &Float) -> Pair<Float> {
        let point = Interval::from_floats(x.clone(), x.clone());
        let value = self.at(&point.rounded((x.prec() + GUARD_BITS).min(MOST_BITS)));
        let (lo, hi) = value.rounded(x.prec()).to_floats();
        Pair { lo, hi }
    }

    fn at_f64(self, x: f64) -> Pair<f64> {
        let (lo, hi) = self.at(&Interval::hardware(x, x)).to_f64s();
        Pair { lo, hi }
    }

    /// For an odd n the sum has even powers. So between poles those functions are positive and
    /// convex, and the others increase.
    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        let (is_odd, next) = (self.0 % 2 == 1, Elementary::Polygamma(self.0 + 1));
        if x.lo.sign() >= 0 && x.hi.sign() > 0 {
            // The limit at 0 is infinite. At ∞ it is 0, but ψ is unbounded.
            let at = |x: &E| match (x.sign(), x.is_finite()) {
                (0, _) => Pair::point(x.like(if is_odd { INFINITY } else { -INFINITY })),
                (_, false) => Pair::point(x.like(if self.0 == 0 { INFINITY } else { 0.0 })),
                _ => x.enclose(function),
            };
            if x.lo == x.hi { at(&x.lo) } else { at(&x.lo).hull(&at(&x.hi)) }
        } else if meets_pole(x) {
            x.entire()
        } else if is_odd {
            x.convex(|x| x.enclose(function), |x| x.enclose(next)).clamped(0.0, INFINITY)
        } else {
            x.increasing(function)
        }
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.apply(Elementary::Polygamma(self.0 + 1)) * rate
    }

    /// At ∞ this is the start of the series in `hurwitz`.
    fn asymptotic<T: Formula>(self, approach: Approach, x: T, theta: T) -> Option<T> {
        let n = i32::try_from(self.0).ok()?;
        let factorial = (2..=n).fold(x.one(), |product, k| product * x.int(k));
        let scale = if n % 2 == 1 { factorial } else { -factorial };
        match approach {
            Approach::Point(0) => {
                Some(scale * x.powi(-n - 1) + (x.one() + x).apply(Elementary::Polygamma(self.0)))
            }
            Approach::PlusInfinity => {
                let integral =
                    if n == 0 { -x.apply(Elementary::Ln) } else { x.ratio(1, n) * x.powi(-n) };
                let rest = x.ratio(1, 2) + theta * x.ratio(n + 1, 12) / x;
                Some(scale * (integral + rest * x.powi(-n - 1)))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let change = change_from_axis(z, self.0 + 1);
        let re = z.re.apply(Elementary::Polygamma(self.0)).add(&change.re);
        Complex::rectangle(re, change.im, change.analytic)
    }
}

/// With respect to the poles 0, -1, -2, ….
pub(super) fn position(x: &Interval) -> Position {
    match x.intersect(&Interval::zero(HARDWARE).below()) {
        Some(part) if part.holds_integer() && x.is_point() => Position::AtPole,
        Some(part) if part.holds_integer() => Position::OnPole,
        _ => Position::Interior,
    }
}

pub(super) fn meets_pole<E: End>(x: &Pair<E>) -> bool {
    x.lo.sign() <= 0 && x.lo.ceil() <= x.hi
}

/// Encloses f(x + iy) - f(x) for an f whose derivative is ψ⁽ᵐ⁾, where x misses the poles.
///
/// For an odd n, |ψ⁽ⁿ⁾(x + it)| ≤ ψ⁽ⁿ⁾(x) term by term. That bounds the remainder of Taylor's
/// formula in iy, which is taken to the first order whose derivative is such a one.
pub(super) fn change_from_axis<R: Real>(z: &Complex<R>, m: u32) -> Complex<R> {
    let (x, y) = (&z.re, &z.im);
    let bound = x.apply(Elementary::Polygamma(m | 1));
    let (linear, remainder) = if m % 2 == 1 {
        (R::exact(0.0), y.abs().mul(&bound))
    } else {
        (y.mul(&x.apply(Elementary::Polygamma(m))), y.square().times(0.5).mul(&bound))
    };
    let remainder = remainder.hull(&remainder.neg());
    // The bound is finite only if x misses the poles.
    Complex::rectangle(remainder.clone(), linear.add(&remainder), z.analytic & bound.is_bounded())
}

impl Polygamma {
    /// The value on a thin interval between poles.
    fn at(self, x: &Interval) -> Interval {
        let (n, one) = (self.0, Interval::int(1, x.precision()));
        let sum = if x.is_positive() {
            hurwitz(n, x)
        } else if position(x).is_analytic() {
            // With c = ⌈x⌉, the terms with x + k < 0 are (-1)ˢ times those from c - x to -x.
            let ceiling = x.with_floats(|lo, _| End::ceil(lo));
            let gap = Interval::from_floats(ceiling.clone(), ceiling) - x;
            let negatives = hurwitz(n, &gap) - hurwitz(n, &(&one - x));
            hurwitz(n, &(&one - &gap)) + if n % 2 == 1 { negatives } else { -negatives }
        } else {
            return Interval::entire(x.precision());
        };
        (2..=n).fold(if n % 2 == 1 { sum } else { -sum }, |product, k| product.mul_int(k.into()))
    }
}

/// H(x) for x > 0, by the Euler–Maclaurin formula once the argument has been raised to a:
///
/// H(a) = a⁻ⁿ/n + a⁻ˢ/2 + Σ B₂ⱼ/(2j)! s(s + 1)…(s + 2j - 2) a^(1 - s - 2j), with -ln a for a⁻⁰/0.
///
/// As t⁻ˢ is completely monotone, the error is between 0 and the first term that is left out.
fn hurwitz(n: u32, x: &Interval) -> Interval {
    let (precision, s) = (x.precision(), i64::from(n) + 1);
    let (Ok(exponent), true) = (i32::try_from(-s), x.is_positive()) else {
        return Interval::entire(precision);
    };
    let is_negligible = |term: &Interval, sum: &Interval| {
        term.log2_magnitude() < sum.log2_magnitude() - f64::from(precision)
    };
    // From here on each term of the series gains 8 bits or more on average.
    let far = f64::from(precision) / 3.0 + 3.0 * s as f64;
    let (mut a, mut sum) = (x.clone(), Interval::zero(precision));
    let mut power = a.powi(exponent);
    for k in 1..=(far - x.to_f64s().0).ceil() as i64 {
        sum = sum + power;
        a = x + Interval::int(k, precision);
        power = a.powi(exponent);
        if is_negligible(&power, &sum) {
            break;
        }
    }
    let integral =
        if n == 0 { -a.apply(Elementary::Ln) } else { a.powi(exponent + 1).div_int(s - 1) };
    sum = sum + integral + power.scale2(-1);

    let (step, coefficients) = (a.powi(-2), bernoulli(precision));
    let mut factor = (power / a).mul_int(s);
    for (j, coefficient) in (1..).zip(coefficients) {
        let term = &factor * coefficient.rounded(precision);
        if is_negligible(&term, &sum) || j == coefficients.len() as i64 {
            return sum + term.hull(&Interval::zero(precision));
        }
        sum = sum + term;
        factor = (factor * &step).mul_int((s + 2 * j - 1) * (s + 2 * j));
    }
    Interval::entire(precision)
}

/// B₂ⱼ/(2j)! for j = 1, 2, …, as many and as finely as `precision` needs.
fn bernoulli(precision: u32) -> &'static [Interval] {
    static BY_OCTAVE: [OnceLock<Vec<Interval>>; MOST_BITS.ilog2() as usize + 1] =
        [const { OnceLock::new() }; _];
    let bits = precision.min(MOST_BITS).next_power_of_two();
    BY_OCTAVE[bits.ilog2() as usize].get_or_init(|| {
        // The tangent numbers Tⱼ, by Brent and Harvey's recurrence.
        let count = bits / 8 + 4;
        let mut tangents = Vec::from_iter((0..count).map(|k| Integer::from(Integer::factorial(k))));
        for k in 1..count as usize {
            for j in k..count as usize {
                let (before, rest) = tangents.split_at_mut(j);
                rest[0] *= (j - k + 2) as u32;
                rest[0] += &before[j - 1] * (j - k) as u32;
            }
        }
        // B₂ⱼ/(2j)! = (-1)ʲ⁻¹ Tⱼ / (4ʲ (4ʲ - 1) (2j - 1)!).
        let coefficient = |(j, tangent): (u32, Integer)| {
            let divisor = ((Integer::from(1) << (2 * j)) - 1u32)
                * Integer::from(Integer::factorial(2 * j - 1));
            let size = Interval::rational(&Rational::from((tangent, divisor << (2 * j))), bits);
            if j % 2 == 1 { size } else { -size }
        };
        (1..).zip(tangents).map(coefficient).collect()
    })
}
