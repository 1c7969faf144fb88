//! Hypotheses about a neighbourhood.
//!
//! A check that passes at one point mostly passes near it, since the operations are continuous and
//! ranges are compact. That fails where a binder passes over a pole: ∫ p/t dt exists at p = 0 only.
//! Such a check is made with the variable ranging over a neighbourhood.

use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Table, Traits, Var};

impl Graph {
    /// A check that passes only where `check` does for all nearby values of `var`.
    pub(super) fn nearby(&mut self, check: Id, var: Var) -> Id {
        let is_open = !self.has(check, Traits::POLE) || !self.has(check, Traits::HEAVY);
        if is_open || !self.depends(check, var) {
            return check;
        }
        let (body, at) = (self.along_line(check, var), self.var(var));
        self.make(Node::Nearby { var, body, at })
    }

    /// `root` with each perturbation by `var` written out, so that `var` may be other than 0.
    pub(crate) fn along_line(&mut self, root: Id, var: Var) -> Id {
        let ids = self.dependents(&[root], var);
        let table =
            self.pass(ids, |graph, id, table: &Table<Id>| match graph.node(id) {
                Node::Perturbed { var: own, slot: ARGUMENT_SLOT, point, .. } if own == var => {
                    table.image(point)
                }
                Node::Perturbed { var: own, point, direction, .. } if own == var => {
                    let length = graph.var(var);
                    let shift = graph.mul(length, table.image(direction));
                    graph.add(table.image(point), shift)
                }
                _ => graph.rebuild(id, |_, operand, binder| {
                    if binder == Some(var) { operand } else { table.image(operand) }
                }),
            });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(root)), |it| it.image(root))
    }
}
