//! An integrand on t in [0, 1] as a power of t times a unit, and the substitution t = s^q.
//!
//! If only rational powers of t occur, some q makes the integrand analytic at s = 0. Otherwise a
//! large q makes it vanish there so fast that a graded mesh soon ends.

use super::algebra::{Algebra, Images, ONE, ZERO, deeper};
use super::increment::{Increments, Term};
use super::order::{Order, gcd};
use crate::number::Elementary::{self, Acos, Asin, Exp, Ln, Sqrt};
use crate::number::{HARDWARE, Interval};
use crate::quadrature::range::range_of;
use crate::quadrature::tape::{Slot, Step};

/// The greatest q that is taken to clear denominators.
const MOST_SMOOTHING: u64 = 16;
/// The greatest q at which quotients that cancel are accurate enough at the first node.
pub(super) const MOST_FOR_QUOTIENTS: u32 = 3;

/// The integrand after t = s^q, with the factor dt/ds.
pub(super) struct Smoothed {
    pub(super) body: Slot,
    pub(super) s: Slot,
    pub(super) q: u32,
}

/// Rewrites a function of `t` that is singular at 0. `None` if it is not, or not in a known way,
/// or if its integral may diverge.
pub(super) fn smoothed(algebra: &mut Algebra, body: Slot, t: Slot) -> Option<Smoothed> {
    let steepness = 12 * algebra.precision.div_ceil(192);
    let near = Increments::new(algebra, t);
    let terms = Images::default();
    let mut leading = Leading { near, terms, steepness, is_singular: false, is_rough: false };
    let mut term = leading.term(body)?;
    if term.order <= Order::int(-1) {
        term = leading.near.factored(term)?;
    }
    (leading.is_singular && term.order > Order::int(-1)).then(|| leading.substituted(term))?
}

struct Leading<'a, 'c> {
    near: Increments<'a, 'c>,
    terms: Images<Term>,
    /// The q for a rough integrand; ln t is written as t^(-1/q) times a bounded unit.
    steepness: u32,
    /// An operand vanishes at t = 0 where its operation is not analytic.
    is_singular: bool,
    /// There is a logarithm or an irrational power of t.
    is_rough: bool,
}

impl Leading<'_, '_> {
    fn term(&mut self, slot: Slot) -> Option<Term> {
        if !self.near.algebra.depends(slot, self.near.t) {
            return Some(Term::of(slot));
        } else if let Some(&term) = self.terms.get(&slot) {
            return Some(term);
        }
        self.near.algebra.has_room()?;
        let term = deeper(|| self.find_term(slot))?;
        self.terms.insert(slot, term);
        Some(term)
    }

    /// The term of an operand whose zeros are singular.
    fn critical(&mut self, slot: Slot) -> Option<Term> {
        let term = self.term(slot)?;
        let term = self.near.factored(term)?;
        self.is_singular |= term.order != Order::ZERO;
        Some(term)
    }

    /// The value of an operand, in a form with no negative power of t.
    fn bounded(&mut self, slot: Slot) -> Option<Slot> {
        let mut term = self.term(slot)?;
        if term.order < Order::ZERO {
            term = self.near.factored(term)?;
        }
        (term.order >= Order::ZERO).then(|| self.near.value(term))
    }

