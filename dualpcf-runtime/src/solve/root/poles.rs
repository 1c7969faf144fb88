//! Proofs that a function is undefined at single points only, and has no zero between them.

use crate::graph::{Graph, Id, Node, Origin, Seam, Table, Traits, Var};
use crate::number::{Elementary, Position};
use crate::solve::evaluator::Solver;
use crate::solve::local;
use std::collections::BTreeSet;

/// The highest derivative that is tried for one without a zero.
const ORDER: usize = 3;

/// Whether, under the present bindings, `body` is defined but for finitely many values of each of
/// `vars`. Every operation has to be inside its domain, or at most touch a pole at such values.
pub(in crate::solve) fn has_isolated_poles(solver: &mut Solver, vars: &[Var], body: Id) -> bool {
    let partial =
        |graph: &Graph, id, binder: Option<Var>| binder.is_none() && graph.has(id, Traits::PARTIAL);
    solver.graph.reach(&[body], partial).into_iter().all(|id| {
        if solver.evaluate(id).status.is_proved() {
            return true;
        }
        let node = solver.graph.node(id);
        match (local::position(solver, id), node) {
            (Some((_, position)), _) if position != Position::OnPole => position.is_inside(),
            (Some((argument, _)), Node::Elementary(function, ..)) if function != Elementary::Ln => {
                is_finite_to_one(solver, vars, argument)
            }
            (Some((argument, _)), _) => has_finitely_many_zeros(solver, vars, argument),
            (None, Node::Select { seam, .. }) => seam != Seam::Spike,
            (None, Node::Perturbed { .. }) => true,
            (None, _) => is_strict(node),
        }
    })
}

/// Whether an operation needs each of its operands, and has no condition but that of its domain.
fn is_strict(node: Node) -> bool {
    use Node::*;
    matches!(node, Neg(_) | Add(..) | Sub(..) | Mul(..) | Abs(_) | Max(..) | Min(..) | Guard { .. })
        || matches!(node, Div(..) | Powi(..) | Powq(..) | Pow(..) | Elementary(..))
}

/// The numerator of a node, unless that or the node is proved not to be 0.
fn vanishing_part(solver: &mut Solver, id: Id) -> Option<Id> {
    let numerator = numerator(&mut solver.graph, id).unwrap_or(id);
    [id, numerator].iter().all(|&id| solver.evaluate(id).range.contains_zero()).then_some(numerator)
}

/// Whether a node is 0 only where one of `vars` has one of finitely many values.
fn has_finitely_many_zeros(solver: &mut Solver, vars: &[Var], id: Id) -> bool {
    let mut pending = BTreeSet::from_iter(factors(&solver.graph, id));
    while let Some(factor) = pending.pop_last() {
        if vanishing_part(solver, factor).is_none_or(|it| is_finite_to_one(solver, vars, it)) {
            continue;
        }
        // A sum of terms that are not negative, such as x² + y², is 0 only where each of them is.
        let Node::Add(a, b) = solver.graph.node(factor) else { return false };
        if ![a, b].iter().all(|&term| solver.evaluate(term).range.is_nonnegative()) {
            return false;
        }
        pending.extend(factors(&solver.graph, b));
    }
    true
}

/// Whether a node is bounded, depends on just one of `vars`, and takes each value finitely often.
/// By Rolle's theorem it does if one of its derivatives has no zero.
fn is_finite_to_one(solver: &mut Solver, vars: &[Var], mut id: Id) -> bool {
    let mut moving = vars.iter().filter(|&&var| solver.graph.depends(id, var));
    let (Some(&var), None) = (moving.next(), moving.next()) else { return false };
    for order in 0..=ORDER {
        let value = solver.evaluate(id);
        if !value.status.is_proved() || !value.range.is_bounded() {
            return false;
        } else if order > 0 && !value.range.contains_zero() {
            return true;
        } else if solver.graph.has(id, Traits::JUMP) {
            return false;
        }
        id = solver.graph.slope(id, var);
    }
    false
}

