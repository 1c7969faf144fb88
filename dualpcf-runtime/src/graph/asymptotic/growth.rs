//! Products of monomials, their order of growth, and nodes for their values.

use super::monomial::{Base, Monomial};
use super::{DERIVED, Estimator, Expansion, Term};
use crate::graph::{Id, Node, Var};
use crate::number::{Elementary, HARDWARE, Interval};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The greatest q that is taken to clear the denominators of powers.
const MOST_SMOOTHING: u32 = 16;
/// Where a unit with no limit is looked at, for its sign.
const FAR: f64 = 1e100;
/// The greatest power of a logarithm that is set against a power of its argument.
const MOST_LOGARITHMS: f64 = 1e6;
/// Where in [0, 1] an inner variable is put, to find how fast an integrand can grow.
const SAMPLES: [f64; 14] =
    [0.0, 0.004, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.3, 0.42, 0.56, 0.7, 0.85, 1.0];

/// What a monomial m seems to do as y grows.
pub(super) enum Trend {
    /// It tends to 0, and ln m is of the order of this base or of a power of it.
    Falls(Base),
    /// It tends to a positive limit.
    Level,
    Rises,
    /// That depends on a parameter. This monomial outgrows both it and 1.
    Below(Monomial),
}

impl<E: Estimator> Expansion<E> {
    /// The node yₖ.
    pub(super) fn scale(&mut self, k: usize) -> Id {
        while let Some(&last) = self.scales.last().filter(|_| self.scales.len() <= k) {
            let ln = self.ln(last);
            let next = self.graph().add(Id::ONE, ln);
            self.scales.push(next);
        }
        self.scales[k]
    }

    pub(super) fn times(&mut self, a: &Monomial, b: &Monomial) -> Monomial {
        let mut product = a.clone();
        for &(base, exponent) in &b.0 {
            match product.0.binary_search_by_key(&base, |&(base, _)| base) {
                Err(index) => product.0.insert(index, (base, exponent)),
                Ok(index) => {
                    let sum = self.graph().add(product.0[index].1, exponent);
                    product.0[index].1 = self.bare(sum);
                    if self.is_zero(product.0[index].1) {
                        product.0.remove(index);
                    }
                }
            }
        }
        product
    }

    pub(super) fn over(&mut self, a: &Monomial, b: &Monomial) -> Monomial {
        if a == b {
            return Monomial::default();
        }
        let inverse = Monomial(b.0.iter().map(|&(base, c)| (base, self.graph().neg(c))).collect());
        self.times(a, &inverse)
    }

    pub(super) fn raised(&mut self, monomial: &Monomial, exponent: Id) -> Monomial {
        if monomial.is_one() || self.is_zero(exponent) {
            return Monomial::default();
        }
        let factors = monomial.0.iter();
        Monomial(factors.map(|&(base, c)| (base, self.graph().mul(c, exponent))).collect())
    }

    /// ln m, where ln yₖ = yₖ₊₁ (1 − 1/yₖ₊₁).
    pub(super) fn logarithm(&mut self, monomial: &Monomial) -> Option<Term> {
        // Terms of one order are added first, or their coefficients would not offset one another.
        let mut orders: SmallVec<[Term; 2]> = SmallVec::new();
        for &(base, exponent) in &monomial.0 {
            let term = match base {
                Base::Exp(argument) => self.factored_term(argument)?,
                Base::Scale(k) => {
                    let (base, minus_one) = (Base::Scale(k + 1), self.graph().integer(-1));
                    let inverse = self.size(&Monomial::of(base, minus_one))?;
                    let unit = self.graph().sub(Id::ONE, inverse);
                    Term { monomial: Monomial::of(base, Id::ONE), unit }
                }
            };
            let term = self.scaled(term, exponent);
            match orders.iter_mut().find(|known| known.monomial == term.monomial) {
                Some(known) => *known = self.sum(known, &term)?,
                None => orders.push(term),
            }
        }
        let sum = orders.iter().try_fold(Term::of(Id::ZERO), |sum, term| self.sum(&sum, term))?;
        self.factored(sum)
    }

