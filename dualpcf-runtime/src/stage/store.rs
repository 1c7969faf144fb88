//! The values, environments and suspended computations of staging. They live in arenas, so that
//! no chain of them is ever dropped recursively.

use crate::graph::adjoint::Mapping;
use crate::graph::{ARGUMENT_SLOT, Id, Var};
use crate::term::{Code, Untyped};
use rug::Integer;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A term's weak head normal form.
#[derive(Clone, Debug)]
pub(super) enum Value {
    Bool(bool),
    Nat(u64),
    BigNat(Rc<Integer>),
    /// A number. A natural or boolean that is not known while staging is one too, the boolean
    /// true where it is positive; and an error or a cut recursion is one at every type.
    Real(Id),
    Closure {
        body: u32,
        env: Env,
    },
    /// The position of the first field in [`Store::fields`].
    Tuple(u32),
    /// A function or tuple that depends on a test, from [`Store::choices`].
    Choice(u32),
    /// A function plus an infinitesimal multiple of another, from [`Store::shifts`].
    Shifted(u32),
    /// A function given by Rust data, by its unit.
    Data(u32),
    /// A test function, or a gradient.
    Mapping(Rc<Mapping>),
    /// A recursive definition with some of its arguments, by its spine.
    Recursive(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Env(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Thunk(pub(super) u32);

/// What a computation inherits from the place that asked for it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Context(u32);

impl Context {
    const DIFFERENTIATING: u32 = 1 << 31;

    /// How many recursive calls enclose it.
    pub(super) fn depth(self) -> u32 {
        self.0 & !Self::DIFFERENTIATING
    }

    pub(super) fn deeper(self) -> Self {
        Self(self.0 + 1)
    }

    pub(super) fn is_differentiating(self) -> bool {
        self.0 & Self::DIFFERENTIATING != 0
    }

    pub(super) fn differentiating(self) -> Self {
        Self(self.0 | Self::DIFFERENTIATING)
    }
}

/// A point and the direction that it is perturbed in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    pub(super) point: Thunk,
    pub(super) direction: Thunk,
    pub(super) var: Var,
    /// Tells this part of the point from every other.
    pub(super) slot: u32,
    /// The shift that was last applied to give this one, and its argument.
    pub(super) applied: Option<(u32, Thunk)>,
}

#[derive(Clone, Debug)]
pub(super) enum Suspension {
    Done(Value),
    Expr(u32, Env, Context),
    Apply(Thunk, Thunk, Context),
    Field(Thunk, u32, Context),
    Shift(u32),
    /// A recursive definition of ground type, by its spine.
    Call(u32, Context),
}

/// A branch of the tree of environments.
#[derive(Clone, Copy)]
struct Link {
    /// The environment without variable 0. An empty one is its own parent.
    parent: Env,
    thunk: Thunk,
    unit: u32,
    level: u8,
}

/// A term that the program is, imports or splices.
pub(super) struct Unit<'t> {
    pub(super) term: &'t Untyped,
    pub(super) code: &'static Code,
}

#[derive(Default)]
pub(super) struct Store<'t> {
    links: Vec<Link>,
    thunks: Vec<Suspension>,
    pub(super) units: Vec<Unit<'t>>,
    pub(super) fields: Vec<Thunk>,
    pub(super) choices: Vec<(Id, Value, Value)>,
    pub(super) shifts: Vec<Shift>,
    /// The slots of the fields of points, by that of their tuple and their position.
    slots: FxHashMap<(u32, u32), u32>,
    /// The bits of the big naturals that are kept.
    pub(super) natural_bits: u64,
}

impl<'t> Store<'t> {
    pub(super) fn new() -> Self {
        Self { links: Vec::with_capacity(32), thunks: Vec::with_capacity(32), ..Self::default() }
    }

    pub(super) fn cells(&self) -> usize {
        self.links.len() + self.thunks.len() + self.fields.len()
    }

    pub(super) fn empty_env(&mut self, unit: u32) -> Env {
        let env = Env(self.links.len() as u32);
        self.links.push(Link { parent: env, thunk: Thunk(0), unit, level: 0 });
        env
    }

    pub(super) fn lookup(&self, mut env: Env, index: u32) -> Thunk {
        for _ in 0..index {
            env = self.links[env.0 as usize].parent;
        }
        self.links[env.0 as usize].thunk
    }

    pub(super) fn env_level(&self, env: Env) -> u8 {
        self.links[env.0 as usize].level
    }

    pub(super) fn unit(&self, env: Env) -> &Unit<'t> {
        &self.units[self.links[env.0 as usize].unit as usize]
    }

    pub(super) fn suspend(&mut self, suspension: Suspension) -> Thunk {
        self.thunks.push(Suspension::Shift(0));
        let thunk = Thunk(self.thunks.len() as u32 - 1);
        self.set(thunk, suspension);
        thunk
    }

    pub(super) fn done(&mut self, value: Value) -> Thunk {
        self.suspend(Suspension::Done(value))
    }

    pub(super) fn get(&self, thunk: Thunk) -> &Suspension {
        &self.thunks[thunk.0 as usize]
    }

    pub(super) fn set(&mut self, thunk: Thunk, suspension: Suspension) {
        if let Suspension::Done(value) = &suspension {
            self.count(value);
        }
        self.thunks[thunk.0 as usize] = suspension;
    }

    /// Accounts for a value that is about to be kept.
    pub(super) fn count(&mut self, value: &Value) {
        if let Value::BigNat(n) = value
            && Rc::strong_count(n) <= 2
        {
            self.natural_bits += u64::from(n.significant_bits());
        }
    }

    pub(super) fn tuple(&mut self, fields: &[Thunk]) -> Value {
        self.fields.extend(fields);
        Value::Tuple((self.fields.len() - fields.len()) as u32)
    }

    pub(super) fn shift(&mut self, shift: Shift) -> u32 {
        self.shifts.push(shift);
        self.shifts.len() as u32 - 1
    }

    /// The slot of a field of a point. These count down, and those of parameters up.
    pub(super) fn field_slot(&mut self, tuple: u32, position: u32) -> u32 {
        let fresh = ARGUMENT_SLOT - 1 - self.slots.len() as u32;
        *self.slots.entry((tuple, position)).or_insert(fresh)
    }

    /// `parent` with one more binding, whose value depends on no variable from `level` on.
    pub(super) fn extend(&mut self, parent: Env, thunk: Thunk, level: u8) -> Env {
        let Link { unit, level: outer, .. } = self.links[parent.0 as usize];
        self.links.push(Link { parent, thunk, unit, level: level.max(outer) });
        Env(self.links.len() as u32 - 1)
    }
}

/// A function given by data, with its numbers as nodes.
#[derive(Clone)]
pub(super) enum Table {
    Coefficients(Rc<[Id]>),
    Samples(Rc<[Sample]>),
    /// An array in the graph's table.
    Floats(u32),
}

/// A point of a piecewise-linear function, and the slope that follows it.
pub(super) struct Sample {
    pub(super) at: Id,
    pub(super) height: Id,
    pub(super) slope: Id,
}
