//! Formulas that are written once, and built in any language of expressions.

use crate::number::{Elementary, Interval};
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A language of expressions.
pub(crate) trait Builder {
    type Value: Copy;

    /// The constant p/q, for q > 0.
    fn ratio(&mut self, p: i32, q: i32) -> Self::Value;
    fn pi(&mut self) -> Self::Value;
    fn neg(&mut self, a: Self::Value) -> Self::Value;
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn sub(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn powi(&mut self, a: Self::Value, n: i32) -> Self::Value;
    fn apply(&mut self, function: Elementary, a: Self::Value) -> Self::Value;
}

/// An expression with operators. Constants are made from any expression of the same language.
pub(super) trait Formula:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn ratio(self, p: i32, q: i32) -> Self;
    fn pi(self) -> Self;
    fn powi(self, n: i32) -> Self;
    fn apply(self, function: Elementary) -> Self;

    fn int(self, n: i32) -> Self {
        self.ratio(n, 1)
    }

    fn one(self) -> Self {
        self.int(1)
    }

    fn half(self) -> Self {
        self.ratio(1, 2) * self
    }

    fn twice(self) -> Self {
        self.int(2) * self
    }

    fn square(self) -> Self {
        self.powi(2)
    }
}

/// A value together with its builder.
pub(super) struct Term<'a, 'b, B: Builder> {
    builder: &'a RefCell<&'b mut B>,
    value: B::Value,
}

impl<B: Builder> Clone for Term<'_, '_, B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: Builder> Copy for Term<'_, '_, B> {}

impl<'a, 'b, B: Builder> Term<'a, 'b, B> {
    pub(super) fn new(builder: &'a RefCell<&'b mut B>, value: B::Value) -> Self {
        Self { builder, value }
    }

    pub(super) fn value(self) -> B::Value {
        self.value
    }

    fn build(self, make: impl FnOnce(&mut B) -> B::Value) -> Self {
        Self { value: make(&mut self.builder.borrow_mut()), ..self }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<B: Builder> $name for Term<'_, '_, B> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.build(|builder| builder.$method(self.value, other.value))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<B: Builder> Neg for Term<'_, '_, B> {
    type Output = Self;

    fn neg(self) -> Self {
        self.build(|builder| builder.neg(self.value))
    }
}

impl<B: Builder> Formula for Term<'_, '_, B> {
    fn ratio(self, p: i32, q: i32) -> Self {
        self.build(|builder| builder.ratio(p, q))
    }

    fn pi(self) -> Self {
        self.build(B::pi)
    }

    fn powi(self, n: i32) -> Self {
        self.build(|builder| builder.powi(self.value, n))
    }

    fn apply(self, function: Elementary) -> Self {
        self.build(|builder| builder.apply(function, self.value))
    }
}

/// The builder that evaluates at once. A value is an index among the intervals so far.
pub(super) struct Intervals(Vec<Interval>);

impl Intervals {
    /// The value of a formula in some operands, at the precision of the first.
    pub(super) fn evaluate<const N: usize>(
        operands: [Interval; N],
        formula: impl FnOnce(&mut Self, [usize; N]) -> usize,
    ) -> Interval {
        let mut builder = Self(operands.into());
        let result = formula(&mut builder, std::array::from_fn(|index| index));
        builder.0.swap_remove(result)
    }

    fn push(&mut self, value: Interval) -> usize {
        self.0.push(value);
        self.0.len() - 1
    }
}

impl Builder for Intervals {
    type Value = usize;

    fn ratio(&mut self, p: i32, q: i32) -> usize {
        self.push(Interval::int(p.into(), self.0[0].precision()).div_int(q.into()))
    }

    fn pi(&mut self) -> usize {
        self.push(Interval::pi(self.0[0].precision()))
    }

    fn neg(&mut self, a: usize) -> usize {
        self.push(-&self.0[a])
    }

    fn add(&mut self, a: usize, b: usize) -> usize {
        self.push(&self.0[a] + &self.0[b])
    }

    fn sub(&mut self, a: usize, b: usize) -> usize {
        self.push(&self.0[a] - &self.0[b])
    }

    fn mul(&mut self, a: usize, b: usize) -> usize {
        self.push(&self.0[a] * &self.0[b])
    }

    fn div(&mut self, a: usize, b: usize) -> usize {
        self.push(&self.0[a] / &self.0[b])
    }

    fn powi(&mut self, a: usize, n: i32) -> usize {
        self.push(self.0[a].powi(n))
    }

    fn apply(&mut self, function: Elementary, a: usize) -> usize {
        self.push(self.0[a].apply(function))
    }
}
