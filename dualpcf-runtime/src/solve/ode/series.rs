//! Taylor series of a solution, as its time and its parameters move.

use super::expansion::{Expansion, Timeline, keeps_going};
use super::field::{Field, Input};
use super::polynomial::spanning;
use super::solution::Solution;
use crate::graph::{Id, System, Vars};
use crate::number::series::recurrence;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Facts, Motion, Region, Solver};
use crate::solve::local;
use std::sync::Arc;

/// log₂ of the least number of slabs that the way from the start is cut into, and of the most.
const LOG2_SLABS: (i32, i32) = (3, 11);

/// How often a box is enlarged, beyond once for each state, before the slabs are halved instead.
const ENLARGEMENTS: usize = 3;

/// The series of a component when the time moves as `time`, if it is proved smooth there.
pub(in crate::solve) fn solution_series(
    solver: &mut Solver,
    index: u32,
    state: u32,
    time: &Series,
    motion: &Motion,
) -> Option<Series> {
    let moving: Vars = motion.iter().map(|(var, _)| *var).collect();
    let has_moving_parameters = solver.graph.system_free(index).meets(moving);
    let (system, times, len) = (solver.graph.system(index), time.coefficient(0), time.len());
    let precision = times.precision();
    let mut expander = Expander { solver, index, system, motion, moving, precision, len };
    let (state, states) = (state as usize, expander.states_on(&times)?);
    if has_moving_parameters {
        let mut terms = expander.transport(time)?.swap_remove(state).terms().to_vec();
        terms[0] = states[state].clone();
        Some(Series::new(terms, len))
    } else {
        expander.in_time(state, time, &states)
    }
}

/// Finds series of `len` coefficients for the solution of one system.
struct Expander<'a> {
    solver: &'a mut Solver,
    index: u32,
    system: Arc<System>,
    motion: &'a Motion,
    moving: Vars,
    precision: u32,
    len: usize,
}

impl Expander<'_> {
    fn states_on(&mut self, times: &Interval) -> Option<Vec<Interval>> {
        let mut solution = Solution::new(self.solver, self.index);
        let state = |state| {
            let range = solution.on(state, times).existing()?;
            Some(range.rounded(self.precision)).filter(Interval::is_bounded)
        };
        (0..self.system.rates.len()).map(state).collect()
    }

    /// The field that holds throughout a box, if one does.
    fn smooth_field(&mut self, times: &Interval, states: &[Interval]) -> Option<Field> {
        let system = &self.system;
        self.solver.at_state(system.time, times, states, |solver| {
            Field::compile(solver, system.time, &system.rates)
                .filter(|it| it.holds_throughout(solver))
        })
    }

    /// The series of a state when only the time moves, and the solution is in `states`.
    fn in_time(&mut self, state: usize, time: &Series, states: &[Interval]) -> Option<Series> {
        let (times, precision, len) = (time.coefficient(0), self.precision, self.len);
        let field = self.smooth_field(&times, states)?;
        // The time is expanded at its own speed, which keeps the coefficients within range.
        let speed = Some(time.coefficient(1).log2_magnitude()).filter(|speed| speed.is_finite());
        let scale = speed.map_or(0, |speed| speed as i32);
        let stride = Interval::pow2(scale.into(), precision);
        let line = Timeline { var: self.system.time, time: &times, stride: &stride, len: len + 1 };
        let mut expansion = Expansion::<Interval>::default();
        expansion.start(self.solver, &field, line, precision, states)?;
        expansion.flow_to(self.solver, &field, len.max(3) - 1)?;
        let inner = time.scale(&Interval::pow2((-scale).into(), precision));
        let outer = Series::new(std::mem::take(&mut expansion.jets[state]), len);
        expansion.is_bounded(&field).then(|| outer.compose(&inner))
    }

    fn parameter(&mut self, id: Id) -> Option<Series> {
        let mut region = Region::new(self.moving, Facts::default(), false);
        let smooth = local::smooth(self.solver, id, &mut region).ok()?;
        let mut motion = self.motion.clone();
        Some(local::moving_series(self.solver, smooth, &mut motion, self.precision, self.len))
            .filter(Series::is_bounded)
    }

    /// The series of the states at `time`, by steps of first order from the start. They are wide,
    /// but good enough for a remainder.
    fn transport(&mut self, time: &Series) -> Option<Vec<Series>> {
        let system = self.system.clone();
        let start = self.parameter(system.start)?;
        let length = time - &start;
        let mut states: Vec<_> =
            system.initial.iter().map(|&id| self.parameter(id)).collect::<Option<_>>()?;
        let (mut done, mut slabs) = (0.0, LOG2_SLABS.0);
        while done < 1.0 {
            // Sums of these powers of 2 are exact.
            let slab = Interval::hardware(done, done + 0.5f64.powi(slabs));
            let (during, step) = (&start + &length.scale(&slab), length.scale(&slab.width()));
            match self.transport_over(&states, &during, &step) {
                Some(next) => (states, done) = (next, slab.to_f64s().1),
                None if slabs < LOG2_SLABS.1 && self.solver.graph.stopped().is_none() => slabs += 1,
                None => return None,
            }
        }
        Some(states)
    }

    /// The states after a `step`, `during` which the time is as given. Given the solution itself,
    /// each further coefficient solves a linear equation, and so stays in any box that Picard's
    /// operator maps into itself.
    fn transport_over(
        &mut self,
        states: &[Series],
        during: &Series,
        step: &Series,
    ) -> Option<Vec<Series>> {
        let times = during.coefficient(0);
        let bases = self.states_on(&times)?;
        let field = self.smooth_field(&times, &bases)?;
        let mut expansion = Expansion::default();
        expansion.reset(&field, self.precision);
        bases.into_iter().enumerate().for_each(|(state, base)| expansion.jets[state].push(base));
        for (slot, input) in &field.inputs {
            expansion.jets[*slot] = match input {
                Input::Constant(id, _) => self.parameter(*id)?.terms().to_vec(),
                Input::Time => during.terms().to_vec(),
                Input::Forcing(_) => return None,
            };
        }
        expansion.extend(&field);
        while expansion.orders < self.len {
            keeps_going(self.solver, expansion.orders * field.core)?;
            expansion = next_order(&expansion, &field, states, step)?;
        }
        let moved = |(state, &rate): (&Series, &usize)| {
            state + &(step * &Series::new(expansion.jets[rate].clone(), self.len))
        };
        expansion.is_bounded(&field).then(|| states.iter().zip(&field.rates).map(moved).collect())
    }
}

/// The expansion with one more order of the states, which holds throughout a `step` from `states`.
fn next_order(
    expansion: &Expansion<Interval>,
    field: &Field,
    states: &[Series],
    step: &Series,
) -> Option<Expansion<Interval>> {
    let k = expansion.orders;
    let mut rooms = vec![Interval::hardware(0.0, 0.0); states.len()];
    for _ in 0..ENLARGEMENTS + states.len() {
        let mut next = expansion.clone();
        for (slot, (state, room)) in states.iter().zip(&rooms).enumerate() {
            next.jets[slot].push(state.coefficient(k) + room);
        }
        next.extend(field);
        let mut holds = true;
        for (room, &rate) in rooms.iter_mut().zip(&field.rates) {
            let change = spanning(&recurrence::product(step.terms(), &next.jets[rate], k));
            if !change.is_bounded() {
                return None;
            } else if !room.contains(&change) {
                (holds, *room) = (false, room.hull(&(change * Interval::hardware(0.0, 1.5))));
            }
        }
        if holds {
            return Some(next);
        }
    }
    None
}
