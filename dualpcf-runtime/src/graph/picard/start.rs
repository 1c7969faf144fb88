//! What a derivative of a solution must know of its start.
//!
//! A pole of the rates at the start may be removable at one value of a parameter only, as that of
//! t/(t + p²) is at 0. The variational equation there says nothing of the solutions nearby.

use crate::graph::{Graph, Id, Node, Origin, System, Traits, Var};

/// −log₂ of a time after the start that the first step passes. Any other would prove as much.
const INSTANT: u32 = 200;

impl Graph {
    /// A rate as the speed of a solution at one time. It may have a removable pole there, and so
    /// leaving its domain is no error.
    pub(in crate::graph) fn as_speed(&mut self, rate: Id) -> Id {
        self.softened_if_pole(rate)
    }

    /// A node that has a value only if each of `ids` has one at the start.
    pub(crate) fn defined_at_start(&mut self, system: &System, ids: &[Id]) -> Id {
        let all = ids.iter().fold(Id::ZERO, |rest, &id| self.guard(id, rest));
        let all = self.softened(all).unwrap_or(all);
        self.at_start(system, all)
    }

    /// A check that is an assumption, unless the rates have no pole at the start, or their first step
    /// can be taken on a neighbourhood of all that `var` perturbs. That step proves them to have
    /// Briot and Bouquet's form there, without resonance, and so the solution is analytic in their
    /// constants. The variational equation shows less: y′ = y/2t has an analytic solution from
    /// y(0) = a² for a = 0 alone.
    pub(in crate::graph) fn stays_removable(&mut self, system: &System, var: Var) -> Id {
        let has_divisor = self.changing_parts(&system.rates, system.time).into_iter().any(|id| {
            matches!(self.node(id), Node::Div(_, b, _) | Node::Powi(b, ..0, _) if self.depends(b, system.time))
        });
        let defined = self.defined_at_start(system, &system.rates);
        if !has_divisor || !self.has(defined, Traits::PARTIAL) {
            return Id::ZERO;
        }
        let instant = self.constant(rug::Rational::from(1) >> INSTANT);
        let time = self.add(system.start, instant);
        let solution = self.state_at(system.clone(), 0, time);
        let (body, at) = (self.nearby(solution, var), self.var(var));
        // Even if nothing in it moves, the check has to be 0 and not the solution.
        let nearby = match self.node(body) {
            nearby @ Node::Nearby { .. } => nearby,
            _ => Node::Nearby { var, body, at },
        };
        let proofs = [Node::Regular(defined), nearby, Node::Unproved];
        let [regular, nearby, unproved] = proofs.map(|node| self.make(node));
        let otherwise = self.make(Node::Meet(nearby, unproved));
        self.make(Node::Meet(regular, otherwise))
    }

    /// A node that has a value only if the rates have one at the start, or else no factor of a
    /// divisor that vanishes there `moves`. Its poles then have the same form nearby.
    pub(in crate::graph) fn poles_stay(
        &mut self,
        system: &System,
        moves: &dyn Fn(Id) -> bool,
    ) -> Id {
        let System { time, ref initial, ref rates, .. } = *system;
        let (mut pending, mut factors) = (Vec::new(), Vec::new());
        for id in self.dependents(rates, time) {
            if let Node::Div(_, b, _) | Node::Powi(b, ..0, _) | Node::Pow(b, ..) = self.node(id) {
                pending.push(b);
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(id) = pending.pop() {
            match self.node(id) {
                _ if !self.depends(id, time) || !seen.insert(id) => {}
                Node::Mul(a, b) => pending.extend([a, b]),
                Node::Neg(a) | Node::Powi(a, ..) | Node::Div(a, ..) => pending.push(a),
                _ => {
                    let states = self.states_in(&[id], time);
                    if moves(id) || states.into_iter().any(|state| moves(initial[state])) {
                        factors.push(self.div(Id::ONE, id, Origin::DERIVED));
                    }
                }
            }
        }
        if factors.is_empty() {
            return Id::ZERO;
        }
        let [off_poles, regular] = [&factors, rates].map(|ids| self.defined_at_start(system, ids));
        if self.has(off_poles, Traits::PARTIAL) {
            self.make(Node::Meet(off_poles, regular))
        } else {
            Id::ZERO
        }
    }
}
