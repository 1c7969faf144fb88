//! Intervals of `f64` for the high orders of a series, where speed matters and the last bits do not.

use super::Scalar;
use crate::number::{HARDWARE, Interval};

/// The unit roundoff u: rounding to nearest errs by at most this share of a normal result.
pub(super) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Far more than all the underflows in one sum can lose.
pub(super) const UNDERFLOW: f64 = 1e-300;

/// An interval whose sums of products are rounded to nearest and then widened once.
///
/// It holds −lo and hi, so that both ends are rounded up, by the same vector instructions. Both are
/// finite, or else both are NaN and it is the whole line.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FastInterval([f64; 2]);

#[inline(always)]
fn both(end: impl Fn(usize) -> f64) -> [f64; 2] {
    [end(0), end(1)]
}

/// One instruction, unlike `f64::max`. It is NaN if `b` is.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The binary logarithm of a nonnegative number, within 0.1.
#[inline(always)]
pub(super) fn log2(x: f64) -> f64 {
    if x.is_normal() {
        // log₂(1 + t) − t lies in [0, 0.087] on [0, 1].
        x.to_bits() as i64 as f64 * f64::EPSILON - 1023.0
    } else if x.is_nan() {
        f64::INFINITY
    } else {
        x.log2()
    }
}

impl FastInterval {
    pub(crate) const ZERO: Self = Self([0.0; 2]);

    #[inline(always)]
    fn new(ends: [f64; 2]) -> Self {
        let nan_unless_finite = 0.0 * (ends[0] + ends[1]);
        Self(both(|i| ends[i] + nan_unless_finite))
    }

    #[inline]
    pub(crate) fn point(x: f64) -> Self {
        Self::new([-x, x])
    }

    /// [−radius, radius].
    #[inline]
    pub(crate) fn symmetric(radius: f64) -> Self {
        Self::new([radius; 2])
    }

    /// The greatest absolute value; NaN if there is none.
    #[inline]
    pub(crate) fn magnitude(&self) -> f64 {
        greater(self.0[0], self.0[1])
    }

    #[inline]
    pub(crate) fn middle(&self) -> f64 {
        0.5 * self.0[1] - 0.5 * self.0[0]
    }

    /// The ends of the product, rounded to nearest. Rounding is monotone, so the greatest rounded
    /// product is the greatest product, rounded.
    #[inline(always)]
    fn nearest_product(&self, other: &Self) -> [f64; 2] {
        let (a, b) = (self.0, other.0);
        let (p, q) = (both(|i| a[i] * b[1]), both(|i| a[1 - i] * b[0]));
        let (most, least) = (both(|i| greater(p[i], q[i])), both(|i| lesser(p[i], q[i])));
        both(|i| greater(most[i], -least[1 - i]))
    }

    /// The result of an operation on `self` that rounded these ends once, and that keeps 0.
    #[inline(always)]
    fn widened(&self, ends: [f64; 2]) -> Self {
        let underflow = if self.magnitude() == 0.0 { 0.0 } else { UNDERFLOW };
        Self::new(both(|i| ends[i] + (ends[i].abs() * (3.0 * ROUNDOFF) + underflow)))
    }
}

impl Scalar for FastInterval {
    #[inline]
    fn of(x: &Interval, _: u32) -> Self {
        let (lo, hi) = x.to_f64s();
        Self::new([-lo, hi])
    }

    #[inline]
    fn interval(&self, _: u32) -> Interval {
        if self.is_bounded() {
            Interval::hardware(-self.0[0], self.0[1])
        } else {
            Interval::entire(HARDWARE)
        }
    }

    #[inline]
    fn is_bounded(&self) -> bool {
        !self.0[0].is_nan()
    }

    #[inline]
    fn log2_magnitude(&self) -> f64 {
        log2(self.magnitude().abs())
    }

    #[inline]
    fn log2_width(&self) -> f64 {
        log2((self.0[0] + self.0[1]).abs())
    }

    #[inline]
    fn negated(&self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        // Subtracting the larger operand from the rounded sum is exact (Dekker), so one of the two
        // tests finds a sum that was rounded down. That sum is normal, and 2u of it is an ulp or more.
        Self::new(both(|i| {
            let (a, b) = (self.0[i], other.0[i]);
            let sum = a + b;
            let is_low = (sum - a < b) | (sum - b < a);
            sum + if is_low { sum.abs() * (2.0 * ROUNDOFF) } else { 0.0 }
        }))
    }

    #[inline]
    fn over(&self, divisor: &Self) -> Self {
        let [below, hi] = divisor.0;
        let excludes_zero = below < 0.0 || hi < 0.0;
        let reciprocal = if excludes_zero { [-1.0 / hi, -1.0 / below] } else { [f64::NAN; 2] };
        self.times(&divisor.widened(reciprocal))
    }

    #[inline]
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let (mut sum, mut size, mut count) = ([0.0; 2], [0.0; 2], 0_u32);
        for (a, b) in pairs.clone() {
            let product = a.nearest_product(b);
            sum = both(|i| sum[i] + product[i]);
            size = both(|i| size[i] + product[i].abs());
            count += 1;
        }
        let has_zero = |(a, b): (&Self, &Self)| a.magnitude() == 0.0 || b.magnitude() == 0.0;
        if size[0] + size[1] == 0.0 && { pairs }.all(has_zero) {
            return Self::ZERO;
        }
        // A sum of n rounded products errs by n·u times their size, to first order (Higham, 3.1).
        // One more u covers the last addition, and another the higher orders, for n < 2²⁴.
        let share = f64::from(count + 2) * ROUNDOFF;
        Self::new(both(|i| sum[i] + (size[i] * share + UNDERFLOW)))
    }

    #[inline]
    fn times_int(&self, factor: i64) -> Self {
        let (signed, size) = (if factor < 0 { self.negated() } else { *self }, factor.abs() as f64);
        // A whole multiple cannot underflow.
        let ends = both(|i| signed.0[i] * size);
        Self::new(both(|i| ends[i] + ends[i].abs() * (3.0 * ROUNDOFF)))
    }

    #[inline]
    fn over_int(&self, divisor: i64) -> Self {
        self.widened(both(|i| self.0[i] / divisor as f64))
    }

    #[inline]
    fn squared(&self) -> Self {
        Self::of(&self.interval(HARDWARE).square(), HARDWARE)
    }

    #[inline]
    fn spanning(&self) -> Self {
        Self(both(|i| greater(0.0, self.0[i])))
    }

    #[inline]
    fn times_exactly(&self, other: &Self) -> Self {
        Self::of(&self.interval(HARDWARE).times(&other.interval(HARDWARE)), HARDWARE)
    }
}
