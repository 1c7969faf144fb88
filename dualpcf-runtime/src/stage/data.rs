//! Imported terms, and values given from Rust.

mod array;

use super::binders::nested_l;
use super::store::{Context, Env, Sample, Suspension, Table, Thunk, Unit, Value};
use super::task::Task;
use super::{Stager, Staging};
use crate::graph::{Graph, Id, Origin, Seam};
use crate::term::{Code, Form, Number, Untyped};
use std::cmp::Ordering;

/// Stands for the code of a unit that is data.
static NO_CODE: Code = Code { exprs: &[], file: "", has_l: false };

impl<'t> Stager<'t> {
    pub(super) fn capture(&mut self, env: Env, index: u32) -> Staging<Thunk> {
        let Form::Program(_, captures) = self.store.unit(env).term.form() else {
            unreachable!("only programs have environments")
        };
        self.shared(&captures[index as usize])
    }

    /// The one thunk that all uses of a term share.
    fn shared(&mut self, term: &'t Untyped) -> Staging<Thunk> {
        if term.has_l() && self.context.is_differentiating() {
            return Err(nested_l(None).into());
        }
        if let Some(&thunk) = self.captures.get(&term.identity()) {
            return Ok(thunk);
        }
        let thunk = self.term(term);
        self.captures.insert(term.identity(), thunk);
        Ok(thunk)
    }

    pub(super) fn term(&mut self, term: &'t Untyped) -> Thunk {
        let unit = self.store.units.len() as u32;
        let value = match term.form() {
            Form::Program(code, _) => {
                self.store.units.push(Unit { term, code });
                let env = self.store.empty_env(unit);
                return self.store.suspend(Suspension::Expr(code.root(), env, Context::default()));
            }
            Form::Bool(truth) => Value::Bool(*truth),
            Form::Natural(n) => Value::natural(n.clone()),
            Form::Real(number) => Value::Real(self.number(number)),
            Form::Invalid(error) => Value::Real(self.solver.graph.failure(error.clone())),
            Form::Polynomial(_) | Form::Samples(_) | Form::Array(_) => {
                self.store.units.push(Unit { term, code: &NO_CODE });
                Value::Data(unit)
            }
        };
        self.store.done(value)
    }

    pub(super) fn number(&mut self, number: &Number) -> Id {
        match number {
            Number::Between(lo, hi) if lo != hi => self.solver.graph.given(lo.clone(), hi.clone()),
            Number::Exact(value) | Number::Between(value, _) => {
                self.solver.graph.constant(value.clone())
            }
        }
    }

    pub(super) fn apply_data(&mut self, unit: u32, argument: Thunk) -> Staging<Value> {
        if let Form::Array(array) = self.store.units[unit as usize].term.form() {
            let index = self.run(Task::Force(argument))?;
            return self.index(unit, array, index);
        }
        let x = self.run_real(Task::Force(argument))?;
        let table = match self.tables.get(&unit) {
            Some(table) => table.clone(),
            None => self.table(unit)?,
        };
        let value = match table {
            Table::Coefficients(coefficients) => {
                let mut sum = Id::ZERO;
                for (count, &coefficient) in coefficients.iter().rev().enumerate() {
                    self.pace(count)?;
                    let product = self.solver.graph.mul(sum, x);
                    sum = self.solver.graph.add(product, coefficient);
                }
                sum
            }
            Table::Floats(_) => unreachable!("an array is indexed"),
            Table::Samples(samples) => {
                let inside = self.pieces(&samples, x)?;
                let (graph, first) = (&mut self.solver.graph, &samples[0]);
                let switch = graph.sub(x, first.at);
                graph.select(Seam::Kink, switch, inside, first.height)
            }
        };
        Ok(Value::Real(value))
    }

    /// Looks at the limits now and then in a long loop.
    fn pace(&self, count: usize) -> Staging<()> {
        if count % 256 == 255 { self.check_limits() } else { Ok(()) }
    }

    fn table(&mut self, unit: u32) -> Staging<Table> {
        let table = match self.store.units[unit as usize].term.form() {
            Form::Polynomial(coefficients) => Table::Coefficients(
                coefficients.iter().map(|coefficient| self.number(coefficient)).collect(),
            ),
            Form::Samples(points) => {
                let mut samples: Vec<Sample> = Vec::with_capacity(points.len());
                for (at, height) in points {
                    self.pace(samples.len())?;
                    let (at, height) =
                        (self.solver.graph.constant(at.clone()), self.number(height));
                    if let Some(last) = samples.last_mut() {
                        last.slope = slope(&mut self.solver.graph, last, at, height);
                    }
                    samples.push(Sample { at, height, slope: Id::ZERO });
                }
                Table::Samples(samples.into())
            }
            _ => unreachable!("only polynomials and samples are data"),
        };
        self.tables.insert(unit, table.clone());
        Ok(table)
    }

    /// The pieces that start at `samples`, as a balanced tree, so that a point finds its piece in
    /// logarithmic time.
    fn pieces(&mut self, samples: &[Sample], x: Id) -> Staging<Id> {
        self.steps += 1;
        self.pace(self.steps as usize)?;
        let graph = &mut self.solver.graph;
        let (left, right) = samples.split_at(samples.len() / 2);
        let offset = graph.sub(x, right[0].at);
        if left.is_empty() {
            let rise = graph.mul(right[0].slope, offset);
            return Ok(graph.add(right[0].height, rise));
        }
        match graph.sign(offset) {
            Some(Ordering::Less) => self.pieces(left, x),
            Some(_) => self.pieces(right, x),
            None => {
                let (above, below) = (self.pieces(right, x)?, self.pieces(left, x)?);
                Ok(self.solver.graph.select(Seam::Kink, offset, above, below))
            }
        }
    }
}

fn slope(graph: &mut Graph, from: &Sample, at: Id, height: Id) -> Id {
    let (rise, run) = (graph.sub(height, from.height), graph.sub(at, from.at));
    graph.div(rise, run, Origin::DERIVED)
}
