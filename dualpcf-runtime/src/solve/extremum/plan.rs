//! Which search serves a supremum: one over all its nested variables, or one inside another.

use super::domain::Cover;
use super::joint::{Joint, Minimax, Piecewise};
use super::line::Line;
use super::nest::{Nest, terms_of_minimum};
use super::objective::Objective;
use super::search::{Search, Strategy};
use crate::graph::{Id, Traits, Vars};
use crate::solve::evaluator::{Solver, Status, Value, tightened};
use rustc_hash::FxHashSet;

/// How many times the splits of one binder a search in two, three or more variables may make.
const ALLOWANCE: [usize; 3] = [2, 32, 256];

/// The most splits of one search, which bounds its memory.
const MOST_SPLITS: usize = 1 << 21;

/// Up to this many variables, searches inside one another take over from a joint one that runs out
/// of splits. They follow a curve or surface of maximisers, which boxes have to fill.
const NESTED_VARIABLES: usize = 3;

/// A round that allows a binder fewer splits than this says nothing against a joint search.
const FAIR_SPLITS: usize = 1 << 9;

/// The bodies of the searches that are better not merged with those inside them.
#[derive(Clone, Default)]
struct KeptApart(FxHashSet<Id>);

/// A search merged with those inside it, if there are any and it can be.
pub(super) fn merged(solver: &mut Solver, single: &Nest) -> Option<Nest> {
    let may_merge = solver.graph.has(single.body, Traits::SEARCH)
        && !solver.graph.has(single.body, Traits::UNKNOWN | Traits::NOISE)
        && !solver.cache::<KeptApart>().0.contains(&single.body);
    may_merge.then(|| single.clone().merging(solver, true)).filter(|nest| nest.vars.len() > 1)
}

/// A search that has run, with what it was for.
pub(super) struct Outcome {
    pub(super) objective: Objective,
    pub(super) what: Id,
    pub(super) search: Search,
    /// What a joint search that was given up had found.
    bound: Option<Value>,
}

impl Outcome {
    /// Searches over `nest` if there is one and that works, and else in the variable of `single`.
    pub(super) fn new(solver: &mut Solver, single: Nest, nest: Option<Nest>) -> Self {
        let mut bound = None;
        if let Some(nest) = nest
            && let Some(joint) = Self::jointly(solver, &nest)
        {
            let is_exhausted = joint.search.is_exhausted();
            if is_exhausted && may_do_better_apart(solver, &nest) {
                bound = Some(joint.search.supremum(solver)).filter(|it| it.status.exists());
                solver.cache::<KeptApart>().0.extend(nest.merged);
            } else {
                solver.hints.out_of_splits |= is_exhausted;
                return joint;
            }
        }
        let objective = Objective::new(solver, single.vars, single.body);
        Self { search: directly(solver, &objective), objective, what: single.what, bound }
    }

    /// The search over all the variables, unless it meets a doubt that nested ones may not.
    fn jointly(solver: &mut Solver, nest: &Nest) -> Option<Self> {
        let objective = Objective::new(solver, nest.vars.clone(), nest.body);
        let search = match nest.has_inner_search(&mut solver.graph) {
            true => minimax(solver, nest, &objective)?,
            false => directly(solver, &objective),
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
        serves.then_some(Self { objective, what: nest.what, search, bound: None })
    }

    pub(super) fn supremum(self, solver: &Solver) -> Value {
        let value = self.search.supremum(solver);
        let Some(bound) = self.bound else { return value };
        match value.status {
            Status::Undefined(_) => value,
            Status::Doubtful(_) => bound,
            status => Value {
                range: tightened(&value.range, &bound.range),
                status: if status.is_clean() { status } else { bound.status },
            },
        }
    }
}

fn may_do_better_apart(solver: &mut Solver, nest: &Nest) -> bool {
    let was_tried = solver.tolerance().is_finite() && solver.effort().splits >= FAIR_SPLITS;
    was_tried && nest.vars.len() <= NESTED_VARIABLES && !nest.has_inner_search(&mut solver.graph)
}

/// The search of a function that is itself an infimum, of one that has no search in it.
pub(super) fn minimax(solver: &mut Solver, nest: &Nest, objective: &Objective) -> Option<Search> {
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
    let planner = |solver: &mut Solver| -> Box<dyn Strategy> {
        Box::new(Minimax::new(solver, objective, &h, &terms, directly))
    };
    Some(Search::run(solver, objective, &planner, limit(solver, objective)))
}

/// The search of a function in just its own variables.
pub(super) fn directly(solver: &mut Solver, objective: &Objective) -> Search {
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
    Search::run(solver, objective, &planner, limit(solver, objective))
}

/// The most splits of a search in several variables.
fn limit(solver: &Solver, objective: &Objective) -> Option<usize> {
    let index = objective.vars.len().checked_sub(2)?.min(ALLOWANCE.len() - 1);
    Some(MOST_SPLITS.min(solver.effort().splits * ALLOWANCE[index]))
}
