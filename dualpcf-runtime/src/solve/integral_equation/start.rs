//! The value of an equation at its start.
//!
//! Near the start of Volterra's equation the unknown functions must weigh little, whatever they are.
//! That holds if each integral over them is empty at the start, or has a factor that is 0 there.
//! Terms that merely cancel there do not count, since a solution may jump at the start.

use super::operator::{Operator, Term};
use crate::graph::{Graph, Id, Node, Var, Vars};
use std::cmp::Ordering;

pub(super) struct Start<'a> {
    /// The equations' variable, and its value at the start.
    pub(super) x: Var,
    pub(super) point: Id,
    /// How many functions are unknown, and the others that are called.
    pub(super) unknowns: usize,
    pub(super) known: &'a [Id],
}

impl Start<'_> {
    /// The operator's value, if it is the same whatever the values of its unknown terms are.
    pub(super) fn value(&self, graph: &mut Graph, operator: &Operator) -> Option<Id> {
        let Operator { var, formula, ref terms, .. } = *operator;
        // What folds at the start must stay near that beside it. A floor may not, nor may uˣ where u may be 0.
        let moving = Vars::of(self.x) | Vars::of(var);
        let moves = |graph: &Graph, id| graph.free(id).meets(moving);
        let mut parts = graph.reach(&[formula], |graph, id, _| moves(graph, id)).into_iter();
        let may_jump = |id| match graph.node(id) {
            Node::Pow(base, exponent, _) if moves(graph, exponent) => {
                let base = self.at_start(graph, base);
                graph.sign(base) != Some(Ordering::Greater) && graph.node(base) != Node::Pi
            }
            node => matches!(node, Node::Floor(_)),
        };
        if parts.any(may_jump) {
            return None;
        }
        let value =
            |(index, term)| self.term(graph, term).unwrap_or_else(|| graph.state(var, index));
        let values: Vec<Id> = terms.iter().enumerate().map(value).collect();
        let formula = graph.with_states(formula, var, &values);
        let formula = self.at_start(graph, formula);
        let formula = graph.without_guards(formula, var);
        graph.states_in(&[formula], var).is_empty().then_some(formula)
    }

    fn term(&self, graph: &mut Graph, term: &Term) -> Option<Id> {
        match *term {
            Term::Call { function, at } => {
                let known = self.known[function.checked_sub(self.unknowns)?];
                Some(graph.rebuild(known, |_, own, binder| binder.map_or(at, |_| own)))
            }
            Term::Integral { from, to, ref integrand } => {
                let [from, to] = [from, to].map(|limit| self.at_start(graph, limit));
                if from == to {
                    return Some(Id::ZERO);
                }
                let body = self.value(graph, integrand)?;
                Some(graph.integral(integrand.var, from, to, body))
            }
        }
    }

    fn at_start(&self, graph: &mut Graph, id: Id) -> Id {
        let incoming = graph.free(self.point) | Vars::of(self.x);
        let same = |graph: &mut Graph, index| graph.state(self.x, index as usize);
        graph.replace(id, self.x, self.point, incoming, &same)
    }
}
