//! Making intervals, and reading them.

use super::end::End;
use super::end::Toward::{Down, Up};
use super::mpfr::{enclosed, rounded};
use super::{Ends, HARDWARE, Interval, Pair, out_of_line};
use rug::float::{Constant, MiniFloat, Round};
use rug::{Float, Rational};
use std::borrow::Cow;

/// The greatest binary exponent, beyond the precision, of a point that becomes a rational.
const RATIONAL_EXPONENT: u32 = 1 << 16;

/// Integers up to this size are `f64` values.
const EXACT_INTEGER: u64 = 1 << HARDWARE;

impl Pair<Float> {
    pub(in crate::number) fn to_hardware(&self) -> Pair<f64> {
        Pair { lo: self.lo.to_f64_round(Round::Down), hi: self.hi.to_f64_round(Round::Up) }
    }

    /// An interval of these ends, which have one precision.
    fn into_interval(self) -> Interval {
        if self.lo.prec() <= HARDWARE { self.to_hardware().into() } else { self.into() }
    }
}

impl Interval {
    /// [lo, hi], which must be a nonempty set of reals.
    #[inline]
    pub(crate) fn hardware(lo: f64, hi: f64) -> Self {
        Pair { lo, hi }.into()
    }

    /// [lo, hi], which must be a nonempty set of reals, at the greater of the two precisions.
    pub(crate) fn from_floats(mut lo: Float, mut hi: Float) -> Self {
        if lo.prec() < hi.prec() {
            lo.set_prec(hi.prec());
        } else if hi.prec() < lo.prec() {
            hi.set_prec(lo.prec());
        }
        Pair { lo, hi }.into_interval()
    }

    #[inline]
    pub(crate) fn zero(precision: u32) -> Self {
        Self::int(0, precision)
    }

    #[inline]
    pub(crate) fn entire(precision: u32) -> Self {
        Self::hardware(f64::NEG_INFINITY, f64::INFINITY).rounded(precision)
    }

    #[inline]
    pub(crate) fn int(value: i64, precision: u32) -> Self {
        if precision <= HARDWARE && value.unsigned_abs() <= EXACT_INTEGER {
            return Pair::point(value as f64).into();
        }
        out_of_line(|| enclosed(precision.max(HARDWARE), value).into_interval())
    }

    pub(crate) fn rational(value: &Rational, precision: u32) -> Self {
        let small = |n: &rug::Integer| n.to_i64().filter(|n| n.unsigned_abs() <= EXACT_INTEGER);
        match (small(value.numer()), small(value.denom())) {
            (Some(p), Some(1)) => Self::int(p, precision),
            (Some(p), Some(q)) => Self::int(p, precision).div_int(q),
            _ => enclosed(precision.max(HARDWARE), value).into_interval(),
        }
    }

    /// Encloses both rationals, and so everything between them.
    pub(crate) fn between(a: &Rational, b: &Rational, precision: u32) -> Self {
        Self::rational(a, precision).hull(&Self::rational(b, precision))
    }

    pub(crate) fn pi(precision: u32) -> Self {
        use std::f64::consts::PI;
        if precision <= HARDWARE {
            // The nearest f64 is below π.
            return Self::hardware(PI, PI.next_up());
        }
        enclosed(precision, Constant::Pi).into()
    }

    /// Encloses 2^exponent; a point unless that is out of range.
    pub(crate) fn pow2(exponent: i64, precision: u32) -> Self {
        Self::int(1, precision).scale2(exponent.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    }

    #[inline]
    pub(crate) fn precision(&self) -> u32 {
        match &self.0 {
            Ends::Hardware(_) => HARDWARE,
            Ends::Mpfr(x) => x.lo.prec(),
        }
    }

    /// Rounds outward; exact when the precision rises.
    #[inline]
    pub(crate) fn rounded(&self, precision: u32) -> Self {
        if precision.max(HARDWARE) == self.precision() {
            self.clone()
        } else if precision <= HARDWARE {
            let (lo, hi) = self.to_f64s();
            Self::hardware(lo, hi)
        } else {
            self.mpfr_ends(precision).into_owned().into()
        }
    }

    /// The ends, rounded outward to `precision`.
    pub(super) fn mpfr_ends(&self, precision: u32) -> Cow<'_, Pair<Float>> {
        match &self.0 {
            Ends::Mpfr(x) if x.lo.prec() == precision => Cow::Borrowed(x),
            Ends::Mpfr(x) => Cow::Owned(Pair {
                lo: rounded(precision, &x.lo, Down),
                hi: rounded(precision, &x.hi, Up),
            }),
            Ends::Hardware(x) => Cow::Owned(Pair {
                lo: rounded(precision, x.lo, Down),
                hi: rounded(precision, x.hi, Up),
            }),
        }
    }

