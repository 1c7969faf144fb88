//! Derivatives whose kinks keep their identity.
//!
//! At a kink the chain rule gives a set, of which each use may take another member. That is wider
//! than the Clarke derivative if one kink is used twice, as in a network with two hidden layers.
//! Nor can the uses be matched afterwards, since kinks that differ may agree at the point.

use super::{Graph, Id, Node, Traits, Var, Vars};
use crate::limits;
use rustc_hash::FxHashSet;

impl Graph {
    /// The `derivative` of `id` in `var` at 0, with `id` kept beside it if it uses a kink twice.
    pub(crate) fn keeping_kinks(&mut self, derivative: Id, id: Id, var: Var) -> Id {
        if self.has(id, Traits::JUMP | Traits::HEAVY | Traits::UNKNOWN) {
            return derivative;
        }
        let (mut used, mut is_shared) = (FxHashSet::default(), false);
        for user in self.reach(&[derivative], |graph, id, _| graph.has(id, Traits::JUMP)) {
            self.operands(self.node(user), |operand, _| {
                is_shared |= self.has(operand, Traits::JUMP) && !used.insert(operand);
            });
        }
        if !is_shared {
            return derivative;
        }
        let body = self.continuous_where_unchosen(id, var);
        let slope = self.make(Node::Slope { var, body, at: Id::ZERO });
        self.make(Node::Meet(derivative, slope))
    }

    /// The function and the variable of a derivative that keeps its kinks.
    pub(crate) fn kept_function(&self, id: Id) -> Option<(Id, Var)> {
        let Node::Meet(first, second) = self.node(id) else { return None };
        let Node::Slope { var, body, at: Id::ZERO } = self.node(second) else { return None };
        let is_explicit = !self.has(first, Traits::HEAVY)
            && !self.has(body, Traits::JUMP | Traits::HEAVY | Traits::UNKNOWN);
        is_explicit.then_some((body, var))
    }

    /// `root` with each such derivative in a variable of its own, not yet set to 0, and those
    /// variables, which are not among `taken`. Equal switches then belong to one kink.
    pub(crate) fn with_kinks_apart(&mut self, root: Id, taken: Vars) -> Option<(Id, Vars)> {
        let (taken, mut fresh) = (taken | self.free(root), Vars::default());
        let may_jump = |graph: &Self, id, _| graph.has(id, Traits::JUMP);
        let apart = self.rewrite(root, may_jump, |graph, id, rebuilt| {
            let new = (taken | fresh).unused();
            let kept = graph.kept_function(id).filter(|_| usize::from(new.0) <= limits::BINDERS);
            let Some((body, var)) = kept else { return rebuilt };
            let name = graph.var(new);
            let body = graph.substitute(body, var, name);
            fresh = fresh | Vars::of(new);
            graph.slope(body, new)
        })?;
        (usize::from((taken | fresh).unused().0) <= limits::BINDERS).then_some((apart, fresh))
    }
}
