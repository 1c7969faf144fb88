//! Simple zeros that move with an outer variable, as nodes.

use super::smooth::{side, smooth};
use crate::error::Premise;
use crate::graph::{Graph, Id, Node, Origin, Sought, Table, Traits, Var, Vars};
use crate::number::{Elementary::Sqrt, Interval};
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver, Status, tightened};

/// The room around a span, relative to its length, for a function that turns close to it.
const LOG2_LEAST_ROOM: i32 = -8;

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
    let mut there = solver.graph.substitute(switch, var, at);
    if side(solver, there, region).is_err() && !solver.graph.has(there, Traits::HEAVY) {
        there = simplified(solver, there);
    }
    if there == Id::ZERO {
        return Ok(None);
    }
    match side(solver, there, region)? {
        Side::Tie(_) => Err(Obstacle::Rough),
        side => Ok(Some(matches!(side, Side::Above))),
    }
}

/// A node that equals `root` where that is defined, without squared roots and sums that cancel.
/// Both come of putting one switch's zero into another.
fn simplified(solver: &mut Solver, root: Id) -> Id {
    let mut table = Table::new(solver.graph.reach(&[root], |_, _, _| true));
    while let Some(id) = table.next() {
        let id = solver.graph.rebuild(id, |_, operand, _| table.image(operand));
        let unsigned = |graph: &Graph, id| match graph.node(id) {
            Node::Neg(size) => graph.node(size),
            node => node,
        };
        table.push(match solver.graph.node(id) {
            Node::Powi(a, 2, _)
                if let Node::Elementary(Sqrt, a, _) = unsigned(&solver.graph, a) =>
            {
                a
            }
            Node::Add(..) | Node::Sub(..)
                if solver.evaluate(id).range.contains_zero()
                    && solver.graph.is_identically_zero(id) =>
            {
                Id::ZERO
            }
            _ => id,
        });
    }
    table.image(root)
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
    let brackets = [
        solver.padded(span),
        span + span.width().scale2(LOG2_LEAST_ROOM).symmetric(),
        span.clone(),
    ];
    let bracket = brackets.into_iter().find(|bracket| is_monotone(solver, var, body, bracket));
    let bracket = bracket.ok_or(Obstacle::Rough)?;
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
    let zero = solver.evaluate(simple).existing();
    let may_be_at_end = zero.is_none() && sought == Sought::Root && region.integrand;
    let zero = if may_be_at_end { least_zero(solver, id) } else { zero };
    let zero = zero.filter(Interval::is_bounded).ok_or(Obstacle::Rough)?;
    let near = solver.padded(&zero);
    let mut inside = Region::new(region.moving | Vars::of(var), Facts::default(), false);
    let local = solver.with_binding(var, near.clone(), |solver| smooth(solver, body, &mut inside));
    let local = local.map_err(|_| Obstacle::Rough)?;
    if may_be_at_end {
        // A monotone function whose signs differ at the ends of a bracket has one zero in it.
        let bracket = tightened(&near, &solver.unit());
        is_monotone(solver, var, local, &near).then_some(()).ok_or(Obstacle::Rough)?;
        let [from, to] = exact_ends(solver, &bracket)?;
        if side_at(solver, local, var, from, region)? == side_at(solver, local, var, to, region)? {
            return Err(Obstacle::Rough);
        }
    } else if local == body {
        return Ok(simple);
    }
    let level = if sought == Sought::Root { Id::ZERO } else { solver.graph.var(var) };
    let residual = solver.graph.sub(local, level);
    zero_near(solver, var, residual, &near)
}

/// Where a root is if there is one, provided that nothing else is assumed.
fn least_zero(solver: &mut Solver, root: Id) -> Option<Interval> {
    let value = solver.evaluate(root);
    (value.status.is_clean() || value.status == Status::Assumed(Premise::IsZero, root))
        .then_some(value.range)
}
