//! The columns of a program's steps, and how they are brought to one shape.
//!
//! The column of a step has a row for each choice of nodes for the variables from the outermost to
//! the innermost on which it depends. The outer variables change fastest.

use super::job::Job;
use crate::number::{Batch, Interval};
use crate::quadrature::program::Depths;
use crate::quadrature::tape::Slot;
use smallvec::SmallVec;
use std::mem::swap;
use std::slice::from_ref;

/// Columns whose storage is reused.
#[derive(Default)]
pub(super) struct Storage<B> {
    /// One for each step.
    registers: Vec<B>,
    spare: Vec<B>,
}

/// A program that is being run on columns of nodes.
pub(super) struct Machine<'a, B> {
    pub(super) job: Job<'a>,
    pub(super) registers: &'a mut Vec<B>,
    pub(super) spare: &'a mut Vec<B>,
    /// How many nodes the variable at each depth has at present.
    pub(super) counts: SmallVec<[usize; 8]>,
    /// Rows times bits since the last look at the clock.
    pub(super) work: usize,
}

impl<'a, B: Batch> Machine<'a, B> {
    pub(super) fn new(job: Job<'a>, storage: &'a mut Storage<B>) -> Self {
        let Storage { registers, spare } = storage;
        if registers.len() < job.program.facts.len() {
            registers.resize_with(job.program.facts.len(), B::default);
        }
        for (&slot, value) in job.program.fixed.iter().zip(job.fixed) {
            if job.program.facts(slot).at_nodes {
                registers[slot as usize].set(from_ref(value), job.precision);
            }
        }
        Self { job, registers, spare, counts: SmallVec::new(), work: 0 }
    }

    #[inline]
    pub(super) fn at(&self, slot: Slot) -> &B {
        &self.registers[slot as usize]
    }

    pub(super) fn varies(&self, slot: Slot) -> Depths {
        self.job.program.facts(slot).varies
    }

    /// A new column, which should go back to `spare`.
    #[inline]
    pub(super) fn column(&mut self, fill: impl FnOnce(&mut B, &Self)) -> B {
        let mut column = self.spare.pop().unwrap_or_default();
        fill(&mut column, self);
        column
    }

    /// Replaces a column by a function of it.
    #[inline]
    pub(super) fn update(&mut self, column: &mut B, operation: impl FnOnce(&mut B, &B, &Self)) {
        let mut result = self.column(|result, machine| operation(result, column, machine));
        swap(column, &mut result);
        self.spare.push(result);
    }

    /// Replaces a column by the result of an operation on it and a number.
    pub(super) fn update_by(
        &mut self,
        column: &mut B,
        number: &Interval,
        operation: fn(&mut B, &B, &B),
    ) {
        let number = self.column(|it, machine| it.set(from_ref(number), machine.job.precision));
        self.update(column, |result, column, _| operation(result, column, &number));
        self.spare.push(number);
    }

    /// How often a column over the variables `from` is repeated and tiled to be one over `to`.
    pub(super) fn copies(&self, from: Depths, to: Depths) -> (usize, usize) {
        let span = |depths: Depths| (depths.trailing_zeros() as usize, depths.ilog2() as usize + 1);
        let (outer, inner) = span(to);
        let (first, last) = if from == 0 { (outer, outer) } else { span(from) };
        (self.counts[outer..first].iter().product(), self.counts[last..inner].iter().product())
    }

    /// Runs `work` on a step's column over the variables `to`.
    pub(super) fn with_spread<T>(
        &mut self,
        slot: Slot,
        to: Depths,
        work: impl FnOnce(&B) -> T,
    ) -> T {
        let spread = self.spread(slot, to);
        let result = work(spread.as_ref().unwrap_or(self.at(slot)));
        self.spare.extend(spread);
        result
    }

    /// That column, unless the step's own is one already.
    fn spread(&mut self, slot: Slot, to: Depths) -> Option<B> {
        if self.varies(slot) == to {
            return None;
        }
        match self.copies(self.varies(slot), to) {
            (1, 1) => None,
            (1, tiles) => Some(self.column(|column, machine| column.tile(machine.at(slot), tiles))),
            (repeats, tiles) => {
                let mut column =
                    self.column(|column, machine| column.repeat(machine.at(slot), repeats));
                if tiles > 1 {
                    self.update(&mut column, |tiled, column, _| tiled.tile(column, tiles));
                }
                Some(column)
            }
        }
    }

    /// An operation on two steps, as a column over the variables `to`.
    #[inline]
    pub(super) fn binary(&mut self, to: Depths, a: Slot, b: Slot, operation: impl FnOnce(&B, &B)) {
        // One row may stand for all.
        let mut operand = |slot| match self.varies(slot) == to || self.at(slot).len() == 1 {
            true => None,
            false => self.spread(slot, to),
        };
        let (left, right) = (operand(a), operand(b));
        operation(left.as_ref().unwrap_or(self.at(a)), right.as_ref().unwrap_or(self.at(b)));
        if let Some(left) = left {
            self.spare.push(left);
        }
        if let Some(right) = right {
            self.spare.push(right);
        }
    }
}
