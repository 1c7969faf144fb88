//! Where the operations of a node are analytic under the bindings, and what follows for its zeros.

use crate::error::Shortfall;
use crate::graph::{Graph, Id, Node, Traits, Var, Vars};
use crate::number::{Elementary, Interval, Position};
use crate::solve::evaluator::{OFF_CENTRE, Solver, Status, Value, point_in};

/// The most products, powers and factors of a node that are looked into.
const MOST_FACTORS: usize = 16;

/// The operand that an operation needs inside a domain, and where that lies.
pub(in crate::solve) fn position(solver: &mut Solver, id: Id) -> Option<(Id, Position)> {
    let node = solver.graph.node(id);
    let mut range = |id| solver.evaluate(id).range;
    Some(match node {
        Node::Div(_, b, _) => (b, Position::of_divisor(&range(b))),
        Node::Powi(a, n @ ..0, _) => (a, Position::of_powi(&range(a), n)),
        Node::Powq(a, p, ..) => (a, Position::of_powq(&range(a), p)),
        Node::Pow(a, b, _) => (a, range(a).real_power(&range(b)).1),
        Node::Elementary(f, a, _) if !f.facts().domain.is_line() => (a, f.position(&range(a))),
        _ => return None,
    })
}

/// The value of a smooth form, with a pole if the direction of a perturbation may make its slope
/// unbounded. Evaluation sees only the point, but there the least step may change the value at will.
pub(super) fn with_directions(solver: &mut Solver, root: Id) -> Value {
    let (value, graph) = (solver.evaluate(root), &mut solver.graph);
    let may_have_pole =
        |graph: &Graph, id, _| graph.has(id, Traits::PERTURBED) && graph.has(id, Traits::PARTIAL);
    if !may_have_pole(graph, root, None) {
        return value;
    }
    let ids = graph.reach(&[root], may_have_pole).into_iter();
    let vars = Vars::from_iter(ids.filter_map(|id| match graph.node(id) {
        Node::Perturbed { var, direction, .. } if graph.has(direction, Traits::PARTIAL) => {
            Some(var)
        }
        _ => None,
    }));
    // A direction may itself be perturbed, and then only a mixed slope shows the pole.
    let mut slopes = vec![root];
    let has_pole = vars.iter().any(|var| {
        (0..slopes.len()).any(|k| {
            let slope = solver.graph.slope(slopes[k], var);
            slopes.extend(may_have_pole(&solver.graph, slope, None).then_some(slope));
            solver.graph.stopped().is_some() || !solver.existence(slope).is_proved_or_assumed()
        })
    });
    if has_pole { value.and(Status::Doubtful(Shortfall::Singular)) } else { value }
}

/// The nodes that may be undefined and depend on one of `vars`, outside inner binders.
pub(in crate::solve) fn partial_nodes(solver: &mut Solver, root: Id, vars: Vars) -> Vec<Id> {
    solver.graph.reach(&[root], |graph, id, binder| {
        binder.is_none() && graph.has(id, Traits::PARTIAL) && graph.free(id).meets(vars)
    })
}

/// The operands of those that may fail to be analytic.
pub(in crate::solve) fn singular_operands(solver: &mut Solver, root: Id, vars: Vars) -> Vec<Id> {
    let ids = partial_nodes(solver, root, vars).into_iter();
    let positions = ids.filter_map(|id| position(solver, id));
    positions.filter(|(_, position)| !position.is_analytic()).map(|(operand, _)| operand).collect()
}

/// Whether the zeros of a smooth form are proved to be a null set, as `vars` run through their
/// ranges. That holds for a function that is analytic on the box and is not 0 at one point of it,
/// and for products, powers and roots of such.
pub(in crate::solve) fn vanishes_on_null_set(solver: &mut Solver, root: Id, vars: Vars) -> bool {
    let mut pending = vec![root];
    for _ in 0..MOST_FACTORS {
        let Some(id) = pending.pop() else { break };
        match solver.graph.node(id) {
            Node::Neg(a)
            | Node::Guard { value: a, .. }
            | Node::Powi(a, ..)
            | Node::Powq(a, ..)
            | Node::Elementary(Elementary::Sqrt, a, _) => pending.push(a),
            Node::Mul(a, b) => pending.extend([a, b]),
            _ if solver.graph.has(id, Traits::HEAVY | Traits::JUMP | Traits::PIECEWISE)
                || !singular_operands(solver, id, vars).is_empty()
                || may_vanish_at_a_point(solver, id, &Vec::from_iter(vars.iter()), OFF_CENTRE) =>
            {
                return false;
            }
            _ => {}
        }
    }
    pending.is_empty()
}

fn may_vanish_at_a_point(solver: &mut Solver, id: Id, vars: &[Var], fraction: f64) -> bool {
    let [var, rest @ ..] = vars else { return solver.evaluate(id).range.contains_zero() };
    let position = solver.graph.var(*var);
    let Some(range) = solver.evaluate(position).proved_range().filter(Interval::is_bounded) else {
        return true;
    };
    // Each variable gets another fraction, since a switch is often 0 on the diagonal.
    solver.with_binding(*var, point_in(&range, fraction), |solver| {
        may_vanish_at_a_point(solver, id, rest, fraction.sqrt())
    })
}
