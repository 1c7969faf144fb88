//! The error function, by its Taylor series at the nearest multiple of 1/8.

use super::ball::SimdBall;
use super::batch::enclosing;
use super::kernels::{self, ROUNDER, TINY};
use super::vector::Vector;
use crate::number::{Elementary, Interval, pow2};
use std::f64::consts::FRAC_2_SQRT_PI;
use std::sync::LazyLock;

const SPACING: f64 = 0.125;
/// erf is within 2⁻⁵⁵ of 1 from 5.99 on.
const LAST_CENTRE: f64 = 6.0;
const TERMS: u8 = 12;

static AT_CENTRES: LazyLock<[(f64, f64); (LAST_CENTRE / SPACING) as usize + 1]> =
    LazyLock::new(|| {
        std::array::from_fn(|i| {
            let centre = i as f64 * SPACING;
            enclosing(&Interval::hardware(centre, centre).apply(Elementary::Erf))
        })
    });

impl<V: Vector> SimdBall<V> {
    /// erf(c + h) = erf c + (2/√π) exp(-c²) h Σ aₙ/(n + 1), where the aₙ are the terms of
    /// exp(-2ch - h²) in powers of h, so that n aₙ = -2ch aₙ₋₁ - 2h² aₙ₋₂.
    ///
    /// By Cramér's bound on Hermite polynomials, |erf⁽ⁿ⁺¹⁾| ≤ 1.23 √(2ⁿ n!), so for |h| ≤ 0.07
    /// twelve terms leave less than 2⁻⁵⁷|h|.
    #[inline(always)]
    pub(super) fn erf(self) -> Self {
        let size = self.mid.abs().min(V::splat(LAST_CENTRE));
        let index = size * (1.0 / SPACING) + ROUNDER - ROUNDER;
        let (mut mids, mut rads) = (index.lanes(), index.lanes());
        for (mid, rad) in mids.iter_mut().zip(&mut rads) {
            (*mid, *rad) = AT_CENTRES[*mid as usize];
        }

        // The offset from the centre and the square of the centre are exact.
        let (centre, zero) = (index * SPACING, V::splat(0.0));
        let h = Self { mid: size - centre, rad: self.rad };
        let linear = h.mul(Self { mid: centre * -2.0, rad: V::splat(TINY) });
        let quadratic = h.square().mul(Self::exact(-2.0));
        let (mut before, mut term, mut tail) =
            (Self::exact(0.0), Self::exact(1.0), Self::exact(0.0));
        for n in 1..TERMS {
            let next = linear.mul(term).add(quadratic.mul(before));
            (before, term) = (term, next.mul(Self::nearest(1.0 / f64::from(n))));
            tail = tail.add(term.mul(Self::nearest(1.0 / f64::from(n + 1))));
        }
        let bell = Self::around(kernels::exp(-centre * centre), kernels::EXP_ERROR, zero);
        let step = bell.mul(Self::nearest(FRAC_2_SQRT_PI)).mul(h.add(h.mul(tail)));
        let value = Self { mid: V::new(mids), rad: V::new(rads) }.add(step);

        let beyond = self.mid.abs().exceeds(LAST_CENTRE) & V::splat(pow2(-55));
        let remainder = (h.mid.abs() + h.rad).mul_add(V::splat(pow2(-57)), beyond);
        Self::around(value.mid ^ self.mid.sign_bit(), 0.0, value.rad + remainder)
            .lost_unless(self.rad.at_most(0.007))
    }
}
