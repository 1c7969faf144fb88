//! Proved enclosures of derivatives of functions and functionals, to any number of digits.
//!
//! [`dual_pcf!`] takes a program in Dual PCF, a small functional language on exact real numbers. It
//! checks the types at compile time, and gives a [`Term`]. Evaluating the term towards a [`Goal`]
//! gives an [`Enclosure`]: an interval that is proved to contain the true value.
//!
//! Below, `int` integrates over [0, 1], `L(F, f, k)` is the derivative of `F` at `f` in the
//! direction `k`, and a `dual` is a real that is being differentiated.
//!
//! ```
//! use dualpcf::{Goal, dual_pcf};
//!
//! let slope = dual_pcf! {
//!     let misfit = |f: real -> dual| int(|t| abs(f(t) - t));
//!     L(misfit, |t| cos(t), |t| exp(t))       // at cos, in the direction exp
//! };
//! let slope = slope.eval(Goal::decimals(30))?;
//! assert_eq!(format!("{slope:.20}"), "0.46975595068277636126 ± 1e-20");
//! # Ok::<(), dualpcf::Error>(())
//! ```
//!
//! The [`guide`] has a [tutorial](guide::tutorial), [recipes](guide::recipes), the
//! [language](guide::language) and
//! [what is guaranteed](guide::guarantees).
//!
//! | to | see |
//! | --- | --- |
//! | pass Rust numbers, intervals, slices and curves in | [`ToTerm`], [`RealValue`], [`Curve`] |
//! | call and differentiate a term from Rust | [`Term::apply`], [`Term::derivative`], [`Term::gradient`] |
//! | get every partial derivative, or δF/δf | [`Term::grad`], [`Term::functional_derivative`] |
//! | evaluate a function at many points | [`Term::prepare`] |
//! | print, compare and compute with answers | [`Enclosure`] |
//! | learn whether an answer is proved | [`Enclosure::is_certain`] |
//! | learn why an answer is wide or missing | [`Shortfall`], [`Error`] |
//! | show progress, or stop early | [`Term::refinements`], [`Goal::timeout`], [`Cancel`] |
//! | follow the rules of the [paper](guide::paper) exactly | [`Term::at_cost`] |
//!
//! # Features
//!
//! - `rayon`: evaluates a [`Prepared`] function at many points in parallel.
//! - `serde`: stores an [`Enclosure`] exactly.

pub use dualpcf_runtime::*;

/// Checks a Dual PCF program at compile time and gives its [`Term`], or defines items.
///
/// As an expression it takes statements and a final expression, in the paper's spelling or Rust's.
/// `#name` splices in a Rust number, and `#name[i]` an entry of a slice.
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
/// The guide has [the whole language](guide::language), and [more on items](guide::libraries).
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

/// Makes doctests of the samples in the README and the manual, and modules of their pages.
macro_rules! pages {
    ($($name:ident $path:literal)*) => {
        $(
            #[cfg(doctest)]
            #[doc = include_str!($path)]
            mod $name {}
        )*

        /// The manual. Start with the [`tutorial`](guide::tutorial).
        #[cfg(all(doc, not(doctest)))]
        pub mod guide {$(
            #[doc = dualpcf_macros::page!($path)]
            pub mod $name {
                // This tells cargo that the documentation rests on the file.
                const _: &str = include_str!($path);
            }
        )*}
    };
}

pages! {
    readme "../README.md"
    tutorial "../docs/tutorial.md"
    recipes "../docs/recipes.md"
    language "../docs/language.md"
    libraries "../docs/libraries.md"
    rust "../docs/rust.md"
    recursion "../docs/recursion.md"
    guarantees "../docs/guarantees.md"
    limits "../docs/limits.md"
    performance "../docs/performance.md"
    paper "../docs/paper.md"
    architecture "../docs/architecture.md"
}
