//! The variable in which an integral out to y = ∞ is best taken, and its integrand in that variable.

use super::growth::Trend;
use super::monomial::{Base, Monomial};
use super::{DERIVED, Estimator, Expansion, Term, is_quotient};
use crate::graph::{Graph, Id, Node, Var};
use crate::number::Elementary::{Exp, Ln, XLnX};
use smallvec::SmallVec;

/// The deepest logarithm in which an integrand may have to decay.
const DEEPEST_SCALE: usize = 2;

/// A variable in which to integrate. It takes the name of y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coordinate {
    /// s, where y = `from` · s⁻ᑫ.
    Root { q: u32, from: Id },
    /// yₖ.
    Scale(usize),
    /// h, where y(1 + h) takes the place of y. Both are then variables.
    Around(Var),
}

/// Which difference quotients stay beside their mean slopes, as cheaper forms for a point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quotients {
    All,
    /// Those that lose no digits.
    Stable,
    None,
}

impl<E: Estimator> Expansion<E> {
    /// The q for which y = s⁻ᑫ makes `term` dy analytic at s = 0, if a small one does.
    pub(crate) fn smoothing_power(&mut self, term: &Term) -> Option<u32> {
        let weight = self.times_scales(&term.monomial, &[1]);
        let [(Base::Scale(0), exponent)] = weight.0[..] else { return None };
        self.graph().sign(exponent).filter(|sign| sign.is_lt())?;
        self.size(&weight)?;
        self.denominator.filter(|_| !self.is_rough(term.unit))
    }

    /// The least k such that `term` dy seems to decay exponentially, or nearly so, in yₖ.
    pub(crate) fn decay(&mut self, term: &Term) -> Option<usize> {
        (0..=DEEPEST_SCALE).find(|&k| {
            let weight = self.weighted(term, k, 2).monomial;
            matches!(self.trend(&weight), Some(Trend::Falls(base)) if base <= Base::Scale(k))
        })
    }

    /// Roughly the c for which `term` · y falls as y⁻ᶜ, if it has no exponential.
    pub(crate) fn algebraic_rate(&mut self, term: &Term) -> Option<f64> {
        let weight = self.times_scales(&term.monomial, &[1]);
        let &(Base::Scale(0), exponent) = weight.0.first()? else { return None };
        Some(-self.estimate(exponent).to_f64s().1)
    }

    fn times_scales(&mut self, monomial: &Monomial, exponents: &[i64]) -> Monomial {
        let exponents = exponents.iter().enumerate().filter(|(_, exponent)| **exponent != 0);
        let factors = exponents.map(|(k, &n)| (Base::Scale(k), self.graph().integer(n))).collect();
        self.times(monomial, &Monomial(factors))
    }

    /// `term` · (dy/dyₖ) · yₖᵖᵒʷᵉʳ, where dy/dyₖ = y₀ ⋯ yₖ₋₁.
    pub(crate) fn weighted(&mut self, term: &Term, k: usize, power: i64) -> Term {
        let exponents: SmallVec<[i64; 4]> =
            (0..=k).map(|j| if j < k { 1 } else { power }).collect();
        Term { monomial: self.times_scales(&term.monomial, &exponents), unit: term.unit }
    }

    /// The integrand over [0, 1] for the integral of `term` over y ≥ `from`, where y = `from` · s⁻ᑫ and
    /// so |dy/ds| = q y^(1 + 1/q) / `from`^(1/q). It is still written in y.
    pub(crate) fn weighted_for_root(&mut self, term: &Term, q: u32, from: Id) -> Option<Id> {
        let graph = self.graph();
        let (exponent, root) = (graph.fraction(q + 1, q), graph.fraction(-1, q));
        let power = graph.pow(from, root, DERIVED);
        let factor = graph.scale(q.into(), 1, power);
        let jacobian = Term { monomial: Monomial::of(Base::Scale(0), exponent), unit: factor };
        let term = self.product(term, &jacobian);
        self.value(&term)
    }

    /// A node in y, rewritten in yₖ with its guards and without difference quotients.
    pub(crate) fn for_bounds(&mut self, id: Id, k: usize) -> Option<Id> {
        if k == 0 && !self.has_quotients() {
            return Some(id);
        }
        self.changed(id, Coordinate::Scale(k), Quotients::None, true, false)
    }

    /// A node in another coordinate. Without its guards it is valid only where they were proved.
    pub(crate) fn for_quadrature(
        &mut self,
        id: Id,
        to: Coordinate,
        quotients: Quotients,
        keeps_guards: bool,
    ) -> Option<Id> {
        self.changed(id, to, quotients, keeps_guards, true)
    }

    fn changed(
        &mut self,
        root: Id,
        to: Coordinate,
        quotients: Quotients,
        keeps_guards: bool,
        expands_x_ln_x: bool,
    ) -> Option<Id> {
        if let Coordinate::Scale(k) = to {
            self.scale(k);
        }
        let change = Change { scales: &self.scales, to };
        let drops = |id| match quotients {
            Quotients::Stable => self.quotients.get(&id) == Some(&true),
            _ => quotients == Quotients::None,
        };
        self.estimator.graph().rewrite_dependents(root, self.y, |graph, old, new| {
            match (graph.node(old), graph.node(new)) {
                _ if let Some(image) = change.of_scale(graph, old) => image,
                (Node::Elementary(XLnX, z, _), _) if expands_x_ln_x => {
                    change.x_ln_x(graph, z).unwrap_or(new)
                }
                (_, Node::Guard { value, .. }) if !keeps_guards => value,
                (_, Node::Meet(_, mean)) if is_quotient(graph, old) && drops(old) => mean,
                _ => new,
            }
        })
    }
}

