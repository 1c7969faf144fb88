//! The arrays that long sums run over.
//!
//! An entry is not a rational constant to the graph's algebra. Exact arithmetic on floats soon
//! leaves machine words, and is then a hundred times slower than arithmetic on intervals.

use super::{Graph, Id, Node, Ratio};
use std::sync::Arc;

/// Integers up to this size are made constants all the same: they serve as exponents and weights.
const SMALL_INTEGER: f64 = 1024.0;

impl Graph {
    /// The index in the graph's table of an array of finite floats, which is not empty.
    pub(crate) fn add_array(&mut self, floats: Arc<[f64]>) -> u32 {
        self.arrays.push(floats);
        self.arrays.len() as u32 - 1
    }

    pub(crate) fn array(&self, array: u32) -> &[f64] {
        &self.arrays[array as usize]
    }

    pub(crate) fn entry(&mut self, array: u32, index: Id) -> Id {
        if let Node::Small(Ratio { numerator, denominator: 1 }) = self.node(index)
            && let Some(&value) = self.array(array).get(numerator as usize)
            && value.abs() <= SMALL_INTEGER
            && f64::from(value as i32) == value
        {
            return self.integer(value as i64);
        }
        self.intern(Node::Entry(array, index))
    }
}
