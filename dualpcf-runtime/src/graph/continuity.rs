//! Continuity of what a derivative does not look at.
//!
//! The rules for `max`, a supremum and a root pass over the parts that are not chosen, which is
//! right if those are continuous. All operations are, or are enclosed as a set, except two: a least
//! root can jump, and so can an integral across a pole.

use super::{Graph, Id, Node, Sought, Table, Traits, Var};

impl Graph {
    /// `root`, but with a value only where each such part has a slope in `var`.
    pub(super) fn continuous(&mut self, root: Id, var: Var) -> Id {
        let moves = |graph: &Self, id, binder| {
            binder != Some(var) && graph.depends(id, var) && graph.has(id, Traits::HEAVY)
        };
        if !self.has(root, Traits::PIECEWISE | Traits::IMPLICIT) || !self.has(root, Traits::PARTIAL)
        {
            return root;
        }
        let ids = self.reach(&[root], moves);
        let mut passed_over = Vec::new();
        for &id in ids.iter().filter(|&&id| self.chooses(id)) {
            self.operands(self.node(id), |operand, _| passed_over.push(operand));
        }
        let mut fragile = self.reach(&passed_over, moves);
        fragile.retain(|&id| match self.node(id) {
            Node::Zero { sought: Sought::Root, simple, .. } => !simple,
            Node::Integral { body, .. } => self.has(body, Traits::POLE),
            _ => false,
        });
        if fragile.is_empty() {
            return root;
        }
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let value = graph.rebuild(id, |_, operand, _| table.image(operand));
            if fragile.binary_search(&id).is_err() {
                return value;
            }
            let slope = graph.slope(id, var);
            let check = graph.make(Node::Regular(slope));
            graph.guard(check, value)
        });
        table
            .map_or_else(|| self.unknown(super::Gap::NoSlope, self.free(root)), |it| it.image(root))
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
