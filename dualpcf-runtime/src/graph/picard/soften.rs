//! A state is followed at all times, though the program may need it at some only. Where it is not
//! needed, leaving a domain must not be an error.

use crate::graph::{Graph, Id, Node, System, Traits};

impl Graph {
    /// Softens the states that a branch of another's rate uses, and all that they rest on.
    pub(super) fn soften_branches(&mut self, system: &mut System) -> Option<()> {
        let mut pending = Vec::new();
        for (own, &rate) in system.rates.iter().enumerate() {
            for id in self.dependents(&[rate], system.time) {
                if let Node::Select { above, below, .. } = self.node(id) {
                    let states = self.states_in(&[above, below], system.time);
                    pending.extend(states.into_iter().filter(|&state| state != own));
                }
            }
        }
        let mut is_soft = vec![false; system.rates.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_soft[state], true) {
                system.rates[state] = self.softened(system.rates[state])?;
                pending.extend(self.states_in(&[system.rates[state]], system.time));
            }
        }
        Some(())
    }

    /// The node, softened if it may have a pole.
    pub(super) fn softened_if_pole(&mut self, id: Id) -> Id {
        if self.has(id, Traits::POLE) { self.softened(id).unwrap_or(id) } else { id }
    }

    /// The node, but doubtful where it would be an error.
    pub(super) fn softened(&mut self, root: Id) -> Option<Id> {
        let ids = self.reach(&[root], |graph, id, _| graph.has(id, Traits::PARTIAL));
        self.derived(root, ids)
    }
}
