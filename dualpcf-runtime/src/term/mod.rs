//! Terms: what the macro builds and both evaluators read.

mod code;
mod outline;
mod untyped;

pub use code::{Code, Expr, Literal, Op, Site, Type};
pub use untyped::Untyped;
pub(crate) use untyped::{Array, Entries, Form, Number};
