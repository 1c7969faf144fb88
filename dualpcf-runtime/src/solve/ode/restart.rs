//! A solution whose rates switch at a time that moves, as one that starts again there. Its
//! derivatives then have the jump's term, by the rule for a moving start.

use super::events::Mode;
use crate::graph::{Event, Graph, Id, Node, System, Traits, Vars};
use crate::limits;
use crate::number::Interval;
use crate::solve::evaluator::{Obstacle, Region, Side, Smoothed, Solver};
use crate::solve::local;

/// The most crossings of switches in the state at which a solution starts again.
const CROSSINGS: usize = 256;

/// The smooth form of a solution. Where its rates stay piecewise, its series says whether it
/// is smooth.
pub(in crate::solve) fn smooth_solution(
    solver: &mut Solver,
    index: u32,
    state: u32,
    time: Id,
    region: &mut Region,
) -> Smoothed {
    let (system, time) = (solver.graph.system(index), local::smooth(solver, time, region)?);
    if solver.graph.system_has(index, Traits::HULL) {
        return Err(Obstacle::Rough);
    }
    let unchanged = solver.graph.make(Node::Solution { system: index, state, time });
    if !solver.graph.system_free(index).meets(region.moving) {
        return Ok(unchanged);
    } else if system.rates.iter().any(|&rate| solver.graph.has(rate, Traits::SPIKE)) {
        // Slopes on either side of a moving jump do not join up.
        return Err(Obstacle::Rough);
    }
    // Quadrature needs a series, which cannot be carried even across a switch that stands still.
    let moving = region.moving.without(system.time);
    let counted = if region.integrand { moving | Vars::of(system.time) } else { moving };
    let Some(event) = solver.graph.moving_event(&system, counted) else {
        if solver.graph.moving_switches(&system.rates, system.time, moving).is_empty() {
            return Ok(unchanged);
        }
        return match last_mode(solver, &system, time, region) {
            // Quadrature would rather halve its panel, since the chain may be proved on the parts.
            Err(Obstacle::Rough) if !region.integrand => Ok(unchanged),
            last => Ok(solver.graph.state_at(last?, state, time)),
        };
    };
    let system = past_event(solver, &system, event, time, region)?;
    let solution = solver.graph.state_at(system, state, time);
    // The switch is gone from the rates, but must still be defined.
    let solution = local::smooth(solver, solution, region)?;
    local::keep_guard(solver, event.time, solution, region)
}

/// The last link of the chain of smooth systems that leads to `time`.
fn last_mode(
    solver: &mut Solver,
    system: &System,
    time: Id,
    region: &mut Region,
) -> Result<System, Obstacle> {
    let mut mode = Mode::new(solver, system.clone(), region.moving, None).ok_or(Obstacle::Rough)?;
    for id in mode.system.initial.iter_mut().chain([&mut mode.system.start]) {
        *id = local::smooth(solver, *id, region)?;
    }
    let forwards = order(solver, system.start, time, region)?.ok_or(Obstacle::Rough)?;
    let var = solver.graph.unused_in(system, region.moving | solver.graph.free(time));
    if usize::from(var.0) > limits::BINDERS {
        return Err(Obstacle::Rough);
    }
    let after = if forwards { Graph::add } else { Graph::sub };
    for _ in 0..CROSSINGS {
        let (start, elapsed) = (mode.system.start, solver.graph.var(var));
        let (now, left) = (after(&mut solver.graph, start, elapsed), solver.graph.sub(time, start));
        let horizon = solver.evaluate(left).proved_range().filter(Interval::is_bounded);
        let exit = mode.exit(solver, var, now, &horizon.ok_or(Obstacle::Rough)?.magnitude())?;
        let Some((elapsed, sign)) = exit else { return Ok(mode.system) };
        let turn = after(&mut solver.graph, start, elapsed);
        let ahead = solver.graph.sub(time, turn);
        if is_positive(solver, ahead, region)? != forwards {
            return Ok(mode.system);
        }
        let next = solver.graph.continuing(mode.system, turn, system.rates.clone());
        mode = Mode::new(solver, next, region.moving, Some(sign)).ok_or(Obstacle::Rough)?;
        starts_regularly(solver, &mode.system)?;
    }
    Err(Obstacle::Rough)
}

/// A system without the event, whose solution at `time` is the same.
fn past_event(
    solver: &mut Solver,
    system: &System,
    event: Event,
    time: Id,
    region: &mut Region,
) -> Result<System, Obstacle> {
    let rises = order(solver, Id::ZERO, event.slope, region)?.ok_or(Obstacle::Rough)?;
    let turn = local::smooth(solver, event.time, region)?;
    let (first, second) =
        (order(solver, system.start, turn, region)?, order(solver, turn, time, region)?);
    let mut on_side = |later: bool| {
        solver.graph.system_where(system, event.switch, later == rises).ok_or(Obstacle::Rough)
    };
    match (first, second) {
        (Some(forwards), Some(second)) if forwards == second => {
            let (before, after) = (on_side(!forwards)?, on_side(forwards)?);
            let mut after = solver.graph.continuing(before, turn, after.rates);
            for id in &mut after.initial {
                *id = local::smooth(solver, *id, region)?;
            }
            starts_regularly(solver, &after).map(|()| after)
        }
        (Some(is_ahead), _) => on_side(!is_ahead),
        (None, second) => on_side(second.unwrap_or(true)),
    }
}

/// Checks that the rates have a value at the start, as a restart needs. At a start a pole would pick the
/// analytic solution, but on the way it leaves many.
fn starts_regularly(solver: &mut Solver, system: &System) -> Result<(), Obstacle> {
    let regular = solver.graph.defined_at_start(system, &system.rates);
    solver.existence(regular).is_proved_or_assumed().then_some(()).ok_or(Obstacle::Rough)
}

/// Whether `a` is less than `b` on the region; `None` if they are the same by their very form.
fn order(solver: &mut Solver, a: Id, b: Id, region: &mut Region) -> Result<Option<bool>, Obstacle> {
    let (a, b) = (local::smooth(solver, a, region)?, local::smooth(solver, b, region)?);
    if solver.graph.has(a, Traits::JUMP) || solver.graph.has(b, Traits::JUMP) {
        return Err(Obstacle::Rough);
    } else if a == b {
        return Ok(None);
    }
    let difference = solver.graph.sub(b, a);
    is_positive(solver, difference, region).map(Some)
}

fn is_positive(solver: &mut Solver, difference: Id, region: &Region) -> Result<bool, Obstacle> {
    match local::side(solver, difference, region) {
        Ok(Side::Tie(_)) => Err(Obstacle::Rough),
        Ok(side) => Ok(matches!(side, Side::Above)),
        Err(_) if !solver.graph.free(difference).meets(region.moving) => Err(Obstacle::Rough),
        Err(obstacle) => Err(obstacle),
    }
}
