//! The binders that are open while a body is staged.

use crate::graph::Id;
use crate::solve::Hidden;

/// The values that a variable takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Range {
    Any,
    Between(Id, Id),
    /// The variable of a derivative, which is 0.
    Infinitesimal,
    /// The index of a sum or a product that is not written out.
    Index,
    /// The value of a call that needs its own value.
    Knot,
}

/// An open binder.
pub(super) struct Scope {
    pub(super) range: Range,
    /// Tells this scope from earlier ones of the same variable.
    pub(super) serial: u32,
    /// Whether it is a derivative's, and a function has been perturbed with it.
    pub(super) perturbs_function: bool,
    /// Whether it is that of `L`, `D` or the `gradient` by weights, whose rules reach into loops.
    pub(super) is_directional: bool,
    /// Whether an extremum is sought over the variable.
    pub(super) is_searched: bool,
    /// Set once a test has needed the range.
    pub(super) binding: Option<Hidden>,
}
