//! `fn` and `const`.

use super::{Evidence, Parsed, Parser, text_of};
use crate::tree::{Attribute, Binding, Expr, Item, Kind, Pattern};
use crate::types::Type;
use proc_macro2::{Delimiter, Ident};

/// An item without its attributes and name.
struct Definition {
    ty: Type,
    heading: String,
    value: Expr,
}

impl Parser<'_> {
    pub(super) fn at_item(&self) -> bool {
        matches!(self.tokens.word(0), Some("pub" | "fn" | "const")) || self.at_attribute()
    }

    fn at_attribute(&self) -> bool {
        self.tokens.at("#") && self.tokens.group(1, Delimiter::Bracket).is_some()
    }

    /// An item that has a name is defined, however broken the rest of it.
    pub(super) fn item(&mut self) -> Option<Binding> {
        let (first, mut attributes) = (self.tokens.span(), Vec::new());
        while self.at_attribute() {
            self.tokens.skip(1);
            attributes.extend(self.tokens.eat_group(Delimiter::Bracket).map(Attribute));
        }
        let only_docs = attributes.iter().all(|attribute| attribute.is("doc"));
        // Anywhere else, a doc comment is a comment like any other.
        if only_docs && !self.at_item() {
            return None;
        }
        let start = self.tokens.position();
        if self.tokens.eat_word("pub") {
            self.tokens.eat_group(Delimiter::Parenthesis);
        }
        let visibility = self.tokens.read_since(start);
        let is_for_rust = !only_docs || !visibility.is_empty();
        if self.depth == 0 {
            self.evidence =
                self.evidence.max(if is_for_rust { Evidence::Certain } else { Evidence::Possible });
        } else if is_for_rust {
            let message = "an item inside a block is local; remove its visibility and attributes";
            self.errors.report(self.since(first), message);
        }
        let Ok((is_function, name)) = self.keyword_and_name() else {
            self.skip_to(";");
            return None;
        };
        let parsed = if is_function { self.function(&name) } else { self.constant(&name) };
        let Definition { ty, heading, value } = parsed.unwrap_or_else(|_| {
            self.skip_item();
            let value = Expr::broken(name.span().into());
            Definition { ty: Type::Unknown, heading: name.to_string(), value }
        });
        let binder = self.binder(Some(text_of(&name)), name.span().into());
        let pattern = Pattern { annotation: Some(ty.clone()), ..binder };
        if self.depth == 0 {
            self.items.push(Item { attributes, visibility, name, id: pattern.id, ty, heading });
        }
        Some(Binding { pattern, value, is_item: true })
    }

    /// Skips to the end of a broken item: its body, its `;`, or the next statement.
    fn skip_item(&mut self) {
        while !(self.tokens.is_empty()
            || self.tokens.eat_group(Delimiter::Brace).is_some()
            || self.tokens.eat(";")
            || self.at_item())
        {
            self.tokens.skip(1);
        }
    }

    fn keyword_and_name(&mut self) -> Parsed<(bool, Ident)> {
        let is_function = self.tokens.eat_word("fn");
        if !is_function && !self.tokens.eat_word("const") {
            return self.expected("`fn` or `const`");
        }
        match self.tokens.eat_name() {
            Some(name) => Ok((is_function, name)),
            None => self.expected("a name"),
        }
    }

    fn constant(&mut self, name: &Ident) -> Parsed<Definition> {
        self.require(":", "`:` and the constant's type")?;
        let ty = self.ty()?;
        self.require("=", "`=`")?;
        let value = self.expression_until(";");
        Ok(Definition { heading: format!("const {name}: {ty}"), ty, value })
    }

    fn function(&mut self, name: &Ident) -> Parsed<Definition> {
        let Some(group) = self.tokens.eat_group(Delimiter::Parenthesis) else {
            return self.fail(self.tokens.span(), "a `fn` has its parameters next, in `( )`");
        };
        let parameters = self.inside(&group, |parser| parser.list(Self::pattern))?;
        let mut types = Vec::new();
        for parameter in &parameters {
            let message = "an item's parameter needs a type, as in `x: real`";
            types.push(parameter.annotation.clone().unwrap_or_else(|| {
                self.errors.report(parameter.at, message);
                Type::Unknown
            }));
        }
        self.require("->", "`->` and the result's type")?;
        let result = self.ty()?;
        let body = |parser: &mut Self| parser.braces("the function's body in `{ }`");
        let mut value = self.nested(parameters.len(), body)?;
        let shown = parameters.iter().zip(&types).map(|(p, ty)| format!("{}: {ty}", spell(p)));
        let heading = format!("fn {name}({}) -> {result}", shown.collect::<Vec<_>>().join(", "));
        if !parameters.is_empty() {
            value = Expr { at: value.at, kind: Kind::Lambda(parameters, value.into()) };
        }
        Ok(Definition { ty: Type::function(types, result), heading, value })
    }
}

fn spell(pattern: &Pattern) -> String {
    match &pattern.name {
        Some(name) => name.clone(),
        None if pattern.fields.is_empty() => "_".into(),
        None => format!("({})", pattern.fields.iter().map(spell).collect::<Vec<_>>().join(", ")),
    }
}
