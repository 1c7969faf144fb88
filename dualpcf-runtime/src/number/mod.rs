//! Kinds of number that enclose a real, and the functions on them.

mod elementary;
mod interval;

pub use elementary::Elementary;
pub(crate) use interval::{HARDWARE, Interval};
