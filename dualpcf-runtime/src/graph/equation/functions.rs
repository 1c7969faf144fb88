//! Functions of one real that solve integral equations: yᵢ(x) = Gᵢ(x), where x is the equations'
//! variable and yᵢ is its state i, which only a [`Node::Call`] uses.

use super::Tangents;
use crate::graph::{Gap, Graph, Id, Node, Origin, Table, Traits, Unknowns, Var, Vars};
use std::mem::discriminant;

/// State i plus this stands for the derivative of function i, while a tangent is being made.
const DERIVATIVE: u32 = 1 << 16;

/// The solution of some integral equations.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub(super) var: Var,
    pub(super) equations: Id,
    pub(super) origin: Origin,
}

impl Solution {
    pub(super) fn at(self, graph: &mut Graph, index: u32, at: Id) -> Id {
        let Self { var, equations, origin } = self;
        let (unknowns, index) = (Unknowns::Functions, index as u16);
        graph.make(Node::Recursive { unknowns, var, index, equations, at, origin })
    }

    /// The solution of equations for a derivative of this one.
    fn derived(self, equations: Id) -> Self {
        Self { equations, origin: Origin::DERIVED, ..self }
    }

    pub(super) fn free(self, graph: &Graph) -> Vars {
        graph.free(self.equations).without(self.var)
    }

    /// `root` with the solution in place of the unknown functions.
    pub(super) fn put_in(self, graph: &mut Graph, root: Id) -> Id {
        graph.with_calls(root, self.var, self.free(graph), |graph, index, at| match index {
            DERIVATIVE.. => self.slope(graph, index - DERIVATIVE, at),
            _ => self.at(graph, index, at),
        })
    }

    /// yᵢ′(at), from the derivative of its equation. If that holds y′ again it is a linear equation
    /// in y′, which is solved only where it contracts. The derivatives of the iterates of G then
    /// converge to its solution, by the fibre contraction theorem.
    fn slope(self, graph: &mut Graph, index: u32, at: Id) -> Id {
        let (var, equations) = (self.var, graph.items(self.equations));
        let equation = equations[index as usize];
        let has_step = graph.cut_at_steps(equation, var) != equation;
        let slope = |equation| {
            let cut = graph.cut_at_steps(equation, var);
            let slope = graph.slope(cut, var);
            graph.first_forms(slope, var)
        };
        let slopes: Vec<_> = equations.into_iter().map(slope).collect();
        let (own, slopes) = (slopes[index as usize], graph.list(&slopes));
        let call = |graph: &mut Graph, index: u32, at| match index.checked_sub(DERIVATIVE) {
            Some(index) => graph.call(var, index, at),
            None => self.at(graph, index, at),
        };
        let slopes = graph.unguarded(slopes, var);
        let equations = graph.with_calls(slopes, var, self.free(graph), call);
        let mut slope = self.derived(equations).at(graph, index, at);
        // A polynomial is quicker to evaluate, but the formula needs no analytic kernel.
        if graph.states_in(&[own], var).iter().all(|&state| state < DERIVATIVE as usize) {
            let formula = self.put_in(graph, own);
            let formula = graph.substitute(formula, var, at);
            let has_jump = has_step || graph.has(own, Traits::SPIKE);
            slope = if has_jump { formula } else { graph.make(Node::Meet(slope, formula)) };
        }
        let value = self.at(graph, index, at);
        graph.guard(value, slope)
    }

