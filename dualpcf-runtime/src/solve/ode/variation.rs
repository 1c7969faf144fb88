//! How the Taylor coefficients of a step depend on its initial state.

use super::expansion::{Expansion, keeps_going};
use super::field::Field;
use super::size::greatest;
use crate::number::series::{Scalar, recurrence};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::Solver;

/// The series of the matrix V with V′ = (∂f/∂z)·V and V(0) = I.
#[derive(Default)]
pub(super) struct Variation<N> {
    /// By columns. An entry that is 0 so far has no coefficients.
    entries: Vec<Vec<N>>,
    size: usize,
    next: Vec<(usize, N)>,
}

impl<N: Scalar> Variation<N> {
    /// The coefficients of the derivative of `state` in the `initial` one. The rest are 0.
    pub(super) fn entry(&self, state: usize, initial: usize) -> &[N] {
        &self.entries[initial * self.size + state]
    }

    /// log₂ of the greatest width of a coefficient of order `k`.
    pub(super) fn width(&self, k: usize) -> f64 {
        greatest(self.entries.iter().filter_map(|terms| terms.get(k)).map(N::log2_width))
    }

    /// Finds `count` coefficients along the solutions that `whole` has expanded at least as far.
    pub(super) fn expand(
        &mut self,
        solver: &Solver,
        field: &Field,
        whole: &mut Expansion<N>,
        count: usize,
    ) -> Option<()> {
        let (size, one) = (field.rates.len(), N::of(&Interval::int(1, HARDWARE), HARDWARE));
        self.size = size;
        self.entries.resize_with(size * size, Vec::new);
        self.entries.iter_mut().for_each(Vec::clear);
        self.entries.iter_mut().step_by(size + 1).for_each(|diagonal| diagonal.push(one.clone()));
        for k in 0..count - 1 {
            whole.jets.extend(&field.tape, field.core..field.tape.len(), k);
            let factor = whole.stride.over_int(k as i64 + 1);
            for column in self.entries.chunks_exact_mut(size) {
                keeps_going(solver, k * field.jacobian.len() * size)?;
                for row in field.jacobian.chunk_by(|a, b| a.rate == b.rate) {
                    let terms = row.iter().filter(|it| !column[it.state].is_empty()).map(|it| {
                        recurrence::convolution(&whole.jets[it.slot], &column[it.state], 0, k)
                    });
                    if let Some(sum) = terms.reduce(|sum, term| sum.plus(&term)) {
                        self.next.push((row[0].rate, sum.times(&factor)));
                    }
                }
                for (rate, term) in self.next.drain(..) {
                    column[rate].resize_with(k + 1, N::default);
                    column[rate].push(Some(term).filter(N::is_bounded)?);
                }
            }
        }
        Some(())
    }
}
