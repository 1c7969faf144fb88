//! Fractions of machine words.

/// A fraction in lowest terms with a positive denominator; the numerator is not `i64::MIN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ratio {
    pub(crate) numerator: i64,
    pub(crate) denominator: i64,
}

impl Ratio {
    /// The fraction in lowest terms, if its parts fit as they are given.
    pub(crate) fn new(numerator: i128, denominator: i128) -> Option<Self> {
        let size = i64::try_from(numerator.unsigned_abs()).ok()?;
        let denominator = i64::try_from(denominator).ok()?;
        let (mut divisor, mut rest) = (denominator, if denominator == 1 { 0 } else { size });
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Some(Self { numerator: numerator as i64 / divisor, denominator: denominator / divisor })
    }

    pub(super) fn parts(self) -> (i128, i128) {
        (self.numerator.into(), self.denominator.into())
    }
}