/// A change of variable that takes each power and logarithm of the scale whole. A power of an
/// exponential or of a high power would overflow, or wind around the cut of the logarithm.
pub(super) struct Change<'a> {
    pub(super) scales: &'a [Id],
    pub(super) to: Coordinate,
}

impl Change<'_> {
    /// The image of a power or logarithm of some yₖ that the change replaces.
    fn of_scale(&self, graph: &mut Graph, id: Id) -> Option<Id> {
        if matches!(self.to, Coordinate::Scale(k) if self.scales[k] == id) {
            return Some(self.scales[0]);
        } else if let Some((k, c)) = self.as_power(graph, id) {
            return Some(self.power(graph, k, c, Id::ZERO));
        }
        let Node::Elementary(Ln, a, _) = graph.node(id) else { return None };
        let (k, _) = self.as_power(graph, a).filter(|&(_, c)| c == Id::ONE)?;
        Some(self.logarithm(graph, k))
    }

    /// k and c, if the node is yₖᶜ and the change replaces yₖ.
    fn as_power(&self, graph: &mut Graph, id: Id) -> Option<(usize, Id)> {
        let replaced = match self.to {
            Coordinate::Scale(k) => k,
            Coordinate::Root { .. } => 1,
            Coordinate::Around(_) => self.scales.len(),
        };
        let level = |base| self.scales[..replaced].iter().position(|&scale| scale == base);
        let y = graph.free(self.scales[0]);
        match graph.node(id) {
            Node::Powi(a, n, _) => Some((level(a)?, graph.integer(n.into()))),
            Node::Powq(a, p, q, _) => Some((level(a)?, graph.fraction(p, q))),
            Node::Pow(a, c, _) if !graph.free(c).meets(y) => Some((level(a)?, c)),
            _ => Some((level(id)?, Id::ONE)),
        }
    }

    /// The factor rₖ by which yₖ grows from y to y(1 + h): rₖ₊₁ = 1 + ln rₖ / yₖ₊₁.
    pub(super) fn ratio(&self, graph: &mut Graph, k: usize, h: Var) -> Id {
        let h = graph.var(h);
        (1..=k).fold(graph.add(Id::ONE, h), |ratio, k| {
            let (ln, inverse) = (ln(graph, ratio), graph.powi(self.scales[k], -1, DERIVED));
            let rise = graph.mul(ln, inverse);
            graph.add(Id::ONE, rise)
        })
    }

    /// The image of ln yₖ.
    fn logarithm(&self, graph: &mut Graph, k: usize) -> Id {
        let variable = self.scales[0];
        match self.to {
            Coordinate::Scale(last) => {
                let next = if k + 1 == last {
                    variable
                } else {
                    self.power(graph, k + 1, Id::ONE, Id::ZERO)
                };
                graph.sub(next, Id::ONE)
            }
            Coordinate::Around(h) => {
                let [a, b] = [self.scales[k], self.ratio(graph, k, h)].map(|it| ln(graph, it));
                graph.add(a, b)
            }
            Coordinate::Root { q, from } => {
                let (ln_from, ln_s) = (ln(graph, from), ln(graph, variable));
                let fall = graph.scale(q.into(), 1, ln_s);
                graph.sub(ln_from, fall)
            }
        }
    }

    /// The image of yₖᶜ, less `lowered` powers of s.
    fn power(&self, graph: &mut Graph, k: usize, c: Id, lowered: Id) -> Id {
        match self.to {
            Coordinate::Scale(_) => {
                let logarithm = self.logarithm(graph, k);
                let exponent = graph.mul(c, logarithm);
                graph.elementary(Exp, exponent, DERIVED)
            }
            Coordinate::Around(h) => {
                let factors = [self.scales[k], self.ratio(graph, k, h)];
                let [a, b] = factors.map(|it| graph.pow(it, c, DERIVED));
                graph.mul(a, b)
            }
            Coordinate::Root { q, from } => {
                let exponent = graph.scale(-i64::from(q), 1, c);
                let exponent = graph.sub(exponent, lowered);
                let power = graph.pow(self.scales[0], exponent, DERIVED);
                let factor = if from == Id::ONE { from } else { graph.pow(from, c, DERIVED) };
                graph.mul(factor, power)
            }
        }
    }

    /// The image of z ln z, if z is some yₖᶜ.
    fn x_ln_x(&self, graph: &mut Graph, z: Id) -> Option<Id> {
        let (k, c) = self.as_power(graph, z)?;
        let (factor, rest) = match self.to {
            Coordinate::Scale(_) => (self.power(graph, k, c, Id::ZERO), self.logarithm(graph, k)),
            // At z r, that is r (z ln z) + z (r ln r).
            Coordinate::Around(h) => {
                let ratio = self.ratio(graph, k, h);
                let r = graph.pow(ratio, c, DERIVED);
                let [first, second] = [(r, z), (z, r)].map(|(factor, x)| {
                    let x_ln_x = graph.elementary(XLnX, x, DERIVED);
                    graph.mul(factor, x_ln_x)
                });
                return Some(graph.add(first, second));
            }
            // z ln y = (z/s)(s ln `from` − q s ln s), if z/s is bounded.
            Coordinate::Root { q, from } => {
                graph.exact(c).filter(|c| c.clone() * q <= -1)?;
                let s = self.scales[0];
                let (ln_from, s_ln_s) = (ln(graph, from), graph.elementary(XLnX, s, DERIVED));
                let (level, fall) = (graph.mul(s, ln_from), graph.scale(q.into(), 1, s_ln_s));
                (self.power(graph, k, c, Id::ONE), graph.sub(level, fall))
            }
        };
        let product = graph.mul(factor, rest);
        Some(graph.mul(c, product))
    }
}

fn ln(graph: &mut Graph, id: Id) -> Id {
    graph.elementary(Ln, id, DERIVED)
}
