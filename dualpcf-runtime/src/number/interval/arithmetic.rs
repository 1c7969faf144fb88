//! Operators and functions on intervals.

use super::{Ends, HARDWARE, Interval, Pair, out_of_line};
use crate::number::Elementary;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The greatest numerator and denominator of an exponent that is taken as a power of a root. Each
/// unit of the numerator costs an ulp.
const ROOT_POWER: u32 = 32;

/// Bits added while a power goes through a logarithm, whose error the exponential magnifies.
const POWER_GUARD: u32 = 32;

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name<&Interval> for &Interval {
            type Output = Interval;

            #[inline]
            fn $method(self, other: &Interval) -> Interval {
                with_both_ends!(self, other, |x, y| Pair::$method(x, y).into())
            }
        }
        operator!($name, $method, Interval, Interval);
        operator!($name, $method, Interval, &Interval);
        operator!($name, $method, &Interval, Interval);
    };
    ($name:ident, $method:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Interval;

            #[inline]
            fn $method(self, other: $right) -> Interval {
                <&Interval as $name<&Interval>>::$method(&self, &other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for &Interval {
    type Output = Interval;

    #[inline]
    fn neg(self) -> Interval {
        with_ends!(self, |x| Pair::neg(x).into())
    }
}

impl Neg for Interval {
    type Output = Interval;

    #[inline]
    fn neg(self) -> Interval {
        -&self
    }
}

impl Interval {
    #[inline]
    pub(crate) fn square(&self) -> Self {
        with_ends!(self, |x| x.square().into())
    }

    #[inline]
    pub(crate) fn recip(&self) -> Self {
        with_ends!(self, |x| x.recip().into())
    }

    #[inline]
    pub(crate) fn abs(&self) -> Self {
        with_ends!(self, |x| x.abs().into())
    }

    #[inline]
    pub(crate) fn min(&self, other: &Self) -> Self {
        with_both_ends!(self, other, |x, y| x.min(y).into())
    }

    #[inline]
    pub(crate) fn max(&self, other: &Self) -> Self {
        with_both_ends!(self, other, |x, y| x.max(y).into())
    }

    /// The product with 2^exponent.
    #[inline]
    pub(crate) fn scale2(&self, exponent: i32) -> Self {
        with_ends!(self, |x| x.scale2(exponent).into())
    }

    #[inline]
    pub(crate) fn mul_int(&self, factor: i64) -> Self {
        match &self.0 {
            Ends::Hardware(_) => self * Self::int(factor, HARDWARE),
            Ends::Mpfr(x) => x.mul_int(factor).into(),
        }
    }

    #[inline]
    pub(crate) fn div_int(&self, divisor: i64) -> Self {
        match &self.0 {
            Ends::Mpfr(x) if divisor != 0 => x.div_int(divisor).into(),
            _ => self / Self::int(divisor, HARDWARE),
        }
    }

    /// An integer power of any base; the zeroth is 1.
    pub(crate) fn powi(&self, exponent: i32) -> Self {
        with_ends!(self, |x| x.powi(exponent).into())
    }

    /// The power p/q, for q > 0. Unless that is an integer the domain is x ≥ 0.
    pub(crate) fn powq(&self, p: i32, q: u32) -> Self {
        if p.unsigned_abs().is_multiple_of(q) {
            self.powi((i64::from(p) / i64::from(q)) as i32)
        } else if self.is_negative() {
            Self::entire(self.precision())
        } else if let Ends::Mpfr(x) = &self.0
            && let Some(power) = x.thin_power(p, q)
        {
            power.into()
        } else if q <= ROOT_POWER && p.unsigned_abs() <= ROOT_POWER {
            with_ends!(self, |x| x.root(q).powi(p).into())
        } else {
            self.pow(&Self::int(p.into(), self.precision()).div_int(q.into()))
        }
    }

    /// A real power. The domain is x > 0, and x = 0 with y ≥ 0, where 0^0 is 1.
    pub(crate) fn pow(&self, exponent: &Self) -> Self {
        if let (Ends::Hardware(x), Ends::Hardware(y)) = (&self.0, &exponent.0) {
            return x.pow(y, |x, function| function.range(x)).into();
        }
        let precision = self.precision().max(exponent.precision());
        let guarded = precision + POWER_GUARD;
        let (x, y) = (self.mpfr_ends(guarded), exponent.mpfr_ends(guarded));
        Self::from(x.pow(&y, Pair::function)).rounded(precision)
    }

    pub(crate) fn apply(&self, function: Elementary) -> Self {
        match &self.0 {
            Ends::Hardware(x) => function.range(x).into(),
            Ends::Mpfr(x) => x.function(function).into(),
        }
    }

    pub(crate) fn sin_cos(&self) -> (Self, Self) {
        match &self.0 {
            Ends::Hardware(x) => {
                let (sin, cos) = x.sin_cos();
                (sin.into(), cos.into())
            }
            Ends::Mpfr(x) => {
                let (sin, cos) = x.thin_sin_cos().unwrap_or_else(|| x.sin_cos());
                (sin.into(), cos.into())
            }
        }
    }
}
