//! What expressions reduce to, and the arguments that wait to be reduced.

use super::budget::{Budget, with_stack};
use super::number::{Jet, Tags};
use crate::term::{Code, Form, Type, Untyped};
use rug::Integer;
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

/// A weak head normal form. Those that are not yet data keep their cost, as ⟨λx. e, n⟩ does.
#[derive(Clone)]
pub(super) enum Value<'a> {
    Boolean(bool),
    Natural(Rc<Integer>),
    Number(Jet),
    /// ⊥, of any type. As a number it is ⊥ in these perturbations too, and constant in others.
    Unknown(Tags),
    /// ⊥ of a function or tuple type.
    Bottom(&'static Type),
    /// An unfolding of `Y` at a function or tuple type, with that type.
    Unfolded(&'static Type, Rc<Value<'a>>),
    Lambda(u32, Scope<'a>, u32),
    Tuple(Rc<[Thunk<'a>]>, u32),
    /// A polynomial, a piecewise-linear function or an array.
    Data(&'a Form, u32),
    /// The gradient of a functional at a function of a natural, by their expressions.
    Partials([u32; 2], Scope<'a>, u32),
    /// The function that is 1 at this natural, and 0 at the others.
    Unit(Thunk<'a>, u32),
    /// A function or a tuple, plus a perturbation times another.
    Perturbed(Tags, Rc<[Value<'a>; 2]>),
}

/// The derivatives that are being taken around a reduction.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub(super) open: Tags,
    /// The perturbations that even a `real` may carry, since a search has moved its variable.
    pub(super) in_reals: Tags,
    /// Whether the program itself has asked for one of them.
    pub(super) differentiating: bool,
    /// Whether this is a branch of an undecided test.
    pub(super) undecided: bool,
}

/// A shared link in a chain that may be longer than the stack is deep.
struct Link<T>(Option<Rc<T>>);

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        if let Some(last) = self.0.take_if(|shared| Rc::strong_count(shared) == 1) {
            with_stack(|| drop(last));
        }
    }
}

/// A program, and what its variables stand for.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub(super) code: &'static Code,
    pub(super) captures: &'a [Untyped],
    variables: Link<Binding<'a>>,
}

struct Binding<'a>(Thunk<'a>, Link<Binding<'a>>);

impl<'a> Scope<'a> {
    pub(super) fn new(code: &'static Code, captures: &'a [Untyped]) -> Self {
        Self { code, captures, variables: Link(None) }
    }

    pub(super) fn bind(&self, variable: Thunk<'a>) -> Self {
        let binding = Binding(variable, self.variables.clone());
        Self { variables: Link(Some(Rc::new(binding))), ..*self }
    }

    pub(super) fn variable(&self, index: u32) -> &Thunk<'a> {
        let mut bindings = std::iter::successors(self.variables.0.as_ref(), |b| b.1.0.as_ref());
        &bindings.nth(index as usize).expect("a term is closed").0
    }
}

/// An argument. Call-by-name substitutes it bare, so it takes the cost of each place that uses it.
pub(super) enum Delayed<'a> {
    Ready(Value<'a>),
    Expr(u32, Scope<'a>),
    Term(&'a Untyped),
    /// `Y f`, by its type and `f`.
    Fix(&'static Type, Thunk<'a>),
    /// A point, plus a perturbation times a direction.
    Perturbed(Tags, Thunk<'a>, Thunk<'a>),
}

/// A [`Delayed`] argument that remembers its value at each cost. That changes no result.
#[derive(Clone)]
pub(super) struct Thunk<'a>(Link<Memo<'a>>);

pub(super) struct Memo<'a> {
    pub(super) delayed: Delayed<'a>,
    /// Where it was written; it cannot depend on a perturbation opened since.
    pub(super) context: Context,
    at_any_cost: OnceCell<Value<'a>>,
    by_cost: RefCell<FxHashMap<u32, Value<'a>>>,
    budget: &'a Budget,
    bytes: Cell<u64>,
}

impl<'a> Thunk<'a> {
    pub(super) fn new(delayed: Delayed<'a>, context: Context, budget: &'a Budget) -> Self {
        let (at_any_cost, by_cost, bytes) = Default::default();
        let memo = Memo { delayed, context, at_any_cost, by_cost, budget, bytes };
        memo.hold(size_of::<Memo>() as u64 + 64);
        Self(Link(Some(Rc::new(memo))))
    }

    pub(super) fn memo(&self) -> &Memo<'a> {
        self.0.0.as_ref().expect("a thunk's link is emptied only as it is dropped")
    }
}

impl<'a> Memo<'a> {
    fn hold(&self, bytes: u64) {
        self.budget.hold(bytes);
        self.bytes.set(self.bytes.get() + bytes);
    }

    pub(super) fn recall(&self, cost: u32) -> Option<Value<'a>> {
        self.at_any_cost.get().cloned().or_else(|| {
            self.by_cost.borrow().get(&cost).cloned().inspect(|_| self.budget.read_cost())
        })
    }

    pub(super) fn remember(&self, value: &Value<'a>, cost: u32, was_cost_read: bool) {
        let data_bytes = match value {
            Value::Boolean(_) => Some(0),
            Value::Natural(natural) => Some(64 + u64::from(natural.significant_bits() / 8)),
            Value::Number(jet) => Some(jet.bytes()),
            _ => None,
        };
        self.hold(data_bytes.unwrap_or(0));
        if data_bytes.is_some() && !was_cost_read {
            self.at_any_cost.get_or_init(|| value.clone());
        } else {
            self.hold(4 * size_of::<Value>() as u64);
            self.by_cost.borrow_mut().insert(cost, value.clone());
        }
    }
}

impl Drop for Memo<'_> {
    fn drop(&mut self) {
        self.budget.release(self.bytes.get());
    }
}
