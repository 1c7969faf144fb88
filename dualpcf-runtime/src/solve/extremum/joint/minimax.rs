//! Maximising F(p) = inf_x h(p, x) in several variables p, by the exchange of cuts.
//!
//! Any point x gives the cut F(p) ≤ h(p, x). The relaxation of a few cuts bounds F on a box and
//! suggests a p, at which an inner search gives a value of F and the next cut. For a linear family
//! this is Remez's exchange; otherwise the relaxation errs by the square of the box's width.

use super::compiled::{Compiled, Order};
use super::contractor::Contractor;
use super::relaxation::{Linear, Relaxation, offsets};
use super::tape::Register;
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
    /// How many of the variables are p; the rest are x.
    outer: usize,
    /// Terms whose minimum is h.
    compiled: Compiled,
    registers: [Vec<Register>; 2],
    /// −h, which the inner search maximises.
    opposite: Id,
    search: Searcher,
    /// The sets of cuts that candidates have.
    cuts: Vec<Vec<Cell>>,
}

impl Strategy for Minimax {
    fn admit(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        cells: Vec<Cell>,
    ) -> Vec<Candidate> {
        let mut cuts = Vec::new();
        let mut admit = |cell| {
            let candidate = self.exchange(solver, best, cell, cuts.clone())?;
            cuts.clone_from(&self.cuts[candidate.note.form]);
            Some(candidate)
        };
        cells.into_iter().filter_map(&mut admit).collect()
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
        Some(
            parts
                .into_iter()
                .filter_map(|cell| self.exchange(solver, best, cell, cuts.clone()))
                .collect(),
        )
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
        let outer = objective.vars.len();
        let compiled = Compiled::new(solver, h, terms, outer, Order::Gradients);
        let (registers, opposite) =
            ([compiled.registers(), compiled.registers()], solver.graph.neg(h.body));
        let (objective, smooth_size) = (objective.clone(), LOG2_SMOOTH_SIZE);
        Self {
            objective,
            smooth_size,
            outer,
            compiled,
            registers,
            opposite,
            search,
            cuts: Vec::new(),
        }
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
        let (mut is_linear, mut axis) = (true, widest(&cell));
        for _ in 0..EXCHANGES * self.outer {
            let (centre, before) = (centre(&cell), volume(&cell));
            let heights = self.linearise(solver, &cell, &centre, &mut cuts, &mut range);
            let (mut trial, mut remainder) = (None, f64::INFINITY);
            range.intersect(&best.floor)?;
            if !heights.is_empty() {
                let relaxation =
                    Relaxation { centre: &centre, heights: &heights, constraints: &[] };
                let estimate = relaxation.maximum(&cell, &range.intersect(&best.floor)?)?;
                (range, trial) = (range.intersect(&estimate.range)?, estimate.trial);
                (remainder, blur) = (estimate.remainder, estimate.blur + 2.0);
                relaxation.contract(&mut cell, &range.intersect(&best.floor)?)?;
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
                let (height, cut) = self.lowest(solver, &trial, gap);
                best.attain(&trial, &height);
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
                let narrowed = smooth.contract(Some(solver), best, candidate.cell.clone(), note)?;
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
        let registers = &mut self.registers[1];
        cuts.iter().rev().all(|cut| {
            self.compiled.evaluate(registers, point.iter().chain(cut), Some(solver));
            !self.compiled.functions.iter().any(|term| best.beats(&registers[term.value].range))
        })
    }

    /// F at a point, and the x at which h is lowest there.
    fn lowest(&self, solver: &mut Solver, point: &[Interval], gap: f64) -> (Value, Option<Cell>) {
        let (outer, inner) = self.compiled.tape.objective.vars.split_at(self.outer);
        let tolerance = (solver.tolerance() - 3.0).max(gap - INNER_BITS);
        let (value, cut) = solver.with_tolerance(tolerance, |solver| {
            within(solver, outer, point, |solver| {
                let objective = Objective::new(solver, inner.to_vec(), self.opposite);
                let search = (self.search)(solver, &objective);
                let point = search.best.point.iter().map(|x| x.rounded(solver.precision()));
                (search.supremum(solver), point.collect::<Cell>())
            })
        });
        (Value { range: -value.range, ..value }, (!cut.is_empty()).then_some(cut))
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
        let ([on_cell, at_centre], offsets) = (&mut self.registers, offsets(cell, centre));
        let mut heights = Vec::new();
        cuts.drain(..cuts.len().saturating_sub(CUTS * (self.outer + 1)));
        cuts.retain(|cut| {
            self.compiled.evaluate(on_cell, cell.iter().chain(cut), Some(solver));
            self.compiled.differentiate(on_cell, Order::Gradients, Some(solver));
            self.compiled.evaluate(at_centre, centre.iter().chain(cut), Some(solver));
            let mut matters = false;
            for term in &self.compiled.functions {
                let (natural, linear) =
                    (&on_cell[term.value].range, term.linear(on_cell, at_centre));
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
