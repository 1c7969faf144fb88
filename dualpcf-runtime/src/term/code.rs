//! The static form of a checked program.
//!
//! The macro emits a flat table, so a term costs nothing to build or drop and its depth never
//! reaches the stack. Conversions leave no trace: a `nat` may stand wherever a real is expected,
//! and a `real` wherever a `dual` is. Built-ins are always applied in full; the macro wraps any
//! other use in lambdas.

use crate::error::Place;
use crate::number::Elementary;
use rug::{Integer, Rational};

/// One program. Expressions refer to each other by their index in `exprs`.
#[derive(Debug)]
pub struct Code {
    /// The expressions, operands before their users; the last is the whole program.
    pub exprs: &'static [Expr],
    /// The source file, for errors.
    pub file: &'static str,
    /// Whether [`Op::L`] occurs in `exprs`.
    pub has_l: bool,
}

impl Code {
    pub(crate) fn root(&self) -> u32 {
        self.exprs.len() as u32 - 1
    }

    pub(crate) fn place(&self, Site(line, column): Site) -> Option<Place> {
        (line > 0).then_some(Place { file: self.file, line, column })
    }
}

/// A line and a column, from 1. Line 0 marks code that has no source.
#[derive(Clone, Copy, Debug)]
pub struct Site(pub u32, pub u32);

/// An expression. Evaluation is call-by-name in meaning, tuple fields included.
#[derive(Clone, Copy, Debug)]
pub enum Expr {
    /// A variable by de Bruijn index: 0 is the nearest `Lambda` or `Let`.
    Var(u32),
    /// An imported or spliced term, by its index among the captures.
    Capture(u32),
    /// A boolean.
    Bool(bool),
    /// A natural; the literal's denominator is 1.
    Nat(Literal),
    /// An exact real.
    Real(Literal),
    /// A function of one parameter, by its body.
    Lambda(u32),
    /// A function and its argument.
    Apply(u32, u32),
    /// A value, and the body in which it is variable 0.
    Let(u32, u32),
    /// A condition and two branches.
    If(u32, u32, u32),
    /// A tuple, by its fields.
    Tuple(&'static [u32]),
    /// A tuple and the position of a field.
    Field(u32, u32),
    /// `Y f`, where `f` maps the given type to itself.
    Fix(&'static Type, Site, u32),
    /// A built-in with all its operands.
    Call(Op, Site, &'static [u32]),
}

/// A rational that is 0 or more.
#[derive(Clone, Copy, Debug)]
pub enum Literal {
    /// A numerator and a positive denominator.
    Small(u64, u64),
    /// Decimal digits, times ten to a power.
    Decimal(&'static str, i32),
}

impl Literal {
    pub(crate) fn value(self) -> Rational {
        match self {
            Self::Small(numerator, denominator) => Rational::from((numerator, denominator)),
            Self::Decimal(digits, exponent) => {
                let digits: Integer = digits.parse().expect("the macro emits decimal digits");
                let scale = Integer::from(Integer::u_pow_u(10, exponent.unsigned_abs()));
                if exponent < 0 { Rational::from((digits, scale)) } else { (digits * scale).into() }
            }
        }
    }
}

/// A type of Dual PCF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// `bool`
    Bool,
    /// `nat`
    Nat,
    /// `real`
    Real,
    /// `dual`
    Dual,
    /// A parameter and a result.
    Arrow(&'static Type, &'static Type),
    /// A tuple's fields.
    Tuple(&'static [Type]),
}

/// A built-in. Those on reals serve duals too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// `a + b` on naturals.
    NatAdd,
    /// `a - b` on naturals; an error below zero.
    NatSub,
    /// `a * b` on naturals.
    NatMul,
    /// `a ^ b` on naturals.
    NatPow,
    /// `pred(a)`; as in PCF, `pred(0)` is 0.
    Pred,
    /// `a == b` on naturals.
    NatEqual,
    /// `a < b` on naturals.
    NatLess,
    /// `a < b` on reals: undecided where they are equal.
    Less,
    /// `pi`
    Pi,
    /// `infinity`, which has no value but may be a limit.
    Infinity,
    /// `-a`
    Neg,
    /// `a + b`
    Add,
    /// `a - b`
    Sub,
    /// `a * b`
    Mul,
    /// `a / b`
    Div,
    /// `a ^ b`
    Pow,
    /// `min(a, b)`
    Min,
    /// `max(a, b)`
    Max,
    /// `abs(a)`
    Abs,
    /// `pr(a)`
    Pr,
    /// `step(a)`
    Step,
    /// `floor(a)`
    Floor,
    /// `atan2(y, x)`
    Atan2,
    /// An elementary function of `a`.
    Elementary(Elementary),
    /// `sum(a, b, f)`
    Sum,
    /// `product(a, b, f)`
    Product,
    /// `sum(a, b, f)` on naturals.
    NatSum,
    /// `product(a, b, f)` on naturals.
    NatProduct,
    /// `int(f)`, or `int_on(a, b, f)` when there are three operands.
    Int,
    /// `sup(f)`, or `sup_on(a, b, f)`; the limits may come in either order.
    Sup,
    /// `inf(f)`, or `inf_on(a, b, f)`.
    Inf,
    /// `root(a, b, f)`
    Root,
    /// `argmax(f)`, or `argmax_on(a, b, f)`.
    Argmax,
    /// `argmin(f)`, or `argmin_on(a, b, f)`.
    Argmin,
    /// `L(F, points…, directions…)`. A point is a number, a function, or a tuple of points.
    L,
    /// `D(F, points…, directions…)`
    D,
    /// `gradient(F, f)`, a function, where `f` takes a natural.
    Partials,
    /// `gradient(F, f)`, a function, where `f` takes this type: a real or a tuple.
    Gradient(&'static Type),
}

impl Op {
    /// Whether one of its operands is a function.
    pub(crate) fn takes_function(self) -> bool {
        use Op::*;
        self.of_series().is_some()
            || matches!(
                self,
                Int | Sup | Inf | Root | Argmax | Argmin | L | D | Partials | Gradient(_)
            )
    }

    /// The operation that a sum or a product repeats, and its result for no terms.
    pub(crate) fn of_series(self) -> Option<(Self, u64)> {
        match self {
            Self::Sum => Some((Self::Add, 0)),
            Self::Product => Some((Self::Mul, 1)),
            Self::NatSum => Some((Self::NatAdd, 0)),
            Self::NatProduct => Some((Self::NatMul, 1)),
            _ => None,
        }
    }
}
