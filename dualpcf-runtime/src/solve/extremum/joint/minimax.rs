//! Maximising F(p) = inf_x h(p, x) in several variables p, by the exchange of cuts.
//!
//! Any point x gives the cut F(p) ≤ h(p, x). The relaxation of a few cuts bounds F on a box and
//! suggests a p, at which an inner search gives a value of F and the next cut. For a linear family
//! this is Remez's exchange; otherwise the relaxation errs by the square of the box's width.

use super::compiled::{At, Compiled, Order};
use super::contractor::Contractor;
use super::relaxation::{Linear, offsets, relax};
use crate::graph::Id;
use crate::number::Interval;
use crate::solve::evaluator::{Facts, Region, Solver, Value};
use crate::solve::extremum::objective::{
    Cell, Objective, centre, halves, set_of, size, volume, widest, within,
};
use crate::solve::extremum::search::{Candidate, Incumbent, Note, Searcher, Strategy};
use crate::solve::local;

/// For each variable, the most cuts that a box keeps, and the most exchanges before it is split.
const CUTS: usize = 8;
const EXCHANGES: usize = 32;

/// An inner search is this many bits finer than the gap that it helps to close.
const INNER_BITS: f64 = 8.0;

/// log₂ of the size at which a smooth form is first sought, and by how much that falls on a failure.
const LOG2_SMOOTH_SIZE: f64 = -5.0;
const RETRY_BITS: f64 = 6.0;

/// The widest range is split once it is this many bits wider than the one that would be.
const ASPECT_BITS: f64 = 3.0;

pub(in crate::solve::extremum) struct Minimax {
    objective: Objective,
    smooth_size: f64,
    /// Terms whose minimum is h.
    compiled: Compiled,
    /// −h, which the inner search maximises.
    opposite: Id,
    search: Searcher,
    /// The sets of cuts that candidates have.
    cuts: Vec<Vec<Cell>>,
}

impl Strategy for Minimax {
    fn admit(&mut self, solver: &mut Solver, best: &mut Incumbent, cell: Cell) -> Vec<Candidate> {
        let cuts = self.cuts.last().cloned().unwrap_or_default();
        Vec::from_iter(self.exchange(solver, best, cell, cuts))
    }

    fn split(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        whole: &Candidate,
    ) -> Option<Vec<Candidate>> {
        let (curved, widest) = (whole.note.axis, widest(&whole.cell));
        // A slope may vary with a variable other than its own, so none is left far behind.
        let lags = whole.cell[curved].log2_width() < size(&whole.cell) - ASPECT_BITS;
        let parts = halves(solver, &whole.cell, if lags { widest } else { curved })?;
        let cuts = std::mem::take(&mut self.cuts[whole.note.form]);
        let exchange = |cell| self.exchange(solver, best, cell, cuts.clone());
        Some(parts.into_iter().filter_map(exchange).collect())
    }
}

impl Minimax {
    /// `h` has the variables of `objective` and then those of its inner search, and is the least of `terms`.
    pub(in crate::solve::extremum) fn new(
        solver: &mut Solver,
        objective: &Objective,
        h: &Objective,
        terms: &[Id],
        search: Searcher,
    ) -> Self {
        let compiled = Compiled::new(solver, h, terms, &objective.vars, Order::Gradients);
        let (objective, opposite) = (objective.clone(), solver.graph.neg(h.body));
        let (smooth_size, cuts) = (LOG2_SMOOTH_SIZE, Vec::new());
        Self { objective, smooth_size, compiled, opposite, search, cuts }
    }

    /// Exchanges cuts for as long as that gains more than splitting the cell would.
    fn exchange(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        mut cell: Cell,
        mut cuts: Vec<Cell>,
    ) -> Option<Candidate> {
        let (mut range, mut blur) = (Interval::entire(solver.precision()), f64::NEG_INFINITY);
        let (mut is_linear, mut axis, mut inner_blur) = (true, widest(&cell), f64::NEG_INFINITY);
        for _ in 0..EXCHANGES * cell.len() {
            let (centre, before) = (centre(&cell), volume(&cell));
            let heights = self.linearise(solver, &cell, &centre, &mut cuts, &mut range);
            let (mut trial, mut remainder) = (None, f64::INFINITY);
            let reached = range.intersect(&best.floor)?;
            if !heights.is_empty() {
                let estimate = relax(&mut cell, &centre, &heights, &[], &reached)?;
                (range, trial) = (range.intersect(&estimate.range)?, estimate.trial);
                (remainder, blur) = (estimate.remainder, estimate.blur.max(inner_blur) + 2.0);
                axis = most_curved(&heights, &cell);
            }
            let (gap, has_shrunk) = (best.gap(&range), volume(&cell) < before - 1.0);
            let is_done =
                gap < blur.max(solver.tolerance() - 1.0) || solver.graph.stopped().is_some();
            if is_done || !is_linear && !has_shrunk {
                break;
            }
            is_linear = cuts.is_empty() || remainder < gap - 2.0;
            let trial = trial.unwrap_or(centre);
            if self.may_improve(solver, best, &trial, &cuts) {
                let tolerance = (solver.tolerance() - 3.0).max(gap - INNER_BITS);
                let (height, cut) = solver.with_tolerance(tolerance, |it| self.lowest(it, &trial));
                best.attain(&trial, &height);
                // No exchange closes a gap that the inner search leaves at the best point.
                let width = height.range.log2_width();
                if width > tolerance && width.is_finite() && !best.beats(&height.range) {
                    inner_blur = width;
                }
                cuts.extend(cut);
            } else if !has_shrunk {
                break;
            }
        }
        range.intersect(&best.floor)?;
        self.cuts.push(cuts);
        let (excess, note) =
            (best.gap(&range), Note { form: self.cuts.len() - 1, axis, interior: 0 });
        let candidate = Candidate { cell, range, excess, is_blurred: excess < blur, note };
        match self.smooth_form(solver, best, &candidate) {
            Some(mut smooth) => {
                let narrowed = smooth.contract(solver, best, candidate.cell.clone(), note)?;
                Some(narrowed.within(&candidate))
            }
            None => Some(candidate),
        }
    }

