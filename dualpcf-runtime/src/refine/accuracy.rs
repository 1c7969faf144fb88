//! Whether an enclosure is narrow enough.

use crate::number::{HARDWARE, Interval};
use std::f64::consts::LOG2_10;

/// The width that an answer may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Accuracy {
    /// At most 10⁻ⁿ.
    Decimals(u32),
    /// At most 10⁻ⁿ times the least magnitude in the enclosure.
    Significant(u32),
}

impl Accuracy {
    pub(crate) fn digits(self) -> u32 {
        let (Self::Decimals(digits) | Self::Significant(digits)) = self;
        digits
    }

    /// A goal of the same kind with other digits.
    pub(crate) fn with_digits(self, digits: u32) -> Self {
        match self {
            Self::Decimals(_) => Self::Decimals(digits),
            Self::Significant(_) => Self::Significant(digits),
        }
    }

    pub(super) fn bits(self) -> f64 {
        f64::from(self.digits()) * LOG2_10
    }

    /// log₂ of the width to aim for, given what is known of the value. It only steers.
    pub(super) fn target(self, known: Option<&Interval>) -> f64 {
        let size = match (self, known) {
            (Self::Significant(_), Some(known)) if !known.contains_zero() => known.log2_mignitude(),
            (Self::Significant(_), Some(known)) => known.log2_magnitude().min(0.0),
            _ => 0.0,
        };
        (if size.is_finite() { size } else { 0.0 }) - self.bits()
    }

    pub(super) fn is_met(self, range: &Interval) -> bool {
        if !range.is_bounded() {
            return false;
        }
        let ten = Interval::int(10, if self.digits() <= 300 { HARDWARE } else { 64 });
        let scaled = range.width() * ten.powi(self.digits() as i32);
        match self {
            Self::Decimals(_) => scaled.le(&Interval::int(1, HARDWARE)),
            Self::Significant(_) => range.is_point() || scaled.le(&range.abs()),
        }
    }
}
