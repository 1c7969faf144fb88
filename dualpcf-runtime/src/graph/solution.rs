//! The solutions of initial value problems, and expressions along them.

use super::{Graph, Id, Node, Seam, System, Traits, Var, Vars};
use std::cmp::Ordering;
use std::sync::Arc;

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

    /// A state of a system's solution at `time`.
    pub(crate) fn state_at(&mut self, system: System, state: u32, time: Id) -> Id {
        let system = self.add_system(system);
        self.make(Node::Solution { system, state, time })
    }

    /// An expression in a system's time and state, at its start.
    pub(crate) fn at_start(&mut self, system: &System, expression: Id) -> Id {
        let System { time, start, ref initial, .. } = *system;
        let incoming = initial.iter().fold(self.free(start), |all, &id| all | self.free(id));
        self.replace(expression, time, start, incoming, &|_, state| initial[state as usize])
    }

    /// An expression in a system's time and state, along its solution at `time`.
    pub(crate) fn along(&mut self, system: u32, expression: Id, time: Id) -> Id {
        let var = self.systems[system as usize].time;
        let state = |graph: &mut Self, state| graph.make(Node::Solution { system, state, time });
        let free = self.free(time) | self.system_free(system);
        self.replace(expression, var, time, free, &state)
    }

    /// The expression along just those equations that it needs, so that no other can fail it.
    pub(super) fn trace(&mut self, system: &System, expression: Id) -> Id {
        let (time, mut is_needed) = (system.time, vec![false; system.rates.len()]);
        let mut pending = vec![expression];
        while !pending.is_empty() {
            let states = self.states_in(&pending, time).into_iter();
            let fresh = states.filter(|&state| !std::mem::replace(&mut is_needed[state], true));
            pending = fresh.map(|state| system.rates[state]).collect();
        }
        let needed: Vec<usize> = (0..is_needed.len()).filter(|&state| is_needed[state]).collect();
        let place = |old: u32| needed.partition_point(|&own| own < old as usize) as u32;
        let state = |graph: &mut Self, old| graph.make(Node::State(time, place(old)));
        let now = self.var(time);
        let mut renumbered = |id| {
            let is_whole = needed.len() == is_needed.len();
            if is_whole { id } else { self.replace(id, time, now, Vars::of(time), &state) }
        };
        let expression = renumbered(expression);
        let rates = needed.iter().map(|&state| renumbered(system.rates[state])).collect();
        let initial = needed.iter().map(|&state| system.initial[state]).collect();
        let system = self.add_system(System { initial, rates, ..*system });
        self.along(system, expression, now)
    }

    /// Keeps apart the states that may have many solutions, since equal equations need not pick
    /// the same one, nor the same member of a set. It gives `false` if no solution can branch, so
    /// that Picard's theorem applies.
    pub(super) fn distinguish(&mut self, system: &mut System) -> bool {
        let (time, start, mut may_branch) = (system.time, system.start, false);
        for (initial, &rate) in system.initial.iter_mut().zip(&system.rates) {
            let is_steep = !self.is_lipschitz_in_state(rate, time);
            if is_steep || self.has(*initial, Traits::JUMP) || self.may_stay_tied(rate, time, start)
            {
                let mark = self.mark();
                *initial = self.add(*initial, mark);
            }
            may_branch |= is_steep;
        }
        may_branch
    }

    /// Whether the `start` may be a set, or `rate` one at more than isolated times, which no solution feels.
    pub(super) fn may_stay_tied(&mut self, rate: Id, time: Var, start: Id) -> bool {
        let parts = self.reach(&[rate], |graph, id, _| graph.has(id, Traits::JUMP));
        self.has(start, Traits::JUMP)
            || parts.into_iter().any(|id| match self.node(id) {
                Node::Select { seam: Seam::Jump, switch, .. } => {
                    !self.has_isolated_zeros(switch, time, start)
                }
                Node::Floor(_) => false,
                node => Traits::of(node).any(Traits::JUMP),
            })
    }

    /// Whether `switch` is analytic at all times and has a slope other than 0 at the `start`.
    fn has_isolated_zeros(&mut self, switch: Id, time: Var, start: Id) -> bool {
        let rough = Traits::PIECEWISE | Traits::JUMP | Traits::PARTIAL | Traits::HEAVY;
        if self.has(switch, rough) || !self.states_in(&[switch], time).is_empty() {
            return false;
        }
        let slope = self.slope(switch, time);
        let slope = self.substitute(slope, time, start);
        self.sign(slope).is_some_and(Ordering::is_ne)
    }

    /// Whether the form of `rate` shows it to be locally Lipschitz in the state, where it is defined.
    fn is_lipschitz_in_state(&mut self, rate: Id, time: Var) -> bool {
        let steep = self.dependents(&[rate], time).into_iter().filter_map(|id| {
            Some(match self.node(id) {
                Node::Elementary(function, a, _) if function.facts().domain.has_closed_edge() => a,
                Node::Pow(a, ..) => a,
                Node::Powq(a, p, q, _) if 0 < p && p.unsigned_abs() < q => a,
                Node::Select { seam: Seam::Jump, switch, .. } | Node::Floor(switch) => switch,
                _ => self.bound(id).map(|_| id)?,
            })
        });
        let steep: Vec<Id> = steep.collect();
        self.states_in(&steep, time).is_empty()
    }

    /// The states of the system with this `time` that occur in `roots`.
    pub(crate) fn states_in(&mut self, roots: &[Id], time: Var) -> Vec<usize> {
        let ids = self.dependents(roots, time).into_iter();
        ids.filter_map(|id| match self.node(id) {
            Node::State(_, state) => Some(state as usize),
            _ => None,
        })
        .collect()
    }

    /// Whether any of `traits` occurs in a system.
    pub(crate) fn system_has(&self, system: u32, traits: Traits) -> bool {
        let mut has = false;
        self.systems[system as usize].operands(|operand, _| has |= self.has(operand, traits));
        has
    }

    /// A variable that is neither in a system nor `taken`.
    pub(crate) fn unused_in(&self, system: &System, mut taken: Vars) -> Var {
        system.operands(|operand, _| taken = taken | self.free(operand));
        (taken | Vars::of(system.time)).unused()
    }

    /// The variables that a system's solution depends on.
    pub(crate) fn system_free(&self, system: u32) -> Vars {
        let mut free = Vars::default();
        self.systems[system as usize].operands(|operand, binder| {
            free = free | binder.map_or(self.free(operand), |var| self.free(operand).without(var));
        });
        free
    }
}
