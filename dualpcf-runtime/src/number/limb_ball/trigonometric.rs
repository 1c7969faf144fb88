//! The sine, the cosine and the inverse tangent.

use super::exponential::{MARGIN, REDUCED_EXPONENT};
use super::tables::{STEP_BITS, Tables};
use super::{Fixed, LimbBall, ROUND_UP, pow2};
use crate::number::ball::Ball;
use std::f64::consts::FRAC_2_PI;

/// An angle whose size is a number of right angles, a tabulated angle, and a rest s < 2^-8.
pub(super) struct Angle<'a, const N: usize> {
    ball: &'a LimbBall<N>,
    right_angles: u32,
    /// The sine and the cosine of the tabulated angle.
    point: &'a (Fixed<N>, Fixed<N>),
    /// 1 - sin(s)/s and 1 - cos(s), within 2N + 2 ulps.
    sin_change: Fixed<N>,
    cos_change: Fixed<N>,
    /// Within N + 1 ulps.
    sin_rest: Fixed<N>,
    /// The angle's radius, in ulps of 1.
    spread: f64,
}

impl<const N: usize> Angle<'_, N> {
    /// The sine of the angle's size plus `extra` right angles.
    #[inline(always)]
    fn wave(&self, extra: u32) -> LimbBall<N> {
        let quadrant = self.right_angles + extra;
        let (sin, cos) = self.point;
        let (along, across) = if quadrant.is_multiple_of(2) { (sin, cos) } else { (cos, sin) };
        // The slope is within the rest and the radius of `across`. To the errors of the fields the
        // reduction adds 4.02 ulps, the table 1.02 and the two products 2N.
        let slope = across.to_f64() + pow2(1 - STEP_BITS as i32);
        let radius = (self.spread * slope + (5.0 * LimbBall::<N>::MUL_ERROR + 10.0)) * ROUND_UP;
        let (along, across) = (along.sub(&along.mul(&self.cos_change)), across.mul(&self.sin_rest));
        let (size, flipped) = if quadrant.is_multiple_of(2) {
            // No sine is above 1, so cutting the sum there adds at most an ulp of error.
            let (sum, carry) = along.carrying_add(&across, false);
            (if carry { Fixed::MAX } else { sum }, false)
        } else {
            along.distance(&across)
        };
        LimbBall::new((quadrant & 2 != 0) ^ flipped, size, radius, 0)
    }

    pub(super) fn sin(&self) -> LimbBall<N> {
        if self.ball.is_small() {
            return self.ball.nearly_itself(&self.sin_change, false);
        }
        self.wave(0).negated_if(self.ball.negative)
    }

    pub(super) fn cos(&self) -> LimbBall<N> {
        self.wave(1)
    }
}

impl<const N: usize> LimbBall<N> {
    pub(super) fn angle(&self) -> Option<Angle<'_, N>> {
        let spread = self.absolute_radius().filter(|_| self.exponent <= REDUCED_EXPONENT)?;
        let (table, waves) = (&*Tables::<N>::shared().circular, &*Tables::<N>::shared().waves);
        let right_angles = (self.size() * FRAC_2_PI - MARGIN) as u32;
        let (index, s) = if self.is_small() {
            (0, self.fraction(0))
        } else {
            // Half of what is left is in [0, π/4 + 2^-19), so it is enough to know it modulo 1.
            // It is within 2.01 ulps, and s within 4.02.
            let half = self.fraction(-1).sub(&table.quarter_pi.mul_int(right_angles.into()).1.main);
            let rest = half.with_top(half.top() & (u64::MAX >> (STEP_BITS + 1)));
            (half.top() >> (63 - STEP_BITS), rest.shl_small(1, 0))
        };
        let square = s.mul(&s);
        let sin_change = waves.sin.at::<true>(&square);
        Some(Angle {
            ball: self,
            right_angles,
            point: table.points.get(index as usize)?,
            sin_change,
            cos_change: waves.cos.at::<true>(&square),
            sin_rest: s.sub(&s.mul(&sin_change)),
            spread,
        })
    }

    pub(super) fn try_atan(&self) -> Option<Self> {
        let table = &*Tables::<N>::shared().circular;
        // Turning (1, |self|) back by a tabulated angle leaves a slope that is checked to be
        // small. Both angles are in [0, π/2], so they differ by its arctangent.
        let index = (self.size().atan() * pow2(STEP_BITS as i32) + 0.5) as u32;
        let index = index.min(table.points.len() as u32 - 1);
        let mut slope = self.abs();
        if index > 0 {
            let (sin, cos) = table.points[index as usize];
            let (sin, cos) = (Self::new(false, sin, 1.01, 0), Self::new(false, cos, 1.01, 0));
            slope = slope.mul(&cos).sub(&sin).div(&cos.add(&slope.mul(&sin)));
        }
        slope.absolute_radius().filter(|_| slope.is_small())?;
        let s = slope.fraction(0);
        let rest = slope.nearly_itself(&table.atan.at::<true>(&s.mul(&s)), false);
        let tabulated = Self::from_int(index as i32).scale2(-(STEP_BITS as i32));
        Some(tabulated.add(&rest).negated_if(self.negative))
    }
}
