//! Each operation is its value at the midpoints, widened by a bound on its change.
//!
//! Below, |x - a| ≤ r and |y - b| ≤ s. A function takes its value from the tables if they serve,
//! and otherwise from MPFR.

use super::fixed_point::Tables;
use super::{Magnitude, MpfrBall, SLOPE_GROWTH, rounding};
use crate::number::Interval;
use crate::number::ball::Ball;
use rug::Float;
use rug::float::Round;
use rug::ops::AddAssignRound;

/// The binary logarithm of the least size of an argument whose sinh is taken as a difference.
const LEAST_DIFFERENCE: i64 = -8;

impl Ball for MpfrBall {
    fn enclosing(value: &Interval, precision: u32) -> Self {
        value.with_floats(|lo, hi| {
            let mut middle: Float = Float::with_val(precision, lo + hi) >> 1;
            if !middle.is_finite() {
                return Self::entire(precision);
            } else if lo == hi && Float::with_val(64, &middle) == middle {
                middle.set_prec(64);
            }
            let [below, above] = [(&middle, lo), (hi, &middle)]
                .map(|(upper, lower)| Float::with_val_round(32, upper - lower, Round::Up).0);
            Self { radius: Magnitude::of(&below.max(&above)), middle, precision }
        })
    }

    fn interval(&self) -> Interval {
        let Some(around) = self.radius.around_zero() else {
            return Interval::entire(self.precision);
        };
        let middle = Float::with_val(self.precision, &self.middle);
        Interval::from_floats(middle.clone(), middle) + around
    }

    fn is_lost(&self) -> bool {
        !self.radius.is_finite()
    }

    fn lost(&self) -> Self {
        Self::entire(self.precision)
    }

    fn int(&self, value: i32) -> Self {
        Self { precision: self.precision, ..Self::rounded(64, value) }
    }

    fn neg(&self) -> Self {
        Self { middle: -self.middle.clone(), ..*self }
    }

    fn scale2(&self, exponent: i32) -> Self {
        Self::rounded(self.precision, &self.middle << exponent)
            .widened(self.radius * Magnitude::pow2(exponent.into()))
    }

    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool) {
        let change = |_| a.radius + b.radius;
        match subtract {
            true => self.set(a.precision, &a.middle - &b.middle, change),
            false => self.set(a.precision, &a.middle + &b.middle, change),
        }
    }

    /// |xy - ab| ≤ |a| s + r (|b| + s).
    fn set_product(&mut self, a: &Self, b: &Self) {
        let change = |_| Magnitude::of(&a.middle) * b.radius + a.radius * b.size();
        self.set(a.precision, &a.middle * &b.middle, change);
    }

    /// |x/y - a/b| ≤ (r + |a/b| s)/(|b| - s).
    fn set_quotient(&mut self, a: &Self, b: &Self) {
        if b.relative_radius().is_none() {
            *self = a.lost();
            return;
        }
        let inverse = Magnitude::of_inverse(&b.middle).times(SLOPE_GROWTH);
        self.set(a.precision, &a.middle / &b.middle, |size| (a.radius + size * b.radius) * inverse);
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let precision = pairs.clone().next().map_or(64, |(first, _)| first.precision);
        // More bits keep the error of the sum from growing with the number of terms.
        let (mut sum, mut radius) = (Float::new(precision + 32), Magnitude::ZERO);
        let mut term = Self::entire(precision);
        for (a, b) in pairs {
            term.set_product(a, b);
            let order = sum.add_assign_round(&term.middle, Round::Nearest);
            radius = (radius + term.radius + rounding(&sum, order)).rounded_up();
        }
        Self::rounded(precision, &sum).widened(radius)
    }

    /// The relative slope of the root is 1/2.
    fn sqrt(&self) -> Self {
        let Some(spread) = self.relative_radius().filter(|_| self.middle > 0) else {
            return self.lost();
        };
        let root = Self::rounded(self.precision, self.middle.sqrt_ref());
        let change = (root.size() * spread).times(0.5 * SLOPE_GROWTH);
        root.widened(change)
    }

    fn exp(&self) -> Self {
        if !self.is_moderate() {
            return self.lost();
        }
        let tabulated = Tables::shared(self.precision).and_then(|tables| {
            let (exponent, value) = tables.exp(&self.middle)?;
            Some(self.tabulated(&value, self.radius)?.into_scaled(exponent))
        });
        let exp = tabulated.unwrap_or_else(|| Self::rounded(self.precision, self.middle.exp_ref()));
        let change = (exp.size() * self.radius).times(SLOPE_GROWTH);
        exp.widened(change)
    }

    fn ln(&self) -> Self {
        let Some(spread) = self.relative_radius().filter(|_| self.middle > 0) else {
            return self.lost();
        };
        Tables::shared(self.precision)
            .and_then(|tables| self.tabulated(&tables.ln(&self.middle)?, spread))
            .unwrap_or_else(|| Self::rounded(self.precision, self.middle.ln_ref()))
            .widened(spread.times(SLOPE_GROWTH))
    }

    /// The slope of each wave is the other, which is within the radius of its value at the middle.
    fn sin_cos(&self) -> (Self, Self) {
        if !self.is_moderate() {
            return (self.lost(), self.lost());
        }
        let waves = Tables::shared(self.precision).and_then(|tables| tables.sin_cos(&self.middle));
        let tabulated = waves.and_then(|(sin, cos)| {
            Some([self.tabulated(&sin, self.radius)?, self.tabulated(&cos, self.radius)?])
        });
        let [sin, cos] = tabulated.unwrap_or_else(|| {
            let precision = self.precision;
            let (mut sin, mut cos) =
                (Float::with_val(precision, &self.middle), Float::new(precision));
            let orders = sin.sin_cos_round(&mut cos, Round::Nearest);
            [(sin, orders.0), (cos, orders.1)].map(|(middle, order)| Self {
                radius: rounding(&middle, order),
                middle,
                precision,
            })
        });
        let change = |slope: &Self| (slope.size() + self.radius) * self.radius;
        let (sin_change, cos_change) = (change(&cos), change(&sin));
        (sin.widened(sin_change), cos.widened(cos_change))
    }

    /// The slope 1/(1 + x²) is at most 1, and at most 1/x².
    fn atan(&self) -> Self {
        if !self.is_moderate() || self.relative_radius().is_none() {
            return self.lost();
        }
        let inverse = Magnitude::of_inverse(&self.middle).times(SLOPE_GROWTH);
        let change =
            if inverse.is_below(0) { self.radius * inverse * inverse } else { self.radius };
        Tables::shared(self.precision)
            .and_then(|tables| self.tabulated(&tables.atan(&self.middle)?, self.radius))
            .unwrap_or_else(|| Self::rounded(self.precision, self.middle.atan_ref()))
            .widened(change)
    }

    /// Intervals have a series for it.
    fn erf(&self) -> Self {
        self.lost()
    }

    /// MPFR is quick there.
    fn small_sinh(&self) -> Option<Self> {
        self.size().is_below(LEAST_DIFFERENCE).then(|| self.lost())
    }
}
