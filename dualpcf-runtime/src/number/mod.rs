//! Kinds of number that enclose a real, and the functions on them.

mod ball;
mod balls;
mod batch;
mod binary;
mod complex;
mod elementary;
mod function;
mod hardware_ball;
mod host;
mod interval;
mod kernels;
mod limb_ball;
mod mpfr_ball;
pub(crate) mod series;

pub(crate) use balls::Balls;
pub(crate) use batch::Batch;
pub(crate) use binary::pow2;
pub(crate) use complex::{Boxes, Complex, Region};
pub use elementary::Elementary;
pub(crate) use function::{Approach, Builder, Domain, Monotonicity, Position};
pub(crate) use host::with_default_settings;
pub(crate) use interval::{HARDWARE, Interval};
pub(crate) use series::Series;

#[cfg(test)]
mod conformance;
#[cfg(test)]
pub(crate) mod testing;
