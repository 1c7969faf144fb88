//! Truncated Taylor series. Those of a formula are found along a [`Tape`], one order at a time, with
//! coefficients of any [`Scalar`] kind. A finished [`Series`] has only the four operations.

mod double_double;
mod fast_interval;
mod jets;
pub(crate) mod recurrence;
mod scalar;
mod tape;

pub(crate) use double_double::DoubleDouble;
pub(crate) use fast_interval::FastInterval;
pub(crate) use jets::Jets;
pub(crate) use scalar::Scalar;
pub(crate) use tape::{Slot, Tape};

use crate::number::Interval;
use std::ops::{Add, Div, Mul, Sub};

/// Coefficient k encloses f⁽ᵏ⁾(x)/k! for every x in a base interval, and is unbounded where that
/// derivative is not proved to exist. A result is as long as its shortest operand.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// At least one coefficient and at most `len`; the rest are zero.
    terms: Vec<Interval>,
    len: usize,
}

impl Series {
    /// A series of `len` ≥ 1 coefficients: `terms`, cut short or followed by zeros.
    pub(crate) fn new(mut terms: Vec<Interval>, len: usize) -> Self {
        terms.truncate(len);
        if terms.is_empty() {
            terms.push(Interval::hardware(0.0, 0.0));
        }
        Self { terms, len }
    }

    pub(crate) fn constant(value: Interval, len: usize) -> Self {
        Self::new(vec![value], len)
    }

    pub(crate) fn line(value: Interval, slope: Interval, len: usize) -> Self {
        Self::new(vec![value, slope], len)
    }

    /// A function of which nothing is known.
    pub(crate) fn unknown(len: usize, precision: u32) -> Self {
        Self::new(vec![Interval::entire(precision); len], len)
    }

    /// The first `count` coefficients are `term(k)`, and the rest zero.
    fn tabulate(count: usize, len: usize, term: impl FnMut(usize) -> Interval) -> Self {
        Self::new((0..count.min(len)).map(term).collect(), len)
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The coefficients up to the last that may be nonzero.
    pub(crate) fn terms(&self) -> &[Interval] {
        &self.terms
    }

    /// Coefficient k; nothing is known of those from `len` on.
    pub(crate) fn coefficient(&self, k: usize) -> Interval {
        match self.terms.get(k) {
            _ if k >= self.len => Interval::entire(self.terms[0].precision()),
            Some(term) => term.clone(),
            None => Interval::zero(self.terms[0].precision()),
        }
    }

    pub(crate) fn is_bounded(&self) -> bool {
        self.terms.iter().all(Interval::is_bounded)
    }

    /// The value of the polynomial with these coefficients.
    pub(crate) fn horner(&self, at: &Interval) -> Interval {
        let last = self.terms.len() - 1;
        self.terms[..last].iter().rfold(self.terms[last].clone(), |sum, term| sum * at + term)
    }

    /// One coefficient shorter; that of a lone value is unknown.
    pub(crate) fn derivative(&self) -> Self {
        if self.len <= 1 || self.terms.len() == 1 {
            return Self::constant(self.coefficient(1), (self.len - 1).max(1));
        }
        let term = |k: usize| self.terms[k + 1].mul_int(k as i64 + 1);
        Self::tabulate(self.terms.len() - 1, self.len - 1, term)
    }

    pub(crate) fn scale(&self, factor: &Interval) -> Self {
        Self::tabulate(self.terms.len(), self.len, |k| &self.terms[k] * factor)
    }

    /// At most `len` coefficients.
    pub(crate) fn truncated(&self, len: usize) -> Self {
        Self::tabulate(self.terms.len(), len.min(self.len), |k| self.terms[k].clone())
    }

    /// The series of f(g), where `self` is that of f at the value of g, and `inner` that of g.
    pub(crate) fn compose(&self, inner: &Self) -> Self {
        // Horner's rule in g - g[0] = t d, where step k matters only to order len - k.
        let len = self.len.min(inner.len);
        let d = &inner.terms[1..];
        let mut sum: Vec<Interval> = Vec::new();
        for (k, term) in self.terms.iter().enumerate().take(len).rev() {
            let count = if sum.is_empty() { 0 } else { sum.len() + d.len() - 1 };
            let tail = (0..count.min(len - k - 1)).map(|i| recurrence::convolution(d, &sum, 0, i));
            sum = std::iter::once(term.clone()).chain(tail).collect();
        }
        Self::new(sum, len)
    }

    /// Combines like terms.
    fn termwise(&self, other: &Self, both: fn(Interval, Interval) -> Interval) -> Self {
        let (count, len) = (self.terms.len().max(other.terms.len()), self.len.min(other.len));
        Self::tabulate(count, len, |k| both(self.coefficient(k), other.coefficient(k)))
    }
}

impl Add for &Series {
    type Output = Series;

    fn add(self, other: &Series) -> Series {
        self.termwise(other, Add::add)
    }
}

impl Sub for &Series {
    type Output = Series;

    fn sub(self, other: &Series) -> Series {
        self.termwise(other, Sub::sub)
    }
}

impl Mul for &Series {
    type Output = Series;

    fn mul(self, other: &Series) -> Series {
        let (a, b) = (&self.terms, &other.terms);
        let len = self.len.min(other.len);
        Series::tabulate(a.len() + b.len() - 1, len, |k| recurrence::product(a, b, k))
    }
}

impl Div for &Series {
    type Output = Series;

    fn div(self, other: &Series) -> Series {
        let len = self.len.min(other.len);
        let mut terms = Vec::with_capacity(len);
        for _ in 0..len {
            terms.push(recurrence::quotient(&self.terms, &other.terms, &terms));
        }
        Series::new(terms, len)
    }
}

#[cfg(test)]
mod tests;
