//! Writing an integrand in x and t as a sum of products a(x)·b(t).

use super::{Gap, Graph, Id, Node, Origin, Var, Vars};
use crate::number::Elementary::{Cos, Cosh, Exp, Sin, Sinh};
use crate::stack;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// The most products in one sum.
const TERMS: usize = 24;

/// The product (x − start)^`power` · (x − t)^`lag` · `outer`(x) · `inner`(t).
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Term {
    pub(super) power: i32,
    pub(super) lag: i32,
    pub(super) outer: Id,
    pub(super) inner: Id,
}

const UNIT: Term = Term { power: 0, lag: 0, outer: Id::ONE, inner: Id::ONE };

/// Kept whole, since x·∫y − ∫t·y would lose digits and shorten the steps as x grows.
const LAG: Term = Term { lag: 1, ..UNIT };

type Sum = Vec<Term>;

fn inner_only(inner: Id) -> Sum {
    vec![Term { inner, ..UNIT }]
}

/// The change of variable from t to s = `start` + t·`length`, where `length` is x − `start`; or if it
/// `is_reflected`, to s = x − t·`length`.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) start: Id,
    pub(super) length: Id,
    pub(super) is_reflected: bool,
}

/// A change of variable from t to s.
#[derive(Clone, Copy)]
pub(super) enum Change {
    None,
    Stretch(Stretch),
    /// s = x − t.
    Reflection,
}

/// Separates x from t. After a change of variable, t stands for s in the results.
pub(super) struct Separation<'g> {
    graph: &'g mut Graph,
    x: Var,
    t: Var,
    change: Change,
    done: FxHashMap<Id, Option<Sum>>,
}

impl Stretch {
    /// The stretch that `body` suggests by a product t·(x − start); otherwise that from 0.
    pub(super) fn within(graph: &mut Graph, body: Id, x: Var, t: Var) -> Self {
        let (fraction, end) = (graph.var(t), graph.var(x));
        for id in graph.dependents(&[body], t) {
            let length = match graph.node(id) {
                Node::Mul(a, b) | Node::Mul(b, a) if a == fraction => b,
                _ => continue,
            };
            let start = match graph.node(length) {
                Node::Sub(a, start) if a == end => start,
                Node::Add(a, b) | Node::Add(b, a) if a == end => graph.neg(b),
                _ => continue,
            };
            if !graph.depends(start, x) && !graph.depends(start, t) {
                return Self { start, length, is_reflected: false };
            }
        }
        Self { start: Id::ZERO, length: end, is_reflected: false }
    }
}

impl<'g> Separation<'g> {
    pub(super) fn new(graph: &'g mut Graph, x: Var, t: Var, change: Change) -> Self {
        Self { graph, x, t, change, done: FxHashMap::default() }
    }

    fn stretch(&self) -> Option<Stretch> {
        if let Change::Stretch(stretch) = self.change { Some(stretch) } else { None }
    }

    /// Whether something with these variables is already a function of s alone.
    fn is_settled(&self, free: Vars) -> bool {
        !free.has(self.x) && (!free.has(self.t) || matches!(self.change, Change::None))
    }

    /// The terms of `weight` times `body`. The weight stays out of their inner parts, since a factor
    /// that is 0 would make any pole there removable.
    pub(super) fn weighted_terms(&mut self, weight: Id, body: Id) -> Option<Sum> {
        let (mut weights, terms) = (self.terms(weight)?, self.terms(body)?);
        for term in &mut weights {
            (term.outer, term.inner) = (self.graph.mul(term.outer, term.inner), Id::ONE);
        }
        self.product(&weights, &terms)
    }

    fn terms(&mut self, id: Id) -> Option<Sum> {
        if self.is_settled(self.graph.free(id)) {
            return Some(inner_only(id));
        } else if let Some(sum) = self.done.get(&id) {
            return sum.clone();
        } else if self.done.len() % 256 == 255 && self.graph.stopped().is_some() {
            return None;
        }
        let (has_t, is_t) =
            (self.graph.depends(id, self.t), self.graph.node(id) == Node::Var(self.t));
        let whole = || vec![Term { outer: id, ..UNIT }];
        let sum = match self.change {
            Change::Stretch(Stretch { length, .. }) if id == length => {
                Some(vec![Term { power: 1, ..UNIT }])
            }
            Change::Stretch(stretch) if is_t => {
                Some(self.share(stretch.start, stretch.is_reflected))
            }
            Change::Reflection if is_t => Some(vec![LAG]),
            Change::None | Change::Reflection if !has_t => Some(whole()),
            _ => stack::deeper(|| self.expand(id)).or_else(|| (!has_t).then(whole)),
        };
        self.done.insert(id, sum.clone());
        sum
    }

