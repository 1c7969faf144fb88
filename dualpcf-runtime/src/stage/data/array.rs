//! Slices given from Rust.

use super::Table;
use crate::graph::{Id, Node, Seam};
use crate::stage::store::Value;
use crate::stage::task::Task;
use crate::stage::{Stager, Staging};
use crate::term::{Array, Entries};
use rug::Rational;
use std::ops::Range;

/// The floats of an array up to this length are exact constants, like those spliced one by one.
/// A longer one is data, on which exact arithmetic would take too long.
const SHORT: usize = 16;

impl<'t> Stager<'t> {
    /// The entry at `index` of the array that is the term of `unit`.
    pub(super) fn index(&mut self, unit: u32, array: &'t Array, index: Value) -> Staging<Value> {
        let error = match index {
            Value::Nat(position) if position < array.len() as u64 => {
                let Some(table) = self.tabulated(unit, array) else {
                    return self.entry(array, position as usize);
                };
                let index = self.real(index);
                return Ok(Value::Real(self.solver.graph.entry(table, index)));
            }
            Value::Nat(position) => array.past_the_end(position),
            Value::BigNat(_) => array.past_the_end("of more than 64 bits"),
            index => {
                let index = self.real(index);
                if let Node::Unknown(..) | Node::Failure(_) = self.solver.graph.node(index) {
                    return Ok(self.void(index));
                } else if self.is_running_index(index)
                    && let Some(table) = self.tabulated(unit, array)
                {
                    let (is_past, past) =
                        (self.at_least(index, array.len() as u64), self.past(array));
                    let entry = self.solver.graph.entry(table, index);
                    return Ok(Value::Real(self.solver.graph.select(
                        Seam::Jump,
                        is_past,
                        past,
                        entry,
                    )));
                }
                return self.entry_among(array, index, 0..array.len() + 1);
            }
        };
        Ok(Value::Real(self.solver.graph.failure(error)))
    }

    /// The array's index in the graph's table, if it is long and of floats.
    fn tabulated(&mut self, unit: u32, array: &Array) -> Option<u32> {
        let Entries::Floats(floats) = &array.entries else { return None };
        if floats.len() <= SHORT {
            return None;
        }
        let add = || Table::Floats(self.solver.graph.add_array(floats.clone()));
        if let Table::Floats(table) = self.tables.entry(unit).or_insert_with(add) {
            Some(*table)
        } else {
            None
        }
    }

    fn entry(&mut self, array: &'t Array, index: usize) -> Staging<Value> {
        match &array.entries {
            Entries::Floats(floats) => {
                let value = Rational::from_f64(floats[index]).expect("the floats are finite");
                Ok(Value::Real(self.solver.graph.constant(value)))
            }
            Entries::Terms(terms) => {
                let thunk = self.shared(&terms[index])?;
                self.run(Task::Force(thunk))
            }
        }
    }

    /// The error of an index that is only known to be past the end.
    fn past(&mut self, array: &Array) -> Id {
        self.solver.graph.failure(array.past_the_end(format_args!("{} or more", array.len())))
    }

    /// The entry at an index that rests on a test between reals, as a balanced tree of tests.
    /// The array's length stands for every index past its end.
    fn entry_among(&mut self, array: &'t Array, index: Id, among: Range<usize>) -> Staging<Value> {
        self.pace(among.start)?;
        if among.start == array.len() {
            return Ok(Value::Real(self.past(array)));
        } else if among.len() == 1 {
            return self.entry(array, among.start);
        }
        let middle = among.start.midpoint(among.end);
        let switch = self.at_least(index, middle as u64);
        let above = self.entry_among(array, index, middle..among.end)?;
        let below = self.entry_among(array, index, among.start..middle)?;
        Ok(self.merge(switch, above, below))
    }
}
