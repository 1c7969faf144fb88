//! Long sums and products, term by term.

use super::evaluator::{Solver, Status, Value};
use crate::error::Shortfall;
use crate::graph::{Id, Var};
use crate::number::Interval;
use std::ops::Range;

/// The clock is looked at once in this many terms.
const TERMS_PER_LOOK: u64 = 64;

#[derive(Clone, Copy)]
pub(super) struct Series {
    pub(super) is_product: bool,
    pub(super) var: Var,
    pub(super) body: Id,
}

impl Series {
    pub(super) fn between(self, solver: &mut Solver, from: Id, to: Id) -> Value {
        let [(first, from), (end, to)] = [from, to].map(|limit| {
            let value = solver.evaluate(limit);
            let exact = solver.graph.exact(limit).or_else(|| value.range.to_rational());
            (exact.and_then(|index| index.numer().to_u64()), value.status)
        });
        let total = match (first, end) {
            (Some(first), Some(end)) if first < end => {
                let share = solver.tolerance() - ((end - first) as f64).log2();
                solver.with_tolerance(share, |solver| self.terms(solver, first..end))
            }
            (Some(_), Some(_)) => Value::sure(solver.int(self.is_product.into())),
            _ => solver.doubtful(Shortfall::Stalled),
        };
        total.and(from).and(to)
    }

    /// Joins the terms in pairs, so that rounding errors grow with the logarithm of their number.
    fn terms(self, solver: &mut Solver, indices: Range<u64>) -> Value {
        let middle = indices.start.midpoint(indices.end);
        if middle == indices.start {
            return self.term(solver, middle);
        } else if indices.end - indices.start >= TERMS_PER_LOOK
            && let Some(why) = solver.graph.stopped()
        {
            return solver.doubtful(why);
        }
        let first = self.terms(solver, indices.start..middle);
        if let Status::Undefined(_) = first.status {
            return first;
        }
        let second = self.terms(solver, middle..indices.end);
        let (a, b) = (first.range, second.range);
        let range = if self.is_product { a * b } else { a + b };
        Value { range, status: first.status.and(second.status) }
    }

    fn term(self, solver: &mut Solver, index: u64) -> Value {
        let place = match i64::try_from(index) {
            Ok(index) => solver.int(index),
            Err(_) => Interval::rational(&index.into(), solver.precision()),
        };
        let value = solver.evaluate_on(self.body, self.var, &place);
        if value.status == Status::Sure {
            return value;
        }
        // Exact arithmetic may settle what rounding leaves open, as in floor(i/3) or sqrt(1 − i/n).
        let index = solver.graph.fraction(index, 1);
        let term = solver.graph.substitute(self.body, self.var, index);
        solver.evaluate(term)
    }
}
