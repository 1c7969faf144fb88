//! The runtime's flat table of expressions, built as text: rustc reads one string much faster
//! than it is handed the same tokens one by one. The text calls the runtime's hidden module `rt`.

use crate::errors::line_and_column;
use crate::tree::Number;
use crate::types::Type;
use num_rational::Ratio;
use proc_macro2::{Span, TokenStream};
use std::fmt::{Arguments, Write};

/// An expression's index in the table.
pub(super) type Row = usize;

#[derive(Default)]
pub(super) struct Table {
    text: String,
    rows: usize,
    pub has_l: bool,
}

impl Table {
    /// Adds a variant of the runtime's `Expr`.
    pub fn push(&mut self, variant: Arguments) -> Row {
        writeln!(self.text, "{variant},").expect("a string accepts any text");
        self.rows += 1;
        self.rows - 1
    }

    pub fn boolean(&mut self, value: bool) -> Row {
        self.push(format_args!("Bool({value})"))
    }

    pub fn natural(&mut self, value: u64) -> Row {
        self.push(format_args!("Nat(Small({value}, 1))"))
    }

    pub fn number(&mut self, number: &Number) -> Row {
        let Number { digits, exponent, natural } = number;
        let kind = if *natural { "Nat" } else { "Real" };
        match small(number).map(Ratio::into_raw) {
            Some(fraction) => self.push(format_args!("{kind}(Small{fraction:?})")),
            None => self.push(format_args!("{kind}(Decimal({digits:?}, {exponent}))")),
        }
    }

    pub fn variable(&mut self, index: usize) -> Row {
        self.push(format_args!("Var({index})"))
    }

    pub fn call(&mut self, op: &str, span: Span, operands: &[Row]) -> Row {
        let site = line_and_column(span);
        self.push(format_args!("Call({op}, Site{site:?}, &{operands:?})"))
    }

    pub fn fix(&mut self, ty: &Type, span: Span, function: Row) -> Row {
        let site = line_and_column(span);
        self.push(format_args!("Fix(&{}, Site{site:?}, {function})", runtime_type(ty)))
    }

    pub fn branch(&mut self, condition: Row, yes: Row, no: Row) -> Row {
        self.push(format_args!("If({condition}, {yes}, {no})"))
    }

    pub fn not(&mut self, operand: Row) -> Row {
        let (no, yes) = (self.boolean(false), self.boolean(true));
        self.branch(operand, no, yes)
    }

    pub fn lambdas(&mut self, count: usize, body: Row) -> Row {
        (0..count).fold(body, |body, _| self.push(format_args!("Lambda({body})")))
    }

    pub fn apply(&mut self, function: Row, arguments: &[Row]) -> Row {
        arguments
            .iter()
            .fold(function, |f, argument| self.push(format_args!("Apply({f}, {argument})")))
    }

    pub fn tuple(&mut self, fields: &[Row]) -> Row {
        self.push(format_args!("Tuple(&{fields:?})"))
    }

    pub fn fields(&mut self, tuple: Row, path: &[usize]) -> Row {
        path.iter()
            .fold(tuple, |tuple, position| self.push(format_args!("Field({tuple}, {position})")))
    }

    /// The statements of a block whose value is the `&'static Code` for the last row.
    pub fn into_code(self) -> TokenStream {
        let Self { text, has_l, .. } = self;
        let text = format!(
            "use rt::{{Expr::*, Literal::*, Op::*, Site}};
             static CODE: rt::Code = rt::Code {{ exprs: &[{text}], file: ::core::file!(), has_l: {has_l} }};
             &CODE"
        );
        // proc-macro2 would first check the text with a lexer of its own, which is the slower.
        let tokens = match proc_macro::is_available() {
            true => text.parse::<proc_macro::TokenStream>().ok().map(TokenStream::from),
            false => text.parse().ok(),
        };
        tokens.expect("the table is made of Rust tokens")
    }
}

/// The number in lowest terms, if that is found within 64 bits.
fn small(number: &Number) -> Option<Ratio<u64>> {
    let digits: u64 = number.digits.parse().ok()?;
    let scale = 10_u64.checked_pow(number.exponent.unsigned_abs())?;
    Some(if number.exponent < 0 {
        Ratio::new(digits, scale)
    } else {
        digits.checked_mul(scale)?.into()
    })
}

pub(super) fn runtime_type(ty: &Type) -> String {
    let variant = match ty {
        Type::Bool | Type::Unknown => "Bool".into(),
        Type::Number(level) => format!("{level:?}"),
        Type::Arrow(from, to) => format!("Arrow(&{}, &{})", runtime_type(from), runtime_type(to)),
        Type::Tuple(fields) => {
            format!("Tuple(&[{}])", fields.iter().map(runtime_type).collect::<Vec<_>>().join(", "))
        }
    };
    format!("rt::Type::{variant}")
}
