//! The functions that the paper does not have, on rational intervals.
//!
//! Operands and ranges are rounded outwards by MPFR, which rounds correctly. The precision rises
//! with the cost, and each precision holds all the floats of a lower one, so results are nested.

use super::{Arithmetic, Interval};
use crate::limits::at_cost as limits;
use crate::number::Elementary;
use crate::reference::budget::BITS;
use rug::float::Round::{self, Down, Up};
use rug::float::{Constant, Special};
use rug::ops::{Pow, PowAssignRound};
use rug::{Float, Integer, Rational};

/// The greatest integer power that is taken exactly.
const EXACT_POWER: u32 = 64;

impl Arithmetic<'_> {
    pub(super) fn precision(self) -> u32 {
        let precision = self.cost.saturating_add(64).min(limits::PRECISION);
        self.budget.read_cost();
        self.budget.spend(u64::from(8 + precision / 32).pow(2) / 2);
        precision
    }

    fn floats(self, x: &Interval) -> (Float, Float) {
        let precision = self.precision();
        let round = |end, round| Float::with_val_round(precision, end, round).0;
        let infinity = || Float::with_val(precision, Special::Infinity);
        x.ends().map_or_else(|| (-infinity(), infinity()), |(a, b)| (round(a, Down), round(b, Up)))
    }

    fn rationals(self, lo: &Float, hi: &Float) -> Interval {
        match (rational_below(lo), rational_below(&hi.as_neg())) {
            (Some(lo), Some(minus_hi)) => self.admit(Interval::new(lo, -minus_hi)),
            _ => Interval::BOTTOM,
        }
    }

    /// The range of a function that takes its extremes over `x` at the ends.
    pub(super) fn between_ends(
        self,
        x: &Interval,
        function: impl Fn(&mut Float, Round),
    ) -> Interval {
        let (a, b) = self.floats(x);
        let at = |end: &Float, round| {
            let mut value = end.clone();
            function(&mut value, round);
            value
        };
        self.rationals(&at(&a, Down).min(&at(&b, Down)), &at(&a, Up).max(&at(&b, Up)))
    }

    pub(crate) fn pi(self) -> Interval {
        let end = |round| Float::with_val_round(self.precision(), Constant::Pi, round).0;
        self.rationals(&end(Down), &end(Up))
    }

    /// Exact for a point; otherwise rounded, since the denominators of a sum would multiply.
    pub(super) fn reciprocals(self, x: &Interval) -> Interval {
        match (x.sign(), x.as_point()) {
            (None, _) => Interval::BOTTOM,
            (_, Some(point)) => self.admit(Interval::point(point.recip_ref())),
            _ => self.between_ends(x, |end, round| _ = end.recip_round(round)),
        }
    }

    pub(super) fn range(self, function: Elementary, x: &Interval) -> Interval {
        use Elementary::*;
        let monotone = |x: &Interval| self.between_ends(x, |end, round| at(function, end, round));
        let (minus_one, one) = (Rational::from(-1), Rational::from(1));
        match function {
            _ if is_outside_domain(function, x) => Interval::BOTTOM,
            Exp | Atan | Sinh | Tanh | Asinh => monotone(x),
            Gamma | LnGamma | Polygamma(_) => self.gamma_family(function, x),
            XLnX => self.product(x, &self.range(Ln, x)),
            Acosh if x.ends().is_none() => Interval::BOTTOM,
            Acosh => monotone(&self.greater(x, &Interval::point(1))),
            Erf | Erfc => {
                // MPFR sums about as many terms of its series as there are bits.
                self.budget.spend(u64::from(self.precision()).pow(2) / 16);
                monotone(x)
            }
            Cosh if x.ends().is_none() => Interval::BOTTOM,
            Cosh => monotone(&self.magnitudes(x)),
            Ln | Sqrt if x.ends().is_none() => Interval::BOTTOM,
            Ln | Sqrt => monotone(&self.greater(x, &Interval::point(0))),
            Asin | Acos | Atanh => monotone(&x.clamp(&minus_one, &one)),
            Tan if self.may_meet(x, 1) || self.may_meet(x, 3) => Interval::BOTTOM,
            Tan => monotone(x),
            Sin | Cos => {
                let crest = i32::from(function == Sin);
                match (self.may_meet(x, crest + 2), self.may_meet(x, crest)) {
                    (true, true) => Interval::new(-1, 1),
                    (true, false) => self.hull(&monotone(x), &Interval::point(-1)),
                    (false, true) => self.hull(&monotone(x), &Interval::point(1)),
                    (false, false) => monotone(x),
                }
            }
        }
    }

    /// Whether `x`, rounded outwards, may hold 2π(k + `quarters` / 4) for an integer k.
    fn may_meet(self, x: &Interval, quarters: i32) -> bool {
        let full_turn = self.product(&self.pi(), &Interval::point(2));
        let turns = self.product(&self.between_ends(x, |_, _| ()), &self.reciprocals(&full_turn));
        self.sum(&turns, &Interval::point((-quarters, 4))).holds_integer()
    }

    pub(super) fn powers(self, x: &Interval, y: &Interval) -> Interval {
        if let Some(exponent) = y.as_point().filter(|y| y.is_integer()) {
            return self.integer_powers(x, exponent.numer());
        }
        let positive = x.sign() == Some(true);
        let may_be_negative = !x.is(|lo, _| !lo.is_negative());
        if x.ends().is_none()
            || y.ends().is_none()
            || x.sign() == Some(false)
            || (may_be_negative && y.holds_integer())
            || (!positive && y.sign() != Some(true))
        {
            return Interval::BOTTOM;
        }
        // xʸ is monotone in each operand, so its extremes are at the corners.
        let (base, (c, d)) = (self.greater(x, &Interval::point(0)), self.floats(y));
        let side =
            |y: &Float| self.between_ends(&base, |x, round| _ = x.pow_assign_round(y, round));
        self.hull(&side(&c), &side(&d))
    }

    fn integer_powers(self, x: &Interval, exponent: &Integer) -> Interval {
        if exponent.is_zero() {
            return Interval::point(1);
        }
        if exponent.is_negative() {
            return self.reciprocals(&self.integer_powers(x, &exponent.as_neg()));
        }
        let base = if exponent.is_even() { self.magnitudes(x) } else { x.clone() };
        let Some((lo, hi)) = base.ends() else { return Interval::BOTTOM };
        match exponent.to_u32().filter(|&k| k <= EXACT_POWER) {
            Some(k) if self.budget.allows(base.bits() * u64::from(k), BITS) => {
                self.admit(Interval::new(lo.pow(k), hi.pow(k)))
            }
            Some(_) => Interval::BOTTOM,
            None => self.between_ends(&base, |x, round| _ = x.pow_assign_round(exponent, round)),
        }
    }
}

