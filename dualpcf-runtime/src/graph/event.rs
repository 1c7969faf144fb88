//! The times at which a system's rates change from one piece to another, where they are explicit.

use super::{Graph, Id, Node, Origin, System, Table, Vars};

/// A switch that is linear in a system's time, and does not depend on its state.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub(crate) switch: Id,
    pub(crate) slope: Id,
    /// Where it is 0, if its slope is not.
    pub(crate) time: Id,
}

impl Graph {
    /// An event whose time depends on one of the `moving` variables.
    pub(crate) fn moving_event(&mut self, system: &System, moving: Vars) -> Option<Event> {
        let time = system.time;
        for id in self.rates_dependents(system) {
            let Some((_, switch, ..)) = self.pieces(self.node(id)) else { continue };
            if !self.depends(switch, time) || !self.free(switch).without(time).meets(moving) {
                continue;
            }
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

    /// The rates where `switch` has this sign.
    pub(crate) fn rates_where(
        &mut self,
        system: &System,
        switch: Id,
        positive: bool,
    ) -> Option<Vec<Id>> {
        let ids = self.rates_dependents(system);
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
        Some(system.rates.iter().map(|&rate| table.image(rate)).collect())
    }

    /// The parts of the rates that change with the time, outside their binders.
    fn rates_dependents(&mut self, system: &System) -> Vec<Id> {
        self.reach(&system.rates, |graph, id, binder| {
            binder.is_none() && graph.depends(id, system.time)
        })
    }
}
