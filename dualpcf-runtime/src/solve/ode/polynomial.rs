//! Polynomials with interval coefficients. Each result holds for every polynomial in the family.

use crate::clock::Clock;
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::evaluator::tightened;

/// How often a span is halved in search of parts on which a polynomial is monotone.
const HALVINGS: u32 = 2;

pub(super) fn rounded(polynomial: &Series, precision: u32) -> Series {
    let terms = polynomial.terms().iter().map(|term| term.rounded(precision));
    Series::new(terms.collect(), polynomial.len())
}

/// The value of the polynomial whose coefficients are `terms` and then `last`.
pub(super) fn horner(terms: &[Interval], last: Interval, at: &Interval) -> Interval {
    terms.iter().rfold(last, |sum, term| sum * at + term)
}

/// The values on `span`.
pub(super) fn range(polynomial: &Series, span: &Interval) -> Interval {
    if span.log2_width() < 4.0 - f64::from(span.precision()) {
        return polynomial.horner(span);
    }
    range_in_parts(polynomial, &polynomial.derivative(), span, HALVINGS)
}

fn range_in_parts(polynomial: &Series, slope: &Series, span: &Interval, halvings: u32) -> Interval {
    let (steepness, middle) = (slope.horner(span), span.midpoint());
    if steepness.is_nonnegative() || steepness.is_nonpositive() {
        polynomial.horner(&span.lower()).hull(&polynomial.horner(&span.upper()))
    } else if halvings == 0 || span.log2_width() < -4.0 {
        let mean_value = polynomial.horner(&middle) + steepness * (span - &middle);
        tightened(&polynomial.horner(span), &mean_value)
    } else {
        let [left, right] = [span.lower(), span.upper()]
            .map(|end| range_in_parts(polynomial, slope, &end.hull(&middle), halvings - 1));
        left.hull(&right)
    }
}

/// A point up to which the polynomial is positive, from 0, and close to where that can no longer
/// be shown; `None` if it is positive up to `end`.
///
/// From a, where it is at least h, with a slope of at least −m, it stays positive for any
/// distance below h/m. Near a simple zero that is Newton's method.
pub(super) fn positive_until(
    polynomial: &Series,
    end: &Interval,
    clock: &Clock,
) -> Option<Interval> {
    let (slope, precision) = (polynomial.derivative(), end.precision());
    let (mut at, mut stride) = (Interval::zero(precision), end.clone());
    // Towards a double zero it creeps.
    for _ in (0..4 * precision).take_while(|step| step % 8 < 7 || clock.stopped().is_none()) {
        let height = polynomial.horner(&at);
        if !height.is_positive() || height.log2_mignitude() < height.log2_width() - 2.0 {
            break;
        }
        let ahead = (&at + &stride).lower().min(end);
        let fall = -slope.horner(&at.hull(&ahead)).lower();
        let room = height.lower() - height.lower().scale2(4 - precision as i32);
        let next =
            if fall.is_nonpositive() { ahead } else { (&at + &(room / fall)).lower().min(&ahead) };
        if end.le(&next) {
            return None;
        } else if !at.lt(&next) {
            break;
        }
        (stride, at) = ((&next - &at).scale2(1).upper(), next);
    }
    Some(at)
}

/// Whether the last coefficient, a remainder, accounts for most of the width at a point.
pub(super) fn is_truncated_at(polynomial: &Series, at: &Interval) -> bool {
    let order = polynomial.len() - 1;
    let last = polynomial.coefficient(order);
    let has_underflowed = last.precision() == HARDWARE && last.log2_width() < -1000.0;
    let remainder = last.log2_width() + order as f64 * at.log2_magnitude();
    !has_underflowed && remainder > polynomial.horner(at).log2_width() - 0.5
}

/// About how long after `from` the polynomial is `margin` bits clear of 0, or else `most`. It is
/// at least 2^`least`, and only steers.
pub(super) fn time_to_clear(
    polynomial: &Series,
    from: &Interval,
    margin: f64,
    least: f64,
    most: &Interval,
) -> Interval {
    let is_clear = |after: &Interval| {
        let height = polynomial.horner(&(from + after));
        !height.contains_zero() && height.log2_mignitude() > height.log2_width() + margin
    };
    if !is_clear(most) && !is_clear(&most.scale2(-1)) {
        return most.clone();
    }
    let steepness = polynomial.derivative().horner(&from.hull(&(from + most))).log2_magnitude();
    let first = (polynomial.horner(from).log2_width() + margin - steepness).max(least).min(0.0);
    // Bisection on the exponent, since a zero of high order takes thousands of doublings to clear.
    let after = |exponent| Interval::pow2(exponent, from.precision()).min(most);
    let (mut near, mut far) = (first as i64, (most.log2_magnitude() as i64 + 1).max(first as i64));
    let mut stride = 1;
    while near < far {
        let middle = near.midpoint(far).min(near + stride - 1).clamp(near, far - 1);
        if is_clear(&after(middle)) {
            far = middle;
        } else {
            (near, stride) = (middle + 1, 2 * stride);
        }
    }
    after(near)
}