/// Whether all of `x` is outside the domain of `function`.
pub(crate) fn is_outside_domain(function: Elementary, x: &Interval) -> bool {
    x.is(|lo, hi| match function {
        Elementary::Ln | Elementary::LnGamma => !hi.is_positive(),
        Elementary::Sqrt => hi.is_negative(),
        Elementary::Asin | Elementary::Acos => *lo > 1 || *hi < -1,
        Elementary::Acosh => *hi < 1,
        Elementary::Atanh => *lo >= 1 || *hi <= -1,
        Elementary::Gamma => lo == hi && lo.is_integer() && !lo.is_positive(),
        _ => false,
    })
}

fn at(function: Elementary, x: &mut Float, round: Round) {
    match function {
        Elementary::Exp => x.exp_round(round),
        Elementary::Ln => x.ln_round(round),
        Elementary::Sqrt => x.sqrt_round(round),
        Elementary::Sin => x.sin_round(round),
        Elementary::Cos => x.cos_round(round),
        Elementary::Tan => x.tan_round(round),
        Elementary::Asin => x.asin_round(round),
        Elementary::Acos => x.acos_round(round),
        Elementary::Atan => x.atan_round(round),
        Elementary::Sinh => x.sinh_round(round),
        Elementary::Cosh => x.cosh_round(round),
        Elementary::Tanh => x.tanh_round(round),
        Elementary::Erf => x.erf_round(round),
        Elementary::Acosh => x.acosh_round(round),
        Elementary::Asinh => x.asinh_round(round),
        Elementary::Atanh => x.atanh_round(round),
        Elementary::Erfc => x.erfc_round(round),
        _ => unreachable!("`range` has a rule of its own for {function:?}"),
    };
}

/// A rational that is `x` or less, with an exponent in range; `None` if `x` is too large.
fn rational_below(x: &Float) -> Option<Rational> {
    match x.get_exp() {
        Some(exponent) if exponent > limits::EXPONENT => None,
        Some(exponent) if exponent <= -limits::EXPONENT => {
            Some(Rational::from(-i32::from(x.is_sign_negative())) >> limits::EXPONENT)
        }
        _ => x.to_rational(),
    }
}
