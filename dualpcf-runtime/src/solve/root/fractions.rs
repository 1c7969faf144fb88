//! The simple fractions at which functions tend to have exact zeros and poles.

use crate::number::Interval;
use rug::{Integer, Rational};

/// A fraction with more bits than this in its denominator is not simple.
const DENOMINATOR_BITS: u32 = 24;

/// The fraction with the least denominator in a bounded span, if it is simple.
pub(in crate::solve) fn simplest_in(span: &Interval) -> Option<Rational> {
    let (mut lo, mut hi) = (span.lower().to_rational()?, span.upper().to_rational()?);
    // The last two convergents of the continued fraction that the ends have in common.
    let [mut older, mut newer] =
        [(0, 1), (1, 0)].map(|(p, q)| (Integer::from(p), Integer::from(q)));
    while newer.1.significant_bits() <= DENOMINATOR_BITS {
        let is_last = lo.clone().ceil() <= hi;
        let term = if is_last { lo.clone().ceil() } else { lo.clone().floor() };
        let next = (older.0 + term.numer() * &newer.0, older.1 + term.numer() * &newer.1);
        if is_last {
            return (next.1.significant_bits() <= DENOMINATOR_BITS).then(|| next.into());
        }
        (older, newer) = (newer, next);
        (lo, hi) = ((hi - &term).recip(), (lo - &term).recip());
    }
    None
}
