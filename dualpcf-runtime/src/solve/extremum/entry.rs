//! Which search serves a supremum: one over all its nested variables, or one inside another.

use super::domain::Cover;
use super::joint::{Joint, Minimax, Piecewise};
use super::line::Line;
use super::maximisers::{Maximisers, Wanted};
use super::multipliers;
use super::nest::{Nest, terms_of_minimum};
use super::objective::Objective;
use super::search::{Search, Strategy};
use super::separable::{Summand, summands};
use crate::graph::{Id, Node, Split, Traits, Var, Vars};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value, tightened};
use rustc_hash::FxHashSet;

/// By how many bits a bound over a whole range may exceed that at one point, and still be used.
const SHARP_DEVIATION: f64 = 8.0;

/// How many times the splits of one binder a search in two, three or more variables may make.
const ALLOWANCE: [usize; 3] = [2, 32, 256];

/// The most splits of one search, which bounds its memory.
const MOST_SPLITS: usize = 1 << 21;

/// Up to this many variables, searches inside one another take over from a joint one that runs out
/// of splits. They follow a curve or surface of maximisers, which boxes have to fill.
const NESTED_VARIABLES: usize = 3;

/// A round that allows a binder fewer splits than this says nothing against a joint search.
const FAIR_SPLITS: usize = 1 << 9;

/// For its derivative a minimax is solved this many bits finer, since its optimum has to be known.
const OPTIMUM_BITS: f64 = 10.0;

/// The bodies of the searches that are better not merged with those inside them.
#[derive(Clone, Default)]
struct KeptApart(FxHashSet<Id>);

/// A search that has run, with what it was for.
struct Outcome {
    objective: Objective,
    what: Id,
    search: Search,
    /// What a joint search that was given up had found.
    bound: Option<Value>,
}

pub(in crate::solve) fn supremum(solver: &mut Solver, var: Var, body: Id) -> Value {
    if let Some(value) =
        at_a_glance(solver, var, body).or_else(|| supremum_despite_cuts(solver, var, body))
    {
        return value;
    }
    let single = Nest::single(var, body, Id::ZERO);
    let nest = merged(solver, &single);
    if let Some(value) = separately(solver, nest.as_ref().unwrap_or(&single)) {
        return value;
    }
    let Outcome { search, bound, .. } = search(solver, single, nest);
    match (search.supremum(solver), bound) {
        (value, Some(bound)) if !matches!(value.status, Status::Undefined(_)) => {
            let range = value
                .clone()
                .existing()
                .map_or(bound.range.clone(), |it| tightened(&it, &bound.range));
            Value {
                range,
                status: if value.status.is_clean() { value.status } else { bound.status },
            }
        }
        (value, _) => value,
    }
}

/// The hull of `what` over the maximisers of `body`; if `is_rate`, the supremum's derivative.
pub(in crate::solve) fn at_maximisers(
    solver: &mut Solver,
    var: Var,
    body: Id,
    what: Id,
    is_rate: bool,
) -> Value {
    if let Some(value) = at_a_glance(solver, var, body).and_then(|_| at_a_glance(solver, var, what))
    {
        return value.and(Status::Tied);
    }
    let single = Nest { is_rate, ..Nest::single(var, body, what) };
    let nest = merged(solver, &single);
    if let Some(value) = nest.as_ref().and_then(|nest| rate_of_minimax(solver, nest)) {
        return value;
    }
    let Outcome { objective, what, search, .. } = search(solver, single, nest);
    let wanted = if is_rate { Wanted::Limits } else { Wanted::Hull };
    Maximisers::locate(solver, &objective, search, what, wanted).value(solver)
}

/// Separate ranges that hold all the maximisers of `body`, in order.
pub(super) fn maximisers(solver: &mut Solver, var: Var, body: Id) -> Option<Vec<Interval>> {
    let position = solver.graph.var(var);
    let single = Nest::single(var, body, position);
    let nest = merged(solver, &single);
    let Outcome { objective, search, .. } = search(solver, single, nest);
    let cells = Maximisers::locate(solver, &objective, search, position, Wanted::Gaps).cells()?;
    Some(solver.clusters(cells.map(|mut cell| cell.swap_remove(0))))
}

