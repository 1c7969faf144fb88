//! The paper's ⟨e, n⟩.

use super::ground::{Leaf, Outcome};
use super::real_value::number;
use super::{Ground, RealValue, Seal, Term, Type};
use crate::error::Error;
use crate::number::with_default_settings;
use crate::reference;
use crate::term::Number;
use rug::Rational;
use std::fmt;

/// What a real reduces to under the paper's rules: a rational interval, or ⊥, the whole line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds(Option<(Rational, Rational)>);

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

impl<T: Type> Term<T> {
    /// The paper's ⟨e, n⟩: the term reduced by its operational semantics, rule for rule.
    ///
    /// An integral or a supremum cuts [0, 1] into 2ⁿ cells, and `Y` on reals unfolds n times. The
    /// result contains the true value, and lies inside the result for any lower cost. It is exact
    /// where the program has only the paper's constants; other functions are rounded outwards to
    /// 64 + n bits, up to 4096. For a `dual` it is the standard part.
    ///
    /// The rules do not ask whether the program has a value: the result holds it if it has one.
    /// They have none for `infinity`, or for a `gradient` by a function of a real.
    ///
    /// The time grows as 2ⁿ or faster. This is the specification; for digits, use
    /// [`eval`](Self::eval).
    ///
    /// # Errors
    /// If an operation is certainly outside its domain (but a division by the natural 0 is ⊥, as in
    /// the paper), if a natural or a boolean is undecided at this cost, or if the work would pass a
    /// limit, which the message names. Also if the term holds an enclosure that is not certain.
    pub fn at_cost<V>(&self, n: u32) -> Result<V, Error>
    where
        T: Ground<AtCost = V>,
    {
        if let Some(assumption) = self.untyped.assumption() {
            return Err(assumption.refusal());
        }
        let mut leaves = Vec::new();
        T::split(self.untyped.clone(), &mut |leaf| leaves.push(leaf), Seal);
        let reduce = |leaf| match leaf {
            Leaf::Boolean(term) => reference::boolean(&term, n).map(Outcome::Boolean),
            Leaf::Natural(term) => reference::natural(&term, n).map(Outcome::Natural),
            Leaf::Number(term) => Ok(Outcome::Number(Bounds(reference::number(&term, n)?))),
        };
        let outcomes: Vec<_> =
            with_default_settings(|| leaves.into_iter().map(reduce).collect::<Result<_, _>>())?;
        Ok(T::assemble_at_cost(&mut outcomes.into_iter(), Seal))
    }
}
