//! The programs that make one direction Σ kᵢ·dᵢ of many.
//!
//! A *lifting* for a type P takes a linear map `(nat -> dual) -> dual` to the one of type
//! `(nat -> P) -> P` that applies it to each number in a P.

use crate::term::Expr::{Apply, Call, Capture, Field, Lambda, Nat, Tuple, Var};
use crate::term::{Array, Code, Entries, Expr, Form, Literal, Op, Site, Untyped};

pub(super) const NOWHERE: Site = Site(0, 0);

pub(super) const fn code(exprs: &'static [Expr]) -> Code {
    Code { exprs, file: "", has_l: false }
}

/// `|map| map`.
pub(in crate::api) fn lift_to_number() -> Untyped {
    static CODE: Code = code(&[Var(0), Lambda(0)]);
    Untyped::program(&CODE, Vec::new())
}

/// `|map, d, x| lift(map, |i| d(i, x))`.
pub(in crate::api) fn lift_to_function(lift: Untyped) -> Untyped {
    #[rustfmt::skip]
    static CODE: Code = code(&[
        Var(2), Var(0), Apply(0, 1), Var(1), Apply(2, 3), Lambda(4),
        Capture(0), Var(2), Apply(6, 7), Apply(8, 5),
        Lambda(9), Lambda(10), Lambda(11),
    ]);
    Untyped::program(&CODE, vec![lift])
}

/// The code of `|map, d| (lift₀(map, |i| d(i).0), …)`, which captures a lifting for each field.
pub(in crate::api) fn lift_to_tuple(fields: u32) -> Code {
    let (mut exprs, mut results) = (Vec::new(), Vec::new());
    for field in 0..fields {
        let at = exprs.len() as u32;
        exprs.extend([Var(1), Var(0), Apply(at, at + 1), Field(at + 2, field), Lambda(at + 3)]);
        exprs.extend([Capture(field), Var(1), Apply(at + 5, at + 6), Apply(at + 7, at + 4)]);
        results.push(at + 8);
    }
    let at = exprs.len() as u32;
    exprs.extend([Tuple(results.leak()), Lambda(at), Lambda(at + 1)]);
    code(exprs.leak())
}

/// The function i ↦ `D(function, point, directions[i])`, as the transpose of the derivative along
/// `|k| lift(|d| sum(0, n, |i| k(i) * d(i)), directions)`.
pub(super) fn slopes(
    function: &Untyped,
    point: &Untyped,
    lift: &Untyped,
    directions: Vec<Untyped>,
) -> Untyped {
    #[rustfmt::skip]
    static CODE: Code = code(&[
        Var(2), Var(0), Apply(0, 1), Var(1), Apply(3, 1), Call(Op::Mul, NOWHERE, &[2, 4]), Lambda(5),
        Nat(Literal::Small(0, 1)), Capture(4), Call(Op::Sum, NOWHERE, &[7, 8, 6]), Lambda(9),
        Capture(2), Apply(11, 10), Capture(3), Apply(12, 13), Lambda(14),
        Capture(0), Capture(1), Call(Op::Partials, NOWHERE, &[16, 17, 15]),
    ]);
    let count = Untyped::new(Form::Natural(directions.len().into()));
    let directions = Untyped::new(Form::Array(Array::new(Entries::Terms(directions))));
    Untyped::program(&CODE, vec![function.clone(), point.clone(), lift.clone(), directions, count])
}
