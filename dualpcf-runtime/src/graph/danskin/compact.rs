//! The hypothesis that a search does not escape to a point that it leaves out.

use crate::graph::nearby::Hypothesis;
use crate::graph::tame::Form;
use crate::graph::{Graph, Id, Node, Sought, Traits, Var};

/// The points that a search leaves out are well below its maximum, or have no zero near them before
/// its root. It then works on a compact set. Without that it may jump: sup p²/(p² + t²) is 0 at
/// p = 0, and 1 beside it.
pub(in crate::graph) struct Compact {
    pub(super) search: Id,
    pub(super) parameter: Option<Var>,
    /// Further checks that have to pass at the maximisers.
    pub(super) checks: Vec<Id>,
}

impl Hypothesis for Compact {
    fn check(&self, graph: &mut Graph, parameter: Var) -> Id {
        if !graph.may_pass_a_pole(self.search, parameter) {
            return Id::ZERO;
        }
        let search = match graph.magnifies_a_cut(self.search, parameter) {
            true => graph.with_cuts_as_poles(self.search),
            false => self.search,
        };
        match graph.node(search) {
            Node::Zero { sought, var, body, origin, .. } => {
                graph.make(Node::Zero { sought, simple: true, var, body, origin })
            }
            Node::Sup { var, body } | Node::AtMax { var, body, .. } => {
                let position = graph.var(var);
                let what =
                    self.checks.iter().fold(position, |what, &check| graph.guard(check, what));
                let attained = graph.make(Node::AtMax { var, body, what, is_rate: false });
                let uniform =
                    graph.is_uniformly_smooth(search, parameter).filter(|_| self.checks.is_empty());
                uniform.map_or(attained, |uniform| graph.make(Node::Meet(attained, uniform)))
            }
            _ => Id::ZERO,
        }
    }
}

impl Graph {
    /// `value`, provided that a search is compact and `checks` pass at its maximisers, for all nearby
    /// values of `var`. The search is then continuous.
    pub(in crate::graph) fn where_compact(
        &mut self,
        search: Id,
        checks: Vec<Id>,
        var: Var,
        value: Id,
    ) -> Id {
        let compact = self.certify(Compact { search, parameter: Some(var), checks }, Some(var));
        compact.conclude(self, |_, _| Some(value)).unwrap_or(value)
    }

    /// A check that the first two derivatives by `parameter` of a supremum's function are bounded
    /// wherever that is nearly greatest. Near a point that is left out, the function and its
    /// derivative are then equicontinuous in the parameter, which serves in place of compactness.
    fn is_uniformly_smooth(&mut self, search: Id, parameter: Var) -> Option<Id> {
        let Node::Sup { var, body } = self.node(search) else { return None };
        // A derivative along one line shows nothing of how a state or a second argument acts.
        let ids = self.reach(&[body], |_, _, _| true);
        let is_argument =
            |&id: &Id| matches!(self.node(id), Node::Perturbed { var, .. } if var == parameter);
        let arguments: Vec<Id> = ids.iter().copied().filter(is_argument).collect();
        if ids.iter().any(|&id| matches!(self.node(id), Node::State(..)))
            || arguments.len() > 1
            || !arguments.iter().all(|&argument| self.is_sure_to_move(argument))
            || var == parameter
            || self.has(body, Traits::HEAVY)
            || self.perturbs_function_of(body, var, parameter)
        {
            return None;
        }
        let rate = self.slope(body, parameter);
        let [rate, bend] = [rate, self.slope(rate, parameter)]
            .map(|what| self.make(Node::AtMax { var, body, what, is_rate: true }));
        Some(self.guard(bend, rate))
    }

    /// Whether `parameter` perturbs a function whose argument depends on `var`. Functions near that
    /// one vary with `var` in ways that no derivative of `body` shows.
    pub(super) fn perturbs_function_of(&mut self, body: Id, var: Var, parameter: Var) -> bool {
        let mut moving = self.dependents(&[body], var).into_iter();
        moving.any(|id| matches!(self.node(id), Node::Perturbed { var, .. } if var == parameter))
    }

    /// Whether a node is a search whose function may have a pole in the search's own variable.
    pub(in crate::graph) fn may_pass_a_pole(&mut self, id: Id, parameter: Var) -> bool {
        let (Node::Sup { var, body }
        | Node::AtMax { var, body, .. }
        | Node::Zero { sought: Sought::Root, var, body, .. }) = self.node(id)
        else {
            return false;
        };
        // No pole beneath another binder is passed, unless that is a supremum and joins the search.
        let nodes = self.reach(&[body], |graph, id, binder| {
            let is_open = graph.bound(id).is_none() || matches!(graph.node(id), Node::Sup { .. });
            is_open
                && binder != Some(var)
                && graph.has(id, Traits::PARTIAL)
                && graph.depends(id, var)
        });
        let has_pole = |&id: &Id| match (self.form(id), self.node(id)) {
            (Form::Tame | Form::Steep | Form::Solved, _) => false,
            (Form::Pole, Node::Div(_, divisor, _)) => self.depends(divisor, var),
            (Form::Pole | Form::HiddenPole, _) => true,
        };
        nodes.iter().any(has_pole)
            || self.magnifies_a_cut(id, parameter)
            || self.has_inner_direction_with_pole(body, var)
    }

    /// Evaluation does not stop at the pole of a direction, so a search passes that even beneath a binder.
    fn has_inner_direction_with_pole(&mut self, body: Id, var: Var) -> bool {
        self.has(body, Traits::HEAVY)
            && self.has(body, Traits::PERTURBED)
            && self.dependents(&[body], var).into_iter().any(|id| {
                matches!(self.node(id), Node::Perturbed { var: own, .. }
                        if self.untame_direction(id, own).is_some_and(|it| self.depends(it, var)))
            })
    }
}
