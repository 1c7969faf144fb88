//! Recursive definitions, and the arguments that they have collected.

use super::children::Firstborn;
use super::equations::{Induction, Record};
use super::store::{Thunk, Value};
use crate::error::Place;
use crate::graph::Id;
use crate::term::Type;

/// One evaluation of `Y f`.
pub(super) struct Instance {
    pub(super) function: Thunk,
    pub(super) place: Option<Place>,
    /// The spine without arguments.
    pub(super) root: u32,
    /// The definition as its own argument, where it waits for more and so is a value.
    pub(super) itself: Thunk,
    pub(super) record: Record,
    /// Set while it stands in for a definition that is unfolded at variable arguments.
    pub(super) induction: Option<Box<Induction>>,
}

/// The last thing done to a recursive definition.
#[derive(Clone, Copy)]
pub(super) enum Use {
    Nothing,
    Argument(Thunk),
    Field(u32),
}

#[derive(Clone)]
pub(super) enum Progress {
    Fresh,
    Running,
    /// The state that stands for it while its system is set up.
    Unknown(Id),
    Done {
        value: Value,
        /// The depth that it was made at, if some call beneath was cut, and else 0.
        depth: u32,
        /// It holds while this many scopes are open, the last of them with this serial.
        level: u8,
        serial: u32,
    },
}

/// A recursive definition with some arguments.
pub(super) struct Spine {
    pub(super) instance: u32,
    pub(super) parent: u32,
    pub(super) last: Use,
    /// The type of what is left.
    pub(super) kind: &'static Type,
    /// A number above every variable that it can depend on.
    pub(super) level: u8,
    /// Whether any argument has been passed.
    pub(super) applied: bool,
    pub(super) progress: Progress,
    pub(super) firstborn: Firstborn,
}
