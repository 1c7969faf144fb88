//! The domains of the three kinds of power. A whole exponent takes any base, and 0⁰ is 1.

use super::domain::{Domain, Position};
use crate::number::Interval;

impl Position {
    /// Of the base of a whole power.
    #[inline]
    pub(crate) fn of_powi(base: &Interval, exponent: i32) -> Self {
        if exponent < 0 { Self::of_divisor(base) } else { Self::Interior }
    }

    /// Of the base of a power whose exponent is a fraction with this numerator, and not whole.
    #[inline]
    pub(crate) fn of_powq(base: &Interval, numerator: i32) -> Self {
        if numerator < 0 { Domain::POSITIVE } else { Domain::NONNEGATIVE }.position(base)
    }
}

impl Interval {
    /// A power whose exponent is known only as a range, and where the pair lies. Only a positive
    /// base is in the interior, since the exponent may move.
    pub(crate) fn real_power(&self, exponent: &Self) -> (Self, Position) {
        if let Some(n) = exponent.to_i32() {
            let position = match Position::of_powi(self, n) {
                Position::Interior if !self.is_positive() => Position::OnEdge,
                position => position,
            };
            (self.powi(n), position)
        } else if !self.is_nonnegative() && exponent.holds_integer() {
            // If the exponent is whole, |aᵇ| = |a|ᵇ.
            (self.abs().pow(exponent).symmetric(), Position::OverPole)
        } else if exponent.is_positive() {
            (self.pow(exponent), Domain::NONNEGATIVE.position(self))
        } else if self.is_zero() && !exponent.is_negative() {
            (Self::entire(self.precision()), Position::OnPole)
        } else {
            (self.pow(exponent), Domain::POSITIVE.position(self))
        }
    }
}
