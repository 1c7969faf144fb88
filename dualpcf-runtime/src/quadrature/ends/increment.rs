//! How a function of t ≥ 0 leaves its value at 0: f(t) = f(0) + t^order · unit(t).
//!
//! These are identities, not estimates. Whether a unit is bounded or analytic is proved later, by
//! evaluating it like any other integrand.

use super::algebra::{Algebra, Images, ONE, ZERO, deeper};
use super::order::Order;
use crate::number::Elementary;
use crate::quadrature::tape::{Slot, Step};

/// The most terms of an expansion that may cancel.
const MOST_CANCELLED: usize = 8;

/// t^order · unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) order: Order,
    pub(super) unit: Slot,
}

impl Term {
    pub(super) fn of(unit: Slot) -> Self {
        Self { order: Order::ZERO, unit }
    }
}

pub(super) struct Increments<'a, 'c> {
    pub(super) algebra: &'a mut Algebra<'c>,
    pub(super) t: Slot,
    /// Each unit whose form for nodes loses accuracy as t falls, with its other form.
    pub(super) cancelling: Vec<(Slot, Slot)>,
    starts: Images,
    increments: Images<Option<Term>>,
}

impl<'a, 'c> Increments<'a, 'c> {
    pub(super) fn new(algebra: &'a mut Algebra<'c>, t: Slot) -> Self {
        let starts = Images::from_iter([(t, ZERO)]);
        Self { algebra, t, cancelling: Vec::new(), starts, increments: Images::default() }
    }

    pub(super) fn value(&mut self, term: Term) -> Slot {
        let power = self.algebra.power(self.t, term.order);
        self.algebra.mul(power, term.unit)
    }

    /// The sum or difference, as `step` says, with the lower power of t taken out.
    pub(super) fn sum(&mut self, step: fn(Slot, Slot) -> Step, a: Term, b: Term) -> Option<Term> {
        let order = match (a.unit, b.unit) {
            (ZERO, _) => b.order,
            (_, ZERO) => a.order,
            _ => a.order.min(b.order),
        };
        let a = self.value(Term { order: a.order.minus(order)?, ..a });
        let b = self.value(Term { order: b.order.minus(order)?, ..b });
        Some(Term { order, unit: self.algebra.make(step(a, b)) })
    }

    pub(super) fn product(&mut self, a: Term, b: Term) -> Option<Term> {
        Some(Term { order: a.order.plus(b.order)?, unit: self.algebra.mul(a.unit, b.unit) })
    }

    pub(super) fn power(&mut self, base: Term, exponent: Order) -> Option<Term> {
        let unit = self.algebra.power(base.unit, exponent);
        Some(Term { order: base.order.times(exponent)?, unit })
    }

    /// Takes more powers of t out of a unit, as long as it is proved to vanish at 0.
    pub(super) fn factored(&mut self, mut term: Term) -> Option<Term> {
        for _ in 0..MOST_CANCELLED {
            if self.start(term.unit)? != ZERO {
                break;
            }
            match self.increment(term.unit) {
                Some(rise) if rise.unit != ZERO => {
                    term = Term { order: term.order.plus(rise.order)?, ..rise }
                }
                _ => break,
            }
        }
        Some(term)
    }

    /// The value at t = 0, which is `ZERO` if that can be proved.
    pub(super) fn start(&mut self, slot: Slot) -> Option<Slot> {
        Self::start_in(self.algebra, self.t, &mut self.starts, slot)
    }

    fn start_in(algebra: &mut Algebra, t: Slot, starts: &mut Images, slot: Slot) -> Option<Slot> {
        if !algebra.depends(slot, t) {
            return Some(slot);
        } else if let Some(&start) = starts.get(&slot) {
            return Some(start);
        }
        let start = match algebra.step(slot) {
            Step::Either { in_bounds, .. } => {
                deeper(|| Self::start_in(algebra, t, starts, in_bounds))?
            }
            _ => algebra
                .remake(slot, |algebra, operand| Self::start_in(algebra, t, starts, operand))?,
        };
        let start = if algebra.is_zero(start) { ZERO } else { start };
        starts.insert(slot, start);
        Some(start)
    }

    /// f(t) - f(0), with a positive order unless it is 0.
    fn increment(&mut self, slot: Slot) -> Option<Term> {
        if !self.algebra.depends(slot, self.t) {
            return Some(Term::of(ZERO));
        } else if let Some(&known) = self.increments.get(&slot) {
            return known;
        }
        self.algebra.has_room()?;
        let increment = deeper(|| self.find_increment(slot));
        self.increments.insert(slot, increment);
        increment
    }

    fn increment_times(&mut self, slot: Slot, factor: Slot) -> Option<Term> {
        if factor == ZERO {
            return Some(Term::of(ZERO));
        }
        let increment = self.increment(slot)?;
        self.product(increment, Term::of(factor))
    }

