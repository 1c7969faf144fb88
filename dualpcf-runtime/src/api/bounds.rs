//! What `at_cost` gives for a real.

use super::RealValue;
use super::real_value::number;
use crate::term::Number;
use rug::Rational;
use std::fmt;

/// What a real reduces to under the paper's rules: a rational interval, or ⊥, the whole line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds(pub(super) Option<(Rational, Rational)>);

impl Bounds {
    /// The lower end; `None` for ⊥.
    pub fn lo(&self) -> Option<&Rational> {
        self.0.as_ref().map(|(lo, _)| lo)
    }

    /// The upper end; `None` for ⊥.
    pub fn hi(&self) -> Option<&Rational> {
        self.0.as_ref().map(|(_, hi)| hi)
    }

    /// Whether this is an interval with ends, and not ⊥.
    pub fn is_bounded(&self) -> bool {
        self.0.is_some()
    }

    /// Whether `value`, or the whole of it if it is an interval, lies between the ends.
    pub fn contains(&self, value: impl RealValue) -> bool {
        let Some((lo, hi)) = &self.0 else { return true };
        number(value).is_ok_and(|number| match &number {
            Number::Exact(value) => lo <= value && value <= hi,
            Number::Between(least, greatest) => lo <= least && greatest <= hi,
        })
    }
}

/// Prints the ends exactly, as in `[1/4, 3/4]`; ⊥ is `[-inf, inf]`.
impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some((lo, hi)) => write!(f, "[{lo}, {hi}]"),
            None => f.write_str("[-inf, inf]"),
        }
    }
}
