//! Kinds of number that enclose a real, and the functions on them.

mod batch;
mod elementary;
mod interval;

pub(crate) use batch::Batch;
pub use elementary::Elementary;
pub(crate) use interval::{HARDWARE, Interval};
