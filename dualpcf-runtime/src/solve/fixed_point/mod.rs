//! Reals that need their own values. An enclosure holds every fixed point.

mod dominance;
mod map;
pub(super) mod matrix;
mod newton;
mod prune;
mod series;
mod single;
mod system;
mod tail;

pub(super) use single::fixed_point;
pub(super) use tail::{smooth_tail, tail};

use crate::error::{Premise, Shortfall};
use crate::graph::{Graph, Id, Node, Sought, Traits, Unknowns, Var, Vars};
use crate::number::{HARDWARE, Interval, Series};
use crate::solve::evaluator::{
    Effort, Facts, Motion, Obstacle, Region, Smoothed, Solver, Status, Value,
};
use crate::solve::local;
use map::Map;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use system::{Solutions, System};

/// Plain iteration goes on for this many steps without a fair gain.
const PATIENCE: u32 = 8;

/// Binders in the equations are solved this many bits finer than the unknowns, and no coarser
/// than the next, since even existence is proved from a small residual.
const GUARD_BITS: f64 = 8.0;
const COARSEST: f64 = -24.0;

/// What a result was found for: the effort, and the ranges of the free variables.
#[derive(Clone)]
pub(super) struct Setting {
    effort: Effort,
    tolerance: f64,
    parameters: Vec<Interval>,
}

impl Setting {
    pub(super) fn of(solver: &mut Solver, free: Vars) -> Self {
        let mut parameters = Vec::new();
        for var in free.iter() {
            let id = solver.graph.var(var);
            parameters.push(solver.evaluate(id).range);
            parameters.extend_from_slice(solver.states(var));
        }
        Self { effort: solver.effort(), tolerance: solver.tolerance(), parameters }
    }

    pub(super) fn serves(&self, wanted: &Self) -> bool {
        self.effort == wanted.effort
            && self.tolerance <= wanted.tolerance
            && self.has_parameters_of(wanted)
    }

    pub(super) fn has_parameters_of(&self, wanted: &Self) -> bool {
        self.parameters.len() == wanted.parameters.len()
            && self.parameters.iter().zip(&wanted.parameters).all(|(own, other)| own.same(other))
    }
}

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

/// Runs `work` on hardware numbers, whether or not those are in use already.
pub(super) fn on_hardware<T>(
    solver: &mut Solver,
    work: impl FnOnce(&mut Solver) -> Option<T>,
) -> Option<T> {
    if solver.precision() == HARDWARE { work(solver) } else { solver.on_hardware(work) }
}

/// A point well inside a range that may be unbounded.
pub(super) fn typical(range: &Interval) -> Interval {
    let one = Interval::int(1, range.precision());
    match (range.lower().is_bounded(), range.upper().is_bounded()) {
        (true, false) => (range.lower() + one).midpoint(),
        (false, true) => (range.upper() - one).midpoint(),
        _ => range.midpoint(),
    }
}

/// What has been proved of the fixed points in an enclosure.
struct Proved {
    exists: bool,
    is_simple: bool,
}

impl Proved {
    /// `value`, which has the status of the equations, with that of the fixed point `id`.
    fn judge(self, solver: &mut Solver, id: Id, must_be_simple: bool, value: Value) -> Value {
        if self.is_simple {
            return value;
        }
        solver.hints.cause = Some(Shortfall::Recursion);
        if must_be_simple || !value.status.exists() && !value.range.is_bounded() {
            Value { status: Status::Doubtful(Shortfall::Recursion), ..value }
        } else {
            value.and(if self.exists { Status::Tied } else { Status::Assumed(Premise::IsZero, id) })
        }
    }
}

/// Whether `map` takes a bounded box into itself, as `image` shows. It then has a fixed point there
/// by Kakutani's theorem, since a jump stands for all that lies between its sides. A least root
/// jumps without doing so.
fn has_fixed_point(graph: &mut Graph, map: Id, region: &[Interval], image: &[Value]) -> bool {
    let is_inside = |(side, image): (&Interval, &Value)| {
        side.is_bounded() && image.status.is_clean() && side.contains(&image.range)
    };
    region.iter().zip(image).all(is_inside) && {
        let binders = graph.reach(&[map], |graph, id, _| {
            graph.has(id, Traits::IMPLICIT) && !graph.free(id).is_empty()
        });
        !binders.into_iter().any(|id| {
            matches!(graph.node(id), Node::Zero { sought: Sought::Root, simple: false, .. })
        })
    }
}
