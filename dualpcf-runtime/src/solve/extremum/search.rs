//! Branch and bound. The candidates always cover every maximiser, for every value of the outer
//! variables; a [`Strategy`] bounds and contracts them.

use super::domain::Cover;
use super::objective::{Cell, Objective, volume};
use crate::error::Shortfall;
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value, tightened};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// How many times the splits of one binder a search in two, three or more variables may make.
const ALLOWANCE: [usize; 3] = [2, 32, 256];

/// The most splits of one search, which bounds its memory.
const MOST_SPLITS: usize = 1 << 21;

/// The splits that a search may make past its limit when it is near its end: a second or two.
const EXTENDED_SPLITS: usize = 1 << 19;

/// A cell that may hold a maximiser.
pub(super) struct Candidate {
    pub(super) cell: Cell,
    /// The function is at most the upper end of this at the maximisers in the cell.
    pub(super) range: Interval,
    /// log₂ of how far splitting could lower that bound.
    pub(super) excess: f64,
    /// Whether rounding or a wide parameter accounts for more than that.
    pub(super) is_blurred: bool,
    pub(super) note: Note,
}

impl Candidate {
    /// The candidate, with the bound of one that it is a part of if that is better.
    pub(super) fn within(self, whole: &Self) -> Self {
        Self { range: self.range.min(&whole.range), ..self }
    }
}

/// What a strategy remembers of a candidate.
#[derive(Clone, Copy, Default)]
pub(super) struct Note {
    /// Which of the strategy's forms of the function holds on the cell.
    pub(super) form: usize,
    /// A bit for each variable whose values 0 and 1 are left to other candidates.
    pub(super) interior: u32,
    /// The variable to split.
    pub(super) axis: usize,
}

impl Ord for Candidate {
    /// The highest comes first, and of equals the smallest, so that a plateau is not filled.
    fn cmp(&self, other: &Self) -> Ordering {
        let smaller = || volume(&other.cell).total_cmp(&volume(&self.cell));
        self.range.cmp_upper(&other.range).then_with(smaller)
    }
}

crate::order::compared_by_ord!(Candidate);

/// The best that has been found so far.
#[derive(Clone)]
pub(super) struct Incumbent {
    /// The supremum is at least the lower end of this; its upper end is +∞.
    pub(super) floor: Interval,
    /// Where the function reaches the floor.
    pub(super) point: Cell,
    pub(super) status: Status,
    pub(super) is_punctured: bool,
}

impl Incumbent {
    /// Takes note of the function's value at a point. Where it exists is known from the cover.
    pub(super) fn attain(&mut self, point: &[Interval], height: &Value) {
        match height.status {
            // Where the domain was only assumed this may be a single point, which does not count.
            Status::Undefined(_) if self.is_punctured || self.status.is_assumed() => return,
            Status::Doubtful(_) => return,
            Status::Tied | Status::Undefined(_) => self.status = self.status.and(height.status),
            Status::Sure | Status::Assumed(..) => {}
        }
        if height.range.cmp_lower(&self.floor).is_gt() {
            self.floor = height.range.above();
            point.clone_into(&mut self.point);
        }
    }

    /// Whether a candidate keeps the supremum from being known as well as it should and can be.
    pub(super) fn is_open(&self, solver: &Solver, candidate: &Candidate) -> bool {
        !candidate.is_blurred && self.gap(&candidate.range) >= solver.tolerance() - 1.0
    }

    pub(super) fn beats(&self, range: &Interval) -> bool {
        range.lt(&self.floor)
    }

    /// log₂ of how far `range` reaches above the floor.
    pub(super) fn gap(&self, range: &Interval) -> f64 {
        self.floor.intersect(&range.below()).map_or(f64::NEG_INFINITY, |gap| gap.log2_width())
    }
}

/// How cells are bounded, contracted and split.
pub(super) trait Strategy {
    /// Candidates that cover the maximisers in `cell`.
    fn admit(&mut self, solver: &mut Solver, best: &mut Incumbent, cell: Cell) -> Vec<Candidate>;

    /// Candidates that cover the maximisers in `whole`, if it can be split.
    fn split(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        whole: &Candidate,
    ) -> Option<Vec<Candidate>>;

    /// Works on many of the highest candidates at once, if it can, and says how many it split.
    fn split_many(
        &mut self,
        _: &Solver,
        _: &mut Incumbent,
        _: &mut BinaryHeap<Candidate>,
    ) -> usize {
        0
    }
}

/// Makes a strategy for the solver's present precision.
type Planner<'a> = &'a dyn Fn(&mut Solver) -> Box<dyn Strategy>;

/// Searches for the supremum of a function that has no further search in it.
pub(super) type Searcher = fn(&mut Solver, Vec<Var>, Id) -> Search;

pub(super) struct Search {
    pub(super) objective: Objective,
    pub(super) best: Incumbent,
    pub(super) queue: BinaryHeap<Candidate>,
    strategy: Box<dyn Strategy>,
    splits: usize,
    /// The most splits, where that is not what the solver allows any binder.
    limit: Option<usize>,
}

