//! Four `f64` operated on at once, by whichever instructions the processor has.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Sub};

pub(crate) const WIDTH: usize = 4;

/// IEEE 754 arithmetic, rounded to nearest, in each lane. A mask is a vector whose lanes have all
/// bits set or none.
///
/// Code that is generic over this is `#[inline(always)]`, so that it becomes part of the function
/// that [`Vector::compiled`] provides.
pub(crate) trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    /// Runs `work` in a function that may use this type's instructions.
    fn compiled<T>(work: impl FnOnce() -> T) -> T;

    fn new(lanes: [f64; WIDTH]) -> Self;
    fn lanes(self) -> [f64; WIDTH];

    /// `self · factor + term`, rounded once or twice: every error bound allows for twice.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn sqrt(self) -> Self;
    /// The lesser; `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// The greater; `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    /// A mask, clear where either is NaN.
    fn lt(self, other: Self) -> Self;
    /// A mask, clear where either is NaN.
    fn le(self, other: Self) -> Self;
    /// `then` where the sign bit of `self` is set.
    fn select(self, then: Self, otherwise: Self) -> Self;
    /// Whether every sign bit is set.
    fn all(self) -> bool;
    fn shift_bits_left(self, count: i32) -> Self;
    fn shift_bits_right(self, count: i32) -> Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::new([value; WIDTH])
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self & Self::splat(f64::from_bits(u64::MAX >> 1))
    }

    #[inline(always)]
    fn sign_bit(self) -> Self {
        self & Self::splat(-0.0)
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    #[inline(always)]
    fn at_most(self, limit: f64) -> Self {
        self.le(Self::splat(limit))
    }

    #[inline(always)]
    fn exceeds(self, limit: f64) -> Self {
        Self::splat(limit).lt(self)
    }
}

/// Implements the operators of a [`Vector`] from one expression each.
macro_rules! operators {
    ($V:ty, |$a:ident, $b:ident| $($Trait:ident $name:ident: $body:expr,)*) => {
        $(impl std::ops::$Trait for $V {
            type Output = Self;
            #[inline(always)]
            fn $name(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }

        impl std::ops::$Trait<f64> for $V {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: f64) -> Self {
                std::ops::$Trait::$name(self, Self::splat(other))
            }
        })*

        impl std::ops::Neg for $V {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                self ^ -0.0
            }
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use operators;

/// Plain arrays, for any processor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable([f64; WIDTH]);

impl Portable {
    #[inline]
    fn zip(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self(from_fn(|i| operation(self.0[i], other.0[i])))
    }

    #[inline]
    fn zip_bits(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        self.zip(other, |a, b| f64::from_bits(operation(a.to_bits(), b.to_bits())))
    }
}

#[inline]
fn mask(holds: bool) -> f64 {
    f64::from_bits(u64::from(holds).wrapping_neg())
}

operators! { Portable, |a, b|
    Add add: a.zip(b, f64::add),
    Sub sub: a.zip(b, f64::sub),
    Mul mul: a.zip(b, f64::mul),
    Div div: a.zip(b, f64::div),
    BitAnd bitand: a.zip_bits(b, u64::bitand),
    BitOr bitor: a.zip_bits(b, u64::bitor),
    BitXor bitxor: a.zip_bits(b, u64::bitxor),
}

impl Vector for Portable {
    #[inline(never)]
    fn compiled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline]
    fn new(lanes: [f64; WIDTH]) -> Self {
        Self(lanes)
    }

    #[inline]
    fn lanes(self) -> [f64; WIDTH] {
        self.0
    }

    #[inline]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline]
    fn sqrt(self) -> Self {
        Self(self.0.map(f64::sqrt))
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b { a } else { b })
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline]
    fn lt(self, other: Self) -> Self {
        self.zip(other, |a, b| mask(a < b))
    }

    #[inline]
    fn le(self, other: Self) -> Self {
        self.zip(other, |a, b| mask(a <= b))
    }

    #[inline]
    fn select(self, then: Self, otherwise: Self) -> Self {
        Self(from_fn(|i| if self.0[i].is_sign_negative() { then.0[i] } else { otherwise.0[i] }))
    }

    #[inline]
    fn all(self) -> bool {
        self.0.iter().all(|lane| lane.is_sign_negative())
    }

    #[inline]
    fn shift_bits_left(self, count: i32) -> Self {
        Self(self.0.map(|lane| f64::from_bits(lane.to_bits() << count)))
    }

    #[inline]
    fn shift_bits_right(self, count: i32) -> Self {
        Self(self.0.map(|lane| f64::from_bits(lane.to_bits() >> count)))
    }
}
