//! Arithmetic on enclosures.

use super::real_value::{ends, number};
use super::{Enclosure, RealValue, Seal};
use crate::error::{Assumption, Premise, Shortfall};
use crate::number::{Interval, with_default_settings};
use rug::float::Round;
use std::borrow::Cow;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Bits beyond those of the operands, so that rounding adds next to nothing to their widths.
const GUARD_BITS: u32 = 64;

/// What a result assumes if an operand is unusable, or a divisor may be 0.
const HAS_VALUE: Assumption = Assumption { premise: Premise::HasValue, place: None };

impl Enclosure {
    fn interval(&self, precision: u32) -> Interval {
        Interval::from_floats(self.lo.clone(), self.hi.clone()).rounded(precision)
    }

    /// The bits that arithmetic on it works to. They follow from the goal, and so do not grow.
    fn working_precision(&self) -> u32 {
        self.precision().max(self.accuracy.digits() * 10 / 3 + GUARD_BITS)
    }

    /// The whole line, for an operation that may have no value.
    fn undefined(&self) -> Self {
        let (lo, hi) = Interval::entire(GUARD_BITS).to_floats();
        let (shortfall, assumption) = (Some(Shortfall::Singular), Some(HAS_VALUE));
        Self { lo, hi, accuracy: self.accuracy, shortfall, place: None, assumption }
    }

    /// `value` as an enclosure with the goal of this one.
    fn operand<'a>(&self, value: &'a impl RealValue) -> Cow<'a, Self> {
        if let Some(enclosure) = value.as_enclosure(Seal) {
            return Cow::Borrowed(enclosure);
        }
        let Ok(number) = number(value) else { return Cow::Owned(self.undefined()) };
        let (least, greatest) = ends(&number);
        let (lo, hi) = Interval::between(least, greatest, self.working_precision()).to_floats();
        let (accuracy, assumption) = (self.accuracy, value.assumed(Seal));
        Cow::Owned(Self { lo, hi, accuracy, shortfall: None, place: None, assumption })
    }

    /// The result of an `operation`, which gives `None` where it may have no value.
    fn combine(&self, other: &Self, operation: fn(Interval, Interval) -> Option<Interval>) -> Self {
        let precision = self.working_precision().max(other.working_precision());
        let assumption = self.assumption.or(other.assumption);
        let Some(range) = operation(self.interval(precision), other.interval(precision)) else {
            return self.undefined().assuming(assumption);
        };
        let coarser = if other.accuracy.digits() < self.accuracy.digits() { other } else { self };
        let ((lo, hi), accuracy) = (range.to_floats(), coarser.accuracy);
        let result = Self { lo, hi, accuracy, shortfall: None, place: None, assumption };
        if !result.misses_goal(Round::Up) {
            return result;
        }
        let blamed = if self.is_accurate() { other } else { self };
        Self {
            shortfall: blamed.shortfall.or(Some(Shortfall::Widened)),
            place: blamed.place,
            ..result
        }
    }
}

// On the left there is one type of integer and one of float, so that a literal has a type.
macro_rules! operator {
    ($op:ident $method:ident, $operation:expr) => {
        impl<V: RealValue> $op<V> for &Enclosure {
            type Output = Enclosure;

            fn $method(self, right: V) -> Enclosure {
                with_default_settings(|| self.combine(&self.operand(&right), $operation))
            }
        }

        impl<V: RealValue> $op<V> for Enclosure {
            type Output = Self;

            fn $method(self, right: V) -> Self {
                (&self).$method(right)
            }
        }

        operator!($op $method: i32, Enclosure; i32, &Enclosure; f64, Enclosure; f64, &Enclosure);
    };
    ($op:ident $method:ident: $($left:ty, $right:ty);*) => {$(
        impl $op<$right> for $left {
            type Output = Enclosure;

            fn $method(self, right: $right) -> Enclosure {
                with_default_settings(|| right.operand(&self).as_ref().$method(right))
            }
        }
    )*};
}

operator!(Add add, |a, b| Some(a + b));
operator!(Sub sub, |a, b| Some(a - b));
operator!(Mul mul, |a, b| Some(a * b));
operator!(Div div, |a, b| (!b.contains_zero()).then(|| a / b));

impl Neg for Enclosure {
    type Output = Self;

    fn neg(self) -> Self {
        with_default_settings(|| Self { lo: -self.hi, hi: -self.lo, ..self })
    }
}

impl Neg for &Enclosure {
    type Output = Enclosure;

    fn neg(self) -> Enclosure {
        -self.clone()
    }
}
