//! Initial value problems.

use super::{Graph, Id, Node, Var};
use std::sync::Arc;

/// The problem z′ = `rates`, z(`start`) = `initial`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct System {
    /// In `rates`, this variable is the time and [`Node::State`] of it is the state.
    pub(crate) time: Var,
    pub(crate) start: Id,
    pub(crate) initial: Vec<Id>,
    pub(crate) rates: Vec<Id>,
}

impl System {
    pub(super) fn operands(&self, mut visit: impl FnMut(Id, Option<Var>)) {
        visit(self.start, None);
        self.initial.iter().for_each(|&value| visit(value, None));
        self.rates.iter().for_each(|&rate| visit(rate, Some(self.time)));
    }
}

impl Graph {
    pub(crate) fn system(&self, index: u32) -> Arc<System> {
        self.systems[index as usize].clone()
    }

    pub(crate) fn add_system(&mut self, system: System) -> u32 {
        if let Some(&index) = self.system_ids.get(&system) {
            return index;
        }
        let (system, index) = (Arc::new(system), self.systems.len() as u32);
        self.systems.push(system.clone());
        self.system_ids.insert(system, index);
        index
    }

    /// An expression in a system's time and state, along its solution at `time`.
    pub(crate) fn along(&mut self, system: u32, expression: Id, time: Id) -> Id {
        let var = self.systems[system as usize].time;
        let state = |graph: &mut Self, state| graph.make(Node::Solution { system, state, time });
        let free = self.free(time) | self.system_free(system);
        self.replace(expression, var, time, free, &state)
    }

    fn system_free(&self, system: u32) -> super::Vars {
        let mut free = super::Vars::default();
        self.systems[system as usize].operands(|operand, binder| {
            free = free | binder.map_or(self.free(operand), |var| self.free(operand).without(var));
        });
        free
    }
}
