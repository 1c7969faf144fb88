//! The error function, by a series of positive terms.

use super::tables::Tables;
use super::{Fixed, LimbBall, SLOPE_GROWTH};
use crate::number::ball::Ball;
use std::f64::consts::LN_2;

impl<const N: usize> LimbBall<N> {
    pub(super) fn try_erf(&self) -> Option<Self> {
        self.absolute_radius()?;
        let square = self.size() * self.size();
        // 1 - erf |x| ≤ exp(-x²), which here is below an ulp on the whole ball.
        if square > f64::from(Self::BITS) * LN_2 + 1.0 {
            return Some(Self { radius: 1.0, ..Self::from_int(1) }.negated_if(self.negative));
        }
        // erf x = x b Σ zᵏ/(2k + 1)!!, where z = 2x² and b = 2/√π exp(-x²) is the slope.
        let (mut last, mut term, mut total) = (0_u32, 1.0, 1.0);
        while term > total * Self::ULP || 4.01 * square > f64::from(2 * last + 3) {
            last += 1;
            term *= 2.0 * square / f64::from(2 * last + 1);
            total += term;
        }
        let table = &*Tables::<N>::shared().erf;
        let (tail, head) = table.coefficients.get(..=last as usize)?.split_last()?;
        let x = self.midpoint();
        let square = x.mul(&x);
        let z = square.scale2(1);
        // After `last` each term is at most half the one before, so they at most double it.
        let mut sum = Self { radius: tail.radius + 2.0 / Self::ULP, ..*tail };
        for coefficient in head.iter().rev() {
            sum = sum.mul(&z).add(coefficient);
        }
        let slope = square.negated_if(true).exp().mul(&table.factor);
        let offset = Self { radius: self.radius * SLOPE_GROWTH, mantissa: Fixed::ZERO, ..x };
        Some(x.mul(&sum).add(&offset).mul(&slope))
    }
}
