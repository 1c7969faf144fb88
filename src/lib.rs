//! Proved enclosures of derivatives of functions and functionals.

pub use dualpcf_runtime::*;

/// Checks a Dual PCF program at compile time and gives its [`Term`], or defines items.
///
/// As an expression it takes statements and a final expression, in the paper's spelling or Rust's.
/// `#name` splices in a Rust number.
///
/// ```
/// use dualpcf::{Real, Term, dual_pcf};
///
/// let threshold = 0.5;
/// let slope: Term<Real> = dual_pcf! {
///     let excess = |c: dual| int(|x| max(0, x - c));
///     L(excess, #threshold, 1)
/// };
/// ```
///
/// Among items it defines functions that return terms, which `use` imports into other programs.
///
/// ```
/// dualpcf::dual_pcf! {
///     /// The square of the L² norm.
///     pub fn energy(f: real -> dual) -> dual { int(|t| f(t)^2) }
/// }
///
/// let slope = dualpcf::dual_pcf! { use energy; L(energy, sin, cos) };
/// ```
///
/// The package's `docs/language.md` is the reference, and `docs/libraries.md` the guide to items.
#[macro_export]
macro_rules! dual_pcf {
    ($($program:tt)*) => {
        $crate::__private::expand! { $crate { $($program)* } }
    };
}

/// What the macro's expansion names. Not part of the public interface.
#[doc(hidden)]
pub mod __private {
    pub use dualpcf_macros::expand;
    pub use dualpcf_runtime::__private::*;
}

#[cfg(doctest)]
#[doc = include_str!("../docs/language.md")]
struct LanguagePage;

#[cfg(doctest)]
#[doc = include_str!("../docs/libraries.md")]
struct LibrariesPage;
