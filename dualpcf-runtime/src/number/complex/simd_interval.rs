//! Real intervals in the lanes of a vector, rounded outward by a few ulps.

use super::real::{Real, compiled};
use crate::number::simd::kernels::{self, ROUNDER, TINY, UNIT};
use crate::number::simd::vector::{Vector, WIDTH};
use crate::number::{Elementary, HARDWARE, Interval, pow2};
use std::f64::consts::{FRAC_PI_2, TAU};

const INFINITY: f64 = f64::INFINITY;

/// The intervals [-below, above]: upper bounds of -x and of x, which are never NaN or -∞.
#[derive(Clone, Copy, Debug)]
pub(super) struct SimdInterval<V> {
    below: V,
    above: V,
}

/// An upper bound of a number from which `x` differs by `error`·|x| + `TINY`/2, or which overflowed
/// to `x`. Of the three extra units, one is for the rounding of the last sum.
#[inline(always)]
fn raised<V: Vector>(x: V, error: f64) -> V {
    let x = x.max(V::splat(f64::MIN));
    x + x.abs().mul_add(V::splat(error + 3.0 * UNIT), V::splat(TINY))
}

/// The product of two ends, where 0 · ∞ is 0.
#[inline(always)]
fn end_product<V: Vector>(a: V, b: V) -> V {
    let product = a * b;
    product & product.le(product)
}

impl<V: Vector> SimdInterval<V> {
    /// Encloses the range between two computed ends that have relative `error`.
    #[inline(always)]
    fn outward(lo: V, hi: V, error: f64) -> Self {
        Self { below: raised(-lo, error), above: raised(hi, error) }
    }

    #[inline(always)]
    fn ends(&self) -> (V, V) {
        (-self.below, self.above)
    }

    #[inline(always)]
    fn at_least(self, lo: f64) -> Self {
        Self { below: self.below.min(V::splat(-lo)), above: self.above }
    }

    #[inline(always)]
    fn of_intervals(intervals: &[(f64, f64); WIDTH]) -> Self {
        let [a, b, c, d] = intervals;
        Self { below: -V::new([a.0, b.0, c.0, d.0]), above: V::new([a.1, b.1, c.1, d.1]) }
    }

    #[inline(always)]
    pub(super) fn cast<W: Vector>(&self) -> SimdInterval<W> {
        SimdInterval { below: W::new(self.below.lanes()), above: W::new(self.above.lanes()) }
    }

    #[inline(always)]
    fn sqrt(&self) -> Self {
        let ((lo, hi), zero) = (self.ends(), V::splat(0.0));
        Self::outward(lo.max(zero).sqrt(), hi.max(zero).sqrt(), UNIT).at_least(0.0)
    }

    compiled! { V;
        fn exp(&self) -> Self {
            let ((lo, hi), limit) = (self.ends(), kernels::EXP_LIMIT);
            let most = hi.at_most(limit).select(kernels::exp(hi), V::splat(INFINITY));
            let least = kernels::exp(lo.min(V::splat(limit)));
            Self::outward(least, most, kernels::EXP_ERROR).at_least(0.0)
        }

        fn ln(&self) -> Self {
            let (lo, hi) = self.ends();
            let least = lo.exceeds(TINY).select(kernels::ln(lo), V::splat(-INFINITY));
            let most = hi.at_most(f64::MAX).select(kernels::ln(hi.max(V::splat(TINY))), hi);
            Self::outward(least, most, kernels::LN_ERROR)
        }

        fn atan(&self) -> Self {
            let (lo, hi) = self.ends();
            Self::outward(kernels::atan(lo), kernels::atan(hi), kernels::ATAN_ERROR)
        }

        fn tanh(&self) -> Self {
            let (lo, hi) = self.ends();
            Self::outward(kernels::tanh(lo), kernels::tanh(hi), kernels::TANH_ERROR)
        }
    }