    /// Lends the ends, without allocating. A zero may have either sign.
    pub(crate) fn with_floats<T>(&self, work: impl FnOnce(&Float, &Float) -> T) -> T {
        match &self.0 {
            Ends::Hardware(x) => {
                work(MiniFloat::from(x.lo).borrow_excl(), MiniFloat::from(x.hi).borrow_excl())
            }
            Ends::Mpfr(x) => work(&x.lo, &x.hi),
        }
    }

    /// The ends, exactly. A zero is positive.
    pub(crate) fn to_floats(&self) -> (Float, Float) {
        let Pair { lo, hi } = self.mpfr_ends(self.precision()).into_owned();
        let unsigned_zero = |x: Float| if x.is_zero() { x.abs() } else { x };
        (unsigned_zero(lo), unsigned_zero(hi))
    }

    /// The ends, rounded outward. A zero is positive.
    #[inline]
    pub(crate) fn to_f64s(&self) -> (f64, f64) {
        let Pair { lo, hi } = match &self.0 {
            Ends::Hardware(x) => *x,
            Ends::Mpfr(x) => x.to_hardware(),
        };
        (lo + 0.0, hi + 0.0)
    }

    /// The value of a point of moderate exponent.
    pub(crate) fn to_rational(&self) -> Option<Rational> {
        match &self.0 {
            _ if !self.is_point() => None,
            Ends::Hardware(x) => Rational::from_f64(x.lo),
            Ends::Mpfr(x) => {
                let size = x.lo.get_exp().map_or(0, i32::unsigned_abs);
                (size <= RATIONAL_EXPONENT + x.lo.prec()).then(|| x.lo.to_rational())?
            }
        }
    }

    /// The value of a point that is a small integer.
    pub(crate) fn to_i32(&self) -> Option<i32> {
        let (lo, hi) = self.to_f64s();
        (lo == hi && f64::from(lo as i32) == lo).then_some(lo as i32)
    }

    /// The midpoint, for steering only.
    #[inline]
    pub(crate) fn approx(&self) -> f64 {
        match &self.0 {
            Ends::Hardware(x) => x.midpoint(),
            Ends::Mpfr(x) => x.midpoint().to_f64(),
        }
    }

    /// The binary logarithm of the width, within 0.1, for steering only.
    #[inline]
    pub(crate) fn log2_width(&self) -> f64 {
        match &self.0 {
            Ends::Hardware(x) if (x.hi - x.lo).is_finite() => End::log2(&(x.hi - x.lo)),
            Ends::Hardware(x) => End::log2(&(0.5 * x.hi - 0.5 * x.lo)) + 1.0,
            Ends::Mpfr(x) => x.log2_width(),
        }
    }

    /// The binary logarithm of the greatest absolute value, within 0.1, for steering only.
    #[inline]
    pub(crate) fn log2_magnitude(&self) -> f64 {
        with_ends!(self, |x| End::log2(&x.lo).max(End::log2(&x.hi)))
    }

    /// The binary logarithm of the least absolute value, within 0.1, for steering only.
    #[inline]
    pub(crate) fn log2_mignitude(&self) -> f64 {
        if self.contains_zero() {
            return f64::NEG_INFINITY;
        }
        with_ends!(self, |x| End::log2(&x.lo).min(End::log2(&x.hi)))
    }
}
