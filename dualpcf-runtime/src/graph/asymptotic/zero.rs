//! Proofs that a constant is 0, by expanding it as a rational function of its other nodes.

use super::{DERIVED, Estimator, Expansion};
use crate::graph::{Graph, Id, Node};
use crate::number::{Elementary, Interval};
use crate::stack;
use rug::Rational;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A node whose expansion has more terms, factors in a term or bits in a coefficient is left whole.
const MOST_TERMS: usize = 48;
const MOST_FACTORS: usize = 16;
const MOST_BITS: u32 = 1 << 10;
/// A constant is tested against a whole number up to this size.
const MOST_WHOLE: f64 = 1024.0;

/// Nonzero coefficients, by the sorted factors of their terms.
#[derive(Clone, Default, PartialEq)]
struct Polynomial(BTreeMap<Vec<Id>, Rational>);

impl Polynomial {
    fn term(factors: Vec<Id>, coefficient: impl Into<Rational>) -> Self {
        let mut term = Self::default();
        term.add_term(factors, coefficient.into());
        term
    }

    fn add_term(&mut self, factors: Vec<Id>, coefficient: Rational) {
        let sum = self.0.remove(&factors).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(factors, sum);
        }
    }

    fn plus(mut self, other: &Self, scale: &Rational) -> Self {
        for (factors, coefficient) in &other.0 {
            self.add_term(factors.clone(), (coefficient * scale).into());
        }
        self
    }

    fn is_small(&self) -> bool {
        let bits = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits();
        self.0.len() <= MOST_TERMS
            && self
                .0
                .iter()
                .all(|(factors, x)| factors.len() <= MOST_FACTORS && bits(x) < MOST_BITS)
    }

    /// Whether it is a rational multiple of `other`.
    fn is_multiple_of(&self, other: &Self) -> bool {
        let (Some((_, a)), Some((_, b))) = (self.0.first_key_value(), other.0.first_key_value())
        else {
            return false;
        };
        self.clone().plus(other, &-Rational::from(a / b)).0.is_empty()
    }
}

/// A numerator and a denominator. The latter is not 0 wherever the node is defined.
type Fraction = (Polynomial, Polynomial);

fn whole(numerator: Polynomial) -> Fraction {
    (numerator, Polynomial::term(Vec::new(), 1))
}

struct Fractions<'a> {
    graph: &'a Graph,
    known: FxHashMap<Id, Fraction>,
    /// Whether a perturbed point is an unknown of its own, rather than the point.
    is_nearby: bool,
}

impl Fractions<'_> {
    fn of(&mut self, id: Id) -> Fraction {
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let expanded = stack::deeper(|| self.expanded(id));
        let fraction = expanded
            .filter(|(numerator, denominator)| numerator.is_small() && denominator.is_small())
            .unwrap_or_else(|| whole(Polynomial::term(vec![id], 1)));
        self.known.insert(id, fraction.clone());
        fraction
    }

    fn expanded(&mut self, id: Id) -> Option<Fraction> {
        if self.known.len() > MOST_TERMS * MOST_FACTORS {
            return None;
        }
        match self.graph.node(id) {
            Node::Neg(a) => self.sum(Id::ZERO, a, -1),
            Node::Add(a, b) => self.sum(a, b, 1),
            Node::Sub(a, b) => self.sum(a, b, -1),
            Node::Mul(a, b) => {
                let (a, b) = (self.of(a), self.of(b));
                self.times(&a, &b)
            }
            Node::Div(a, b, _) => {
                let (a, (numerator, denominator)) = (self.of(a), self.of(b));
                self.times(&a, &(denominator, numerator)).filter(|it| !it.1.0.is_empty())
            }
            Node::Powi(a, n @ -8..=8, _) => {
                let (a, b) = self.of(a);
                let base = if n > 0 { (a, b) } else { (b, a) };
                let power = (1..n.abs()).try_fold(base.clone(), |it, _| self.times(&it, &base));
                power.filter(|it| !it.1.0.is_empty())
            }
            Node::Guard { value, .. } => Some(self.of(value)),
            Node::Elementary(function, a, _) => {
                Some(self.of(undone(function, self.graph.node(a))?))
            }
            Node::Perturbed { point, .. } => (!self.is_nearby).then(|| self.of(point)),
            // The mean of θᵏ over [0, 1] is 1/(k + 1).
            Node::Integral { var, from: Id::ZERO, to: Id::ONE, body } => {
                let (numerator, denominator) = self.of(body);
                let is_fixed =
                    |factors: &[Id]| !factors.iter().any(|&it| self.graph.depends(it, var));
                let mut mean = Polynomial::default();
                for (mut factors, coefficient) in numerator.0 {
                    let count = factors.len();
                    factors.retain(|&factor| self.graph.node(factor) != Node::Var(var));
                    let coefficient = coefficient / (count - factors.len() + 1) as u32;
                    mean.add_term(is_fixed(&factors).then_some(factors)?, coefficient);
                }
                denominator.0.keys().all(|factors| is_fixed(factors)).then_some((mean, denominator))
            }
            _ => Some(whole(Polynomial::term(Vec::new(), self.graph.exact(id)?))),
        }
    }

    fn sum(&mut self, a: Id, b: Id, sign: i32) -> Option<Fraction> {
        let ((a, b), (c, d)) = (self.of(a), self.of(b));
        if b == d {
            return Some((a.plus(&c, &sign.into()), b));
        }
        let numerator = self.product(&a, &d)?.plus(&self.product(&c, &b)?, &sign.into());
        Some((numerator, self.product(&b, &d)?))
    }

    fn times(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        Some((self.product(&a.0, &b.0)?, self.product(&a.1, &b.1)?))
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::default();
        for (left, x) in &a.0 {
            for (right, y) in &b.0 {
                let mut factors = [&left[..], right].concat();
                factors.sort_unstable();
                product = product.plus(&self.without_squared_roots(factors)?, &(x * y).into());
            }
        }
        product.is_small().then_some(product)
    }

    /// A product, with √a √a replaced by a where that is a polynomial.
    fn without_squared_roots(&mut self, mut factors: Vec<Id>) -> Option<Polynomial> {
        for index in 1..factors.len() {
            if factors[index - 1] == factors[index]
                && let Node::Elementary(Elementary::Sqrt, a, _) | Node::Powq(a, 1, 2, _) =
                    self.graph.node(factors[index])
                && let (radicand, denominator) = self.of(a)
                && denominator == Polynomial::term(Vec::new(), 1)
            {
                factors.drain(index - 1..=index);
                return stack::deeper(|| self.product(&Polynomial::term(factors, 1), &radicand));
            }
        }
        Some(Polynomial::term(factors, 1))
    }
}

