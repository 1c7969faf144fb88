//! The calls of a recursion that are not unfolded, as a closed system of functional equations.
//!
//! Function i at the arguments a is `bodies[i]`. There the first states are a, and the later ones
//! the values of `calls`. Whatever else the recursion depends on is one more argument, which each
//! call passes on, so that a bound on a region of arguments holds for nearby parameters too.

use super::{Equations, Tangents};
use crate::graph::{
    Gap, Graph, Id, Node, Origin, Table, Traits, Unknowns, Var, Vars, position_or_push,
};
use rustc_hash::FxHashMap;

/// The highest power of an argument that is taken out of a rational function.
const DEGREE: u32 = 1 << 10;

pub(crate) struct Recursion {
    pub(crate) var: Var,
    pub(crate) arity: usize,
    pub(crate) bodies: Vec<Id>,
    /// The function and the arguments of each call. They hold no calls themselves.
    pub(crate) calls: Vec<(usize, Vec<Id>)>,
}

/// Function i's derivative in an argument, or with `None` a witness that the recursion itself is
/// bounded and contracts: the solution of wᵢ = Bᵢ + Σ ∂Bᵢ/∂cₖ·w(argumentsₖ).
type Derivative = (usize, Option<usize>);

impl Recursion {
    fn encode(&self, graph: &mut Graph) -> Id {
        let mut items = vec![graph.integer(self.arity as i64), graph.list(&self.bodies)];
        for (function, arguments) in &self.calls {
            let function = graph.integer(*function as i64);
            items.push(graph.list(&[&[function], &arguments[..]].concat()));
        }
        graph.list(&items)
    }

    pub(crate) fn decode(graph: &Graph, var: Var, list: Id) -> Option<Self> {
        let count = |id| graph.exact(id)?.numer().to_usize();
        let call = |&list: &Id| {
            let items = graph.items(list);
            Some((count(*items.first()?)?, items[1..].to_vec()))
        };
        let [arity, bodies, ref calls @ ..] = graph.items(list)[..] else { return None };
        let calls = calls.iter().map(call).collect::<Option<_>>()?;
        Some(Self { var, arity: count(arity)?, bodies: graph.items(bodies), calls })
    }

    /// Its functions at `arguments`, if its parameters can be made arguments.
    pub(crate) fn tails(
        &self,
        graph: &mut Graph,
        arguments: &[Id],
        origin: Origin,
    ) -> Option<Vec<Id>> {
        let (var, list) = (self.var, self.encode(graph));
        let outside = graph.free(list).without(var);
        let is_parameter = |graph: &Graph, id| {
            (graph.free(id) | outside) == outside && !matches!(graph.node(id), Node::List(..))
        };
        let ids = graph
            .reach(&[list], |graph, id, _| !graph.free(id).is_empty() && !is_parameter(graph, id));
        let mut parameters = Vec::new();
        for &id in &ids {
            graph.bound(id).is_none_or(|own| !outside.has(own) && own != var).then_some(())?;
            graph.operands(graph.node(id), |operand, _| {
                if !graph.free(operand).is_empty() && is_parameter(graph, operand) {
                    position_or_push(&mut parameters, operand);
                }
            });
        }
        let arity = self.arity + parameters.len();
        let table = graph.pass(ids, |graph, id, table: &Table<Id>| match graph.node(id) {
            Node::State(own, index) if own == var && index as usize >= self.arity => {
                graph.state(var, index as usize + parameters.len())
            }
            _ => graph.rebuild(id, |graph, operand, _| {
                match parameters.iter().position(|&own| own == operand) {
                    Some(place) => graph.state(var, self.arity + place),
                    None => table.image(operand),
                }
            }),
        })?;
        let mut closed = Self { arity, ..Self::decode(graph, var, table.image(list))? };
        let passed: Vec<_> = (self.arity..arity).map(|index| graph.state(var, index)).collect();
        closed.calls.iter_mut().for_each(|(_, arguments)| arguments.extend(&passed));
        let (list, at) = (closed.encode(graph), graph.list(&[arguments, &parameters].concat()));
        if graph.free(list) != Vars::of(var) || graph.has(list, Traits::UNKNOWN) {
            return None;
        }
        let equations = Equations { unknowns: Unknowns::Tails, var, list, origin };
        Some((0..self.bodies.len()).map(|index| equations.unknown(graph, index, at)).collect())
    }