    /// The range of sin or cos from its values at the ends. It has a crest wherever the number of
    /// turns is whole, and a trough half a turn from there.
    #[inline(always)]
    fn wave(at_lo: V, at_hi: V, middle_turns: V, reach_turns: V, drift: V) -> Self {
        let to_crest = (middle_turns - (middle_turns + ROUNDER - ROUNDER)).abs();
        let to_trough = V::splat(0.5) - to_crest;
        let (one, error) = (V::splat(1.0), kernels::WAVE_ERROR + UNIT);
        let ends = Self::outward(at_lo.min(at_hi) - drift, at_lo.max(at_hi) + drift, error);
        Self {
            below: reach_turns.lt(to_trough).select(ends.below.min(one), one),
            above: reach_turns.lt(to_crest).select(ends.above.min(one), one),
        }
    }
}

impl<V: Vector> Real for SimdInterval<V> {
    const LANES: usize = WIDTH;
    type Mask = V;

    #[inline(always)]
    fn compiled<T>(work: impl FnOnce() -> T) -> T {
        V::compiled(work)
    }

    #[inline(always)]
    fn gather(mut pairs: impl FnMut(usize) -> (Interval, Interval)) -> (Self, Self) {
        let (mut firsts, mut seconds) = ([(0.0, 0.0); WIDTH], [(0.0, 0.0); WIDTH]);
        for lane in 0..WIDTH {
            let (first, second) = pairs(lane);
            (firsts[lane], seconds[lane]) = (first.to_f64s(), second.to_f64s());
        }
        (Self::of_intervals(&firsts), Self::of_intervals(&seconds))
    }