/// Whether `body` is other than 0 wherever it is defined, under the present bindings.
pub(super) fn is_never_zero(solver: &mut Solver, body: Id) -> bool {
    factors(&solver.graph, body).into_iter().all(|factor| {
        vanishing_part(solver, factor).is_none()
            || excludes_zero_of(&mut solver.graph, body, factor)
    })
}

/// Whether `body` is undefined where `factor` is 0, since it divides by it or takes its logarithm.
fn excludes_zero_of(graph: &mut Graph, body: Id, factor: Id) -> bool {
    let poles = graph.reach(&[body], |graph, id, _| graph.has(id, Traits::POLE));
    // Beneath a test or a binder, an operation need not be reached.
    poles.iter().all(|&id| is_strict(graph.node(id)))
        && poles.iter().any(|&id| match graph.node(id) {
            Node::Div(_, argument, _) | Node::Elementary(Elementary::Ln, argument, _) => {
                factors(graph, argument).contains(&factor)
            }
            _ => false,
        })
}

/// Nodes of which one is 0 exactly where `id` is, wherever that is defined.
pub(super) fn factors(graph: &Graph, id: Id) -> Vec<Id> {
    let (mut factors, mut seen, mut pending) =
        (Vec::new(), rustc_hash::FxHashSet::default(), vec![id]);
    while let Some(id) = pending.pop() {
        match graph.node(id) {
            _ if !seen.insert(id) => {}
            Node::Mul(a, b) => pending.extend([a, b]),
            Node::Neg(a)
            | Node::Abs(a)
            | Node::Div(a, ..)
            | Node::Powi(a, 1.., _)
            | Node::Powq(a, 1.., ..)
            | Node::Elementary(Elementary::Sqrt, a, _)
            | Node::Guard { value: a, .. } => pending.push(a),
            _ => factors.push(id),
        }
    }
    factors
}

/// The numerator of `root` over a common denominator. Where `root` is defined the denominator is
/// not 0, so the two have the same zeros.
fn numerator(graph: &mut Graph, root: Id) -> Option<Id> {
    let ids =
        graph.reach(&[root], |graph, id, binder| binder.is_none() && graph.has(id, Traits::POLE));
    let table = graph.pass(ids, fraction)?;
    Some(table.get(root)?.0)
}

fn fraction(graph: &mut Graph, id: Id, table: &Table<(Id, Id)>) -> (Id, Id) {
    let of = |id| table.get(id).copied().unwrap_or((id, Id::ONE));
    match graph.node(id) {
        Node::Neg(a) => (graph.neg(of(a).0), of(a).1),
        Node::Guard { value, .. } => of(value),
        Node::Mul(a, b) => (graph.mul(of(a).0, of(b).0), graph.mul(of(a).1, of(b).1)),
        Node::Div(a, b, _) => (graph.mul(of(a).0, of(b).1), graph.mul(of(a).1, of(b).0)),
        node @ (Node::Add(a, b) | Node::Sub(a, b)) => {
            let ((p, q), (r, s)) = (of(a), of(b));
            let (left, right, common) = if q == s {
                (p, r, q)
            } else {
                (graph.mul(p, s), graph.mul(r, q), graph.mul(q, s))
            };
            let is_sum = matches!(node, Node::Add(..));
            (if is_sum { graph.add(left, right) } else { graph.sub(left, right) }, common)
        }
        Node::Powi(a, n, _) if n != i32::MIN => {
            let (p, q) = if n > 0 { of(a) } else { (of(a).1, of(a).0) };
            (graph.powi(p, n.abs(), Origin::DERIVED), graph.powi(q, n.abs(), Origin::DERIVED))
        }
        Node::Elementary(Elementary::Tan, a, _) => [Elementary::Sin, Elementary::Cos]
            .map(|it| graph.elementary(it, a, Origin::DERIVED))
            .into(),
        _ => (id, Id::ONE),
    }
}
