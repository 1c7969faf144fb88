//! The term of an elementary function, where its argument leaves the points at which it is analytic.

use super::{DERIVED, Estimator, Expansion, Term};
use crate::graph::{Id, Node, Origin};
use crate::number::{Approach, Domain, Elementary, Interval};

impl<E: Estimator> Expansion<E> {
    pub(super) fn function(&mut self, function: Elementary, a: Id, origin: Origin) -> Option<Term> {
        let argument = self.argument(a)?;
        let is_unbounded = self.rises(&argument.monomial)?;
        let approach = if is_unbounded {
            self.towards_infinity(&argument)
        } else {
            self.towards_singular_point(function, &argument)
        };
        if let Some((approach, check)) = approach
            && let Some(form) = self.asymptotic_form(function, approach, a)
        {
            let term = self.term(form)?;
            return Some(self.guarded(check, term));
        }
        if is_unbounded && matches!(function, Elementary::Sin | Elementary::Cos) {
            let wave = self.graph().elementary(function, a, origin);
            self.oscillating.push(wave);
        }
        let value = self.value(&argument)?;
        Some(Term::of(self.graph().elementary(function, value, origin)))
    }

    fn asymptotic_form(&mut self, function: Elementary, approach: Approach, a: Id) -> Option<Id> {
        if function == Elementary::XLnX {
            let ln = self.ln(a);
            return Some(self.graph().mul(a, ln));
        }
        let theta = self.graph().noise(Interval::hardware(0.0, 1.0));
        function.asymptotic(self.graph(), approach, a, theta)
    }

    /// The infinity that an argument x tends to, and a node that is defined where ±x > 1.
    fn towards_infinity(&mut self, x: &Term) -> Option<(Approach, Id)> {
        let (has_sign, is_positive) = self.final_sign(x.unit)?;
        let minus_one = self.graph().integer(-1);
        let inverse = self.power(x, minus_one, DERIVED);
        let inverse = self.value(&inverse)?;
        let graph = self.graph();
        let (approach, room) = match is_positive {
            true => (Approach::PlusInfinity, graph.sub(Id::ONE, inverse)),
            false => (Approach::MinusInfinity, graph.add(Id::ONE, inverse)),
        };
        let is_large = graph.elementary(Elementary::Ln, room, DERIVED);
        Some((approach, graph.guard(has_sign, is_large)))
    }

    /// The singular point that an argument tends to, and a node that is defined within 1/2 of it.
    fn towards_singular_point(&mut self, function: Elementary, x: &Term) -> Option<(Approach, Id)> {
        let domain = function.facts().domain;
        if domain.is_line() {
            return None;
        }
        let x = self.value(x)?;
        let start = self.start(x)?;
        if function.position(&self.estimate(start)).is_analytic() {
            return None;
        } else if function == Elementary::Tan {
            // Its form holds everywhere.
            return Some((Approach::Point(0), Id::ZERO));
        }
        let Node::Small(ratio) = self.node(start) else { return None };
        let point = i32::try_from(ratio.numerator).ok().filter(|_| ratio.denominator == 1)?;
        let graph = self.graph();
        let (offset, quarter) = (graph.sub(x, start), graph.fraction(1, 4));
        let square = graph.powi(offset, 2, DERIVED);
        let room = graph.sub(quarter, square);
        let mut check = graph.elementary(Elementary::Ln, room, DERIVED);
        // The form holds in the domain, and may have values beyond it.
        if let Domain::Closed(lo, _) | Domain::Open(lo, _) = domain {
            let depth = if f64::from(point) == lo { offset } else { graph.neg(offset) };
            let depth = self.factored(Term::of(depth))?.unit;
            let is_inside = self.ln(depth);
            check = self.graph().guard(is_inside, check);
        }
        Some((Approach::Point(point), check))
    }
}
