//! Sums whose terms fall into groups with no variable in common. The supremum of such a sum is the
//! sum of the groups' suprema, and boxes would have to try every combination of their peaks.

use super::objective::set_of;
use crate::graph::{Graph, Id, Node, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};

/// A factor with a binary exponent beyond this is taken out, so that hardware numbers can be used.
const EXTREME_EXPONENT: f64 = 256.0;

/// The most terms that a sum is taken apart into. Shared sums may have exponentially many.
const TERMS: usize = 1 << 12;

/// A positive multiple of a function of some variables.
pub(super) struct Summand {
    pub(super) factor: Interval,
    pub(super) vars: Vec<Var>,
    pub(super) body: Id,
}

/// Simpler functions of separate variables that add up to `body`, if there are any.
pub(super) fn summands(solver: &mut Solver, vars: &[Var], body: Id) -> Option<Vec<Summand>> {
    if let Some((factor, body)) = extreme_factor(solver, set_of(vars), body) {
        return Some(vec![Summand { factor, vars: vars.to_vec(), body }]);
    }
    let groups = (vars.len() > 1).then(|| groups(&mut solver.graph, vars, body))??;
    Some(
        groups
            .into_iter()
            .map(|(vars, body)| Summand { factor: solver.int(1), vars, body })
            .collect(),
    )
}

/// A huge or tiny positive constant, and what `body` is that multiple of.
fn extreme_factor(solver: &mut Solver, vars: Vars, body: Id) -> Option<(Interval, Id)> {
    let (product, is_negated) = match solver.graph.node(body) {
        Node::Neg(product) => (product, true),
        _ => (body, false),
    };
    let Node::Mul(a, b) = solver.graph.node(product) else { return None };
    let is_constant =
        |id| !solver.graph.free(id).meets(vars) && !solver.graph.has(id, Traits::JUMP);
    let (factor, rest) = [(a, b), (b, a)].into_iter().find(|&(factor, _)| is_constant(factor))?;
    let Value { range, status: Status::Sure } = solver.evaluate(factor) else { return None };
    let is_extreme = range.is_bounded()
        && !range.contains_zero()
        && range.log2_magnitude().abs() > EXTREME_EXPONENT;
    is_extreme.then(|| {
        (range.abs(), if range.is_negative() == is_negated { rest } else { solver.graph.neg(rest) })
    })
}

/// Functions that add up to `body`, each with its own variables, if more than one has any.
fn groups(graph: &mut Graph, vars: &[Var], body: Id) -> Option<Vec<(Vec<Var>, Id)>> {
    let own = |graph: &Graph, id| {
        vars.iter().copied().filter(|&var| graph.depends(id, var)).collect::<Vec<_>>()
    };
    let is_factor = |graph: &Graph, id| matches!(graph.node(id), Node::Small(_) | Node::Big(_));
    // Each term has a rational factor. The groups' sets of variables are kept disjoint.
    let (mut groups, mut pending) = (Vec::<(Vars, Vec<(Id, Id)>)>::new(), vec![(Id::ONE, body)]);
    for _ in 0..TERMS {
        let Some((factor, id)) = pending.pop() else { break };
        match graph.node(id) {
            Node::Neg(a) => pending.push((graph.neg(factor), a)),
            Node::Add(a, b) => pending.extend([(factor, a), (factor, b)]),
            Node::Sub(a, b) => pending.extend([(factor, a), (graph.neg(factor), b)]),
            Node::Mul(a, b) if is_factor(graph, a) => pending.push((graph.mul(factor, a), b)),
            _ => {
                let mut group = (set_of(&own(graph, id)), vec![(factor, id)]);
                let linked = group.0;
                for (vars, mut terms) in groups.extract_if(.., |(vars, _)| vars.meets(linked)) {
                    terms.append(&mut group.1);
                    group = (group.0 | vars, terms);
                }
                if group.0 == set_of(vars) {
                    return None;
                }
                groups.push(group);
            }
        }
    }
    if !pending.is_empty() || groups.iter().filter(|(vars, _)| !vars.is_empty()).count() < 2 {
        return None;
    }
    let summand = |(_, terms): (Vars, Vec<(Id, Id)>)| {
        let sum = terms.into_iter().fold(Id::ZERO, |sum, (factor, id)| {
            let term = graph.mul(factor, id);
            graph.add(sum, term)
        });
        (own(graph, sum), sum)
    };
    Some(groups.into_iter().map(summand).collect())
}