    /// The equations z = G′[y]·z + Ġ[y] for the tangent z, by the implicit function theorem.
    fn linearised(self, graph: &mut Graph, tangent: Tangents<'_>) -> Id {
        let (var, equations) = (self.var, graph.items(self.equations));
        let motions: Vec<_> = equations.iter().map(|&it| tangent(it).unwrap_or(Id::ZERO)).collect();
        let epsilon = (graph.free(self.equations) | Vars::of(var)).unused();
        let incoming = self.free(graph) | Vars::of(epsilon);
        let perturbed = |graph: &mut Graph, index: u32, at| {
            let (point, direction) = (self.at(graph, index, at), graph.call(var, index, at));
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
    pub(super) fn call(&mut self, var: Var, index: u32, at: Id) -> Id {
        let function = self.state(var, index as usize);
        self.make(Node::Call(function, at))
    }

    /// The function and the argument of a call.
    pub(crate) fn as_call(&self, id: Id) -> Option<(u32, Id)> {
        let Node::Call(function, at) = self.node(id) else { return None };
        let Node::State(_, index) = self.node(function) else { return None };
        Some((index, at))
    }

    /// `root` with `image(function, argument)` in place of each call; `incoming` holds the variables
    /// that are new in those.
    pub(super) fn with_calls(
        &mut self,
        root: Id,
        var: Var,
        incoming: Vars,
        image: impl Fn(&mut Self, u32, Id) -> Id,
    ) -> Id {
        let (itself, same) =
            (self.var(var), |graph: &mut Self, own| graph.state(var, own as usize));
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
        let ids = self.dependents(&[root], var);
        let table =
            self.pass(ids, |graph, id, table: &Table<Id>| {
                let rebuilt = graph.rebuild(id, |_, operand, binder| {
                    if binder == Some(var) { operand } else { table.image(operand) }
                });
                // What an operation folds to has been rewritten already.
                let is_same = discriminant(&graph.node(id)) == discriminant(&graph.node(rebuilt));
                if is_same { rule(graph, rebuilt) } else { rebuilt }
            });
        table.map_or_else(|| self.unknown(Gap::NoSlope, self.free(root)), |it| it.image(root))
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

    /// Whether `equations` seem to need no value of the functions where `var` is `point`.
    pub(crate) fn needs_no_calls_at(&mut self, equations: Id, var: Var, point: Id) -> bool {
        let same = |graph: &mut Self, own| graph.state(var, own as usize);
        let values = self.replace(equations, var, point, self.free(point) | Vars::of(var), &same);
        let values = self.rewritten(values, var, |graph, id| match graph.node(id) {
            Node::Integral { from, to, .. } if from == to => Id::ZERO,
            _ => id,
        });
        let values = self.without_guards(values, var);
        !self.depends(values, var)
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
        let Node::Recursive { var, index, equations, at, origin, .. } = self.node(id) else {
            return id;
        };
        let solution = Solution { var, equations, origin };
        let equation = self.items(equations)[usize::from(index)];
        let value = self.with_calls(equation, var, solution.free(self), |graph, index, at| {
            let at = inside(graph, at);
            solution.at(graph, index, at)
        });
        self.substitute(value, var, at)
    }

    /// The tangent of a call whose argument moves at `rate`.
    pub(in crate::graph) fn call_rule(&mut self, id: Id, rate: Option<Id>) -> Option<Id> {
        let Node::Call(function, at) = self.node(id) else { return None };
        let slope = match self.node(function) {
            Node::State(var, index) if index < DERIVATIVE => self.call(var, index + DERIVATIVE, at),
            _ => self.unknown(Gap::NoSlope, self.free(id)),
        };
        Some(self.mul(slope, rate?))
    }

    pub(super) fn functions_rule(&mut self, id: Id, tangent: Tangents<'_>) -> Option<Id> {
        let Node::Recursive { var, index, equations, at, origin, .. } = self.node(id) else {
            return None;
        };
        let (solution, index) = (Solution { var, equations, origin }, u32::from(index));
        let by_argument = tangent(at).map(|rate| {
            let slope = solution.slope(self, index, at);
            self.mul(slope, rate)
        });
        let by_equations = tangent(equations).map(|motion| {
            let equations =
                self.derived_equations((equations, motion), |it| solution.linearised(it, tangent));
            let rate = solution.derived(equations).at(self, index, at);
            self.guard(id, rate)
        });
        by_argument.into_iter().chain(by_equations).reduce(|a, b| self.add(a, b))
    }
}