impl Search {
    /// Searches until the supremum is known to the tolerance, or is as well known as it can be.
    pub(super) fn run(solver: &mut Solver, objective: &Objective, planner: Planner<'_>) -> Self {
        let extra = objective.vars.len().checked_sub(2).map(|it| it.min(ALLOWANCE.len() - 1));
        let limit = extra.map(|extra| MOST_SPLITS.min(solver.effort().splits * ALLOWANCE[extra]));
        let search = |solver: &mut Solver, (best, cells)| {
            let (objective, strategy) = (objective.clone(), planner(solver));
            let queue = BinaryHeap::new();
            Self { objective, best, queue, strategy, splits: 0, limit }.descend(solver, cells)
        };
        // Boxes are so many that hardware numbers should take them as far as they can.
        let goes_far = limit.is_some() && !solver.graph.has(objective.body, Traits::HEAVY);
        let tolerance = goes_far.then(|| solver.tolerance());
        let rough = solver.on_hardware(|solver| {
            let start =
                Some(Self::start(solver, objective)).filter(|it| it.0.status.is_proved())?;
            let tolerance = tolerance.unwrap_or(solver.tolerance());
            Some(solver.with_tolerance(tolerance, |solver| search(solver, start)))
        });
        let start = match rough {
            Some(it) if it.is_exhausted() || solver.graph.stopped().is_some() => return it,
            Some(rough) => rough.contenders(solver),
            None => Self::start(solver, objective),
        };
        search(solver, start)
    }

    fn start(solver: &mut Solver, objective: &Objective) -> (Incumbent, Vec<Cell>) {
        let Cover { cells, status, is_punctured } = Cover::new(solver, objective);
        let floor = Interval::entire(solver.precision());
        let cells = if status.is_proved_or_assumed() { cells } else { Vec::new() };
        (Incumbent { floor, point: Vec::new(), status, is_punctured }, cells)
    }

    /// The cells that may hold a maximiser.
    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.queue.iter().filter(|it| !self.best.beats(&it.range)).map(|it| &it.cell)
    }

    /// What is left to search at a higher precision.
    fn contenders(self, solver: &Solver) -> (Incumbent, Vec<Cell>) {
        let (mut cells, mut best) = (Vec::from_iter(self.cells().cloned()), self.best);
        if self.objective.vars.len() == 1 {
            // Each span has to find its local forms again, so neighbours are joined.
            let spans = solver.clusters(cells.into_iter().flatten());
            cells = spans.into_iter().map(|span| vec![span]).collect();
        }
        for range in cells.iter_mut().flatten().chain([&mut best.floor]) {
            *range = range.rounded(solver.precision());
        }
        if best.status == Status::Tied {
            best.status = Status::Sure;
        }
        (best, cells)
    }

    fn descend(mut self, solver: &mut Solver, cells: Vec<Cell>) -> Self {
        for cell in cells {
            self.queue.extend(self.strategy.admit(solver, &mut self.best, cell));
        }
        let mut ties = Vec::new();
        while self.best.status.is_proved_or_assumed()
            && let Some(top) = self.queue.pop()
        {
            // A jump at an end cannot be narrowed, but the points beside it may raise the floor.
            if self.best.status == Status::Tied && top.cell.iter().all(Interval::is_point) {
                ties.push(top);
                continue;
            }
            let is_open = self.best.is_open(solver, &top);
            let Some(parts) = is_open.then(|| self.split(solver, &top)).flatten() else {
                self.queue.push(top);
                break;
            };
            self.queue.extend(parts);
            self.splits += self.strategy.split_many(solver, &mut self.best, &mut self.queue);
            self.extend_if_near(solver, &top);
        }
        self.queue.extend(ties);
        self
    }

    /// What remains of a candidate's parts, if it can and may be split.
    pub(super) fn split(
        &mut self,
        solver: &mut Solver,
        whole: &Candidate,
    ) -> Option<Vec<Candidate>> {
        if self.is_exhausted() || self.limit.is_none() && solver.is_out_of_splits(self.splits) {
            return None;
        }
        self.splits += 1;
        let parts = self.strategy.split(solver, &mut self.best, whole)?;
        // What was found in haste is worse than what was known.
        solver.graph.stopped().is_none().then_some(parts)
    }

    /// Raises a limit that has been reached, if the search is likely to end within a moderate number
    /// of splits. Along a curve of maximisers the gap shrinks as the cube of their number.
    fn extend_if_near(&mut self, solver: &Solver, top: &Candidate) {
        if self.is_exhausted() && self.splits < EXTENDED_SPLITS {
            let growth = (self.best.gap(&top.range) - solver.tolerance()) / 3.0;
            if 2.0 * self.splits as f64 * growth.exp2() < EXTENDED_SPLITS as f64 {
                self.limit = Some(EXTENDED_SPLITS);
            }
        }
    }

    /// Whether the search has used all the splits of its own limit.
    pub(super) fn is_exhausted(&self) -> bool {
        self.limit.is_some_and(|limit| self.splits >= limit)
    }

    /// Allows as many further splits as the solver allows any binder.
    pub(super) fn renew(&mut self) {
        (self.splits, self.limit) = (0, None);
    }

    pub(super) fn supremum(&self, solver: &Solver) -> Value {
        let Incumbent { floor, status, is_punctured, .. } = &self.best;
        let Some(top) = self.queue.peek().filter(|_| status.is_proved_or_assumed()) else {
            return solver.unbounded(*status);
        };
        let range = tightened(floor, &top.range.below()).rounded(solver.precision());
        // Off a compact set, only a bound shows that the supremum exists.
        if *is_punctured && !range.is_bounded() {
            return solver.doubtful(Shortfall::Singular);
        }
        Value { range, status: *status }
    }
}
