//! Evaluation at the types that have a result.

use super::schedule::{self, Leaf, Outcome};
use super::{Bool, Dual, Enclosure, Nat, Real, Request, Seal, Term, Type, combinators};
use crate::error::Error;
use crate::term::Untyped;
use rug::Integer;

/// A type with no function in it, whose terms can be evaluated.
///
/// | type | [`eval`](Term::eval) gives |
/// | --- | --- |
/// | `Real`, `Dual` | an [`Enclosure`] |
/// | `Nat` | a [`rug::Integer`] |
/// | `Bool` | a `bool` |
/// | a tuple | a tuple of these |
#[diagnostic::on_unimplemented(
    message = "`{Self}` has a function in it, where a number, a boolean or a tuple is needed",
    note = "`apply` a function to its arguments before evaluating it"
)]
pub trait Ground: Type {
    /// What [`eval`](Term::eval) gives.
    type Value;

    /// Lists the numbers and booleans in `term`.
    #[doc(hidden)]
    fn split(term: Untyped, leaves: &mut impl FnMut(Leaf), _: Seal);

    /// Builds a value from the outcomes of its leaves, in the order of `split`.
    #[doc(hidden)]
    fn assemble(outcomes: &mut impl Iterator<Item = Outcome>, _: Seal) -> Self::Value;
}

macro_rules! leaf {
    ($name:ident: $kind:ident, $value:ty) => {
        impl Ground for $name {
            type Value = $value;

            fn split(term: Untyped, leaves: &mut impl FnMut(Leaf), _: Seal) {
                leaves(Leaf::$kind(term));
            }

            fn assemble(outcomes: &mut impl Iterator<Item = Outcome>, _: Seal) -> $value {
                match outcomes.next() {
                    Some(Outcome::$kind(value)) => value,
                    _ => unreachable!("each leaf has an outcome of its own kind"),
                }
            }
        }
    };
}

leaf!(Bool: Boolean, bool);
leaf!(Nat: Natural, Integer);
leaf!(Real: Number, Enclosure);
leaf!(Dual: Number, Enclosure);

macro_rules! ground_tuple {
    ($($field:ident $_other:ident $position:tt)*) => {
        impl<$($field: Ground),*> Ground for ($($field,)*) {
            type Value = ($($field::Value,)*);

            fn split(term: Untyped, leaves: &mut impl FnMut(Leaf), _: Seal) {
                $($field::split(combinators::field(&term, $position), leaves, Seal);)*
            }

            fn assemble(outcomes: &mut impl Iterator<Item = Outcome>, _: Seal) -> Self::Value {
                ($($field::assemble(outcomes, Seal),)*)
            }
        }
    };
}

for_each_tuple!(ground_tuple);

impl<T: Ground> Term<T> {
    /// Evaluates the term, raising the precision until the goal is met.
    ///
    /// A real's enclosure contains the true value even where the goal is not met;
    /// [`Enclosure::shortfall`] then says why. The fields of a tuple share one timeout.
    ///
    /// # Errors
    /// If the term certainly has no value, holds an unusable Rust value or passes a limit, or if a
    /// natural or a boolean cannot be found in time. See [`ErrorKind`](crate::ErrorKind).
    pub fn eval(&self, goal: impl Into<Request>) -> Result<T::Value, Error> {
        let mut leaves = smallvec::SmallVec::<[Leaf; 1]>::new();
        T::split(self.untyped.clone(), &mut |leaf| leaves.push(leaf), Seal);
        let request = goal.into();
        Ok(match &leaves[..] {
            [only] => T::assemble(&mut [schedule::one(only, &request)?].into_iter(), Seal),
            leaves => T::assemble(&mut schedule::all(leaves, &request)?.into_iter(), Seal),
        })
    }
}

/// Encloses real terms, under one timeout.
pub(super) fn enclose_all(terms: Vec<Untyped>, request: &Request) -> Result<Vec<Enclosure>, Error> {
    let leaves: Vec<_> = terms.into_iter().map(Leaf::Number).collect();
    let mut outcomes = schedule::all(&leaves, request)?.into_iter();
    Ok(leaves.iter().map(|_| Real::assemble(&mut outcomes, Seal)).collect())
}
