//! Elementary functions of narrow balls: the value at the midpoint, and a bound on the slope.

use super::fixed_point::{LOG2_ERROR, Tables};
use super::{Magnitude, MpfrBall, NARROW, SLOPE_GROWTH, rounding};
use crate::number::Elementary;
use rug::float::Round;
use rug::{Float, Integer};

/// The binary logarithm of the least size of a result that is taken from fixed point. A smaller one
/// would have too few significant bits.
const LEAST_FIXED: i64 = -16;

/// The same for an argument whose sinh or tanh is taken as a difference, which cancels.
const LEAST_DIFFERENCE: i64 = -8;

/// The greatest numerator of a power that is made of square roots.
const MOST_ROOTS: u32 = 8;

impl MpfrBall {
    pub(in crate::number) fn apply(&self, function: Elementary) -> Option<Self> {
        let one = || Self::rounded(self.precision(), 1);
        // sinh and cosh from one exponential, where the first does not cancel.
        let hyperbolic = |subtract: bool| {
            let exp =
                self.exp().filter(|_| !(subtract && self.size().is_below(LEAST_DIFFERENCE)))?;
            Some(exp.add(&one().div(&exp)?, subtract).scale2(-1))
        };
        match function {
            Elementary::Exp => self.exp(),
            Elementary::Ln => self.ln(),
            Elementary::Sqrt => self.sqrt(),
            Elementary::Sin => Some(self.sin_cos()?.0),
            Elementary::Cos => Some(self.sin_cos()?.1),
            Elementary::Tan => self.sin_cos().and_then(|(sin, cos)| sin.div(&cos)),
            Elementary::Atan => self.atan(),
            Elementary::Asin => {
                self.div(&one().add(self, true).mul(&one().add(self, false)).sqrt()?)?.atan()
            }
            Elementary::Acos => {
                Some(one().add(self, true).div(&one().add(self, false))?.sqrt()?.atan()?.scale2(1))
            }
            Elementary::Sinh => hyperbolic(true),
            Elementary::Cosh => hyperbolic(false),
            Elementary::Tanh if !self.size().is_below(LEAST_DIFFERENCE) => {
                let gap = one().div(&self.scale2(1).exp()?.add(&one(), false))?;
                Some(one().add(&gap.scale2(1), true))
            }
            Elementary::XLnX => Some(self.mul(&self.ln()?)),
            _ => None,
        }
    }

    /// The power p/q of a positive ball.
    pub(in crate::number) fn powq(&self, p: i32, q: u32) -> Option<Self> {
        let int = |n: i64| Self::rounded(self.precision(), n);
        if q != 2 || !(1..=MOST_ROOTS).contains(&p.unsigned_abs()) {
            return self.ln()?.mul(&int(p.into()).div(&int(q.into()))?).exp();
        }
        let root = self.sqrt()?;
        let power = (1..p.abs()).fold(root.clone(), |power, _| power.mul(&root));
        if p < 0 { int(1).div(&power) } else { Some(power) }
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
        self.radius.is_below(NARROW) && Magnitude::of(&self.middle).is_below(24)
    }

    /// The ball for a result from the tables, unless their error is too much both for its size and
    /// for the `spread` that the argument gives it anyway.
    fn of_fixed(&self, value: &Integer, spread: Magnitude, tables: &Tables) -> Option<Self> {
        let bits = i64::from(tables.bits);
        let is_small = i64::from(value.significant_bits()) <= bits + LEAST_FIXED;
        (!is_small || !spread.is_below(LOG2_ERROR - bits)).then(|| {
            let ball = Self::rounded(self.precision(), value).widened(Magnitude::pow2(LOG2_ERROR));
            ball.into_scaled(-(bits as i32))
        })
    }

    /// The value at the midpoint from the tables, if they serve.
    fn tabulated<T>(&self, value: impl FnOnce(&Tables) -> Option<T>) -> Option<T> {
        value(&*Tables::shared(self.precision())?)
    }

    fn exp(&self) -> Option<Self> {
        self.is_moderate().then_some(())?;
        let tabulated = self.tabulated(|tables| {
            let (exponent, value) = tables.exp(&self.middle)?;
            Some(self.of_fixed(&value, self.radius, tables)?.into_scaled(exponent))
        });
        let exp =
            tabulated.unwrap_or_else(|| Self::rounded(self.precision(), self.middle.exp_ref()));
        let change = (exp.size() * self.radius).times(SLOPE_GROWTH);
        Some(exp.widened(change))
    }

    fn ln(&self) -> Option<Self> {
        let spread = self.relative_radius().filter(|_| self.middle > 0)?;
        let ln = self
            .tabulated(|tables| self.of_fixed(&tables.ln(&self.middle)?, spread, tables))
            .unwrap_or_else(|| Self::rounded(self.precision(), self.middle.ln_ref()));
        Some(ln.widened(spread.times(SLOPE_GROWTH)))
    }

    /// The slope of each wave is the other, which is within the radius of its value at the middle.
    pub(in crate::number) fn sin_cos(&self) -> Option<(Self, Self)> {
        self.is_moderate().then_some(())?;
        let tabulated = self.tabulated(|tables| {
            let (sin, cos) = tables.sin_cos(&self.middle)?;
            Some([
                self.of_fixed(&sin, self.radius, tables)?,
                self.of_fixed(&cos, self.radius, tables)?,
            ])
        });
        let [sin, cos] = tabulated.unwrap_or_else(|| {
            let precision = self.precision();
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
        Some((sin.widened(sin_change), cos.widened(cos_change)))
    }

    /// The slope 1/(1 + x²) is at most 1, and at most 1/x².
    fn atan(&self) -> Option<Self> {
        self.relative_radius().filter(|_| self.is_moderate())?;
        let angle = self
            .tabulated(|tables| self.of_fixed(&tables.atan(&self.middle)?, self.radius, tables))
            .unwrap_or_else(|| Self::rounded(self.precision(), self.middle.atan_ref()));
        let inverse = Magnitude::of_inverse(&self.middle).times(SLOPE_GROWTH);
        let change =
            if inverse.is_below(0) { self.radius * inverse * inverse } else { self.radius };
        Some(angle.widened(change))
    }
}
