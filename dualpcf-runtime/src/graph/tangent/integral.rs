//! The tangent of an integral.

use super::{Along, Known};
use crate::graph::leibniz::UniformlyIntegrable;
use crate::graph::{Graph, Id, Node, Traits, Var};
use crate::number::Elementary;

impl Graph {
    /// The tangent of an integral, from any form of it in which singularities stay in place.
    pub(super) fn integral_in_any_form(
        &mut self,
        id: Id,
        along: Along,
        known: Known<'_>,
    ) -> Option<Id> {
        let Node::Integral { var, from, to, body } = self.node(id) else { return None };
        let mut tangent = self.integral_rule(id, along, known)?;
        // A spike must stay in sight of the caller.
        let has_forms = self.has(body, Traits::POLE) && !self.has(tangent, Traits::SPIKE);
        let Some(rate) = known.of(body).filter(|_| has_forms) else {
            return Some(tangent);
        };
        // A tangent along a test function is transposed, and for that it must have one form.
        let nodes = self.reach(&[rate], |graph, id, _| !graph.free(id).is_empty());
        if nodes.into_iter().any(|id| matches!(self.node(id), Node::TestFunction { .. })) {
            return Some(tangent);
        }
        if known.of(from).or(known.of(to)).is_some() {
            // A pole that moves with a limit stays at one place on the unit interval.
            let on_unit = self.on_unit_interval(var, [from, to], body);
            let second = self.tangents(&[on_unit], along)[0];
            tangent = self.make(Node::Meet(tangent, second));
        }
        let moving = self.reach(&[body], |_, id, _| known.of(id).is_some());
        if moving.into_iter().any(|id| self.is_pole_at_kink(id)) {
            // A smooth form is cut at the kink, and has the pole at a limit.
            let second = self.opaque_slope(id, along);
            tangent = self.make(Node::Meet(tangent, second));
        }
        let first = match self.on_half_line(var, [from, to], body) {
            Some(height) => self.over_half_lines(var, body, height, along),
            None => self.with_fixed_inner_limits(body, var).map(|body| {
                let form = self.integral(var, from, to, body);
                self.tangents(&[form], along)[0]
            }),
        };
        Some(first.map_or(tangent, |first| self.make(Node::Meet(first, tangent))))
    }

    /// `body`, with each inner integral that has a pole and a limit in `var` taken over [0, 1], if
    /// there is one.
    fn with_fixed_inner_limits(&mut self, body: Id, var: Var) -> Option<Id> {
        let enter = |graph: &Self, id, binder: Option<Var>| {
            binder.is_none() && graph.has(id, Traits::HEAVY) && graph.depends(id, var)
        };
        let image = self.rewrite(body, enter, |graph, _, id| match graph.node(id) {
            Node::Integral { var: own, from, to, body }
                if graph.has(body, Traits::POLE)
                    && (graph.free(from) | graph.free(to)).has(var) =>
            {
                // Where the range is empty this form may be at the pole, which is no error.
                let form = graph.on_unit_interval(own, [from, to], body);
                graph.without_origins(form)
            }
            _ => id,
        });
        image.filter(|&image| image != body)
    }

    /// Whether the node has a pole at the zero of an absolute value, or of a root of one.
    fn is_pole_at_kink(&self, id: Id) -> bool {
        let has_pole = Traits::of(self.node(id)).any(Traits::POLE);
        self.singular_at_zero(id).filter(|_| has_pole).is_some_and(|a| match self.node(a) {
            Node::Elementary(Elementary::Sqrt, a, _) | Node::Powq(a, ..) => {
                matches!(self.node(a), Node::Abs(_))
            }
            node => matches!(node, Node::Abs(_)),
        })
    }

    /// The tangent over nested half-lines, from a form in which they are factors or rays.
    fn over_half_lines(&mut self, var: Var, body: Id, height: Id, along: Along) -> Option<Id> {
        self.has(height, Traits::HEAVY).then_some(())?;
        let factored = self.separated(body, var);
        if factored != body {
            // A factor may have no value where the range that it has left is empty.
            let factored = self.without_origins(factored);
            let form = self.integral(var, Id::ZERO, Id::ONE, factored);
            return Some(self.tangents(&[form], along)[0]);
        }
        let rays = self.rays(var, height)?;
        let proof = self.certify(rays, Some(along.var()?));
        proof.conclude(self, |graph, rays| Some(graph.tangents(&[rays.sum], along)[0]))
    }

    /// (∫ₐᵇ f)′ = ∫ₐᵇ f′ + f(b)·b′ − f(a)·a′, where f is continuous at a limit that moves.
    fn integral_rule(&mut self, id: Id, along: Along, known: Known<'_>) -> Option<Id> {
        let Node::Integral { var, from, to, body } = self.node(id) else { return None };
        let inside = known.of(body).and_then(|rate| {
            let (limits, tangent) = ([from, to], &|id| known.of(id));
            let proof =
                self.certify(UniformlyIntegrable { var, limits, body, rate, tangent }, along.var());
            self.leibniz_rule(proof)
        });
        let mut at_limit = |limit: Id| {
            let rate = known.of(limit)?;
            let body = match along {
                Along::Var(moving) => self.continuous(body, moving),
                _ => body,
            };
            let body = self.continuous(body, var);
            let height = self.substitute_derived(body, var, limit);
            // A limit with a kink may hold the range empty, and then the height is not needed.
            let height = if self.has(limit, Traits::PIECEWISE) {
                self.without_origins(height)
            } else {
                height
            };
            let height = self.bounded_if_cut(height);
            Some(self.mul(height, rate))
        };
        let (gained, lost) = (at_limit(to), at_limit(from));
        let lost = lost.map(|lost| self.neg(lost));
        let moved = self.sum(gained, lost);
        self.sum(inside, moved)
    }
}
