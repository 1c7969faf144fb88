//! Proofs that an expression is 0, by expanding it as a polynomial in its other steps.

use super::algebra::{Algebra, ONE, ZERO, deeper};
use crate::number::Elementary;
use crate::quadrature::tape::{Slot, Step};
use rug::Rational;
use std::collections::BTreeMap;

/// A step whose expansion has more terms, or a term with more factors, is left whole.
const MOST_TERMS: usize = 24;
const MOST_FACTORS: usize = 12;

/// Nonzero coefficients, by the sorted factors of their terms.
#[derive(Clone, Default)]
pub(super) struct Polynomial(BTreeMap<Vec<Slot>, Rational>);

impl Polynomial {
    fn term(factors: Vec<Slot>, coefficient: Rational) -> Self {
        let mut term = Self::default();
        term.add_term(factors, coefficient);
        term
    }

    fn add_term(&mut self, factors: Vec<Slot>, coefficient: Rational) {
        let sum = self.0.remove(&factors).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(factors, sum);
        }
    }

    fn plus(mut self, other: Self, sign: i32) -> Self {
        other
            .0
            .into_iter()
            .for_each(|(factors, coefficient)| self.add_term(factors, coefficient * sign));
        self
    }

    fn is_small(&self) -> bool {
        let is_small = |(factors, coefficient): (&Vec<Slot>, &Rational)| {
            let bits =
                coefficient.numer().significant_bits() + coefficient.denom().significant_bits();
            factors.len() <= MOST_FACTORS && bits < 1 << 10
        };
        self.0.len() <= MOST_TERMS && self.0.iter().all(is_small)
    }
}

impl Algebra<'_> {
    /// Whether the step is proved to be 0 wherever it is defined.
    pub(super) fn is_zero(&mut self, slot: Slot) -> bool {
        slot == ZERO || self.exact(slot).is_none() && self.polynomial(slot).0.is_empty()
    }

    fn polynomial(&mut self, slot: Slot) -> Polynomial {
        if let Some(known) = self.polynomials.get(&slot) {
            return known.clone();
        }
        let expanded = deeper(|| self.expanded(slot)).filter(Polynomial::is_small);
        let polynomial = expanded.unwrap_or_else(|| Polynomial::term(vec![slot], 1.into()));
        self.polynomials.insert(slot, polynomial.clone());
        polynomial
    }

    fn expanded(&mut self, slot: Slot) -> Option<Polynomial> {
        self.has_room()?;
        Some(match self.step(slot) {
            Step::Constant(_) => Polynomial::term(Vec::new(), self.exact(slot)?.clone()),
            Step::Neg(a) => Polynomial::default().plus(self.polynomial(a), -1),
            Step::Add(a, b) => self.polynomial(a).plus(self.polynomial(b), 1),
            Step::Sub(a, b) => self.polynomial(a).plus(self.polynomial(b), -1),
            Step::Mul(a, b) => {
                let (a, b) = (self.polynomial(a), self.polynomial(b));
                self.product(&a, &b)?
            }
            Step::Div(a, b) if a != ONE => {
                let inverse = self.div(ONE, b);
                let (a, inverse) = (self.polynomial(a), self.polynomial(inverse));
                self.product(&a, &inverse)?
            }
            Step::Powi(a, n @ 1..=8) => {
                let base = self.polynomial(a);
                (1..n).try_fold(base.clone(), |power, _| self.product(&power, &base))?
            }
            // The mean of θᵏ over [0, 1] is 1/(k + 1).
            Step::Integral { variable, from: ZERO, to: ONE, body } => {
                let mut mean = Polynomial::default();
                for (mut factors, coefficient) in self.polynomial(body).0 {
                    let count = factors.len();
                    factors.retain(|&factor| factor != variable);
                    if factors.iter().any(|&factor| self.depends(factor, variable)) {
                        return None;
                    }
                    let coefficient = coefficient / (count - factors.len() + 1) as u32;
                    mean.add_term(factors, coefficient);
                }
                mean
            }
            _ => return None,
        })
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::default();
        for (left, x) in &a.0 {
            for (right, y) in &b.0 {
                let mut factors = [&left[..], right].concat();
                factors.sort_unstable();
                product = product.plus(self.without_squared_roots(factors, (x * y).into())?, 1);
            }
        }
        product.is_small().then_some(product)
    }

    /// A term, with √a √a replaced by a.
    fn without_squared_roots(
        &mut self,
        mut factors: Vec<Slot>,
        coefficient: Rational,
    ) -> Option<Polynomial> {
        for index in 1..factors.len() {
            if factors[index - 1] == factors[index]
                && let Step::Elementary(Elementary::Sqrt, a) | Step::Powq(a, 1, 2) =
                    self.step(factors[index])
            {
                factors.drain(index - 1..=index);
                let radicand = self.polynomial(a);
                return deeper(|| self.product(&Polynomial::term(factors, coefficient), &radicand));
            }
        }
        Some(Polynomial::term(factors, coefficient))
    }
}
