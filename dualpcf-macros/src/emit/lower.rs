//! The checked tree to the runtime's smaller language.

use super::ode;
use super::table::{Row, Table, runtime_type};
use crate::builtins::{Action, Builtin, Typing};
use crate::check::Typed;
use crate::tree::{Block, Expr, Id, Kind, Link, Meaning, Name, Number, Operator, Pattern};
use crate::types::{Level, Type};
use proc_macro2::{Span, TokenStream};
use std::collections::HashMap;

/// A term that the table takes from the Rust code around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Capture {
    Splice(usize),
    Import(usize),
    /// Another item of the same invocation, by its pattern.
    Item(Id),
}

struct Lowering<'c> {
    table: Table,
    captures: HashMap<Capture, usize>,
    /// The number of runtime variables in scope.
    depth: usize,
    /// For each pattern, the variable it lies in, counted from the outside, and the fields to it.
    places: HashMap<Id, (usize, Vec<usize>)>,
    typed: &'c Typed,
}

/// The code for the fields `path` of `expr`, and its captures in order.
pub(super) fn lower(expr: &Expr, path: &[usize], typed: &Typed) -> (TokenStream, Vec<Capture>) {
    let (captures, places) = Default::default();
    let mut lowering = Lowering { table: Table::default(), captures, depth: 0, places, typed };
    let row = lowering.expression(expr);
    lowering.table.fields(row, path);
    let mut captures: Vec<_> = lowering.captures.into_iter().collect();
    captures.sort_by_key(|&(_, index)| index);
    (lowering.table.into_code(), captures.into_iter().map(|(capture, _)| capture).collect())
}

