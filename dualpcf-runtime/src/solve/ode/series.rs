//! Taylor series of a solution, as its time and its parameters move.

use super::field::{Field, Op};
use super::jets::{Jets, Moment};
use super::rough::spanning;
use crate::graph::{Id, System, Vars};
use crate::number::series::recurrence;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Facts, Motion, Region, Solver};
use crate::solve::local::{self};

/// log₂ of the least number of slabs that the way from the start is cut into, and of the most.
const LOG2_SLABS: (i32, i32) = (3, 11);

/// How often a box is enlarged, beyond once for each state, before the slabs are halved instead.
const ENLARGEMENTS: usize = 3;

/// A system whose parameters move, on the way from its start to a time that may move too.
struct Journey<'a> {
    index: u32,
    system: &'a System,
    start: Series,
    length: Series,
    motion: &'a Motion,
}

fn moving(motion: &Motion) -> Vars {
    motion.iter().fold(Vars::default(), |all, (var, _)| all | Vars::of(*var))
}

impl Solver {
    /// The series of a component when the time moves as `time`, if it is proved smooth there.
    pub(in crate::solve) fn solution_series(
        &mut self,
        index: u32,
        state: u32,
        time: &Series,
        motion: &Motion,
    ) -> Option<Series> {
        let (system, state) = (self.graph.system(index), state as usize);
        let (times, len) = (time.coefficient(0), time.len());
        let precision = times.precision();
        let states = self.states_on(index, &times)?;
        if self.graph.system_free(index).meets(moving(motion)) {
            let start = self.parameter_series(system.start, motion, precision, len)?;
            let journey = Journey { index, system: &system, length: time - &start, start, motion };
            let mut terms = self.transport(&journey)?.swap_remove(state).terms().to_vec();
            terms[0] = states[state].clone();
            return Some(Series::new(terms, len));
        }
        let field = self.smooth_field(&system, &times, &states)?;
        // The time is expanded at its own speed, which keeps the coefficients within range.
        let speed = Some(time.coefficient(1).log2_magnitude()).filter(|speed| speed.is_finite());
        let scale = speed.map_or(0, |speed| speed as i32);
        let stride = Interval::pow2(scale.into(), precision);
        let moment =
            Moment { var: system.time, time: &times, stride: &stride, len: len + 1, precision };
        let mut jets = self.expansion(&field, field.core, moment, &states, len.max(3) - 1)?;
        let inner = time.scale(&Interval::pow2((-scale).into(), precision));
        Some(Series::new(jets.terms.swap_remove(state), len).compose(&inner))
    }

    fn states_on(&mut self, index: u32, times: &Interval) -> Option<Vec<Interval>> {
        let size = self.graph.system(index).rates.len();
        let state = |state| {
            let range = self.solution_on(index, state, times).existing()?;
            Some(range.rounded(times.precision())).filter(Interval::is_bounded)
        };
        (0..size).map(state).collect()
    }

    /// The field that holds throughout a box, if one does.
    fn smooth_field(
        &mut self,
        system: &System,
        times: &Interval,
        states: &[Interval],
    ) -> Option<Field> {
        self.at_state(system.time, times, states, |solver| {
            let field = solver.field(system)?;
            let holds = field.branches.iter().all(|branch| {
                branch
                    .switch
                    .is_some_and(|switch| !solver.evaluate(switch.id).range.contains_zero())
            });
            (holds && solver.passes_checks(&field)).then_some(field)
        })
    }

    fn parameter_series(
        &mut self,
        id: Id,
        motion: &Motion,
        precision: u32,
        len: usize,
    ) -> Option<Series> {
        let smooth =
            local::smooth(self, id, &mut Region::new(moving(motion), Facts::default(), false))
                .ok()?;
        Some(local::moving_series(self, smooth, &mut motion.clone(), precision, len))
            .filter(Series::is_bounded)
    }

    /// The series of the states at the journey's end, by steps of first order. They are wide, but
    /// good enough for a remainder.
    fn transport(&mut self, journey: &Journey<'_>) -> Option<Vec<Series>> {
        let (precision, len) = (journey.length.coefficient(0).precision(), journey.length.len());
        let initial = |&id: &Id| self.parameter_series(id, journey.motion, precision, len);
        let mut states: Vec<_> =
            journey.system.initial.iter().map(initial).collect::<Option<_>>()?;
        let (mut done, mut slabs) = (0.0, LOG2_SLABS.0);
        while done < 1.0 {
            // Sums of these powers of 2 are exact.
            let slab = Interval::hardware(done, done + 0.5f64.powi(slabs));
            match self.transport_over(journey, &states, &slab) {
                Some(next) => (states, done) = (next, slab.to_f64s().1),
                None if slabs < LOG2_SLABS.1 && self.graph.stopped().is_none() => slabs += 1,
                None => return None,
            }
        }
        Some(states)
    }

    /// The states after a `slab` of the way. Given the solution itself, each further coefficient
    /// solves a linear equation, and so stays in any box that Picard's operator maps into itself.
    fn transport_over(
        &mut self,
        journey: &Journey<'_>,
        states: &[Series],
        slab: &Interval,
    ) -> Option<Vec<Series>> {
        let time = &journey.start + &journey.length.scale(slab);
        let (times, len) = (time.coefficient(0), time.len());
        let bases = self.states_on(journey.index, &times)?;
        let field = self.smooth_field(journey.system, &times, &bases)?;
        let mut jets = Jets::new(&field, field.core, |slot, op| match op {
            Op::Constant(id, _) => {
                let series = self.parameter_series(*id, journey.motion, times.precision(), len)?;
                Some(series.terms().to_vec())
            }
            Op::Time => Some(time.terms().to_vec()),
            Op::State => Some(vec![bases[slot].clone()]),
            _ => None,
        })?;
        jets.extend()?;
        let step = journey.length.scale(&slab.width());
        while jets.orders < len {
            self.keeps_going(jets.orders * field.core)?;
            jets = next_order(&jets, &field, states, &step)?;
        }
        let moved = |(state, &rate): (&Series, &usize)| {
            state + &(&step * &Series::new(jets.terms[rate].clone(), len))
        };
        Some(states.iter().zip(&field.rates).map(moved).collect())
    }
}

/// The jets with one more order of the states, which holds throughout a `step` from `states`.
fn next_order<'f>(
    jets: &Jets<'f>,
    field: &Field,
    states: &[Series],
    step: &Series,
) -> Option<Jets<'f>> {
    let k = jets.orders;
    let mut rooms = vec![Interval::hardware(0.0, 0.0); states.len()];
    for _ in 0..ENLARGEMENTS + states.len() {
        let mut next = jets.clone();
        for ((terms, state), room) in next.terms.iter_mut().zip(states).zip(&rooms) {
            terms.push(state.coefficient(k) + room);
        }
        next.extend()?;
        let mut holds = true;
        for (room, &rate) in rooms.iter_mut().zip(&field.rates) {
            let change = spanning(&recurrence::product(step.terms(), &next.terms[rate], k));
            if !room.contains(&change) {
                (holds, *room) = (false, room.hull(&(change * Interval::hardware(0.0, 1.5))));
            }
        }
        if holds {
            return Some(next);
        }
    }
    None
}
