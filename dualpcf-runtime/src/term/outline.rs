//! A term in short, for `Debug`: what the macro was given, and what Rust has done with that.

use super::{Code, Expr, Form, Number, Op, Untyped};
use rug::Rational;
use std::fmt::{self, Formatter};

/// The most parts of a term that are shown. A term may be of any size.
const PARTS: u32 = 40;

impl fmt::Debug for Untyped {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.text() {
            Some(text) => f.write_str(text),
            None => Outline { f, parts_left: PARTS }.term(self),
        }
    }
}

struct Outline<'a, 'f> {
    f: &'a mut Formatter<'f>,
    parts_left: u32,
}

impl Outline<'_, '_> {
    fn term(&mut self, term: &Untyped) -> fmt::Result {
        match term.form() {
            _ if let Some(text) = term.text() => write!(self.f, "{{ {text} }}"),
            Form::Program(code, captures) => self.expr(code, captures, code.root()),
            Form::Bool(truth) => write!(self.f, "{truth}"),
            Form::Natural(n) => self.number(&n.into()),
            Form::Real(Number::Exact(value)) => self.number(value),
            Form::Real(Number::Between(lo, hi)) => {
                write!(self.f, "{:?}..={:?}", lo.to_f64(), hi.to_f64())
            }
            Form::Polynomial(terms) => write!(self.f, "<polynomial of degree {}>", terms.len() - 1),
            Form::Samples(samples) => write!(self.f, "<curve through {} points>", samples.len()),
            Form::Array(array) => write!(self.f, "<array of {}>", array.len()),
            Form::Invalid(error) => write!(self.f, "<{error}>"),
        }
    }

    /// A short fraction exactly, and any other to the digits of a float.
    fn number(&mut self, value: &Rational) -> fmt::Result {
        match (value.numer().to_i32(), value.denom().to_i32()) {
            (Some(_), Some(_)) => write!(self.f, "{value}"),
            _ => write!(self.f, "{:?}", value.to_f64()),
        }
    }

    /// An expression of one of the small programs that put terms together.
    fn expr(&mut self, code: &Code, captures: &[Untyped], expr: u32) -> fmt::Result {
        let Some(parts_left) = self.parts_left.checked_sub(1) else {
            return self.f.write_str("…");
        };
        self.parts_left = parts_left;
        let list = |outline: &mut Self, exprs: &[u32], separator: &str| {
            for (position, &expr) in exprs.iter().enumerate() {
                outline.f.write_str(if position == 0 { "(" } else { separator })?;
                outline.expr(code, captures, expr)?;
            }
            outline.f.write_str(")")
        };
        match code.exprs[expr as usize] {
            Expr::Capture(index) => self.term(&captures[index as usize]),
            Expr::Apply(function, argument) => {
                self.expr(code, captures, function)?;
                list(self, &[argument], "")
            }
            Expr::Tuple(fields) => list(self, fields, ", "),
            Expr::Field(tuple, position) => {
                self.expr(code, captures, tuple)?;
                write!(self.f, ".{position}")
            }
            Expr::Lambda(body) => {
                self.f.write_str("|x| ")?;
                self.expr(code, captures, body)
            }
            Expr::Var(0) => self.f.write_str("x"),
            Expr::Call(op, _, operands @ [_, ..]) => {
                let (name, separator) = match op {
                    Op::Neg => ("-", ""),
                    Op::Add => ("", " + "),
                    Op::Sub => ("", " - "),
                    Op::Mul => ("", " * "),
                    Op::Div => ("", " / "),
                    Op::L => ("L", ", "),
                    Op::Partials | Op::Gradient(_) => ("gradient", ", "),
                    _ => ("…", ", "),
                };
                self.f.write_str(name)?;
                list(self, operands, separator)
            }
            _ => self.f.write_str("…"),
        }
    }
}
