//! Reals that need their own values. An enclosure holds every fixed point.

pub(super) mod dominance;
mod map;
pub(super) mod matrix;
mod newton;
mod prune;
mod series;
mod single;
mod solutions;
mod system;
mod tail;

pub(super) use single::fixed_point;
pub(super) use tail::{smooth_tail, tail};

use crate::graph::{Id, Traits, Unknowns, Var, Vars};
use crate::number::Series;
use crate::solve::evaluator::{
    Facts, Motion, Obstacle, Region, Setting, Smoothed, Solver, Status, Value,
};
use crate::solve::local;
use map::Map;
use rustc_hash::FxHashMap;
use solutions::{Cell, Solutions};
use std::sync::Arc;

/// Binders in the equations are solved this many bits finer than the unknowns, and no coarser
/// than the next, since even existence is proved from a small residual.
const GUARD_BITS: f64 = 8.0;
const COARSEST: f64 = -24.0;

/// A system's solutions, and whether a cut call was met on the way.
type Outcome = (Arc<Result<Solutions, Status>>, bool);

/// Each system's map and its last outcome at each precision. All its unknowns share them.
#[derive(Clone, Default)]
struct Known {
    maps: FxHashMap<(Var, Id), Arc<Map>>,
    outcomes: FxHashMap<(Var, Id, u32), (Setting, Outcome)>,
}

/// One unknown of a system.
pub(super) fn unknown(solver: &mut Solver, id: Id) -> Value {
    let (equations, index, _) = solver.graph.recursive(id);
    match &*solutions(solver, id).0 {
        Ok(found) => found.value(solver, id, index, equations.unknowns == Unknowns::SimpleReals),
        Err(status) => solver.unbounded(*status),
    }
}

/// The solutions of the system that an unknown belongs to, and its map.
fn solutions(solver: &mut Solver, id: Id) -> (Arc<Result<Solutions, Status>>, Arc<Map>) {
    let (equations, ..) = solver.graph.recursive(id);
    let (var, list) = (equations.var, equations.list);
    let known = solver.cache::<Known>().maps.get(&(var, list)).cloned();
    let map = known.unwrap_or_else(|| Arc::new(Map::new(&mut solver.graph, var, list)));
    let mut setting = Setting::of(solver, solver.graph.free(id));
    if !solver.graph.has(list, Traits::HEAVY) {
        setting.tolerance = setting.effort.tolerance;
    }
    let key = (var, list, solver.precision());
    let known = solver.cache::<Known>().outcomes.get(&key).filter(|(own, _)| own.serves(&setting));
    if let Some((found, is_cut)) = known.map(|(_, outcome)| outcome.clone()) {
        solver.hints.cut |= is_cut;
        return (found, map);
    }
    let tolerance = setting.tolerance.min(COARSEST) - GUARD_BITS;
    let is_sharp = !solver.graph.has(id, Traits::GIVEN)
        && setting.parameters.iter().all(|range| range.log2_width() < setting.tolerance);
    let found = solver.with_tolerance(tolerance, |it| system::solve(it, &map, id, is_sharp));
    let outcome = (Arc::new(found), solver.hints.cut);
    // What is made in haste is sound, but may be needlessly wide or lack slopes.
    if solver.graph.stopped().is_none() {
        let known = solver.cache::<Known>();
        known.maps.insert((var, list), map.clone());
        known.outcomes.insert(key, (setting, outcome.clone()));
    }
    (outcome.0, map)
}

/// A box that holds a system's one fixed point, if that is proved simple, and the system's map.
fn simple_solution(solver: &mut Solver, id: Id) -> Option<(Cell, Arc<Map>)> {
    let (found, map) = solutions(solver, id);
    let found = found.as_ref().as_ref().ok().filter(|it| it.is_simple && it.status.is_proved())?;
    Some((found.region.clone(), map))
}

/// The series of an unknown, as long and as precise as `like`.
pub(super) fn series(
    solver: &mut Solver,
    id: Id,
    like: &Series,
    motion: &Motion,
) -> Option<Series> {
    let (equations, index, _) = solver.graph.recursive(id);
    (equations.unknowns == Unknowns::SimpleReals).then_some(())?;
    let (point, map) = simple_solution(solver, id)?;
    let shape = (like.len(), like.coefficient(0).precision());
    let all = series::coefficients(solver, &map, &point, motion, shape)?;
    Some(Series::new(all.into_iter().skip(index).step_by(map.len()).collect(), like.len()))
}

/// The smooth form of an unknown: that of the system with the pieces that hold near its one fixed
/// point. That point is fixed for the new system too, which has a value only if it has no other.
pub(super) fn smooth_unknown(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let (mut equations, index, at) = solver.graph.recursive(id);
    let (point, map) = simple_solution(solver, id).ok_or(Obstacle::Rough)?;
    let near: Cell = point.iter().map(|side| solver.padded(side)).collect();
    let mut inside = Region::new(region.moving | Vars::of(map.var), Facts::default(), false);
    let list = map.on(solver, &near, |solver| local::smooth(solver, map.list, &mut inside));
    (equations.list, equations.unknowns) =
        (list.map_err(|_| Obstacle::Rough)?, Unknowns::SimpleReals);
    let smooth = equations.unknown(&mut solver.graph, index, at);
    if solver.evaluate(smooth).status.is_proved() { Ok(smooth) } else { Err(Obstacle::Rough) }
}
