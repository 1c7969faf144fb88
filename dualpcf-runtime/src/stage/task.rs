//! The steps of the machine, and the frames on its stack.

use super::store::{Env, Thunk, Value};
use crate::graph::Id;

/// What the machine does next.
pub(super) enum Task {
    Eval(u32, Env),
    Force(Thunk),
    /// Hand a value to the top frame.
    Return(Value),
    /// Hand a value to this frame.
    Resume(Frame, Value),
    /// Find the value of a spine.
    Call(u32),
    /// Unfold a spine once, whatever is known of it.
    Unfold(u32),
}

/// What waits for a value.
#[derive(Clone, Debug)]
pub(super) enum Frame {
    Update(Thunk),
    Argument(Thunk),
    Field(u32),
    Branch {
        then: u32,
        otherwise: u32,
        env: Env,
    },
    /// A built-in, by its expression, waits for its first operand.
    First {
        call: u32,
        env: Env,
    },
    Second {
        call: u32,
        env: Env,
        first: Value,
    },
    /// A perturbation waits for its point.
    Point(u32),
    Direction {
        shift: u32,
        point: Id,
    },
    /// A recursive call, and how many calls had been cut when it began.
    Call {
        spine: u32,
        cuts: u32,
    },
}