    /// F without its search, if it is smooth on a small cell. Cuts converge only linearly there,
    /// since just one of them is active, but Newton's method applies.
    fn smooth_form(
        &mut self,
        solver: &mut Solver,
        best: &Incumbent,
        candidate: &Candidate,
    ) -> Option<Contractor> {
        let size = size(&candidate.cell);
        if size > self.smooth_size || !best.is_open(solver, candidate) {
            return None;
        }
        let mut region = Region::new(set_of(&self.objective.vars), Facts::default(), false);
        let form = self.objective.across(solver, &candidate.cell, |solver| {
            local::smooth(solver, self.objective.body, &mut region)
        });
        let Ok(form) = form else {
            self.smooth_size = size - RETRY_BITS;
            return None;
        };
        Some(Contractor::new(solver, &self.objective, &[form]))
    }

    /// Whether no cut shows F to be below the floor at a point.
    fn may_improve(
        &mut self,
        solver: &mut Solver,
        best: &Incumbent,
        point: &[Interval],
        cuts: &[Cell],
    ) -> bool {
        let compiled = &mut self.compiled;
        cuts.iter().rev().all(|cut| {
            compiled.evaluate(solver, At::Point, point.iter().chain(cut));
            !compiled.functions.iter().any(|it| best.beats(&compiled[At::Point][it.value].range))
        })
    }

    /// F at a point, and the x at which h is lowest there.
    fn lowest(&self, solver: &mut Solver, point: &[Interval]) -> (Value, Option<Cell>) {
        let (outer, inner) = self.compiled.tape.objective.vars.split_at(point.len());
        within(solver, outer, point, |solver| {
            let search = (self.search)(solver, inner.to_vec(), self.opposite);
            let cut =
                Cell::from_iter(search.best.point.iter().map(|x| x.rounded(solver.precision())));
            let value = search.supremum(solver);
            (Value { range: -value.range, ..value }, (!cut.is_empty()).then_some(cut))
        })
    }

    /// The mean value forms of the cuts on a cell. It also lowers `range` to their values, and drops
    /// the oldest cuts and those that are above it throughout.
    fn linearise(
        &mut self,
        solver: &mut Solver,
        cell: &[Interval],
        centre: &[Interval],
        cuts: &mut Vec<Cell>,
        range: &mut Interval,
    ) -> Vec<Linear> {
        let (compiled, offsets, mut heights) =
            (&mut self.compiled, offsets(cell, centre), Vec::new());
        cuts.drain(..cuts.len().saturating_sub(CUTS * (cell.len() + 1)));
        cuts.retain(|cut| {
            compiled.evaluate(solver, At::Cell, cell.iter().chain(cut));
            compiled.run(solver, At::Cell, Order::Gradients);
            compiled.evaluate(solver, At::Point, centre.iter().chain(cut));
            let mut matters = false;
            for term in &compiled.functions {
                let (natural, linear) =
                    (&compiled[At::Cell][term.value].range, compiled.linear(term));
                *range = range.min(natural);
                if !range.lt(natural)
                    && linear.as_ref().is_none_or(|it| !range.lt(&it.over(&offsets)))
                {
                    matters = true;
                    heights.extend(linear);
                }
            }
            matters
        });
        heights
    }
}

/// The variable on whose range the cuts are furthest from linear.
fn most_curved(heights: &[Linear], cell: &[Interval]) -> usize {
    let error = |&axis: &usize| {
        let slopes = heights.iter().map(|height| height.gradient[axis].log2_width());
        slopes.fold(f64::MIN, f64::max) + cell[axis].log2_width()
    };
    (0..cell.len()).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
}
