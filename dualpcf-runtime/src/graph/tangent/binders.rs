//! The tangents of integrals, suprema, zeros and solutions.

use super::{Along, Known};
use crate::graph::{Gap, Graph, Id, Node, System, Traits, Unknowns, Var};

impl Graph {
    /// The tangent of a binder.
    pub(super) fn binder_rule(&mut self, id: Id, along: Along, known: Known<'_>) -> Option<Id> {
        let bound = self.bound(id)?;
        if along.vars().has(bound) {
            // Under its own name the binder's variable would be taken for the one that moves.
            let renamed = self.rename_binder(id, bound, along.vars());
            return Some(self.tangents(&[renamed], along)[0]);
        }
        let tangent = match self.node(id) {
            Node::Integral { .. } => self.integral_in_any_form(id, along, known)?,
            Node::Sup { body, .. } => {
                let compact = self.compact(id, along.var());
                self.danskin_rule(compact, known.of(body)?)?
            }
            Node::Zero { body, .. } => {
                let compact = self.compact(id, along.var());
                return self.implicit_rule(compact, known.of(body)?);
            }
            Node::Recursive { unknowns: Unknowns::Functions, .. } => {
                let tangent = self.recursive_rule(id, &|id| known.of(id))?;
                let check = along.var().map_or(Id::ZERO, |var| self.has_no_hidden_pole(id, var));
                return Some(self.guard(check, tangent));
            }
            Node::Recursive { .. } => return self.recursive_rule(id, &|id| known.of(id)),
            Node::Series { is_product: is_product @ false, var, from, to, body } => {
                let body = known.of(body)?;
                return Some(self.make(Node::Series { is_product, var, from, to, body }));
            }
            // The stepper itself refuses to pass a moving jump.
            Node::Solution { .. } => return self.variational_rule(id, along, known),
            _ => return Some(self.opaque_slope(id, along)),
        };
        // A jump that moves adds a term which the tangent of the body does not show.
        Some(if self.has(tangent, Traits::SPIKE) { self.opaque_slope(id, along) } else { tangent })
    }

    pub(super) fn opaque_slope(&mut self, id: Id, along: Along) -> Id {
        let Along::Var(var) = along else { return self.unknown(Gap::NoSlope, self.free(id)) };
        let at = self.var(var);
        self.make(Node::Slope { var, body: id, at })
    }

    /// The tangent of a solution solves the variational equation, which is appended to its system.
    fn variational_rule(&mut self, id: Id, along: Along, known: Known<'_>) -> Option<Id> {
        let Node::Solution { system: index, state, time: at } = self.node(id) else { return None };
        let system = self.system(index);
        let by_time = known.of(at).map(|rate| {
            let speed = self.continuous(system.rates[state as usize], system.time);
            let speed = self.as_speed(speed);
            let speed = self.along(index, speed, at);
            let speed = self.bounded_if_cut(speed);
            self.mul(speed, rate)
        });
        let mut moves = false;
        system.operands(|operand, _| moves |= known.of(operand).is_some());
        if !moves {
            return by_time;
        }
        let var = match along {
            Along::Var(var) => var,
            // A solution in another's rates is a parameter there, unless that one's state moves it.
            Along::Flow { var, time, .. } if !self.system_free(index).has(time) => var,
            _ => return Some(self.unknown(Gap::NoSlope, self.free(id))),
        };
        let shift = system.rates.len() as u32;
        let mut extended = System::clone(&system);
        extended
            .rates
            .extend(self.tangents(&system.rates, Along::Flow { var, time: system.time, shift }));
        for (&initial, &rate) in system.initial.iter().zip(&system.rates) {
            // Starting later by δ is starting lower by rate·δ.
            let delay = known.of(system.start).map_or(Id::ZERO, |delay| {
                let rate = self.continuous(rate, system.time);
                let rate = self.as_speed(rate);
                let speed = self.at_start(&system, rate);
                let speed = self.bounded_if_cut(speed);
                self.mul(speed, delay)
            });
            extended.initial.push(self.sub(known.or_zero(initial), delay));
        }
        let has_spike = extended.rates.iter().any(|&rate| self.has(rate, Traits::SPIKE));
        let extended = self.add_system(extended);
        let by_system =
            self.make(Node::Solution { system: extended, state: state + shift, time: at });
        let poles_stay = self.poles_stay(&system, &|id| known.of(id).is_some());
        let stays_removable = self.stays_removable(&system, var);
        let by_system = [poles_stay, stays_removable]
            .into_iter()
            .fold(by_system, |value, check| self.guard(check, value));
        let mut tangent = self.sum(by_time, Some(by_system))?;
        if has_spike {
            let restarted = self.opaque_slope(id, along);
            tangent = self.make(Node::Meet(tangent, restarted));
        }
        let check = self.has_no_hidden_pole(id, var);
        Some(self.guard(check, tangent))
    }

    /// A check that an equation has no pole which only a change of `var` brings out. Its tangent
    /// does not show one that a cut call hides, that a factor cancels, or in a piece that is not taken.
    fn has_no_hidden_pole(&mut self, id: Id, var: Var) -> Id {
        if !self.hides_a_pole(id, var) {
            return Id::ZERO;
        }
        let shown = self.with_poles_shown(id, var);
        self.make(Node::Regular(shown))
    }
}
