//! One operation on columns.

use super::machine::Machine;
use super::mirror;
use crate::number::{Batch, Elementary, Interval};
use crate::quadrature::tape::{Slot, Step};

impl<B: Batch> Machine<'_, B> {
    /// Computes a step that is not an integral.
    pub(super) fn run(&mut self, result: &mut B, slot: Slot) {
        let (program, varies) = (self.job.program, self.varies(slot));
        match program.step(slot) {
            Step::Variable | Step::Constant(_) | Step::Integral(_) => {}
            Step::Neg(a) => result.neg(self.at(a)),
            Step::Add(a, b) => self.binary(varies, a, b, |a, b| result.add(a, b)),
            Step::Sub(a, b) => self.binary(varies, a, b, |a, b| result.sub(a, b)),
            Step::Mul(a, b) => self.binary(varies, a, b, |a, b| result.mul(a, b)),
            Step::Div(a, b) => self.binary(varies, a, b, |a, b| result.div(a, b)),
            Step::Powi(a, n) => self.power(result, a, n),
            Step::Powq(a, p, q) => result.powq(self.at(a), p, q),
            Step::Pow(a, b) => {
                let mut exponent = self.spare.pop().unwrap_or_default();
                self.binary(varies, a, b, |a, b| {
                    result.apply(Elementary::Ln, a);
                    exponent.mul(result, b);
                });
                result.apply(Elementary::Exp, &exponent);
                self.spare.push(exponent);
            }
            Step::Elementary(function, a) => {
                let nodes = self.counts[varies.ilog2() as usize];
                let is_affine = program.facts(a).degree == Some(1);
                if self.job.mirrors && is_affine && mirror::serves(function, nodes) {
                    let mut scratch = std::array::from_fn(|_| self.spare.pop().unwrap_or_default());
                    mirror::apply(
                        function,
                        result,
                        self.at(a),
                        nodes,
                        self.job.precision,
                        &mut scratch,
                    );
                    self.spare.extend(scratch);
                } else {
                    result.apply(function, self.at(a));
                }
            }
            Step::Either { at_nodes: a, .. } | Step::Between { value: a, .. } => {
                self.with_spread(a, varies, |a| result.tile(a, 1));
            }
        }
    }

    fn power(&mut self, result: &mut B, base: Slot, exponent: i32) {
        let (size, one) = (exponent.unsigned_abs(), Interval::hardware(1.0, 1.0));
        match size.checked_ilog2() {
            None => result.set(&vec![one.clone(); self.at(base).len()], self.job.precision),
            Some(0) => result.tile(self.at(base), 1),
            Some(top) => {
                result.square(self.at(base));
                for bit in (0..top).rev() {
                    if size >> bit & 1 == 1 {
                        self.update(result, |result, power, it| result.mul(power, it.at(base)));
                    }
                    if bit > 0 {
                        self.update(result, |result, power, _| result.square(power));
                    }
                }
            }
        }
        if exponent < 0 {
            self.update_by(result, &one, |result, power, one| result.div(one, power));
        }
    }
}
