//! What a Taylor coefficient has to be able to do.

use crate::number::{Elementary, HARDWARE, Interval, Position};

/// An enclosure of a real, as a Taylor coefficient. The default is 0.
///
/// Every operation is strict: outside its domain, or on an unbounded operand, it is unbounded. Such
/// an operand may stand for a derivative that does not exist, and then a zero does not cancel it:
/// √t √t has slope 1.
///
/// A `precision` is that of the intervals which stand for the number. A kind of fixed length uses it
/// only where it goes through them.
pub(crate) trait Scalar: Clone + Default {
    fn of(x: &Interval, precision: u32) -> Self;
    fn interval(&self, precision: u32) -> Interval;
    fn is_bounded(&self) -> bool;

    /// The binary logarithm of the greatest absolute value, within 0.1, for steering only.
    fn log2_magnitude(&self) -> f64;
    /// The same of the width.
    fn log2_width(&self) -> f64;

    fn negated(&self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn over(&self, divisor: &Self) -> Self;

    /// The sum of the products.
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self
    where
        Self: 'a;

    /// The product with a whole number of at most 53 bits.
    fn times_int(&self, factor: i64) -> Self;
    /// The quotient by a positive whole number of at most 53 bits.
    fn over_int(&self, divisor: i64) -> Self;
    fn squared(&self) -> Self;

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self::dot(std::iter::once((self, other)))
    }

    /// The product, exact where the kind can hold it. An equilibrium then stays one.
    #[inline]
    fn times_exactly(&self, other: &Self) -> Self {
        self.times(other)
    }

    /// The hull with 0.
    fn spanning(&self) -> Self {
        let unit = Self::of(&Interval::hardware(0.0, 1.0), HARDWARE);
        self.times(&unit)
    }

    /// A point of this precision, near the middle.
    fn centre(&self, precision: u32) -> Interval {
        self.interval(precision).midpoint()
    }

    /// The power p/q, in lowest terms.
    fn power(&self, p: i32, q: u32, precision: u32) -> Self {
        power_by_intervals(self, p, q, precision)
    }

    fn function(&self, function: Elementary, precision: u32) -> Self {
        by_intervals(self, precision, |x| function.position(x), |x| x.apply(function))
    }
}

fn by_intervals<N: Scalar>(
    x: &N,
    precision: u32,
    position: impl FnOnce(&Interval) -> Position,
    image: impl FnOnce(&Interval) -> Interval,
) -> N {
    let x = x.interval(precision);
    let is_inside = x.is_bounded() && position(&x).is_inside();
    N::of(&if is_inside { image(&x) } else { Interval::entire(precision) }, precision)
}

pub(super) fn power_by_intervals<N: Scalar>(x: &N, p: i32, q: u32, precision: u32) -> N {
    let position = if q == 1 { Position::of_powi } else { Position::of_powq };
    by_intervals(x, precision, |x| position(x, p), |x| x.powq(p, q))
}

impl Default for Interval {
    fn default() -> Self {
        Self::zero(HARDWARE)
    }
}

impl Scalar for Interval {
    fn of(x: &Interval, precision: u32) -> Self {
        x.rounded(precision)
    }

    fn interval(&self, precision: u32) -> Interval {
        self.rounded(precision)
    }

    fn is_bounded(&self) -> bool {
        self.is_bounded()
    }

    fn log2_magnitude(&self) -> f64 {
        self.log2_magnitude()
    }

    fn log2_width(&self) -> f64 {
        self.log2_width()
    }

    fn negated(&self) -> Self {
        -self
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        let is_bounded = self.is_bounded() && other.is_bounded();
        if is_bounded { self * other } else { Self::entire(self.precision()) }
    }

    fn over(&self, divisor: &Self) -> Self {
        let is_bounded = divisor.is_bounded() && !divisor.contains_zero();
        if is_bounded { self / divisor } else { Self::entire(divisor.precision()) }
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let mut bounded = true;
        let sum = Self::dot(pairs.inspect(|(a, b)| bounded &= a.is_bounded() & b.is_bounded()));
        if bounded { sum } else { Self::entire(sum.precision()) }
    }

    fn times_int(&self, factor: i64) -> Self {
        if self.is_bounded() { self.mul_int(factor) } else { Self::entire(self.precision()) }
    }

    fn over_int(&self, divisor: i64) -> Self {
        self.div_int(divisor)
    }

    fn squared(&self) -> Self {
        self.square()
    }
}
