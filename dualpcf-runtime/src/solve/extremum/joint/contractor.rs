//! Bounding and contracting one box, for a compiled function under constraints.

use super::branching::{axis, faces};
use super::compiled::{At, Compiled, Function, Order};
use super::propagation::Propagation;
use super::relaxation::{offsets, relax};
use super::tape::{Decoration, Register, Slot};
use crate::graph::{Id, Node};
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use crate::solve::extremum::objective::{Cell, Objective, centre, size, volume};
use crate::solve::extremum::search::{Candidate, Incumbent, Note};
use std::collections::BTreeSet;

/// Propagation runs again on a box that it has shrunk by this many bits of volume, and the dearer
/// expansions on one that has shrunk by more.
const PROGRESS: f64 = 1.0;
const FULL_PROGRESS: f64 = 4.0;

/// Nor do they run more often than this, since some converge only linearly.
const PASSES: usize = 24;

/// How the size below which second derivatives are tried moves when they help, and when not.
const REWARD: f64 = 0.25;
const PENALTY: f64 = 0.5;

/// They also help if they lower the gap by this many bits, as along a line of maximisers.
const SHARPER_BITS: f64 = 4.0;

/// The most Newton steps uphill from a new best point.
const CLIMB_STEPS: usize = 4;

/// The centre of a cell wider than this is a chance point: it is far from any summit, and a jump at
/// it is no blur.
const LOG2_CHANCE_WIDTH: f64 = -8.0;

/// A function on the part of the cube where some constraints are 0 or more. Its maximisers there are
/// of interest only as far as they are stationary in the variables that no constraint holds back.
#[derive(Clone)]
pub(super) struct Contractor {
    /// The function, and then the constraints.
    compiled: Compiled,
    narrowed: Vec<Option<Interval>>,
    /// log₂ of the size of a cell on which second derivatives are likely to repay their cost.
    second_order_size: f64,
    may_climb: bool,
}

/// What one pass found of the heights on a cell.
struct Heights {
    range: Interval,
    /// log₂ of how far the bound is above a value that is reached, and of the blur in either.
    excess: f64,
    blur: f64,
}

impl Contractor {
    /// `bodies` are the objective, or else a form of it on some cell followed by its constraints.
    pub(super) fn new(solver: &mut Solver, objective: &Objective, bodies: &[Id]) -> Self {
        let needs_digits = solver.tolerance().is_finite();
        let order = if needs_digits { Order::Hessian } else { Order::Gradients };
        let compiled = Compiled::new(solver, objective, bodies, &objective.vars, order);
        // Only the objective itself has the right values outside the cell.
        let may_climb = bodies == [objective.body] && needs_digits;
        Self { compiled, narrowed: Vec::new(), second_order_size: 0.0, may_climb }
    }

    /// Whether it looks at no node of the solver's graph.
    #[cfg(feature = "rayon")]
    pub(super) fn is_explicit(&self) -> bool {
        self.compiled.tape.stages.iter().flatten().all(|step| step.node.is_ok())
    }

    /// The part of `cell` that may hold a maximiser.
    pub(super) fn contract(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        mut cell: Cell,
        note: Note,
    ) -> Option<Candidate> {
        let mut passes = 0;
        loop {
            passes += 1;
            let before = volume(&cell);
            let has_shrunk = |cell: &Cell, bits| passes < PASSES && volume(cell) < before - bits;
            let stationary = self.propagate(solver, best, &mut cell, note.interior)?;
            if has_shrunk(&cell, PROGRESS) {
                continue;
            }
            let Heights { range, excess, blur } =
                self.expand(solver, best, &mut cell, &stationary)?;
            let (gap, tolerance) = (best.gap(&range), solver.tolerance());
            if gap < tolerance - 1.0
                || !has_shrunk(&cell, FULL_PROGRESS)
                || solver.graph.stopped().is_some()
            {
                let axis = axis(&self.compiled, self.active(), &cell, gap.max(tolerance));
                let note = Note { axis, ..note };
                return Some(Candidate { cell, range, excess, is_blurred: excess < blur, note });
            }
        }
    }

