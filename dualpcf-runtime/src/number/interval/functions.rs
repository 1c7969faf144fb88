//! The ranges of the elementary functions, from their values at the ends.

use super::end::End;
use super::end::Toward::{Down, Up};
use super::pair::Pair;
use crate::number::Elementary;
use std::f64::consts::{PI, TAU};

const INFINITY: f64 = f64::INFINITY;

impl<E: End> Pair<E> {
    pub(super) fn apply(&self, function: Elementary) -> Self {
        use Elementary::*;
        match function {
            Sqrt => self.root(2),
            Sin | Cos => self.wave(function).within_range(function),
            Tan => self.tan(),
            Cosh => self.abs().monotone(Cosh).within_range(Cosh),
            Exp | Atan | Sinh | Tanh | Erf => self.monotone(function).within_range(function),
            Ln if self.hi.sign() <= 0 => self.entire(),
            Ln => self.clone().clamped(0.0, INFINITY).monotone(Ln),
            Asin | Acos if self.lo > 1.0 || self.hi < -1.0 => self.entire(),
            Asin | Acos => self.clone().clamped(-1.0, 1.0).monotone(function),
        }
    }

    /// Cuts an enclosure of values of `function` to the values that it can take.
    pub(super) fn within_range(self, function: Elementary) -> Self {
        use Elementary::*;
        match function {
            Exp | Sqrt | Acos => self.clamped(0.0, INFINITY),
            Cosh => self.clamped(1.0, INFINITY),
            Sin | Cos | Tanh | Erf => self.clamped(-1.0, 1.0),
            Ln | Tan | Asin | Atan | Sinh => self,
        }
    }

    /// The intersection with [lo, hi], which is not empty.
    fn clamped(mut self, lo: f64, hi: f64) -> Self {
        if self.lo < lo {
            self.lo = self.lo.like(lo);
        }
        if self.hi > hi {
            self.hi = self.hi.like(hi);
        }
        self
    }

    /// The range of a function that is monotone here.
    fn monotone(&self, function: Elementary) -> Self {
        let first = self.lo.enclose(function);
        if self.lo == self.hi {
            return first;
        }
        let last = self.hi.enclose(function);
        match function {
            Elementary::Acos => Self { lo: last.lo, hi: first.hi },
            _ => Self { lo: first.lo, hi: last.hi },
        }
    }

    pub(super) fn root(&self, degree: u32) -> Self {
        if self.hi.sign() < 0 {
            return self.entire();
        }
        let lo = if self.lo.sign() > 0 { self.lo.root(degree, Down) } else { self.lo.like(0.0) };
        Self { lo, hi: self.hi.root(degree, Up) }
    }

    /// The range of the sine or the cosine.
    fn wave(&self, function: Elementary) -> Self {
        let width = self.hi.sub(&self.lo, Up);
        if width < 1.0 {
            let first = self.lo.enclose(function);
            if self.lo == self.hi {
                return first;
            }
            // A slope of at most 1 does not carry it to ±1, where it would turn.
            if first.magnitude().add(&width, Up) < 1.0 {
                return first.hull(&self.hi.enclose(function));
            }
        }
        let (sin, cos) = self.sin_cos();
        if function == Elementary::Sin { sin } else { cos }
    }

    pub(super) fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = if self.lo == self.hi { self.lo.sin_cos() } else { self.wave_ranges() };
        (sin.clamped(-1.0, 1.0), cos.clamped(-1.0, 1.0))
    }

    fn wave_ranges(&self) -> (Self, Self) {
        let width = self.hi.sub(&self.lo, Up);
        // PI < π, so sin and cos each turn at most once, where the other changes sign.
        if width <= PI {
            let ((sin_lo, cos_lo), (sin_hi, cos_hi)) = (self.lo.sin_cos(), self.hi.sin_cos());
            let may_fall = |from: &Self, to: &Self| from.hi.sign() > 0 && to.lo.sign() < 0;
            let sin = sin_lo.hull(&sin_hi);
            let cos = cos_lo.hull(&cos_hi);
            return (
                sin.turning(may_fall(&cos_hi, &cos_lo), may_fall(&cos_lo, &cos_hi)),
                cos.turning(may_fall(&sin_lo, &sin_hi), may_fall(&sin_hi, &sin_lo)),
            );
        }
        let middle = self.midpoint();
        if width > TAU || middle <= self.lo || middle >= self.hi {
            return (Self::of(&middle, -1.0, 1.0), Self::of(&middle, -1.0, 1.0));
        }
        let left = Self { lo: self.lo.clone(), hi: middle.clone() }.wave_ranges();
        let right = Self { lo: middle, hi: self.hi.clone() }.wave_ranges();
        (left.0.hull(&right.0), left.1.hull(&right.1))
    }

    /// Extends the range of a wave to its trough and its crest.
    fn turning(mut self, trough: bool, crest: bool) -> Self {
        if trough {
            self.lo = self.lo.like(-1.0);
        }
        if crest {
            self.hi = self.hi.like(1.0);
        }
        self
    }

    /// The tangent increases between the zeros of the cosine.
    fn tan(&self) -> Self {
        let cos = self.wave(Elementary::Cos);
        if cos.lo.sign() > 0 || cos.hi.sign() < 0 {
            self.monotone(Elementary::Tan)
        } else {
            self.entire()
        }
    }

    /// exp(y ln x) over x ≥ 0, where 0^y is 0 for y > 0 and 1 for y = 0.
    pub(super) fn pow(&self, exponent: &Self, apply: fn(&Self, Elementary) -> Self) -> Self {
        match (self.hi.sign(), exponent.lo.sign(), exponent.hi.sign()) {
            (1, ..) => apply(&apply(self, Elementary::Ln).mul(exponent), Elementary::Exp),
            (0, 1, _) => Self::of(&self.lo, 0.0, 0.0),
            (0, _, 1) => Self::of(&self.lo, 0.0, 1.0),
            (0, _, 0) => Self::of(&self.lo, 1.0, 1.0),
            _ => self.entire(),
        }
    }
}
