//! Slices given from Rust.

use crate::graph::{Graph, Id, Node};
use crate::stage::machine::Task;
use crate::stage::store::Value;
use crate::stage::{Stager, Staging};
use crate::term::{Array, Entries};
use rug::Rational;
use std::ops::Range;

impl<'t> Stager<'t> {
    pub(super) fn index(&mut self, array: &'t Array, index: Value) -> Staging<Value> {
        let error = match index {
            Value::Nat(index) if index < array.len() as u64 => {
                return self.entry(array, index as usize);
            }
            Value::Nat(index) => array.past_the_end(index),
            Value::BigNat(_) => array.past_the_end("of more than 64 bits"),
            index => {
                let index = self.real(index);
                if let Node::Unknown(..) | Node::Failure(_) = self.solver.graph.node(index) {
                    return Ok(self.void(index));
                }
                return self.entry_among(array, index, 0..array.len() + 1);
            }
        };
        Ok(Value::Real(self.solver.graph.failure(error)))
    }

    fn entry(&mut self, array: &'t Array, index: usize) -> Staging<Value> {
        match &array.entries {
            Entries::Floats(floats) => {
                Ok(Value::Real(float(&mut self.solver.graph, floats[index])))
            }
            Entries::Terms(terms) => {
                let thunk = self.shared(&terms[index])?;
                self.run(Task::Force(thunk))
            }
        }
    }

    /// The entry at an index that rests on a test between reals, as a balanced tree of tests.
    /// The array's length stands for every index past its end.
    fn entry_among(&mut self, array: &'t Array, index: Id, among: Range<usize>) -> Staging<Value> {
        self.pace(among.start)?;
        if among.start == array.len() {
            let error = array.past_the_end(format_args!("{} or more", array.len()));
            return Ok(Value::Real(self.solver.graph.failure(error)));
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

/// The exact value of a finite float.
fn float(graph: &mut Graph, value: f64) -> Id {
    graph.constant(Rational::from_f64(value).expect("an array holds finite floats"))
}
