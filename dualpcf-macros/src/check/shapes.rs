//! Infers the shape of each pattern and of each use of a built-in.
//!
//! Where two uses disagree the first wins, in silence: `typing` meets the same disagreement, and
//! can name both types in full.

use super::unify::{Entry, Slot, TooLarge, Unifier};
use crate::builtins::{Builtin, Typing};
use crate::errors::{Errors, Extent};
use crate::limits::too_large;
use crate::signature::Signature;
use crate::tree::{Expr, Id, Kind, Link, Meaning, Name, Pattern, Program};
use crate::types::{Shape, Type};

/// A rule that applies once more is known about its first slot.
#[derive(Clone, Copy)]
enum Waiting {
    Field { tuple: Slot, position: usize, field: Slot },
    Derivative(Derivative),
}

/// `L` or `D` has the shape `function -> rest`, and is given `operands` after the function.
#[derive(Clone, Copy)]
struct Derivative {
    function: Slot,
    rest: Slot,
    operands: usize,
}

struct Inference<'p> {
    unifier: Unifier,
    slots: Vec<Option<(Slot, Extent)>>,
    waiting: Vec<(Waiting, Extent)>,
    program: &'p Program,
    imports: &'p [Signature],
    errors: &'p mut Errors,
}

/// The shapes by `Id`, and the first place whose shape is partly unknown.
pub(super) fn infer(
    program: &Program,
    imports: &[Signature],
    errors: &mut Errors,
) -> (Vec<Shape>, Option<Extent>) {
    let (unifier, slots) = (Unifier::default(), vec![None; program.ids]);
    let mut inference = Inference { unifier, slots, waiting: Vec::new(), program, imports, errors };
    inference.expression(&program.body);
    inference.settle();
    let Inference { mut unifier, slots, .. } = inference;
    let mut unknown = None;
    let read = |slot: Option<(Slot, Extent)>| {
        let Some((slot, at)) = slot else { return Type::Unknown };
        let shape = unifier.shape(slot).unwrap_or_else(|TooLarge| {
            errors.report_once(at, too_large());
            Type::Unknown
        });
        unknown = unknown.or((!shape.is_known()).then_some(at));
        shape
    };
    (slots.into_iter().map(read).collect(), unknown)
}

