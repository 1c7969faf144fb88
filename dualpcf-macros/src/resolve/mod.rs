//! Gives each name its meaning, and turns recursion among items into fixed points.

mod order;
mod spelling;

use crate::builtins::{BUILTINS, Builtin, Typing};
use crate::errors::{Errors, Extent};
use crate::syntax::text_of;
use crate::tree::{Binding, Block, Expr, Id, Import, Kind, Meaning, Name, Pattern, Program};
use crate::types::Type;
use std::collections::{HashMap, HashSet};
use std::mem::{replace, take};

struct Resolver<'p> {
    /// For each name, its meanings from the outermost to the innermost.
    scope: HashMap<String, Vec<Meaning>>,
    /// The names in `scope`, in the order they were declared.
    declared: Vec<String>,
    /// The plain `let`s whose values are being read.
    defining: Vec<String>,
    /// The names that the open blocks define, before or after the place being read.
    in_blocks: Vec<String>,
    /// Every pattern that a name has referred to, in order.
    mentioned: Vec<Id>,
    items: HashSet<Id>,
    imports: &'p [Import],
    ids: &'p mut usize,
    errors: &'p mut Errors,
}

pub(crate) fn resolve(program: &mut Program, errors: &mut Errors) {
    let mut resolver = Resolver {
        scope: HashMap::new(),
        declared: Vec::new(),
        defining: Vec::new(),
        in_blocks: Vec::new(),
        mentioned: Vec::new(),
        items: HashSet::new(),
        imports: &program.imports,
        ids: &mut program.ids,
        errors,
    };
    resolver.expression(&mut program.body);
}

