//! The variable in which an integral out to y = ∞ is best taken, and its integrand in that variable.

use super::growth::Trend;
use super::monomial::{Base, Monomial};
use super::{DERIVED, Estimator, Expansion, Term};
use crate::graph::{Graph, Id, Node, Var};
use crate::number::Elementary;
use crate::stack;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The greatest q that is taken to clear the denominators of powers.
const MOST_SMOOTHING: u32 = 16;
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
        let q = self.findings.denominator;
        (!self.findings.is_transcendental && q <= MOST_SMOOTHING && !self.is_rough(term.unit))
            .then_some(q)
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

    /// `term` · |dy/ds|, where y = `from` · s⁻ᑫ and so |dy/ds| = q y^(1 + 1/q) / `from`^(1/q).
    pub(crate) fn weighted_for_root(&mut self, term: &Term, q: u32, from: Id) -> Term {
        let graph = self.graph();
        let (exponent, root) = (graph.fraction(q + 1, q), graph.fraction(-1, q));
        let power = graph.pow(from, root, DERIVED);
        let factor = graph.scale(q.into(), 1, power);
        let jacobian = Term { monomial: Monomial::of(Base::Scale(0), exponent), unit: factor };
        self.product(term, &jacobian)
    }

    /// A node in y, rewritten in another coordinate with its guards.
    pub(crate) fn for_bounds(&mut self, id: Id, coordinate: Coordinate) -> Id {
        if coordinate == Coordinate::Scale(0) && !self.findings.has_quotients {
            return id;
        }
        self.change(coordinate, Quotients::None, true).image(id)
    }

    /// The same in y itself.
    pub(crate) fn without_quotients(&mut self, id: Id) -> Id {
        self.for_bounds(id, Coordinate::Scale(0))
    }

    /// The same for quadrature. Without its guards it is valid only where they were proved.
    pub(crate) fn for_quadrature(
        &mut self,
        id: Id,
        coordinate: Coordinate,
        quotients: Quotients,
        keeps_guards: bool,
    ) -> Id {
        let change = self.change(coordinate, quotients, keeps_guards);
        Change { expands_x_ln_x: true, ..change }.image(id)
    }

    /// The factor rₖ by which yₖ grows from y to y(1 + h): rₖ₊₁ = 1 + ln rₖ / yₖ₊₁.
    pub(super) fn ratio_of_scale(&mut self, k: usize, h: Var) -> Id {
        let h = self.graph().var(h);
        (1..=k).fold(self.graph().add(Id::ONE, h), |ratio, k| {
            let (scale, graph) = (self.scale(k), self.graph());
            let ln = graph.elementary(Elementary::Ln, ratio, DERIVED);
            let inverse = graph.powi(scale, -1, DERIVED);
            let rise = graph.mul(ln, inverse);
            graph.add(Id::ONE, rise)
        })
    }

    fn change(&mut self, to: Coordinate, quotients: Quotients, keeps_guards: bool) -> Change<'_> {
        let mut ratios = SmallVec::new();
        match to {
            Coordinate::Scale(k) => _ = self.scale(k),
            Coordinate::Around(h) => {
                ratios.extend((0..self.scales.len()).map(|k| self.ratio_of_scale(k, h)))
            }
            Coordinate::Root { .. } => {}
        }
        Change {
            graph: self.estimator.graph(),
            y: self.y,
            scales: &self.scales,
            cancelling: &self.cancelling,
            ratios,
            to,
            quotients,
            keeps_guards,
            expands_x_ln_x: false,
            images: FxHashMap::default(),
        }
    }
}

/// A change of variable that takes each power and logarithm of the scale whole. A power of an
/// exponential or of a high power would overflow, or wind around the cut of the logarithm.
struct Change<'a> {
    graph: &'a mut Graph,
    y: Var,
    scales: &'a [Id],
    cancelling: &'a [Id],
    /// The factor by which each yₖ changes around a point.
    ratios: SmallVec<[Id; 3]>,
    to: Coordinate,
    quotients: Quotients,
    keeps_guards: bool,
    expands_x_ln_x: bool,
    images: FxHashMap<Id, Id>,
}