impl Lowering<'_> {
    /// Always gives the table's last row.
    fn expression(&mut self, expr: &Expr) -> Row {
        match &expr.kind {
            Kind::Number(number) => self.table.number(number),
            Kind::Broken => self.table.boolean(false),
            Kind::Name(name) => self.name(name, expr.at.first, &[]),
            Kind::Splice(index) => self.capture(Capture::Splice(*index)),
            Kind::Lambda(parameters, body) => self.lambda(parameters, body),
            Kind::Fix(pattern, body) => {
                let function = self.lambda(std::slice::from_ref(pattern), body);
                self.table.fix(&self.typed.types[pattern.id], expr.at.first, function)
            }
            Kind::Apply(head, arguments) => {
                let arguments = self.all(arguments);
                if let Some(name) = head.name() {
                    return self.name(name, head.at.first, &arguments);
                }
                let function = self.expression(head);
                self.table.apply(function, &arguments)
            }
            Kind::Negate(operand) => {
                let operand = self.expression(operand);
                self.table.call("Neg", expr.at.first, &[operand])
            }
            Kind::Not(operand) => {
                let operand = self.expression(operand);
                self.table.not(operand)
            }
            Kind::Chain(first, links) => {
                let first = self.expression(first);
                links.iter().fold(first, |left, link| self.operation(left, link))
            }
            Kind::If(arms, last) => {
                let last = self.expression(last);
                arms.iter().rfold(last, |otherwise, (condition, branch)| {
                    let (condition, branch) = (self.expression(condition), self.expression(branch));
                    self.table.branch(condition, branch, otherwise)
                })
            }
            Kind::Tuple(fields) => {
                let fields = self.all(fields);
                self.table.tuple(&fields)
            }
            Kind::Field(tuple, position) => {
                let tuple = self.expression(tuple);
                self.table.fields(tuple, &[*position])
            }
            Kind::Block(block) => self.block(block),
            Kind::Typed(body, _) => self.expression(body),
        }
    }

    fn all(&mut self, exprs: &[Expr]) -> Vec<Row> {
        exprs.iter().map(|expr| self.expression(expr)).collect()
    }

    fn capture(&mut self, capture: Capture) -> Row {
        let next = self.captures.len();
        let index = *self.captures.entry(capture).or_insert(next);
        self.table.push(format_args!("Capture({index})"))
    }

    fn open(&mut self, pattern: &Pattern) {
        self.place(pattern, Vec::new());
        self.depth += 1;
    }

    fn place(&mut self, pattern: &Pattern, path: Vec<usize>) {
        for (position, field) in pattern.fields.iter().enumerate() {
            self.place(field, [&path[..], &[position]].concat());
        }
        self.places.insert(pattern.id, (self.depth, path));
    }

    fn lambda(&mut self, parameters: &[Pattern], body: &Expr) -> Row {
        parameters.iter().for_each(|parameter| self.open(parameter));
        let body = self.expression(body);
        self.depth -= parameters.len();
        self.table.lambdas(parameters.len(), body)
    }

    fn block(&mut self, block: &Block) -> Row {
        let mut values = Vec::new();
        for binding in &block.bindings {
            values.push(self.expression(&binding.value));
            self.open(&binding.pattern);
        }
        let result = self.expression(&block.result);
        self.depth -= values.len();
        values
            .iter()
            .rfold(result, |body, value| self.table.push(format_args!("Let({value}, {body})")))
    }

    fn name(&mut self, name: &Name, span: Span, arguments: &[Row]) -> Row {
        let function = match name.meaning {
            Meaning::Unknown => self.table.boolean(false),
            Meaning::Import(index) => self.capture(Capture::Import(index)),
            Meaning::Bound(id) => match self.places.get(&id) {
                Some((level, path)) => {
                    let variable = self.table.variable(self.depth - 1 - level);
                    self.table.fields(variable, path)
                }
                None => self.capture(Capture::Item(id)),
            },
            Meaning::Builtin(builtin) => {
                return self.builtin(builtin, &self.typed.types[name.id], span, arguments);
            }
        };
        self.table.apply(function, arguments)
    }

    /// The runtime takes a built-in only with all its operands, so any other use is a function
    /// that supplies them.
    fn builtin(&mut self, builtin: &Builtin, ty: &Type, span: Span, arguments: &[Row]) -> Row {
        let arity = match builtin.typing {
            Typing::Plain(parameters, _) => parameters.len(),
            Typing::Fix => 1,
            Typing::Derivative(_) => ty.uncurried().0.len(),
            Typing::Gradient => 2,
            Typing::Ode => 0,
        };
        if let Some((operands, rest)) = arguments.split_at_checked(arity) {
            let call = self.saturated(builtin, ty, span, operands);
            return self.table.apply(call, rest);
        }
        let variables: Vec<_> = (0..arity).rev().map(|index| self.table.variable(index)).collect();
        let call = self.saturated(builtin, ty, span, &variables);
        let function = self.table.lambdas(arity, call);
        self.table.apply(function, arguments)
    }

    fn saturated(&mut self, builtin: &Builtin, ty: &Type, span: Span, operands: &[Row]) -> Row {
        let table = &mut self.table;
        table.has_l |= builtin.is_l();
        let mut after = |constant, op| {
            let constant = table.natural(constant);
            table.call(op, span, &[constant, operands[0]])
        };
        match builtin.action {
            Action::Successor => after(1, "NatAdd"),
            Action::IsZero => after(0, "NatEqual"),
            Action::Positive => after(0, "Less"),
            Action::Call(op) => table.call(op, span, operands),
            Action::Elementary(name) => {
                table.call(&format!("Elementary(rt::Elementary::{name})"), span, operands)
            }
            Action::Series(op) if matches!(ty.uncurried().1, Type::Number(Level::Nat)) => {
                table.call(&format!("Nat{op}"), span, operands)
            }
            Action::Series(op) => table.call(op, span, operands),
            Action::Gradient => match ty.parameter().parameter().parameter() {
                Type::Number(Level::Nat) => table.call("Partials", span, operands),
                point => table.call(&format!("Gradient(&{})", runtime_type(point)), span, operands),
            },
            Action::Ode => ode::picard_form(table, ty, span),
            Action::Constant(value) => table.boolean(value),
            Action::Cast => operands[0],
            Action::Fix => {
                let point = if let Type::Arrow(_, point) = ty { point } else { ty };
                table.fix(point, span, operands[0])
            }
        }
    }

    fn operation(&mut self, left: Row, link: &Link) -> Row {
        let right = self.expression(&link.operand);
        let (op, mut operands) = match link.operator {
            Operator::And => {
                let no = self.table.boolean(false);
                return self.table.branch(left, right, no);
            }
            Operator::Or => {
                let yes = self.table.boolean(true);
                return self.table.branch(left, yes, right);
            }
            Operator::Equal | Operator::Unequal => ("Equal", [left, right]),
            Operator::Less | Operator::AtLeast => ("Less", [left, right]),
            Operator::Greater | Operator::AtMost => ("Less", [right, left]),
            Operator::Add => ("Add", [left, right]),
            Operator::Subtract => ("Sub", [left, right]),
            Operator::Multiply => ("Mul", [left, right]),
            Operator::Divide => ("Div", [left, right]),
            Operator::Power => ("Pow", [left, right]),
        };
        if self.typed.integer_tests.contains(&link.id) {
            // For integers a < b exactly when a + 1/2 < b, and that is never a tie.
            let half =
                self.table.number(&Number { digits: "5".into(), exponent: -1, natural: false });
            operands[0] = self.table.call("Add", link.span, &[operands[0], half]);
        }
        let is_natural =
            op == "Equal" || matches!(self.typed.types[link.id], Type::Number(Level::Nat));
        let prefix = if is_natural { "Nat" } else { "" };
        let row = self.table.call(&format!("{prefix}{op}"), link.span, &operands);
        match link.operator {
            Operator::Unequal | Operator::AtMost | Operator::AtLeast => self.table.not(row),
            _ => row,
        }
    }
}
