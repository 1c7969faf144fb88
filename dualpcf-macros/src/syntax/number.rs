//! Numeric literals, read exactly.

use super::{Parsed, Parser};
use crate::limits;
use crate::tree::{Expr, Kind, Number};
use proc_macro2::{Literal, TokenTree};
use syn::Lit;

impl Parser<'_> {
    pub(super) fn number(&mut self, literal: Literal) -> Parsed<Expr> {
        let first = literal.span();
        self.tokens.skip(1);
        let (mut text, suffix) = match Lit::new(literal) {
            Lit::Int(int) => (int.base10_digits().to_owned(), int.suffix().to_owned()),
            Lit::Float(float) => (float.base10_digits().to_owned(), float.suffix().to_owned()),
            _ => return self.fail(first, "the only literals are numbers, such as `2` and `0.5`"),
        };
        if !suffix.is_empty() {
            return self.fail(first, suffix_message(&text, &suffix));
        }
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            text.extend(self.detached_exponent());
        }
        let at = self.since(first);
        let Some(number) = read(text.trim_start_matches('-')) else {
            let limit = limits::EXPONENT;
            return self.fail(at, format!("this exponent is beyond the limit of ±{limit}"));
        };
        let number = Expr { kind: Kind::Number(number), at };
        // Only another macro can put a sign inside a literal.
        Ok(if text.starts_with('-') {
            Expr { kind: Kind::Negate(number.into()), at }
        } else {
            number
        })
    }

    /// Rust reads `1.e5` and `1.e-5` as fields of `1`; this takes up the pieces.
    fn detached_exponent(&mut self) -> Option<String> {
        let word = self.tokens.word(1).filter(|_| self.tokens.at("."))?;
        let attached = word.strip_prefix(['e', 'E'])?;
        let sign = ["+", "-"].into_iter().find(|sign| self.tokens.has(2, sign));
        let (sign, digits, length) = match (attached, sign, self.tokens.peek(3)) {
            ("", Some(sign), Some(TokenTree::Literal(digits))) => (sign, digits.to_string(), 4),
            _ => ("", attached.to_owned(), 2),
        };
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| {
            self.tokens.skip(length);
            format!("e{sign}{digits}")
        })
    }
}

/// None if the exponent is too large.
fn read(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= limits::EXPONENT)?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    Some(Number {
        digits: format!("{whole}{fraction}"),
        exponent: exponent.checked_sub(fraction.len().try_into().ok()?)?,
        natural: whole == text,
    })
}

fn suffix_message(number: &str, suffix: &str) -> String {
    let width = suffix.strip_prefix(['f', 'i', 'u']);
    if width.is_some_and(|width| ["8", "16", "32", "64", "128", "size"].contains(&width)) {
        format!("literals are exact and take no suffix; remove `{suffix}`")
    } else {
        format!("a product needs its `*`; write `{number} * {suffix}`")
    }
}
