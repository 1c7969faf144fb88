//! Unknowns that equations define together, as [`Node::Recursive`].

mod definitions;
mod diagonal;
mod functions;
mod ignored;
mod reals;
mod tails;

pub(crate) use tails::Recursion;

use super::{Gap, Graph, Id, Node, Origin, Unknowns, Var, Vars};
use std::collections::BTreeMap;
use std::ops::RangeFrom;

/// The tangent of a node, if it moves.
type Tangents<'a> = &'a dyn Fn(Id) -> Option<Id>;

/// What the nodes of several unknowns share. In the `list` they are the states of `var`.
#[derive(Clone, Copy)]
pub(crate) struct Equations {
    pub(crate) unknowns: Unknowns,
    pub(crate) var: Var,
    pub(crate) list: Id,
    pub(crate) origin: Origin,
}

impl Equations {
    /// One of the unknowns, at the arguments `at` if it is a function.
    pub(crate) fn unknown(self, graph: &mut Graph, index: usize, at: Id) -> Id {
        let Self { unknowns, var, list: equations, origin } = self;
        match index.try_into() {
            Ok(index) => {
                graph.make(Node::Recursive { unknowns, var, index, equations, at, origin })
            }
            Err(_) => graph.unknown(Gap::Endless, self.free(graph) | graph.free(at)),
        }
    }

    /// The variables of their parameters.
    pub(crate) fn free(self, graph: &Graph) -> Vars {
        graph.free(self.list).without(self.var)
    }

    /// Equations for the derivatives of these unknowns.
    fn derived(self, list: Id) -> Self {
        Self { list, origin: Origin::DERIVED, ..self }
    }
}

impl Graph {
    /// The equations of a [`Node::Recursive`], which unknown it is, and its arguments.
    pub(crate) fn recursive(&self, id: Id) -> (Equations, usize, Id) {
        let Node::Recursive { unknowns, var, index, equations, at, origin } = self.node(id) else {
            unreachable!("only unknowns have equations")
        };
        (Equations { unknowns, var, list: equations, origin }, index.into(), at)
    }

    /// One node for several. A pass over it is a pass over them all.
    pub(crate) fn list(&mut self, items: &[Id]) -> Id {
        items.iter().rev().fold(Id::ZERO, |rest, &item| self.make(Node::List(item, rest)))
    }

    pub(crate) fn items(&self, mut list: Id) -> Vec<Id> {
        let mut items = Vec::new();
        while let Node::List(item, rest) = self.node(list) {
            items.push(item);
            list = rest;
        }
        items
    }

    pub(crate) fn state(&mut self, var: Var, index: usize) -> Id {
        self.make(Node::State(var, index as u32))
    }

    /// `root` with `values` in place of the first states of `var`.
    pub(crate) fn with_states(&mut self, root: Id, var: Var, values: &[Id]) -> Id {
        let incoming = values.iter().fold(Vars::of(var), |all, &value| all | self.free(value));
        let state = |graph: &mut Self, index: u32| match values.get(index as usize) {
            Some(&value) => value,
            None => graph.state(var, index as usize),
        };
        let itself = self.var(var);
        self.replace(root, var, itself, incoming, &state)
    }

    /// `root` with `value` in place of `var`, whose states stay.
    pub(crate) fn with_variable(&mut self, root: Id, var: Var, value: Id) -> Id {
        let same = |graph: &mut Self, index| graph.make(Node::State(var, index));
        self.replace(root, var, value, self.free(value) | Vars::of(var), &same)
    }

    /// The derivative of `id` as each state of `var` moves in its `direction`, which may hold
    /// no variable but `var`.
    fn rate(&mut self, id: Id, var: Var, direction: impl Fn(&mut Self, u32) -> Option<Id>) -> Id {
        let (moved, epsilon) = self.with_perturbed_states(id, var, direction);
        self.derivative_at(moved, epsilon, Id::ZERO)
    }

    /// `id` with the states of `var` perturbed in those directions, and the perturbation's variable.
    fn with_perturbed_states(
        &mut self,
        id: Id,
        var: Var,
        direction: impl Fn(&mut Self, u32) -> Option<Id>,
    ) -> (Id, Var) {
        let epsilon = (self.free(id) | Vars::of(var)).unused();
        let moved = |graph: &mut Self, index: u32| {
            let point = graph.state(var, index as usize);
            direction(graph, index).map_or(point, |direction| {
                graph.make(Node::Perturbed { var: epsilon, slot: index, point, direction })
            })
        };
        let itself = self.var(var);
        (self.replace(id, var, itself, Vars::of(var) | Vars::of(epsilon), &moved), epsilon)
    }

