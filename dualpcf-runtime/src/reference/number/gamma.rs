//! The gamma function, its logarithm, and the polygamma functions that are their derivatives.

use super::{Arithmetic, Interval};
use crate::number::Elementary;
use rug::{Integer, Rational};

/// The binary logarithm of the most terms in a sum. A higher cost no longer refines it.
const LOG2_TERMS: u32 = 12;

impl Arithmetic<'_> {
    pub(super) fn gamma_family(self, function: Elementary, x: &Interval) -> Interval {
        // MPFR sums about as many terms of Stirling's series as there are bits.
        self.budget.spend(u64::from(self.precision()).pow(2) / 4);
        let x = self.between_ends(x, |_, _| ());
        let Some((lo, hi)) = x.ends() else { return Interval::BOTTOM };
        if !lo.is_positive() && (x.holds_integer() || function == Elementary::LnGamma) {
            return Interval::BOTTOM;
        }
        // ψ increases between poles, and is the slope of ln |Γ|.
        let digamma = self.between_ends(&x, |x, round| _ = x.digamma_round(round));
        let ends = match function {
            Elementary::Polygamma(0) => return digamma,
            Elementary::Polygamma(n) => return self.polygamma(n, &x),
            Elementary::Gamma => self.between_ends(&x, |x, round| _ = x.gamma_round(round)),
            _ => self.between_ends(&x, |x, round| _ = x.ln_gamma_round(round)),
        };
        if digamma.sign().is_some() {
            return ends;
        }
        // From either end, ln |Γ| falls by at most the width times the greatest |ψ|.
        let steepest = self.magnitudes(&digamma);
        let fall = self.product(&steepest, &Interval::new(Rational::from(lo - hi), 0));
        match function {
            Elementary::Gamma => self.product(&ends, &self.range(Elementary::Exp, &fall)),
            _ => self.sum(&ends, &fall),
        }
    }

    /// (-1)ⁿ⁺¹ n! Σ f(x + k), where f(t) = t⁻ⁿ⁻¹. Where t > 0, f is convex, so the terms from f(a)
    /// on add up to at least f(a)/2 and the integral from a, and at most the integral from a - 1/2.
    fn polygamma(self, n: u32, x: &Interval) -> Interval {
        let shifted = |by: Rational| self.sum(x, &Interval::point(by));
        let power = |t: &Interval, exponent: u32| {
            let power = self.powers(t, &Interval::point(-i64::from(exponent)));
            self.between_ends(&power, |_, _| ())
        };
        let (least_terms, mut sum) = (1 << (self.cost / 2 + 2).min(LOG2_TERMS), Interval::point(0));
        let mut k = 0u32;
        while k < least_terms || !shifted(k.into()).is(|lo, _| *lo >= 1) {
            if self.budget.check().is_err() {
                return Interval::BOTTOM;
            }
            sum = self.sum(&sum, &power(&shifted(k.into()), n + 1));
            k += 1;
        }
        let times = |t: Interval, factor: Rational| self.product(&t, &Interval::point(factor));
        let integral = |from: &Interval| times(power(from, n), (1, n).into());
        let a = shifted(k.into());
        let least = self.sum(&integral(&a), &times(power(&a, n + 1), (1, 2).into()));
        let most = integral(&shifted((2 * k - 1, 2).into()));
        let factorial = Integer::from(Integer::factorial(n));
        let scale = if n % 2 == 1 { factorial } else { -factorial };
        times(self.sum(&sum, &self.hull(&least, &most)), scale.into())
    }
}
