//! The proof that a function is defined on the whole cube, single points apart. It comes before
//! the search, which could otherwise discard a box in which the function has no value.

use super::objective::{Cell, Objective, centre, halves, size, widest};
use crate::error::{Premise, Shortfall};
use crate::graph::Traits;
use crate::number::Interval;
use crate::solve::evaluator::{EDGE_SPLITS, OFF_CENTRE, Solver, Status, point_in, tightened};
use crate::solve::root::{Expansions, Puncture, has_isolated_poles};
use std::collections::VecDeque;

/// A cell wider than this that is not proved inside a domain may hide a stretch outside it.
const LOG2_EDGE_WIDTH: f64 = -20.0;

/// Cells that fill the cube, and how far the function is proved to be defined on them.
pub(super) struct Cover {
    pub(super) cells: Vec<Cell>,
    pub(super) status: Status,
    /// Whether finitely many values of each variable may have to be left out.
    pub(super) is_punctured: bool,
}

impl Cover {
    pub(super) fn new(solver: &mut Solver, objective: &Objective) -> Self {
        let mut cover = Self { cells: Vec::new(), status: Status::Sure, is_punctured: false };
        let cube = objective.cube(solver);
        if !solver.graph.has(objective.body, Traits::PARTIAL) {
            cover.cells.push(cube);
            return cover;
        }
        let (mut pending, mut splits, mut edge_splits) = (VecDeque::new(), 0, 0);
        cover.classify(solver, objective, cube.clone(), &mut pending);
        if let Some((_, Status::Doubtful(_))) = pending.front() {
            // Only an explicit pole can be left out, so other doubts at a likely point settle it.
            let is_explicit = !solver.graph.has(objective.body, Traits::HEAVY);
            let corner = |end: fn(&Interval) -> Interval| cube.iter().map(end).collect::<Cell>();
            let points = [corner(Interval::lower), corner(Interval::upper), centre(&cube)];
            let mut statuses = points.iter().map(|point| objective.value_on(solver, point).status);
            let is_final = |it: &Status| match *it {
                Status::Doubtful(why) => why != Shortfall::Singular || !is_explicit,
                _ => false,
            };
            cover.status = statuses.find(is_final).unwrap_or(Status::Sure);
        }
        while cover.status.is_proved_or_assumed()
            && let Some((cell, status)) = pending.pop_front()
        {
            let count = if status.is_assumed() { &mut edge_splits } else { &mut splits };
            *count += 1;
            let may_split = match status {
                Status::Assumed(..) => *count <= EDGE_SPLITS && solver.graph.stopped().is_none(),
                _ => !solver.is_out_of_splits(*count),
            };
            // Splitting is of no use if a typical speck of the cell is as unclear as all of it.
            let parts = halves(solver, &cell, widest(&cell)).filter(|_| may_split).filter(|_| {
                let typical = objective.value_on(solver, &speck(&cell)).status;
                if let Status::Undefined(_) = typical {
                    cover.status = typical;
                }
                typical.is_proved() || typical.is_assumed() && !status.is_assumed()
            });
            let Some(parts) = parts else {
                cover.accept(cell, status);
                continue;
            };
            for part in parts {
                cover.classify(solver, objective, part, &mut pending);
            }
        }
        cover
    }

    /// Accepts a cell or leaves it to be split: depth first if it may hold a pole, so that one is
    /// found at once, and breadth first if it may cross an edge, so that no edge hides another.
    fn classify(
        &mut self,
        solver: &mut Solver,
        objective: &Objective,
        cell: Cell,
        pending: &mut VecDeque<(Cell, Status)>,
    ) {
        let Objective { vars, body, .. } = objective;
        let is_punctured = |solver: &mut Solver| {
            has_isolated_poles(solver, vars, *body)
                || vars.len() == 1
                    && Puncture::new(solver, &mut Expansions::default(), vars[0], *body, &cell[0])
                        .is_some()
        };
        let status =
            objective.across(solver, &cell, |solver| match solver.evaluate(*body).status {
                Status::Doubtful(Shortfall::Singular) if is_punctured(solver) => {
                    self.is_punctured = true;
                    Status::Sure
                }
                status => status,
            });
        match status {
            Status::Assumed(..) => pending.push_back((cell, status)),
            Status::Doubtful(_) => pending.push_front((cell, status)),
            _ => self.accept(cell, status),
        }
    }

    fn accept(&mut self, cell: Cell, status: Status) {
        self.status = self.status.and(match status {
            Status::Tied => Status::Sure,
            Status::Assumed(Premise::OnEdge, id) if size(&cell) > LOG2_EDGE_WIDTH => {
                Status::Assumed(Premise::InDomain, id)
            }
            status => status,
        });
        self.cells.push(cell);
    }
}

/// A cell a few roundings wide, at a place in `cell` where nothing special is likely to be.
fn speck(cell: &[Interval]) -> Cell {
    let around = |(axis, range): (usize, &Interval)| {
        let point = point_in(range, OFF_CENTRE.powf(1.0 + axis as f64 / 7.0));
        let room = point.scale2(1 - point.precision() as i32).symmetric();
        tightened(range, &(point + room))
    };
    cell.iter().enumerate().map(around).collect()
}
