//! The types of Dual PCF, as Rust types that have no values.

use std::convert::Infallible;
use std::marker::PhantomData;

/// No other crate can name this, so none can implement or call a method that takes it.
pub struct Seal;

/// The type `bool`.
#[derive(Debug)]
pub enum Bool {}

/// The type `nat`: natural numbers of any size.
#[derive(Debug)]
pub enum Nat {}

/// The type `real`.
#[derive(Debug)]
pub enum Real {}

/// The type `dual`: a real that derivatives pass through.
#[derive(Debug)]
pub enum Dual {}

/// The type `A -> B`.
#[derive(Debug)]
pub struct Arrow<A, B>(Infallible, PhantomData<fn(A) -> B>);

/// A type of Dual PCF: [`Bool`], [`Nat`], [`Real`], [`Dual`], an [`Arrow`], or a tuple of two to
/// twelve types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of Dual PCF",
    note = "the types are `Bool`, `Nat`, `Real`, `Dual`, `Arrow<A, B>` and tuples of 2 to 12 types"
)]
pub trait Type: 'static {
    /// The type as the macro spells it.
    #[doc(hidden)]
    fn spelling(_: Seal) -> String;
}

/// [`Real`] or [`Dual`].
#[diagnostic::on_unimplemented(message = "`{Self}` is neither `Real` nor `Dual`")]
pub trait Scalar: Subtype<Self> + Sized {}

impl Scalar for Real {}
impl Scalar for Dual {}

/// A type whose terms may stand where a `T` is expected.
///
/// `nat` converts to `real` and `real` to `dual`: also in a tuple's fields, in a function's result
/// and, the other way round, in its parameter.
#[diagnostic::on_unimplemented(
    message = "a term of type `{Self}` cannot stand where `{T}` is expected",
    note = "`Nat` converts to `Real` and `Real` to `Dual`, but nothing converts back"
)]
pub trait Subtype<T: Type>: Type {}

macro_rules! base_type {
    ($name:ident $spelling:literal: $($supertype:ident)*) => {
        impl Type for $name {
            fn spelling(_: Seal) -> String {
                $spelling.into()
            }
        }
        $(impl Subtype<$supertype> for $name {})*
    };
}

base_type!(Bool "bool": Bool);
base_type!(Nat "nat": Nat Real Dual);
base_type!(Real "real": Real Dual);
base_type!(Dual "dual": Dual);

impl<A: Type, B: Type> Type for Arrow<A, B> {
    fn spelling(_: Seal) -> String {
        let (parameter, result) = (A::spelling(Seal), B::spelling(Seal));
        if parameter.contains("->") {
            format!("({parameter}) -> {result}")
        } else {
            format!("{parameter} -> {result}")
        }
    }
}

impl<A: Type, B: Subtype<D>, C: Subtype<A>, D: Type> Subtype<Arrow<C, D>> for Arrow<A, B> {}

macro_rules! tuple_type {
    ($($field:ident $wider:ident $position:tt)*) => {
        impl<$($field: Type),*> Type for ($($field,)*) {
            fn spelling(_: Seal) -> String {
                format!("({})", [$($field::spelling(Seal)),*].join(", "))
            }
        }

        impl<$($field: Subtype<$wider>, $wider: Type),*> Subtype<($($wider,)*)> for ($($field,)*) {}
    };
}

for_each_tuple!(tuple_type);
