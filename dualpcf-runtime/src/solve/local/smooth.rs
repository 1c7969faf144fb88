//! Rewriting a node, under the present bindings, as one without kinks, tests or searches.

use super::analytic::{vanishes_on_null_set, with_directions};
use super::floor::level;
use super::nearby::keeps_sign_nearby;
use crate::error::Shortfall;
use crate::graph::{Id, Node, Seam, Traits};
use crate::limits;
use crate::number::Interval;
use crate::solve::evaluator::{Obstacle, Region, Side, Smoothed, Solver, Status, Value};
use crate::stack;

/// A node equal to `id` on the region, made of analytic operations, integrals, simple zeros
/// and solutions. Its operations may still be singular there.
pub(in crate::solve) fn smooth(solver: &mut Solver, id: Id, region: &mut Region) -> Smoothed {
    let moves = solver.graph.free(id).meets(region.moving);
    // A set may pick another member at each point of an integral, even if it is the same set. A
    // call that was cut short stands for one real.
    let may_wander = region.integrand && solver.graph.has(id, Traits::JUMP);
    if !(may_wander || moves && solver.graph.has(id, Traits::PIECEWISE)) {
        return Ok(id);
    } else if let Some(&done) = region.done.get(&id) {
        return Ok(done);
    }
    region.visits += 1;
    if region.visits.is_multiple_of(256) && solver.graph.stopped().is_some() {
        return Err(Obstacle::Rough);
    }
    let smooth = stack::deeper(|| smooth_anew(solver, id, moves, region))?;
    region.done.insert(id, smooth);
    Ok(smooth)
}

fn smooth_anew(solver: &mut Solver, id: Id, moves: bool, region: &mut Region) -> Smoothed {
    let node = solver.graph.node(id);
    if let Some((seam, switch, above, below)) = solver.graph.pieces(node) {
        return smooth_pieces(solver, id, seam, switch, [above, below], region);
    }
    match node {
        Node::Noise(_) => Ok(id),
        Node::Floor(_) if !moves => as_set(solver, id, region),
        Node::Floor(a) => {
            let a = smooth(solver, a, region)?;
            match level(solver, a, &region.facts)? {
                Some(level) => keep_guard(solver, a, level, region),
                None => as_noise(solver, id, region),
            }
        }
        Node::Unknown(..) => as_noise(solver, id, region),
        Node::Guard { check, value } => {
            let value = smooth(solver, value, region)?;
            keep_guard(solver, check, value, region)
        }
        Node::Regular(_) | Node::Nearby { .. } | Node::Dominated { .. } => Err(Obstacle::Rough),
        Node::Meet(first, second) => match smooth(solver, first, region) {
            Ok(smooth) if !solver.graph.has(smooth, Traits::HULL) => Ok(smooth),
            Err(Obstacle::Switch(switch)) => Err(Obstacle::Switch(switch)),
            fallback => smooth(solver, second, region).or(fallback),
        },
        Node::Integral { .. }
        | Node::Series { .. }
        | Node::Sup { .. }
        | Node::AtMax { .. }
        | Node::Zero { .. }
        | Node::Slope { .. }
        | Node::Solution { .. }
        | Node::Recursive { .. } => {
            if moves {
                smooth_binder(solver, id, region)
            } else {
                as_set(solver, id, region)
            }
        }
        _ => {
            let mut operands = smallvec::SmallVec::<[Id; 3]>::new();
            solver.graph.operands(node, |operand, _| operands.push(operand));
            for operand in &mut operands {
                *operand = smooth(solver, *operand, region)?;
            }
            let mut operands = operands.into_iter();
            Ok(solver.graph.rebuild(id, |_, old, _| operands.next().unwrap_or(old)))
        }
    }
}

/// The smooth form of a binder that moves.
pub(in crate::solve) fn smooth_binder(
    solver: &mut Solver,
    id: Id,
    region: &mut Region,
) -> Smoothed {
    let mut node = solver.graph.node(id);
    // Facts and switches name variables, so an inner one must not hide an outer one.
    let named = region.moving | solver.graph.free(id);
    let named = region.facts.iter().fold(named, |all, (switch, _)| all | solver.graph.free(switch));
    if let Some(var) = node.binder().copied().filter(|&var| named.has(var)) {
        if usize::from(named.unused().0) > limits::BINDERS {
            return Err(Obstacle::Rough);
        }
        let renamed = solver.graph.rename_binder(id, var, named);
        return smooth(solver, renamed, region);
    }
    (solver.algorithms().smooth)(solver, id, region)
}

/// `value`, guarded by `check` unless that is proved to be defined on the region.
pub(in crate::solve) fn keep_guard(
    solver: &mut Solver,
    check: Id,
    value: Id,
    region: &mut Region,
) -> Smoothed {
    // A certificate for one variable need not hold as another moves.
    let check = region.moving.iter().fold(check, |check, var| {
        let moves = !region.integrand && !region.integrated.has(var);
        moves.then(|| solver.graph.certified_nearby(check, var)).flatten().unwrap_or(check)
    });
    if !solver.graph.has(check, Traits::PARTIAL) || solver.existence(check).is_proved() {
        return Ok(value);
    }
    let check = smooth(solver, check, region)?;
    Ok(solver.graph.guard(check, value))
}

