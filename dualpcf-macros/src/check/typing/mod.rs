//! Checks each expression against the type that its context expects.

mod binding;
mod builtin;
mod operation;

use super::complaint::{Complaint, Fault, Reason};
use super::levels::{Bound, Levels, Scheme};
use crate::errors::{Errors, Extent};
use crate::limits::too_large;
use crate::signature::Signature;
use crate::tree::{Expr, Id, Kind, Meaning, Name, Pattern, Program};
use crate::types::{Level, Shape, Type};
use std::collections::{BTreeMap, HashSet};

/// What code generation needs to know about a program.
pub(crate) struct Typed {
    pub ty: Type,
    /// By `Id`, the type of each fixed point's pattern, of each built-in at its use, and of the
    /// operands of each operator.
    pub types: Vec<Type>,
    /// The comparisons, inside a recursion, of reals that are certainly integers. Left undecided
    /// at a tie, `n < 2` or `i < n - 1` would miss the base case.
    pub integer_tests: HashSet<Id>,
}

type Ty = Type<Bound>;

struct Checker<'t> {
    levels: Levels,
    /// By `Id`, what each pattern in scope stands for.
    schemes: Vec<Scheme>,
    /// By `Id`, what code generation asks about.
    types: Vec<Ty>,
    /// What to say if a use turns out to be wrong, and the uses already known to be.
    complaints: Vec<Complaint<'t>>,
    upheld: Vec<usize>,
    /// How many fixed points are open, and the comparisons met inside any.
    recursion: usize,
    recursive_tests: Vec<(Id, Bound)>,
    program: &'t Program,
    imports: &'t [Signature],
    shapes: &'t [Shape],
    errors: &'t mut Errors,
}

pub(super) fn check(
    program: &Program,
    imports: &[Signature],
    shapes: &[Shape],
    errors: &mut Errors,
) -> Typed {
    let mut checker = Checker {
        levels: Levels::new(),
        schemes: (0..program.ids).map(|_| Scheme::shared(Type::Unknown)).collect(),
        types: vec![Type::Unknown; program.ids],
        complaints: Vec::new(),
        upheld: Vec::new(),
        recursion: 0,
        recursive_tests: Vec::new(),
        program,
        imports,
        shapes,
        errors,
    };
    let whole = checker.infer(&program.body);
    let Checker { levels, types, complaints, upheld, recursive_tests, errors, .. } = checker;
    let solution = levels.solve(&whole);
    let excesses =
        solution.violations.iter().map(|&(id, found, allowed)| (id, Some((found, allowed))));
    let upheld: BTreeMap<_, _> = excesses.chain(upheld.into_iter().map(|id| (id, None))).collect();
    for (id, excess) in upheld {
        errors.report(complaints[id].at, complaints[id].message(&solution, excess));
    }
    let integer_tests =
        recursive_tests.into_iter().filter(|&(_, sides)| solution.is_integer(sides));
    Typed {
        ty: solution.resolve(&whole),
        types: types.iter().map(|ty| solution.resolve(ty)).collect(),
        integer_tests: integer_tests.map(|(id, _)| id).collect(),
    }
}

fn fixed(ty: &Type) -> Ty {
    ty.map(|&level, _| Bound::Fixed(level))
}

/// Whether a function has as many parameters as `expected`, as far as can be seen. If not, it
/// is wrong as a whole.
fn has_arity_of(expected: &Ty, parameters: &[Pattern], body: &Expr) -> bool {
    let arity = expected.uncurried().0.len();
    let gives_number = matches!(body.kind, Kind::Number(_) | Kind::Chain(..) | Kind::Negate(_));
    arity == parameters.len() || arity > parameters.len() && !gives_number
}

impl<'t> Checker<'t> {
    fn note(&mut self, complaint: Complaint<'t>) -> usize {
        self.complaints.push(complaint);
        self.complaints.len() - 1
    }

    fn complain(&mut self, complaint: Complaint<'t>) -> Ty {
        let id = self.note(complaint);
        self.upheld.push(id);
        Type::Unknown
    }

    /// Returns whether the shapes agree.
    fn convert(&mut self, from: &Ty, to: &Ty, complaint: Complaint<'t>) -> bool {
        let id = self.note(complaint);
        let agree = from.pass_to(to, &mut |&from, &to| self.levels.convert(from, to, id));
        self.upheld.extend((!agree).then_some(id));
        agree
    }

    fn use_at(&mut self, expr: &'t Expr, found: &Ty, expected: &Ty, reason: Reason) -> bool {
        let fault = Fault::Mismatch(expected.clone(), reason);
        self.convert(found, expected, Complaint::about(expr, found, fault))
    }

    fn bounded(&mut self, ty: Ty, at: Extent) -> Ty {
        if !ty.is_too_large() {
            return ty;
        }
        self.errors.report_once(at, too_large());
        Type::Unknown
    }