    /// Roughly what a unit tends to.
    pub(super) fn limit(&mut self, unit: Id) -> Interval {
        if let Some(start) = self.start(unit) {
            return self.estimate(start);
        }
        self.samples.push((self.y, Interval::hardware(FAR, f64::INFINITY)));
        let range = self.estimate(unit);
        self.samples.pop();
        range
    }

    pub(super) fn trend(&mut self, monomial: &Monomial) -> Option<Trend> {
        self.step()?;
        // ln m is `order` times something that tends to `rate`.
        let (order, rate) = match monomial.0.first() {
            None => return Some(Trend::Level),
            Some(&(Base::Scale(k), exponent)) => {
                let rate = match self.graph().sign(exponent) {
                    Some(sign) => Interval::int(sign as i64, HARDWARE),
                    None => self.estimate(exponent),
                };
                (Monomial::of(Base::Scale(k + 1), Id::ONE), rate)
            }
            Some(_) => match self.logarithm(monomial)? {
                Term { monomial, unit } if self.rises(&monomial)? => (monomial, self.limit(unit)),
                _ => return Some(Trend::Level),
            },
        };
        Some(match rate {
            _ if rate.is_negative() => Trend::Falls(order.0[0].0),
            _ if rate.is_positive() => Trend::Rises,
            _ => Trend::Below(self.exponential_above(&order, &rate)?),
        })
    }

    pub(super) fn rises(&mut self, monomial: &Monomial) -> Option<bool> {
        Some(matches!(self.trend(monomial)?, Trend::Rises))
    }

    /// exp(θ · order), for a rational θ well above `rate`.
    fn exponential_above(&mut self, order: &Monomial, rate: &Interval) -> Option<Monomial> {
        let most = rate.to_f64s().1;
        let theta = rug::Rational::from_f64(most + (0.5 * most.abs()).max(1e-6))?;
        let base = match order.0[..] {
            [(Base::Scale(k @ 1..), Id::ONE)] => Base::Scale(k - 1),
            _ => Base::Exp(self.size(order)?),
        };
        Some(Monomial::of(base, self.graph().constant(theta)))
    }

    /// A monomial that neither of two outgrows.
    pub(super) fn greater(&mut self, a: &Monomial, b: &Monomial) -> Option<Monomial> {
        let ratio = self.over(b, a);
        Some(match self.trend(&ratio)? {
            Trend::Falls(_) | Trend::Level => a.clone(),
            Trend::Rises => b.clone(),
            Trend::Below(bound) => self.times(a, &bound),
        })
    }

    fn depends(&mut self, (base, exponent): (Base, Id), var: Var) -> bool {
        let graph = self.graph();
        graph.depends(exponent, var) || matches!(base, Base::Exp(a) if graph.depends(a, var))
    }

    /// A monomial without `var` that `monomial` does not outgrow, for `var` in [0, 1].
    pub(super) fn uniform_bound(&mut self, monomial: &Monomial, var: Var) -> Option<Monomial> {
        let (moving, fixed) =
            monomial.0.iter().copied().partition(|&factor| self.depends(factor, var));
        let (moving, fixed) = (Monomial(moving), Monomial(fixed));
        if moving.is_one() {
            return Some(fixed);
        }
        let (mut bound, _) = self.sampled_bound(&moving, var)?;
        // Where the fastest factor is level at one point, a slower one may still fall.
        if bound.is_one() && moving.0.len() > 1 {
            for &(base, exponent) in &moving.0 {
                if let Some((own, true)) = self.sampled_bound(&Monomial::of(base, exponent), var) {
                    bound = self.times(&bound, &own);
                }
            }
        }
        let is_uniform = bound.0.iter().all(|&factor| !self.depends(factor, var));
        is_uniform.then(|| self.times(&bound, &fixed))
    }

