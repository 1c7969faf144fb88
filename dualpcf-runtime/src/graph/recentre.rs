//! Choosing a system's states as the quantities that the program names.
//!
//! Picard's form gives y = c + s for an integral s. With y itself as the state, a solution that
//! decays keeps its digits, and c is an initial value instead of a parameter of every step.

use super::{Graph, Id, Node, System, Table, Traits, Vars};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

impl Graph {
    /// Replaces each state that occurs only in one constant multiple or shift of itself by that.
    /// `roots` are expressions in the system's time and state, and keep their meaning.
    pub(super) fn recentre(&mut self, system: &mut System, roots: &mut [Id]) -> Option<()> {
        let outputs: Vec<Id> = roots.iter().chain(&system.rates).copied().collect();
        let ids = self.dependents(&outputs, system.time);
        // The one node that uses each node; `None` if there are more, or it is used as it is.
        let mut users: FxHashMap<Id, Option<Id>> = outputs.iter().map(|&id| (id, None)).collect();
        for &id in &ids {
            self.operands(self.node(id), |operand, _| {
                users.entry(operand).and_modify(|user| *user = None).or_insert(Some(id));
            });
        }
        // A factor must not leave its binder, nor the only branch in which it has to be defined.
        let binders = ids.iter().filter_map(|&id| self.bound(id));
        let bound = binders.fold(Vars::of(system.time), |all, var| all | Vars::of(var));
        let has_branches = ids.iter().any(|&id| matches!(self.node(id), Node::Select { .. }));
        let barred = if has_branches { Traits::JUMP | Traits::PARTIAL } else { Traits::JUMP };
        let (time, mut states, mut chains) = (system.time, FxHashMap::default(), Vec::new());
        for index in 0..system.rates.len() {
            let state = self.make(Node::State(time, index as u32));
            let mut own = state;
            while let Some(&Some(user)) = users.get(&own)
                && let Some((other, scales)) = self.affine_in(user, own)
                && !self.free(other).meets(bound)
                && !self.has(other, barred)
                // A factor that is 0 would make any pole removable.
                && !(scales && self.has(system.rates[index], Traits::POLE) && !self.sign(other).is_some_and(Ordering::is_ne))
            {
                chains.push((index, own, user, scales));
                own = user;
            }
            states.insert(own, state);
        }
        let table = self.pass(ids, |graph, id, table: &Table<Id>| match states.get(&id) {
            Some(&state) => state,
            None => graph.rebuild(
                id,
                |_, id, binder| if binder == Some(time) { id } else { table.image(id) },
            ),
        })?;
        roots.iter_mut().chain(&mut system.rates).for_each(|id| *id = table.image(*id));
        // (k·s + c)′ = k·s′.
        for (index, operand, user, scales) in chains {
            let mut with = |value, other: Option<Id>| {
                self.rebuild(
                    user,
                    |_, id, _| if id == operand { value } else { other.unwrap_or(id) },
                )
            };
            system.initial[index] = with(system.initial[index], None);
            system.rates[index] = with(system.rates[index], (!scales).then_some(Id::ZERO));
        }
        Some(())
    }

    /// What the node combines `operand` with, and whether it scales it or else shifts it.
    fn affine_in(&self, id: Id, operand: Id) -> Option<(Id, bool)> {
        let (a, b, scales) = match self.node(id) {
            Node::Neg(_) => return Some((Id::ONE, true)),
            Node::Add(a, b) | Node::Sub(a, b) => (a, b, false),
            Node::Mul(a, b) => (a, b, true),
            Node::Div(a, b, _) if a == operand => (a, b, true),
            _ => return None,
        };
        Some((if a == operand { b } else { a }, scales))
    }
}
