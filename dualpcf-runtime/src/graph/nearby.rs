//! Certificates: hypotheses that are proved on a neighbourhood of a parameter.
//!
//! A theorem about a derivative takes a [`Certificate`], and only [`Graph::certify`] makes one. So
//! no hypothesis is checked at the point alone, and no conclusion is used without its check.
//!
//! A check that passes at one point mostly passes near it, since the operations are continuous and
//! ranges are compact. That fails where a binder passes over a pole: ∫ p/t dt exists at p = 0 only.
//! Such a check is made with the parameter ranging over an interval.

use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Table, Traits, Var, Vars};
use crate::limits::BINDERS;

/// The most states of one equation that a check may depend on, and the most perturbed reals that get
/// a variable each. Further reals share the last.
const MOST_VARIABLES: usize = 32;

/// What a theorem needs to hold at all values of a parameter near the present one.
pub(super) trait Hypothesis {
    /// A node that has a value only if the hypothesis holds throughout the ranges of the variables.
    fn check(&self, graph: &mut Graph, parameter: Var) -> Id;
}

/// A hypothesis, with a node that has a value only where it holds on a neighbourhood.
pub(super) struct Certificate<H> {
    hypothesis: H,
    check: Id,
}

impl<H> Certificate<H> {
    /// What a theorem makes of its hypothesis, with a value only where that is proved.
    pub(super) fn conclude(
        self,
        graph: &mut Graph,
        theorem: impl FnOnce(&mut Graph, H) -> Option<Id>,
    ) -> Option<Id> {
        let conclusion = theorem(graph, self.hypothesis)?;
        Some(graph.guard(self.check, conclusion))
    }
}

impl Graph {
    /// Without a parameter, the tangent is only for a mean value form. That evaluates it over the
    /// whole range of what moves, and so needs no neighbourhood.
    pub(super) fn certify<H: Hypothesis>(
        &mut self,
        hypothesis: H,
        parameter: Option<Var>,
    ) -> Certificate<H> {
        let check = parameter.map_or(Id::ZERO, |var| {
            let check = hypothesis.check(self, var);
            self.nearby(check, var)
        });
        Certificate { hypothesis, check }
    }

    /// A certificate's check, made on a neighbourhood of a further variable, which a derivative of its
    /// conclusion needs: ∫ (qp)³ exp(−(qp)² t) dt over t > 0 obeys Leibniz's rule in p for q = 0 only.
    /// Gives `None` for any other check, and for one that `var` does not affect.
    pub(crate) fn certified_nearby(&mut self, check: Id, var: Var) -> Option<Id> {
        let is_certificate = self.is_certificate(check);
        is_certificate.then(|| self.nearby(check, var)).filter(|&wider| wider != check)
    }

    fn is_certificate(&self, check: Id) -> bool {
        match self.node(check) {
            Node::Meet(first, second) => self.is_certificate(first) || self.is_certificate(second),
            node => matches!(node, Node::Nearby { .. }),
        }
    }

    /// A check that passes only where `check` does for all nearby values of `var`, and of the states
    /// of the equations around it, which may move with `var`. Each real that `var` perturbs moves by
    /// itself too, as Clarke's derivative requires. A function under a binder moves along its line.
    pub(super) fn nearby(&mut self, check: Id, var: Var) -> Id {
        if let Node::Meet(first, second) = self.node(check) {
            let [first, second] = [first, second].map(|either| self.nearby(either, var));
            return self.make(Node::Meet(first, second));
        } else if !self.has(check, Traits::POLE) || !self.has(check, Traits::HEAVY) {
            return check;
        }
        // New variables must not be captured by a binder in the check.
        let nodes = self.reach(&[check], |graph, id, _| !graph.free(id).is_empty());
        let bound: Vars = nodes.iter().filter_map(|&id| self.bound(id)).collect();
        let mut taken = self.free(check) | bound | Vars::of(var);
        let is_real = |&id: &Id| {
            matches!(self.node(id), Node::Perturbed { var: own, slot, .. }
                if own == var && slot != ARGUMENT_SLOT)
                && self.free(id) | self.free(check) == self.free(check)
        };
        let reals: Vec<Id> = nodes.into_iter().filter(is_real).collect();
        let (mut offsets, mut places) = (Vec::new(), Vec::new());
        // A lone real that is sure to move has its whole neighbourhood on its line.
        let line_suffices = matches!(reals[..], [real] if self.is_sure_to_move(real));
        for &real in reals.iter().filter(|_| !line_suffices) {
            if places.len() < MOST_VARIABLES && usize::from(taken.unused().0) < BINDERS {
                places.push((taken.unused(), Id::ZERO));
                taken = taken | Vars::of(taken.unused());
            }
            offsets.extend(places.last().map(|&(name, _)| (real, name)));
        }
        let mut body = self.written_out(check, var, &offsets);
        for time in self.free(check).iter() {
            let states = self.states_in(&[check], time);
            if states.len() > MOST_VARIABLES || taken.iter().count() + states.len() > BINDERS {
                return self.unknown(Gap::NoSlope, self.free(check));
            } else if let Some(last) = states.iter().max() {
                let mut names = vec![Id::ZERO; last + 1];
                for state in states {
                    let name = taken.unused();
                    (names[state], taken) = (self.var(name), taken | Vars::of(name));
                    places.push((name, self.state(time, state)));
                }
                body = self.with_states(body, time, &names);
            }
        }
        if self.depends(body, var) {
            places.insert(0, (var, self.var(var)));
        }
        places.into_iter().fold(body, |body, (var, at)| self.make(Node::Nearby { var, body, at }))
    }

    /// Whether a node is a perturbation whose direction is a constant other than 0.
    pub(super) fn is_sure_to_move(&self, id: Id) -> bool {
        matches!(self.node(id), Node::Perturbed { direction, .. } if self.sign(direction).is_some_and(|sign| sign.is_ne()))
    }

    /// `root` with each perturbation by `var` written out, so that `var` may be other than 0.
    pub(crate) fn along_line(&mut self, root: Id, var: Var) -> Id {
        self.written_out(root, var, &[])
    }

    /// The same, with a further variable added to some of them.
    fn written_out(&mut self, root: Id, var: Var, offsets: &[(Id, Var)]) -> Id {
        let ids = self.dependents(&[root], var);
        let table =
            self.pass(ids, |graph, id, table: &Table<Id>| match graph.node(id) {
                Node::Perturbed { var: own, slot: ARGUMENT_SLOT, point, .. } if own == var => {
                    table.image(point)
                }
                Node::Perturbed { var: own, point, direction, .. } if own == var => {
                    let length = graph.var(var);
                    let mut shift = graph.mul(length, table.image(direction));
                    if let Some(&(_, name)) = offsets.iter().find(|&&(real, _)| real == id) {
                        // Whatever moves must depend on `var`, even if its direction is 0.
                        let offset = graph.var(name);
                        shift = graph.add(offset, if shift == Id::ZERO { length } else { shift });
                    }
                    graph.add(table.image(point), shift)
                }
                _ => graph.rebuild(id, |_, operand, binder| {
                    if binder == Some(var) { operand } else { table.image(operand) }
                }),
            });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(root)), |it| it.image(root))
    }
}