    /// The share of the way from `start` to x that lies before s, or else after it.
    fn share(&mut self, start: Id, is_after: bool) -> Sum {
        let s = self.graph.var(self.t);
        let part = if is_after { LAG } else { Term { inner: self.graph.sub(s, start), ..UNIT } };
        vec![Term { power: -1, ..part }]
    }

    /// a − b, if it is one term by the change of variable or by the meaning of a lag.
    fn difference(&mut self, a: Id, b: Id) -> Option<Sum> {
        let (x, t) = (self.graph.var(self.x), self.graph.var(self.t));
        let change = self.change;
        match change {
            Change::Reflection => ((a, b) == (x, t)).then(|| inner_only(t)),
            Change::Stretch(stretch) if (a, b) == (Id::ONE, t) => {
                Some(self.share(stretch.start, !stretch.is_reflected))
            }
            Change::Stretch(_) if a == x && self.terms(b) == Some(vec![LAG]) => Some(inner_only(t)),
            _ => (a == x && self.in_t(b) == Some(t)).then(|| vec![LAG]),
        }
    }

    fn expand(&mut self, id: Id) -> Option<Sum> {
        match self.graph.node(id) {
            Node::Var(_) | Node::State(..) => None,
            // It may depend on x, so the equation holds only while it is not needed at all.
            Node::Unknown(Gap::Cut, on) => {
                let vars = self.graph.free(on).without(self.x) | Vars::of(self.t);
                Some(inner_only(self.graph.unknown(Gap::SlopeOfCut, vars)))
            }
            Node::Sub(a, b) if let Some(sum) = self.difference(a, b) => Some(sum),
            Node::Sub(a, b) if let Some(sum) = self.difference(b, a) => Some(self.negated(sum)),
            Node::Neg(a) => self.terms(a).map(|a| self.negated(a)),
            Node::Add(a, b) => {
                let (a, b) = (self.terms(a)?, self.terms(b)?);
                self.sum(a, b)
            }
            Node::Sub(a, b) => {
                let (a, b) = (self.terms(a)?, self.terms(b)?);
                let b = self.negated(b);
                self.sum(a, b)
            }
            Node::Mul(a, b) => {
                let (a, b) = (self.terms(a)?, self.terms(b)?);
                self.product(&a, &b)
            }
            Node::Div(a, b, origin) => {
                let (dividend, divisor) = (self.terms(a)?, self.terms(b)?);
                let [divisor @ Term { lag: 0, .. }] = divisor[..] else { return None };

                let divide = |term: Term| Term {
                    power: term.power - divisor.power,
                    lag: term.lag,
                    outer: self.graph.div(term.outer, divisor.outer, origin),
                    inner: self.graph.div(term.inner, divisor.inner, origin),
                };
                Some(dividend.into_iter().map(divide).collect())
            }
            Node::Powi(a, n @ 2..=16, _) if self.in_t(a).is_none() => {
                let base = self.terms(a)?;
                (1..n).try_fold(base.clone(), |power, _| self.product(&power, &base))
            }
            Node::Elementary(function @ (Exp | Sin | Cos), a, _) if self.in_t(a).is_none() => {
                let (p, q) = self.summands(a)?;
                let mut term = |f, g| Term {
                    outer: self.graph.elementary(f, p, Origin::DERIVED),
                    inner: self.graph.elementary(g, q, Origin::DERIVED),
                    ..UNIT
                };
                Some(match function {
                    Exp => vec![term(Exp, Exp)],
                    Sin => vec![term(Sin, Cos), term(Cos, Sin)],
                    _ => {
                        let (cosines, sines) = (term(Cos, Cos), term(Sin, Sin));
                        [vec![cosines], self.negated(vec![sines])].concat()
                    }
                })
            }
            // As exponentials, since the terms of their own addition theorem would cancel.
            Node::Elementary(function @ (Sinh | Cosh), a, origin) if self.in_t(a).is_none() => {
                let opposite = self.graph.neg(a);
                let [rising, falling] =
                    [a, opposite].map(|a| self.graph.elementary(Exp, a, origin));
                let falling = if function == Sinh { self.graph.neg(falling) } else { falling };
                let twice = self.graph.add(rising, falling);
                let whole = self.graph.scale(1, 2, twice);
                self.terms(whole)
            }
            Node::Pow(base, a, _)
                if self.graph.sign(base).is_some_and(Ordering::is_gt) && self.in_t(a).is_none() =>
            {
                let [outer, inner] = <[Id; 2]>::from(self.summands(a)?)
                    .map(|part| self.graph.pow(base, part, Origin::DERIVED));
                Some(vec![Term { outer, inner, ..UNIT }])
            }
            _ => self.operands_in_t(id).map(inner_only),
        }
    }

