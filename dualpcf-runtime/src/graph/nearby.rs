//! Certificates: hypotheses that are proved on a neighbourhood of a parameter.
//!
//! A theorem about a derivative takes a [`Certificate`], and only [`Graph::certify`] makes one. So
//! no hypothesis is checked at the point alone, and no conclusion is used without its check.
//!
//! A check that passes at one point mostly passes near it, since the operations are continuous and
//! ranges are compact. That fails where a binder passes over a pole: ∫ p/t dt exists at p = 0 only.
//! Such a check is made with the parameter ranging over an interval.

use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Table, Traits, Var, Vars};

/// The most states of equations that one check may depend on. Each takes a variable.
const MOST_STATES: usize = 32;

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

    /// A check that passes only where `check` does for all nearby values of `var`, and of the states
    /// of the equations around it, which may move with `var`.
    pub(super) fn nearby(&mut self, check: Id, var: Var) -> Id {
        if let Node::Meet(first, second) = self.node(check) {
            let [first, second] = [first, second].map(|either| self.nearby(either, var));
            return self.make(Node::Meet(first, second));
        } else if !self.has(check, Traits::POLE) || !self.has(check, Traits::HEAVY) {
            return check;
        }
        let (mut body, mut places) = (check, Vec::new());
        let mut taken = self.free(check) | Vars::of(var);
        for time in self.free(check).iter() {
            let states = self.states_in(&[check], time);
            if places.len() + states.len() > MOST_STATES {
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
            body = self.along_line(body, var);
            places.insert(0, (var, self.var(var)));
        }
        places.into_iter().fold(body, |body, (var, at)| self.make(Node::Nearby { var, body, at }))
    }

    /// `root` with each perturbation by `var` written out, so that `var` may be other than 0.
    pub(crate) fn along_line(&mut self, root: Id, var: Var) -> Id {
        let ids = self.dependents(&[root], var);
        let table =
            self.pass(ids, |graph, id, table: &Table<Id>| match graph.node(id) {
                Node::Perturbed { var: own, slot: ARGUMENT_SLOT, point, .. } if own == var => {
                    table.image(point)
                }
                Node::Perturbed { var: own, point, direction, .. } if own == var => {
                    let length = graph.var(var);
                    let shift = graph.mul(length, table.image(direction));
                    graph.add(table.image(point), shift)
                }
                _ => graph.rebuild(id, |_, operand, binder| {
                    if binder == Some(var) { operand } else { table.image(operand) }
                }),
            });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(root)), |it| it.image(root))
    }
}
