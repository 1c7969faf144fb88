//! Continuity of what a derivative does not look at.
//!
//! The rules for `max`, a supremum and a root pass over the parts that are not chosen, and others take
//! a node at one moving place: a limit, a maximiser or a time. That is right if those nodes are
//! continuous. All operations are, or are enclosed as a set, except four fragile ones: a floor or a least root
//! can jump, so can an integral across a pole, and so can a power whose exponent moves.

use super::{Gap, Graph, Id, Node, Origin, Sought, Table, Traits, Var};
use crate::number::Elementary;

impl Graph {
    /// `root`, but with a value only where all that is not chosen is continuous in `var`.
    pub(super) fn continuous_where_unchosen(&mut self, root: Id, var: Var) -> Id {
        if !self.has(root, Traits::PIECEWISE | Traits::IMPLICIT) {
            return root;
        }
        let mut passed_over = Vec::new();
        for id in self.maybe_fragile(&[root], var).into_iter().filter(|&id| self.chooses(id)) {
            self.operands(self.node(id), |operand, _| passed_over.push(operand));
        }
        self.guard_fragile(root, &passed_over, var)
    }

    /// `root`, but with a value only where it is continuous in `var`.
    pub(super) fn continuous(&mut self, root: Id, var: Var) -> Id {
        self.guard_fragile(root, &[root], var)
    }

    /// A node that exists only where a power is continuous in its exponent. It is not at 0⁰, nor
    /// at a negative base, which takes whole exponents only.
    pub(super) fn power_is_continuous(&mut self, base: Id, exponent: Id) -> Id {
        let [a, b] = [base, exponent].map(|id| self.abs(id));
        let (size, root) =
            (self.add(a, b), self.elementary(Elementary::Sqrt, base, Origin::DERIVED));
        let quotient = self.div(root, size, Origin::DERIVED);
        self.make(Node::Regular(quotient))
    }

    /// The nodes beneath `roots` that move and may hold a fragile one.
    fn maybe_fragile(&mut self, roots: &[Id], var: Var) -> Vec<Id> {
        self.reach(roots, |graph, id, binder| {
            binder != Some(var) && graph.has(id, Traits::FRAGILE) && graph.depends(id, var)
        })
    }

    /// `root` with a check of continuity on each fragile node beneath `parts`.
    fn guard_fragile(&mut self, root: Id, parts: &[Id], var: Var) -> Id {
        let mut fragile = self.maybe_fragile(parts, var);
        fragile.retain(|&id| match self.node(id) {
            Node::Zero { sought: Sought::Root, simple, .. } => !simple,
            Node::Integral { body, .. } => self.has(body, Traits::POLE),
            Node::Floor(_) => true,
            Node::Pow(_, exponent, _) => self.depends(exponent, var),
            _ => false,
        });
        if fragile.is_empty() {
            return root;
        }
        let ids = self.maybe_fragile(&[root], var);
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let value = graph.rebuild(id, |_, operand, _| table.image(operand));
            let check = match graph.node(id) {
                _ if fragile.binary_search(&id).is_err() => return value,
                Node::Pow(base, exponent, _) => graph.power_is_continuous(base, exponent),
                // No slope in the time shows what it does as the state moves.
                _ if !graph.states_in(&[id], var).is_empty() => {
                    graph.unknown(Gap::NoSlope, graph.free(id))
                }
                _ => {
                    let slope = graph.slope(id, var);
                    graph.make(Node::Regular(slope))
                }
            };
            graph.guard(check, value)
        });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(root)), |it| it.image(root))
    }

    /// Whether the node's tangent may leave out some of its operands, or some values of one.
    fn chooses(&self, id: Id) -> bool {
        match self.node(id) {
            Node::Max(..) | Node::Min(..) | Node::Select { .. } => true,
            Node::Integral { .. } => false,
            _ => self.bound(id).is_some(),
        }
    }
}
