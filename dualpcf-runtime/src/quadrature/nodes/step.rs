//! One operation on columns.

use super::machine::Machine;
use super::mirror;
use crate::number::{Batch, Elementary, Interval};
use crate::quadrature::tape::{Slot, Step};
use std::mem::{swap, take};

impl<B: Batch> Machine<'_, B> {
    /// Computes a step that is not an integral.
    pub(super) fn run(&mut self, result: &mut B, slot: Slot) {
        let facts = self.job.program.facts(slot);
        let varies = facts.varies;
        match self.job.program.step(slot) {
            Step::Variable | Step::Constant(_) | Step::Integral { .. } => {}
            Step::Neg(a) => result.neg(self.at(a)),
            Step::Add(a, b) => self.binary(result, varies, (a, b), B::add),
            Step::Sub(a, b) => self.binary(result, varies, (a, b), B::sub),
            Step::Mul(a, b) if a == b => result.square(self.at(a)),
            Step::Mul(a, b) => self.binary(result, varies, (a, b), B::mul),
            Step::Div(a, b) => self.binary(result, varies, (a, b), B::div),
            Step::Powi(a, n) => self.power(result, a, n),
            Step::Powq(a, p, q) => result.powq(self.at(a), p, q),
            Step::Pow(a, b) => {
                result.apply(Elementary::Ln, self.at(a));
                if self.varies(a) != varies {
                    let (repeats, tiles) = self.copies(self.varies(a), varies);
                    self.update(result, |result, ln, _| result.repeat(ln, repeats));
                    self.update(result, |result, ln, _| result.tile(ln, tiles));
                }
                self.combine(result, varies, b, B::mul);
                self.update(result, |result, exponent, _| result.apply(Elementary::Exp, exponent));
            }
            Step::Elementary(function, a)
                if facts.is_mirrored
                    && self.job.mirrors
                    && self.nodes_of(slot) >= mirror::LEAST_NODES =>
            {
                self.mirrored(result, slot, function, a);
            }
            Step::Elementary(function, a) => match facts.partner {
                None => result.apply(function, self.at(a)),
                Some(partner) => {
                    let mut other = take(&mut self.registers[partner as usize]);
                    result.sin_cos(&mut other, self.at(a));
                    if function == Elementary::Cos {
                        swap(result, &mut other);
                    }
                    self.registers[partner as usize] = other;
                }
            },
            Step::Either { at_nodes, .. } => {
                let spread = self.spread(at_nodes, varies);
                result.tile(spread.as_ref().unwrap_or(self.at(at_nodes)), 1);
                self.spare.extend(spread);
            }
        }
    }

    /// How many nodes the innermost variable of a step has at present.
    fn nodes_of(&self, slot: Slot) -> usize {
        self.counts[self.varies(slot).ilog2() as usize]
    }

    fn mirrored(&mut self, result: &mut B, slot: Slot, function: Elementary, a: Slot) {
        let mut scratch = std::array::from_fn(|_| self.spare.pop().unwrap_or_default());
        let nodes = self.nodes_of(slot);
        if let Elementary::Exp | Elementary::Cosh = function {
            mirror::exp(result, self.at(a), nodes, &mut scratch);
        } else {
            let partner = self.job.program.facts(slot).partner;
            let mut other = match partner {
                Some(partner) => take(&mut self.registers[partner as usize]),
                None => self.spare.pop().unwrap_or_default(),
            };
            let (mut columns, mut wanted) = ([&mut *result, &mut other], [true, partner.is_some()]);
            if function == Elementary::Cos {
                columns.reverse();
                wanted.reverse();
            }
            mirror::sin_cos(columns, wanted, self.at(a), nodes, &mut scratch);
            match partner {
                Some(partner) => self.registers[partner as usize] = other,
                None => self.spare.push(other),
            }
        }
        if function == Elementary::Cosh {
            // cosh a = e/2 + (1/2)/e, where e = exp a.
            let [half, rising, falling, ..] = &mut scratch;
            half.set(&[Interval::hardware(0.5, 0.5)], self.job.precision);
            rising.mul(half, result);
            falling.div(half, result);
            result.add(rising, falling);
        }
        self.spare.extend(scratch);
    }

    fn power(&mut self, result: &mut B, base: Slot, exponent: i32) {
        let size = exponent.unsigned_abs();
        match size.checked_ilog2() {
            None => {
                let one = self.constant(&Interval::hardware(1.0, 1.0));
                result.tile(&one, self.at(base).len());
                self.spare.push(one);
            }
            Some(0) => result.tile(self.at(base), 1),
            Some(top) => {
                result.square(self.at(base));
                for bit in (0..top).rev() {
                    if size >> bit & 1 == 1 {
                        self.update(result, |result, power, machine| {
                            result.mul(power, machine.at(base))
                        });
                    }
                    if bit > 0 {
                        self.update(result, |result, power, _| result.square(power));
                    }
                }
            }
        }
        if exponent < 0 {
            let one = self.constant(&Interval::hardware(1.0, 1.0));
            self.update(result, |result, power, _| result.div(&one, power));
            self.spare.push(one);
        }
    }
}
