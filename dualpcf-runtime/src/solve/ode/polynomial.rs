//! Polynomials with interval coefficients. Each result holds for every polynomial in the family.

use crate::clock::Clock;
use crate::number::series::Scalar;
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::evaluator::tightened;

/// log₂ of a width that underflow on hardware may account for.
const UNDERFLOWED: f64 = -900.0;

/// The hull of a range and 0.
pub(super) fn spanning(range: &Interval) -> Interval {
    range.hull(&Interval::zero(HARDWARE))
}

/// The powers of a τ ≥ 0, with which a polynomial costs one sum of products.
#[derive(Default)]
pub(super) struct Powers<N> {
    exact: Vec<N>,
    /// Each power's hull with 0.
    spanning: Vec<N>,
    precision: u32,
}

impl<N: Scalar> Powers<N> {
    /// Takes the powers up to the `degree`, which is at least 4.
    pub(super) fn set(&mut self, tau: &Interval, degree: usize, precision: u32) {
        self.precision = precision;
        self.exact.clear();
        self.exact.extend([&Interval::int(1, HARDWARE), tau].map(|x| N::of(x, precision)));
        for k in 2..=degree {
            self.exact.push(self.exact[k / 2].times(&self.exact[k - k / 2]));
        }
        self.spanning.clear();
        self.spanning.extend(self.exact.iter().map(N::spanning));
    }

    /// The sum at τ of the terms from the `first` on.
    #[inline]
    pub(super) fn tail(&self, terms: &[N], first: usize) -> N {
        N::dot(terms[first..].iter().zip(&self.exact[first..]))
    }

    /// The value at τ.
    pub(super) fn value(&self, terms: &[N]) -> Interval {
        let Some(first) = terms.first() else { return Interval::zero(HARDWARE) };
        first.plus(&self.tail(terms, 1)).interval(self.precision)
    }

    /// How a polynomial with at least four terms changes on [0, τ]. It is a cubic whose last
    /// coefficient takes in the higher terms, and a cubic lies in the hull of its control points.
    pub(super) fn change(&self, terms: &[N]) -> Interval {
        let [linear, quadratic] = [1, 2].map(|k| terms[k].times(&self.exact[k]));
        let higher = N::dot(terms[4..].iter().zip(&self.spanning[1..]));
        let cubic = terms[3].plus(&higher).times(&self.exact[3]);
        let (third, sum) = (linear.over_int(3), linear.plus(&quadratic));
        let controls = [third.plus(&sum.over_int(3)), third, sum.plus(&cubic)];
        let hull = |all: Interval, point: &N| all.hull(&point.interval(self.precision));
        controls.iter().fold(Interval::zero(HARDWARE), hull)
    }
}

/// The values on `span`.
pub(super) fn range(polynomial: &Series, span: &Interval) -> Interval {
    if span.log2_width() < 4.0 - f64::from(span.precision()) {
        return polynomial.horner(span);
    }
    let (steepness, middle) = (polynomial.derivative().horner(span), span.midpoint());
    if steepness.is_nonnegative() || steepness.is_nonpositive() {
        return polynomial.horner(&span.lower()).hull(&polynomial.horner(&span.upper()));
    }
    let mean_value = polynomial.horner(&middle) + steepness * (span - &middle);
    tightened(&polynomial.horner(span), &mean_value)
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
    let has_underflowed = last.precision() == HARDWARE && last.log2_width() < UNDERFLOWED;
    let remainder = last.log2_width() + order as f64 * at.log2_magnitude();
    !has_underflowed && remainder > polynomial.horner(at).log2_width() - 0.5
}

/// How often a step is halved in search of a place where a switch has a sign.
const NEARER: i32 = 8;

/// About how long after `from` the polynomial is clear of 0, or else `most`. It is at least
/// 2^`least`, and only steers.
pub(super) fn time_to_clear(
    polynomial: &Series,
    from: &Interval,
    least: i64,
    most: &Interval,
) -> Interval {
    let is_clear = |after: &Interval| {
        let height = polynomial.horner(&(from + after));
        height.log2_mignitude() > height.log2_width()
    };
    // Far on, the remainder may hide a sign that is plain nearer by.
    let Some(most) = &(0..NEARER).map(|k| most.scale2(-k)).find(is_clear) else {
        return most.clone();
    };
    let after = |exponent| Interval::pow2(exponent, from.precision()).min(most);
    let exponents: Vec<_> = (least..=0).collect();
    after(least + exponents.partition_point(|&exponent| !is_clear(&after(exponent))) as i64)
}