impl Inference<'_> {
    fn add(&mut self, entry: Entry) -> Slot {
        self.unifier.add(entry)
    }

    fn unify(&mut self, a: Slot, b: Slot, at: Extent) {
        if self.unifier.unify(a, b).is_err() {
            self.errors.report_once(at, too_large());
        }
    }

    fn expect(&mut self, expr: &Expr, expected: Slot) -> Slot {
        let found = self.expression(expr);
        self.unify(expected, found, expr.at);
        expected
    }

    fn expect_new(&mut self, expr: &Expr, entry: Entry) -> Slot {
        let expected = self.add(entry);
        self.expect(expr, expected)
    }

    fn expression(&mut self, expr: &Expr) -> Slot {
        match &expr.kind {
            Kind::Number(_) => self.add(Entry::Number),
            Kind::Broken => self.add(Entry::Unknown),
            Kind::Name(name) => self.name(name, 0, expr.at),
            Kind::Splice(index) => self.unifier.add_type(&self.program.splices[*index].ty),
            Kind::Lambda(parameters, body) => {
                let parameters: Vec<_> = parameters.iter().map(|p| self.pattern(p)).collect();
                let result = self.expression(body);
                self.unifier.function(&parameters, result)
            }
            Kind::Fix(pattern, body) => {
                let slot = self.pattern(pattern);
                self.expect(body, slot)
            }
            Kind::Apply(head, arguments) => self.application(head, arguments),
            Kind::Negate(operand) => self.expect_new(operand, Entry::Number),
            Kind::Not(operand) => self.expect_new(operand, Entry::Bool),
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::If(arms, last) => {
                let result = self.add(Entry::Hole);
                for (condition, branch) in arms {
                    self.expect_new(condition, Entry::Bool);
                    self.expect(branch, result);
                }
                self.expect(last, result)
            }
            Kind::Tuple(fields) => {
                let fields = fields.iter().map(|field| self.expression(field)).collect();
                self.add(Entry::Tuple(fields))
            }
            Kind::Field(tuple, position) => {
                let (tuple, field) = (self.expression(tuple), self.add(Entry::Hole));
                self.try_or_wait(Waiting::Field { tuple, position: *position, field }, expr.at);
                field
            }
            Kind::Block(block) => {
                for binding in &block.bindings {
                    let slot = self.pattern(&binding.pattern);
                    self.expect(&binding.value, slot);
                }
                self.expression(&block.result)
            }
            Kind::Typed(body, ty) => {
                let slot = self.unifier.add_type(ty);
                self.expect(body, slot)
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) -> Slot {
        let fields: Vec<_> = pattern.fields.iter().map(|field| self.pattern(field)).collect();
        let mut slot = self.add(if fields.is_empty() { Entry::Hole } else { Entry::Tuple(fields) });
        if let Some(annotation) = &pattern.annotation {
            let declared = self.unifier.add_type(annotation);
            self.unify(slot, declared, pattern.at);
            slot = declared;
        }
        self.record(pattern.id, slot, pattern.at)
    }

    fn record(&mut self, id: Id, slot: Slot, at: Extent) -> Slot {
        self.slots[id] = Some((slot, at));
        slot
    }

    /// A name that is applied to so many arguments.
    fn name(&mut self, name: &Name, arguments: usize, at: Extent) -> Slot {
        match name.meaning {
            Meaning::Bound(id) if let Some((slot, _)) = self.slots[id] => slot,
            Meaning::Bound(_) | Meaning::Unknown => self.add(Entry::Unknown),
            Meaning::Import(index) => self.unifier.add_type(&self.imports[index].ty),
            Meaning::Builtin(builtin) => {
                let slot = self.builtin(builtin, arguments, at);
                self.record(name.id, slot, at)
            }
        }
    }

    fn builtin(&mut self, builtin: &Builtin, arguments: usize, at: Extent) -> Slot {
        match &builtin.typing {
            Typing::Plain(parameters, result) => {
                self.unifier.add_type(&result.after(parameters, &|_| ()))
            }
            Typing::Fix => {
                let point = self.add(Entry::Hole);
                let map = self.add(Entry::Arrow(point, point));
                self.add(Entry::Arrow(map, point))
            }
            Typing::Derivative(_) => {
                let (function, rest) = (self.add(Entry::Hole), self.add(Entry::Hole));
                let rule = Derivative { function, rest, operands: arguments.saturating_sub(1) };
                self.waiting.push((Waiting::Derivative(rule), at));
                self.add(Entry::Arrow(function, rest))
            }
            Typing::Gradient => {
                let (index, number) = (self.add(Entry::Hole), self.add(Entry::Number));
                let function = self.add(Entry::Arrow(index, number));
                let functional = self.add(Entry::Arrow(function, number));
                self.unifier.function(&[functional, function], function)
            }
            Typing::Ode => {
                let (time, state) = (self.add(Entry::Number), self.add(Entry::Hole));
                let field = self.unifier.function(&[time, state], state);
                self.unifier.function(&[field, time, state, time], state)
            }
        }
    }

    fn application(&mut self, head: &Expr, arguments: &[Expr]) -> Slot {
        let earlier = self.waiting.len();
        let (mut function, mut derivative) = match head.name() {
            Some(name) => {
                (self.name(name, arguments.len(), head.at), self.waiting.drain(earlier..).next())
            }
            None => (self.expression(head), None),
        };
        for argument in arguments {
            let (parameter, result) = match self.unifier.get(function) {
                Entry::Arrow(parameter, result) => (parameter, result),
                Entry::Hole => {
                    let (parameter, result) = (self.add(Entry::Hole), self.add(Entry::Hole));
                    let arrow = self.add(Entry::Arrow(parameter, result));
                    self.unify(function, arrow, argument.at);
                    (parameter, result)
                }
                _ => (self.add(Entry::Unknown), self.add(Entry::Unknown)),
            };
            self.expect(argument, parameter);
            // The function fixes the shapes of the operands, and not the other way round.
            if let Some((rule, at)) = derivative.take() {
                self.try_or_wait(rule, at);
            }
            function = result;
        }
        function
    }

    fn chain(&mut self, first: &Expr, links: &[Link]) -> Slot {
        let mut left = self.expression(first);
        for Link { operator, operand, .. } in links {
            let operands =
                self.add(if operator.is_logical() { Entry::Bool } else { Entry::Number });
            self.unify(left, operands, first.at);
            self.expect(operand, operands);
            left = if operator.is_comparison() { self.add(Entry::Bool) } else { operands };
        }
        left
    }

    fn try_or_wait(&mut self, rule: Waiting, at: Extent) {
        if !self.apply_rule(rule, at, false) {
            self.waiting.push((rule, at));
        }
    }

    /// Applies the waiting rules. When none can be, one is applied with a guess: a derivative if
    /// there is any, since a field can only give up.
    fn settle(&mut self) {
        while !self.waiting.is_empty() {
            let rules = std::mem::take(&mut self.waiting);
            rules.iter().for_each(|&(rule, at)| self.try_or_wait(rule, at));
            if self.waiting.len() == rules.len() {
                let is_derivative =
                    |(rule, _): &(Waiting, _)| matches!(rule, Waiting::Derivative(_));
                let first = self.waiting.iter().position(is_derivative).unwrap_or(0);
                let (rule, at) = self.waiting.remove(first);
                self.apply_rule(rule, at, true);
            }
        }
    }

    fn apply_rule(&mut self, rule: Waiting, at: Extent, guess: bool) -> bool {
        let (slot, found) = match rule {
            Waiting::Field { tuple, position, field } => match self.unifier.get(tuple) {
                Entry::Hole if !guess => return false,
                Entry::Tuple(fields) if position < fields.len() => (field, fields[position]),
                _ => (field, self.add(Entry::Unknown)),
            },
            Waiting::Derivative(rule) => {
                let Some(parameters) = self.differentiated(rule, at, guess) else { return false };
                let result =
                    self.add(if parameters.is_empty() { Entry::Unknown } else { Entry::Number });
                (rule.rest, self.unifier.function(&parameters.repeat(2), result))
            }
        };
        self.unify(slot, found, at);
        true
    }

    /// The parameters of a function under `L` or `D`, if their number is known by now.
    fn differentiated(&mut self, rule: Derivative, at: Extent, guess: bool) -> Option<Vec<Slot>> {
        let (mut parameters, result) = self.unifier.uncurried(rule.function);
        if !matches!(self.unifier.get(result), Entry::Hole) {
            return Some(parameters);
        }
        let known = parameters.len();
        let count = if rule.operands >= 2 * known.max(1) && rule.operands.is_multiple_of(2) {
            rule.operands / 2
        } else if guess {
            self.unifier.uncurried(rule.rest).0.len().div_ceil(2).max(known).max(1)
        } else {
            return None;
        };
        parameters.resize_with(count, || self.unifier.add(Entry::Hole));
        let number = self.add(Entry::Number);
        let remainder = self.unifier.function(&parameters[known..], number);
        self.unify(result, remainder, at);
        Some(parameters)
    }
}
