//! Balls with an MPFR midpoint: one long operation where an interval needs two.

use super::row::Row;
use super::size::Size;
use super::strict;
use crate::number::ball::MOST_BITS;
use crate::number::{Elementary, Interval};
use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};
use std::cmp::Ordering;

/// The binary logarithm of the greatest radius, absolute or relative as a function needs, that is
/// treated here. Across such a ball its slope grows by less than `SLOPE_GROWTH`.
const NARROW: i64 = -20;
const SLOPE_GROWTH: f64 = 1.001;

/// The most terms of the series that corrects a short arctangent.
const ATAN_TERMS: u32 = 12;

/// The reals within `radius` of `middle`, which is finite.
#[derive(Clone, Debug)]
pub(crate) struct LongBall {
    middle: Float,
    radius: Size,
}

/// Bounds the error of a finite result that was rounded to nearest, perhaps on underflow.
fn rounding(result: &Float, order: Ordering) -> Size {
    if order.is_eq() {
        return Size::ZERO;
    }
    let least = i64::from(rug::float::exp_min());
    let last_place = result.get_exp().map(|top| i64::from(top) - i64::from(result.prec()));
    Size::pow2(last_place.map_or(least, |place| least.max(place - 1)))
}

impl LongBall {
    fn precision(&self) -> u32 {
        self.middle.prec()
    }

    fn entire(precision: u32) -> Self {
        Self { middle: Float::new(precision), radius: Size::INFINITE }
    }

    /// A ball that is `value`, but for rounding.
    fn rounded<T>(precision: u32, value: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        match Float::with_val_round(precision, value, Round::Nearest) {
            (middle, order) if middle.is_finite() => {
                Self { radius: rounding(&middle, order), middle }
            }
            _ => Self::entire(precision),
        }
    }

    fn widened(self, extra: Size) -> Self {
        Self { radius: self.radius + extra, ..self }
    }

    /// Bounds the absolute value of every member.
    fn size(&self) -> Size {
        Size::of(&self.middle) + self.radius
    }

    /// Bounds the radius over the midpoint, if that is narrow.
    fn relative_radius(&self) -> Option<Size> {
        Some(self.radius * Size::of_inverse(&self.middle)).filter(|ratio| ratio.is_below(NARROW))
    }

    fn through_interval(&self, operation: impl FnOnce(&Interval) -> Interval) -> Self {
        Self::from_interval(&operation(&self.to_interval()), self.precision())
    }

    /// |x/y - a/b| ≤ (r + |a/b| s)/(|b| - s), where |x - a| ≤ r and |y - b| ≤ s.
    pub(super) fn div(&self, other: &Self) -> Self {
        if other.relative_radius().is_none() {
            return self.through_interval(|a| strict::quotient(a, &other.to_interval()));
        }
        let quotient = Self::rounded(self.precision(), &self.middle / &other.middle);
        let change =
            (self.radius + quotient.size() * other.radius) * Size::of_inverse(&other.middle);
        quotient.widened(change.times(SLOPE_GROWTH))
    }

    /// The relative slope of the root is 1/2.
    fn sqrt(&self) -> Option<Self> {
        let spread = self.relative_radius().filter(|_| self.middle > 0)?;
        let root = Self::rounded(self.precision(), self.middle.sqrt_ref());
        let change = (root.size() * spread).times(0.5 * SLOPE_GROWTH);
        Some(root.widened(change))
    }

    /// Whether the radius is narrow, and the midpoint below 2^24.
    fn is_moderate(&self) -> bool {
        self.radius.is_below(NARROW) && Size::of(&self.middle).is_below(24)
    }

    fn exp(&self) -> Option<Self> {
        let exp =
            self.is_moderate().then(|| Self::rounded(self.precision(), self.middle.exp_ref()))?;
        let change = (exp.size() * self.radius).times(SLOPE_GROWTH);
        Some(exp.widened(change))
    }

    fn ln(&self) -> Option<Self> {
        let spread = self.relative_radius().filter(|_| self.middle > 0)?;
        Some(
            Self::rounded(self.precision(), self.middle.ln_ref())
                .widened(spread.times(SLOPE_GROWTH)),
        )
    }

    /// The slope of each wave is the other, which is within the radius of its value at the middle.
    fn waves(&self) -> Option<(Self, Self)> {
        let mut sin = self.is_moderate().then(|| self.middle.clone())?;
        let mut cos = Float::new(self.precision());
        let orders = sin.sin_cos_round(&mut cos, Round::Nearest);
        let [sin, cos] = [(sin, orders.0), (cos, orders.1)]
            .map(|(middle, order)| Self { radius: rounding(&middle, order), middle });
        let change = |slope: &Self| (slope.size() + self.radius) * self.radius;
        let (sin_change, cos_change) = (change(&cos), change(&sin));
        Some((sin.widened(sin_change), cos.widened(cos_change)))
    }

