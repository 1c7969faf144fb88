//! The rules for the λ-calculus, tests, tuples and `Y`.

use super::budget::Budget;
use super::data;
use super::number::{Arithmetic, EPSILON, Interval, Jet, Tags};
use super::value::{Context, Delayed, Scope, Thunk, Value};
use crate::error::{Error, ErrorKind};
use crate::term::{Array, Entries, Expr, Form, Op, Type, Untyped};
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

pub(super) type Reduct<'a> = Result<Value<'a>, Error>;

/// The n of ⟨e, n⟩, and what surrounds it.
#[derive(Clone, Copy)]
pub(super) struct At {
    pub(super) cost: u32,
    pub(super) context: Context,
}

pub(super) struct Machine<'a> {
    pub(super) budget: &'a Budget,
    is_from_paper: bool,
    /// One thunk for each captured term, by its identity.
    terms: RefCell<FxHashMap<usize, Thunk<'a>>>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(budget: &'a Budget, is_from_paper: bool) -> Self {
        Self { budget, is_from_paper, terms: RefCell::default() }
    }

    pub(super) fn arithmetic(&self, cost: u32) -> Arithmetic<'a> {
        Arithmetic { budget: self.budget, cost, zero_absorbs: self.is_from_paper }
    }

    pub(super) fn thunk(&self, delayed: Delayed<'a>, context: Context) -> Thunk<'a> {
        Thunk::new(delayed, context, self.budget)
    }

    pub(super) fn delay(&self, expr: u32, scope: &Scope<'a>, context: Context) -> Thunk<'a> {
        match scope.code.exprs[expr as usize] {
            Expr::Var(index) => self.variable(index, scope).clone(),
            _ => self.thunk(Delayed::Expr(expr, scope.clone()), context),
        }
    }

    fn variable<'s>(&self, index: u32, scope: &'s Scope<'a>) -> &'s Thunk<'a> {
        self.budget.spend(u64::from(index / 32));
        scope.variable(index)
    }

    pub(super) fn term(&self, term: &'a Untyped, cost: u32) -> Reduct<'a> {
        let new = || self.thunk(Delayed::Term(term), Context::default());
        let thunk = self.terms.borrow_mut().entry(term.identity()).or_insert_with(new).clone();
        self.force(&thunk, cost)
    }

    fn force(&self, thunk: &Thunk<'a>, cost: u32) -> Reduct<'a> {
        let memo = thunk.memo();
        if let Some(value) = memo.recall(cost) {
            return Ok(value);
        }
        let (at, readings) = (At { cost, context: memo.context }, self.budget.cost_readings());
        let value = match &memo.delayed {
            Delayed::Ready(value) => return Ok(value.clone()),
            Delayed::Expr(expr, scope) => self.reduce(*expr, scope, at),
            Delayed::Term(term) => self.form(term.form(), at),
            Delayed::Fix(of, function) => self.budget.nested(|| self.fix(of, function, at)),
            Delayed::Perturbed(tag, point, direction) => {
                self.perturb(*tag, self.force(point, cost)?, self.force(direction, cost)?)
            }
        }?;
        memo.remember(&value, cost, self.budget.cost_readings() != readings);
        Ok(value)
    }

    fn form(&self, form: &'a Form, at: At) -> Reduct<'a> {
        Ok(match form {
            Form::Program(code, captures) => {
                return self.reduce(code.root(), &Scope::new(code, captures), at);
            }
            Form::Bool(boolean) => Value::Boolean(*boolean),
            Form::Natural(natural) => Value::Natural(Rc::new(natural.clone())),
            Form::Real(number) => Value::Number(data::constant(number)),
            Form::Polynomial(_) | Form::Samples(_) | Form::Array(_) => Value::Data(form, at.cost),
            Form::Invalid(error) => return Err(error.clone()),
        })
    }

    /// ⟨`expr`, n⟩.
    pub(super) fn reduce(&self, expr: u32, scope: &Scope<'a>, at: At) -> Reduct<'a> {
        let delay = |expr| self.delay(expr, scope, at.context);
        self.budget.nested(|| match scope.code.exprs[expr as usize] {
            Expr::Var(index) => self.force(self.variable(index, scope), at.cost),
            Expr::Capture(index) => self.term(&scope.captures[index as usize], at.cost),
            Expr::Bool(boolean) => Ok(Value::Boolean(boolean)),
            Expr::Nat(literal) => Ok(Value::Natural(Rc::new(literal.value().into_numer_denom().0))),
            Expr::Real(literal) => Ok(Value::Number(Jet::point(literal.value()))),
            Expr::Lambda(body) => Ok(Value::Lambda(body, scope.clone(), at.cost)),
            // ⟨e₁ e₂, n⟩ → ⟨e₁, n⟩ e₂
            Expr::Apply(function, argument) => {
                self.apply(&self.reduce(function, scope, at)?, delay(argument), at.context)
            }
            Expr::Let(value, body) => self.reduce(body, &scope.bind(delay(value)), at),
            Expr::If(test, yes, no) => match self.reduce(test, scope, at)? {
                Value::Boolean(holds) => self.reduce(if holds { yes } else { no }, scope, at),
                _ => self.undecided([yes, no], scope, at),
            },
            Expr::Tuple(fields) => {
                Ok(Value::Tuple(fields.iter().copied().map(delay).collect(), at.cost))
            }
            Expr::Field(tuple, position) => {
                self.field(&self.reduce(tuple, scope, at)?, position as usize, at.context)
            }
            Expr::Fix(of, _, function) => self.fix(of, &delay(function), at),
            Expr::Call(op, site, operands) => self.call(op, site, operands, scope, at),
        })
    }

    pub(super) fn apply(
        &self,
        function: &Value<'a>,
        argument: Thunk<'a>,
        context: Context,
    ) -> Reduct<'a> {
        match function {
            // ⟨λx. e, m⟩ e′ → ⟨e[e′/x], m⟩
            &Value::Lambda(body, ref scope, cost) => {
                self.reduce(body, &scope.bind(argument), At { cost, context })
            }
            &Value::Data(Form::Array(array), cost) => match self.force(&argument, cost)? {
                Value::Natural(index) => self.entry(array, &index, cost),
                _ => Ok(Value::Unknown(context.open)),
            },
            // A partial derivative is `D` along a unit vector.
            &Value::Partials([functional, point], ref scope, cost) => {
                let unit = self.thunk(Delayed::Ready(Value::Unit(argument, cost)), context);
                let line = (self.delay(point, scope, context), unit);
                self.derivative(Op::D, functional, [line], scope, At { cost, context })
                    .map(Value::Number)
            }
            &Value::Unit(ref index, cost) => {
                Ok(match (self.force(index, cost)?, self.force(&argument, cost)?) {
                    (Value::Natural(i), Value::Natural(j)) => {
                        Value::Number(Jet::point(u8::from(i == j)))
                    }
                    _ => Value::Unknown(context.in_reals),
                })
            }
            &Value::Data(form, cost) => {
                let x = self.number(self.force(&argument, cost)?)?;
                Ok(Value::Number(data::value_at(form, &x, self.arithmetic(cost))))
            }
            Value::Perturbed(tag, parts) => {
                let point = self.apply(&parts[0], argument.clone(), context)?;
                self.perturb(*tag, point, self.apply(&parts[1], argument, context)?)
            }
            Value::Bottom(Type::Arrow(_, result)) => Ok(bottom(result, context)),
            Value::Unfolded(Type::Arrow(_, result), function) => {
                Ok(unfolded(result, self.apply(function, argument, context)?, context))
            }
            Value::Unknown(tags) => Ok(Value::Unknown(tags | context.open)),
            _ => Err(ill_typed()),
        }
    }

    fn entry(&self, array: &'a Array, index: &Integer, cost: u32) -> Reduct<'a> {
        let position = index.to_usize().filter(|&position| position < array.len());
        let position = position.ok_or_else(|| array.past_the_end(index))?;
        match &array.entries {
            Entries::Floats(floats) => Rational::from_f64(floats[position])
                .map(|value| Value::Number(Jet::point(value)))
                .ok_or_else(ill_typed),
            Entries::Terms(terms) => self.term(&terms[position], cost),
        }
    }

    fn field(&self, tuple: &Value<'a>, position: usize, context: Context) -> Reduct<'a> {
        let field = |tuple| self.field(tuple, position, context);
        match tuple {
            Value::Tuple(fields, cost) => self.force(&fields[position], *cost),
            Value::Perturbed(tag, parts) => {
                self.perturb(*tag, field(&parts[0])?, field(&parts[1])?)
            }
            Value::Bottom(Type::Tuple(fields)) => Ok(bottom(&fields[position], context)),
            Value::Unfolded(Type::Tuple(fields), tuple) => {
                Ok(unfolded(&fields[position], field(tuple)?, context))
            }
            Value::Unknown(_) => Ok(tuple.clone()),
            _ => Err(ill_typed()),
        }
    }

    /// `point` + `tag`·`direction`, pointwise on functions and tuples.
    fn perturb(&self, tag: Tags, point: Value<'a>, direction: Value<'a>) -> Reduct<'a> {
        match (&point, &direction) {
            (Value::Unknown(a), Value::Unknown(b)) => Ok(Value::Unknown(a | b | tag)),
            (Value::Number(_) | Value::Natural(_), _)
            | (_, Value::Number(_) | Value::Natural(_)) => {
                let step = self.number(direction)?.times(tag);
                Ok(Value::Number(self.arithmetic(0).add(&self.number(point)?, &step)))
            }
            _ => Ok(Value::Perturbed(tag, Rc::new([point, direction]))),
        }
    }

    /// On a continuous type ⟨Y, 0⟩ f → ⊥ and ⟨Y, n + 1⟩ f → ⟨f (Y f), n⟩. Elsewhere `Y` is free.
    fn fix(&self, of: &'static Type, function: &Thunk<'a>, at: At) -> Reduct<'a> {
        let mut cost = at.cost;
        if is_continuous(of) {
            self.budget.read_cost();
            let Some(lower) = cost.checked_sub(1) else { return Ok(bottom(of, at.context)) };
            cost = lower;
        }
        let again = self.thunk(Delayed::Fix(of, function.clone()), at.context);
        Ok(unfolded(of, self.apply(&self.force(function, cost)?, again, at.context)?, at.context))
    }

    /// An undecided test gives ⊥. A real ⊥ has derivative 0 and a dual one does not; types leave no
    /// trace in a term, so the branches are reduced to see which perturbations they carry.
    fn undecided(&self, branches: [u32; 2], scope: &Scope<'a>, at: At) -> Reduct<'a> {
        let Context { open, in_reals, undecided, .. } = at.context;
        if open == in_reals || undecided {
            return Ok(Value::Unknown(open));
        }
        let at = At { context: Context { undecided: true, ..at.context }, ..at };
        let mut tags = in_reals;
        for branch in branches {
            tags |= match self.reduce(branch, scope, at) {
                Ok(Value::Boolean(_) | Value::Natural(_)) => 0,
                Ok(Value::Number(jet)) => jet.tags(),
                Ok(Value::Unknown(tags)) => tags,
                Ok(_) => open,
                Err(error) if error.kind() == ErrorKind::Domain => 0,
                Err(error) => return Err(error),
            };
        }
        Ok(Value::Unknown(tags))
    }

    /// `value` where a real or a dual is expected.
    pub(super) fn number(&self, value: Value<'a>) -> Result<Jet, Error> {
        let jet = match value {
            Value::Number(jet) => jet,
            Value::Natural(natural) => Jet::Plain(Interval::point(&*natural)),
            Value::Unknown(tags) => Jet::bottom(tags),
            _ => return Err(ill_typed()),
        };
        self.arithmetic(0).admit(jet.standard().clone());
        self.budget.check().map(|()| jet)
    }
}

fn is_continuous(of: &Type) -> bool {
    match of {
        Type::Bool | Type::Nat => false,
        Type::Real | Type::Dual => true,
        Type::Arrow(_, result) => is_continuous(result),
        Type::Tuple(fields) => fields.iter().any(is_continuous),
    }
}

fn bottom<'a>(of: &'static Type, context: Context) -> Value<'a> {
    match of {
        Type::Bool | Type::Nat | Type::Real => Value::Unknown(context.in_reals),
        Type::Dual => Value::Unknown(context.open | EPSILON),
        Type::Arrow(..) | Type::Tuple(_) => Value::Bottom(of),
    }
}

/// An unfolding of `Y`, with no perturbation that its type rules out. An undecided test can bring
/// one in, and the result would then be wider than the [`bottom`] of a lower cost.
fn unfolded<'a>(of: &'static Type, value: Value<'a>, context: Context) -> Value<'a> {
    match (of, value) {
        (Type::Dual, value) | (_, value @ Value::Unfolded(..)) => value,
        (Type::Arrow(..) | Type::Tuple(_), value) => Value::Unfolded(of, Rc::new(value)),
        (_, Value::Unknown(tags)) => Value::Unknown(tags & context.in_reals),
        (_, Value::Number(jet)) if jet.tags() & !context.in_reals != 0 => {
            let kept = jet.tags() & context.in_reals;
            Value::Number(Jet::build(kept, &|subset| jet.coefficient(subset)))
        }
        (_, value) => value,
    }
}

/// Only a term put together by hand, from the hidden interface, can meet this.
pub(super) fn ill_typed() -> Error {
    Error::new(ErrorKind::Input, "the term is not well typed")
}
