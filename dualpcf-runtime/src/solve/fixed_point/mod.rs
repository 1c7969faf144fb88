//! Reals that need their own values. An enclosure holds every fixed point.

mod dominance;
mod map;
pub(super) mod matrix;
mod newton;
mod proved;
mod prune;
mod series;
mod single;
mod system;
mod tail;

pub(super) use single::fixed_point;
pub(super) use tail::{smooth_tail, tail};

use crate::graph::{Id, Node, Traits, Unknowns, Var, Vars};
use crate::number::Series;
use crate::solve::evaluator::{
    Facts, Motion, Obstacle, Region, Setting, Smoothed, Solver, Status, Value,
};
use crate::solve::local;
use map::Map;
use proved::Proved;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use system::{Solutions, System};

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
    let Node::Recursive { unknowns, index, .. } = solver.graph.node(id) else {
        unreachable!("only systems have unknowns")
    };
    match &*solutions(solver, id) {
        Ok(found) => {
            let value =
                Value { range: found.region[usize::from(index)].clone(), status: found.status };
            let proved = Proved { exists: found.exist, is_simple: found.is_simple };
            proved.judge(solver, id, unknowns == Unknowns::SimpleReals, value)
        }
        Err(status) => solver.unbounded(*status),
    }
}

fn map_of(solver: &mut Solver, var: Var, equations: Id) -> Arc<Map> {
    if let Some(map) = solver.cache::<Known>().maps.get(&(var, equations)) {
        return map.clone();
    }
    let map = Arc::new(Map::new(&mut solver.graph, var, equations));
    // A map made in haste is sound, but may lack slopes.
    if solver.graph.stopped().is_none() {
        solver.cache::<Known>().maps.insert((var, equations), map.clone());
    }
    map
}

fn solutions(solver: &mut Solver, id: Id) -> Arc<Result<Solutions, Status>> {
    let Node::Recursive { var, equations, .. } = solver.graph.node(id) else {
        unreachable!("only systems have solutions")
    };
    let mut setting = Setting::of(solver, solver.graph.free(id));
    if !solver.graph.has(equations, Traits::HEAVY) {
        setting.tolerance = setting.effort.tolerance;
    }
    let key = (var, equations, solver.precision());
    let known = solver.cache::<Known>().outcomes.get(&key).filter(|(own, _)| own.serves(&setting));
    if let Some((_, (found, is_cut))) = known.cloned() {
        solver.hints.cut |= is_cut;
        return found;
    }
    let map = map_of(solver, var, equations);
    let tolerance = setting.tolerance.min(COARSEST) - GUARD_BITS;
    let is_sharp = !solver.graph.has(id, Traits::GIVEN)
        && setting.parameters.iter().all(|range| range.log2_width() < setting.tolerance);
    let found =
        solver.with_tolerance(tolerance, |solver| System::solve(solver, &map, id, is_sharp));
    let outcome = (Arc::new(found), solver.hints.cut);
    if solver.graph.stopped().is_none() {
        solver.cache::<Known>().outcomes.insert(key, (setting, outcome.clone()));
    }
    outcome.0
}

/// The series of an unknown, as long and as precise as `like`.
pub(super) fn series(
    solver: &mut Solver,
    id: Id,
    like: &Series,
    motion: &Motion,
) -> Option<Series> {
    let Node::Recursive { unknowns: Unknowns::SimpleReals, var, index, equations, .. } =
        solver.graph.node(id)
    else {
        return None;
    };
    let found = solutions(solver, id);
    let found = found.as_ref().as_ref().ok().filter(|it| it.is_simple && it.status.is_clean())?;
    let (map, shape) =
        (map_of(solver, var, equations), (like.len(), like.coefficient(0).precision()));
    Some(
        series::coefficients(solver, &map, &found.region, motion, shape)?.swap_remove(index.into()),
    )
}

/// The smooth form of an unknown: that of the system with the pieces that hold near its one fixed
/// point. That point is fixed for the new system too, which has a value only if it has no other.
pub(super) fn smooth_unknown(solver: &mut Solver, id: Id, region: &Region) -> Smoothed {
    let Node::Recursive { var, index, equations, at, origin, .. } = solver.graph.node(id) else {
        return Err(Obstacle::Rough);
    };
    let near: Vec<_> = match &*solutions(solver, id) {
        Ok(found) if found.is_simple && found.status.is_clean() => {
            found.region.iter().map(|side| solver.padded(side)).collect()
        }
        _ => return Err(Obstacle::Rough),
    };
    let mut inside = Region::new(region.moving | Vars::of(var), Facts::default(), false);
    let equations = solver
        .at_state(var, &solver.int(0), &near, |it| local::smooth(it, equations, &mut inside))
        .map_err(|_| Obstacle::Rough)?;
    let unknowns = Unknowns::SimpleReals;
    let smooth = solver.graph.make(Node::Recursive { unknowns, var, index, equations, at, origin });
    if solver.evaluate(smooth).status.is_clean() { Ok(smooth) } else { Err(Obstacle::Rough) }
}
