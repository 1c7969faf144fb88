//! Balls around the sum of two `f64`: about 100 bits, at a small part of MPFR's cost.

use super::Scalar;
use super::fast_interval::{ROUNDOFF, UNDERFLOW, log2};
use super::scalar::power_by_intervals;
use crate::number::{HARDWARE, Interval};
use rug::Float;
use rug::float::Round;
use rug::ops::AddAssignRound;

/// A product of at least this size has a rounding error that is itself an `f64`.
const LEAST_EXACT_PRODUCT: f64 = 1e-280;

/// The reals within `radius` of `high` + `low`, where |`low`| ≤ u·|`high`|. It is the whole line
/// unless all three are finite.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
    radius: f64,
}

/// The rounded sum and its error, exactly (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// An upper bound on a nonnegative quantity that met this many roundings, and no underflow.
#[inline(always)]
fn rounded_up(x: f64, roundings: u32) -> f64 {
    x * (1.0 + f64::from(roundings + 2) * f64::EPSILON)
}

impl DoubleDouble {
    /// How many bits a short calculation leaves.
    pub(crate) const BITS: f64 = 100.0;

    const ENTIRE: Self = Self { high: 0.0, low: 0.0, radius: f64::INFINITY };

    #[inline(always)]
    fn new(high: f64, low: f64, radius: f64) -> Self {
        let (high, low) = two_sum(high, low);
        Self { high, low, radius }
    }

    #[inline(always)]
    fn point(x: f64) -> Self {
        Self { high: x, low: 0.0, radius: 0.0 }
    }

    /// `high` + `rest`.
    #[inline]
    fn around(high: f64, rest: &Interval) -> Self {
        let (lo, hi) = rest.to_f64s();
        let low = lo.midpoint(hi);
        let ball = Self::new(high, low, rounded_up((hi - low).max(low - lo), 1));
        if ball.is_bounded() { ball } else { Self::ENTIRE }
    }

    #[inline(always)]
    fn is_f64(&self) -> bool {
        self.low == 0.0 && self.radius == 0.0
    }

    #[inline(always)]
    fn is_zero(&self) -> bool {
        self.high == 0.0 && self.radius == 0.0
    }

    /// For a positive ball: √a = s + (a − s²)/(s + √a), of which the last term needs few digits.
    fn square_root(&self) -> Self {
        let (root, coarse) = (self.high.sqrt(), self.interval(HARDWARE));
        let residual = self.minus(&Self::point(root).squared()).interval(HARDWARE);
        Self::around(root, &(residual / (Interval::hardware(root, root) + coarse.powq(1, 2))))
    }
}

impl Scalar for DoubleDouble {
    #[inline]
    fn of(x: &Interval, _: u32) -> Self {
        match x.to_f64s() {
            (lo, hi) if lo == hi => Self::point(lo),
            // The halves are exact, or else lose less than what is added for underflow.
            (lo, hi) if x.precision() == HARDWARE => {
                Self::new(0.5 * lo, 0.5 * hi, rounded_up(0.5 * (hi - lo), 1) + UNDERFLOW)
            }
            (lo, hi) if (hi - lo).is_finite() => {
                let high = lo.midpoint(hi);
                Self::around(high, &(x - Interval::hardware(high, high)))
            }
            _ => Self::ENTIRE,
        }
    }

    #[inline]
    fn interval(&self, precision: u32) -> Interval {
        if !self.is_bounded() {
            return Interval::entire(precision);
        }
        let Self { high, low, radius } = *self;
        let rest = Interval::hardware(low, low) + Interval::hardware(-radius, radius);
        if precision <= HARDWARE {
            return Interval::hardware(high, high) + rest;
        }
        let end = |rest: f64, round| {
            let mut end = Float::with_val(precision, high);
            end.add_assign_round(rest, round);
            end
        };
        let (below, above) = rest.to_f64s();
        Interval::from_floats(end(below, Round::Down), end(above, Round::Up))
    }

    fn centre(&self, precision: u32) -> Interval {
        Self { radius: 0.0, low: if precision > HARDWARE { self.low } else { 0.0 }, ..*self }
            .interval(precision)
            .midpoint()
    }

    #[inline]
    fn is_bounded(&self) -> bool {
        (self.high.abs() + self.low.abs() + self.radius).is_finite()
    }

