//! Kinds of number that enclose a real, and the functions on them.

mod batch;
mod binary;
mod complex;
mod elementary;
mod function;
mod host;
mod interval;
mod limb_ball;
mod mpfr_ball;
mod precise_batch;
pub(crate) mod series;
mod simd;

pub(crate) use batch::Batch;
pub(crate) use binary::pow2;
pub(crate) use complex::{Boxes, Complex, Region};
pub use elementary::Elementary;
pub(crate) use function::{Approach, Builder, Domain, Monotonicity, Position};
pub(crate) use host::with_default_settings;
pub(crate) use interval::{HARDWARE, Interval};
pub(crate) use precise_batch::PreciseBatch;
pub(crate) use series::Series;
pub(crate) use simd::SimdBatch;

#[cfg(test)]
mod conformance;
#[cfg(test)]
pub(crate) mod testing;
