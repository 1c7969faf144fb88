//! Directed rounding of MPFR numbers.
//!
//! MPFR rounds every result correctly, also on overflow and underflow, within its default exponent
//! range of about ±2^30. `host` keeps it at that, and nothing reads the thread's flags.

use super::HARDWARE;
use super::end::{End, Pair, Toward};
use crate::number::Elementary;
use crate::number::limb_ball::{self, Request};
use gmp_mpfr_sys::gmp::limb_t;
use rug::Float;
use rug::float::Round;
use rug::ops::AssignRound;
use std::cmp::Ordering;

/// Reducing an angle takes as many extra bits of π as it has before the point; this is the most.
const ANGLE_BITS: i64 = 1 << 16;

/// `value`, rounded to `precision` bits.
#[inline]
pub(in crate::number) fn rounded<T>(precision: u32, value: T, toward: Toward) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let round = if toward == Toward::Up { Round::Up } else { Round::Down };
    Float::with_val_round(precision, value, round).0
}

/// The tightest enclosure of `value` at `precision` bits, from one evaluation.
pub(in crate::number) fn enclosed<T>(precision: u32, value: T) -> Pair<Float>
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    let (lo, order) = Float::with_val_round(precision, value, Round::Down);
    from_below(lo, order)
}

/// The enclosure of a number that rounds down to `lo`, and compares with it as `order` says.
pub(in crate::number) fn from_below(lo: Float, order: Ordering) -> Pair<Float> {
    let mut hi = lo.clone();
    if order != Ordering::Equal {
        hi.next_up();
    }
    Pair { lo, hi }
}

impl End for Float {
    fn like(&self, value: f64) -> Float {
        Float::with_val(self.prec(), value)
    }

    fn is_finite(&self) -> bool {
        Float::is_finite(self)
    }

    #[inline]
    fn sign(&self) -> i32 {
        self.cmp0().map_or(0, |order| order as i32)
    }

    fn ceil(&self) -> Float {
        Float::ceil(self.clone())
    }

    fn negated(&self) -> Float {
        -self.clone()
    }

    fn add(&self, other: &Float, toward: Toward) -> Float {
        rounded(self.prec().max(other.prec()), self + other, toward)
    }

    fn sub(&self, other: &Float, toward: Toward) -> Float {
        rounded(self.prec().max(other.prec()), self - other, toward)
    }

    fn mul(&self, other: &Float, toward: Toward) -> Float {
        let precision = self.prec().max(other.prec());
        if self.is_zero() || other.is_zero() {
            return Float::new(precision);
        }
        rounded(precision, self * other, toward)
    }

    fn div(&self, other: &Float, toward: Toward) -> Float {
        rounded(self.prec().max(other.prec()), self / other, toward)
    }

    fn middle(&self, other: &Float) -> Float {
        let mut middle = Float::with_val(self.prec(), self + other) >> 1;
        if !Float::is_finite(&middle) {
            middle = (self.clone() >> 1) + (other.clone() >> 1);
        }
        middle
    }

    fn scale2(&self, exponent: i32, toward: Toward) -> Float {
        rounded(self.prec(), self << exponent, toward)
    }

    fn root(&self, degree: u32, toward: Toward) -> Float {
        match degree {
            2 => rounded(self.prec(), self.sqrt_ref(), toward),
            _ => match limb_ball::enclose(self, self, Request::Power(1, degree)) {
                [Some(root), _] if toward == Toward::Up => root.hi,
                [Some(root), _] => root.lo,
                _ => rounded(self.prec(), self.root_ref(degree), toward),
            },
        }
    }

    fn enclose(&self, function: Elementary) -> Pair<Float> {
        let [value, _] = limb_ball::enclose(self, self, Request::Function(function));
        value.unwrap_or_else(|| function.at_float(self))
    }

    fn sin_cos(&self) -> (Pair<Float>, Pair<Float>) {
        if self.get_exp().is_some_and(|bits| i64::from(bits) > ANGLE_BITS + i64::from(self.prec()))
        {
            return (Pair::of(self, -1.0, 1.0), Pair::of(self, -1.0, 1.0));
        }
        if let [Some(sin), Some(cos)] = limb_ball::enclose(self, self, Request::SinCos) {
            return (sin, cos);
        }
        let (mut sin, mut cos) = (self.clone(), Float::new(self.prec()));
        let (sin_order, cos_order) = sin.sin_cos_round(&mut cos, Round::Down);
        (from_below(sin, sin_order), from_below(cos, cos_order))
    }

    fn log2(&self) -> f64 {
        match (self.get_significand(), self.get_exp()) {
            (Some(significand), Some(exponent)) => {
                let top = significand.as_limbs().last().map_or(0.0, |&limb| limb as f64);
                End::log2(&top) + f64::from(exponent) - f64::from(limb_t::BITS)
            }
            _ => End::log2(&self.to_f64()),
        }
    }
}

impl Pair<Float> {
    /// The binary logarithm of the width, roughly. Ends of one sign and exponent are compared limb
    /// by limb, which needs no allocation.
    pub(in crate::number) fn log2_width(&self) -> f64 {
        let Self { lo, hi } = self;
        let alike = lo.get_exp() == hi.get_exp() && lo.is_sign_negative() == hi.is_sign_negative();
        let (true, Some(low), Some(high), Some(exponent)) =
            (alike, lo.get_significand(), hi.get_significand(), lo.get_exp())
        else {
            return End::log2(&rounded(HARDWARE, hi - lo, Toward::Up));
        };
        let (mut gap, mut unit) = (0i128, f64::from(exponent));
        for (&high, &low) in high.as_limbs().iter().zip(low.as_limbs()).rev() {
            if gap.unsigned_abs() >= 1 << 16 {
                break;
            }
            gap = (gap << limb_t::BITS) + i128::from(high) - i128::from(low);
            unit -= f64::from(limb_t::BITS);
        }
        End::log2(&(gap as f64)) + unit
    }

    /// The ends in the order in which multiplying by `factor` leaves them.
    fn ordered_by(&self, factor: i64) -> (&Float, &Float) {
        if factor < 0 { (&self.hi, &self.lo) } else { (&self.lo, &self.hi) }
    }

    pub(in crate::number) fn mul_int(&self, factor: i64) -> Self {
        if factor == 0 {
            return Self::of(&self.lo, 0.0, 0.0);
        }
        let (lo, hi) = self.ordered_by(factor);
        Self {
            lo: rounded(lo.prec(), lo * factor, Toward::Down),
            hi: rounded(hi.prec(), hi * factor, Toward::Up),
        }
    }

    /// The divisor is not zero.
    pub(in crate::number) fn div_int(&self, divisor: i64) -> Self {
        let (lo, hi) = self.ordered_by(divisor);
        Self {
            lo: rounded(lo.prec(), lo / divisor, Toward::Down),
            hi: rounded(hi.prec(), hi / divisor, Toward::Up),
        }
    }
}
