//! What is kept while a recursion is turned into equations: of reals (`system.rs`), of tails
//! (`contraction.rs`) or of functions (`picard.rs`).

use super::store::{Context, Suspension, Thunk};
use crate::graph::{Id, Placeholder, Recursion, Var, Vars};
use crate::term::Type;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
pub(super) enum Step {
    Field(u32),
    Argument(&'static Type),
}

#[derive(Clone)]
pub(super) struct Call {
    /// What is done to the definition, in order.
    pub(super) steps: Vec<Step>,
    /// The arguments, with each tuple replaced by its fields.
    pub(super) arguments: Vec<(Thunk, &'static Type)>,
    pub(super) result: &'static Type,
}

impl Call {
    /// The fields that it takes of tuples of definitions.
    pub(super) fn fields(&self) -> impl Iterator<Item = u32> {
        self.steps.iter().filter_map(|step| match step {
            Step::Field(field) => Some(*field),
            Step::Argument(_) => None,
        })
    }

    pub(super) fn has_real_at(&self, position: usize) -> bool {
        matches!(self.arguments.get(position), Some((_, Type::Real | Type::Dual)))
    }
}

/// A system whose equations are being found.
pub(super) struct System {
    pub(super) var: Var,
    pub(super) instances: FxHashSet<u32>,
    /// The call behind each unknown.
    pub(super) unknowns: Vec<u32>,
    /// The variables from outside that the arguments of those calls may depend on.
    pub(super) arguments: Vars,
    /// The unknowns that have no equation yet.
    pub(super) pending: Vec<(usize, Context)>,
    /// Thunks before this one outlive the system.
    pub(super) first_thunk: Thunk,
    /// Those of them that have been forced since, as they were before.
    pub(super) forced: Vec<(Thunk, Suspension)>,
}

/// What tells one function from another: the fields taken, and the functions passed.
pub(super) type Callee = (Vec<u32>, Vec<Thunk>);

/// An unfolding at variable arguments.
pub(super) struct Induction {
    pub(super) recursion: Recursion,
    /// The calls met, each with the index of the first number in its result.
    pub(super) functions: Vec<(Callee, Call, usize)>,
    pub(super) count: usize,
    /// Thunks before this one cannot depend on the arguments.
    pub(super) first_thunk: Thunk,
    pub(super) has_failed: bool,
}

/// What tells one call from another, apart from the time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Time,
    Field(u32),
    Number(Id),
    /// A function or a set, by its thunk.
    Function(u32),
}

/// The solution of a set of equations.
pub(super) struct Recognised {
    /// The position of the time among a call's arguments.
    pub(super) position: usize,
    pub(super) time: Var,
    /// The numbers in each call's result, as functions of the time.
    pub(super) results: FxHashMap<Vec<Key>, Vec<Id>>,
    /// It holds while this many scopes are open, the last of them with this serial.
    pub(super) level: u8,
    pub(super) serial: u32,
}

/// What is known of the calls of one instance.
#[derive(Default)]
pub(super) struct Record {
    /// The open scopes and the depth at the last call.
    pub(super) last_call: Option<(u8, u32)>,
    pub(super) failures: u32,
    pub(super) recognised: Vec<Recognised>,
}

/// An unfolding with placeholders.
pub(super) struct Probe {
    /// The instance whose calls are placeholders.
    pub(super) stand_in: u32,
    pub(super) position: usize,
    pub(super) time: Var,
    /// Thunks before this one cannot depend on the time.
    pub(super) first_thunk: Thunk,
    /// The calls met, each with a placeholder for every number in its result.
    pub(super) calls: Vec<(Vec<Key>, Call, Vec<Placeholder>)>,
    /// How many of them have been, or are being, unfolded.
    pub(super) unfolded: usize,
    pub(super) is_circular: bool,
    pub(super) has_failed: bool,
}