    fn infer(&mut self, expr: &'t Expr) -> Ty {
        let ty = match &expr.kind {
            Kind::Number(number) => {
                Type::Number(Bound::Fixed(if number.natural { Level::Nat } else { Level::Real }))
            }
            Kind::Broken => Type::Unknown,
            Kind::Name(name) => self.name(name, expr),
            Kind::Splice(index) => fixed(&self.program.splices[*index].ty),
            Kind::Lambda(parameters, body) => {
                let parameters = parameters.iter().map(|p| self.parameter(p)).collect();
                Type::function(parameters, self.infer(body))
            }
            Kind::Fix(pattern, body) => self.fixed_point(pattern, body),
            Kind::Apply(head, arguments) => self.application(head, arguments),
            Kind::Negate(operand) => {
                let result = Type::Number(self.levels.at_least(Level::Real));
                self.expect(operand, result, Reason::Operand("-"))
            }
            // In `!x < 1` the mistake is one pair of missing brackets.
            Kind::Not(operand) => match self.check(operand, &Type::Bool, Reason::Operand("!")) {
                true => Type::Bool,
                false => Type::Unknown,
            },
            Kind::Chain(first, links) => self.chain(first, links),
            Kind::If(arms, last) => self.conditional(arms, last, None),
            Kind::Tuple(fields) => Type::Tuple(fields.iter().map(|f| self.infer(f)).collect()),
            Kind::Field(tuple, position) => self.field(tuple, *position),
            Kind::Block(block) => {
                block.bindings.iter().for_each(|binding| self.define(binding));
                self.infer(&block.result)
            }
            Kind::Typed(body, ty) => self.expect(body, fixed(ty), Reason::Declared),
        };
        self.bounded(ty, expr.at)
    }

    fn expect(&mut self, expr: &'t Expr, expected: Ty, reason: Reason) -> Ty {
        self.check(expr, &expected, reason);
        expected
    }

    /// Carries `expected` as far in as it goes, so that an error lands on the smallest offender.
    /// Returns false if that is `expr` itself, and its shape is wrong.
    fn check(&mut self, expr: &'t Expr, expected: &Ty, reason: Reason) -> bool {
        match (&expr.kind, expected) {
            (Kind::Lambda(parameters, body), _) if has_arity_of(expected, parameters, body) => {
                let mut rest = expected;
                for parameter in parameters {
                    let Type::Arrow(given, result) = rest else { break };
                    self.bind(parameter, given, reason, None);
                    rest = result;
                }
                self.check(body, rest, Reason::Declared);
            }
            (Kind::If(arms, last), Type::Arrow(..) | Type::Tuple(_)) => {
                self.conditional(arms, last, Some((expected.clone(), reason)));
            }
            (Kind::Tuple(fields), Type::Tuple(wanted)) if fields.len() == wanted.len() => {
                for (field, ty) in fields.iter().zip(&**wanted) {
                    self.check(field, ty, reason);
                }
            }
            (Kind::Block(block), _) => {
                block.bindings.iter().for_each(|binding| self.define(binding));
                self.check(&block.result, expected, reason);
            }
            _ => {
                let found = self.infer(expr);
                return self.use_at(expr, &found, expected, reason);
            }
        }
        true
    }

    /// `blamed` is at fault if this is a built-in that cannot take an operand of its shape.
    fn name(&mut self, name: &Name, blamed: &'t Expr) -> Ty {
        match name.meaning {
            Meaning::Unknown => Type::Unknown,
            Meaning::Bound(id) => self.levels.instantiate(&self.schemes[id]),
            Meaning::Import(index) => fixed(&self.imports[index].ty),
            Meaning::Builtin(builtin) => {
                self.types[name.id] = self.builtin(builtin, &self.shapes[name.id], blamed);
                self.types[name.id].clone()
            }
        }
    }

    fn application(&mut self, head: &'t Expr, arguments: &'t [Expr]) -> Ty {
        let whole = match head.name() {
            Some(name) => self.name(name, arguments.first().unwrap_or(head)),
            None => self.infer(head),
        };
        let mut function = whole.clone();
        for (index, argument) in arguments.iter().enumerate() {
            if let Type::Arrow(parameter, result) = &function {
                // After an argument of the wrong shape, the others may just be out of step.
                let fits = self.check(argument, parameter, Reason::Argument(head.builtin(), index));
                function = if fits { (**result).clone() } else { Type::Unknown };
                continue;
            }
            self.infer(argument);
            if !matches!(function, Type::Unknown) {
                let (at, fault) = match index {
                    0 => (head.at, Fault::NotFunction),
                    _ => (argument.at, Fault::Surplus(head.builtin(), index)),
                };
                function = self.complain(Complaint { at, ..Complaint::about(head, &whole, fault) });
            }
        }
        function
    }

    fn field(&mut self, tuple: &'t Expr, position: usize) -> Ty {
        let found = self.infer(tuple);
        match found.field(position) {
            Some(field) => field.clone(),
            None if matches!(found, Type::Unknown) => found,
            None => self.complain(Complaint::about(tuple, &found, Fault::NoField(position))),
        }
    }

    fn conditional(
        &mut self,
        arms: &'t [(Expr, Expr)],
        last: &'t Expr,
        mut expected: Option<(Ty, Reason)>,
    ) -> Ty {
        for (condition, _) in arms {
            self.check(condition, &Type::Bool, Reason::Condition);
        }
        for branch in arms.iter().map(|(_, branch)| branch).chain([last]) {
            if let Some((ty, reason)) = &expected {
                self.check(branch, ty, *reason);
            } else {
                let found = self.infer(branch);
                let joined = self.levels.open(&found);
                self.use_at(branch, &found, &joined, Reason::Declared);
                expected = Some((joined, Reason::Branch));
            }
        }
        expected.map_or(Type::Unknown, |(ty, _)| ty)
    }
}
