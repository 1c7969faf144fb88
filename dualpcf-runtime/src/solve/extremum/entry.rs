//! The values of `Sup` and `AtMax`, and the cases in which they need no search, or a simpler one.

use super::maximisers::{Maximisers, Wanted};
use super::multipliers;
use super::nest::Nest;
use super::plan::{merged, search};
use super::separable::summands;
use crate::graph::{Id, Node, Split, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};

/// By how many bits a bound over a whole range may exceed that at one point, and still be used.
const SHARP_DEVIATION: f64 = 8.0;

pub(in crate::solve) fn supremum(solver: &mut Solver, var: Var, body: Id) -> Value {
    if let Some(value) =
        at_a_glance(solver, var, body).or_else(|| supremum_despite_cuts(solver, var, body))
    {
        return value;
    }
    let nest = merged(solver, Nest::single(var, body, Id::ZERO));
    separately(solver, &nest).unwrap_or_else(|| search(solver, &nest).supremum(solver))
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
    let nest = merged(solver, Nest { is_rate, ..Nest::single(var, body, what) });
    if let Some(value) = multipliers::rate(solver, &nest) {
        return value;
    }
    let search = search(solver, &nest);
    let what = if search.objective.vars == nest.vars { nest.what } else { what };
    let wanted = if is_rate { Wanted::Limits } else { Wanted::Hull };
    Maximisers::locate(solver, search, what, wanted).value(solver)
}

/// Separate ranges that hold all the maximisers of `body`, in order.
pub(super) fn maximisers(solver: &mut Solver, var: Var, body: Id) -> Option<Vec<Interval>> {
    let nest = merged(solver, Nest::single(var, body, Id::ZERO));
    let search = search(solver, &nest);
    let cells = Maximisers::cells(solver, search)?;
    Some(solver.clusters(cells.map(|mut cell| cell.swap_remove(0))))
}

/// The range of a function on all of [0, 1], if that shows it bounded and no more is asked.
fn at_a_glance(solver: &mut Solver, var: Var, id: Id) -> Option<Value> {
    let value = (solver.tolerance() == f64::INFINITY)
        .then(|| solver.evaluate_on(id, var, &solver.unit()))?;
    (value.status.is_proved() && value.range.is_bounded()).then_some(value)
}

/// The supremum of a sum of functions of separate variables.
fn separately(solver: &mut Solver, nest: &Nest) -> Option<Value> {
    let summands =
        summands(&mut solver.graph, &nest.vars, nest.body).filter(|_| nest.keeps_poles)?;
    let tolerance = solver.tolerance() - (summands.len() as f64).log2();
    let term = |body| {
        let vars = nest.vars.iter();
        let top = vars.rfold(body, |body, &var| solver.graph.make(Node::Sup { var, body }));
        solver.with_tolerance(tolerance, |solver| solver.evaluate(top))
    };
    summands.into_iter().map(term).reduce(|a, b| a.plus(&b))
}

/// If f − g is in D throughout, so is sup f − sup g. A cut recursion has no slopes, and the search
/// is far quicker on a g that has.
fn supremum_despite_cuts(solver: &mut Solver, var: Var, body: Id) -> Option<Value> {
    let (Split { steady, deviation }, unit) = (solver.graph.split_off_cuts(body)?, solver.unit());
    let status = Some(solver.evaluate_on(body, var, &unit).status).filter(|it| it.is_proved())?;
    let bound = solver.evaluate_on(deviation, var, &unit).proved_range()?;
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
    top.status.is_proved().then(|| Value { range: top.range + bound, status })
}
