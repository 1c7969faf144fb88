//! Complex points in MPFR, by textbook formulas that the enclosures do not use.

use crate::number::Elementary::{self, *};
use rug::Float;
use rug::float::Constant;

/// Enough to survive the cancellation in these formulas at 10⁻³⁰⁰.
const PRECISION: u32 = 1280;

#[derive(Clone, Debug)]
pub(super) struct Point(pub(super) Float, pub(super) Float);

impl Point {
    pub(super) fn new(re: f64, im: f64) -> Self {
        Self(Float::with_val(PRECISION, re), Float::with_val(PRECISION, im))
    }

    pub(super) fn modulus(&self) -> Float {
        self.0.clone().hypot(&self.1)
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        Self(self.0.clone() + &other.0, self.1.clone() + &other.1)
    }

    pub(super) fn sub(&self, other: &Self) -> Self {
        Self(self.0.clone() - &other.0, self.1.clone() - &other.1)
    }

    pub(super) fn mul(&self, Self(u, v): &Self) -> Self {
        let Self(x, y) = self;
        Self(x.clone() * u - y.clone() * v, x.clone() * v + y.clone() * u)
    }

    pub(super) fn div(&self, other: &Self) -> Self {
        let Self(re, im) = self.mul(&Self(other.0.clone(), -other.1.clone()));
        let norm = other.modulus().square();
        Self(re / &norm, im / &norm)
    }

    pub(super) fn times(&self, re: f64, im: f64) -> Self {
        self.mul(&Self::new(re, im))
    }

    pub(super) fn powq(&self, p: i32, q: u32) -> Self {
        self.apply(Ln).times(p.into(), 0.0).div(&Self::new(q.into(), 0.0)).apply(Exp)
    }

    pub(super) fn apply(&self, function: Elementary) -> Self {
        let (one, iz) = (Self::new(1.0, 0.0), self.times(0.0, 1.0));
        let pi = || Float::with_val(PRECISION, Constant::Pi);
        match function {
            Exp => {
                let (size, angle) = (self.0.clone().exp(), self.1.clone());
                Self(angle.clone().cos() * &size, angle.sin() * &size)
            }
            Ln => Self(self.modulus().ln(), self.1.clone().atan2(&self.0)),
            Sqrt => self.powq(1, 2),
            Sinh => self.apply(Exp).sub(&self.times(-1.0, 0.0).apply(Exp)).times(0.5, 0.0),
            Cosh => self.apply(Exp).add(&self.times(-1.0, 0.0).apply(Exp)).times(0.5, 0.0),
            Tanh => self.apply(Sinh).div(&self.apply(Cosh)),
            Sin => iz.apply(Sinh).times(0.0, -1.0),
            Cos => iz.apply(Cosh),
            Tan => iz.apply(Tanh).times(0.0, -1.0),
            Asin => iz.add(&one.sub(&self.mul(self)).apply(Sqrt)).apply(Ln).times(0.0, -1.0),
            Acos => Self(pi() / 2, one.1).sub(&self.apply(Asin)),
            Atan => one.sub(&iz).apply(Ln).sub(&one.add(&iz).apply(Ln)).times(0.0, 0.5),
            Asinh => iz.apply(Asin).times(0.0, -1.0),
            Acosh => {
                self.add(&self.add(&one).apply(Sqrt).mul(&self.sub(&one).apply(Sqrt))).apply(Ln)
            }
            Atanh => one.add(self).apply(Ln).sub(&one.sub(self).apply(Ln)).times(0.5, 0.0),
            Erfc => one.sub(&self.apply(Erf)),
            XLnX => self.mul(&self.apply(Ln)),
            Gamma | LnGamma | Polygamma(_) => panic!("{function:?} has tests of its own"),
            // The series is summed only where 300 terms are plenty.
            Erf if self.modulus() > 5 => Self::new(f64::NAN, f64::NAN),
            Erf => {
                let (ratio, mut term, mut sum) = (iz.mul(&iz), self.clone(), self.clone());
                for n in 1..300 {
                    let Self(re, im) = term.mul(&ratio);
                    term = Self(re / n, im / n);
                    sum = Self(
                        sum.0 + term.0.clone() / (2 * n + 1),
                        sum.1 + term.1.clone() / (2 * n + 1),
                    );
                }
                sum.mul(&Self(pi().recip_sqrt() * 2, one.1))
            }
        }
    }
}
