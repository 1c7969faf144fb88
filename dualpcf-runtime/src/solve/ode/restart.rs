//! A solution whose rates switch at a time that moves, as one that starts again there. Its
//! derivatives then have the jump's term, by the rule for a moving start.

use super::events::{Exit, Mode, Unproved};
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
            last => {
                let system = solver.graph.add_system(last?);
                Ok(solver.graph.make(Node::Solution { system, state, time }))
            }
        };
    };
    let system = past_event(solver, &system, event, time, region)?;
    let system = solver.graph.add_system(system);
    let solution = solver.graph.make(Node::Solution { system, state, time });
    local::smooth(solver, solution, region)
}

/// The last link of the chain of smooth systems that leads to `time`.
fn last_mode(
    solver: &mut Solver,
    system: &System,
    time: Id,
    region: &mut Region,
) -> Result<System, Obstacle> {
    let mut mode = Mode::new(solver, system.clone(), region.moving, None);
    let System { start, initial, .. } = &mut mode.as_mut().ok_or(Obstacle::Rough)?.system;
    for id in initial.iter_mut().chain([start]) {
        *id = local::smooth(solver, *id, region)?;
    }
    let forwards = order(solver, system.start, time, region)?.ok_or(Obstacle::Rough)?;
    let direction = solver.graph.integer(if forwards { 1 } else { -1 });
    let ids = system.initial.iter().chain(&system.rates).chain([&system.start, &time]);
    let var = ids.fold(region.moving, |all, &id| all | solver.graph.free(id)).unused();
    for _ in 0..CROSSINGS {
        let own = mode.filter(|_| usize::from(var.0) <= limits::BINDERS).ok_or(Obstacle::Rough)?;
        let after = |graph: &mut Graph, elapsed| {
            let change = graph.mul(direction, elapsed);
            graph.add(own.system.start, change)
        };
        let (elapsed, left) = (solver.graph.var(var), solver.graph.sub(time, own.system.start));
        let horizon =
            solver.evaluate(left).existing().filter(Interval::is_bounded).ok_or(Obstacle::Rough)?;
        let now = after(&mut solver.graph, elapsed);
        let exit =
            own.exit(solver, var, now, &horizon.magnitude()).map_err(|Unproved| Obstacle::Rough)?;
        let Some(Exit { elapsed, sign }) = exit else { return Ok(own.system) };
        let turn = after(&mut solver.graph, elapsed);
        let ahead = solver.graph.sub(time, turn);
        if is_positive(solver, ahead, region)? != forwards {
            return Ok(own.system);
        }
        let before = solver.graph.add_system(own.system);
        let reached =
            |state| solver.graph.make(Node::Solution { system: before, state, time: turn });
        let initial = (0..system.rates.len() as u32).map(reached).collect();
        mode = Mode::new(
            solver,
            System { start: turn, initial, ..system.clone() },
            region.moving,
            Some(sign),
        )
        .filter(|mode| starts_regularly(solver, &mode.system));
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
            let before = solver.graph.add_system(before);
            let reached = (0..after.rates.len() as u32).map(|state| {
                let value = solver.graph.make(Node::Solution { system: before, state, time: turn });
                local::smooth(solver, value, region)
            });
            let after =
                System { start: turn, initial: reached.collect::<Result<_, _>>()?, ..after };
            starts_regularly(solver, &after).then_some(after).ok_or(Obstacle::Rough)
        }
        (Some(is_ahead), _) => on_side(!is_ahead),
        (None, second) => on_side(second.unwrap_or(true)),
    }
}

/// Whether the rates have a value at the start, as a restart needs. At a start a pole would pick the
/// analytic solution, but on the way it leaves many.
fn starts_regularly(solver: &mut Solver, system: &System) -> bool {
    let regular = solver.graph.defined_at_start(system, &system.rates);
    solver.existence(regular).exists()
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
