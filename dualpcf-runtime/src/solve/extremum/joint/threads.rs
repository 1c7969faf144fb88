//! The boxes of a long search, shared with `rayon`'s threads.

use super::branching::parts;
use super::contractor::Contractor;
use crate::graph::Graph;
use crate::number::with_default_settings;
use crate::solve::evaluator::{Effort, Solver, Value};
use crate::solve::extremum::objective::Cell;
use crate::solve::extremum::search::{Candidate, Incumbent, Note};
use rayon::prelude::*;
use std::collections::BinaryHeap;

/// A thread takes this many boxes at a time, which is some hundreds of microseconds of work.
const BATCH: usize = 64;

/// A search has at least this many batches waiting for each thread before it wakes them, so that
/// the boxes it takes are among those that it would have split anyway.
const BACKLOG: usize = 4;

/// Splits the highest candidates, each thread with a floor of its own, and says how many.
pub(super) fn split_many(
    solver: &Solver,
    contractor: &Contractor,
    best: &mut Incumbent,
    queue: &mut BinaryHeap<Candidate>,
) -> usize {
    if queue.len() < 2 * BACKLOG * BATCH {
        return 0;
    }
    let threads = rayon::current_num_threads().min(queue.len() / (BACKLOG * BATCH));
    if threads < 2 || !contractor.is_explicit() {
        return 0;
    }
    let mut cells = Vec::with_capacity(2 * threads * BATCH);
    while cells.len() < 2 * threads * BATCH
        && let Some(top) = queue.peek().filter(|top| best.is_open(solver, top))
        && let Some(parts) = parts(solver, top)
    {
        cells.extend(parts);
        queue.pop();
    }
    let (splits, known) = (cells.len() / 2, &*best);
    let effort = Effort { tolerance: solver.tolerance(), ..solver.effort() };
    let work = |cells: Vec<(Cell, Note)>| {
        let (mut contractor, mut best) = (contractor.clone(), known.clone());
        // An explicit function needs a solver only for its settings and its clock.
        let graph = Graph::new(solver.graph.clock.clone());
        let mut own = Solver::with_algorithms(graph, effort, solver.algorithms());
        let contract = |(cell, note)| contractor.contract(&mut own, &mut best, cell, note);
        (cells.into_iter().filter_map(contract).collect::<Vec<_>>(), best)
    };
    let results: Vec<_> = cells
        .into_par_iter()
        .chunks(2 * BATCH)
        .map(|cells| with_default_settings(|| work(cells)))
        .collect();
    for (candidates, found) in results {
        best.attain(&found.point, &Value { range: found.floor, status: found.status });
        queue.extend(candidates);
    }
    splits
}