    /// The function's value on the last cell, or at the last point.
    fn height(&self, at: At) -> &Register {
        &self.compiled[at][self.compiled.functions[0].value]
    }

    /// Whether the function was proved defined on the last cell.
    pub(super) fn is_defined(&self) -> bool {
        self.height(At::Cell).defined().is_some()
    }

    /// How many switches of kinks and jumps had no clear sign on the last cell.
    pub(super) fn open_switches(&self) -> usize {
        let steps = self.compiled.tape.stages[..2].iter().flatten();
        let selects = steps.filter(|step| matches!(step.node, Ok(Node::Select { .. })));
        let is_open = |&switch: &Slot| self.compiled[At::Cell][switch].range.contains_zero();
        BTreeSet::from_iter(selects.map(|step| step.operands[0]).filter(is_open)).len()
    }

    /// The constraints that may fail or be tight somewhere on the last cell.
    fn active(&self) -> impl Iterator<Item = &Function> + Clone {
        self.compiled.functions[1..].iter().filter(|it| !holds(it, &self.compiled[At::Cell]))
    }

    /// Propagates f ≥ floor, the constraints, and the conditions on the gradient at a maximiser.
    /// Gives the variables in which a maximiser is stationary.
    fn propagate(
        &mut self,
        solver: &mut Solver,
        best: &Incumbent,
        cell: &mut Cell,
        interior: u32,
    ) -> Option<Vec<usize>> {
        self.compiled.evaluate(solver, At::Cell, &*cell);
        if best.beats(&self.height(At::Cell).range) {
            return None;
        }
        self.compiled.run(solver, At::Cell, Order::Gradients);
        let Compiled { tape, functions, .. } = &self.compiled;
        let (function, on_cell) = (&functions[0], &self.compiled[At::Cell]);
        let held = self.active().fold(0, |held, constraint| held | constraint.support);
        let zero = Interval::zero(cell[0].precision());
        let mut propagation = Propagation::new(tape, on_cell, &mut self.narrowed);
        propagation.require(function.value, &best.floor)?;
        for constraint in &functions[1..] {
            propagation.require(constraint.value, &zero.above())?;
        }
        let mut stationary = Vec::with_capacity(cell.len());
        for (axis, range) in cell.iter_mut().enumerate().filter(|(axis, _)| held >> axis & 1 == 0) {
            let slot = function.gradient[axis];
            let Some(slope) = on_cell[function.value].defined().and(on_cell[slot].defined()) else {
                continue;
            };
            // At a maximiser 0 ∈ ∂ᵢf, or else xᵢ is at an end and f rises towards it.
            let [at_start, at_end] = faces(range, interior >> axis & 1 == 1);
            if slope.is_negative() && at_start {
                *range = range.lower();
            } else if slope.is_positive() && at_end {
                *range = range.upper();
            }
            match (at_start, at_end) {
                (true, true) => {}
                (true, false) => propagation.require(slot, &zero.below())?,
                (false, true) => propagation.require(slot, &zero.above())?,
                (false, false) => {
                    propagation.require(slot, &zero)?;
                    stationary.push(axis);
                }
            }
        }
        propagation.contract(cell)?;
        Some(stationary)
    }

