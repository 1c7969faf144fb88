//! Reals that need one another's values: x = G(x), where xᵢ is state i of a variable.

use super::{Equations, Tangents};
use crate::graph::{Graph, Id, Node, Origin, Sought, Unknowns, Var, Vars};
use crate::stack;

/// Tarjan's search for the strongly connected components of a system. Each is solved by itself,
/// and only for the unknowns that close a cycle: the others are substituted.
struct Decomposition<'a> {
    graph: &'a mut Graph,
    var: Var,
    origin: Origin,
    equations: &'a [Id],
    arguments: Vars,
    /// When each unknown was first reached, counted from 1.
    reached: Vec<usize>,
    visits: usize,
    closes_cycle: Vec<bool>,
    /// The unknowns that have been searched but not solved, each after those that it needs.
    finished: Vec<usize>,
    is_finished: Vec<bool>,
    solutions: Vec<Option<Id>>,
}

impl Graph {
    /// The fixed points of `equations`, in which `var` itself stands for something that may
    /// depend on every unknown. The unknowns are functions of the variables in `arguments`, so
    /// those whose equations [ignore](super::ignored) one must be unique.
    pub(crate) fn fixed_points(
        &mut self,
        var: Var,
        equations: &[Id],
        arguments: Vars,
        origin: Origin,
    ) -> Vec<Id> {
        // One more unknown, the sum of the others, takes the place of `var`.
        let everything = self.state(var, equations.len());
        let mut equations: Vec<Id> =
            equations.iter().map(|&it| self.with_variable(it, var, everything)).collect();
        equations.push((0..equations.len()).fold(Id::ZERO, |sum, index| {
            let state = self.state(var, index);
            self.add(sum, state)
        }));
        let count = equations.len();
        let mut search = Decomposition {
            graph: self,
            var,
            origin,
            equations: &equations,
            arguments,
            reached: vec![0; count],
            visits: 0,
            closes_cycle: vec![false; count],
            finished: Vec::new(),
            is_finished: vec![false; count],
            solutions: vec![None; count],
        };
        for unknown in 0..count - 1 {
            if search.reached[unknown] == 0 {
                search.visit(unknown);
            }
        }
        search.solutions.into_iter().take(count - 1).flatten().collect()
    }

    /// Whether `map` may jump without taking the values between, as a tied test does take them.
    pub(crate) fn may_skip_values(&mut self, map: Id, var: Var) -> bool {
        use Unknowns::{Reals, TailSlopes, Tails};
        let is_set = |node| {
            matches!(
                node,
                Node::AtMax { .. }
                    | Node::Zero { simple: false, .. }
                    | Node::Recursive { unknowns: Reals | Tails | TailSlopes, .. }
                    | Node::Unknown(..)
            )
        };
        let moving = self.dependents(&[map], var);
        moving.into_iter().any(|id| is_set(self.node(id))) || self.continuous(map, var) != map
    }

    /// The derivative of each of the n equations in `list` as state i moves at the rate of state n + i.
    pub(crate) fn directional_rates(&mut self, var: Var, list: Id) -> Vec<Id> {
        let key = (list, self.var(var));
        let rates = self.derived_equations(key, |graph| {
            let equations = graph.items(list);
            let direction =
                |graph: &mut Self, index| Some(graph.state(var, equations.len() + index as usize));
            let rates: Vec<_> =
                equations.iter().map(|&it| graph.rate(it, var, direction)).collect();
            graph.list(&rates)
        });
        self.items(rates)
    }

    /// The implicit function theorem (Clarke 7.1): where I − ∂G is regular at the one fixed point
    /// x, the tangent v solves v = ∂G(x)·v + Ġ(x).
    pub(super) fn reals_rule(&mut self, id: Id, tangent: Tangents<'_>) -> Option<Id> {
        let (equations, index, at) = self.recursive(id);
        let simple @ Equations { var, list, .. } =
            Equations { unknowns: Unknowns::SimpleReals, ..equations };
        let linear = self.derived_equations((list, tangent(list)?), |graph| {
            let equations = graph.items(list);
            let mut rates = graph.directional_rates(var, list);
            for (rate, &equation) in rates.iter_mut().zip(&equations) {
                let motion = tangent(equation).unwrap_or(Id::ZERO);
                let motion = graph.where_directions_are_continuous(equation, var, motion);
                *rate = graph.add(*rate, motion);
            }
            let mut states: Vec<_> =
                (0..rates.len()).map(|index| simple.unknown(graph, index, at)).collect();
            states.extend((0..rates.len()).map(|index| graph.state(var, index)));
            let rates = graph.list(&rates);
            graph.with_states(rates, var, &states)
        });
        let rate = simple.derived(linear).unknown(self, index, at);
        let point = simple.unknown(self, index, at);
        Some(self.guard(point, rate))
    }

