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

impl<B> Storage<B> {
    pub(super) fn columns(&self) -> usize {
        self.registers.len()
    }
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
            registers[slot as usize].set(from_ref(value), job.precision);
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

    pub(super) fn constant(&mut self, value: &Interval) -> B {
        self.column(|column, machine| column.set(from_ref(value), machine.job.precision))
    }

    /// How often a column over the variables `from` is repeated and tiled to be one over `to`.
    pub(super) fn copies(&self, from: Depths, to: Depths) -> (usize, usize) {
        let span = |depths: Depths| (depths.trailing_zeros() as usize, depths.ilog2() as usize + 1);
        let (outer, inner) = span(to);
        let (first, last) = if from == 0 { (outer, outer) } else { span(from) };
        (self.counts[outer..first].iter().product(), self.counts[last..inner].iter().product())
    }

    /// A step's column over the variables `to`, unless it is one already.
    pub(super) fn spread(&mut self, slot: Slot, to: Depths) -> Option<B> {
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

    /// As `spread`, for an operand of a binary operation, where one row may stand for all.
    #[inline]
    fn operand(&mut self, slot: Slot, to: Depths) -> Option<B> {
        if self.varies(slot) == to || self.at(slot).len() == 1 {
            None
        } else {
            self.spread(slot, to)
        }
    }

    #[inline]
    pub(super) fn binary(
        &mut self,
        result: &mut B,
        to: Depths,
        (a, b): (Slot, Slot),
        operation: impl FnOnce(&mut B, &B, &B),
    ) {
        let (left, right) = (self.operand(a, to), self.operand(b, to));
        operation(
            result,
            left.as_ref().unwrap_or(self.at(a)),
            right.as_ref().unwrap_or(self.at(b)),
        );
        if let Some(left) = left {
            self.spare.push(left);
        }
        if let Some(right) = right {
            self.spare.push(right);
        }
    }

    /// Replaces a column over the variables `to` by the result of an operation with a step.
    pub(super) fn combine(
        &mut self,
        column: &mut B,
        to: Depths,
        slot: Slot,
        operation: fn(&mut B, &B, &B),
    ) {
        let spread = self.operand(slot, to);
        self.update(column, |result, column, machine| {
            operation(result, column, spread.as_ref().unwrap_or(machine.at(slot)));
        });
        self.spare.extend(spread);
    }
}
