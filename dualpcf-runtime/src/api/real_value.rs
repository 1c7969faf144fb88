//! Rust numbers and intervals, as exact reals.

use super::{Enclosure, Seal};
use crate::error::{Assumption, Error, ErrorKind};
use crate::limits;
use crate::number::with_default_settings;
use crate::term::Number;
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::Ratio;
use rug::integer::Order;
use rug::{Float, Integer, Rational};
use std::ops::RangeInclusive;

/// A real that has been read from Rust.
pub struct Input(pub(super) Number);

/// A Rust value that stands for a real, or for an interval of reals.
///
/// | value | stands for |
/// | --- | --- |
/// | a primitive integer, [`rug::Integer`], `num_bigint::BigInt` or `BigUint` | itself |
/// | [`rug::Rational`], `num_rational::Ratio` | itself |
/// | `f32`, `f64`, [`rug::Float`] | its exact binary value: `0.1` is not 1/10 |
/// | `a..=b`, an [`Enclosure`] | any real in it: an answer covers them all |
///
/// An answer is not [certain](Enclosure::is_certain) if an enclosure that went into it is not.
/// NaN, an infinity and an empty range are errors of kind [`Input`](ErrorKind::Input).
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a real number or an interval",
    note = "use an integer, a float, a `rug` or `num-rational` number, `a..=b` or an `Enclosure`"
)]
pub trait RealValue {
    #[doc(hidden)]
    fn read(&self, _: Seal) -> Result<Input, Error>;

    /// What an enclosure in it takes for granted.
    #[doc(hidden)]
    fn assumed(&self, _: Seal) -> Option<Assumption> {
        None
    }

    #[doc(hidden)]
    fn as_enclosure(&self, _: Seal) -> Option<&Enclosure> {
        None
    }

    #[doc(hidden)]
    fn lies_in(&self, lo: &Float, hi: &Float, _: Seal) -> bool {
        self.read(Seal).is_ok_and(|Input(number)| {
            let (least, greatest) = ends(&number);
            lo <= least && hi >= greatest
        })
    }
}

pub(super) fn number(value: impl RealValue) -> Result<Number, Error> {
    with_default_settings(|| Ok(value.read(Seal)?.0))
}

pub(super) fn unusable(message: String) -> Error {
    Error::new(ErrorKind::Input, message)
}

pub(super) fn ends(number: &Number) -> (&Rational, &Rational) {
    match number {
        Number::Exact(value) => (value, value),
        Number::Between(lo, hi) => (lo, hi),
    }
}

fn exact(value: impl Into<Rational>) -> Result<Input, Error> {
    Ok(Input(Number::Exact(value.into())))
}

fn between(lo: Rational, hi: Rational) -> Result<Input, Error> {
    if lo > hi {
        return Err(unusable("an interval passed from Rust starts after its end".into()));
    }
    if lo == hi { exact(lo) } else { Ok(Input(Number::Between(lo, hi))) }
}

fn not_finite(value: f64) -> Error {
    unusable(format!("a number passed from Rust is {value}, and a real must be finite"))
}

/// An integer of any Rust type.
pub trait Whole {
    fn integer(&self) -> Integer;
}

macro_rules! whole {
    ($($name:ty)* => |$value:ident| $integer:expr) => {$(
        impl Whole for $name {
            fn integer(&self) -> Integer {
                let $value = self;
                $integer
            }
        }

        impl RealValue for $name {
            fn read(&self, _: Seal) -> Result<Input, Error> {
                exact(self.integer())
            }
        }
    )*};
}

whole!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize => |n| Integer::from(*n));
whole!(Integer => |n| n.clone());
whole!(BigUint => |n| Integer::from_digits(&n.to_u64_digits(), Order::Lsf));
whole!(BigInt => |n| n.magnitude().integer() * if n.sign() == Sign::Minus { -1 } else { 1 });

impl RealValue for Rational {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        exact(self)
    }
}

impl<N: Whole> RealValue for Ratio<N> {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        match self.denom().integer() {
            zero if zero == 0 => Err(unusable("a ratio passed from Rust has denominator 0".into())),
            denominator => exact((self.numer().integer(), denominator)),
        }
    }
}

impl RealValue for f64 {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        exact(Rational::from_f64(*self).ok_or_else(|| not_finite(*self))?)
    }
}

impl RealValue for f32 {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        f64::from(*self).read(Seal)
    }
}

fn rational(value: &Float) -> Result<Rational, Error> {
    if let Some(exponent) = value.get_exp()
        && exponent.unsigned_abs() > limits::INPUT_EXPONENT
    {
        let message = format!(
            "a float passed from Rust has binary exponent {exponent}, and the limit is ±{}",
            limits::INPUT_EXPONENT
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    value.to_rational().ok_or_else(|| not_finite(value.to_f64()))
}

impl RealValue for Float {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        exact(rational(self)?)
    }

    fn lies_in(&self, lo: &Float, hi: &Float, _: Seal) -> bool {
        self.is_finite() && lo <= self && self <= hi
    }
}

/// A rational that is `end` or less; it is less only where `end` is too small to expand.
fn rational_below(end: &Float) -> Result<Rational, Error> {
    if end.get_exp().is_none_or(|exponent| exponent >= -(limits::INPUT_EXPONENT as i32)) {
        rational(end)
    } else if end.is_sign_negative() {
        Ok(Rational::from(-1) >> limits::INPUT_EXPONENT)
    } else {
        Ok(Rational::new())
    }
}

impl RealValue for Enclosure {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        if !self.is_bounded() {
            return Err(unusable("an enclosure passed from Rust is unbounded".into()));
        }
        between(rational_below(&self.lo)?, -rational_below(&self.hi.as_neg())?)
    }

    fn assumed(&self, _: Seal) -> Option<Assumption> {
        self.assumption
    }

    fn as_enclosure(&self, _: Seal) -> Option<&Enclosure> {
        Some(self)
    }

    fn lies_in(&self, lo: &Float, hi: &Float, _: Seal) -> bool {
        *lo <= self.lo && self.hi <= *hi
    }
}

impl<V: RealValue> RealValue for RangeInclusive<V> {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        let (start, end) = (number(self.start())?, number(self.end())?);
        between(ends(&start).0.clone(), ends(&end).1.clone())
    }

    fn assumed(&self, _: Seal) -> Option<Assumption> {
        self.start().assumed(Seal).or(self.end().assumed(Seal))
    }

    fn lies_in(&self, lo: &Float, hi: &Float, _: Seal) -> bool {
        self.start().lies_in(lo, hi, Seal) && self.end().lies_in(lo, hi, Seal)
    }
}

impl<V: RealValue> RealValue for &V {
    fn read(&self, _: Seal) -> Result<Input, Error> {
        V::read(self, Seal)
    }

    fn assumed(&self, _: Seal) -> Option<Assumption> {
        V::assumed(self, Seal)
    }

    fn as_enclosure(&self, _: Seal) -> Option<&Enclosure> {
        V::as_enclosure(self, Seal)
    }

    fn lies_in(&self, lo: &Float, hi: &Float, _: Seal) -> bool {
        V::lies_in(self, lo, hi, Seal)
    }
}
