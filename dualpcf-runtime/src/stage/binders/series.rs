//! Finite sums and products, written out as a balanced tree. Its rounding errors grow with the
//! logarithm of the number of terms, where those of a running total would grow with the number.

use crate::error::{Error, ErrorKind, Place};
use crate::graph::{Id, Node, Seam, Traits};
use crate::solve::Status;
use crate::stage::store::{Env, Value};
use crate::stage::task::{Frame, Task};
use crate::stage::{Stager, Staging, Stop};
use crate::term::Op;
use std::ops::Range;

pub(super) struct Series {
    /// The operation that joins two terms, and the value that it ignores.
    pub(super) join: Op,
    neutral: u64,
    pub(super) place: Option<Place>,
    pub(super) function: Value,
    /// The limits, if they rest on tests between reals.
    undecided: Option<[Id; 2]>,
}

impl Stager<'_> {
    pub(super) fn series(
        &mut self,
        op: Op,
        place: Option<Place>,
        operands: &[u32],
        env: Env,
    ) -> Staging<Value> {
        let (Some((join, neutral)), &[from, to, function]) = (op.of_series(), operands) else {
            unreachable!("a sum or a product has two limits and a function")
        };
        let limits = [self.run(Task::Eval(from, env))?, self.run(Task::Eval(to, env))?];
        let known = match limits {
            [Value::Nat(from), Value::Nat(to)] if from < to => Some(from..to),
            [Value::Nat(_) | Value::BigNat(_), Value::Nat(_)] => return Ok(Value::Nat(neutral)),
            _ => None,
        };
        let limits = limits.map(|limit| self.real(limit));
        let graph = &self.solver.graph;
        let is_void =
            |&id: &Id| matches!(graph.node(id), Node::Failure(_)) || graph.has(id, Traits::UNKNOWN);
        if let Some(void) = limits.into_iter().find(is_void) {
            return Ok(self.void(void));
        }
        let (function, undecided) =
            (self.run(Task::Eval(function, env))?, known.is_none().then_some(limits));
        let series = Series { join, neutral, place, function, undecided };
        if let Some(whole) = self.long_series(&series, limits, known.clone())? {
            return Ok(Value::Real(whole));
        }
        if let Some(indices) = known {
            return self.terms(&series, indices);
        } else if limits.iter().any(|&limit| self.solver.graph.free(limit).meets(self.indices())) {
            // Only at each index of the outer series do these limits have bounds.
            return Err(Stop::Impatient);
        }
        self.bind_scopes();
        let [from, to] = limits.map(|limit| self.solver.evaluate(limit).range.to_f64s());
        self.check_limits()?;
        // A range that is not empty, and holds every index that may lie between the limits.
        let (first, end) = (from.0.max(0.0) as u64, to.1.ceil() as u64);
        if first.max(end) < u64::MAX {
            return self.terms(&series, first..end.max(first + 1));
        }
        Ok(Value::Real(self.unbounded_series(limits, place)))
    }

    /// The error of a series whose limits have no bounds. If one is undefined, that is the cause.
    fn unbounded_series(&mut self, limits: [Id; 2], place: Option<Place>) -> Id {
        let is_undefined =
            |&limit: &Id| matches!(self.solver.evaluate(limit).status, Status::Undefined(_));
        limits.into_iter().find(is_undefined).unwrap_or_else(|| {
            let message = "an index of a sum or a product may pass the limit of 64 bits";
            self.solver.graph.failure(Error::new(ErrorKind::Limit, message).at(place))
        })
    }

    /// The sum or product over some indices, of which there is at least one.
    fn terms(&mut self, series: &Series, indices: Range<u64>) -> Staging<Value> {
        let middle = indices.start.midpoint(indices.end);
        if middle == indices.start {
            return self.term_at(series, middle);
        }
        let first = self.terms(series, indices.start..middle)?;
        let second = self.terms(series, middle..indices.end)?;
        if matches!(first, Value::BigNat(_)) {
            self.check_limits()?;
        }
        Ok(self.operate(series.join, series.place, first, second))
    }

    pub(super) fn term_at(&mut self, series: &Series, index: u64) -> Staging<Value> {
        let argument = Frame::Argument(self.store.done(Value::Nat(index)));
        let term = self.run(Task::Resume(argument, series.function.clone()))?;
        let term = match term {
            Value::Real(_) => Value::Real(self.finite(term, series.place)),
            natural => natural,
        };
        let Some(limits) = series.undecided else { return Ok(term) };
        let (term, neutral) = (self.real(term), self.real(Value::Nat(series.neutral)));
        let [starts_later, ends_later] = limits.map(|limit| self.at_least(limit, index + 1));
        let graph = &mut self.solver.graph;
        let unless_ended = graph.select(Seam::Jump, ends_later, term, neutral);
        Ok(Value::Real(graph.select(Seam::Jump, starts_later, neutral, unless_ended)))
    }
}