fn rate_of_minimax(solver: &mut Solver, nest: &Nest) -> Option<Value> {
    if !nest.is_rate
        || solver.tolerance() == f64::INFINITY
        || !nest.has_inner_search(&mut solver.graph)
    {
        return None;
    }
    let finer = solver.tolerance() - OPTIMUM_BITS;
    let (_, search) = solver.with_tolerance(finer, |solver| minimax(solver, nest))?;
    let h = nest.clone().merging(solver, false);
    multipliers::rate(solver, &h, &search, directly)
}

/// The range of a function on all of [0, 1], if that shows it bounded and no more is asked.
fn at_a_glance(solver: &mut Solver, var: Var, id: Id) -> Option<Value> {
    let value = (solver.tolerance() == f64::INFINITY)
        .then(|| solver.evaluate_on(id, var, &solver.unit()))?;
    (value.status.is_clean() && value.range.is_bounded()).then_some(value)
}

/// Searches over `nest` if there is one and that works, and else in the one variable of `single`.
fn search(solver: &mut Solver, single: Nest, nest: Option<Nest>) -> Outcome {
    let mut bound = None;
    if let Some(nest) = nest
        && let Some(outcome) = jointly(solver, &nest)
    {
        let (value, is_exhausted) =
            (outcome.search.supremum(solver), outcome.search.is_exhausted());
        let is_final = match value.status {
            _ if outcome.search.best.is_punctured && !nest.keeps_poles => false,
            // Boxes beside a pole may have no bound until they have been split often enough.
            Status::Doubtful(_) if !is_exhausted => solver.graph.stopped().is_some(),
            // A compiled form has no value at an edge that cannot be decided.
            Status::Assumed(..) if !value.range.is_bounded() => false,
            _ if is_exhausted && may_do_better_apart(solver, &nest) => {
                solver.cache::<KeptApart>().0.extend(nest.merged);
                bound = Some(value).filter(|it| it.status.exists());
                false
            }
            _ => true,
        };
        if is_final {
            solver.hints.out_of_splits |= is_exhausted;
            return outcome;
        }
    }
    let objective = Objective::new(solver, single.vars, single.body);
    Outcome { search: directly(solver, &objective), objective, what: single.what, bound }
}

fn may_do_better_apart(solver: &mut Solver, nest: &Nest) -> bool {
    let was_tried = solver.tolerance().is_finite() && solver.effort().splits >= FAIR_SPLITS;
    was_tried && nest.vars.len() <= NESTED_VARIABLES && !nest.has_inner_search(&mut solver.graph)
}

/// A search merged with those inside it, if there are any and it can be.
fn merged(solver: &mut Solver, single: &Nest) -> Option<Nest> {
    let may_merge = solver.graph.has(single.body, Traits::SEARCH)
        && !solver.graph.has(single.body, Traits::UNKNOWN | Traits::NOISE)
        && !solver.cache::<KeptApart>().0.contains(&single.body);
    may_merge.then(|| single.clone().merging(solver, true)).filter(|nest| nest.vars.len() > 1)
}

/// The supremum of a sum of multiples of functions of separate variables.
fn separately(solver: &mut Solver, nest: &Nest) -> Option<Value> {
    let summands = summands(solver, &nest.vars, nest.body).filter(|_| nest.keeps_poles)?;
    let tolerance = solver.tolerance() - (summands.len() as f64).log2();
    let term = |Summand { factor, vars, body }| {
        let value = solver.with_tolerance(tolerance - factor.log2_magnitude(), |solver| {
            let Some((&first, rest)) = vars.split_first() else { return solver.evaluate(body) };
            let inner =
                rest.iter().rfold(body, |body, &var| solver.graph.make(Node::Sup { var, body }));
            supremum(solver, first, inner)
        });
        Value { range: value.range * factor, ..value }
    };
    summands.into_iter().map(term).reduce(|a, b| a.plus(&b))
}