impl Change<'_> {
    fn image(&mut self, id: Id) -> Id {
        if !self.graph.depends(id, self.y) {
            return id;
        } else if let Some(&known) = self.images.get(&id) {
            return known;
        }
        let image = stack::deeper(|| self.find_image(id));
        self.images.insert(id, image);
        image
    }

    /// k and c, if the node is yₖᶜ and the change replaces yₖ.
    fn as_power(&mut self, id: Id) -> Option<(usize, Id)> {
        let replaced = match self.to {
            Coordinate::Scale(k) => k,
            Coordinate::Root { .. } => 1,
            Coordinate::Around(_) => self.scales.len(),
        };
        let level = |base| self.scales[..replaced].iter().position(|&scale| scale == base);
        match self.graph.node(id) {
            Node::Powi(a, n, _) => Some((level(a)?, self.graph.integer(n.into()))),
            Node::Powq(a, p, q, _) => Some((level(a)?, self.graph.fraction(p, q))),
            Node::Pow(a, c, _) if !self.graph.depends(c, self.y) => Some((level(a)?, c)),
            _ => Some((level(id)?, Id::ONE)),
        }
    }

    /// The image of ln yₖ.
    fn logarithm(&mut self, k: usize) -> Id {
        match self.to {
            Coordinate::Scale(_) => {
                let next = self.image(self.scales[k + 1]);
                self.graph.sub(next, Id::ONE)
            }
            Coordinate::Around(_) => {
                let [a, b] = [self.scales[k], self.ratios[k]]
                    .map(|it| self.graph.elementary(Elementary::Ln, it, DERIVED));
                self.graph.add(a, b)
            }
            Coordinate::Root { q, from } => {
                let [ln_from, ln_s] = [from, self.scales[0]]
                    .map(|it| self.graph.elementary(Elementary::Ln, it, DERIVED));
                let fall = self.graph.scale(q.into(), 1, ln_s);
                self.graph.sub(ln_from, fall)
            }
        }
    }

    /// The image of yₖᶜ, less `lowered` powers of s.
    fn power(&mut self, k: usize, c: Id, lowered: Id) -> Id {
        if let Coordinate::Around(_) = self.to {
            let [a, b] = [self.scales[k], self.ratios[k]].map(|it| self.graph.pow(it, c, DERIVED));
            return self.graph.mul(a, b);
        }
        let Coordinate::Root { q, from } = self.to else {
            let logarithm = self.logarithm(k);
            let exponent = self.graph.mul(c, logarithm);
            return self.graph.elementary(Elementary::Exp, exponent, DERIVED);
        };
        let exponent = self.graph.scale(-i64::from(q), 1, c);
        let exponent = self.graph.sub(exponent, lowered);
        let power = self.graph.pow(self.scales[0], exponent, DERIVED);
        let factor = if from == Id::ONE { from } else { self.graph.pow(from, c, DERIVED) };
        self.graph.mul(factor, power)
    }

    /// The image of z ln z, where z = yₖᶜ.
    fn x_ln_x(&mut self, k: usize, c: Id) -> Option<Id> {
        let product = match self.to {
            Coordinate::Scale(_) => {
                let (z, ln) = (self.power(k, c, Id::ZERO), self.logarithm(k));
                self.graph.mul(z, ln)
            }
            // With z = z₀ r, z ln z = r z₀ ln z₀ + z₀ r ln r.
            Coordinate::Around(_) => {
                let [z, r] =
                    [self.scales[k], self.ratios[k]].map(|it| self.graph.pow(it, c, DERIVED));
                let [first, second] = [(r, z), (z, r)].map(|(factor, x)| {
                    let x_ln_x = self.graph.elementary(Elementary::XLnX, x, DERIVED);
                    self.graph.mul(factor, x_ln_x)
                });
                return Some(self.graph.add(first, second));
            }
            // z ln y = (z/s)(s ln `from` − q s ln s), if z/s is bounded.
            Coordinate::Root { q, from } => {
                self.graph.exact(c).filter(|c| c.clone() * q <= -1)?;
                let (s, rest) = (self.scales[0], self.power(k, c, Id::ONE));
                let ln_from = self.graph.elementary(Elementary::Ln, from, DERIVED);
                let s_ln_s = self.graph.elementary(Elementary::XLnX, s, DERIVED);
                let (level, fall) =
                    (self.graph.mul(s, ln_from), self.graph.scale(q.into(), 1, s_ln_s));
                let s_ln_y = self.graph.sub(level, fall);
                self.graph.mul(rest, s_ln_y)
            }
        };
        Some(self.graph.mul(c, product))
    }

    fn find_image(&mut self, id: Id) -> Id {
        if matches!(self.to, Coordinate::Scale(k) if self.scales[k] == id) {
            return self.scales[0];
        } else if let Some((k, c)) = self.as_power(id) {
            return self.power(k, c, Id::ZERO);
        }
        match self.graph.node(id) {
            Node::Elementary(Elementary::Ln, a, _) if let Some((k, Id::ONE)) = self.as_power(a) => {
                return self.logarithm(k);
            }
            Node::Elementary(Elementary::XLnX, z, _)
                if self.expands_x_ln_x
                    && let Some((k, c)) = self.as_power(z)
                    && let Some(image) = self.x_ln_x(k, c) =>
            {
                return image;
            }
            Node::Guard { value, .. } if !self.keeps_guards => return self.image(value),
            Node::Meet(first, mean) if matches!(self.graph.node(first), Node::Div(.., DERIVED)) => {
                let is_kept = match self.quotients {
                    Quotients::Stable => !self.cancelling.contains(&id),
                    quotients => quotients == Quotients::All,
                };
                if !is_kept {
                    return self.image(mean);
                }
            }
            _ => {}
        }
        let mut images = SmallVec::<[(Id, Id); 4]>::new();
        self.graph.operands(self.graph.node(id), |operand, _| images.push((operand, operand)));
        for (operand, image) in &mut images {
            *image = self.image(*operand);
        }
        let image = |operand| images.iter().find(|(old, _)| *old == operand).map(|&(_, new)| new);
        let y = self.y;
        self.graph.rebuild(id, |_, operand, binder| {
            image(operand).filter(|_| binder != Some(y)).unwrap_or(operand)
        })
    }
}
