//! Derivatives that no rule gives, found from a smooth form.

use super::smooth::{smooth, smooth_binder};
use crate::error::Shortfall;
use crate::graph::{Id, Node, Traits, Var, Vars};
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
    let point = solver.evaluate(at).existing().ok_or(Obstacle::Rough)?;
    let mut inside = Region::new(region.moving | Vars::of(var), Facts::default(), false);
    let local = match solver.with_binding(var, point, |solver| smooth(solver, body, &mut inside)) {
        Err(Obstacle::Switch(switch)) => {
            return Err(Obstacle::Switch(solver.graph.substitute(switch, var, at)));
        }
        local => local?,
    };
    let slope = solver.graph.slope(local, var);
    let spikes = solver
        .graph
        .reach(&[slope], |graph, id, _| graph.has(id, Traits::SPIKE) && graph.depends(id, var));
    if spikes.into_iter().any(|id| matches!(solver.graph.node(id), Node::Slope { .. })) {
        return Err(Obstacle::Rough);
    }
    let slope = solver.graph.derivative_at(local, var, at);
    // The rules of differentiation may have added guards.
    smooth(solver, slope, region)
}