    /// A monomial above this one at sample values of `var`, and whether it falls.
    fn sampled_bound(&mut self, monomial: &Monomial, var: Var) -> Option<(Monomial, bool)> {
        let Term { monomial: order, unit } = self.logarithm(monomial)?;
        if !self.rises(&order)? {
            return Some((Monomial::default(), false));
        }
        let rates = SAMPLES.map(|sample| {
            self.samples.push((var, Interval::hardware(sample, sample)));
            let rate = self.limit(unit);
            self.samples.pop();
            rate
        });
        let rate = rates.into_iter().filter(Interval::is_bounded).reduce(|a, b| a.max(&b))?;
        if rate.is_zero() {
            return Some((Monomial::default(), false));
        }
        Some((self.exponential_above(&order, &rate)?, rate.is_negative()))
    }

    /// A node for a monomial, whose interval value on [Y, ∞) is not lost to a product 0 · ∞.
    pub(super) fn size(&mut self, monomial: &Monomial) -> Option<Id> {
        let trend = match monomial.is_one() {
            true => return Some(Id::ONE),
            false => self.trend(monomial)?,
        };
        let node = if monomial.has_exponential() {
            let logarithm = self.logarithm(monomial)?;
            let exponent = self.value(&logarithm)?;
            self.graph().elementary(Elementary::Exp, exponent, DERIVED)
        } else if let Trend::Falls(_) = trend {
            self.falling(monomial.clone())?
        } else {
            monomial.0.iter().fold(Id::ONE, |product, &(base, exponent)| {
                let power = self.power_of_scale(base, exponent);
                self.graph().mul(product, power)
            })
        };
        if let Trend::Falls(_) = trend {
            self.vanishing.insert(node, monomial.clone());
        } else {
            self.denominator = None;
        }
        Some(node)
    }

    fn power_of_scale(&mut self, base: Base, exponent: Id) -> Id {
        let Base::Scale(k) = base else { unreachable!("an exponential is taken by its logarithm") };
        let scale = self.scale(k);
        let power = self.graph().pow(scale, exponent, DERIVED);
        let q = match (k, self.node(power)) {
            (0, Node::Powi(_, ..0, _)) => Some(1),
            (0, Node::Powq(_, ..0, q, _)) => Some(q),
            _ => None,
        };
        self.denominator = self.denominator.zip(q).and_then(|(known, q)| {
            (1..=MOST_SMOOTHING).find(|n| n.is_multiple_of(known) && n.is_multiple_of(q))
        });
        power
    }

    /// A product of powers of the yₖ, of which the first falls. A rising yₖ₊₁ⁿ is paired with zⁿ,
    /// where z = yₖ⁻ᶜ and so yₖ₊₁ z = z − (z ln z)/c.
    fn falling(&mut self, mut monomial: Monomial) -> Option<Id> {
        let mut product = Id::ONE;
        while let Some(&(base @ Base::Scale(k), exponent)) = monomial.0.last() {
            self.step()?;
            let most = match self.graph().sign(exponent) {
                Some(Ordering::Less) => 0.0,
                _ => self.estimate(exponent).to_f64s().1.ceil(),
            };
            let factor = if most <= 0.0 || monomial.0.len() == 1 {
                monomial.0.pop();
                self.power_of_scale(base, exponent)
            } else {
                let count = self.graph().integer((most < MOST_LOGARITHMS).then_some(most)? as i64);
                let (below, first) = (Base::Scale(k - 1), monomial.0[0]);
                let fall = if first.0 == below { first.1 } else { self.graph().neg(count) };
                let share = self.graph().div(fall, count, DERIVED);
                let z = self.power_of_scale(below, share);
                let graph = self.graph();
                let z_ln_z = graph.elementary(Elementary::XLnX, z, DERIVED);
                let excess = graph.div(z_ln_z, share, DERIVED);
                let pair = graph.add(z, excess);
                let power = graph.pow(pair, count, DERIVED);
                let paired = Monomial(SmallVec::from_buf([(below, fall), (base, count)]));
                self.denominator = None;
                monomial = self.over(&monomial, &paired);
                // What is left of yₖ does not rise, whatever rounding makes of its exponent.
                if let Some(&(_, left)) = monomial.0.last().filter(|last| last.0 == base) {
                    monomial.0.pop();
                    let left = self.power_of_scale(base, left);
                    product = self.graph().mul(product, left);
                }
                power
            };
            product = self.graph().mul(product, factor);
        }
        Some(product)
    }
}
