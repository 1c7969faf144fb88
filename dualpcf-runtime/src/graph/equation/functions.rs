//! Functions of one real that solve integral equations: yᵢ(x) = Gᵢ(x), where x is the equations'
//! variable and yᵢ is its state i, which only a [`Node::Call`] uses.

use super::{Equations, Tangents};
use crate::graph::{Gap, Graph, Id, Node, Traits, Var, Vars};
use std::mem::discriminant;

/// State i plus this stands for the derivative of function i, while a tangent is being made.
const DERIVATIVE: usize = 1 << 16;

impl Equations {
    /// `root` with the solution in place of the unknown functions.
    pub(super) fn put_in(self, graph: &mut Graph, root: Id) -> Id {
        graph.with_calls(root, self.var, self.free(graph), |graph, index, at| match index {
            DERIVATIVE.. => self.slope(graph, index - DERIVATIVE, at),
            _ => self.unknown(graph, index, at),
        })
    }

    /// yᵢ′(at), from the derivative of its equation. If that holds y′ again it is a linear equation
    /// in y′, which is solved only where it contracts. The derivatives of the iterates of G then
    /// converge to its solution, by the fibre contraction theorem. That holds within a range that no
    /// call leaves, so y must be solved on both sides of `at`.
    fn slope(self, graph: &mut Graph, index: usize, at: Id) -> Id {
        let (var, equations) = (self.var, graph.items(self.list));
        let equation = equations[index];
        let has_step = graph.cut_at_steps(equation, var) != equation;
        let slope = |equation| {
            let cut = graph.cut_at_steps(equation, var);
            let slope = graph.slope(cut, var);
            graph.first_forms(slope, var)
        };
        let slopes: Vec<_> = equations.into_iter().map(slope).collect();
        let (own, slopes) = (slopes[index], graph.list(&slopes));
        let call = |graph: &mut Graph, index: usize, at| match index.checked_sub(DERIVATIVE) {
            Some(index) => graph.call(var, index, at),
            None => self.unknown(graph, index, at),
        };
        let slopes = graph.unguarded(slopes, var);
        let equations = graph.with_calls(slopes, var, self.free(graph), call);
        let slope = self.derived(equations).unknown(graph, index, at);
        if graph.states_in(&[own], var).iter().any(|&state| state >= DERIVATIVE) {
            let x = graph.var(var);
            let body = self.unknown(graph, index, x);
            let is_solved = graph.make(Node::Nearby { var, body, at });
            return graph.guard(is_solved, slope);
        }
        let formula = self.put_in(graph, own);
        let formula = graph.substitute(formula, var, at);
        // A polynomial is quicker to evaluate, but the formula needs no analytic kernel.
        let has_jump = has_step || graph.has(own, Traits::SPIKE);
        let slope = if has_jump { formula } else { graph.make(Node::Meet(slope, formula)) };
        let value = self.unknown(graph, index, at);
        graph.guard(value, slope)
    }

    /// The equations z = G′[y]·z + Ġ[y] for the tangent z, by the implicit function theorem.
    fn linearised(self, graph: &mut Graph, tangent: Tangents<'_>) -> Id {
        let (var, equations) = (self.var, graph.items(self.list));
        let motions: Vec<_> = equations.iter().map(|&it| tangent(it).unwrap_or(Id::ZERO)).collect();
        let epsilon = (graph.free(self.list) | Vars::of(var)).unused();
        let incoming = self.free(graph) | Vars::of(epsilon);
        let perturbed = |graph: &mut Graph, index: usize, at| {
            let (point, direction) = (self.unknown(graph, index, at), graph.call(var, index, at));
            graph.make(Node::Perturbed { var: epsilon, slot: index as u32, point, direction })
        };
        let linear = |(equation, motion): (Id, Id)| {
            let moved = graph.with_calls(equation, var, incoming, perturbed);
            let rate = graph.slope(moved, epsilon);
            let [rate, motion] = [rate, motion].map(|id| graph.first_forms(id, var));
            let [rate, motion] = [rate, motion].map(|id| graph.unguarded(id, var));
            let (rate, motion) =
                (graph.substitute(rate, epsilon, Id::ZERO), self.put_in(graph, motion));
            graph.add(rate, motion)
        };
        let linear: Vec<_> = equations.into_iter().zip(motions).map(linear).collect();
        graph.list(&linear)
    }
}

impl Graph {
    pub(super) fn call(&mut self, var: Var, index: usize, at: Id) -> Id {
        let function = self.state(var, index);
        self.make(Node::Call(function, at))
    }

