//! Bounds in several variables, on a compiled form of the function.

mod branching;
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

use super::objective::{Cell, Objective, set_of, within};
use super::search::{Candidate, Incumbent, Note, Strategy};
use crate::graph::{Id, Node, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status};
use crate::solve::root::Puncture;
use branching::parts;
use contractor::Contractor;
use pieces::Piecewise;
use rustc_hash::FxHashMap;

/// The most switches at which one box is taken apart. Their pieces number up to 2 to this power.
const SWITCHES: usize = 6;

/// The most sums and terms that are looked at for a bound beside a pole.
const TERMS: usize = 128;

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
        threads::split_many(solver, &self.forms[0], best, queue)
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
        if best.is_punctured && !whole.range.below().upper().is_bounded() {
            return candidates.push(self.beside_a_pole(solver, best, whole));
        }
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

    /// Bounds an unbounded candidate by how its terms behave at the undefined values of variables.
    fn beside_a_pole(&self, solver: &mut Solver, best: &Incumbent, whole: Candidate) -> Candidate {
        let Objective { vars, body, .. } = &self.objective;
        let bound = self
            .objective
            .across(solver, &whole.cell, |solver| ceiling(solver, vars, &whole.cell, *body));
        match bound {
            Some(range) => {
                Candidate { excess: best.gap(&range), range, is_blurred: false, ..whole }
            }
            None => whole,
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

/// An upper bound on a sum whose terms are each bounded but for a pole in one variable at most.
fn ceiling(solver: &mut Solver, vars: &[Var], cell: &[Interval], body: Id) -> Option<Interval> {
    let (mut sum, mut pending) = (solver.int(0), vec![body]);
    for _ in 0..TERMS {
        let Some(id) = pending.pop() else { return Some(sum.below()) };
        let has_top = |range: &Interval| range.below().upper().is_bounded();
        let bound = Some(solver.evaluate(id).range).filter(has_top).or_else(|| {
            let mut sides = vars.iter().zip(cell);
            sides.find_map(|(&var, span)| {
                Puncture::new(solver, var, id, span)?.supremum().filter(has_top)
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
