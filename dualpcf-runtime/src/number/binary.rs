//! Exact powers of two on hardware.

/// 2^exponent, for an exponent of normal `f64` values.
#[inline(always)]
pub(crate) const fn pow2(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}
