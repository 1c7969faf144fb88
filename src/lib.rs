//! Proved enclosures of derivatives of functions and functionals.

pub use dualpcf_runtime::*;

/// Checks a Dual PCF program at compile time and gives its [`Term`], or defines items.
///
/// ```
/// use dualpcf::{Real, Term, dual_pcf};
///
/// let slope: Term<Real> = dual_pcf! {
///     let misfit = |f: real -> dual| int(|t| abs(f(t) - t));
///     L(misfit, |t| cos(t), |t| exp(t))
/// };
/// ```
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
