//! The paper's operational semantics, ⟨e, n⟩, rule for rule.
//!
//! This is the oracle for the engine, so it shares no solver and no arithmetic with it. Beyond the
//! paper's constants it is sound and nested in n, and as plain as that allows.

mod budget;
mod builtin;
mod cells;
mod data;
mod functional;
mod jumps;
mod machine;
mod number;
mod search;
mod value;

use crate::error::{Error, ErrorKind};
use crate::term::{Expr, Form, Op, Untyped};
use budget::Budget;
use machine::Machine;
use rug::{Integer, Rational};
use rustc_hash::FxHashSet;
use value::Value;

/// The ends of ⟨`term`, `cost`⟩ at type `real`, or of its standard part; `None` for ⊥.
pub(crate) fn number(term: &Untyped, cost: u32) -> Result<Option<(Rational, Rational)>, Error> {
    reduce(term, cost, |machine, value| {
        Ok(machine.number(value)?.standard().ends().map(|(lo, hi)| (lo.clone(), hi.clone())))
    })
}

/// ⟨`term`, `cost`⟩ at type `nat`.
pub(crate) fn natural(term: &Untyped, cost: u32) -> Result<Integer, Error> {
    reduce(term, cost, |_, value| match value {
        Value::Natural(natural) => Ok(Integer::clone(&natural)),
        _ => Err(undecided(cost)),
    })
}

/// ⟨`term`, `cost`⟩ at type `bool`.
pub(crate) fn boolean(term: &Untyped, cost: u32) -> Result<bool, Error> {
    reduce(term, cost, |_, value| match value {
        Value::Boolean(boolean) => Ok(boolean),
        _ => Err(undecided(cost)),
    })
}

fn undecided(cost: u32) -> Error {
    Error::new(ErrorKind::Undecided, format!("the result is not decided at cost {cost}"))
}

fn reduce<T>(
    term: &Untyped,
    cost: u32,
    read: impl for<'a> FnOnce(&Machine<'a>, Value<'a>) -> Result<T, Error>,
) -> Result<T, Error> {
    if let Some(error) = term.invalid() {
        return Err(error.clone());
    }
    let budget = Budget::default();
    let machine = Machine::new(&budget, is_from_paper(term));
    let result = machine.term(term, cost).and_then(|value| read(&machine, value));
    budget.check().and(result)
}

/// Whether every built-in in `term` is one of the paper's, or shorthand for some of them.
fn is_from_paper(term: &Untyped) -> bool {
    let is_extension = |expr: &Expr| {
        use Op::*;
        let Expr::Call(op, ..) = expr else { return false };
        matches!(
            op,
            Pow | Elementary(_) | Step | Floor | Atan2 | Root | Argmax | Argmin | D | Partials
        )
    };
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if seen.insert(term.identity()) {
            if matches!(term.form(), Form::Program(code, _) if code.exprs.iter().any(is_extension))
            {
                return false;
            }
            pending.extend(term.form().parts());
        }
    }
    true
}
