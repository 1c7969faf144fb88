//! What one row of a column can do, as a ball of a few limbs or as an interval.

use crate::number::ball::{Ball, Tables};
use crate::number::{Elementary, Interval};

/// An enclosure that is the whole line once an operand may have been outside a domain.
pub(super) trait Row: Clone + 'static {
    /// What is looked up once for a whole column.
    type Context: Copy;

    fn context() -> Self::Context;
    fn from_interval(value: &Interval, precision: u32) -> Self;
    fn to_interval(&self) -> Interval;
    fn neg(&self) -> Self;
    fn add(&self, other: &Self, subtract: bool) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn recip(&self, context: Self::Context) -> Self;
    fn powq(&self, p: i32, q: u32, context: Self::Context) -> Self;
    fn apply(&self, function: Elementary, context: Self::Context) -> Self;
    fn sin_cos(&self, context: Self::Context) -> (Self, Self);
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self;
}

/// `result()`, if the operand is bounded and `defined` and the result is bounded too.
fn strict(operand: &Interval, defined: bool, result: impl FnOnce() -> Interval) -> Interval {
    let result = (defined && operand.is_bounded()).then(result).filter(Interval::is_bounded);
    result.unwrap_or_else(|| Interval::entire(operand.precision()))
}

/// For long rows a division is quicker than a reciprocal and a product.
pub(super) fn quotient(a: &Interval, b: &Interval) -> Interval {
    strict(a, b.is_bounded() && !b.contains_zero(), || a / b)
}

impl Row for Interval {
    type Context = ();

    fn context() {}

    fn from_interval(value: &Interval, precision: u32) -> Self {
        let value = value.rounded(precision);
        strict(&value, true, || value.clone())
    }

    fn to_interval(&self) -> Interval {
        self.clone()
    }

    fn neg(&self) -> Self {
        -self
    }

    fn add(&self, other: &Self, subtract: bool) -> Self {
        strict(self, true, || if subtract { self - other } else { self + other })
    }

    fn mul(&self, other: &Self) -> Self {
        strict(self, other.is_bounded(), || self * other)
    }

    fn recip(&self, (): ()) -> Self {
        strict(self, !self.contains_zero(), || self.recip())
    }

    fn powq(&self, p: i32, q: u32, (): ()) -> Self {
        strict(self, self.is_nonnegative(), || self.powq(p, q))
    }

    fn apply(&self, function: Elementary, (): ()) -> Self {
        let defined = match function {
            Elementary::Ln | Elementary::Sqrt => self.is_nonnegative(),
            Elementary::Asin | Elementary::Acos => Self::hardware(-1.0, 1.0).contains(self),
            _ => true,
        };
        strict(self, defined, || self.apply(function))
    }

    fn sin_cos(&self, (): ()) -> (Self, Self) {
        if self.is_bounded() { self.sin_cos() } else { (self.clone(), self.clone()) }
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let Some((first, _)) = pairs.clone().next() else {
            return Self::hardware(0.0, 0.0);
        };
        // Starting the sum with more bits keeps its error from growing with the number of terms.
        let start = Self::zero(first.precision() + 32);
        let bounded = pairs.clone().all(|(a, b)| a.is_bounded() && b.is_bounded());
        let sum = || pairs.fold(start, |sum, (a, b)| sum + a * b);
        strict(first, bounded, || sum().rounded(first.precision()))
    }
}

impl<const N: usize> Ball<N> {
    /// The slow way, for a ball that a fast function turns down.
    #[cold]
    fn through_interval(&self, operation: &dyn Fn(&Interval) -> Interval) -> Self {
        if !self.is_bounded() {
            return Self::ENTIRE;
        }
        Self::from_interval(&operation(&self.to_interval()), Self::BITS)
    }
}

impl<const N: usize> Row for Ball<N> {
    type Context = &'static Tables<N>;

    fn context() -> Self::Context {
        Tables::shared()
    }

    fn from_interval(value: &Interval, _: u32) -> Self {
        value.with_floats(Self::from_ends)
    }

    fn to_interval(&self) -> Interval {
        match self.to_ends(Self::BITS) {
            Some((lo, hi)) => Interval::from_floats(lo, hi),
            None => Interval::entire(Self::BITS),
        }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        self.negated_if(true)
    }

    #[inline(always)]
    fn add(&self, other: &Self, subtract: bool) -> Self {
        self.add_signed(other, subtract)
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        self.mul_inline(other)
    }

    #[inline(always)]
    fn recip(&self, tables: Self::Context) -> Self {
        Ball::recip(self, tables).unwrap_or_else(|| self.through_interval(&|x| Row::recip(x, ())))
    }

    #[inline(always)]
    fn powq(&self, p: i32, q: u32, tables: Self::Context) -> Self {
        Ball::powq(self, p, q, tables)
            .unwrap_or_else(|| self.through_interval(&|x| Row::powq(x, p, q, ())))
    }

    #[inline(always)]
    fn apply(&self, function: Elementary, tables: Self::Context) -> Self {
        Ball::apply(self, function, tables)
            .unwrap_or_else(|| self.through_interval(&|x| Row::apply(x, function, ())))
    }

    #[inline(always)]
    fn sin_cos(&self, tables: Self::Context) -> (Self, Self) {
        Ball::sin_cos(self, tables).unwrap_or_else(|| {
            (Row::apply(self, Elementary::Sin, tables), Row::apply(self, Elementary::Cos, tables))
        })
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        Ball::dot(pairs)
    }
}
