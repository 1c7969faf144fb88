//! The smooth form of an integral whose kinks move with an outer variable.

use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Facts, Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local::{self};

/// How often one inner integral's range may be cut.
const CUTS: u32 = 160;

/// An inner integral while it is being cut into smooth pieces.
struct Cutting<'a> {
    var: Var,
    body: Id,
    region: &'a mut Region,
    cuts: u32,
}

pub(in crate::solve) fn smooth_integral(
    solver: &mut Solver,
    var: Var,
    [from, to]: [Id; 2],
    body: Id,
    region: &mut Region,
) -> Smoothed {
    let (from, to) = (local::smooth(solver, from, region)?, local::smooth(solver, to, region)?);
    let facts = region.facts.clone();
    between_zeros(solver, &mut Cutting { var, body, region, cuts: 0 }, from, to, facts)
}

/// The integral from `from` to `to`, as a sum of integrals between the zeros of its switches.
fn between_zeros(
    solver: &mut Solver,
    cutting: &mut Cutting<'_>,
    from: Id,
    to: Id,
    facts: Facts,
) -> Smoothed {
    let (var, body) = (cutting.var, cutting.body);
    let [start, end] =
        [from, to].map(|limit| solver.evaluate(limit).existing().filter(Interval::is_bounded));
    let (start, end) = start.zip(end).ok_or(Obstacle::Rough)?;
    let span = start.hull(&end);
    let mut inside = cutting.region.inside(var, facts.clone());
    let obstacle = match solver
        .with_binding(var, span.clone(), |solver| local::smooth(solver, body, &mut inside))
    {
        Ok(local) => return Ok(solver.graph.integral(var, from, to, local)),
        Err(Obstacle::Switch(switch)) if !solver.graph.depends(switch, var) => {
            return Err(Obstacle::Switch(switch));
        }
        Err(obstacle) => obstacle,
    };
    cutting.cuts += 1;
    if cutting.cuts > CUTS || solver.graph.stopped().is_some() {
        return Err(Obstacle::Rough);
    }
    // A spike is at one point, which cutting there would lose.
    if let Obstacle::Switch(switch) = obstacle
        && !solver.graph.has(body, Traits::SPIKE)
        && facts.side(switch).is_none()
        && local::is_monotone(solver, var, switch, &span)
    {
        // A strictly monotone switch keeps the sign that it has at both ends, or has one zero.
        let first = local::side_at(solver, switch, var, from, cutting.region)?;
        let last = local::side_at(solver, switch, var, to, cutting.region)?;
        let (Some(first), Some(last)) = (first.or(last), last.or(first)) else {
            return Err(Obstacle::Rough);
        };
        if first == last {
            return between_zeros(solver, cutting, from, to, facts.with(switch, Side::of(first)));
        }
        let zero = local::zero_near(solver, var, switch, &span)?;
        let before =
            between_zeros(solver, cutting, from, zero, facts.with(switch, Side::of(first)))?;
        let after = between_zeros(solver, cutting, zero, to, facts.with(switch, Side::of(last)))?;
        return Ok(solver.graph.add(before, after));
    }
    let middle = span.midpoint();
    let between = start.lt(&middle) && middle.lt(&end) || end.lt(&middle) && middle.lt(&start);
    let resolved = span.log2_width() > 4.0 - f64::from(solver.precision());
    let middle = middle.to_rational().filter(|_| between && resolved).ok_or(Obstacle::Rough)?;
    let middle = solver.graph.constant(middle);
    let before = between_zeros(solver, cutting, from, middle, facts.clone())?;
    let after = between_zeros(solver, cutting, middle, to, facts)?;
    Ok(solver.graph.add(before, after))
}