fn jointly(solver: &mut Solver, nest: &Nest) -> Option<Outcome> {
    let (objective, search) = if nest.has_inner_search(&mut solver.graph) {
        minimax(solver, nest)?
    } else {
        let objective = Objective::new(solver, nest.vars.clone(), nest.body);
        let search = directly(solver, &objective);
        (objective, search)
    };
    Some(Outcome { objective, what: nest.what, search, bound: None })
}

/// The search of a function that is itself an infimum, of one that has no search in it.
fn minimax(solver: &mut Solver, nest: &Nest) -> Option<(Objective, Search)> {
    let whole = nest.clone().merging(solver, false);
    if whole.has_inner_search(&mut solver.graph) || solver.graph.has(whole.body, Traits::JUMP) {
        return None;
    }
    let terms = terms_of_minimum(solver, &whole.vars, whole.body);
    let h = Objective::new(solver, whole.vars, whole.body);
    // A cut at a point that is left out would bound nothing.
    let cover = Cover::new(solver, &h);
    if cover.is_punctured || !cover.status.is_clean() {
        return None;
    }
    let objective = Objective::new(solver, nest.vars.clone(), nest.body);
    let planner = |solver: &mut Solver| -> Box<dyn Strategy> {
        Box::new(Minimax::new(solver, &objective, &h, &terms, directly))
    };
    let limit = limit(solver, &objective);
    let search = Search::run(solver, &objective, &planner, limit);
    Some((objective, search))
}

/// The search of a function in just its own variables.
fn directly(solver: &mut Solver, objective: &Objective) -> Search {
    let planner = |solver: &mut Solver| -> Box<dyn Strategy> {
        let mut needs_pieces = |var| {
            solver.graph.has(objective.body, Traits::JUMP)
                && Piecewise::new(&mut solver.graph, Vars::of(var), objective.body)
                    .is_some_and(|it| it.keeps_kinks())
        };
        match objective.vars[..] {
            [var] if !needs_pieces(var) => Box::new(Line::new(solver, objective)),
            _ => Box::new(Joint::new(solver, objective)),
        }
    };
    let limit = limit(solver, objective);
    Search::run(solver, objective, &planner, limit)
}

/// The most splits of a search in several variables.
fn limit(solver: &Solver, objective: &Objective) -> Option<usize> {
    let index = objective.vars.len().checked_sub(2)?.min(ALLOWANCE.len() - 1);
    Some(MOST_SPLITS.min(solver.effort().splits * ALLOWANCE[index]))
}

/// If f − g is in D throughout, so is sup f − sup g. A cut recursion has no slopes, and the search
/// is far quicker on a g that has.
fn supremum_despite_cuts(solver: &mut Solver, var: Var, body: Id) -> Option<Value> {
    let (Split { steady, deviation }, unit) = (solver.graph.split_off_cuts(body)?, solver.unit());
    let status = Some(solver.evaluate_on(body, var, &unit).status).filter(|it| it.is_clean())?;
    let bound = solver.evaluate_on(deviation, var, &unit).existing()?;
    let width = bound.log2_width();
    // A bound that is mostly overestimate may not shrink with the depth.
    let is_sharp = |at: &Interval| {
        solver.evaluate_on(deviation, var, at).range.log2_width() > width - SHARP_DEVIATION
    };
    if !bound.is_bounded() || ![unit.lower(), unit.midpoint(), unit.upper()].iter().any(is_sharp) {
        return None;
    }
    let tolerance = (solver.tolerance() - 1.0).max(width - 2.0);
    let top = solver.with_tolerance(tolerance, |solver| supremum(solver, var, steady));
    top.status.is_clean().then(|| Value { range: top.range + bound, status })
}
