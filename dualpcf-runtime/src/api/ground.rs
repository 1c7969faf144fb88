//! The types that have a result, and how a result is taken apart and put together.

use super::{Bool, Bounds, Dual, Enclosure, Nat, Real, Seal, Type, combinators};
use crate::term::Untyped;
use rug::Integer;

/// A term whose type has no parts.
pub enum Leaf {
    Boolean(Untyped),
    Natural(Untyped),
    Number(Untyped),
}

/// The value of a [`Leaf`], with `N` for a number.
pub enum Outcome<N> {
    Boolean(bool),
    Natural(Integer),
    Number(N),
}

/// A type with no function in it, whose terms can be evaluated.
///
/// | type | [`eval`](super::Term::eval) gives | [`at_cost`](super::Term::at_cost) gives |
/// | --- | --- | --- |
/// | `Real`, `Dual` | an [`Enclosure`] | [`Bounds`] |
/// | `Nat` | a [`rug::Integer`] | the same |
/// | `Bool` | a `bool` | the same |
/// | a tuple | a tuple of these | a tuple of these |
#[diagnostic::on_unimplemented(
    message = "a term of type `{Self}` is or holds a function, so it cannot be evaluated",
    label = "is an argument missing?",
    note = "give a function all its arguments first, in the program or with `apply`",
    note = "`L` and `D` take a function, a point for each of its parameters, then a direction for each"
)]
pub trait Ground: Type {
    /// What [`eval`](super::Term::eval) gives.
    type Value;

    /// What [`at_cost`](super::Term::at_cost) gives.
    type AtCost;

    /// Lists the numbers and booleans in `term`.
    #[doc(hidden)]
    fn split(term: Untyped, leaves: &mut impl FnMut(Leaf), _: Seal);

    /// Builds a result from the outcomes of its leaves, in the order of `split`.
    #[doc(hidden)]
    fn assemble(outcomes: &mut impl Iterator<Item = Outcome<Enclosure>>, _: Seal) -> Self::Value;

    #[doc(hidden)]
    fn assemble_at_cost(
        outcomes: &mut impl Iterator<Item = Outcome<Bounds>>,
        _: Seal,
    ) -> Self::AtCost;
}

/// Both ways of assembling, which differ only in their types.
macro_rules! assemble {
    (|$outcomes:ident| $value:expr, $at_cost:expr) => {
        fn assemble(
            $outcomes: &mut impl Iterator<Item = Outcome<Enclosure>>,
            _: Seal,
        ) -> Self::Value {
            $value
        }

        fn assemble_at_cost(
            $outcomes: &mut impl Iterator<Item = Outcome<Bounds>>,
            _: Seal,
        ) -> Self::AtCost {
            $at_cost
        }
    };
}

macro_rules! next {
    ($kind:ident in $outcomes:ident) => {
        match $outcomes.next() {
            Some(Outcome::$kind(value)) => value,
            _ => unreachable!("each leaf has an outcome of its own kind"),
        }
    };
}

macro_rules! leaf {
    ($name:ident: $kind:ident, $value:ty, $at_cost:ty) => {
        impl Ground for $name {
            type Value = $value;
            type AtCost = $at_cost;

            fn split(term: Untyped, leaves: &mut impl FnMut(Leaf), _: Seal) {
                leaves(Leaf::$kind(term));
            }

            assemble!(|outcomes| next!($kind in outcomes), next!($kind in outcomes));
        }
    };
}

leaf!(Bool: Boolean, bool, bool);
leaf!(Nat: Natural, Integer, Integer);
leaf!(Real: Number, Enclosure, Bounds);
leaf!(Dual: Number, Enclosure, Bounds);

macro_rules! ground_tuple {
    ($($field:ident $_other:ident $position:tt)*) => {
        impl<$($field: Ground),*> Ground for ($($field,)*) {
            type Value = ($($field::Value,)*);
            type AtCost = ($($field::AtCost,)*);

            fn split(term: Untyped, leaves: &mut impl FnMut(Leaf), _: Seal) {
                $($field::split(combinators::field(&term, $position), leaves, Seal);)*
            }

            assemble!(|outcomes| ($($field::assemble(outcomes, Seal),)*),
                ($($field::assemble_at_cost(outcomes, Seal),)*));
        }
    };
}

for_each_tuple!(ground_tuple);
