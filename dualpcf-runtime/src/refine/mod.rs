//! The loop that owns precision, tolerance and the deadline.

use crate::clock::Clock;
use crate::error::{Error, Shortfall};
use crate::term::{Number, Untyped};
use rug::{Float, Integer};

/// The width that an answer may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accuracy {
    /// At most 10⁻ⁿ.
    Decimals(u32),
    /// At most 10⁻ⁿ times the least magnitude in the enclosure.
    Significant(u32),
}

/// Bounds on a real; they may be infinite, and are never NaN.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) lo: Float,
    pub(crate) hi: Float,
    /// `None` exactly when the accuracy was met.
    pub(crate) shortfall: Option<Shortfall>,
}

/// Evaluates a real-valued term of some real parameters, keeping what one call can use of another.
#[derive(Clone)]
pub(crate) struct Engine {}

impl Engine {
    /// An engine for `term`, which takes `arity` reals one after another.
    pub(crate) fn new(term: &Untyped, arity: usize) -> Self {
        todo!()
    }

    /// Encloses the term's value at `arguments`.
    pub(crate) fn enclose(
        &mut self,
        arguments: &[Number],
        accuracy: Accuracy,
        clock: &Clock,
    ) -> Result<Answer, Error> {
        todo!()
    }
}

/// The value of a term of type `nat`.
pub(crate) fn natural(term: &Untyped, clock: &Clock) -> Result<Integer, Error> {
    todo!()
}

/// The value of a term of type `bool`.
pub(crate) fn boolean(term: &Untyped, clock: &Clock) -> Result<bool, Error> {
    todo!()
}
