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

/// The most bits in all the naturals that a program keeps.
pub(crate) const ALL_NATURAL_BITS: u64 = 1 << 33;

/// The most recursive calls inside one another.
pub(crate) const DEPTH: u32 = 1 << 21;

/// The most suspended computations and variable bindings, over a whole program.
pub(crate) const CELLS: usize = 1 << 25;

/// The most bits of working precision.
pub(crate) const PRECISION: u32 = 1 << 20;

/// Operands that rounding has left wide are not taken for a tie below this precision.
pub(crate) const LOOSE_TIE_PRECISION: u32 = 1 << 16;

/// The most bits of working precision times real operations.
pub(crate) const WORKING_BITS: u64 = 1 << 32;

/// The most real operations in a staged term.
pub(crate) const OPERATIONS: usize = 1 << 24;

/// The limits of the paper's rules.
pub(crate) mod at_cost {
    /// The most reductions, with arithmetic weighted by its size.
    pub(crate) const STEPS: u64 = 1 << 27;

    /// The most reductions that may wait for one another.
    pub(crate) const DEPTH: u64 = 1 << 17;

    /// The most bytes in arguments and their remembered values.
    pub(crate) const MEMORY: u64 = 1 << 28;

    /// The most bits in a natural, a numerator or a denominator.
    pub(crate) const BITS: u64 = 1 << 20;

    /// The most derivatives open at once, besides `L`.
    pub(crate) const DERIVATIVES: u64 = 12;

    /// The precision past which a higher cost no longer refines a rounded function.
    pub(crate) const PRECISION: u32 = 1 << 12;

    /// The binary exponent past which a rounded result is ⊥, or is not told from 0.
    pub(crate) const EXPONENT: i32 = 1 << 16;
}
