//! Bounds in several variables, on a compiled form of the function.

mod compiled;
mod contractor;
mod minimax;
mod newton;
mod pieces;
mod propagation;
mod relaxation;
mod simplex;
mod tape;
#[cfg(feature = "rayon")]
mod threads;

pub(super) use minimax::Minimax;

use super::objective::{Cell, Objective, replaced, set_of, widest, within};
use super::search::{Candidate, Incumbent, Note, Strategy};
use crate::graph::{Id, Traits};
use crate::solve::evaluator::{Solver, Status, point_in};
use contractor::{Contractor, faces};
use pieces::Piecewise;
use rustc_hash::FxHashMap;

/// Where a range is cut. A maximiser on a cut is in both parts, and many are at simple fractions.
const CUT: f64 = 0.470_588_235_3;

/// A face of the cube is taken off a range narrower than this, so that Newton's method applies.
const LOG2_FACE_WIDTH: f64 = -4.0;

/// The most switches at which one box is taken apart. Their pieces number up to 2 to this power.
const SWITCHES: usize = 6;

pub(super) struct Joint {
    objective: Objective,
    /// The whole function, and then its pieces.
    forms: Vec<Contractor>,
    pieces: FxHashMap<Vec<Id>, usize>,
    piecewise: Option<Piecewise>,
}

impl Strategy for Joint {
    fn admit(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        cells: Vec<Cell>,
    ) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for cell in cells {
            self.contract(solver, best, cell, Note::default(), &mut candidates);
        }
        candidates
    }

    fn split(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        whole: &Candidate,
    ) -> Option<Vec<Candidate>> {
        let mut candidates = Vec::with_capacity(2);
        for (cell, note) in parts(solver, whole)? {
            self.contract(solver, best, cell, note, &mut candidates);
        }
        Some(candidates)
    }

    #[cfg(feature = "rayon")]
    fn split_many(
        &mut self,
        solver: &Solver,
        best: &mut Incumbent,
        queue: &mut std::collections::BinaryHeap<Candidate>,
    ) -> usize {
        if self.piecewise.is_some() {
            return 0;
        }
        threads::split_many(solver, &self.forms[0], best, queue, parts)
    }
}

impl Joint {
    pub(super) fn new(solver: &mut Solver, objective: &Objective) -> Self {
        let piecewise = Piecewise::new(&mut solver.graph, objective.body);
        let forms = vec![Contractor::new(solver, objective, &[objective.body])];
        Self { objective: objective.clone(), forms, pieces: FxHashMap::default(), piecewise }
    }

    /// Adds what remains of a cell to `candidates`, piece by piece if it has a few kinks or jumps.
    fn contract(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        cell: Cell,
        note: Note,
        candidates: &mut Vec<Candidate>,
    ) {
        let Some(whole) = self.forms[note.form].contract(Some(solver), best, cell, note) else {
            return;
        };
        let Some(forms) = self.pieces_on(solver, best, &whole) else {
            return candidates.push(whole);
        };
        if solver.graph.has(self.objective.body, Traits::JUMP) {
            best.status = best.status.and(Status::Tied);
        }
        for form in forms {
            let (cell, note) = (whole.cell.clone(), Note { form, ..note });
            candidates.extend(self.forms[form].contract(Some(solver), best, cell, note));
        }
    }

    /// The forms that the whole function should be taken apart into, on its last cell.
    fn pieces_on(
        &mut self,
        solver: &mut Solver,
        best: &Incumbent,
        whole: &Candidate,
    ) -> Option<Vec<usize>> {
        let (vars, piecewise) = (&self.objective.vars, self.piecewise.as_ref()?);
        // As many switches as there are variables meet at a vertex.
        let most = SWITCHES.min(vars.len() + 1);
        let applies = whole.note.form == 0 && best.is_open(solver, whole);
        if !applies || !(1..=most).contains(&self.forms[0].open_switches()) {
            return None;
        }
        let pieces = within(solver, vars, &whole.cell, |solver| {
            piecewise.pieces(solver, set_of(vars), most)
        })?;
        let form = |bodies| {
            *self.pieces.entry(bodies).or_insert_with_key(|bodies| {
                self.forms.push(Contractor::new(solver, &self.objective, bodies));
                self.forms.len() - 1
            })
        };
        Some(pieces.into_iter().map(form).collect())
    }
}

/// Two cells that cover a candidate: its halves, or a face of the cube and the rest.
fn parts(solver: &Solver, Candidate { cell, note, .. }: &Candidate) -> Option<[(Cell, Note); 2]> {
    [note.axis, widest(cell)].into_iter().find_map(|axis| {
        let (range, bit) = (&cell[axis], 1 << axis);
        let with = |range, interior| (replaced(cell, axis, range), Note { interior, ..*note });
        let [at_start, at_end] = faces(range, note.interior & bit != 0);
        let [left, right] = solver.halves(range, 0.0)?;
        if (at_start || at_end) && range.log2_width() < LOG2_FACE_WIDTH {
            let face = if at_start { range.lower() } else { range.upper() };
            return Some([with(face, note.interior), with(range.clone(), note.interior | bit)]);
        }
        let cut = point_in(range, CUT);
        let halves = match range.surrounds(&cut) {
            true => [range.lower().hull(&cut), cut.hull(&range.upper())],
            false => [left, right],
        };
        Some(halves.map(|half| with(half, note.interior)))
    })
}