    /// The node as a function of t alone, if each operand is one.
    fn operands_in_t(&mut self, id: Id) -> Option<Id> {
        let mut operands = Vec::new();
        self.graph.operands(self.graph.node(id), |id, binder| operands.push((id, binder)));
        let start = self.stretch().map_or(Id::ZERO, |stretch| stretch.start);
        let named = self.graph.free(start) | Vars::of(self.x) | Vars::of(self.t);
        let mut images = FxHashMap::default();
        for (operand, binder) in operands {
            let free = self.graph.free(operand);
            let image = match binder {
                Some(var) if self.is_settled(free.without(var)) => operand,
                Some(var) if named.has(var) => {
                    let renamed = self.graph.rename_binder(id, var, named);
                    return self.in_t(renamed);
                }
                _ => self.in_t(operand)?,
            };
            images.insert((operand, binder), image);
        }
        Some(self.graph.rebuild(id, |_, operand, binder| images[&(operand, binder)]))
    }

    /// The node as a function of t alone, if it is one.
    fn in_t(&mut self, id: Id) -> Option<Id> {
        match self.terms(id)?[..] {
            [Term { power: 0, lag: 0, outer: Id::ONE, inner }] => Some(inner),
            _ => None,
        }
    }

    /// The node as p(x) + q(t).
    fn summands(&mut self, id: Id) -> Option<(Id, Id)> {
        let length = self.stretch().map_or(Id::ONE, |stretch| stretch.length);
        let (mut p, mut q) = (Id::ZERO, Id::ZERO);
        for Term { power, lag, outer, inner } in self.terms(id)? {
            let (is_inner, is_outer) =
                ((power, outer) == (0, Id::ONE), !self.graph.depends(inner, self.t));
            let (of_x, of_t) = match lag {
                0 if is_inner => (Id::ZERO, inner),
                0 if is_outer && power >= 0 => {
                    let scale = self.graph.powi(length, power, Origin::DERIVED);
                    let factor = self.graph.mul(scale, outer);
                    (self.graph.mul(factor, inner), Id::ZERO)
                }
                1 if is_inner && is_outer => {
                    let (x, t, opposite) =
                        (self.graph.var(self.x), self.graph.var(self.t), self.graph.neg(inner));
                    (self.graph.mul(inner, x), self.graph.mul(opposite, t))
                }
                _ => return None,
            };
            (p, q) = (self.graph.add(p, of_x), self.graph.add(q, of_t));
        }
        Some((p, q))
    }

    fn negated(&mut self, sum: Sum) -> Sum {
        sum.into_iter().map(|term| Term { inner: self.graph.neg(term.inner), ..term }).collect()
    }

    fn sum(&mut self, mut sum: Sum, more: Sum) -> Option<Sum> {
        for term in more {
            match sum.iter_mut().find(|like| Term { inner: term.inner, ..**like } == term) {
                Some(like) => like.inner = self.add(like.inner, term.inner),
                None => sum.push(term),
            }
        }
        (sum.len() <= TERMS).then_some(sum)
    }

    /// a + b, where start + (s − start) is s.
    fn add(&mut self, a: Id, b: Id) -> Id {
        if let Some(Stretch { start, .. }) = self.stretch() {
            let s = self.graph.var(self.t);
            let offset = self.graph.sub(s, start);
            if (a, b) == (start, offset) || (a, b) == (offset, start) {
                return s;
            }
        }
        self.graph.add(a, b)
    }

    fn product(&mut self, a: &[Term], b: &[Term]) -> Option<Sum> {
        let mut terms = Vec::with_capacity(a.len() * b.len());
        for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            terms.push(Term {
                power: Some(a.power + b.power).filter(|power| power.abs() <= TERMS as i32)?,
                lag: Some(a.lag + b.lag).filter(|&lag| lag <= TERMS as i32)?,
                outer: self.graph.mul(a.outer, b.outer),
                inner: self.graph.mul(a.inner, b.inner),
            });
        }
        self.sum(Vec::new(), terms)
    }
}