    /// The recursion for the derivatives in one `argument`, by the chain rule. The functions of this
    /// one are the unknowns of `equations`.
    fn derivative(&self, graph: &mut Graph, argument: usize, equations: Equations) -> Self {
        let Self { var, arity, .. } = *self;
        // The new calls follow the old ones, until those are replaced by their values.
        let first = arity + self.calls.len();
        let functions = || 0..self.bodies.len();
        let mut wanted: Vec<Derivative> = functions()
            .map(|i| (i, Some(argument)))
            .chain(functions().map(|i| (i, None)))
            .collect();
        let (mut bodies, mut calls, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut partials = |graph: &mut Graph, id| {
            known.entry(id).or_insert_with(|| graph.partials(id, var)).clone()
        };
        while let Some(&(function, by)) = wanted.get(bodies.len()) {
            let mut sum = if by.is_some() { Id::ZERO } else { self.bodies[function] };
            for (state, partial) in partials(graph, self.bodies[function]) {
                let Some((callee, arguments)) = state.checked_sub(arity).map(|k| &self.calls[k])
                else {
                    sum = if Some(state) == by { graph.add(sum, partial) } else { sum };
                    continue;
                };
                let mut speeds = Vec::from_iter(by.is_none().then_some((None, Id::ONE)));
                for (place, &argument) in arguments.iter().enumerate() {
                    let moving =
                        partials(graph, argument).into_iter().filter(|&(own, _)| Some(own) == by);
                    speeds.extend(moving.map(|(_, speed)| (Some(place), speed)));
                }
                for (place, speed) in speeds {
                    let function = position_or_push(&mut wanted, (*callee, place)) as usize;
                    let call = position_or_push(&mut calls, (function, arguments.clone()));
                    let slope = graph.state(var, first + call as usize);
                    let factor = graph.mul(partial, speed);
                    let term = graph.mul(factor, slope);
                    sum = graph.add(sum, term);
                }
            }
            bodies.push(sum);
        }
        let mut states: Vec<_> = (0..arity).map(|index| graph.state(var, index)).collect();
        for (function, arguments) in &self.calls {
            let at = graph.list(arguments);
            states.push(equations.unknown(graph, *function, at));
        }
        states.extend((0..calls.len()).map(|call| graph.state(var, arity + call)));
        let bodies = bodies.into_iter().map(|body| graph.with_states(body, var, &states)).collect();
        Self { var, arity, bodies, calls }
    }
}

impl Graph {
    pub(super) fn tails_rule(&mut self, id: Id, tangent: Tangents<'_>) -> Option<Id> {
        let (equations @ Equations { var, list, .. }, index, at) = self.recursive(id);
        let is_closed = self.free(list) == Vars::of(var);
        let Some(recursion) = Recursion::decode(self, var, list).filter(|_| is_closed) else {
            return Some(self.unknown(Gap::SlopeOfCut, self.free(id)));
        };
        let mut sum = None;
        for (place, argument) in self.items(at).into_iter().enumerate() {
            let Some(rate) = tangent(argument) else { continue };
            let key = (list, self.integer(place as i64));
            let list = self.derived_equations(key, |graph| {
                recursion.derivative(graph, place, equations).encode(graph)
            });
            let slopes = Equations { unknowns: Unknowns::TailSlopes, list, ..equations };
            let slope = slopes.unknown(self, index, at);
            let term = self.mul(slope, rate);
            sum = Some(self.add(sum.unwrap_or(Id::ZERO), term));
        }
        sum
    }

    /// `root` with each rational function of the state `n` written as a power of n times a function
    /// of 1/n. Intervals then bound n/(n + 1) for all n ≥ 1, where they would give ∞/∞.
    pub(crate) fn balanced_at_infinity(&mut self, root: Id, var: Var, n: Id) -> Id {
        let (ids, reciprocal) =
            (self.dependents(&[root], var), self.div(Id::ONE, n, Origin::DERIVED));
        let times_power = |graph: &mut Self, (degree, factor): (i32, Id)| {
            let base = if degree > 0 { n } else { reciprocal };
            let power =
                if degree == 0 { Id::ONE } else { graph.powi(base, degree.abs(), Origin::DERIVED) };
            graph.mul(power, factor)
        };
        let table = self.pass(ids, |graph, id, table: &Table<(i32, Id)>| {
            let of = |id| table.get(id).copied().unwrap_or((0, id));
            // The node's degree, and the degree that each operand is left with.
            let (degree, common) = match graph.node(id) {
                _ if id == n => return (1, Id::ONE),
                Node::Add(a, b) | Node::Sub(a, b) => {
                    (of(a).0.max(of(b).0), Some(of(a).0.max(of(b).0)))
                }
                Node::Neg(a) => (of(a).0, None),
                Node::Mul(a, b) => (of(a).0 + of(b).0, None),
                Node::Div(a, b, _) => (of(a).0 - of(b).0, None),
                Node::Powi(a, power, _) => (of(a).0.saturating_mul(power), None),
                _ => (0, Some(0)),
            };
            let (degree, common) =
                if degree.unsigned_abs() > DEGREE { (0, Some(0)) } else { (degree, common) };
            let factor = graph.rebuild(id, |graph, operand, binder| match (of(operand), common) {
                _ if binder == Some(var) => operand,
                ((own, factor), Some(common)) => times_power(graph, (own - common, factor)),
                ((_, factor), None) => factor,
            });
            (degree, factor)
        });
        table.and_then(|table| table.get(root).copied()).map_or(root, |it| times_power(self, it))
    }
}
