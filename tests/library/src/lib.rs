//! A library of functionals, as an author would publish it. It must raise no lint.

#![deny(warnings, missing_docs, unused, unreachable_pub, unused_qualifications)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]
#![forbid(unsafe_code)]

use dualpcf::dual_pcf;

dual_pcf! {
    /// The distance in L¹ from `f` to the identity.
    pub fn misfit(f: real -> dual) -> dual { int(|t| abs(residual(f, t))) }

    fn residual(f: real -> dual, t: real) -> dual { f(t) - t }

    /// The derivative of `f` at `x`.
    pub fn slope(f: dual -> dual, x: real) -> real { L(f, x, 1) }

    /// `x` to the power `n`.
    pub fn power(n: nat, x: dual) -> dual { if n == 0 { 1 } else { x * power(n - 1, x) } }

    /// Standard gravity, in metres per second squared.
    pub const GRAVITY: real = 9.80665;
}

/// Norms of functions.
pub mod function {
    dualpcf::dual_pcf! {
        /// The square of the L² norm.
        pub fn norm(f: real -> dual) -> dual { int(|t| f(t)^2) }
    }
}

/// Norms of vectors.
pub mod vector {
    dualpcf::dual_pcf! {
        use crate::power;

        /// The square of the Euclidean norm.
        pub fn norm((x, y): (dual, dual)) -> dual { power(2, x) + power(2, y) }
    }
}

pub use vector::norm as length_squared;
