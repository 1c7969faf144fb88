//! What operators and application combine: names, brackets, functions, tests and splices.

use super::{Parsed, Parser, text_of};
use crate::builtins::ZERO_TEST;
use crate::errors::Extent;
use crate::limits;
use crate::tree::{Expr, Kind, Link, Meaning, Name, Operator, Pattern, Splice};
use crate::types::{Level, Type};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        if let Some(group) = self.tokens.eat_brackets() {
            self.tuple(&group)
        } else if let Some(group) = self.tokens.eat_group(Delimiter::Brace) {
            Ok(self.block(&group))
        } else if let Some(TokenTree::Literal(literal)) = self.tokens.peek(0) {
            self.number(literal.clone())
        } else if self.at_lambda() {
            self.lambda()
        } else if let Some(name) = self.tokens.eat_name() {
            Ok(self.name(text_of(&name), name.span().into()))
        } else if self.tokens.eat_word("if") {
            self.conditional()
        } else if self.tokens.at("|") {
            self.closure()
        } else if self.tokens.eat("#") {
            self.splice()
        } else {
            self.no_operand()
        }
    }

    fn no_operand(&mut self) -> Parsed<Expr> {
        let message = match self.tokens.word(0) {
            Some("for" | "while" | "loop") => {
                "there are no loops; use `sum`, `product` or `let rec`"
            }
            Some("match") => "there is no `match`; use `if`, or take a tuple apart with `let`",
            Some("return") => "there is no `return`; a block's value is its last expression",
            Some("move") => "a function needs no `move`; remove it",
            Some("let") => "a `let` inside an expression needs a block: `{ let x = 1; x + x }`",
            _ if self.tokens.at(".") && !self.tokens.at("..") => {
                "a decimal needs a digit before its point, as in `0.5`"
            }
            _ => return self.expected("an expression"),
        };
        let at = self.tokens.span();
        self.tokens.eat_word("let");
        self.fail(at, message)
    }

    fn name(&mut self, text: String, at: Extent) -> Expr {
        Expr { kind: Kind::Name(Name { text, id: self.id(), meaning: Meaning::Unknown }), at }
    }

    fn tuple(&mut self, group: &Group) -> Parsed<Expr> {
        let (mut fields, at) = (self.bracketed(group), group.span().into());
        match fields.len() {
            0 => self.fail(at, "expected an expression between these brackets"),
            1 => Ok(Expr { at, ..fields.remove(0) }),
            _ => Ok(Expr { kind: Kind::Tuple(fields), at }),
        }
    }

    /// The whole of a bracket that holds `0 <` or a lone operator.
    pub(super) fn section(&mut self, at: Extent) -> Option<Expr> {
        let is_comparison = |ahead| self.tokens.has(ahead, "<") || self.tokens.has(ahead, ">");
        if let Some(TokenTree::Literal(number)) = self.tokens.peek(usize::from(is_comparison(0)))
            && (is_comparison(0) || is_comparison(1))
            && self.tokens.peek(2).is_none()
        {
            if self.tokens.has(1, "<") && ["0", "0.0"].contains(&number.to_string().as_str()) {
                return Some(self.name(ZERO_TEST.into(), at));
            }
            let message =
                "the only half-written test is `(0 <)`; write a function, like `|x| x < 1`";
            self.errors.report(at, message);
            return Some(Expr::broken(at));
        }
        let operator = self.next_operator()?;
        if self.tokens.peek(operator.spelling().len()).is_some() {
            return None;
        }
        let names = ["left", "right"];
        let parameters = names.map(|name| self.binder(Some(name.into()), at));
        let [left, operand] = names.map(|name| self.name(name.into(), at));
        let link = Link { operator, id: self.id(), span: at.first, operand };
        let body = Expr { kind: Kind::Chain(left.into(), vec![link]), at };
        Some(Expr { kind: Kind::Lambda(parameters.into(), body.into()), at })
    }

    /// `λ` is a letter, so it starts a function only if parameters and then `.` or `:` follow.
    fn at_lambda(&self) -> bool {
        let is_parameter = |ahead| {
            self.tokens.word(ahead).is_some_and(|word| word == "_")
                || self.tokens.name(ahead).is_some_and(|name| !name.starts_with('λ'))
                || self.tokens.group(ahead, Delimiter::Parenthesis).is_some()
        };
        let Some(joined) = self.tokens.word(0).and_then(|word| word.strip_prefix('λ')) else {
            return false;
        };
        let end = (1..).take_while(|&ahead| is_parameter(ahead)).count() + 1;
        // `λ.0` and `λ1.0` are fields of variables.
        let has_parameter = joined.chars().next().map_or(end > 1, |first| !first.is_ascii_digit());
        has_parameter && (self.tokens.has(end, ".") || self.tokens.has(end, ":"))
    }

    /// `λx:δ. e`
    fn lambda(&mut self) -> Parsed<Expr> {
        let first = self.tokens.span();
        let joined = self.tokens.word(0).and_then(|word| word.strip_prefix('λ')).map(str::to_owned);
        self.tokens.skip(1);
        let mut parameters = vec![match joined.filter(|name| !name.is_empty()) {
            Some(name) => {
                let binder = self.binder(Some(name).filter(|name| name != "_"), first.into());
                self.annotate(binder)?
            }
            None => self.pattern()?,
        }];
        while !self.tokens.eat(".") {
            if !matches!(self.tokens.peek(0), Some(TokenTree::Ident(_) | TokenTree::Group(_))) {
                return self.expected("`.` and the function's body");
            }
            parameters.push(self.pattern()?);
        }
        let body = self.nested(parameters.len(), Self::expression)?;
        Ok(Expr { kind: Kind::Lambda(parameters, body.into()), at: self.since(first) })
    }

    /// `|x: dual, y| e`, or `|x| -> real { e }`
    fn closure(&mut self) -> Parsed<Expr> {
        let first = self.tokens.span();
        self.tokens.skip(1);
        let mut parameters: Vec<Pattern> = Vec::new();
        while !self.tokens.eat("|") {
            parameters.push(self.pattern()?);
            if !self.tokens.eat(",") && !self.tokens.at("|") {
                return self.expected("`,` or `|` (an absolute value is written `abs(x)`)");
            }
        }
        if parameters.is_empty() {
            return self.fail(self.since(first), "a function needs a parameter; remove `||`");
        }
        let at_operator =
            self.next_operator().is_some_and(|operator| operator != Operator::Subtract);
        if at_operator || self.tokens.is_empty() || self.tokens.at(";") {
            let message = "this function has no body; an absolute value is written `abs(x)`";
            return self.fail(self.since(first), message);
        }
        let body = self.nested(parameters.len(), |parser| {
            if !parser.tokens.eat("->") {
                return parser.expression();
            }
            let result = parser.ty()?;
            let body = parser.braces("the function's body in `{ }`")?;
            Ok(Expr { at: body.at, kind: Kind::Typed(body.into(), result) })
        })?;
        Ok(Expr { kind: Kind::Lambda(parameters, body.into()), at: self.since(first) })
    }

    pub(super) fn braces(&mut self, what: &str) -> Parsed<Expr> {
        match self.tokens.eat_group(Delimiter::Brace) {
            Some(group) => Ok(self.block(&group)),
            None => self.expected(what),
        }
    }

    /// What follows `if`, in either spelling.
    fn conditional(&mut self) -> Parsed<Expr> {
        let (first, mut arms) = (self.tokens.last_span(), Vec::new());
        loop {
            let condition = self.nested(1, Self::expression)?;
            if self.tokens.at("=") {
                return self.fail(self.tokens.span(), "naturals are compared with `==`");
            }
            let is_paper = self.tokens.eat_word("then");
            let branch = |parser: &mut Self, what| {
                if is_paper { parser.nested(1, Self::expression) } else { parser.braces(what) }
            };
            arms.push((condition, branch(self, "`then` or `{`")?));
            if !self.tokens.eat_word("else") {
                return self.fail(self.since(first), "an `if` has a value, so it needs an `else`");
            }
            if !self.tokens.eat_word("if") {
                let last = branch(self, "`{` or `if`")?;
                return Ok(Expr { kind: Kind::If(arms, last.into()), at: self.since(first) });
            }
        }
    }

    /// What follows `#`: a Rust name, `(expression)` or `(expression: type)`, and any indices.
    fn splice(&mut self) -> Parsed<Expr> {
        let (first, start) = (self.tokens.last_span(), self.tokens.position());
        let (rust, ty) = if let Some(group) = self.tokens.eat_brackets() {
            self.inside(&group, Self::typed_splice)?
        } else if self.tokens.eat_name().is_some() || self.eat_literal() {
            (self.tokens.read_since(start), None)
        } else {
            return self.expected("a Rust name or `(expression)` to splice");
        };
        let at = self.since(first);
        let mut indices = Vec::new();
        while let Some(group) = self.tokens.eat_group(Delimiter::Bracket) {
            indices.push(self.inside(&group, |parser| Ok(parser.expression_until("]")))?);
        }
        if indices.len() > limits::NESTING {
            return Err(self.too_deep());
        }
        let naturals = vec![Type::Number(Level::Nat); indices.len()];
        let ty = ty.unwrap_or_else(|| Type::function(naturals, Type::Number(Level::Real)));
        self.splices.push(Splice { rust, ty, at });
        let splice = Expr { kind: Kind::Splice(self.splices.len() - 1), at };
        if indices.is_empty() {
            return Ok(splice);
        }
        Ok(Expr { kind: Kind::Apply(splice.into(), indices), at: self.since(first) })
    }

    fn eat_literal(&mut self) -> bool {
        let found = matches!(self.tokens.peek(0), Some(TokenTree::Literal(_)));
        self.tokens.skip(usize::from(found));
        found
    }

    fn typed_splice(&mut self) -> Parsed<(TokenStream, Option<Type>)> {
        while !self.tokens.is_empty() && (self.tokens.at("::") || !self.tokens.at(":")) {
            self.tokens.skip(if self.tokens.at("::") { 2 } else { 1 });
        }
        let rust = self.tokens.read_since(0);
        if rust.is_empty() {
            return self.expected("a Rust expression to splice");
        }
        let ty = if self.tokens.eat(":") { Some(self.ty()?) } else { None };
        if self.tokens.is_empty() { Ok((rust, ty)) } else { self.expected("`->` or `)`") }
    }
}
