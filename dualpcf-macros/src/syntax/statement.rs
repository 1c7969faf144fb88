//! Blocks, `let` and `use`.

use super::{Evidence, Parsed, Parser};
use crate::limits;
use crate::tree::{Binding, Block, Expr, Import, Kind};
use crate::types::Type;
use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use quote::quote;

impl Parser<'_> {
    /// The whole invocation, and whether it is a list of items.
    pub(super) fn program(&mut self) -> (Expr, bool) {
        let first = self.tokens.span();
        let mut block = self.statements();
        if self.evidence == Evidence::Certain
            || self.evidence == Evidence::Possible && self.tokens.is_empty()
        {
            self.only_items(&mut block);
            return (Expr { kind: Kind::Block(block.into()), at: self.since(first) }, true);
        }
        self.finish(&mut block);
        (Expr { at: block.result.at, kind: Kind::Block(block.into()) }, false)
    }

    /// Reads the rest of a list of items, and reports what in it is no item.
    fn only_items(&mut self, block: &mut Block) {
        while !self.tokens.is_empty() {
            let _ = self.expected::<()>("`fn`, `const` or `use` among items");
            self.tokens.skip(1);
            self.skip_to(";");
            let rest = self.statements();
            block.imports.extend(rest.imports);
            block.bindings.extend(rest.bindings);
        }
        for binding in block.bindings.iter().filter(|binding| !binding.is_item) {
            let message = "a `let` cannot stand among items; write `const name: type = …;`";
            self.errors.report(binding.pattern.at, message);
        }
    }

    pub(super) fn block(&mut self, group: &Group) -> Expr {
        let parsed = self.inside(group, |parser| {
            let mut block = parser.statements();
            parser.finish(&mut block);
            Ok(Expr { kind: Kind::Block(block.into()), at: group.span().into() })
        });
        self.or_broken(group.span(), parsed)
    }

    /// A block as far as its result.
    fn statements(&mut self) -> Block {
        let result = Expr::broken(self.tokens.span().into());
        let mut block = Block { imports: Vec::new(), bindings: Vec::new(), result };
        loop {
            if self.tokens.eat_word("let") {
                block.bindings.push(self.definition());
            } else if self.tokens.eat_word("use") {
                let parsed = self.import(&TokenStream::new(), &mut block.imports);
                if parsed.and_then(|()| self.require(";", "`;`")).is_err() {
                    self.skip_to(";");
                }
            } else if self.at_item() {
                block.bindings.extend(self.item());
            } else if !self.tokens.eat(";") {
                return block;
            }
        }
    }

    /// Reads the result of a block.
    fn finish(&mut self, block: &mut Block) {
        if self.tokens.is_empty() {
            // A broken last statement may have swallowed the result.
            if !block.bindings.last().is_some_and(|last| matches!(last.value.kind, Kind::Broken)) {
                let _ = self.expected::<()>("a final expression");
            }
            return;
        }
        block.result = self.expression_until(";");
        if self.tokens.eat(";") && !matches!(block.result.kind, Kind::Broken) {
            if self.tokens.is_empty() {
                let message = "the last expression is the result; remove this `;`";
                self.errors.report(self.tokens.last_span(), message);
            } else {
                let message = "only the last expression is a result; name this one with `let`";
                self.errors.report(block.result.at, message);
                block.result.kind = Kind::Broken;
            }
        }
    }

    /// Skips what is left of a broken argument (to `,`) or statement (to `;`, or the next one).
    pub(super) fn skip_to(&mut self, end: &str) {
        let at_statement = |parser: &Self| parser.tokens.word(0) == Some("let") || parser.at_item();
        let mut in_parameters = false;
        while !(self.tokens.is_empty()
            || self.tokens.at(end) && !(in_parameters && end == ",")
            || end == ";" && at_statement(self))
        {
            in_parameters ^= self.tokens.at("|");
            self.tokens.skip(1);
        }
    }

    /// What follows `let`.
    fn definition(&mut self) -> Binding {
        let (keyword, first) = (self.tokens.last_span(), self.tokens.span());
        let is_name = self.tokens.has(1, "=") || self.tokens.has(1, ":");
        let recursive = !is_name && self.tokens.eat_word("rec");
        let bare = self.bare_pattern();
        let mut pattern = match &bare {
            Ok(pattern) => pattern.clone(),
            Err(_) => self.binder(None, first.into()),
        };
        let heading = bare.and_then(|bare| self.annotate(bare)).and_then(|annotated| {
            pattern = annotated;
            self.require("=", "`=` (a function is defined as `let f = |x| …;`)")
        });
        if heading.is_err() {
            self.skip_to(";");
            pattern.annotation = Some(Type::Unknown);
            return Binding { pattern, value: Expr::broken(self.since(keyword)), is_item: false };
        }
        let start = self.tokens.position();
        let mut value = self.expression_until(";");
        // Without its `;`, a definition swallows the block's result as further arguments.
        if self.tokens.is_empty()
            && !matches!(value.kind, Kind::Broken)
            && let Some(end) =
                self.tokens.likely_end(start, pattern.name.as_deref().filter(|_| !recursive))
        {
            self.errors.report(end, "expected `;` after this");
            value.kind = Kind::Broken;
        }
        if recursive && !matches!(value.kind, Kind::Broken) {
            let at = pattern.at.to(value.at);
            value = Expr { kind: Kind::Fix(pattern.clone().into(), value.into()), at };
        }
        Binding { pattern, value, is_item: false }
    }

    /// What follows `use` or, with a `prefix`, one entry between its braces.
    fn import(&mut self, prefix: &TokenStream, found: &mut Vec<usize>) -> Parsed<()> {
        if let Some(group) = self.tokens.eat_group(Delimiter::None) {
            return self.inside(&group, |parser| parser.import(prefix, found));
        }
        let start = self.tokens.position();
        if prefix.is_empty() {
            self.tokens.eat("::");
        }
        loop {
            let before = self.tokens.read_since(start);
            if let Some(group) = self.tokens.eat_group(Delimiter::Brace) {
                let prefix = quote!(#prefix #before);
                let entries = |parser: &mut Self| parser.list(|entry| entry.import(&prefix, found));
                return self.inside(&group, entries).map(drop);
            }
            if self.tokens.at("*") {
                let message = "`*` cannot be imported; list the names, as in `use path::{a, b};`";
                return self.fail(self.tokens.span(), message);
            }
            let Some(last) = self.tokens.eat_name() else { return self.expected("a name") };
            if !self.tokens.eat("::") {
                return self.finish_import(quote!(#prefix #before #last), last, found);
            }
        }
    }

    fn finish_import(
        &mut self,
        path: TokenStream,
        last: Ident,
        found: &mut Vec<usize>,
    ) -> Parsed<()> {
        let name = if self.tokens.eat_word("as") { self.tokens.eat_name() } else { Some(last) };
        let Some(name) = name else { return self.expected("a name") };
        if self.imports.len() == limits::IMPORTS {
            let limit = limits::IMPORTS;
            self.errors.report(name.span(), format!("this passes the limit of {limit} imports"));
        }
        found.push(self.imports.len());
        self.imports.push(Import { path, name });
        Ok(())
    }
}
