//! Rational exponents.

use std::cmp::Ordering;

/// A fraction in lowest terms. Arithmetic gives `None` when a part outgrows 24 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Order {
    pub(super) numerator: i32,
    pub(super) denominator: u32,
}

pub(super) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Order {
    pub(super) const ZERO: Self = Self::int(0);
    pub(super) const ONE: Self = Self::int(1);

    pub(super) const fn int(numerator: i32) -> Self {
        Self { numerator, denominator: 1 }
    }

    /// `numerator`/`denominator`, for a positive denominator.
    pub(super) fn new(numerator: i64, denominator: i64) -> Option<Self> {
        let common = gcd(numerator.unsigned_abs(), denominator.unsigned_abs()) as i64;
        let (numerator, denominator) = (numerator / common, denominator / common);
        (numerator.abs().max(denominator) < 1 << 24)
            .then_some(Self { numerator: numerator as i32, denominator: denominator as u32 })
    }

    pub(super) fn parts(self) -> (i64, i64) {
        (self.numerator.into(), self.denominator.into())
    }

    pub(super) fn plus(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::new(a * d + c * b, b * d)
    }

    pub(super) fn minus(self, other: Self) -> Option<Self> {
        self.plus(Self { numerator: -other.numerator, ..other })
    }

    pub(super) fn times(self, other: Self) -> Option<Self> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Self::new(a * c, b * d)
    }
}

impl Ord for Order {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Order {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