    /// MPFR's sine and cosine are several times as fast as its arctangent. So a short angle θ is
    /// corrected by atan x - θ = atan t, where t = (x cos θ - sin θ)/(cos θ + x sin θ). That holds
    /// if |θ| < π/2 and the denominator is positive, as it is when x and θ have one sign.
    fn atan(&self) -> Option<Self> {
        let (precision, short) = (self.precision(), MOST_BITS.min(self.precision() / 2));
        let terms = precision.div_ceil(2 * short - 8);
        let is_in_range = self.middle.get_exp().is_some_and(|exponent| exponent.abs() < 32);
        self.relative_radius().filter(|_| is_in_range && terms <= ATAN_TERMS)?;
        let near = Float::with_val(short, &self.middle);
        let angle = Interval::from_floats(near.clone(), near).apply(Elementary::Atan).lower();
        let angle = Self::from_interval(&angle, precision);
        let ((sin, cos), x) = (angle.sin_cos(()), Self { radius: Size::ZERO, ..self.clone() });
        let t = x.mul(&cos).add(&sin, true).div(&cos.add(&x.mul(&sin), false));
        // The series of atan t alternates, so for |t| < 1 it errs by less than the next power.
        let (square, mut power, mut sum) = (t.mul(&t), t.clone(), t.clone());
        for k in 1..terms {
            power = power.mul(&square);
            sum = sum.add(&power.div(&Self::rounded(64, 2 * k + 1)), k % 2 == 1);
        }
        // The slope 1/(1 + x²) is at most 1, and at most 1/x².
        let inverse = Size::of_inverse(&self.middle).times(SLOPE_GROWTH);
        let change =
            if inverse.is_below(0) { self.radius * inverse * inverse } else { self.radius };
        let rest = power.size() * square.size() + change;
        t.size().is_below(0).then(|| angle.add(&sum, false).widened(rest))
    }
}

impl Row for LongBall {
    type Context = ();

    fn context() {}

    fn from_interval(value: &Interval, precision: u32) -> Self {
        value.with_floats(|lo, hi| {
            let middle = Float::with_val(precision, lo + hi) >> 1;
            if !Float::is_finite(&middle) {
                return Self::entire(precision);
            }
            let [below, above] = [(&middle, lo), (hi, &middle)]
                .map(|(upper, lower)| Float::with_val_round(32, upper - lower, Round::Up).0);
            Self { radius: Size::of(&below.max(&above)), middle }
        })
    }

    fn to_interval(&self) -> Interval {
        if !self.radius.is_finite() {
            return Interval::entire(self.precision());
        }
        Interval::from_floats(self.middle.clone(), self.middle.clone()) + self.radius.around_zero()
    }

    fn neg(&self) -> Self {
        Self { middle: -self.middle.clone(), ..*self }
    }

    fn add(&self, other: &Self, subtract: bool) -> Self {
        let sum = match subtract {
            true => Self::rounded(self.precision(), &self.middle - &other.middle),
            false => Self::rounded(self.precision(), &self.middle + &other.middle),
        };
        sum.widened(self.radius + other.radius)
    }

    /// |xy - ab| ≤ |a| s + r (|b| + s), where |x - a| ≤ r and |y - b| ≤ s.
    fn mul(&self, other: &Self) -> Self {
        let change = Size::of(&self.middle) * other.radius + self.radius * other.size();
        Self::rounded(self.precision(), &self.middle * &other.middle).widened(change)
    }

    fn recip(&self, (): ()) -> Self {
        Self::rounded(self.precision(), 1).div(self)
    }

    fn powq(&self, p: i32, q: u32, (): ()) -> Self {
        let Some(root) =
            (q == 2 && (1..=8).contains(&p.unsigned_abs())).then(|| self.sqrt()).flatten()
        else {
            return self.through_interval(|x| strict::powq(x, p, q));
        };
        let power = (1..p.abs()).fold(root.clone(), |power, _| power.mul(&root));
        if p < 0 { power.recip(()) } else { power }
    }

    fn apply(&self, function: Elementary, (): ()) -> Self {
        let direct = match function {
            Elementary::Exp => self.exp(),
            Elementary::Ln => self.ln(),
            Elementary::Sin => self.waves().map(|(sin, _)| sin),
            Elementary::Cos => self.waves().map(|(_, cos)| cos),
            Elementary::Sqrt => self.sqrt(),
            Elementary::Atan => self.atan(),
            Elementary::XLnX => self.ln().map(|ln| self.mul(&ln)),
            _ => None,
        };
        direct.unwrap_or_else(|| self.through_interval(|x| strict::apply(x, function)))
    }

    fn sin_cos(&self, (): ()) -> (Self, Self) {
        let slowly = |function| self.through_interval(|x| strict::apply(x, function));
        self.waves().unwrap_or_else(|| (slowly(Elementary::Sin), slowly(Elementary::Cos)))
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let precision = pairs.clone().next().map_or(64, |(first, _)| first.precision());
        // More bits keep the error of the sum from growing with the number of terms.
        let (mut sum, mut radius) = (Float::new(precision + 32), Size::ZERO);
        for term in pairs.map(|(a, b)| a.mul(b)) {
            let order = sum.add_assign_round(&term.middle, Round::Nearest);
            radius = radius + term.radius + rounding(&sum, order);
        }
        Self::rounded(precision, &sum).widened(radius)
    }
}
