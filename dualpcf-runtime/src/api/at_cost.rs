//! The paper's ⟨e, n⟩.

use super::ground::{Leaf, Outcome};
use super::{Bounds, Ground, Seal, Term, Type};
use crate::error::Error;
use crate::number::with_default_settings;
use crate::reference;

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