fn smooth_pieces(
    solver: &mut Solver,
    id: Id,
    seam: Seam,
    switch: Id,
    [above, below]: [Id; 2],
    region: &mut Region,
) -> Smoothed {
    let switch = smooth(solver, switch, region)?;
    let side = match side(solver, switch, region) {
        Ok(side) => side,
        Err(obstacle) if !region.integrand => return Err(obstacle),
        Err(Obstacle::Rough) => return Err(Obstacle::Rough),
        Err(obstacle) => {
            let range = solver.evaluate(switch).range;
            if seam == Seam::Kink && (range.is_nonnegative() || range.is_nonpositive()) {
                Side::of(range.is_nonnegative())
            } else if !solver.graph.free(switch).meets(region.moving) {
                Side::Tie(range)
            } else if solver.graph.has(switch, Traits::NOISE)
                && is_mostly_noise(solver, switch, &range)
            {
                return as_noise(solver, id, region);
            } else {
                return Err(obstacle);
            }
        }
    };
    let value = match side {
        Side::Above => smooth(solver, above, region)?,
        Side::Below => smooth(solver, below, region)?,
        Side::Tie(_) if seam == Seam::Spike || !region.integrand => {
            return Err(Obstacle::Rough);
        }
        Side::Tie(range)
            if matches!(solver.graph.node(id), Node::Abs(_) | Node::Max(..) | Node::Min(..)) =>
        {
            if !solver.graph.free(switch).meets(region.moving)
                && !solver.graph.free(id).meets(region.moving)
                || !range.is_bounded()
            {
                return as_noise(solver, id, region);
            }
            // The two pieces differ by at most twice the switch.
            let (below, gap) =
                (smooth(solver, below, region)?, solver.graph.noise(range.symmetric().scale2(1)));
            solver.graph.add(below, gap)
        }
        Side::Tie(_) => {
            let (above, below) = (smooth(solver, above, region)?, smooth(solver, below, region)?);
            if !solver.existence(above).and(solver.existence(below)).is_proved_or_assumed() {
                return Err(Obstacle::Rough);
            }
            solver.graph.hull(above, below)
        }
    };
    keep_guard(solver, switch, value, region)
}

/// The sign of a smooth switch on the region.
pub(in crate::solve) fn side(
    solver: &mut Solver,
    switch: Id,
    region: &Region,
) -> Result<Side, Obstacle> {
    if let Some(side) = region.facts.side(switch) {
        return Ok(side.clone());
    }
    let Value { range, status } = with_directions(solver, switch);
    // An integrand keeps the switch as a guard, so quadrature still sees its poles.
    let mut is_signed_past_poles = || {
        status == Status::Doubtful(Shortfall::Singular)
            && (region.integrand || keeps_sign_nearby(solver, switch, region))
    };
    if !range.contains_zero() && (status.is_proved_or_assumed() || is_signed_past_poles()) {
        Ok(Side::of(range.is_positive()))
    } else if region.integrand
        && status.is_proved_or_assumed()
        && (range.is_nonnegative() || range.is_nonpositive())
        && vanishes_on_null_set(solver, switch, region.integrated)
    {
        Ok(Side::of(range.is_nonnegative()))
    } else {
        Err(if status.is_proved_or_assumed() { Obstacle::Switch(switch) } else { Obstacle::Rough })
    }
}

fn is_mostly_noise(solver: &mut Solver, id: Id, range: &Interval) -> bool {
    let deviation = solver.graph.deviation(id);
    let deviation = solver.with_tolerance(f64::INFINITY, |solver| solver.evaluate(deviation).range);
    deviation.log2_width() > range.log2_width() - 2.0
}

/// Noise over the node's range.
fn as_noise(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let range = solver.evaluate(id).proved_range().filter(|_| region.integrand);
    Ok(solver.graph.noise(range.ok_or(Obstacle::Rough)?))
}

/// A binder that does not move but may be a set: a hull if it is wide, and else noise.
fn as_set(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let range = solver.evaluate(id).proved_range().ok_or(Obstacle::Rough)?;
    if !range.is_bounded() || range.log2_width() <= solver.tolerance() + 16.0 {
        return as_noise(solver, id, region);
    }
    let [lo, hi] = exact_ends(solver, &range)?;
    Ok(solver.graph.hull(lo, hi))
}

/// The ends of a bounded span, as constants.
pub(in crate::solve) fn exact_ends(
    solver: &mut Solver,
    span: &Interval,
) -> Result<[Id; 2], Obstacle> {
    let (lo, hi) =
        span.lower().to_rational().zip(span.upper().to_rational()).ok_or(Obstacle::Rough)?;
    Ok([solver.graph.constant(lo), solver.graph.constant(hi)])
}
