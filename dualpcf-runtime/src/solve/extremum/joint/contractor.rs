//! Bounding and contracting one box, for a compiled function under constraints.

use super::branching::{axis, faces};
use super::compiled::{Compiled, Function, Order};
use super::newton::Quadratic;
use super::propagation::Propagation;
use super::relaxation::{Linear, Relaxation, offsets};
use super::tape::{Decoration, Op, Register, Slot};
use crate::graph::Id;
use crate::number::Interval;
use crate::solve::evaluator::Solver;
use crate::solve::extremum::objective::{Cell, Objective, centre, size, volume};
use crate::solve::extremum::search::{Candidate, Incumbent, Note};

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
    on_cell: Vec<Register>,
    at_point: Vec<Register>,
    narrowed: Vec<Option<Interval>>,
    /// log₂ of the size of a cell on which second derivatives are likely to repay their cost.
    second_order_size: f64,
    tolerance: f64,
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
        let tolerance = solver.tolerance();
        let order = if tolerance.is_finite() { Order::Hessian } else { Order::Gradients };
        let compiled = Compiled::new(solver, objective, bodies, objective.vars.len(), order);
        let (on_cell, at_point) = (compiled.registers(), compiled.registers());
        // Only the objective itself has the right values outside the cell.
        let may_climb = bodies == [objective.body] && tolerance.is_finite();
        let (narrowed, second_order_size) = (Vec::new(), 0.0);
        Self { compiled, on_cell, at_point, narrowed, second_order_size, tolerance, may_climb }
    }

    #[cfg(feature = "rayon")]
    pub(super) fn is_explicit(&self) -> bool {
        self.compiled.tape.is_explicit()
    }

    /// The part of `cell` that may hold a maximiser. A function with binders needs a solver.
    pub(super) fn contract(
        &mut self,
        mut solver: Option<&mut Solver>,
        best: &mut Incumbent,
        mut cell: Cell,
        note: Note,
    ) -> Option<Candidate> {
        let mut passes = 0;
        loop {
            passes += 1;
            let before = volume(&cell);
            let has_shrunk = |cell: &Cell, bits| passes < PASSES && volume(cell) < before - bits;
            let stationary =
                self.propagate(solver.as_deref_mut(), best, &mut cell, note.interior)?;
            if has_shrunk(&cell, PROGRESS) {
                continue;
            }
            let heights = self.expand(solver.as_deref_mut(), best, &mut cell, &stationary)?;
            let is_stopped = solver.as_ref().is_some_and(|solver| solver.graph.stopped().is_some());
            if best.gap(&heights.range) < self.tolerance - 1.0
                || !has_shrunk(&cell, FULL_PROGRESS)
                || is_stopped
            {
                let (function, gap) =
                    (&self.compiled.functions[0], best.gap(&heights.range).max(self.tolerance));
                let note =
                    Note { axis: axis(function, self.active(), &self.on_cell, &cell, gap), ..note };
                let Heights { range, excess, blur } = heights;
                return Some(Candidate { cell, range, excess, is_blurred: excess < blur, note });
            }
        }
    }

    /// Whether the function was proved defined on the last cell.
    pub(super) fn is_defined(&self) -> bool {
        self.on_cell[self.compiled.functions[0].value].defined().is_some()
    }

    /// How many switches of kinks and jumps had no clear sign on the last cell.
    pub(super) fn open_switches(&self) -> usize {
        let steps = self.compiled.tape.steps[..self.compiled.stages[2]].iter();
        let selects = steps.filter(|step| matches!(step.op, Op::Select(_)));
        let mut open: Vec<Slot> = selects.map(|step| step.operands[2] as Slot).collect();
        open.retain(|&switch| self.on_cell[switch].range.contains_zero());
        open.sort_unstable();
        open.dedup();
        open.len()
    }

    /// The constraints that may fail or be tight somewhere on the last cell.
    fn active(&self) -> impl Iterator<Item = &Function> + Clone {
        self.compiled.functions[1..].iter().filter(|it| !holds(it, &self.on_cell))
    }

    /// Propagates f ≥ floor, the constraints, and the conditions on the gradient at a maximiser.
    /// Gives the variables in which a maximiser is stationary.
    fn propagate(
        &mut self,
        mut solver: Option<&mut Solver>,
        best: &Incumbent,
        cell: &mut Cell,
        interior: u32,
    ) -> Option<Vec<usize>> {
        let Compiled { tape, functions, stages, .. } = &self.compiled;
        let function = &functions[0];
        self.compiled.evaluate(&mut self.on_cell, &*cell, solver.as_deref_mut());
        if best.beats(&self.on_cell[function.value].range) {
            return None;
        }
        self.compiled.differentiate(&mut self.on_cell, Order::Gradients, solver);
        let held = self.active().fold(0, |held, constraint| held | constraint.support);
        let zero = Interval::zero(cell[0].precision());
        let mut propagation = Propagation::new(tape, &self.on_cell, &mut self.narrowed);
        propagation.require(function.value, &best.floor)?;
        for constraint in &functions[1..] {
            propagation.require(constraint.value, &zero.above())?;
        }
        let mut stationary = Vec::with_capacity(cell.len());
        for (axis, range) in cell.iter_mut().enumerate().filter(|(axis, _)| held >> axis & 1 == 0) {
            let slot = function.gradient[axis];
            let Some(slope) =
                self.on_cell[function.value].defined().and(self.on_cell[slot].defined())
            else {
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
        propagation.contract(stages[2], cell)?;
        Some(stationary)
    }

    /// Bounds the function by its expansions about the centre, and contracts `cell` by them.
    fn expand(
        &mut self,
        mut solver: Option<&mut Solver>,
        best: &mut Incumbent,
        cell: &mut Cell,
        stationary: &[usize],
    ) -> Option<Heights> {
        let (centre, floor) = (centre(cell), best.floor.clone());
        self.visit(solver.as_deref_mut(), best, &centre);
        if self.may_climb && !best.floor.same(&floor) && size(cell) > LOG2_CHANCE_WIDTH {
            self.climb(solver.as_deref_mut(), best);
            self.visit(solver.as_deref_mut(), best, &centre);
        }
        let function = &self.compiled.functions[0];
        let (mut range, middle) =
            (self.on_cell[function.value].range.clone(), self.at_point[function.value].clone());
        let linear = function.linear(&self.on_cell, &self.at_point);
        let constraints: Option<Vec<Linear>> = (self.active().next().is_some()).then(|| {
            self.active().filter_map(|it| it.linear(&self.on_cell, &self.at_point)).collect()
        });
        let mut blur = middle.range.log2_width();
        if let Some(linear) = linear {
            // Lebourg's mean value theorem, in one variable after another.
            range = range.intersect(&linear.over(&offsets(cell, &centre)))?;
            if best.beats(&range) {
                return None;
            } else if size(cell) <= self.second_order_size || constraints.is_some() {
                let (size, before) = (size(cell), volume(cell));
                let bound = self.second_order(solver.as_deref_mut(), cell, &centre, stationary);
                let bound =
                    bound.and_then(|bound| bound.intersect(&range)).filter(|it| !best.beats(it));
                let is_sharper = |it: &Interval| best.gap(it) < best.gap(&range) - SHARPER_BITS;
                let has_shrunk = volume(cell) < before - PROGRESS;
                self.adapt(size, has_shrunk || bound.as_ref().is_none_or(is_sharper));
                range = bound?;
            }
            if let Some(constraints) = &constraints {
                let relaxation = Relaxation { centre: &centre, heights: &[linear], constraints };
                let estimate = relaxation.maximum(cell, &range.intersect(&best.floor)?)?;
                if let Some(trial) = estimate.trial {
                    self.visit(solver, best, &trial);
                }
                (range, blur) = (range.intersect(&estimate.range)?, blur.max(estimate.blur) + 2.0);
                relaxation.contract(cell, &range.intersect(&best.floor)?)?;
            }
        }
        if middle.decoration != Decoration::Single && size(cell) > LOG2_CHANCE_WIDTH {
            blur = f64::NEG_INFINITY;
        }
        // The centre may break a constraint, and its value is then not reached.
        let excess = match (constraints, range.below().upper()) {
            (None, top) if top.is_bounded() => {
                (top - middle.range.upper()).max(&Interval::hardware(0.0, 0.0)).log2_magnitude()
            }
            _ => best.gap(&range),
        };
        // Where the centre has no bounded value, no part of the cell is likely to have one.
        let excess = if blur == f64::INFINITY { f64::NEG_INFINITY } else { excess };
        (!best.beats(&range)).then_some(Heights { range, excess, blur })
    }

    /// Learns from how second derivatives did on a cell of this size. One half as wide may try again.
    fn adapt(&mut self, size: f64, helped: bool) {
        let known = self.second_order_size;
        let lowered = (known - PENALTY).max(size - 1.0).min(known);
        self.second_order_size = if helped { (known.max(size) + REWARD).min(0.0) } else { lowered };
    }

    /// Raises the floor to the value at `point`, if that meets the constraints.
    fn visit(&mut self, solver: Option<&mut Solver>, best: &mut Incumbent, point: &[Interval]) {
        self.compiled.evaluate(&mut self.at_point, point, solver);
        let (function, constraints) = (&self.compiled.functions[0], &self.compiled.functions[1..]);
        if constraints.iter().all(|constraint| holds(constraint, &self.at_point))
            && let Some(height) = self.at_point[function.value].to_value()
        {
            best.attain(point, &height);
        }
    }

    /// Takes Newton steps from the best point, which was the last visited, while they raise the floor.
    fn climb(&mut self, mut solver: Option<&mut Solver>, best: &mut Incumbent) {
        for _ in 0..CLIMB_STEPS {
            for order in [Order::Gradients, Order::Hessian] {
                self.compiled.differentiate(&mut self.at_point, order, solver.as_deref_mut());
            }
            let Some(step) = self.quadratic(&self.at_point).ascent() else { return };
            let [zero, one] = [0.0, 1.0].map(|end| Interval::hardware(end, end));
            let moved =
                |(x, step): (&Interval, Interval)| (x + step).midpoint().max(&zero).min(&one);
            let (point, floor) =
                (Cell::from_iter(best.point.iter().zip(step).map(moved)), best.floor.clone());
            self.visit(solver.as_deref_mut(), best, &point);
            if best.floor.same(&floor) {
                return;
            }
        }
    }

    /// The gradient at the last point, with the Hessian that is in `registers`.
    fn quadratic<'a>(&'a self, registers: &'a [Register]) -> Quadratic<'a> {
        let ranges = |slots: &[Slot], registers: &'a [Register]| {
            slots.iter().map(|&slot| &registers[slot].range).collect()
        };
        let gradient = ranges(&self.compiled.functions[0].gradient, &self.at_point);
        Quadratic { gradient, hessian: ranges(&self.compiled.hessian, registers) }
    }

    /// Takes a Newton step, and bounds the function by its Taylor form; `None` if the cell holds no
    /// maximiser. The registers are those of the cell and of its `centre`.
    fn second_order(
        &mut self,
        mut solver: Option<&mut Solver>,
        cell: &mut Cell,
        centre: &[Interval],
        stationary: &[usize],
    ) -> Option<Interval> {
        let (function, unbounded) =
            (&self.compiled.functions[0], Interval::entire(cell[0].precision()));
        let is_smooth = |registers: &[Register], slots: &[Slot]| {
            let is_plain =
                |it: &Register| it.decoration == Decoration::Single && it.range.is_bounded();
            !slots.is_empty() && slots.iter().all(|&slot| is_plain(&registers[slot]))
        };
        if !is_smooth(&self.on_cell, &function.gradient) {
            return Some(unbounded);
        }
        self.compiled.differentiate(&mut self.on_cell, Order::Hessian, solver.as_deref_mut());
        self.compiled.differentiate(&mut self.at_point, Order::Gradients, solver);
        if !is_smooth(&self.on_cell, &self.compiled.hessian)
            || !is_smooth(&self.at_point, &function.gradient)
        {
            return Some(unbounded);
        }
        let quadratic = self.quadratic(&self.on_cell);
        let mut axes = stationary.to_vec();
        axes.retain(|&axis| !quadratic.bend(axis, axis).is_zero());
        let mut offsets = offsets(cell, centre);
        quadratic.newton(&axes, &mut offsets)?;
        for axis in axes {
            cell[axis] = cell[axis].intersect(&(&centre[axis] + &offsets[axis]))?;
        }
        let rise = quadratic.rise(&offsets).min(&quadratic.summit(&offsets));
        Some(&self.at_point[function.value].range + rise)
    }
}

/// Whether a constraint holds strictly throughout.
fn holds(constraint: &Function, registers: &[Register]) -> bool {
    registers[constraint.value].defined().is_some_and(Interval::is_positive)
}