    /// Ġ, given as `motion`, with a value only where the direction k of each perturbation a + s·k in
    /// the equation is continuous in the states. The theorem needs that, and ∂G does not show it,
    /// since it is taken at s = 0. Each state's check holds for nearby values of the others too.
    fn where_directions_are_continuous(&mut self, equation: Id, var: Var, motion: Id) -> Id {
        let checked = self.rewritten(equation, var, |graph, id| {
            let Node::Perturbed { direction, .. } = graph.node(id) else { return id };
            graph.states_in(&[direction], var).into_iter().fold(id, |id, state| {
                let unit = |_: &mut Self, own| (own as usize == state).then_some(Id::ONE);
                let (moved, epsilon) = graph.with_perturbed_states(direction, var, unit);
                let check = graph.continuous(moved, epsilon);
                if check == moved {
                    return id;
                }
                let check = graph.substitute(check, epsilon, Id::ZERO);
                graph.guard(check, id)
            })
        });
        if checked == equation { motion } else { self.guard(checked, motion) }
    }
}

impl Decomposition<'_> {
    /// Gives the time of the earliest unsolved unknown that this one leads to.
    fn visit(&mut self, unknown: usize) -> usize {
        self.visits += 1;
        self.reached[unknown] = self.visits;
        let (mut earliest, before) = (self.visits, self.finished.len());
        for needed in self.graph.states_in(&[self.equations[unknown]], self.var) {
            if self.reached[needed] == 0 {
                earliest = earliest.min(stack::deeper(|| self.visit(needed)));
            } else if self.solutions[needed].is_none() {
                earliest = earliest.min(self.reached[needed]);
                self.closes_cycle[needed] |= !self.is_finished[needed];
            }
        }
        self.finished.push(unknown);
        self.is_finished[unknown] = true;
        if earliest == self.reached[unknown] {
            let component = self.finished.split_off(before);
            self.solve(&component);
        }
        earliest
    }

    fn solve(&mut self, component: &[usize]) {
        let (var, origin) = (self.var, self.origin);
        let (kept, others): (Vec<usize>, Vec<usize>) =
            component.iter().partition(|&&unknown| self.closes_cycle[unknown]);
        for (index, &unknown) in kept.iter().enumerate() {
            let is_alone = kept.len() == 1;
            self.solutions[unknown] =
                Some(if is_alone { self.graph.var(var) } else { self.graph.state(var, index) });
        }
        self.substitute_for(&others);
        let bodies: Vec<Id> = kept.iter().map(|&unknown| self.substituted(unknown)).collect();
        let list = self.graph.list(&bodies);
        let ignored =
            bodies.iter().fold(self.arguments, |left, &body| self.graph.ignored_by(body, left));
        let simple = !ignored.is_empty();
        let unknowns = if simple { Unknowns::SimpleReals } else { Unknowns::Reals };
        let (sought, graph) = (Sought::FixedPoint, &mut *self.graph);
        for (index, &unknown) in kept.iter().enumerate() {
            self.solutions[unknown] = Some(match bodies[..] {
                [body] if !graph.depends(body, var) => body,
                [body] => graph.make(Node::Zero { sought, simple, var, body, origin }),
                _ => Equations { unknowns, var, list, origin }.unknown(graph, index, Id::ZERO),
            });
        }
        self.substitute_for(&others);
    }

    fn substitute_for(&mut self, unknowns: &[usize]) {
        for &unknown in unknowns {
            self.solutions[unknown] = Some(self.substituted(unknown));
        }
    }

    /// An unknown's equation, with what is known of each unknown in it.
    fn substituted(&mut self, unknown: usize) -> Id {
        let (equation, var, solutions) = (self.equations[unknown], self.var, &self.solutions);
        let solution = |index: usize| solutions[index].expect("it comes before its users");
        let needed = self.graph.states_in(&[equation], var).into_iter();
        let incoming =
            needed.fold(Vars::default(), |all, own| all | self.graph.free(solution(own)));
        self.graph.replace(equation, var, Id::ZERO, incoming, &|_, index| solution(index as usize))
    }
}