    /// Bounds the function by its expansions about the centre, and contracts `cell` by them.
    fn expand(
        &mut self,
        solver: &mut Solver,
        best: &mut Incumbent,
        cell: &mut Cell,
        stationary: &[usize],
    ) -> Option<Heights> {
        let (centre, floor) = (centre(cell), best.floor.clone());
        self.visit(solver, best, &centre);
        if self.may_climb && !best.floor.same(&floor) && size(cell) > LOG2_CHANCE_WIDTH {
            self.climb(solver, best);
            self.visit(solver, best, &centre);
        }
        let (mut range, middle) =
            (self.height(At::Cell).range.clone(), self.height(At::Point).clone());
        let is_constrained = self.active().next().is_some();
        let mut blur = middle.range.log2_width();
        if let Some(linear) = self.compiled.linear(&self.compiled.functions[0]) {
            // Lebourg's mean value theorem, in one variable after another.
            range = range.intersect(&linear.over(&offsets(cell, &centre)))?;
            if best.beats(&range) {
                return None;
            } else if size(cell) <= self.second_order_size || is_constrained {
                let (size, before) = (size(cell), volume(cell));
                let bound = match self.compiled.quadratic_on_cell(solver) {
                    Some(quadratic) => quadratic.contract(cell, &centre, stationary),
                    None => Some(Interval::entire(solver.precision())),
                };
                let bound = bound
                    .and_then(|rise| (rise + &middle.range).intersect(&range))
                    .filter(|it| !best.beats(it));
                let is_sharper = |it: &Interval| best.gap(it) < best.gap(&range) - SHARPER_BITS;
                let has_shrunk = volume(cell) < before - PROGRESS;
                self.adapt(size, has_shrunk || bound.as_ref().is_none_or(is_sharper));
                range = bound?;
            }
            if is_constrained {
                let constraints =
                    Vec::from_iter(self.active().filter_map(|it| self.compiled.linear(it)));
                let estimate =
                    relax(cell, &centre, &[linear], &constraints, &range.intersect(&best.floor)?)?;
                if let Some(trial) = estimate.trial {
                    self.visit(solver, best, &trial);
                }
                (range, blur) = (range.intersect(&estimate.range)?, blur.max(estimate.blur) + 2.0);
            }
        }
        if middle.decoration != Decoration::Single && size(cell) > LOG2_CHANCE_WIDTH {
            blur = f64::NEG_INFINITY;
        }
        let excess = match range.below().upper() {
            // Where the centre has no bounded value, no part of the cell is likely to have one.
            _ if blur == f64::INFINITY => f64::NEG_INFINITY,
            top if top.is_bounded() && !is_constrained => {
                (top - middle.range.upper()).max(&solver.int(0)).log2_magnitude()
            }
            // The centre may break a constraint, and its value is then not reached.
            _ => best.gap(&range),
        };
        (!best.beats(&range)).then_some(Heights { range, excess, blur })
    }

    /// Learns from how second derivatives did on a cell of this size. One half as wide may try again.
    fn adapt(&mut self, size: f64, helped: bool) {
        let known = self.second_order_size;
        let lowered = (known - PENALTY).max(size - 1.0).min(known);
        self.second_order_size = if helped { (known.max(size) + REWARD).min(0.0) } else { lowered };
    }

    /// Raises the floor to the value at `point`, if that meets the constraints.
    fn visit(&mut self, solver: &mut Solver, best: &mut Incumbent, point: &[Interval]) {
        self.compiled.evaluate(solver, At::Point, point);
        if self.compiled.functions[1..].iter().all(|it| holds(it, &self.compiled[At::Point]))
            && let Some(height) = self.height(At::Point).to_value()
        {
            best.attain(point, &height);
        }
    }

    /// Takes Newton steps from the best point, which was the last visited, while they raise the floor.
    fn climb(&mut self, solver: &mut Solver, best: &mut Incumbent) {
        for _ in 0..CLIMB_STEPS {
            self.compiled.run(solver, At::Point, Order::Gradients);
            self.compiled.run(solver, At::Point, Order::Hessian);
            let quadratic = self.compiled.quadratic(At::Point);
            let Some(step) = quadratic.descent(solver.precision()) else { return };
            let (zero, one, floor) = (solver.int(0), solver.int(1), best.floor.clone());
            let moved =
                |(x, step): (&Interval, Interval)| (x - step).midpoint().max(&zero).min(&one);
            let point = Cell::from_iter(best.point.iter().zip(step).map(moved));
            self.visit(solver, best, &point);
            if best.floor.same(&floor) {
                return;
            }
        }
    }
}

/// Whether a constraint holds strictly throughout.
fn holds(constraint: &Function, registers: &[Register]) -> bool {
    registers[constraint.value].defined().is_some_and(Interval::is_positive)
}
