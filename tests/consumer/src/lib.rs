//! A user of the library `functionals`, for whom `dualpcf` is called `calculus`.

#![deny(warnings, missing_docs, unused, unused_qualifications, unused_results)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

use calculus::{Curve, Real, Term, dual_pcf};

dual_pcf! {
    use functionals::{function::norm, misfit};

    /// The misfit, with a penalty on size.
    pub fn cost(weight: real, f: real -> dual) -> dual { misfit(f) + weight * norm(f) }
}

/// How the cost of `data` changes as it is raised.
pub fn sensitivity(data: &Curve, weight: f64) -> Term<Real> {
    dual_pcf! {
        use crate::cost;
        L(cost(#weight), #(data: real -> real), |t| 1)
    }
}

/// Splices of every form.
pub fn spliced(scale: &f64, counts: &[u8]) -> Term<Real> {
    dual_pcf! { #scale * #(counts[0]) * #(-1..=1) * #2 * #((1, 0.5): (nat, real)).1 }
}

/// The hidden names of two crates' items do not collide.
pub mod everything {
    pub use crate::*;
    pub use functionals::*;
}
