//! Constants that rest on an assumption, such as the root of a number that cannot be told from 0.
//!
//! The algorithms for binders build on proved values only, since they could not pass an assumption
//! on. So it is made once, here: each such constant is replaced by its range, and what is then found
//! for the binder holds if the assumption does.

use super::{Solver, Status, Value};
use crate::graph::{Id, Node, Traits};
use rustc_hash::{FxHashMap, FxHashSet};

impl Solver {
    /// The binder with its assumed constants replaced, and what that takes for granted. `None` if
    /// there are none, or an algorithm has asked for the binder, and so they are replaced already.
    pub(super) fn with_premises_granted(&mut self, binder: Id) -> Option<(Id, Status)> {
        if self.open_binders > self.waiting_binders + 1 || !self.graph.has(binder, Traits::PARTIAL)
        {
            return None;
        }
        let (mut granted, mut ranges) = (Status::Sure, FxHashMap::default());
        self.waiting_binders += 1;
        for constant in self.needed_constants(binder) {
            let Value { range, status } = self.evaluate(constant);
            let ends = || range.lower().to_rational().zip(range.upper().to_rational());
            let Some((lo, hi)) = status.is_assumed().then(ends).flatten() else { continue };
            // Each use of a set may pick another member.
            let replacement = if lo == hi || !self.graph.is_single(constant) {
                let [lo, hi] = [lo, hi].map(|end| self.graph.constant(end));
                self.graph.hull(lo, hi)
            } else {
                self.graph.given(lo, hi)
            };
            ranges.insert(constant, replacement);
            granted = granted.and(status);
        }
        self.waiting_binders -= 1;
        granted.is_assumed().then_some(())?;
        let replaced = self.graph.rewrite(
            binder,
            |graph, id, _| graph.has(id, Traits::PARTIAL),
            |_, old, new| ranges.get(&old).copied().unwrap_or(new),
        );
        Some((replaced?, granted))
    }

    /// The greatest constants in a binder that may be undefined, and whose values it needs
    /// whichever way its tests go.
    fn needed_constants(&self, binder: Id) -> Vec<Id> {
        let (graph, mut seen) = (&self.graph, FxHashSet::default());
        let (mut pending, mut constants) = (Vec::new(), Vec::new());
        graph.operands(graph.node(binder), |operand, _| pending.push(operand));
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if !graph.has(id, Traits::PARTIAL) || !seen.insert(id) => {}
                node if graph.free(id).is_empty() && !matches!(node, Node::List(..)) => {
                    constants.push(id)
                }
                Node::Select { switch: a, .. }
                | Node::Meet(a, _)
                | Node::Guard { value: a, .. } => pending.push(a),
                node => graph.operands(node, |operand, _| pending.push(operand)),
            }
        }
        constants
    }
}
