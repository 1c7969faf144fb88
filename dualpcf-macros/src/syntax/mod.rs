//! Tokens to a syntax tree. A mistake spoils only the bracket, argument or statement it is in.

mod expression;
mod habits;
mod item;
mod number;
mod operand;
mod pattern;
mod statement;
mod tokens;

use crate::errors::{Errors, Extent, Reported};
use crate::limits;
use crate::tree::{Expr, Id, Import, Item, Program, Splice};
use crate::types::Type;

use proc_macro2::{Group, Span, TokenStream};
use tokens::Tokens;
pub(crate) use tokens::text_of;

type Parsed<T> = Result<T, Reported>;

/// How sure it is that an invocation stands where Rust expects items.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    None,
    /// It has an item, which may also be local to a final expression.
    Possible,
    /// It has an item with a visibility or an attribute.
    Certain,
}

struct Parser<'e> {
    /// The contents of the innermost open bracket.
    tokens: Tokens,
    depth: usize,
    /// The greatest depth inside the application being read.
    deepest: usize,
    ids: usize,
    items: Vec<Item>,
    evidence: Evidence,
    imports: Vec<Import>,
    splices: Vec<Splice>,
    errors: &'e mut Errors,
}

pub(crate) fn parse(source: TokenStream, errors: &mut Errors) -> Program {
    let mut parser = Parser::new(source, errors);
    let (body, is_items) = parser.program();
    let Parser { ids, items, imports, splices, .. } = parser;
    Program { body, items: is_items.then_some(items), imports, splices, ids }
}

/// Reads back a type that was printed into an item's signature.
pub(crate) fn parse_type(source: TokenStream) -> Type {
    Parser::new(source, &mut Errors::default()).ty().unwrap_or(Type::Unknown)
}

impl<'e> Parser<'e> {
    fn new(source: TokenStream, errors: &'e mut Errors) -> Self {
        let tokens = Tokens::new(source, Span::call_site());
        Self {
            tokens,
            depth: 0,
            deepest: 0,
            evidence: Evidence::None,
            ids: 0,
            items: vec![],
            imports: vec![],
            splices: vec![],
            errors,
        }
    }

    fn id(&mut self) -> Id {
        self.ids += 1;
        self.ids - 1
    }

    fn fail<T>(&mut self, at: impl Into<Extent>, message: impl Into<String>) -> Parsed<T> {
        Err(self.errors.report(at, message))
    }

    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let message = match self.tokens.describe_next() {
            Some(found) => format!("expected {what}, found {found}"),
            None if self.tokens.position() == 0 => format!("expected {what}"),
            None => format!("expected {what} after this"),
        };
        let advice = self.tokens.habit().map_or(String::new(), |advice| format!("; {advice}"));
        self.fail(self.tokens.span(), message + &advice)
    }

    fn require(&mut self, symbol: &str, what: &str) -> Parsed<()> {
        if self.tokens.eat(symbol) { Ok(()) } else { self.expected(what) }
    }

    /// Parses something that lies `levels` deeper in the tree.
    fn nested<T>(
        &mut self,
        levels: usize,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth + levels > limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += levels;
        self.deepest = self.deepest.max(self.depth);
        let parsed = parse(self);
        self.depth -= levels;
        parsed
    }

    fn too_deep(&mut self) -> Reported {
        let message = format!(
            "this is nested deeper than the limit of {} levels; name inner parts with `let`",
            limits::NESTING
        );
        self.errors.report_once(self.tokens.last_span(), message)
    }

    /// Parses the contents of a bracket.
    fn inside<T>(
        &mut self,
        group: &Group,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.nested(1, |parser| {
            let inner = Tokens::new(group.stream(), group.span());
            let outer = std::mem::replace(&mut parser.tokens, inner);
            let parsed = parse(parser);
            parser.tokens = outer;
            parsed
        })
    }

    /// Parses the rest of a bracket as a list with commas.
    fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut elements = Vec::new();
        while !self.tokens.is_empty() {
            elements.push(element(self)?);
            if !self.tokens.is_empty() {
                self.require(",", "`,`")?;
            }
        }
        Ok(elements)
    }

    /// The tokens from `first` to the last one read.
    fn since(&self, first: Span) -> Extent {
        Extent { first, last: self.tokens.last_span() }
    }

    fn or_broken(&self, first: Span, parsed: Parsed<Expr>) -> Expr {
        parsed.unwrap_or_else(|_| Expr::broken(self.since(first)))
    }
}
