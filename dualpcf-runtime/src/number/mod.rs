//! Kinds of number that enclose a real, and the functions on them.

mod ball;
mod balls;
mod batch;
mod complex;
mod elementary;
mod function;
mod host;
mod interval;
mod lanes;
pub(crate) mod series;

pub(crate) use balls::Balls;
pub(crate) use batch::Batch;
pub(crate) use complex::{Boxes, Complex, Region};
pub use elementary::Elementary;
pub(crate) use function::{
    Approach, Builder, Domain, Facts, Monotonicity, Parity, Position, Slope,
};
pub(crate) use host::with_default_settings;
pub(crate) use interval::{HARDWARE, Interval};
pub(crate) use lanes::Lanes;
pub(crate) use series::Series;

#[cfg(test)]
mod conformance;
#[cfg(test)]
pub(crate) mod testing;
