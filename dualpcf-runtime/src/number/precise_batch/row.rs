//! What one row of a column can do, and how each kind of ball does it.

use super::strict;
use crate::number::limb_ball::{LimbBall, Tables};
use crate::number::mpfr_ball::MpfrBall;
use crate::number::{Elementary, Interval};

/// An enclosure that is the whole line once an operand may have been outside a domain.
pub(super) trait Row: Clone + 'static {
    /// What is looked up once for a whole column.
    type Context: Copy;

    fn context() -> Self::Context;
    fn from_interval(value: &Interval, precision: u32) -> Self;
    fn to_interval(&self) -> Interval;
    fn neg(&self) -> Self;
    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool);
    fn set_product(&mut self, a: &Self, b: &Self);
    fn powq(&self, p: i32, q: u32, context: Self::Context) -> Self;
    fn apply(&self, function: Elementary, context: Self::Context) -> Self;
    fn sin_cos(&self, context: Self::Context) -> (Self, Self);
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self;
}

impl<const N: usize> LimbBall<N> {
    /// The slow way, for a ball that a fast function turns down.
    #[cold]
    fn through_interval(&self, operation: &dyn Fn(&Interval) -> Interval) -> Self {
        if !self.is_bounded() {
            return Self::ENTIRE;
        }
        Self::from_interval(&operation(&self.to_interval()), Self::BITS)
    }

    #[inline(always)]
    pub(super) fn reciprocal(&self, tables: &Tables<N>) -> Self {
        self.recip(tables).unwrap_or_else(|| self.through_interval(&strict::recip))
    }
}

impl<const N: usize> Row for LimbBall<N> {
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
    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool) {
        *self = a.add_signed(b, subtract);
    }

    #[inline(always)]
    fn set_product(&mut self, a: &Self, b: &Self) {
        *self = a.mul_inline(b);
    }

    #[inline(always)]
    fn powq(&self, p: i32, q: u32, tables: Self::Context) -> Self {
        LimbBall::powq(self, p, q, tables)
            .unwrap_or_else(|| self.through_interval(&|x| strict::powq(x, p, q)))
    }

    #[inline(always)]
    fn apply(&self, function: Elementary, tables: Self::Context) -> Self {
        LimbBall::apply(self, function, tables)
            .unwrap_or_else(|| self.through_interval(&|x| strict::apply(x, function)))
    }

    #[inline(always)]
    fn sin_cos(&self, tables: Self::Context) -> (Self, Self) {
        LimbBall::sin_cos(self, tables).unwrap_or_else(|| {
            (Row::apply(self, Elementary::Sin, tables), Row::apply(self, Elementary::Cos, tables))
        })
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        LimbBall::dot(pairs)
    }
}

impl MpfrBall {
    #[cold]
    fn through_interval(&self, operation: &dyn Fn(&Interval) -> Interval) -> Self {
        Self::from_interval(&operation(&self.to_interval()), self.precision())
    }

    pub(super) fn set_quotient(&mut self, a: &Self, b: &Self) {
        let slowly = || a.through_interval(&|x| strict::quotient(x, &b.to_interval()));
        *self = a.div(b).unwrap_or_else(slowly);
    }
}

impl Row for MpfrBall {
    type Context = ();

    fn context() {}

    fn from_interval(value: &Interval, precision: u32) -> Self {
        Self::from_interval(value, precision)
    }

    fn to_interval(&self) -> Interval {
        self.to_interval()
    }

    fn neg(&self) -> Self {
        self.neg()
    }

    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool) {
        self.set_sum(a, b, subtract);
    }

    fn set_product(&mut self, a: &Self, b: &Self) {
        self.set_product(a, b);
    }

    fn powq(&self, p: i32, q: u32, (): ()) -> Self {
        self.powq(p, q).unwrap_or_else(|| self.through_interval(&|x| strict::powq(x, p, q)))
    }

    fn apply(&self, function: Elementary, (): ()) -> Self {
        self.apply(function)
            .unwrap_or_else(|| self.through_interval(&|x| strict::apply(x, function)))
    }

    fn sin_cos(&self, (): ()) -> (Self, Self) {
        let slowly = |function| self.through_interval(&|x| strict::apply(x, function));
        self.sin_cos().unwrap_or_else(|| (slowly(Elementary::Sin), slowly(Elementary::Cos)))
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        Self::dot(pairs)
    }
}
