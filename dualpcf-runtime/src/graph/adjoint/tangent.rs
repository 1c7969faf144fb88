//! The tangent that is transposed.
//!
//! The sweep adds up the weights of all the uses of a node. For a set that is right only if they
//! take the same member of it, as the uses of one kink do. Two kinks that agree at the point need
//! not, so they must not become one node there.

use super::measure::nonzero;
use crate::graph::{Gap, Graph, Id, Node, Seam, Table, Traits, Var};
use rustc_hash::FxHashSet;

impl Graph {
    /// The derivative of `id` in the perturbation `var`, with a node of its own for each set.
    pub(crate) fn tangent_to_transpose(&mut self, id: Id, var: Var) -> Id {
        let slope = self.slope(id, var);
        let (slope, value) =
            (self.with_sets_apart(slope, var), self.continuous_where_unchosen(id, var));
        let guarded = self.guard(value, slope);
        self.substitute(guarded, var, Id::ZERO)
    }

    fn with_sets_apart(&mut self, slope: Id, var: Var) -> Id {
        let ids =
            self.reach(&[slope], |it, id, _| it.has(id, Traits::JUMP) && it.has(id, Traits::TEST));
        let sets: Vec<Id> = ids.iter().copied().filter(|&id| is_set(self.node(id))).collect();
        let list = self.list(&sets);
        let list = self.substitute(list, var, Id::ZERO);
        let mut seen = FxHashSet::default();
        let is_twin = |&(_, image): &(Id, Id)| is_set(self.node(image)) && !seen.insert(image);
        let twins: Vec<_> = sets.into_iter().zip(self.items(list)).filter(is_twin).collect();
        if twins.is_empty() {
            return slope;
        }
        let table = self.pass(ids, |graph, id, table: &Table<Id>| {
            let is_twin = twins.binary_search_by_key(&id, |&(own, _)| own).is_ok();
            graph.rebuild(id, |graph, operand, _| {
                let is_term = is_twin && graph.has(operand, Traits::TEST);
                let check = if is_term { graph.check_of_its_own() } else { Id::ZERO };
                graph.guard(check, table.image(operand))
            })
        });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(slope)), |it| it.image(slope))
    }

    /// A check that passes, and that equals no other.
    fn check_of_its_own(&mut self) -> Id {
        let mark = self.mark();
        let one = self.add(Id::ONE, mark);
        nonzero(self, one)
    }
}

fn is_set(node: Node) -> bool {
    matches!(node, Node::Select { seam: Seam::Jump, .. } | Node::Hull(..) | Node::AtMax { .. })
}
