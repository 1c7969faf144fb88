//! Bounds in several variables, on a compiled form of the function.

mod branching;
mod compiled;
mod contractor;
mod growth;
mod minimax;
mod newton;
mod pieces;
mod poles;
mod propagation;
mod relaxation;
mod simplex;
mod tape;
#[cfg(feature = "rayon")]
mod threads;

pub(super) use minimax::Minimax;
pub(super) use pieces::Piecewise;

use super::objective::{Cell, Objective, set_of, within};
use super::search::{Candidate, Incumbent, Note, Strategy};
use crate::graph::{Id, Traits};
use crate::solve::evaluator::{Solver, Status};
use branching::parts;
use contractor::Contractor;
use rustc_hash::FxHashMap;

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
    fn admit(&mut self, solver: &mut Solver, best: &mut Incumbent, cell: Cell) -> Vec<Candidate> {
        self.contract(solver, best, cell, Note::default()).unwrap_or_default()
    }

    fn split(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        whole: &Candidate,
    ) -> Option<Vec<Candidate>> {
        let parts =
            parts(solver, whole)?.map(|(cell, note)| self.contract(solver, best, cell, note));
        Some(parts.into_iter().flatten().flatten().map(|part| part.within(whole)).collect())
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
        threads::split_many(solver, &self.forms[0], best, queue)
    }
}

impl Joint {
    pub(super) fn new(solver: &mut Solver, objective: &Objective) -> Self {
        let piecewise = Piecewise::new(&mut solver.graph, set_of(&objective.vars), objective.body);
        let forms = vec![Contractor::new(solver, objective, &[objective.body])];
        Self { objective: objective.clone(), forms, pieces: FxHashMap::default(), piecewise }
    }

    /// What remains of a cell, if anything: piece by piece if it has a few kinks or jumps.
    fn contract(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        cell: Cell,
        note: Note,
    ) -> Option<Vec<Candidate>> {
        let mut whole = self.forms[note.form].contract(solver, best, cell, note)?;
        if best.is_punctured && !self.forms[note.form].is_defined() {
            whole = poles::beside_a_pole(solver, &self.objective, best, whole)?;
        }
        let Some(forms) = self.pieces_on(solver, best, &whole) else { return Some(vec![whole]) };
        if solver.graph.has(self.objective.body, Traits::JUMP) {
            best.status = best.status.and(Status::Tied);
        }
        let piece = |form: usize| {
            self.forms[form].contract(solver, best, whole.cell.clone(), Note { form, ..note })
        };
        Some(forms.into_iter().filter_map(piece).map(|piece| piece.within(&whole)).collect())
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
