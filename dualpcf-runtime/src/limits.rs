//! Every size past which the runtime refuses to go on.

/// The most digits that a goal may ask for.
pub(crate) const DIGITS: u32 = 100_000;

/// The time allowed by a goal that does not say.
pub(crate) const DEFAULT_TIMEOUT: std::time::Duration = std::time::Duration::from_secs(10);

/// The largest binary exponent, in size, of a float passed from Rust.
pub(crate) const INPUT_EXPONENT: u32 = 1 << 20;

/// The most bits in a natural number.
pub(crate) const NATURAL_BITS: u32 = 1 << 22;

/// The most integrals, extrema, roots, fixed points and derivatives open at once.
pub(crate) const BINDERS: usize = 120;

/// The most evaluations that may wait for one another; a recursive call holds a few.
pub(crate) const PENDING: usize = 1 << 24;

/// The most real operations in a staged term.
pub(crate) const OPERATIONS: usize = 1 << 24;
