//! Simple zeros that move with an outer variable, as nodes.

use super::smooth::{side, smooth};
use crate::graph::{Id, Node, Origin, Sought, Traits, Var, Vars};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver};

use crate::number::Interval;

pub(in crate::solve) fn is_monotone(
    solver: &mut Solver,
    var: Var,
    body: Id,
    span: &Interval,
) -> bool {
    slope_on(solver, var, body, span).is_some_and(|slope| !slope.contains_zero())
}

pub(in crate::solve) fn slope_on(
    solver: &mut Solver,
    var: Var,
    body: Id,
    span: &Interval,
) -> Option<Interval> {
    if solver.graph.has(body, Traits::NOISE | Traits::HULL) {
        return None;
    }
    let slope = solver.graph.slope(body, var);
    let guarded = solver.graph.guard(body, slope);
    solver.evaluate_on(guarded, var, span).existing()
}

/// Whether `switch` is positive where `var` is `at`; `None` if it is 0 there by its very form.
pub(in crate::solve) fn side_at(
    solver: &mut Solver,
    switch: Id,
    var: Var,
    at: Id,
    region: &Region,
) -> Result<Option<bool>, Obstacle> {
    let there = solver.graph.substitute(switch, var, at);
    if there == Id::ZERO {
        return Ok(None);
    }
    match side(solver, there, region)? {
        Side::Tie(_) => Err(Obstacle::Rough),
        side => Ok(Some(matches!(side, Side::Above))),
    }
}

/// A node for the zero that the smooth `body` is known to have in `span`.
pub(in crate::solve) fn zero_near(
    solver: &mut Solver,
    var: Var,
    body: Id,
    span: &Interval,
) -> Smoothed {
    let slope = solver.graph.slope(body, var);
    if !solver.graph.depends(slope, var) && !solver.graph.has(body, Traits::PARTIAL) {
        let offset = solver.graph.substitute(body, var, Id::ZERO);
        let quotient = solver.graph.div(offset, slope, Origin::DERIVED);
        return Ok(solver.graph.neg(quotient));
    }
    // Monotone on a wider bracket, it has no other zero there, and this one is inside.
    let mut bracket = solver.padded(span);
    if !is_monotone(solver, var, body, &bracket) {
        bracket = span.clone();
        if !is_monotone(solver, var, body, &bracket) {
            return Err(Obstacle::Rough);
        }
    }
    let [from, to] = exact_ends(solver, &bracket)?;
    let fraction = solver.graph.var(var);
    let place = solver.graph.interpolate(from, to, fraction);
    let body = solver.graph.substitute(body, var, place);
    let zero = solver.graph.make(Node::Zero {
        sought: Sought::Root,
        simple: true,
        var,
        body,
        origin: Origin::DERIVED,
    });
    Ok(solver.graph.interpolate(from, to, zero))
}

pub(in crate::solve) fn exact_ends(
    solver: &mut Solver,
    span: &Interval,
) -> Result<[Id; 2], Obstacle> {
    let (lo, hi) =
        span.lower().to_rational().zip(span.upper().to_rational()).ok_or(Obstacle::Rough)?;
    Ok([solver.graph.constant(lo), solver.graph.constant(hi)])
}

/// The smooth form of a root or a fixed point that is proved simple.
pub(in crate::solve) fn smooth_zero(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let Node::Zero { sought, var, body, origin, .. } = solver.graph.node(id) else {
        return Err(Obstacle::Rough);
    };
    let simple = solver.graph.make(Node::Zero { sought, simple: true, var, body, origin });
    let zero =
        solver.evaluate(simple).existing().filter(Interval::is_bounded).ok_or(Obstacle::Rough)?;
    let near = solver.padded(&zero);
    let mut inside = Region::new(region.moving | Vars::of(var), Facts::default(), false);
    let local = solver.with_binding(var, near.clone(), |solver| smooth(solver, body, &mut inside));
    let local = local.map_err(|_| Obstacle::Rough)?;
    if local == body {
        return Ok(simple);
    }
    let level = if sought == Sought::Root { Id::ZERO } else { solver.graph.var(var) };
    let residual = solver.graph.sub(local, level);
    zero_near(solver, var, residual, &near)
}
