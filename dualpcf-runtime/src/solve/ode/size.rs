//! Rough sizes, which steer and prove nothing. Each is given by its log₂.

use crate::number::Interval;

/// The greatest size, and the inverse of the least, that hardware numbers hold with room to spare.
const HARDWARE_RANGE: f64 = 800.0;

/// Hardware numbers are preferred where no more than this many bits are wanted, or can be had.
pub(super) const HARDWARE_BITS: f64 = 32.0;

/// Few digits, but with the range of exponents that MPFR has.
pub(super) const SHORT_PRECISION: u32 = 64;

pub(super) fn greatest(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(f64::NEG_INFINITY, |most, size| if size > most { size } else { most })
}

pub(super) fn least(sizes: impl IntoIterator<Item = f64>) -> f64 {
    sizes.into_iter().fold(f64::INFINITY, |least, size| if size < least { size } else { least })
}

pub(super) fn is_in_hardware_range(size: f64) -> bool {
    size.abs() < HARDWARE_RANGE
}

pub(super) fn fits_hardware(x: &Interval) -> bool {
    x.is_zero() || is_in_hardware_range(x.log2_magnitude())
}

/// The width in proportion to the size; −∞ for a point.
pub(super) fn relative_width(x: &Interval) -> f64 {
    if x.is_point() { f64::NEG_INFINITY } else { x.log2_width() - x.log2_magnitude().min(f64::MAX) }
}

/// The width, in proportion to the size if that is more than 1.
pub(super) fn spread(x: &Interval) -> f64 {
    x.log2_width() - x.log2_magnitude().clamp(0.0, f64::MAX)
}
