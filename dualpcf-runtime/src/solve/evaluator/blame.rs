//! Finding the operation that keeps a value wide.

use super::{Solver, Status};
use crate::graph::{Id, Node};

impl Solver {
    /// The node beneath `root`, outside all binders, at which its doubt or its width first appears.
    /// It reads the values of the last evaluation, and only names a place.
    pub(crate) fn culprit(&self, root: Id) -> Id {
        let mut id = root;
        while let Ok(value) = self.known(id) {
            let mut worst: Option<((u8, f64), Id)> = None;
            self.graph.operands(self.graph.node(id), |operand, binder| {
                let Some(own) = self.known(operand).ok().filter(|_| binder.is_none()) else {
                    return;
                };
                let width = own.range.log2_width();
                let passes_on = match value.status {
                    Status::Sure if !value.range.is_bounded() => !own.range.is_bounded(),
                    Status::Sure | Status::Assumed(..) => width > self.tolerance,
                    status => own.status.rank() >= status.rank(),
                };
                let fault = (own.status.rank(), width);
                // An input is not written anywhere, so the operation that uses it is named.
                let is_input = matches!(self.graph.node(operand), Node::Given(_) | Node::Var(_));
                if passes_on && !is_input && worst.is_none_or(|(worst, _)| fault > worst) {
                    worst = Some((fault, operand));
                }
            });
            let Some((_, operand)) = worst else { break };
            id = operand;
        }
        id
    }
}
