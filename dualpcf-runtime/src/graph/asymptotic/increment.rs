//! How a unit leaves its limit: u = start + increment. This finds the order of what cancels.

use super::monomial::{Base, Monomial};
use super::{DERIVED, Estimator, Expansion, Term};
use crate::graph::{Id, Node};
use crate::number::{Elementary, Interval};
use crate::stack;

/// The most leading terms of an expansion that may cancel.
const MOST_CANCELLED: usize = 8;

/// A mean slope is cheap to integrate if its argument runs no farther than 2 to this power.
const LOG2_SHORT_RUN: f64 = 4.0;
/// The greatest log₂ y that is waited for until it does.
const LATEST_SHORT_RUN: i64 = 64;

impl<E: Estimator> Expansion<E> {
    /// An h such that each mean slope seems to be cheap for y ≥ 2ʰ.
    pub(crate) fn start_of_short_runs(&mut self) -> i64 {
        let start = |run| {
            (0..LATEST_SHORT_RUN).step_by(2).find(|&h| {
                let far = Interval::hardware(1.0, f64::INFINITY).scale2(h as i32);
                self.estimator.estimate(run, &[(self.y, far)]).log2_magnitude() <= LOG2_SHORT_RUN
            })
        };
        self.runs.iter().copied().filter_map(start).max().unwrap_or(0)
    }

    /// Takes more out of a unit, as long as its start is proved to be 0.
    pub(crate) fn factored(&mut self, mut term: Term) -> Option<Term> {
        let first = term.unit;
        for cancelled in 0.. {
            if self.bare(term.unit) == Id::ZERO || self.start(term.unit) != Some(Id::ZERO) {
                break;
            }
            let Some(rise) = self.increment(term.unit) else { break };
            // What goes on cancelling is likely 0 in disguise, and its unit is costly to bound.
            (cancelled < MOST_CANCELLED).then_some(())?;
            term = Term { monomial: self.times(&term.monomial, &rise.monomial), unit: rise.unit };
        }
        self.step()?;
        if self.bare(term.unit) == Id::ZERO {
            // Any monomial will do, and this one is integrable.
            term.monomial = Monomial::of(Base::Scale(0), self.graph().integer(-2));
        }
        Some(self.guarded(first, term))
    }

    /// The unit with 0 for each vanishing monomial. It is `Id::ZERO` if that can be proved.
    pub(super) fn start(&mut self, id: Id) -> Option<Id> {
        let id = self.bare(id);
        if !self.moves(id) {
            return self.graph().is_single(id).then(|| self.simplest(id));
        } else if self.vanishing.contains_key(&id) {
            return Some(Id::ZERO);
        } else if let Some(&known) = self.starts.get(&id) {
            return known;
        }
        self.step()?;
        let start = stack::deeper(|| self.find_start(id)).map(|start| {
            let start = self.bare(start);
            self.simplest(start)
        });
        self.starts.insert(id, start);
        start
    }

    fn find_start(&mut self, id: Id) -> Option<Id> {
        let mut node = self.node(id);
        match node {
            Node::Mul(a, b) if [a, b].into_iter().any(|it| self.start(it) == Some(Id::ZERO)) => {
                return Some(Id::ZERO);
            }
            Node::Div(a, ..) if self.start(a) == Some(Id::ZERO) => return Some(Id::ZERO),
            Node::Pow(a, b, _) if self.start(a) == Some(Id::ONE) => {
                return self.start(b).map(|_| Id::ONE);
            }
            // A product of powers, which the graph has put in its own order.
            Node::Powi(a, ..=-1, _) | Node::Powq(a, ..=-1, ..) if self.scales.contains(&a) => {
                return Some(Id::ZERO);
            }
            Node::Meet(_, mean) => return self.start(mean),
            Node::Elementary(function, a, _) => {
                let a = self.start(a)?;
                return Some(self.special_value(function, a));
            }
            Node::Neg(_) | Node::Add(..) | Node::Sub(..) | Node::Mul(..) | Node::Div(..) => {}
            Node::Powi(..) | Node::Powq(..) | Node::Pow(..) | Node::Integral { .. } => {}
            _ => return None,
        }
        let mut has_start = true;
        node.operands_mut(|operand, _| match self.start(*operand) {
            Some(start) => *operand = start,
            None => has_start = false,
        });
        has_start.then(|| self.graph().make(node))
    }

    /// The unit less its start, which it must have.
    fn increment(&mut self, id: Id) -> Option<Term> {
        let id = self.bare(id);
        if !self.moves(id) {
            return self.graph().is_single(id).then(|| Term::of(Id::ZERO));
        } else if let Some(monomial) = self.vanishing.get(&id) {
            return Some(Term { monomial: monomial.clone(), unit: Id::ONE });
        } else if let Some(known) = self.increments.get(&id) {
            return known.clone();
        }
        self.step()?;
        let increment = stack::deeper(|| self.find_increment(id));
        self.increments.insert(id, increment.clone());
        increment
    }

    fn increment_times(&mut self, id: Id, factor: Id) -> Option<Term> {
        if factor == Id::ZERO {
            return Some(Term::of(Id::ZERO));
        }
        let increment = self.increment(id)?;
        Some(if increment.unit == Id::ZERO { increment } else { self.scaled(increment, factor) })
    }

