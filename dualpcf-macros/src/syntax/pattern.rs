//! Patterns and types.

use super::{Parsed, Parser, text_of};
use crate::errors::Extent;
use crate::tree::Pattern;
use crate::types::{Level, Type};

impl Parser<'_> {
    /// A name, `_` or a tuple of patterns, perhaps with a type.
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let pattern = self.bare_pattern()?;
        self.annotate(pattern)
    }

    pub(super) fn bare_pattern(&mut self) -> Parsed<Pattern> {
        let at = self.tokens.span().into();
        if self.tokens.eat_word("mut") {
            self.errors
                .report(at, "values never change; remove `mut`, and shadow with a new `let`");
        }
        if let Some(name) = self.tokens.eat_name() {
            return Ok(self.binder(Some(text_of(&name)), name.span().into()));
        }
        if self.tokens.eat_word("_") {
            return Ok(self.binder(None, at));
        }
        let Some(group) = self.tokens.eat_brackets() else { return self.expected("a name") };
        let mut fields = self.inside(&group, |parser| parser.list(Self::pattern))?;
        match fields.len() {
            0 => self.fail(at, "expected a name between these brackets"),
            1 => Ok(fields.remove(0)),
            _ => Ok(Pattern { fields, ..self.binder(None, at) }),
        }
    }

    pub(super) fn binder(&mut self, name: Option<String>, at: Extent) -> Pattern {
        Pattern { id: self.id(), name, fields: Vec::new(), annotation: None, at }
    }

    /// Reads the `: type` after a pattern, if there is one.
    pub(super) fn annotate(&mut self, mut pattern: Pattern) -> Parsed<Pattern> {
        if pattern.annotation.is_none() && self.tokens.eat(":") {
            pattern.annotation = Some(self.ty()?);
            pattern.at = self.since(pattern.at.first);
        }
        Ok(pattern)
    }

    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let first = self.simple_type()?;
        if self.tokens.eat("->") {
            Ok(Type::arrow(first, self.nested(1, Self::ty)?))
        } else {
            Ok(first)
        }
    }

    fn simple_type(&mut self) -> Parsed<Type> {
        if let Some(group) = self.tokens.eat_brackets() {
            let mut fields = self.inside(&group, |parser| parser.list(Self::ty))?;
            return match fields.len() {
                0 => self.fail(group.span(), "expected a type between these brackets"),
                1 => Ok(fields.remove(0)),
                _ => Ok(Type::Tuple(fields.into())),
            };
        }
        if let Some("fn" | "Fn" | "impl") = self.tokens.word(0) {
            self.tokens.skip(1);
            return self
                .fail(self.tokens.last_span(), "a function's type is written `real -> real`");
        }
        let Some(name) = self.tokens.eat_name() else { return self.expected("a type") };
        Ok(match text_of(&name).as_str() {
            "bool" | "o" | "ο" => Type::Bool,
            "nat" | "ν" => Type::Number(Level::Nat),
            "real" | "π" => Type::Number(Level::Real),
            "dual" | "δ" => Type::Number(Level::Dual),
            unknown => {
                let help = "the ground types are `bool`, `nat`, `real` and `dual`";
                self.errors.report(name.span(), format!("unknown type `{unknown}`; {help}"));
                Type::Unknown
            }
        })
    }
}
