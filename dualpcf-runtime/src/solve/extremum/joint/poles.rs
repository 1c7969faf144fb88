//! Upper bounds on a box that touches a pole, where intervals meet 0·∞ or ∞ − ∞.

use super::growth;
use crate::graph::{Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status};
use crate::solve::extremum::objective::{Objective, set_of};
use crate::solve::extremum::search::{Candidate, Incumbent};
use crate::solve::extremum::separable::addends;
use crate::solve::root::{Expansions, Puncture};

/// The most sums and terms that are looked at.
const TERMS: usize = 128;

/// The candidate with a better bound if one is found; `None` if it lies wholly on a pole.
pub(super) fn beside_a_pole(
    solver: &mut Solver,
    objective: &Objective,
    best: &Incumbent,
    whole: Candidate,
) -> Option<Candidate> {
    let Objective { vars, body, .. } = objective;
    let bound = objective.across(solver, &whole.cell, |solver| {
        if let Status::Undefined(_) = solver.evaluate(*body).status {
            return None;
        }
        let far = growth::ceiling(solver, set_of(vars), *body, |it| best.beats(it));
        let bound = far.map_or_else(|| whole.range.clone(), |far| far.min(&whole.range));
        let near = (!has_top(&bound)).then(|| termwise(solver, vars, &whole.cell, *body));
        Some(near.flatten().unwrap_or(bound))
    })?;
    if !bound.cmp_upper(&whole.range).is_lt() {
        return Some(whole);
    }
    Some(Candidate { excess: best.gap(&bound), range: bound, is_blurred: false, ..whole })
}

fn has_top(range: &Interval) -> bool {
    range.below().upper().is_bounded()
}

/// An upper bound on a sum whose terms are each bounded but for a pole in one variable at most.
fn termwise(solver: &mut Solver, vars: &[Var], cell: &[Interval], body: Id) -> Option<Interval> {
    let (mut sum, mut pending) = (solver.int(0), vec![body]);
    for _ in 0..TERMS {
        let Some(id) = pending.pop() else { return Some(sum.below()) };
        let bound = Some(solver.evaluate(id).range).filter(has_top).or_else(|| {
            let mut sides = vars.iter().zip(cell);
            sides.find_map(|(&var, span)| {
                Puncture::new(solver, &mut Expansions::default(), var, id, span)?
                    .supremum()
                    .filter(has_top)
            })
        });
        match bound {
            Some(bound) => sum = sum + bound,
            None => pending.extend(addends(&mut solver.graph, id)?),
        }
    }
    None
}
