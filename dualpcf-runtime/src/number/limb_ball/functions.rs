//! Which functions have a kernel.

use super::{LimbBall, Tables};
use crate::number::Elementary;

impl<const N: usize> LimbBall<N> {
    #[inline(always)]
    pub(in crate::number) fn apply(
        &self,
        function: Elementary,
        tables: &Tables<N>,
    ) -> Option<Self> {
        match function {
            Elementary::Exp => self.exp(tables),
            Elementary::Ln => self.ln(tables),
            Elementary::Sqrt => self.powq(1, 2, tables),
            Elementary::Sin => Some(self.angle(tables)?.sin()),
            Elementary::Cos => Some(self.angle(tables)?.cos()),
            Elementary::Tan => self.sin_cos(tables).and_then(|(sin, cos)| sin.div(&cos, tables)),
            Elementary::Asin => self.asin(tables),
            Elementary::Acos => self.acos(tables),
            Elementary::Atan => self.direction(&Self::int(1), tables),
            Elementary::Sinh => self.sinh(tables),
            Elementary::Cosh => self.cosh(tables),
            Elementary::Tanh => self.tanh(tables),
            Elementary::Erf => self.erf(tables),
            Elementary::XLnX => Some(self.mul(&self.ln(tables)?)),
            _ => None,
        }
    }
}