    /// The derivative of `root` in each state of `var` that it holds.
    pub(crate) fn partials(&mut self, root: Id, var: Var) -> Vec<(usize, Id)> {
        self.partials_in(root, var, 0..)
    }

    /// The same for some `states`. Linear combinations are taken apart first, so that a dense linear
    /// equation costs no more than its length.
    pub(crate) fn partials_in(
        &mut self,
        root: Id,
        var: Var,
        states: RangeFrom<usize>,
    ) -> Vec<(usize, Id)> {
        let mut partials = BTreeMap::new();
        for (id, weight) in self.weighted_terms(root, var) {
            let is_state = matches!(self.node(id), Node::State(..));
            for state in self.states_in(&[id], var).into_iter().filter(|it| states.contains(it)) {
                let unit = |_: &mut Self, own| (own as usize == state).then_some(Id::ONE);
                let rate = if is_state { Id::ONE } else { self.rate(id, var, unit) };
                // Each further rate would walk the whole term before it gave up.
                if !is_state && self.is_hurried() {
                    let unknown = self.unknown(Gap::NoSlope, self.free(root));
                    let held = self.states_in(&[root], var).into_iter();
                    return held.filter(|it| states.contains(it)).map(|it| (it, unknown)).collect();
                }
                let term = self.mul(weight, rate);
                let sum = partials.entry(state).or_insert(Id::ZERO);
                *sum = self.add(*sum, term);
            }
        }
        partials.into_iter().collect()
    }

    /// Nodes, and weights free of `var`, whose products add up to `root` less a constant.
    ///
    /// Two occurrences of a set need not pick the same member, so their weights are not added. Only
    /// the first is taken apart, which keeps the terms no more numerous than the operands.
    fn weighted_terms(&mut self, root: Id, var: Var) -> Vec<(Id, Id)> {
        let (mut weights, mut terms) = (BTreeMap::from([(root, Id::ONE)]), Vec::new());
        while let Some((id, weight)) = weights.pop_last() {
            let mut add = |graph: &mut Self, operand, weight| {
                if !graph.is_single(operand) && weights.contains_key(&operand) {
                    terms.push((operand, weight));
                } else {
                    let sum = weights.entry(operand).or_insert(Id::ZERO);
                    *sum = graph.add(*sum, weight);
                }
            };
            match self.node(id) {
                _ if !self.depends(id, var) => {}
                Node::Add(a, b) => [a, b].into_iter().for_each(|term| add(self, term, weight)),
                Node::Sub(a, b) => {
                    let opposite = self.neg(weight);
                    add(self, a, weight);
                    add(self, b, opposite);
                }
                Node::Mul(factor, a) | Node::Mul(a, factor) if !self.depends(factor, var) => {
                    let product = self.mul(weight, factor);
                    add(self, a, product);
                }
                _ => terms.push((id, weight)),
            }
        }
        terms
    }

    /// The tangent of a [`Node::Recursive`].
    pub(super) fn recursive_rule(&mut self, id: Id, tangent: Tangents<'_>) -> Option<Id> {
        match self.recursive(id).0.unknowns {
            Unknowns::Reals | Unknowns::SimpleReals => self.reals_rule(id, tangent),
            Unknowns::Functions => self.functions_rule(id, tangent),
            Unknowns::Tails | Unknowns::TailSlopes => self.tails_rule(id, tangent),
        }
    }

    /// The equations that `derive` makes of `equations` and `motion`. All unknowns share them.
    fn derived_equations(
        &mut self,
        (equations, motion): (Id, Id),
        derive: impl FnOnce(&mut Self) -> Id,
    ) -> Id {
        if let Some(&known) = self.tangent_equations.get(&(equations, motion)) {
            return known;
        }
        let derived = derive(self);
        if !self.is_hurried() {
            self.tangent_equations.insert((equations, motion), derived);
        }
        derived
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::Clock;
    use crate::graph::Traits;
    use crate::number::Elementary;
    use std::time::Duration;

    #[test]
    fn partials_stop_at_the_deadline() {
        const STATES: usize = 5000;
        let (mut graph, var) = (Graph::new(Clock::new(Duration::ZERO, None)), Var(0));
        let sum = (0..STATES).fold(Id::ZERO, |sum, index| {
            let state = graph.state(var, index);
            graph.add(sum, state)
        });
        let sine = graph.elementary(Elementary::Sin, sum, Origin::DERIVED);
        let partials = graph.partials(sine, var);
        assert!(graph.walks < 20, "{} walks", graph.walks);
        assert_eq!(partials.len(), STATES);
        assert!(partials.iter().all(|&(_, partial)| graph.has(partial, Traits::UNKNOWN)));
    }
}
