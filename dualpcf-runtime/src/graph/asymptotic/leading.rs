//! The term of each operation, from those of its operands.

use super::monomial::{Base, Monomial};
use super::{DERIVED, Estimator, Expansion, Term, is_quotient};
use crate::graph::{Graph, Id, Node, Origin, Var, Vars};
use crate::number::{Elementary, Interval};
use crate::stack;

/// Where in [0, 1] the variable of an inner integral is put for steering: at no special point.
const SAMPLE: f64 = 0.410_156_25;

impl<E: Estimator> Expansion<E> {
    /// The node as a monomial times a unit, which may still tend to 0.
    pub(crate) fn term(&mut self, id: Id) -> Option<Term> {
        if !self.moves(id) {
            return Some(Term::of(id));
        } else if let Some(known) = self.terms.get(&id) {
            return known.clone();
        }
        self.step()?;
        let term = stack::deeper(|| self.find_term(id));
        self.terms.insert(id, term.clone());
        term
    }

    /// The same, with a unit that is not known to tend to 0.
    pub(crate) fn factored_term(&mut self, id: Id) -> Option<Term> {
        let term = self.term(id)?;
        self.factored(term)
    }

    /// The term of an operand, whose monomial rises only if no cancellation was found in it.
    pub(super) fn argument(&mut self, id: Id) -> Option<Term> {
        let term = self.term(id)?;
        if self.rises(&term.monomial)? { self.factored(term) } else { Some(term) }
    }

