//! Certificates: hypotheses that are proved on a neighbourhood of a parameter.
//!
//! A theorem about a derivative takes a [`Certificate`], and only [`Graph::certify`] makes one. So
//! no hypothesis is checked at the point alone, and no conclusion is used without its check.
//!
//! A check that passes at one point mostly passes near it, since the operations are continuous and
//! ranges are compact. That fails where a binder passes over a pole: ∫ p/t dt exists at p = 0 only.
//! Such a check is made with the parameter ranging over an interval.

use super::tame::Form;
use super::{ARGUMENT_SLOT, Gap, Graph, Id, Node, Table, Traits, Var, Vars};
use crate::limits::BINDERS;
use crate::number::Interval;

/// The most states of one equation that a check may depend on.
const MOST_STATES: usize = 32;
/// The most perturbed reals that get a variable each, which leaves names for other binders. Further
/// reals get noise, which an expansion at a singular end can do less with.
const MOST_OFFSETS: usize = 64;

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
    /// Whether the hypothesis holds by its form, so that nothing is evaluated.
    pub(super) fn is_by_form(&self) -> bool {
        self.check == Id::ZERO
    }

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

    /// A check with each certificate in it made on a neighbourhood of a further variable, which a
    /// derivative of its conclusion needs: ∫ (qp)³ exp(−(qp)² t) dt over t > 0 obeys Leibniz's rule in
    /// p for q = 0 only. A certificate may lie at any depth, since 0·a is 0 with the check a.
    /// Gives `None` if `var` affects none.
    pub(crate) fn certified_nearby(&mut self, check: Id, var: Var) -> Option<Id> {
        (self.may_fail_nearby(check) || self.is_certificate(check)).then_some(())?;
        let free = self.free(check);
        let above = self.reach(&[check], |graph, id, binder| {
            let may_move = binder != Some(var) && graph.free(id).meets(free);
            may_move && graph.may_fail_nearby(id) && !graph.is_certificate(id)
        });
        let widened = |graph: &mut Self, id, table: &Table<Id>| match graph.is_certificate(id) {
            true => graph.nearby(id, var),
            false => table.image(id),
        };
        let table = self.pass(above, |graph, id, table| {
            graph.rebuild(id, |graph, operand, binder| {
                if binder == Some(var) { operand } else { widened(graph, operand, table) }
            })
        });
        let wider = match table {
            Some(table) => widened(self, check, &table),
            None => self.unknown(Gap::NoSlope, free),
        };
        (wider != check).then_some(wider)
    }

    /// Whether a binder in the node may pass over a pole.
    pub(super) fn may_fail_nearby(&self, id: Id) -> bool {
        self.has(id, Traits::POLE | Traits::UNKNOWN) && self.has(id, Traits::HEAVY)
    }

    /// Whether a check is a theorem's hypothesis or shows continuity, and is not just a domain.
    fn is_certificate(&self, check: Id) -> bool {
        match self.node(check) {
            Node::Meet(first, second) => self.is_certificate(first) || self.is_certificate(second),
            node => matches!(node, Node::Nearby { .. } | Node::Regular(_)),
        }
    }

    /// A check that passes only where `check` does for all nearby values of `var`, and of the states
    /// of the equations around it, which may move with `var`. Each real that `var` perturbs moves by
    /// itself too, as Clarke's derivative requires. A function under a binder moves along its line.
    pub(super) fn nearby(&mut self, check: Id, var: Var) -> Id {
        if let Node::Meet(first, second) = self.node(check) {
            let [first, second] = [first, second].map(|either| self.nearby(either, var));
            return self.make(Node::Meet(first, second));
        } else if !self.may_fail_nearby(check) && !self.has_hidden_direction(check, var) {
            return check;
        }
        let (mut body, offsets) = self.off_line(check, var);
        let mut taken = self.names_in(check) | offsets | Vars::of(var);
        let mut places: Vec<(Var, Id)> = offsets.iter().map(|name| (name, Id::ZERO)).collect();
        for time in self.free(check).iter() {
            let states = self.states_in(&[check], time);
            if states.len() > MOST_STATES || taken.iter().count() + states.len() > BINDERS {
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

    fn has_hidden_direction(&mut self, root: Id, var: Var) -> bool {
        self.has(root, Traits::IMPLICIT)
            && self.perturbations(root, var).into_iter().any(|id| self.form(id) == Form::HiddenPole)
    }

    /// Whether a node is a perturbation whose direction is a constant other than 0.
    pub(super) fn is_sure_to_move(&self, id: Id) -> bool {
        matches!(self.node(id), Node::Perturbed { direction, .. } if self.sign(direction).is_some_and(|sign| sign.is_ne()))
    }

    /// The variables that a new one must differ from, so that no binder in `root` captures it.
    pub(super) fn names_in(&mut self, root: Id) -> Vars {
        let nodes = self.reach(&[root], |graph, id, _| !graph.free(id).is_empty());
        let bound: Vars = nodes.iter().filter_map(|&id| self.bound(id)).collect();
        self.free(root) | bound
    }

    /// The values in `root` that `var` perturbs. A function gives one for each argument.
    pub(super) fn perturbations(&mut self, root: Id, var: Var) -> Vec<Id> {
        let mut nodes = self.dependents(&[root], var);
        nodes.retain(|&id| {
            matches!(self.node(id), Node::Perturbed { var: own, slot, .. }
                if own == var && slot != ARGUMENT_SLOT)
        });
        nodes
    }

    /// Those that are reals outside all binders, unless the line of `var` is a whole neighbourhood.
    /// It is so if one real is all that moves, and is sure to.
    pub(super) fn reals_off_line(&mut self, root: Id, var: Var) -> Vec<Id> {
        let (mut reals, outside) = (self.perturbations(root, var), self.free(root));
        let is_lone = matches!(reals[..], [real] if self.is_sure_to_move(real));
        reals.retain(|&id| !is_lone && self.free(id) | outside == outside);
        reals
    }

    /// `root` with the perturbations by `var` written out, and some new variables. As those and `var`
    /// range near 0, the perturbed reals fill a neighbourhood.
    pub(crate) fn off_line(&mut self, root: Id, var: Var) -> (Id, Vars) {
        let taken = self.names_in(root) | Vars::of(var);
        let shared = taken.unused();
        let taken = taken | Vars::of(shared);
        let (mut offsets, mut names) = (Vec::new(), Vars::default());
        for real in self.reals_off_line(root, var) {
            let name = (taken | names).unused();
            let offset = if offsets.len() < MOST_OFFSETS && usize::from(name.0) < BINDERS {
                names = names | Vars::of(name);
                self.var(name)
            } else {
                // The noise keeps the shared variable from cancelling between two reals.
                names = names | Vars::of(shared);
                let (length, noise) = (self.var(shared), self.noise(Interval::hardware(-1.0, 1.0)));
                self.mul(length, noise)
            };
            offsets.push((real, offset));
        }
        (self.written_out(root, var, &offsets), names)
    }

    /// `root` with `point + var · direction` for each perturbation by `var`, plus its offset if any.
    fn written_out(&mut self, root: Id, var: Var, offsets: &[(Id, Id)]) -> Id {
        let image = self.rewrite_dependents(root, var, |graph, old, new| match graph.node(new) {
            Node::Perturbed { var: own, slot: ARGUMENT_SLOT, point, .. } if own == var => point,
            Node::Perturbed { var: own, point, direction, .. } if own == var => {
                let length = graph.var(var);
                let mut shift = graph.mul(length, direction);
                if let Some(&(_, offset)) = offsets.iter().find(|&&(real, _)| real == old) {
                    // Whatever moves must depend on `var`, even if its direction is 0.
                    shift = graph.add(offset, if shift == Id::ZERO { length } else { shift });
                }
                graph.add(point, shift)
            }
            _ => new,
        });
        image.unwrap_or_else(|| self.unknown(Gap::NoSlope, self.free(root)))
    }
}
