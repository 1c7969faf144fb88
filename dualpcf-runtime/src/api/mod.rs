//! The Rust side: typed terms, the values that go in and the results that come out.

/// Calls `$define!` for each size of tuple, with a type, another type and a position per field.
macro_rules! for_each_tuple {
    ($define:ident) => {
        for_each_tuple!($define [A A2 0] B B2 1 C C2 2 D D2 3 E E2 4 F F2 5 G G2 6 H H2 7 I I2 8
            J J2 9 K K2 10 L L2 11);
    };
    ($define:ident [$($done:tt)*]) => {};
    ($define:ident [$($done:tt)*] $one:ident $other:ident $position:tt $($rest:tt)*) => {
        $define!($($done)* $one $other $position);
        for_each_tuple!($define [$($done)* $one $other $position] $($rest)*);
    };
}

/// The type of a function that takes its parameters one after another.
macro_rules! curried {
    (-> $result:ty) => { $result };
    ($first:ident $($rest:ident)* -> $result:ty) => { Arrow<$first, curried!($($rest)* -> $result)> };
}

mod arithmetic;
mod at_cost;
mod bounds;
mod combinators;
mod comparison;
mod curve;
mod derivative;
mod display;
mod enclosure;
mod evaluate;
mod goal;
mod gradient;
mod ground;
mod operators;
mod prepared;
mod real_value;
mod refinements;
#[cfg(feature = "serde")]
mod stored;
mod term;
mod to_term;
mod types;

pub use bounds::Bounds;
pub use curve::Curve;
pub use derivative::{Differentiable, Variable};
pub use enclosure::Enclosure;
pub use goal::{Cancel, Goal, Request};
pub use ground::Ground;
pub use prepared::{Arguments, Prepared, RealFunction};
pub use real_value::RealValue;
pub use refinements::Refinements;
pub use term::{Term, splice, term, untyped};
pub use to_term::ToTerm;
pub use types::{Arrow, Bool, Dual, Nat, Real, Scalar, Subtype, Type};

use types::Seal;
