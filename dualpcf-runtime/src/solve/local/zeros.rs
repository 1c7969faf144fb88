//! Simple zeros that move with an outer variable, as nodes.

use super::analytic::with_directions;
use super::quadratic::{as_square, linear_zero};
use super::smooth::{exact_ends, side};
use crate::graph::{Graph, Id, Node, Origin, Sought, Table, Traits, Var};
use crate::number::{Elementary::Sqrt, Interval};
use crate::solve::evaluator::{Obstacle, Region, Side, Smoothed, Solver};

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
    solver.with_binding(var, span.clone(), |solver| with_directions(solver, guarded)).proved_range()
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
        there = as_square(&mut solver.graph, there).unwrap_or(there);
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
        return Ok(linear_zero(&mut solver.graph, body, slope, var));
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
