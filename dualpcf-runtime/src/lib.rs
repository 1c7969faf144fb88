//! The runtime of `dualpcf`. Use it through that crate.

mod clock;
mod error;
mod limits;

mod number;

mod term;

mod quadrature;

mod refine;

pub use error::{Error, ErrorKind, Place, Shortfall};
pub use rug;

/// What the macro's expansion names. Not part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use crate::number::Elementary;
    pub use crate::term::{Code, Expr, Literal, Op, Site, Type, Untyped};
}