    fn find_increment(&mut self, slot: Slot) -> Option<Term> {
        if let Some((base, exponent)) = self.algebra.as_power(slot) {
            return self.increment_of_power(slot, base, exponent);
        }
        match self.algebra.step(slot) {
            Step::Variable => Some(Term { order: Order::ONE, unit: ONE }),
            Step::Neg(a) => {
                let a = self.increment(a)?;
                self.sum(Step::Sub, Term::of(ZERO), a)
            }
            step @ (Step::Add(a, b) | Step::Sub(a, b)) => {
                let (a, b) = (self.increment(a)?, self.increment(b)?);
                self.sum(if matches!(step, Step::Add(..)) { Step::Add } else { Step::Sub }, a, b)
            }
            // Δ(ab) = Δa b + a₀ Δb, and the same with a and b exchanged.
            Step::Mul(a, b) => {
                self.increment_of_product(a, b).or_else(|| self.increment_of_product(b, a))
            }
            // Δ(a/b) = (Δa - (a₀/b₀) Δb)/b.
            Step::Div(a, b) => {
                let start = self.start(slot)?;
                let (rise, fall) = (self.increment(a)?, self.increment_times(b, start)?);
                let Term { order, unit } = self.sum(Step::Sub, rise, fall)?;
                Some(Term { order, unit: self.algebra.div(unit, b) })
            }
            Step::Pow(a, b) if self.start(a)? != ZERO => {
                let ln = self.algebra.apply(Elementary::Ln, a);
                let exponent = self.algebra.mul(b, ln);
                let power = self.algebra.apply(Elementary::Exp, exponent);
                self.increment(power)
            }
            Step::Elementary(function, a) => {
                self.by_mean_slope(slot, a, |algebra, x| derivative(algebra, function, x))
            }
            Step::Integral { variable, from, to, body }
                if !self.algebra.depends(from, self.t) && !self.algebra.depends(to, self.t) =>
            {
                let Term { order, unit: body } = self.increment(body)?;
                Some(Term {
                    order,
                    unit: self.algebra.make(Step::Integral { variable, from, to, body }),
                })
            }
            Step::Integral { variable, from, to, body } => {
                let product = self.algebra.as_mean(variable, [from, to], body)?;
                self.increment(product)
            }
            Step::Either { in_bounds, .. } => {
                let increment = self.increment(in_bounds)?;
                self.with_quotient(slot, increment, true)
            }
            _ => None,
        }
    }

    fn increment_of_product(&mut self, a: Slot, b: Slot) -> Option<Term> {
        let start = self.start(a)?;
        let (first, second) = (self.increment_times(a, b)?, self.increment_times(b, start)?);
        self.sum(Step::Add, first, second)
    }

    fn increment_of_power(&mut self, slot: Slot, base: Slot, exponent: Order) -> Option<Term> {
        if self.start(base)? == ZERO {
            let increment = self.increment(base).filter(|_| exponent > Order::ZERO)?;
            return self.power(increment, exponent);
        }
        match exponent.parts() {
            // Δ(a²) = Δa (a + a₀).
            (2, 1) => {
                let start = self.start(base)?;
                let sum = self.algebra.add(base, start);
                self.increment_times(base, sum)
            }
            (1, 2) => {
                let start = self.start(slot)?;
                let sum = self.algebra.add(slot, start);
                let inverse = self.algebra.div(ONE, sum);
                self.increment_times(base, inverse)
            }
            (n @ 3..=8, 1) => {
                let lower = self.algebra.power(base, Order::int(n as i32 - 1));
                self.increment_of_product(base, lower)
            }
            (p, q) => {
                let lower = exponent.minus(Order::ONE)?;
                self.by_mean_slope(slot, base, |algebra, x| {
                    let (factor, power) =
                        (algebra.rational((p, q).into()), algebra.power(x, lower));
                    algebra.mul(factor, power)
                })
            }
        }
    }

    /// Δg(a) = Δa ∫ g′(a₀ + θ Δa) dθ, over θ in [0, 1].
    fn by_mean_slope(
        &mut self,
        slot: Slot,
        a: Slot,
        derivative: impl FnOnce(&mut Algebra, Slot) -> Slot,
    ) -> Option<Term> {
        let (start, rise) = (self.start(a)?, self.increment(a)?);
        let (theta, run) = (self.algebra.variable(), self.value(rise));
        let offset = self.algebra.mul(theta, run);
        let between = self.algebra.add(start, offset);
        let slope = derivative(self.algebra, between);
        let mean = self.algebra.mean(theta, slope);
        let increment = self.product(rise, Term::of(mean))?;
        let cancels = start != ZERO || self.start(slot)? != ZERO;
        self.with_quotient(slot, increment, cancels)
    }

    /// Lets the nodes find the unit of an increment by division, which needs no inner integral.
    fn with_quotient(&mut self, slot: Slot, increment: Term, cancels: bool) -> Option<Term> {
        let Term { order, unit: in_bounds } = increment;
        if in_bounds == ZERO {
            return Some(increment);
        }
        let start = self.start(slot)?;
        let (rise, run) = (self.algebra.sub(slot, start), self.algebra.power(self.t, order));
        let at_nodes = self.algebra.div(rise, run);
        let unit = self.algebra.make(Step::Either { at_nodes, in_bounds });
        if cancels {
            self.cancelling.push((unit, in_bounds));
        }
        Some(Term { order, unit })
    }
}

fn derivative(algebra: &mut Algebra, function: Elementary, x: Slot) -> Slot {
    let y = algebra.apply(function, x);
    function.tangent(algebra, x, y, ONE)
}

impl crate::number::Builder for Algebra<'_> {
    type Value = Slot;

    fn ratio(&mut self, p: i32, q: i32) -> Slot {
        self.rational((p, q).into())
    }
    fn pi(&mut self) -> Slot {
        Algebra::pi(self)
    }
    fn neg(&mut self, a: Slot) -> Slot {
        self.make(Step::Neg(a))
    }
    fn add(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Add(a, b))
    }
    fn sub(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Sub(a, b))
    }
    fn mul(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Mul(a, b))
    }
    fn div(&mut self, a: Slot, b: Slot) -> Slot {
        self.make(Step::Div(a, b))
    }
    fn powi(&mut self, a: Slot, n: i32) -> Slot {
        self.make(Step::Powi(a, n))
    }
    fn apply(&mut self, function: Elementary, a: Slot) -> Slot {
        self.make(Step::Elementary(function, a))
    }
}
