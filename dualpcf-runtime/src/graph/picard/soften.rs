//! A state is followed at all times, though the program may need it at some only. Where it is not
//! needed, leaving a domain must not be an error.

use crate::graph::{Graph, Id, Node, System, Traits, Var};
use std::cmp::Ordering;

impl Graph {
    /// Softens the states that a branch of a root or of another's rate uses, and all that they rest
    /// on. The body of an integral that may be empty is such a branch too.
    pub(super) fn soften_branches(&mut self, system: &mut System, roots: &[Id]) -> Option<()> {
        let mut pending = self.states_in_branches(roots, system.time);
        for (own, &rate) in system.rates.iter().enumerate() {
            let states = self.states_in_branches(&[rate], system.time);
            pending.extend(states.into_iter().filter(|&state| state != own));
        }
        let mut is_soft = vec![false; system.rates.len()];
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut is_soft[state], true) {
                system.rates[state] = self.softened(system.rates[state])?;
                system.initial[state] = self.softened(system.initial[state])?;
                pending.extend(self.states_in(&[system.rates[state]], system.time));
            }
        }
        Some(())
    }

    fn states_in_branches(&mut self, roots: &[Id], time: Var) -> Vec<usize> {
        let mut branches = Vec::new();
        for id in self.dependents(roots, time) {
            match self.node(id) {
                Node::Select { above, below, .. } => branches.extend([above, below]),
                Node::Integral { var, from, to, body } if var != time => {
                    let length = self.sub(to, from);
                    if self.sign(length).is_none_or(Ordering::is_eq) {
                        branches.push(body);
                    }
                }
                _ => {}
            }
        }
        self.states_in(&branches, time)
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