    fn find_increment(&mut self, id: Id) -> Option<Term> {
        match self.node(id) {
            Node::Neg(a) => {
                let minus_one = self.graph().integer(-1);
                self.increment_times(a, minus_one)
            }
            Node::Add(a, b) => {
                let (a, b) = (self.increment(a)?, self.increment(b)?);
                self.sum(&a, &b)
            }
            Node::Sub(a, b) => {
                let (a, b) = (self.increment(a)?, self.increment(b)?);
                self.difference(&a, &b)
            }
            Node::Mul(a, b) => self.of_product(a, b),
            // Δ(a/b) = (Δa − (a₀/b₀) Δb)/b.
            Node::Div(a, b, origin) => {
                let start = self.start(id)?;
                let (rise, fall) = (self.increment(a)?, self.increment_times(b, start)?);
                let term = self.difference(&rise, &fall)?;
                Some(Term { unit: self.graph().div(term.unit, b, origin), ..term })
            }
            Node::Powi(a, ..=-1, _) | Node::Powq(a, ..=-1, ..) if self.scales.contains(&a) => {
                self.term(id)
            }
            // Δ(a²) = Δa (a + a₀).
            Node::Powi(a, 2, _) if self.start(a)? != Id::ZERO => {
                let start = self.start(a)?;
                let sum = self.graph().add(a, start);
                self.increment_times(a, sum)
            }
            Node::Powi(a, n @ 1.., origin) if self.start(a)? == Id::ZERO => {
                let (rise, exponent) = (self.increment(a)?, self.graph().integer(n.into()));
                Some(self.power(&rise, exponent, origin))
            }
            Node::Powi(a, n @ 3..=8, origin) => {
                let lower = self.graph().powi(a, n - 1, origin);
                self.of_product(a, lower)
            }
            Node::Powi(a, n @ ..=-1, origin) => {
                let power = self.graph().powi(a, n.checked_neg()?, origin);
                let quotient = self.graph().div(Id::ONE, power, origin);
                self.increment(quotient)
            }
            // Δ√a = Δa/(√a + √a₀).
            Node::Elementary(Elementary::Sqrt, a, _) | Node::Powq(a, 1, 2, _) => {
                let start = self.start(id)?;
                let sum = self.graph().add(id, start);
                let inverse = self.graph().div(Id::ONE, sum, DERIVED);
                self.increment_times(a, inverse)
            }
            Node::Pow(_, b, _) if self.moves(b) => None,
            Node::Powi(a, ..)
            | Node::Powq(a, ..)
            | Node::Pow(a, ..)
            | Node::Elementary(_, a, _) => self.by_mean_slope(id, a),
            Node::Integral { var, from: Id::ZERO, to: Id::ONE, body } => {
                let rise = self.increment(body)?;
                self.mean(var, rise)
            }
            Node::Meet(_, mean) => {
                let increment = self.increment(mean)?;
                self.with_quotient(id, increment, true)
            }
            _ => None,
        }
    }

    /// Δ(ab) = Δa b + a₀ Δb, for a factor a that starts at 0 if there is one.
    fn of_product(&mut self, a: Id, b: Id) -> Option<Term> {
        let (a, b) = if self.start(b) == Some(Id::ZERO) { (b, a) } else { (a, b) };
        let start = self.start(a)?;
        let (first, second) = (self.increment_times(a, b)?, self.increment_times(b, start)?);
        self.sum(&first, &second)
    }

    /// Δg(a) = Δa ∫ g′(a₀ + θ Δa) dθ, over θ in [0, 1].
    fn by_mean_slope(&mut self, id: Id, a: Id) -> Option<Term> {
        let (start, rise) = (self.start(a)?, self.increment(a)?);
        let (run, reserved) = (self.value(&rise)?, self.reserved);
        self.runs.extend(self.samples.is_empty().then_some(run));
        let graph = self.graph();
        let theta = (graph.free(id) | graph.free(run) | reserved).unused();
        let variable = graph.var(theta);
        let function =
            graph.rebuild(id, |_, operand, _| if operand == a { variable } else { operand });
        let (slope, offset) = (graph.slope(function, theta), graph.mul(variable, run));
        let between = graph.add(start, offset);
        let slope = graph.substitute(slope, theta, between);
        let mean = graph.integral(theta, Id::ZERO, Id::ONE, slope);
        let increment = self.scaled(rise, mean);
        let cancels = start != Id::ZERO || self.start(id)? != Id::ZERO;
        self.with_quotient(id, increment, cancels)
    }

    /// Lets a quadrature node find the unit of an increment by division, with no inner integral.
    fn with_quotient(&mut self, id: Id, increment: Term, cancels: bool) -> Option<Term> {
        if self.bare(increment.unit) == Id::ZERO || !self.graph().is_single(id) {
            return Some(increment);
        }
        let (start, run) = (self.start(id)?, self.size(&increment.monomial)?);
        let rise = self.graph().sub(id, start);
        let quotient = self.graph().div(rise, run, DERIVED);
        let unit = self.graph().make(Node::Meet(quotient, increment.unit));
        *self.quotients.entry(unit).or_default() |= cancels;
        Some(Term { unit, ..increment })
    }
}
