//! Recursion whose depth the user's program decides.

/// Runs `work`, on a new stretch of stack if little of the present one is left.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
