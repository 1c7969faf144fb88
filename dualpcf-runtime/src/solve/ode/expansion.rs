//! Taylor coefficients of a field's operations and solutions, in the scaled time τ.

use super::field::{Field, Input};
use crate::number::series::{Jets, Scalar};
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Region, Solver};
use crate::solve::local;

/// The work, in products times bits, that is done without a look at the clock.
const WORK_PER_LOOK: usize = 1 << 17;

/// `None` if work must stop. The clock is read only before a good many `products`.
pub(super) fn keeps_going(solver: &Solver, products: usize) -> Option<()> {
    let is_little = products * (solver.precision() as usize) < WORK_PER_LOOK;
    (is_little || solver.graph.stopped().is_none()).then_some(())
}

/// A field whose time is the line `time` + `stride`·τ, for expansions of up to `len` coefficients.
#[derive(Clone, Copy)]
pub(super) struct Flow<'a> {
    pub(super) field: &'a Field,
    pub(super) time: &'a Interval,
    pub(super) stride: &'a Interval,
    pub(super) len: usize,
}

/// The coefficients of a field's rates and switches so far. The storage is used again and again.
#[derive(Clone, Default)]
pub(super) struct Expansion<N> {
    pub(super) jets: Jets<N>,
    /// How many orders of the operations are known.
    pub(super) orders: usize,
    pub(super) stride: N,
}

impl<N: Scalar> Expansion<N> {
    /// Starts again, with the pieces taken and no other input.
    pub(super) fn reset(&mut self, field: &Field, precision: u32) {
        self.jets.reset(&field.tape, precision);
        self.orders = 0;
        for branch in &field.branches {
            self.jets[branch.slot].push(N::of(&Interval::default(), precision));
        }
    }

    /// Starts again, from these first coefficients of the states.
    pub(super) fn start<'s>(
        &mut self,
        solver: &mut Solver,
        Flow { field, time, stride, len }: Flow<'_>,
        precision: u32,
        states: impl IntoIterator<Item = &'s [Interval]>,
    ) -> Option<()> {
        let of = |x: &Interval| N::of(x, precision);
        self.reset(field, precision);
        self.stride = of(stride);
        for (slot, state) in states.into_iter().enumerate() {
            self.jets[slot].extend(state.iter().map(of));
        }
        for (slot, input) in &field.inputs {
            let terms = &mut self.jets[*slot];
            match input {
                Input::Constant(_, value) => terms.push(of(value)),
                Input::Time => terms.extend([of(time), self.stride.clone()]),
                Input::Forcing(id) => {
                    let smooth = solver.with_binding(field.time, time.clone(), |solver| {
                        local::smooth(solver, *id, &mut Region::strict(field.time))
                    });
                    let line =
                        Series::line(time.rounded(precision), stride.rounded(precision), len);
                    let series = local::series(solver, smooth.ok()?, field.time, line);
                    // The last is unbounded, so that the list does not go on with zeros.
                    terms.extend((0..=len).map(|k| of(&series.coefficient(k))));
                }
            }
        }
        Some(())
    }

    /// Finds the next order of each operation, from that of the states.
    pub(super) fn extend(&mut self, field: &Field) {
        self.jets.extend(&field.tape, 0..field.core, self.orders);
        self.orders += 1;
    }

    /// The same, given that order of the states.
    pub(super) fn extend_with(&mut self, field: &Field, states: impl IntoIterator<Item = N>) {
        states.into_iter().enumerate().for_each(|(state, term)| self.jets[state].push(term));
        self.extend(field);
    }

    /// Undoes [`Self::extend_with`].
    pub(super) fn retract(&mut self, field: &Field) {
        self.orders -= 1;
        (0..field.rates.len()).for_each(|state| self.jets[state].truncate(self.orders));
        self.jets.retract(&field.tape, self.orders);
    }

    /// Whether the rates and the switches are bounded so far. With two orders they are analytic.
    pub(super) fn is_bounded(&self, field: &Field) -> bool {
        let mut slots = field.rates.iter().copied().chain(field.switches().map(|it| it.slot));
        slots.all(|slot| self.jets[slot].iter().take(self.orders).all(N::is_bounded))
    }

    /// Finds the states up to `order` from z′ = f(z), unless a coefficient is unbounded.
    pub(super) fn flow_to(&mut self, solver: &Solver, field: &Field, order: usize) -> Option<()> {
        while self.orders < order {
            keeps_going(solver, self.orders * field.core)?;
            self.extend(field);
            let factor = self.stride.over_int(self.orders as i64);
            for (state, &rate) in field.rates.iter().enumerate() {
                let next = self.jets.coefficient(rate, self.orders - 1).times(&factor);
                next.is_bounded().then(|| self.jets[state].push(next))?;
            }
        }
        Some(())
    }
}
