//! The switches at which a system's rates change from one piece to another.

use super::{Graph, Id, Node, Origin, Seam, System, Table, Var, Vars};

/// A switch that is linear in a system's time, and does not depend on its state.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub(crate) switch: Id,
    pub(crate) slope: Id,
    /// Where it is 0, if its slope is not.
    pub(crate) time: Id,
}

impl Graph {
    /// An event whose switch depends on one of the `moving` variables.
    pub(crate) fn moving_event(&mut self, system: &System, moving: Vars) -> Option<Event> {
        let time = system.time;
        for (_, switch) in self.moving_switches(&system.rates, time, moving) {
            let is_rational = self.dependents(&[switch], time).into_iter().all(|id| {
                use Node::{Add, Div, Mul, Neg, Sub, Var};
                matches!(self.node(id), Var(_) | Neg(_) | Add(..) | Sub(..) | Mul(..) | Div(..))
            });
            let slope = is_rational.then(|| self.slope(switch, time));
            if let Some(slope) = slope.filter(|&slope| !self.depends(slope, time)) {
                let offset = self.substitute(switch, time, Id::ZERO);
                let quotient = self.div(offset, slope, Origin::DERIVED);
                return Some(Event { switch, slope, time: self.neg(quotient) });
            }
        }
        None
    }

    /// The switches in `roots` that change with the `time`, and with the state or one of the `moving`
    /// variables, which may include the time. That of an operation comes after those in its operands.
    pub(crate) fn moving_switches(
        &mut self,
        roots: &[Id],
        time: Var,
        moving: Vars,
    ) -> Vec<(Seam, Id)> {
        let ids = self.changing_parts(roots, time);
        let switch = |id| {
            let (seam, switch, ..) = self.pieces(self.node(id))?;
            let moves =
                self.free(switch).meets(moving) || !self.states_in(&[switch], time).is_empty();
            (moves && self.depends(switch, time)).then_some((seam, switch))
        };
        ids.into_iter().filter_map(switch).collect()
    }

    /// The system where `switch` has this sign.
    pub(crate) fn system_where(
        &mut self,
        system: &System,
        switch: Id,
        positive: bool,
    ) -> Option<System> {
        let ids = self.changing_parts(&system.rates, system.time);
        let table =
            self.pass(ids, |graph, id, table: &Table<Id>| match graph.pieces(graph.node(id)) {
                Some((_, own, above, below)) if own == switch => {
                    table.image(if positive { above } else { below })
                }
                _ => graph.rebuild(
                    id,
                    |_, id, binder| if binder.is_some() { id } else { table.image(id) },
                ),
            })?;
        let rates = system.rates.iter().map(|&rate| table.image(rate)).collect();
        Some(System { rates, ..system.clone() })
    }

    /// The system with these `rates` that starts from the solution of the one `before`.
    pub(crate) fn continuing(&mut self, before: System, start: Id, rates: Vec<Id>) -> System {
        let (time, system) = (before.time, self.add_system(before));
        let reached = |state| self.make(Node::Solution { system, state, time: start });
        System { time, start, initial: (0..rates.len() as u32).map(reached).collect(), rates }
    }

    /// The system whose solution this one starts from, state by state, if there is one.
    pub(crate) fn continued(&self, system: &System) -> Option<u32> {
        let Node::Solution { system: before, .. } = self.node(*system.initial.first()?) else {
            return None;
        };
        let reached = |state| Node::Solution { system: before, state, time: system.start };
        let states = (0..self.system(before).rates.len() as u32).map(reached);
        system.initial.iter().map(|&id| self.node(id)).eq(states).then_some(before)
    }

    /// The parts of `roots` that change with the `time`, outside their binders.
    pub(super) fn changing_parts(&mut self, roots: &[Id], time: Var) -> Vec<Id> {
        self.reach(roots, |graph, id, binder| binder.is_none() && graph.depends(id, time))
    }
}
