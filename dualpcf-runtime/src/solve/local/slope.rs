//! Derivatives that no rule gives, found from a smooth form.

use super::smooth::{smooth, smooth_binder};
use crate::error::Shortfall;
use crate::graph::{Graph, Id, Node, Traits, Var, Vars};
use crate::number::Elementary::Sqrt;
use crate::solve::evaluator::{Facts, Obstacle, Region, Smoothed, Solver, Status, Value};

/// The value of a [`Node::Slope`].
pub(in crate::solve) fn opaque_slope(solver: &mut Solver, id: Id) -> Value {
    let mut region = Region::new(Vars::default(), Facts::default(), false);
    match smooth_binder(solver, id, &mut region) {
        Ok(smooth) => solver.evaluate(smooth),
        Err(_) => solver.unbounded(Status::Doubtful(Shortfall::NotDifferentiable)),
    }
}

/// The smooth form of the derivative of `body` in `var` at `at`.
pub(in crate::solve) fn smooth_slope(
    solver: &mut Solver,
    var: Var,
    body: Id,
    at: Id,
    region: &mut Region,
) -> Smoothed {
    let at = smooth(solver, at, region)?;
    let point = solver.evaluate(at).proved_range().ok_or(Obstacle::Rough)?;
    let mut inside = Region::new(region.moving | Vars::of(var), Facts::default(), false);
    let local = match solver.with_binding(var, point, |solver| smooth(solver, body, &mut inside)) {
        Err(Obstacle::Switch(switch)) => {
            return Err(Obstacle::Switch(solver.graph.substitute(switch, var, at)));
        }
        local => local?,
    };
    let slope = slope_of_form(solver, local, var, at).ok_or(Obstacle::Rough)?;
    // The rules of differentiation may have added guards.
    smooth(solver, slope, region)
}

/// The derivative of `form` in `var` at `at`, if the rules give it.
pub(in crate::solve) fn slope_of_form(
    solver: &mut Solver,
    form: Id,
    var: Var,
    at: Id,
) -> Option<Id> {
    let graph = &mut solver.graph;
    let slope = graph.slope(form, var);
    let spikes = graph
        .reach(&[slope], |graph, id, _| graph.has(id, Traits::SPIKE) && graph.depends(id, var));
    if spikes.into_iter().any(|id| matches!(graph.node(id), Node::Slope { .. })) {
        return None;
    }
    // Where a limit is a zero of a radicand, the integrand there has a root of 0 in disguise.
    let slope = graph.derivative_at(form, var, at);
    let is_partial =
        |graph: &Graph, id, binder: Option<_>| binder.is_none() && graph.has(id, Traits::PARTIAL);
    graph.rewrite(slope, is_partial, |graph, _, id| match graph.node(id) {
        Node::Elementary(Sqrt, a, _) if graph.is_identically_zero(a) => graph.guard(a, Id::ZERO),
        _ => id,
    })
}
