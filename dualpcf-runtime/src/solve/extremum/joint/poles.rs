//! Upper bounds on a box that touches a pole, where intervals meet 0·∞ or ∞ − ∞.

use super::growth;
use crate::graph::{Id, Node, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status};
use crate::solve::extremum::objective::{Objective, set_of};
use crate::solve::extremum::search::{Candidate, Incumbent};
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
        let mut bound = whole.range.clone();
        if let Some(far) = growth::ceiling(solver, set_of(vars), *body, |it| best.beats(it)) {
            bound = bound.min(&far);
        }
        Some(if has_top(&bound) {
            bound
        } else {
            termwise(solver, vars, &whole.cell, *body).unwrap_or(bound)
        })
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
        let graph = &mut solver.graph;
        match (bound, graph.node(id)) {
            (Some(bound), _) => sum = sum + bound,
            (_, Node::Add(a, b)) => pending.extend([a, b]),
            (_, Node::Sub(a, b)) => pending.extend([a, graph.neg(b)]),
            (_, Node::Neg(inner)) => pending.extend(match graph.node(inner) {
                Node::Add(a, b) => [graph.neg(a), graph.neg(b)],
                Node::Sub(a, b) => [graph.neg(a), b],
                _ => return None,
            }),
            _ => return None,
        }
    }
    None
}
