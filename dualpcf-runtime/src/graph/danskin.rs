//! The tangents of suprema and zeros: Danskin's theorem and the implicit function theorem.

use super::{Graph, Id, Node, Origin, Sought, Var};

/// A supremum or a zero, with a check that it is sought on one compact set for all nearby values of
/// a parameter. Both theorems need that, and a search that passes over a pole may lack it.
pub(super) struct Compact {
    search: Id,
    check: Id,
}

impl Graph {
    /// Without a parameter, the tangent is only for a mean value form on ranges that are bound.
    pub(super) fn compact(&mut self, search: Id, parameter: Option<Var>) -> Compact {
        let check = parameter.map_or(Id::ZERO, |var| self.keeps_clear_of_poles(search, var));
        Compact { search, check }
    }

    /// Danskin's theorem in Clarke's form (2.8.2): the tangent of a supremum lies in the hull of the
    /// `rate` of its body at the maximisers, if that rate is continuous.
    pub(super) fn danskin_rule(
        &mut self,
        Compact { search, check }: Compact,
        rate: Id,
    ) -> Option<Id> {
        let Node::Sup { var, body } = self.node(search) else { return None };
        let what = self.continuous(rate, var);
        let hull = self.make(Node::AtMax { var, body, what, is_rate: false });
        Some(self.guard(check, hull))
    }

    /// The implicit function theorem (Clarke 7.1): where h(x, p) = 0 and ∂h/∂x excludes 0,
    /// x′ = −(∂h/∂p)/(∂h/∂x). For a fixed point of g, h = g − x. `rate` is ∂h/∂p.
    pub(super) fn implicit_rule(
        &mut self,
        Compact { search, check }: Compact,
        rate: Id,
    ) -> Option<Id> {
        let Node::Zero { sought, var, body, origin, .. } = self.node(search) else { return None };
        let level = if sought == Sought::FixedPoint { Id::ONE } else { Id::ZERO };
        let slope = self.slope(body, var);
        let divisor = self.sub(level, slope);
        let rate = self.div(rate, divisor, Origin::DERIVED);
        let zero = self.make(Node::Zero { sought, simple: true, var, body, origin });
        let rate = self.substitute(rate, var, zero);
        let rate = self.guard(zero, rate);
        Some(self.guard(check, rate))
    }
}