impl Graph {
    /// Whether a node is proved to be 0 wherever it is defined, however it is perturbed.
    pub(crate) fn is_identically_zero(&self, id: Id) -> bool {
        let mut fractions = Fractions { graph: self, known: FxHashMap::default(), is_nearby: true };
        self.is_single(id) && fractions.of(id).0.0.is_empty()
    }
}

impl<E: Estimator> Expansion<E> {
    /// Whether a node without y is proved to be 0 wherever it is defined.
    pub(super) fn is_zero(&mut self, id: Id) -> bool {
        match self.graph().sign(id) {
            Some(sign) => sign.is_eq(),
            None => self.estimate(id).contains_zero() && self.expands_to_zero(id),
        }
    }

    fn expands_to_zero(&mut self, id: Id) -> bool {
        let graph = self.estimator.graph();
        if !graph.is_single(id) {
            return false;
        }
        // A function is one unknown, wherever it was written.
        let id = if self.zeros.is_empty() { id } else { graph.without_origins(id) };
        let mut fractions = Fractions { graph, known: FxHashMap::default(), is_nearby: false };
        let (numerator, _) = fractions.of(id);
        numerator.0.is_empty()
            || self.zeros.iter().any(|&zero| numerator.is_multiple_of(&fractions.of(zero).0))
    }

    /// The whole n with `id` = n · `unit`, if that can be proved.
    fn multiple(&mut self, id: Id, unit: Id) -> Option<i64> {
        let ratio = self.estimate(id) / self.estimate(unit);
        // An integral is estimated too roughly to say anything but that it may be 0.
        let n = if ratio.contains_zero() { 0.0 } else { ratio.approx().round() };
        if n.abs() > MOST_WHOLE || !ratio.meets(&Interval::hardware(n, n)) {
            return None;
        }
        let candidate = self.graph().scale(n as i64, 1, unit);
        let difference = self.graph().sub(id, candidate);
        self.expands_to_zero(difference).then_some(n as i64)
    }

    /// A node without y, or the whole number that it is proved to be.
    pub(super) fn simplest(&mut self, id: Id) -> Id {
        if matches!(self.node(id), Node::Small(_) | Node::Big(_) | Node::Pi | Node::Var(_)) {
            return id;
        }
        self.multiple(id, Id::ONE).map_or(id, |n| self.graph().integer(n))
    }

    /// `function` of a node without y, folded at inverse functions and at simple angles.
    pub(super) fn special_value(&mut self, function: Elementary, a: Id) -> Id {
        use Elementary::{Cos, Sin, Tan};
        match (function, self.node(a)) {
            (_, inner) if let Some(x) = undone(function, inner) => return x,
            (Sin | Cos | Tan, _) if self.graph().sign(a).is_none() => {
                let pi = self.graph().make(Node::Pi);
                let twelfth = self.graph().scale(1, 12, pi);
                if let Some(halves) = self.multiple(a, twelfth).and_then(|n| twice_at(function, n))
                {
                    return self.graph().fraction(halves, 2);
                }
            }
            _ => {}
        }
        self.graph().elementary(function, a, DERIVED)
    }
}

/// x, if `inner` is the inverse of `function` at x.
fn undone(function: Elementary, inner: Node) -> Option<Id> {
    use Elementary::{Acos, Asin, Atan, Cos, Exp, Ln, Sin, Tan};
    let Node::Elementary(inverse, x, _) = inner else { return None };
    matches!((function, inverse), (Exp, Ln) | (Ln, Exp) | (Sin, Asin) | (Cos, Acos) | (Tan, Atan))
        .then_some(x)
}

/// Twice the sine, cosine or tangent of nπ/12, where that is rational.
fn twice_at(function: Elementary, n: i64) -> Option<i64> {
    let sign = if n.rem_euclid(24) < 12 { 1 } else { -1 };
    match (function, n.rem_euclid(12)) {
        (Elementary::Cos, _) => twice_at(Elementary::Sin, n + 6),
        (_, 0) => Some(0),
        (Elementary::Sin, 2 | 10) => Some(sign),
        (Elementary::Sin, 6) => Some(2 * sign),
        (Elementary::Tan, 3) => Some(2),
        (Elementary::Tan, 9) => Some(-2),
        _ => None,
    }
}
