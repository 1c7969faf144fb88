//! The tangents of suprema and zeros: Danskin's theorem and the implicit function theorem.

mod compact;

use super::nearby::Certificate;
use super::{Graph, Id, Node, Origin, Sought, Var};
use compact::Compact;

impl Graph {
    pub(super) fn compact(&mut self, search: Id, parameter: Option<Var>) -> Certificate<Compact> {
        self.certify(Compact { search, parameter, checks: Vec::new() }, parameter)
    }

    /// Danskin's theorem in Clarke's form (2.8.2): the tangent of a supremum lies in the hull of the
    /// `rate` of its body at the maximisers, if that rate is continuous.
    ///
    /// Unless a function of the search's variable is perturbed, the hull is marked as a rate. The
    /// solver then counts limits along maximising sequences, and may let the variable move with the
    /// parameter, as `solve/extremum/multipliers.rs` does.
    pub(super) fn danskin_rule(&mut self, compact: Certificate<Compact>, rate: Id) -> Option<Id> {
        compact.conclude(self, |graph, Compact { search, parameter, .. }| {
            let Node::Sup { var, body } = graph.node(search) else { return None };
            let what = graph.continuous(rate, var);
            let is_rate = parameter.is_some_and(|it| !graph.perturbs_function_of(body, var, it));
            Some(graph.make(Node::AtMax { var, body, what, is_rate }))
        })
    }

    /// The implicit function theorem (Clarke 7.1): where h(x, p) = 0 and ∂h/∂x excludes 0,
    /// x′ = −(∂h/∂p)/(∂h/∂x). For a fixed point of g, h = g − x. `rate` is ∂h/∂p, which must be
    /// continuous. The condition on ∂h/∂x is open, and a `simple` zero has a value only where
    /// it holds.
    pub(super) fn implicit_rule(&mut self, compact: Certificate<Compact>, rate: Id) -> Option<Id> {
        compact.conclude(self, |graph, Compact { search, .. }| {
            let Node::Zero { sought, var, body, origin, .. } = graph.node(search) else {
                return None;
            };
            let level = if sought == Sought::FixedPoint { Id::ONE } else { Id::ZERO };
            let (rate, slope) = (graph.continuous(rate, var), graph.slope(body, var));
            let divisor = graph.sub(level, slope);
            let rate = graph.div(rate, divisor, Origin::DERIVED);
            let zero = graph.make(Node::Zero { sought, simple: true, var, body, origin });
            let rate = graph.substitute(rate, var, zero);
            Some(graph.guard(zero, rate))
        })
    }
}
