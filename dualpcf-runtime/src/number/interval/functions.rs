//! The ranges of monotone and convex functions and of powers, from their values at the ends.

use super::end::Toward::{Down, Up};
use super::end::{End, Pair};
use super::pair::greatest;
use crate::number::Elementary;

impl<E: End> Pair<E> {
    /// The intersection with [lo, hi], which is not empty.
    #[inline(always)]
    pub(in crate::number) fn clamped(mut self, lo: f64, hi: f64) -> Self {
        if self.lo < lo {
            self.lo = self.lo.like(lo);
        }
        if self.hi > hi {
            self.hi = self.hi.like(hi);
        }
        self
    }

    /// The range of a function that increases here.
    #[inline]
    pub(in crate::number) fn increasing(&self, function: Elementary) -> Self {
        Self::between_values(function, &self.lo, &self.hi)
    }

    /// The range of a function that decreases here.
    #[inline]
    pub(in crate::number) fn decreasing(&self, function: Elementary) -> Self {
        Self::between_values(function, &self.hi, &self.lo)
    }

    /// The range of a function that is convex here, and least at a point between those of `turn`.
    pub(in crate::number) fn valley(
        &self,
        function: Elementary,
        turn: (f64, f64),
        slope: impl Fn(&E) -> Self,
    ) -> Self {
        if self.hi <= turn.0 {
            self.decreasing(function)
        } else if self.lo >= turn.1 {
            self.increasing(function)
        } else {
            self.convex(|x| x.enclose(function), slope)
        }
    }

    /// The range of a function that is convex here: greatest at an end, and above its tangents.
    /// The slope is not asked for at 0, nor where the value is infinite.
    pub(in crate::number) fn convex(
        &self,
        value: impl Fn(&E) -> Self,
        slope: impl Fn(&E) -> Self,
    ) -> Self {
        let first = value(&self.lo);
        if self.lo == self.hi {
            return first;
        }
        let last = value(&self.hi);
        let mut range = Self { lo: self.entire().lo, hi: first.hull(&last).hi };
        for (end, value) in [(&self.lo, first), (&self.hi, last)] {
            if end.sign() != 0 && value.lo.is_finite() && value.hi.is_finite() {
                let tangent = value.add(&slope(end).mul(&self.sub(&Self::point(end.clone()))));
                range.lo = greatest(range.lo, tangent.lo);
            }
        }
        range
    }

    fn between_values(function: Elementary, least: &E, greatest: &E) -> Self {
        let first = least.enclose(function);
        if least == greatest {
            first
        } else {
            Self { lo: first.lo, hi: greatest.enclose(function).hi }
        }
    }

    pub(in crate::number) fn root(&self, degree: u32) -> Self {
        if self.hi.sign() < 0 {
            return self.entire();
        }
        let lo = if self.lo.sign() > 0 { self.lo.root(degree, Down) } else { self.lo.like(0.0) };
        Self { lo, hi: self.hi.root(degree, Up) }
    }

    /// exp(y ln x) over x ≥ 0, where 0^y is 0 for y > 0 and 1 for y = 0.
    pub(in crate::number) fn pow(
        &self,
        exponent: &Self,
        apply: fn(&Self, Elementary) -> Self,
    ) -> Self {
        match (self.hi.sign(), exponent.lo.sign(), exponent.hi.sign()) {
            (1, ..) => apply(&apply(self, Elementary::Ln).mul(exponent), Elementary::Exp),
            (0, 1, _) => Self::of(&self.lo, 0.0, 0.0),
            (0, _, 1) => Self::of(&self.lo, 0.0, 1.0),
            (0, _, 0) => Self::of(&self.lo, 1.0, 1.0),
            _ => self.entire(),
        }
    }
}
