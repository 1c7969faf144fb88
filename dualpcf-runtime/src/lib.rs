//! The runtime of `dualpcf`. Use it through that crate.

mod clock;
mod error;
mod limits;
mod order;
mod stack;

mod number;

mod term;

mod quadrature;

mod graph;

mod solve;

mod stage;

mod refine;

mod reference;

mod api;

pub use api::{
    Arguments, Arrow, Bool, Bounds, Cancel, Curve, Differentiable, Dual, Enclosure, Goal, Ground,
    Nat, Prepared, Real, RealFunction, RealValue, Refinements, Request, Scalar, Subtype, Term,
    ToTerm, Type, Variable,
};
pub use error::{Assumption, Error, ErrorKind, Place, Premise, Shortfall};
pub use rug;

/// What the macro's expansion names. Not part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::api::{splice, term, untyped};
    pub use crate::number::Elementary;
    pub use crate::term::{Code, Expr, Literal, Op, Site, Type, Untyped};
}
