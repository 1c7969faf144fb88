//! Which Rust values may stand at which type of Dual PCF.

use super::real_value::{Whole, number, unusable};
use super::{Arrow, Bool, Enclosure, Nat, RealValue, Scalar, Seal, Type, combinators};
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::number::with_default_settings;
use crate::term::{Array, Entries, Form, Untyped};
use num_bigint::{BigInt, BigUint};
use num_rational::Ratio;
use rug::{Float, Integer, Rational};
use std::ops::RangeInclusive;

/// A Rust value that may stand where Dual PCF expects a `T`.
///
/// | `T` | values |
/// | --- | --- |
/// | any | a [`Term`](super::Term) of a [`Subtype`](super::Subtype) of `T` |
/// | `Real`, `Dual` | any [`RealValue`] |
/// | `Nat` | an integer; a negative one is an error of kind [`Input`](ErrorKind::Input) |
/// | `Bool` | a `bool` |
/// | a function of one number | a [`Curve`](super::Curve) |
/// | a function of a `Nat` | a slice, an array or a `Vec` of such values; past its end is an error |
/// | a tuple | a tuple of such values |
///
/// A reference to any of these serves too.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand where Dual PCF expects `{T}`",
    label = "expected a value of Dual PCF type `{T}`",
    note = "a real is an integer, a float, a `rug` or `num-rational` number, `a..=b` or an `Enclosure`",
    note = "a function is a `Term`, a `Curve`, or on naturals a slice; a Rust closure cannot be enclosed",
    note = "`Nat` converts to `Real` and `Real` to `Dual`, but nothing converts back",
    note = "a splice is a `real` unless it has a type, as in `#(value: real -> real)`"
)]
pub trait ToTerm<T: Type> {
    #[doc(hidden)]
    fn to_untyped(&self, _: Seal) -> Untyped;

    /// The value, if it stands for a real and is plainly a finite `f64`.
    #[doc(hidden)]
    fn to_float(&self, _: Seal) -> Option<f64> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl<V: ToTerm<T> + ?Sized, T: Type> ToTerm<T> for &V {
    fn to_untyped(&self, _: Seal) -> Untyped {
        V::to_untyped(self, Seal)
    }
}

impl ToTerm<Bool> for bool {
    fn to_untyped(&self, _: Seal) -> Untyped {
        Untyped::new(Form::Bool(*self))
    }
}

macro_rules! reals {
    ($($name:ty $(where $parameter:ident: $bound:ident)? $({ $method:item })?),*) => {$(
        impl<T: Scalar, $($parameter: $bound)?> ToTerm<T> for $name {
            fn to_untyped(&self, _: Seal) -> Untyped {
                let form = number(self).map_or_else(Form::Invalid, Form::Real);
                Untyped::assuming(form, RealValue::assumed(self, Seal))
            }

            $($method)?
        }
    )*};
}

macro_rules! integers {
    ($($name:ty),*) => {$(
        reals!($name {
            fn to_float(&self, _: Seal) -> Option<f64> {
                self.integer().to_i32().map(f64::from)
            }
        });

        impl ToTerm<Nat> for $name {
            fn to_untyped(&self, _: Seal) -> Untyped {
                Untyped::new(natural(self.integer()))
            }
        }
    )*};
}

reals!(f64 {
    fn to_float(&self, _: Seal) -> Option<f64> {
        self.is_finite().then_some(*self)
    }
});
reals!(f32 {
    fn to_float(&self, _: Seal) -> Option<f64> {
        self.is_finite().then(|| with_default_settings(|| f64::from(*self)))
    }
});
reals!(Float, Rational, Enclosure);
reals!(Ratio<N> where N: Whole, RangeInclusive<V> where V: RealValue);
integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Integer, BigInt, BigUint);

fn natural(value: Integer) -> Form {
    if value < 0 {
        Form::Invalid(unusable("a natural passed from Rust is negative".into()))
    } else if value.significant_digits::<bool>() > limits::NATURAL_BITS as usize {
        let limit = limits::NATURAL_BITS;
        let message = format!("a natural passed from Rust is over the limit of {limit} bits");
        Form::Invalid(Error::new(ErrorKind::Limit, message))
    } else {
        Form::Natural(value)
    }
}

#[diagnostic::do_not_recommend]
impl<V: ToTerm<T>, T: Type> ToTerm<Arrow<Nat, T>> for [V] {
    fn to_untyped(&self, _: Seal) -> Untyped {
        let entries =
            match self.iter().map(|value| value.to_float(Seal)).collect::<Option<Vec<_>>>() {
                Some(floats) => Entries::Floats(floats.into()),
                None => Entries::Terms(self.iter().map(|value| value.to_untyped(Seal)).collect()),
            };
        Untyped::new(Form::Array(Array::new(entries)))
    }
}

#[diagnostic::do_not_recommend]
impl<V: ToTerm<T>, T: Type, const N: usize> ToTerm<Arrow<Nat, T>> for [V; N] {
    fn to_untyped(&self, _: Seal) -> Untyped {
        self.as_slice().to_untyped(Seal)
    }
}

#[diagnostic::do_not_recommend]
impl<V: ToTerm<T>, T: Type> ToTerm<Arrow<Nat, T>> for Vec<V> {
    fn to_untyped(&self, _: Seal) -> Untyped {
        self.as_slice().to_untyped(Seal)
    }
}

macro_rules! tuple_of_values {
    ($($value:ident $field:ident $position:tt)*) => {
        impl<$($value: ToTerm<$field>, $field: Type),*> ToTerm<($($field,)*)> for ($($value,)*) {
            fn to_untyped(&self, _: Seal) -> Untyped {
                combinators::tuple(vec![$(self.$position.to_untyped(Seal)),*])
            }
        }
    };
}

for_each_tuple!(tuple_of_values);
