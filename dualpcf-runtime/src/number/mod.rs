//! Kinds of number that enclose a real, and the functions on them.

mod ball;
mod balls;
mod batch;
mod complex;
mod elementary;
mod interval;
pub(crate) mod series;

pub(crate) use balls::Balls;
pub(crate) use batch::Batch;
pub(crate) use complex::{Complex, Region};
pub use elementary::Elementary;
pub(crate) use interval::{HARDWARE, Interval};
pub(crate) use series::Series;

#[cfg(test)]
mod conformance;
#[cfg(test)]
mod testing;
