//! Operators and application, by precedence climbing.

use super::{Parsed, Parser};
use crate::builtins::Builtin;
use crate::limits;
use crate::tree::{Expr, Kind, Link, Operator};
use proc_macro2::{Delimiter, Group, TokenTree};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.operation(0)
    }

    /// An expression that must run to `end` or to the end of its brackets. One that cannot be
    /// parsed is skipped.
    pub(super) fn expression_until(&mut self, end: &str) -> Expr {
        let first = self.tokens.span();
        let mut parsed = self.expression();
        if parsed.is_ok() && !self.tokens.is_empty() && !self.tokens.at(end) {
            parsed = self.stray(end);
        }
        if parsed.is_err() {
            self.skip_to(end);
        }
        self.or_broken(first, parsed)
    }

    /// Reports a token that cannot continue an expression.
    fn stray<T>(&mut self, end: &str) -> Parsed<T> {
        let message = match self.tokens.word(0) {
            Some("as") => {
                "numbers convert by themselves, from `nat` to `real` to `dual`; remove `as`"
            }
            Some("in") => "a `let` ends with `;`, as in `let x = 1; x + x`",
            Some("let" | "fn" | "const" | "use" | "pub") if end == ";" => {
                return self.fail(self.tokens.last_span(), "expected `;` after this");
            }
            _ if let Some(advice) = self.tokens.habit() => advice,
            _ if self.tokens.at(":") => "a type is declared on a `let` or on a parameter",
            _ if self.tokens.at("=") => {
                "`=` only defines a name after `let`; `==` compares naturals"
            }
            _ => return self.expected(&format!("an operator or `{end}`")),
        };
        self.fail(self.tokens.span(), message)
    }

    pub(super) fn next_operator(&self) -> Option<Operator> {
        let Some(TokenTree::Punct(_)) = self.tokens.peek(0) else { return None };
        let found = Operator::ALL.iter().find(|(_, spelling, _)| self.tokens.at(spelling));
        found.map(|&(operator, ..)| operator).filter(|_| !self.tokens.at("->"))
    }

    /// An expression whose operators have at least this precedence.
    fn operation(&mut self, precedence: u8) -> Parsed<Expr> {
        let first = self.signed()?;
        let mut links: Vec<Link> = Vec::new();
        while let Some(operator) = self.next_operator().filter(|o| o.precedence() >= precedence) {
            let span = self.tokens.span();
            self.take_operator(operator, links.last())?;
            let operand = match operator {
                Operator::Power => self.nested(1, |parser| parser.operation(Operator::POWER))?,
                _ => self.operation(operator.precedence() + 1)?,
            };
            links.push(Link { operator, id: self.id(), span, operand });
        }
        let Some(last) = links.last() else { return Ok(first) };
        Ok(Expr { at: first.at.to(last.operand.at), kind: Kind::Chain(first.into(), links) })
    }

    fn take_operator(&mut self, operator: Operator, previous: Option<&Link>) -> Parsed<()> {
        let first = self.tokens.span();
        if self.tokens.eat("**") {
            return self.fail(self.since(first), "a power is written with `^`");
        }
        if ["+=", "-=", "*=", "/="].iter().any(|assignment| self.tokens.eat(assignment)) {
            return self.fail(self.since(first), "values never change; shadow with a new `let`");
        }
        self.tokens.eat(operator.spelling());
        if operator.is_comparison() && previous.is_some_and(|link| link.operator.is_comparison()) {
            return self
                .fail(self.since(first), "comparisons do not chain; write `a < b && b < c`");
        }
        Ok(())
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let first = self.tokens.span();
        let kind = if self.tokens.eat("-") {
            Kind::Negate
        } else if self.tokens.eat("!") {
            Kind::Not
        } else {
            return self.with_fields(Self::arguments);
        };
        let operand = self.nested(1, |parser| parser.operation(Operator::POWER))?;
        Ok(Expr { kind: kind(operand.into()), at: self.since(first) })
    }

    /// An operand, with what `then` reads after it and after each field: `f(x).0 y`.
    fn with_fields(&mut self, then: fn(&mut Self, Expr) -> Parsed<Expr>) -> Parsed<Expr> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let mut parsed = self.operand().and_then(|head| then(self, head));
        while parsed.is_ok() && self.tokens.at(".") && !self.tokens.at("..") {
            parsed = parsed.and_then(|tuple| self.field(tuple)).and_then(|head| then(self, head));
        }
        self.deepest = self.deepest.max(outer);
        parsed
    }

    /// `f x y`, `f(x, y)`, and any mixture of them.
    fn arguments(&mut self, head: Expr) -> Parsed<Expr> {
        let (start, mut arguments) = (self.tokens.position(), Vec::new());
        loop {
            if let Some(group) = self.tokens.eat_group(Delimiter::Parenthesis) {
                arguments.extend(self.bracketed(&group));
            } else if self.at_argument() {
                // In `f pair.0` the field belongs to the argument.
                arguments.push(self.with_fields(|_, argument| Ok(argument))?);
            } else if self.tokens.position() == start {
                return Ok(head);
            } else {
                let at = self.since(head.at.first);
                return Ok(Expr { kind: Kind::Apply(head.into(), arguments), at });
            }
        }
    }

    fn at_argument(&self) -> bool {
        match self.tokens.peek(0) {
            Some(TokenTree::Ident(_)) => self.tokens.name(0).is_some(),
            Some(TokenTree::Literal(_)) => true,
            Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::None,
            Some(TokenTree::Punct(_)) => {
                self.tokens.at("#") && !self.at_item()
                    || self.tokens.at("|") && !self.tokens.at("||")
            }
            None => false,
        }
    }

    fn field(&mut self, tuple: Expr) -> Parsed<Expr> {
        let dot = self.tokens.span();
        self.tokens.skip(1);
        if let Some(name) = self.tokens.eat_name() {
            let message = match tuple.kind {
                Kind::Splice(_) => format!("a longer splice needs brackets: `#(value.{name})`"),
                _ if Builtin::named(&name.to_string()).is_some() => {
                    format!("there are no methods; write `{name}(x)` for `x.{name}()`")
                }
                _ if name.to_string().starts_with("pow") => "a power is written with `^`".into(),
                _ => {
                    "there are no methods or named fields; a tuple's fields count from `.0`".into()
                }
            };
            return self.fail(self.since(dot), message);
        }
        // Rust reads the end of `pair.0.1` as one number.
        let positions: Option<Vec<usize>> = match self.tokens.peek(0) {
            Some(TokenTree::Literal(text)) => {
                text.to_string().split('.').map(|position| position.parse().ok()).collect()
            }
            _ => None,
        };
        let Some(positions) = positions else {
            return self.expected("a field's position, as in `.0`");
        };
        self.tokens.skip(1);
        // A field wraps what has been read already, and so pushes all of that deeper.
        self.deepest += positions.len();
        if self.deepest > limits::NESTING {
            return Err(self.too_deep());
        }
        let at = self.since(tuple.at.first);
        let select = |tuple: Expr, position| Expr { kind: Kind::Field(tuple.into(), position), at };
        Ok(positions.into_iter().fold(tuple, select))
    }

    /// The expressions between round brackets.
    pub(super) fn bracketed(&mut self, group: &Group) -> Vec<Expr> {
        let parsed = self.inside(group, |parser| match parser.section(group.span().into()) {
            Some(section) => Ok(vec![section]),
            None => parser.list(|parser| Ok(parser.expression_until(","))),
        });
        parsed.unwrap_or_else(|_| vec![Expr::broken(group.span().into())])
    }
}