    fn find_term(&mut self, id: Id) -> Option<Term> {
        match self.node(id) {
            Node::Var(_) => {
                Some(Term { monomial: Monomial::of(Base::Scale(0), Id::ONE), unit: Id::ONE })
            }
            Node::Neg(a) => {
                let (a, minus_one) = (self.term(a)?, self.graph().integer(-1));
                Some(self.scaled(a, minus_one))
            }
            Node::Add(a, b) => self.of_both(a, b, Graph::add),
            Node::Sub(a, b) => self.of_both(a, b, Graph::sub),
            Node::Hull(a, b) => self.of_both(a, b, Graph::hull),
            Node::Mul(a, b) => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                Some(self.product(&a, &b))
            }
            Node::Div(a, b, origin) => {
                let (a, b) = (self.term(a)?, self.factored_term(b)?);
                let monomial = self.over(&a.monomial, &b.monomial);
                let quotient = self.graph().div(a.unit, b.unit, origin);
                let is_zero = self.bare(a.unit) == Id::ZERO;
                let unit = if is_zero { self.graph().guard(quotient, Id::ZERO) } else { quotient };
                Some(Term { monomial, unit })
            }
            Node::Powi(a, n, origin) => {
                let exponent = self.graph().integer(n.into());
                let base = if n > 0 { self.term(a)? } else { self.factored_term(a)? };
                Some(self.power(&base, exponent, origin))
            }
            Node::Powq(a, p, q, origin) => {
                let (base, exponent) = (self.factored_term(a)?, self.graph().fraction(p, q));
                Some(self.power(&base, exponent, origin))
            }
            Node::Pow(a, b, origin) => self.real_power(a, b, origin),
            Node::Elementary(Elementary::Sqrt, a, origin) => {
                let (base, half) = (self.factored_term(a)?, self.graph().fraction(1, 2));
                let unit = self.graph().elementary(Elementary::Sqrt, base.unit, origin);
                Some(Term { monomial: self.raised(&base.monomial, half), unit })
            }
            Node::Elementary(Elementary::Exp, a, _) => self.exponential(a),
            Node::Elementary(Elementary::Ln, a, origin) => {
                let Term { monomial, unit } = self.factored_term(a)?;
                let rest = Term::of(self.graph().elementary(Elementary::Ln, unit, origin));
                let leading = self.logarithm(&monomial)?;
                self.sum(&leading, &rest)
            }
            Node::Elementary(function, a, origin) => self.function(function, a, origin),
            Node::Abs(_) | Node::Max(..) | Node::Min(..) | Node::Select { .. } => {
                self.piecewise(id)
            }
            Node::Guard { check, value } => {
                let value = self.term(value)?;
                let check = self.term(check).map_or(check, |check| check.unit);
                Some(self.guarded(check, value))
            }
            Node::Meet(_, second) if is_quotient(self.graph(), id) => self.term(second),
            Node::Meet(first, _) => self.term(first),
            Node::Floor(a)
                if self.argument(a).is_some_and(|a| self.rises(&a.monomial) == Some(true)) =>
            {
                let (a, fraction) =
                    (self.term(a)?, self.graph().noise(Interval::hardware(0.0, 1.0)));
                self.difference(&a, &Term::of(fraction))
            }
            Node::Perturbed { point, .. } => self.term(point),
            _ if let Some(var) = self.graph().bound(id)
                && self.reserved.has(var) =>
            {
                let reserved = self.reserved;
                let renamed = self.graph().rename_binder(id, var, reserved);
                self.term(renamed)
            }
            Node::Integral { var, from, to, body } => self.integral(var, [from, to], body),
            Node::Nearby { var, body, at } if !self.moves(at) => {
                let centre = self.estimate(at);
                self.parameters.push((var, centre));
                let check = self.term(body);
                self.parameters.pop();
                let body = check.map_or(body, |check| check.unit);
                Some(Term::of(self.graph().make(Node::Nearby { var, body, at })))
            }
            Node::Dominated { var, from, to, body } => {
                Some(Term::of(self.dominated(var, [from, to], body).unwrap_or(id)))
            }
            _ => Some(Term::of(id)),
        }
    }

    /// A check of Leibniz's rule that may pass for all large y at once. At each y, a positive factor
    /// without the variable makes no difference to it.
    fn dominated(&mut self, var: Var, limits: [Id; 2], body: Id) -> Option<Id> {
        let [motion, function, rate] = self.graph().items(body)[..] else { return None };
        let graph = self.graph();
        let outside = graph.free(limits[0]) | graph.free(limits[1]);
        // On the unit interval, what is fixed must still be so.
        (!outside.meets(graph.free(motion)) && !outside.has(var)).then_some(())?;
        self.samples.push((var, Interval::hardware(SAMPLE, SAMPLE)));
        let [function, rate] = [function, rate].map(|id| {
            let id = self.graph().stretched(var, limits, id, var);
            let term = self.term(id)?;
            Some(self.uniformly(var, term)?.unit)
        });
        self.samples.pop();
        Some(self.graph().dominated(var, [Id::ZERO, Id::ONE], [motion, function?, rate?]))
    }

    fn of_both(&mut self, a: Id, b: Id, operation: fn(&mut Graph, Id, Id) -> Id) -> Option<Term> {
        let (a, b) = (self.term(a)?, self.term(b)?);
        self.homogeneous(&a, &b, operation)
    }

    fn real_power(&mut self, a: Id, b: Id, origin: Origin) -> Option<Term> {
        if self.bare(a) == Id::ZERO {
            let exponent = self.factored_term(b)?.unit;
            let is_positive = self.ln(exponent);
            return self.factored(Term::of(a)).map(|zero| self.guarded(is_positive, zero));
        } else if self.moves(b) || !self.graph().is_single(b) {
            // A whole power of a negative base has a value, so this domain is not the program's.
            let ln = self.ln(a);
            let exponent = self.graph().mul(b, ln);
            return self.exponential(exponent);
        }
        let base = self.factored_term(a)?;
        let power = self.power(&base, b, origin);
        Some(self.guarded(b, power))
    }

    /// exp Σ cᵢaᵢ, with a base for each unbounded aᵢ, so that equal ones combine exactly.
    fn exponential(&mut self, argument: Id) -> Option<Term> {
        let (mut product, mut bounded) = (Term::of(Id::ONE), Id::ZERO);
        // A factor in the variable of an inner integral may be unbounded, and so stays outside a sum.
        let varying: Vars = self.samples.iter().map(|&(var, _)| var).chain([self.y]).collect();
        let is_constant = |graph: &Graph, id| !graph.free(id).meets(varying) && graph.is_single(id);
        for (factor, id) in self.graph().linear_terms(argument, is_constant) {
            let is_single = self.moves(id) && self.graph().is_single(id);
            let power = match self.node(id) {
                Node::Elementary(Elementary::Ln, a, origin) if is_single => {
                    let base = self.factored_term(a)?;
                    let check = self.graph().elementary(Elementary::Ln, base.unit, origin);
                    let power = self.power(&base, factor, DERIVED);
                    self.guarded(check, power)
                }
                _ => match self.argument(id)? {
                    term if is_single && self.rises(&term.monomial)? => {
                        let monomial = self.raised(&Monomial::of(Base::Exp(id), Id::ONE), factor);
                        self.guarded(term.unit, Term { monomial, unit: Id::ONE })
                    }
                    term => {
                        let value = self.value(&term)?;
                        let part = self.graph().mul(factor, value);
                        bounded = self.graph().add(bounded, part);
                        continue;
                    }
                },
            };
            product = self.product(&product, &power);
            product = self.guarded(factor, product);
        }
        let rest = self.graph().elementary(Elementary::Exp, bounded, DERIVED);
        Some(self.scaled(product, rest))
    }

    /// A node that is defined where `unit` has the sign that it seems to end with, and that sign.
    /// It must be the same on the whole range of each inner integral.
    pub(super) fn final_sign(&mut self, unit: Id) -> Option<(Id, bool)> {
        let ranges = self.samples.iter().map(|(var, _)| (*var, Interval::hardware(0.0, 1.0)));
        let ranges = ranges.collect();
        let samples = std::mem::replace(&mut self.samples, ranges);
        let limit = self.limit(unit);
        self.samples = samples;
        let signed = if limit.is_positive() { unit } else { self.graph().neg(unit) };
        (!limit.contains_zero()).then(|| (self.ln(signed), limit.is_positive()))
    }

    /// A switch has the sign of its unit.
    fn piecewise(&mut self, id: Id) -> Option<Term> {
        let node = self.node(id);
        let (seam, switch, above, below) = self.graph().pieces(node)?;
        let switch = self.factored_term(switch)?;
        if let Some((check, is_positive)) = self.final_sign(switch.unit) {
            let piece = self.term(if is_positive { above } else { below })?;
            return Some(self.guarded(check, piece));
        }
        let (above, below) = (self.term(above)?, self.term(below)?);
        match node {
            Node::Abs(_) if self.bare(switch.unit) == Id::ZERO => Some(switch),
            Node::Abs(_) => Some(Term { unit: self.graph().abs(switch.unit), ..switch }),
            Node::Max(..) => self.homogeneous(&above, &below, Graph::max),
            Node::Min(..) => self.homogeneous(&above, &below, Graph::min),
            _ => self.homogeneous(&above, &below, |graph, above, below| {
                graph.select(seam, switch.unit, above, below)
            }),
        }
    }

    /// ∫ m u = M ∫ (m/M) u, for a monomial M without the variable.
    fn integral(&mut self, var: Var, [from, to]: [Id; 2], body: Id) -> Option<Term> {
        if [from, to] != [Id::ZERO, Id::ONE] {
            let product = self.graph().on_unit_interval(var, [from, to], body);
            return self.term(product);
        }
        self.samples.push((var, Interval::hardware(SAMPLE, SAMPLE)));
        let term = self.term(body).and_then(|term| self.mean(var, term));
        self.samples.pop();
        term
    }

    /// The integral of a term as `var` runs over [0, 1].
    pub(super) fn mean(&mut self, var: Var, term: Term) -> Option<Term> {
        if self.bare(term.unit) == Id::ZERO {
            let check = self.graph().integral(var, Id::ZERO, Id::ONE, term.unit);
            return Some(self.guarded(check, Term::of(Id::ZERO)));
        }
        let Term { monomial, unit } = self.uniformly(var, term)?;
        Some(Term { monomial, unit: self.graph().integral(var, Id::ZERO, Id::ONE, unit) })
    }

    /// The term, with a monomial that is without `var`.
    fn uniformly(&mut self, var: Var, term: Term) -> Option<Term> {
        let monomial = self.uniform_bound(&term.monomial, var)?;
        let rest = Term { monomial: self.over(&term.monomial, &monomial), unit: term.unit };
        let body = self.value(&rest)?;
        if rest.monomial.has_exponential() {
            // It falls too unevenly in the variable for more to be taken out of it.
            let size = self.size(&rest.monomial)?;
            self.vanishing.remove(&size);
        }
        Some(Term { monomial, unit: body })
    }
}