    #[inline]
    fn log2_magnitude(&self) -> f64 {
        log2(self.high.abs() + self.radius)
    }

    #[inline]
    fn log2_width(&self) -> f64 {
        log2(2.0 * self.radius)
    }

    #[inline]
    fn negated(&self) -> Self {
        Self { high: -self.high, low: -self.low, radius: self.radius }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        // Only `lows` and `low` are rounded. Each errs by at most half an ulp, and u times a sum is
        // rounded to no less than that, even in the subnormal range.
        let (high, error) = two_sum(self.high, other.high);
        let lows = self.low + other.low;
        let low = lows + error;
        let rounding = if lows == 0.0 { 0.0 } else { ROUNDOFF * lows.abs() + ROUNDOFF * low.abs() };
        Self::new(high, low, rounded_up(self.radius + other.radius + rounding, 3))
    }

    /// a/b = q + (a − qb)/b, of which the last term needs few digits.
    fn over(&self, divisor: &Self) -> Self {
        let quotient = self.high / divisor.high;
        let residual = self.minus(&divisor.times(&Self::point(quotient)));
        Self::around(quotient, &residual.interval(HARDWARE).over(&divisor.interval(HARDWARE)))
    }

    #[inline]
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let (mut high, mut low, mut size, mut spread, mut count) = (0.0, 0.0, 0.0, 0.0, 0_u32);
        for (a, b) in pairs.clone() {
            // The products of the high parts are summed without error into `high` and small terms.
            let product = a.high * b.high;
            let (sum, carry) = two_sum(high, product);
            let small = [carry, a.high.mul_add(b.high, -product), a.high * b.low, a.low * b.high];
            high = sum;
            low += (small[0] + small[1]) + (small[2] + small[3]);
            size += (small[0].abs() + small[1].abs()) + (small[2].abs() + small[3].abs());
            spread += a.high.abs() * b.radius + a.radius * (b.high.abs() + b.radius);
            count += 1;
        }
        // A small term meets at most n + 3 roundings. The product of the low parts, which is left
        // out, is at most u times one of them; and they add a share u to the spread.
        let radius = rounded_up(spread + f64::from(count + 5) * ROUNDOFF * size, count + 6);
        let is_exact = |(a, b): (&Self, &Self)| {
            let is_normal = (a.high * b.high).abs() > LEAST_EXACT_PRODUCT;
            a.is_zero() || b.is_zero() || a.is_f64() && b.is_f64() && is_normal
        };
        let is_exact = size == 0.0 && spread == 0.0 && { pairs }.all(is_exact);
        Self::new(high, low, if is_exact { 0.0 } else { radius + UNDERFLOW })
    }

    #[inline]
    fn times_int(&self, factor: i64) -> Self {
        self.times(&Self::point(factor as f64))
    }

    #[inline]
    fn over_int(&self, divisor: i64) -> Self {
        // The remainder of a rounded quotient is an `f64`, unless it underflows. So `low` meets two
        // roundings, and nothing else meets any.
        let divisor = divisor as f64;
        let high = self.high / divisor;
        let remainder = (-high).mul_add(divisor, self.high);
        let low = (remainder + self.low) / divisor;
        let is_exact =
            self.is_zero() || self.is_f64() && remainder == 0.0 && high.abs() > LEAST_EXACT_PRODUCT;
        let radius = rounded_up(self.radius / divisor + 3.0 * ROUNDOFF * low.abs(), 4);
        Self::new(high, low, if is_exact { 0.0 } else { radius + UNDERFLOW })
    }

    #[inline]
    fn squared(&self) -> Self {
        self.times(self)
    }

    fn power(&self, p: i32, q: u32, precision: u32) -> Self {
        let coarse = self.interval(HARDWARE);
        let base = match q {
            1 if p != 0 => *self,
            2 if coarse.is_positive() => self.square_root(),
            _ => return power_by_intervals(self, p, q, precision),
        };
        let exponent = p.unsigned_abs();
        let power = (0..exponent.ilog2()).rev().fold(base, |power, bit| {
            if exponent >> bit & 1 == 1 { power.squared().times(&base) } else { power.squared() }
        });
        if p < 0 { Self::point(1.0).over(&power) } else { power }
    }
}