impl Resolver<'_> {
    fn expression(&mut self, expr: &mut Expr) {
        let outer = self.declared.len();
        match &mut expr.kind {
            Kind::Number(_) | Kind::Splice(_) | Kind::Broken => {}
            Kind::Name(name) => self.name(name, expr.at),
            Kind::Lambda(parameters, body) => {
                self.declare_all(parameters.iter());
                self.expression(body);
            }
            Kind::Fix(pattern, body) => {
                self.declare_all([&**pattern]);
                self.expression(body);
            }
            Kind::Apply(head, arguments) => {
                self.expression(head);
                if head.name().is_some_and(is_broken_lambda) {
                    expr.kind = Kind::Broken;
                    return;
                }
                arguments.iter_mut().for_each(|argument| self.expression(argument));
                if head.builtin().is_some_and(Builtin::takes_limits) {
                    arguments.iter_mut().take(2).for_each(|limit| self.refuse_inf(limit));
                }
                if arguments.is_empty() && !self.is_item(head) {
                    self.errors
                        .report(expr.at, "a call needs an argument; add one, or remove `()`");
                    expr.kind = Kind::Broken;
                } else {
                    expose_fixed_point(head, arguments);
                }
            }
            Kind::Negate(inner) => {
                self.expression(inner);
                self.refuse_inf(inner);
            }
            Kind::Not(inner) => self.expression(inner),
            Kind::Field(inner, _) | Kind::Typed(inner, _) => self.expression(inner),
            Kind::Chain(first, links) => {
                self.expression(first);
                links.iter_mut().for_each(|link| self.expression(&mut link.operand));
            }
            Kind::If(arms, last) => {
                for (condition, branch) in arms {
                    self.expression(condition);
                    self.expression(branch);
                }
                self.expression(last);
            }
            Kind::Tuple(fields) => fields.iter_mut().for_each(|field| self.expression(field)),
            Kind::Block(block) => self.block(block),
        }
        for name in self.declared.drain(outer..) {
            self.scope.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Reports the infimum where a number is needed, since other languages spell infinity so.
    fn refuse_inf(&mut self, number: &mut Expr) {
        if number.builtin().is_some_and(|builtin| builtin.names == ["inf"]) {
            let message = "`inf` is the infimum of a function; an infinite limit is `infinity`";
            self.errors.report_once(number.at, message.into());
            number.kind = Kind::Broken;
        }
    }

    /// An item with no parameters may be written `name()`, as it is in Rust.
    fn is_item(&self, expr: &Expr) -> bool {
        expr.name().is_some_and(|name| match name.meaning {
            Meaning::Bound(id) => self.items.contains(&id),
            Meaning::Import(_) | Meaning::Unknown => true,
            Meaning::Builtin(_) => false,
        })
    }

    fn name(&mut self, name: &mut Name, at: Extent) {
        let declared = self.scope.get(&name.text).and_then(|meanings| meanings.last().copied());
        match declared.or_else(|| Builtin::named(&name.text).map(Meaning::Builtin)) {
            Some(meaning) => name.meaning = meaning,
            None => {
                let message = format!("unknown name `{}`; {}", name.text, self.help(&name.text));
                // A name that is missing is one mistake, however often it is used.
                self.errors.report_once(at, message);
            }
        }
        if let Meaning::Bound(id) = name.meaning {
            self.mentioned.push(id);
        }
    }

    fn help(&self, name: &str) -> String {
        let builtins = BUILTINS.iter().flat_map(|builtin| builtin.names.iter().copied());
        let visible = self
            .declared
            .iter()
            .rev()
            .take(spelling::CANDIDATES)
            .map(String::as_str)
            .chain(builtins);
        if self.defining.iter().any(|defined| defined == name) {
            format!("to use it in its own definition, write `let rec {name}`")
        } else if self.in_blocks.iter().any(|defined| defined == name) {
            "it is defined further on; move that up, or for mutual recursion write \
             `let rec (f, g) = (…, …);`"
                .into()
        } else if name.starts_with('λ') {
            "a function is written `λx. body`".into()
        } else if let Some(near) = spelling::nearest(name, visible) {
            format!("did you mean `{near}`?")
        } else {
            format!(
                "define it with `let`, import it with `use`, or splice a Rust value as `#{name}`"
            )
        }
    }

    fn declare(&mut self, name: String, meaning: Meaning) {
        self.scope.entry(name.clone()).or_default().push(meaning);
        self.declared.push(name);
    }

    /// Declares the names in patterns that stand side by side, and so must differ.
    fn declare_all<'t>(&mut self, patterns: impl IntoIterator<Item = &'t Pattern>) {
        let mut pending: Vec<_> = patterns.into_iter().collect();
        pending.reverse();
        let mut seen = HashSet::new();
        while let Some(pattern) = pending.pop() {
            pending.extend(pattern.fields.iter().rev());
            let Some(name) = &pattern.name else { continue };
            if seen.insert(name) {
                self.declare(name.clone(), Meaning::Bound(pattern.id));
            } else {
                let message = format!("`{name}` is defined twice; rename one of them");
                self.errors.report_once(pattern.at, message);
            }
        }
    }

    fn block(&mut self, block: &mut Block) {
        let mut imported = HashSet::new();
        for &index in &block.imports {
            let name = &self.imports[index].name;
            if !imported.insert(text_of(name)) {
                let message = format!("`{name}` is imported twice; rename one of them with `as`");
                self.errors.report(name.span(), message);
            }
            self.declare(text_of(name), Meaning::Import(index));
        }
        let enclosing = self.in_blocks.len();
        self.in_blocks.extend(block.bindings.iter().filter_map(|b| b.pattern.name.clone()));
        let mut bindings = take(&mut block.bindings).into_iter().peekable();
        while let Some(mut binding) = bindings.next() {
            if binding.is_item {
                let mut items = vec![binding];
                items.extend(std::iter::from_fn(|| bindings.next_if(|next| next.is_item)));
                block.bindings.extend(self.items(items));
            } else {
                let outer = self.defining.len();
                self.defining.extend(binding.pattern.name.clone());
                self.expression(&mut binding.value);
                self.defining.truncate(outer);
                self.declare_all([&binding.pattern]);
                block.bindings.push(binding);
            }
        }
        self.in_blocks.truncate(enclosing);
        self.expression(&mut block.result);
    }

    /// Orders items so that each follows those it uses; those on a cycle become one fixed point.
    fn items(&mut self, mut items: Vec<Binding>) -> Vec<Binding> {
        self.declare_all(items.iter().map(|item| &item.pattern));
        let index: HashMap<Id, usize> = items.iter().map(|item| item.pattern.id).zip(0..).collect();
        self.items.extend(index.keys());
        let mut uses: Vec<Vec<usize>> = Vec::new();
        for item in &mut items {
            let start = self.mentioned.len();
            self.expression(&mut item.value);
            uses.push(
                self.mentioned[start..].iter().filter_map(|id| index.get(id).copied()).collect(),
            );
        }
        let mut items: Vec<_> = items.into_iter().map(Some).collect();
        let define = |cycle: Vec<usize>| {
            let mut members: Vec<_> = cycle.iter().filter_map(|&i| items[i].take()).collect();
            match cycle[..] {
                [only] if !uses[only].contains(&only) => members.remove(0),
                [_] => recursive(members.remove(0)),
                _ => recursive(self.tupled(members)),
            }
        };
        order::components(&uses).into_iter().map(define).collect()
    }

    fn tupled(&mut self, members: Vec<Binding>) -> Binding {
        let (fields, values): (Vec<_>, _) =
            members.into_iter().map(|m| (m.pattern, m.value)).unzip();
        let types = fields.iter().map(|field| field.annotation.clone().unwrap_or(Type::Unknown));
        let (annotation, at) = (Some(Type::Tuple(types.collect())), fields[0].at);
        let id = replace(self.ids, *self.ids + 1);
        let pattern = Pattern { id, name: None, fields, annotation, at };
        Binding { pattern, value: Expr { kind: Kind::Tuple(values), at }, is_item: true }
    }
}

/// `λx e`, without its dot, reads as a call; what follows is a body and would not find its `x`.
fn is_broken_lambda(name: &Name) -> bool {
    matches!(name.meaning, Meaning::Unknown) && name.text.starts_with('λ')
}

fn recursive(binding: Binding) -> Binding {
    let kind = Kind::Fix(binding.pattern.clone().into(), binding.value.into());
    Binding { value: Expr { kind, at: binding.pattern.at }, ..binding }
}

/// Rewrites `Y(|f| body)` as `let rec` is written, so that `f`'s declared type guides the body.
fn expose_fixed_point(head: &mut Expr, arguments: &mut Vec<Expr>) {
    if head.builtin().is_some_and(|builtin| matches!(builtin.typing, Typing::Fix))
        && let Some(Expr { kind: Kind::Lambda(parameters, body), at }) = arguments.first_mut()
    {
        let pattern = parameters.remove(0);
        let mut body = replace(&mut **body, Expr::broken(*at));
        if let Some(next) = parameters.first() {
            body =
                Expr { at: next.at.to(body.at), kind: Kind::Lambda(take(parameters), body.into()) };
        }
        *head = Expr { kind: Kind::Fix(pattern.into(), body.into()), at: head.at.to(*at) };
        arguments.remove(0);
    }
}