    #[inline(always)]
    fn splat(value: &Interval) -> Self {
        Self::of_intervals(&[value.to_f64s(); WIDTH])
    }

    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self::of_intervals(&[(value, value); WIDTH])
    }

    #[inline(always)]
    fn half_pi(&self) -> Self {
        Self::outward(V::splat(FRAC_PI_2), V::splat(FRAC_PI_2), UNIT)
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Interval {
        let (lo, hi) = (-self.below.lanes()[lane], self.above.lanes()[lane]);
        // Ends can cross only in a box that has failed.
        if lo <= hi { Interval::hardware(lo, hi) } else { Interval::entire(HARDWARE) }
    }

    #[inline(always)]
    fn everywhere() -> V {
        V::splat(f64::from_bits(u64::MAX))
    }

    #[inline(always)]
    fn holds(mask: V, lane: usize) -> bool {
        mask.lanes()[lane].is_sign_negative()
    }

    #[inline(always)]
    fn select(mask: V, then: &Self, otherwise: &Self) -> Self {
        Self {
            below: mask.select(then.below, otherwise.below),
            above: mask.select(then.above, otherwise.above),
        }
    }

    #[inline(always)]
    fn is_positive(&self) -> V {
        self.below.lt(V::splat(0.0))
    }

    #[inline(always)]
    fn meet(&self, other: &Self) -> Self {
        Self { below: self.below.min(other.below), above: self.above.min(other.above) }
    }

    #[inline(always)]
    fn hull(&self, other: &Self) -> Self {
        Self { below: self.below.max(other.below), above: self.above.max(other.above) }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { below: self.above, above: self.below }
    }

    #[inline(always)]
    fn abs(&self) -> Self {
        Self { below: self.below.min(self.above), above: self.below.max(self.above) }.at_least(0.0)
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        Self {
            below: raised(self.below + other.below, UNIT),
            above: raised(self.above + other.above, UNIT),
        }
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        // `min` and `max` pass over a NaN on their left. Such a product 0 · ∞ lies between two of
        // the others, or equals one, unless all four are of that kind.
        let ((a, b), (c, d)) = (self.ends(), other.ends());
        let (ac, ad, bc, bd) = (end_product(a, c), a * d, b * c, b * d);
        Self::outward(bd.min(bc.min(ad.min(ac))), bd.max(bc.max(ad.max(ac))), UNIT)
    }

    #[inline(always)]
    fn stretch(&self, factor: &Self) -> Self {
        let (least, most) = factor.at_least(0.0).ends();
        Self {
            below: raised(end_product(self.below, self.below.select(least, most)), UNIT),
            above: raised(end_product(self.above, self.above.select(least, most)), UNIT),
        }
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        let (lo, hi) = self.ends();
        let entire = Self { below: V::splat(INFINITY), above: V::splat(INFINITY) };
        Self::select(self.is_nonzero(), &Self::outward(hi.recip(), lo.recip(), UNIT), &entire)
    }

    #[inline(always)]
    fn square(&self) -> Self {
        let (lo, hi) = self.abs().ends();
        Self::outward(lo * lo, hi * hi, UNIT).at_least(0.0)
    }

    #[inline(always)]
    fn hypot(&self, other: &Self) -> Self {
        // `TINY` covers the underflow of the squares, and max(a, b) ≤ √(a² + b²) ≤ a + b takes over
        // when they leave the range.
        let ((a, big_a), (b, big_b)) = (self.abs().ends(), other.abs().ends());
        let least = a.mul_add(a, b.mul_add(b, V::splat(-TINY))).min(V::splat(f64::MAX));
        let most = big_a.mul_add(big_a, big_b.mul_add(big_b, V::splat(TINY)));
        let lo = least.max(V::splat(0.0)).sqrt().max(a.max(b));
        Self::outward(lo, most.sqrt().min(big_a + big_b), 3.0 * UNIT).at_least(0.0)
    }

    #[inline(always)]
    fn apply(&self, function: Elementary) -> Self {
        match function {
            Elementary::Exp => self.exp(),
            Elementary::Ln => self.ln(),
            Elementary::Sqrt => self.sqrt(),
            Elementary::Atan => self.atan(),
            Elementary::Tanh => self.tanh(),
            _ => Self::of_intervals(&std::array::from_fn(|lane| {
                self.get(lane).apply(function).to_f64s()
            })),
        }
    }

    compiled! { V;
        fn sin_cos(&self) -> (Self, Self) {
            let ((lo, hi), size) = (self.ends(), self.abs().above);
            let ((sin_lo, cos_lo), (sin_hi, cos_hi)) = (kernels::sin_cos(lo), kernels::sin_cos(hi));
            // Within the limit there are fewer than 2¹⁸ turns, so they are computed to within 2⁻³².
            let (middle, reach) = ((lo + hi) * (0.5 / TAU), (hi - lo) * (0.5 / TAU) + pow2(-30));
            let reach = size.at_most(kernels::WAVE_LIMIT).select(reach, V::splat(INFINITY));
            let drift = size * (2.0 * kernels::WAVE_DRIFT);
            (
                Self::wave(sin_lo, sin_hi, middle - 0.25, reach, drift),
                Self::wave(cos_lo, cos_hi, middle, reach, drift),
            )
        }

        fn sinh_cosh(&self) -> (Self, Self) {
            let ((lo, hi), limit) = (self.ends(), V::splat(kernels::EXP_LIMIT));
            let (sinh_lo, cosh_lo) = kernels::sinh_cosh(lo.max(-limit).min(limit));
            let (sinh_hi, cosh_hi) = kernels::sinh_cosh(hi.max(-limit).min(limit));
            let infinity = V::splat(INFINITY);
            let (fall, rise) = (lo.lt(-limit) & infinity, limit.lt(hi) & infinity);
            let least = self.is_nonzero().select(cosh_lo.min(cosh_hi), V::splat(1.0));
            let most = cosh_lo.max(cosh_hi) + (fall | rise);
            (
                Self::outward(sinh_lo - fall, sinh_hi + rise, kernels::SINH_ERROR),
                Self::outward(least, most, kernels::COSH_ERROR),
            )
        }
    }
}
