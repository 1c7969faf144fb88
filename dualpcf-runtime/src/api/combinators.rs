//! The small programs that put terms together.

use crate::term::{Code, Expr, Form, Op, Site, Untyped};
use std::sync::OnceLock;

/// One program for each size of tuple, or for each position in one.
struct Family([OnceLock<Code>; 13]);

impl Family {
    const fn new() -> Self {
        Self([const { OnceLock::new() }; 13])
    }

    fn member(&'static self, index: u32, exprs: impl FnOnce() -> Vec<Expr>) -> &'static Code {
        self.0[index as usize].get_or_init(|| Code {
            exprs: exprs().leak(),
            file: "",
            has_l: false,
        })
    }
}

static TUPLES: Family = Family::new();

pub(super) fn apply(function: Untyped, argument: Untyped) -> Untyped {
    static CODE: Code = Code {
        exprs: &[Expr::Capture(0), Expr::Capture(1), Expr::Apply(0, 1)],
        file: "",
        has_l: false,
    };
    Untyped::program(&CODE, vec![function, argument])
}

/// `L(function, point, direction)`.
pub(super) fn derivative(function: Untyped, point: Untyped, direction: Untyped) -> Untyped {
    static CODE: Code = Code {
        exprs: &[
            Expr::Capture(0),
            Expr::Capture(1),
            Expr::Capture(2),
            Expr::Call(Op::L, Site(0, 0), &[0, 1, 2]),
        ],
        file: "",
        has_l: true,
    };
    Untyped::program(&CODE, vec![function, point, direction])
}

pub(super) fn tuple(fields: Vec<Untyped>) -> Untyped {
    let size = fields.len() as u32;
    let code = TUPLES.member(size, || {
        let whole = Expr::Tuple(Vec::from_iter(0..size).leak());
        (0..size).map(Expr::Capture).chain([whole]).collect()
    });
    Untyped::program(code, fields)
}

/// The fields of a term that [`tuple()`] made.
pub(super) fn fields(term: &Untyped) -> Option<&[Untyped]> {
    let Form::Program(code, captures) = term.form() else { return None };
    std::ptr::eq(TUPLES.0.get(captures.len())?.get()?, *code).then_some(captures)
}

pub(super) fn field(tuple: &Untyped, position: u32) -> Untyped {
    static FIELDS: Family = Family::new();
    // Taken apart again, a tuple from Rust leaves each field with its own certainty.
    if let Some(fields) = fields(tuple).filter(|_| tuple.invalid().is_none()) {
        return fields[position as usize].clone();
    }
    let code = FIELDS.member(position, || vec![Expr::Capture(0), Expr::Field(0, position)]);
    Untyped::program(code, vec![tuple.clone()])
}

/// `|p| function(p.0, p.1, …)`.
pub(super) fn uncurry(function: Untyped, arity: u32) -> Untyped {
    static UNCURRIED: Family = Family::new();
    let code = UNCURRIED.member(arity, || {
        let mut exprs = vec![Expr::Capture(0)];
        for position in 0..arity {
            let applied = 3 * position;
            exprs.push(Expr::Var(0));
            exprs.push(Expr::Field(applied + 1, position));
            exprs.push(Expr::Apply(applied, applied + 2));
        }
        exprs.push(Expr::Lambda(3 * arity));
        exprs
    });
    Untyped::program(code, vec![function])
}