    /// The function and the argument of a call.
    pub(crate) fn as_call(&self, id: Id) -> Option<(usize, Id)> {
        let Node::Call(function, at) = self.node(id) else { return None };
        let Node::State(_, index) = self.node(function) else { return None };
        Some((index as usize, at))
    }

    /// `root` with `image(function, argument)` in place of each call; `incoming` holds the variables
    /// that are new in those.
    pub(super) fn with_calls(
        &mut self,
        root: Id,
        var: Var,
        incoming: Vars,
        image: impl Fn(&mut Self, usize, Id) -> Id,
    ) -> Id {
        // This renames the binders that would capture those.
        let (itself, same) =
            (self.var(var), |graph: &mut Self, own| graph.make(Node::State(var, own)));
        let root = self.replace(root, var, itself, incoming, &same);
        self.rewritten(root, var, |graph, id| match graph.as_call(id) {
            Some((index, at)) => image(graph, index, at),
            None => id,
        })
    }

    /// `root` with `rule` applied to each node that depends on `var`, after its operands.
    pub(in crate::graph) fn rewritten(
        &mut self,
        root: Id,
        var: Var,
        rule: impl Fn(&mut Self, Id) -> Id,
    ) -> Id {
        let moves = |graph: &Self, id, binder| binder != Some(var) && graph.depends(id, var);
        let image = self.rewrite(root, moves, |graph, id, rebuilt| {
            // What an operation folds to has been rewritten already.
            let is_same = discriminant(&graph.node(id)) == discriminant(&graph.node(rebuilt));
            if is_same { rule(graph, rebuilt) } else { rebuilt }
        });
        image.unwrap_or_else(|| self.unknown(Gap::NoSlope, self.free(root)))
    }

    /// A tangent without its second forms. They are for poles, and call for derivatives of the
    /// unknown functions that the first do not.
    fn first_forms(&mut self, root: Id, var: Var) -> Id {
        self.rewritten(root, var, |graph, id| match graph.node(id) {
            Node::Meet(first, _) => first,
            _ => id,
        })
    }

    /// A tangent without the checks of the rules that made it. Equations are solved only where they
    /// are analytic, and a tangent is used only where they are solved.
    fn unguarded(&mut self, root: Id, var: Var) -> Id {
        self.rewritten(root, var, |graph, id| match graph.node(id) {
            Node::Guard { value, .. } if graph.depends(value, var) => value,
            _ => id,
        })
    }

    /// `root` without the guards that depend on `var`.
    pub(crate) fn without_guards(&mut self, mut root: Id, var: Var) -> Id {
        // What folds once a guard is gone leaves guards of its own.
        for _ in 0..2 {
            root = self.rewritten(root, var, |graph, id| match graph.node(id) {
                Node::Guard { value, .. } => value,
                _ => id,
            });
        }
        root
    }

    /// A function's value by its equation, from the solution at `inside` of each call's argument.
    pub(crate) fn by_its_equation(&mut self, id: Id, inside: impl Fn(&mut Self, Id) -> Id) -> Id {
        let (equations, index, at) = self.recursive(id);
        let (equation, free) = (self.items(equations.list)[index], equations.free(self));
        let value = self.with_calls(equation, equations.var, free, |graph, index, at| {
            let at = inside(graph, at);
            equations.unknown(graph, index, at)
        });
        self.substitute(value, equations.var, at)
    }

    /// The tangent of a call whose argument moves at `rate`.
    pub(in crate::graph) fn call_rule(&mut self, id: Id, rate: Option<Id>) -> Option<Id> {
        let Node::Call(function, at) = self.node(id) else { return None };
        let slope = match self.node(function) {
            Node::State(var, index) if (index as usize) < DERIVATIVE => {
                self.call(var, index as usize + DERIVATIVE, at)
            }
            _ => self.unknown(Gap::NoSlope, self.free(id)),
        };
        Some(self.mul(slope, rate?))
    }

    pub(super) fn functions_rule(&mut self, id: Id, tangent: Tangents<'_>) -> Option<Id> {
        let (equations @ Equations { list, .. }, index, at) = self.recursive(id);
        let by_argument = tangent(at).map(|rate| {
            let slope = equations.slope(self, index, at);
            self.mul(slope, rate)
        });
        let by_equations = tangent(list).map(|motion| {
            let linear =
                self.derived_equations((list, motion), |it| equations.linearised(it, tangent));
            let rate = equations.derived(linear).unknown(self, index, at);
            self.guard(id, rate)
        });
        by_argument.into_iter().chain(by_equations).reduce(|a, b| self.add(a, b))
    }
}
