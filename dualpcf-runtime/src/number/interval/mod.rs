//! Closed real intervals with outward rounding, on hardware or MPFR ends.
//!
//! Operations are set-based, as in IEEE 1788: the result encloses the image of the part of the
//! operands that is inside the domain. Where that part is empty the result is the whole line.

/// Evaluates `$body` on the pair of ends, of whichever kind.
macro_rules! with_ends {
    ($x:expr, |$a:ident| $body:expr) => {
        match &$x.0 {
            Ends::Hardware($a) => $body,
            Ends::Mpfr(shared) => {
                let $a = &**shared;
                out_of_line(|| $body)
            }
        }
    };
}

/// Evaluates `$body` on two pairs of ends, brought to the greater of their precisions.
macro_rules! with_both_ends {
    ($x:expr, $y:expr, |$a:ident, $b:ident| $body:expr) => {
        match (&$x.0, &$y.0) {
            (Ends::Hardware($a), Ends::Hardware($b)) => $body,
            _ => $x.with_mpfr_ends($y, |$a, $b| $body),
        }
    };
}

mod arithmetic;
mod convert;
mod dot;
mod end;
mod functions;
mod hardware;
mod mpfr;
mod pair;
mod sets;
mod thin;

pub(super) use end::{End, Pair, Toward};
pub(super) use hardware::within_ulp;
pub(super) use mpfr::{enclosed, from_below, rounded};
pub(super) use pair::{greatest, least};

use rug::Float;
use std::sync::Arc;

/// The precision that stands for hardware ends. A lower one means the same.
pub(crate) const HARDWARE: u32 = 53;

/// A closed interval of reals: never empty, perhaps unbounded. A result has the greater of its
/// operands' precisions.
#[derive(Clone)]
pub(crate) struct Interval(Ends);

#[derive(Clone)]
enum Ends {
    Hardware(Pair<f64>),
    /// Of a precision above `HARDWARE`.
    Mpfr(Arc<Pair<Float>>),
}

impl From<Pair<f64>> for Interval {
    #[inline(always)]
    fn from(pair: Pair<f64>) -> Self {
        debug_assert!(pair.lo <= pair.hi && pair.lo < f64::INFINITY && pair.hi > f64::NEG_INFINITY);
        Self(Ends::Hardware(pair))
    }
}

impl From<Pair<Float>> for Interval {
    fn from(pair: Pair<Float>) -> Self {
        debug_assert!(pair.lo <= pair.hi && pair.lo < f64::INFINITY && pair.hi > f64::NEG_INFINITY);
        debug_assert!(pair.lo.prec() == pair.hi.prec() && pair.lo.prec() > HARDWARE);
        Self(Ends::Mpfr(Arc::new(pair)))
    }
}

/// Keeps the MPFR arm of an operation out of the code that the hardware arm is inlined into.
#[inline(never)]
fn out_of_line<T>(work: impl FnOnce() -> T) -> T {
    work()
}

impl Interval {
    #[inline(never)]
    fn with_mpfr_ends<T>(
        &self,
        other: &Self,
        work: impl FnOnce(&Pair<Float>, &Pair<Float>) -> T,
    ) -> T {
        let precision = self.precision().max(other.precision());
        work(&self.mpfr_ends(precision), &other.mpfr_ends(precision))
    }
}

impl std::fmt::Debug for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        with_ends!(self, |x| write!(f, "[{:?}, {:?}]", x.lo, x.hi))
    }
}

#[cfg(test)]
mod tests;