    fn find_term(&mut self, slot: Slot) -> Option<Term> {
        if let Some((base, exponent)) = self.near.algebra.as_power(slot) {
            let is_entire = exponent.denominator == 1 && exponent > Order::ZERO;
            let base = if is_entire { self.term(base)? } else { self.critical(base)? };
            return self.near.power(base, exponent).filter(|_| exponent != Order::ZERO);
        }
        match self.near.algebra.step(slot) {
            Step::Variable => Some(Term { order: Order::ONE, unit: ONE }),
            Step::Neg(a) => {
                let a = self.term(a)?;
                self.near.sum(Step::Sub, Term::of(ZERO), a)
            }
            step @ (Step::Add(a, b) | Step::Sub(a, b)) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                self.near.sum(
                    if matches!(step, Step::Add(..)) { Step::Add } else { Step::Sub },
                    a,
                    b,
                )
            }
            Step::Mul(a, b) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                self.near.product(a, b)
            }
            Step::Div(a, b) => {
                let (a, b) = (self.term(a)?, self.critical(b)?);
                let unit = self.near.algebra.div(a.unit, b.unit);
                Some(Term { order: a.order.minus(b.order)?, unit })
            }
            Step::Pow(a, b) => self.real_power(a, b),
            Step::Elementary(Ln, a) => self.logarithm(a),
            Step::Elementary(function @ (Asin | Acos), a) => self.inverse_wave(function, a),
            Step::Elementary(function, a) => {
                let a = self.bounded(a)?;
                Some(Term::of(self.near.algebra.apply(function, a)))
            }
            Step::Integral { variable, from, to, body } => {
                self.integral(variable, (from, to), body)
            }
            Step::Either { in_bounds, .. } => self.term(in_bounds),
            _ => None,
        }
    }

    fn integral(&mut self, variable: Slot, (from, to): (Slot, Slot), body: Slot) -> Option<Term> {
        let Increments { ref mut algebra, t, .. } = self.near;
        if algebra.depends(from, t) || algebra.depends(to, t) {
            let integral = algebra.as_mean(variable, [from, to], body)?;
            return self.term(integral);
        }
        let Term { order, unit: body } = self.term(body)?;
        Some(Term {
            order,
            unit: self.near.algebra.make(Step::Integral { variable, from, to, body }),
        })
    }

    /// ln(tᵏ u) = k ln t + ln u, and ln t = q t^(-1/q) · x ln x at x = t^(1/q).
    fn logarithm(&mut self, a: Slot) -> Option<Term> {
        let Term { order, unit } = self.critical(a)?;
        let Increments { ref mut algebra, t, .. } = self.near;
        let rest = Term::of(algebra.apply(Ln, unit));
        if order == Order::ZERO {
            return Some(rest);
        }
        self.is_rough = true;
        let q = i64::from(self.steepness);
        let x = algebra.power(t, Order::new(1, q)?);
        let factor = algebra.rational(order.times(Order::new(q, 1)?)?.parts().into());
        let x_ln_x = algebra.make(Step::XLnX(x));
        let unit = algebra.mul(factor, x_ln_x);
        self.near.sum(Step::Add, Term { order: Order::new(-1, q)?, unit }, rest)
    }

    fn real_power(&mut self, a: Slot, b: Slot) -> Option<Term> {
        let (base, exponent) = (self.critical(a)?, self.bounded(b)?);
        if base.order == Order::ZERO {
            return Some(Term::of(self.near.algebra.make(Step::Pow(base.unit, exponent))));
        }
        let start = self.near.start(exponent)?;
        let fixed = self.fixed_power(base, start)?;
        if start == exponent {
            return Some(fixed);
        }
        // a^b = a^b₀ exp((b - b₀) ln a).
        let algebra = &mut *self.near.algebra;
        let (rise, ln) = (algebra.sub(b, start), algebra.apply(Ln, a));
        let product = algebra.mul(rise, ln);
        let moving = algebra.apply(Exp, product);
        let moving = self.term(moving)?;
        self.near.product(fixed, moving)
    }

    /// (tᵏ u)^b = tʳ · t^(kb - r) u^b, for any rational r; one just below kb is taken.
    fn fixed_power(&mut self, base: Term, exponent: Slot) -> Option<Term> {
        let Increments { ref mut algebra, t, .. } = self.near;
        if exponent == ZERO {
            return Some(Term::of(ONE));
        }
        self.is_rough = true;
        let k = algebra.rational(base.order.parts().into());
        let total = algebra.mul(k, exponent);
        let point = Interval::zero(HARDWARE);
        let least =
            range_of(&algebra.tape(total, t)?, &point, HARDWARE, algebra.clock)?.value.to_f64s().0;
        let steps = (least * f64::from(4 * self.steepness) - 0.01).floor().clamp(-1e9, 1e9);
        let order = Order::new(steps as i64, (4 * self.steepness).into())?;
        let r = algebra.rational(order.parts().into());
        let excess = algebra.sub(total, r);
        let (faint, power) =
            (algebra.make(Step::Pow(t, excess)), algebra.make(Step::Pow(base.unit, exponent)));
        Some(Term { order, unit: algebra.mul(faint, power) })
    }

    /// Where x starts at ±1, acos(±x) = 2 asin √((1 ∓ x)/2) shows the root.
    fn inverse_wave(&mut self, function: Elementary, a: Slot) -> Option<Term> {
        let x = self.bounded(a)?;
        for sign in [1, -1] {
            let algebra = &mut *self.near.algebra;
            let (sign_slot, two) = (algebra.int(sign), algebra.int(2));
            let [gap, original_gap] = [x, a].map(|x| {
                let signed = algebra.mul(sign_slot, x);
                algebra.sub(ONE, signed)
            });
            if self.near.start(gap)? != ZERO {
                continue;
            }
            let algebra = &mut *self.near.algebra;
            let half = algebra.div(original_gap, two);
            let sine = algebra.apply(Sqrt, half);
            let half_angle = algebra.apply(Asin, sine);
            let (angle, pi) = (algebra.mul(two, half_angle), algebra.pi());
            let right = algebra.div(pi, two);
            let value = match (function, sign) {
                (Acos, 1) => angle,
                (Acos, _) => algebra.sub(pi, angle),
                (_, 1) => algebra.sub(right, angle),
                _ => algebra.sub(angle, right),
            };
            return self.term(value);
        }
        Some(Term::of(self.near.algebra.apply(function, x)))
    }

    fn substituted(self, term: Term) -> Option<Smoothed> {
        let Increments { algebra, t, cancelling, .. } = self.near;
        let powers: Vec<(Slot, Order)> = (t..algebra.len())
            .filter_map(|slot| Some((slot, algebra.as_power(slot).filter(|power| power.0 == t)?.1)))
            .collect();
        let weight = term.order.plus(Order::ONE)?;
        let denominators = powers
            .iter()
            .map(|power| power.1)
            .chain([weight])
            .map(|order| u64::from(order.denominator));
        let common = denominators.fold(1, |a, b| (a / gcd(a, b) * b).min(u32::MAX.into()));
        let q = if common <= MOST_SMOOTHING && !self.is_rough {
            common
        } else {
            u64::from(self.steepness)
                * u64::from(weight.denominator.div_ceil(2 * weight.numerator as u32))
        };

        let (s, q_order) = (algebra.variable(), Order::new(q as i64, 1)?);
        let mut images = Images::from_iter([(t, algebra.power(s, q_order))]);
        for (slot, exponent) in powers {
            images.insert(slot, algebra.power(s, exponent.times(q_order)?));
        }
        // A high power of s would wind around the cut of the logarithm.
        for slot in t..s {
            let image = match algebra.step(slot) {
                Step::Pow(base, exponent) if base == t && !algebra.depends(exponent, t) => {
                    let factor = algebra.int(q as i64);
                    let exponent = algebra.mul(factor, exponent);
                    algebra.make(Step::Pow(s, exponent))
                }
                Step::XLnX(x) if algebra.as_power(x).is_some_and(|power| power.0 == t) => {
                    let k = algebra.as_power(x)?.1.times(q_order)?;
                    let (factor, power) = (
                        algebra.rational(k.parts().into()),
                        algebra.power(s, k.minus(Order::ONE)?),
                    );
                    let (factor, x_ln_x) =
                        (algebra.mul(factor, power), algebra.make(Step::XLnX(s)));
                    algebra.mul(factor, x_ln_x)
                }
                _ => continue,
            };
            images.insert(slot, image);
        }
        if q > u64::from(MOST_FOR_QUOTIENTS) {
            for (unit, in_bounds) in cancelling {
                let image = algebra.replace(in_bounds, t, &mut images)?;
                images.insert(unit, image);
            }
        }
        let unit = algebra.replace(term.unit, t, &mut images)?;
        let (factor, power) =
            (algebra.int(q as i64), algebra.power(s, weight.times(q_order)?.minus(Order::ONE)?));
        let jacobian = algebra.mul(factor, power);
        Some(Smoothed { body: algebra.mul(jacobian, unit), s, q: q as u32 })
    }
}
