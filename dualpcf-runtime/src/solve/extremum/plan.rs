//! Which search serves a supremum: one over all its nested variables, or one inside another.

use super::domain::Cover;
use super::joint::{Joint, Minimax, Piecewise};
use super::line::Line;
use super::nest::{Nest, terms_of_minimum};
use super::objective::Objective;
use super::search::Search;
use crate::graph::{Graph, Id, Traits, Var, Vars};
use crate::solve::evaluator::{Solver, Status};
use rustc_hash::FxHashSet;

/// Up to this many variables, searches inside one another take over from a joint one that runs out
/// of splits. They follow a curve or surface of maximisers, which boxes have to fill.
const NESTED_VARIABLES: usize = 3;

/// A round that allows a binder fewer splits than this says nothing against a joint search.
const FAIR_SPLITS: usize = 1 << 9;

/// The bodies of the searches that are better not merged with those inside them.
#[derive(Clone, Default)]
struct KeptApart(FxHashSet<Id>);

/// A search merged with those inside it, as far as it can be.
pub(super) fn merged(solver: &mut Solver, single: Nest) -> Nest {
    let may_merge = solver.graph.has(single.body, Traits::SEARCH)
        && !solver.graph.has(single.body, Traits::UNKNOWN | Traits::NOISE)
        && !solver.cache::<KeptApart>().0.contains(&single.body);
    if may_merge { single.merging(solver, true) } else { single }
}

/// The search over all the variables of `nest` if that works, and else over just its first.
pub(super) fn search(solver: &mut Solver, nest: &Nest) -> Search {
    let nested = |solver: &mut Solver| directly(solver, vec![nest.vars[0]], nest.merged[0]);
    let Some(joint) = jointly(solver, nest) else { return nested(solver) };
    if !joint.is_exhausted() || !may_do_better_apart(solver, nest) {
        solver.hints.out_of_splits |= joint.is_exhausted();
        return joint;
    }
    solver.cache::<KeptApart>().0.extend(&nest.merged);
    let nested = nested(solver);
    let [before, now] = [&joint, &nested].map(|search| search.supremum(solver));
    let is_worse = before.status.is_proved() && before.range.log2_width() < now.range.log2_width();
    if is_worse { joint } else { nested }
}

/// The search over several variables, unless it meets a doubt that nested ones may not.
fn jointly(solver: &mut Solver, nest: &Nest) -> Option<Search> {
    let search = match () {
        () if nest.vars.len() == 1 => return None,
        () if nest.has_inner_search(&mut solver.graph) => minimax(solver, nest)?,
        () => directly(solver, nest.vars.clone(), nest.body),
    };
    let value = search.supremum(solver);
    let serves = match value.status {
        _ if search.best.is_punctured && !nest.keeps_poles => false,
        // Boxes beside a pole may have no bound until they have been split often enough.
        Status::Doubtful(_) => search.is_exhausted() || solver.graph.stopped().is_some(),
        // A compiled form has no value at an edge that cannot be decided.
        Status::Assumed(..) => value.range.is_bounded(),
        _ => true,
    };
    serves.then_some(search)
}

fn may_do_better_apart(solver: &mut Solver, nest: &Nest) -> bool {
    let was_tried = solver.tolerance().is_finite() && solver.effort().splits >= FAIR_SPLITS;
    was_tried && nest.vars.len() <= NESTED_VARIABLES && !nest.has_inner_search(&mut solver.graph)
}

/// The search of a function that is itself an infimum, of one that has no search in it.
pub(super) fn minimax(solver: &mut Solver, nest: &Nest) -> Option<Search> {
    let whole = nest.clone().merging(solver, false);
    if whole.has_inner_search(&mut solver.graph) || solver.graph.has(whole.body, Traits::JUMP) {
        return None;
    }
    let terms = terms_of_minimum(solver, &whole.vars, whole.body);
    let h = Objective::new(solver, whole.vars, whole.body);
    // A cut at a point that is left out would bound nothing.
    let cover = Cover::new(solver, &h);
    if cover.is_punctured || !cover.status.is_proved() {
        return None;
    }
    let objective = Objective::new(solver, nest.vars.clone(), nest.body);
    Some(Search::run(solver, &objective, &|solver| {
        Box::new(Minimax::new(solver, &objective, &h, &terms, directly))
    }))
}

/// The search of a function in just these variables.
pub(super) fn directly(solver: &mut Solver, vars: Vec<Var>, body: Id) -> Search {
    let needs_pieces = |graph: &mut Graph| {
        graph.has(body, Traits::JUMP)
            && Piecewise::new(graph, Vars::of(vars[0]), body).is_some_and(|it| it.keeps_kinks())
    };
    let is_line = vars.len() == 1 && !needs_pieces(&mut solver.graph);
    let objective = Objective::new(solver, vars, body);
    Search::run(solver, &objective, &|solver| match is_line {
        true => Box::new(Line::new(solver, &objective)),
        false => Box::new(Joint::new(solver, &objective)),
    })
}
