//! Real intervals side by side, rounded outward by a few ulps.
//!
//! Each operation is a formula for one lane, without a branch, so that the compiler gives the
//! lanes vector instructions.

use super::real::{Mask, Real, compiled};
use crate::number::interval::{greatest, least};
use crate::number::kernels::{self, EXP_LIMIT, ROUNDER, TINY, UNIT};
use crate::number::{Elementary, HARDWARE, Interval, pow2};
use std::array::from_fn;
use std::f64::consts::TAU;

const INFINITY: f64 = f64::INFINITY;
const WIDTH: usize = 4;

/// A lower end that is never NaN or ∞, and an upper end that is never NaN or -∞.
type Ends = (f64, f64);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lanes {
    lo: [f64; WIDTH],
    hi: [f64; WIDTH],
}

/// Encloses the range between two numbers, given as ends x that differ from them by at most
/// `error`·|x| + `TINY`/2, or to which they overflowed. Of the three extra units, one is for the
/// rounding of the last sum.
#[inline(always)]
fn outward(lo: f64, hi: f64, error: f64) -> Ends {
    let (lo, hi, share) = (least(f64::MAX, lo), greatest(f64::MIN, hi), error + 3.0 * UNIT);
    (lo - (lo.abs() * share + TINY), hi + (hi.abs() * share + TINY))
}

#[inline(always)]
fn nonnegative((lo, hi): Ends) -> Ends {
    (greatest(0.0, lo), hi)
}

#[inline(always)]
fn abs((lo, hi): Ends) -> Ends {
    nonnegative((greatest(lo, -hi), greatest(-lo, hi)))
}

/// The product of two ends, where 0 · ∞ is 0.
#[inline(always)]
fn end_product(a: f64, b: f64) -> f64 {
    if (a * b).is_nan() { 0.0 } else { a * b }
}

/// The range of sin or cos from its values at the ends. It has a crest wherever the number of turns
/// is whole, and a trough half a turn from there.
#[inline(always)]
fn wave(at_lo: f64, at_hi: f64, middle_turns: f64, reach_turns: f64, drift: f64) -> Ends {
    let to_crest = (middle_turns - (middle_turns + ROUNDER - ROUNDER)).abs();
    let (lo, hi) = (least(at_lo, at_hi) - drift, greatest(at_lo, at_hi) + drift);
    let (lo, hi) = outward(lo, hi, kernels::WAVE_ERROR + UNIT);
    (
        if reach_turns < 0.5 - to_crest { greatest(-1.0, lo) } else { -1.0 },
        if reach_turns < to_crest { least(1.0, hi) } else { 1.0 },
    )
}

/// Evaluates `$formula` in each lane, with each `$ends` taken from that lane of its `$operand`. It
/// gives the ends of one result, or those of each of `$count` results.
macro_rules! lanewise {
    ([$($operand:expr),*], |$($ends:pat_param),*| $formula:expr) => {{
        let [result] = lanewise!(1, [$($operand),*], |$($ends),*| [$formula]);
        result
    }};
    ($count:literal, [$($operand:expr),*], |$($ends:pat_param),*| $formula:expr) => {{
        let mut results = [Lanes::default(); $count];
        for i in 0..WIDTH {
            let ($($ends,)*) = ($(($operand.lo[i], $operand.hi[i]),)*);
            for (result, ends) in results.iter_mut().zip($formula) {
                (result.lo[i], result.hi[i]) = ends;
            }
        }
        results
    }};
}

impl Lanes {
    fn from_ends(ends: [Ends; WIDTH]) -> Self {
        Self { lo: ends.map(|(lo, _)| lo), hi: ends.map(|(_, hi)| hi) }
    }
}

impl Real for Lanes {
    const LANES: usize = WIDTH;

    #[inline(always)]
    fn compiled<T>(work: impl FnOnce() -> T) -> T {
        kernels::vectorised(work)
    }

    fn gather(mut pairs: impl FnMut(usize) -> (Interval, Interval)) -> (Self, Self) {
        let ends = from_fn(|lane| {
            let (first, second) = pairs(lane);
            [first.to_f64s(), second.to_f64s()]
        });
        [0, 1].map(|side| Self::from_ends(ends.map(|ends| ends[side]))).into()
    }

    #[inline(always)]
    fn splat(value: &Interval) -> Self {
        let (lo, hi) = value.to_f64s();
        Self { lo: [lo; WIDTH], hi: [hi; WIDTH] }
    }

    #[inline(always)]
    fn half_pi(&self) -> Self {
        Self::splat(&Interval::pi(HARDWARE).scale2(-1))
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Interval {
        let (lo, hi) = (self.lo[lane], self.hi[lane]);
        // Ends can cross only in a box that has failed.
        if lo <= hi { Interval::hardware(lo, hi) } else { Interval::entire(HARDWARE) }
    }

    #[inline(always)]
    fn select(mask: Mask, then: &Self, otherwise: &Self) -> Self {
        let is_set: [bool; WIDTH] = from_fn(|i| mask >> i & 1 == 1);
        let pick =
            |a: [f64; WIDTH], b: [f64; WIDTH]| from_fn(|i| if is_set[i] { a[i] } else { b[i] });
        Self { lo: pick(then.lo, otherwise.lo), hi: pick(then.hi, otherwise.hi) }
    }

    #[inline(always)]
    fn is_positive(&self) -> Mask {
        (0..WIDTH).map(|i| Mask::from(self.lo[i] > 0.0) << i).sum()
    }

    #[inline(always)]
    fn meet(&self, other: &Self) -> Self {
        lanewise!([self, other], |(a, b), (c, d)| (greatest(a, c), least(b, d)))
    }

    #[inline(always)]
    fn hull(&self, other: &Self) -> Self {
        lanewise!([self, other], |(a, b), (c, d)| (least(a, c), greatest(b, d)))
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        lanewise!([self], |(lo, hi)| (-hi, -lo))
    }

    #[inline(always)]
    fn abs(&self) -> Self {
        lanewise!([self], |x| abs(x))
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        lanewise!([self, other], |(a, b), (c, d)| outward(a + c, b + d, UNIT))
    }

    /// `least` and `greatest` pass over a NaN on their right. Such a product 0 · ∞ lies between two
    /// of the others, or equals one, unless all four are of that kind.
    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        lanewise!([self, other], |(a, b), (c, d)| {
            let (first, others) = (end_product(a, c), [a * d, b * c, b * d]);
            let lo = others.into_iter().fold(first, least);
            outward(lo, others.into_iter().fold(first, greatest), UNIT)
        })
    }

    #[inline(always)]
    fn stretch(&self, factor: &Self) -> Self {
        lanewise!([self, factor], |(lo, hi), factor| {
            let (small, large) = nonnegative(factor);
            let lo = end_product(lo, if lo > 0.0 { small } else { large });
            outward(lo, end_product(hi, if hi < 0.0 { small } else { large }), UNIT)
        })
    }

    #[inline(always)]
    fn recip(&self) -> Self {
        lanewise!([self], |(lo, hi)| {
            let ends = outward(hi.recip(), lo.recip(), UNIT);
            if (lo > 0.0) | (hi < 0.0) { ends } else { (-INFINITY, INFINITY) }
        })
    }

    #[inline(always)]
    fn square(&self) -> Self {
        lanewise!([self], |x| {
            let (lo, hi) = abs(x);
            nonnegative(outward(lo * lo, hi * hi, UNIT))
        })
    }

    /// `TINY` covers the underflow of the squares, and max(a, b) ≤ √(a² + b²) ≤ a + b takes over
    /// when they leave the range.
    #[inline(always)]
    fn hypot(&self, other: &Self) -> Self {
        lanewise!([self, other], |x, y| {
            let ((a, big_a), (b, big_b)) = (abs(x), abs(y));
            let below = least(f64::MAX, a * a + (b * b - TINY));
            let above = big_a * big_a + (big_b * big_b + TINY);
            let lo = greatest(greatest(0.0, below).sqrt(), greatest(a, b));
            nonnegative(outward(lo, least(above.sqrt(), big_a + big_b), 3.0 * UNIT))
        })
    }

    #[inline(always)]
    fn apply(&self, function: Elementary) -> Self {
        match function {
            Elementary::Exp => compiled!(
                Self,
                lanewise!([self], |(lo, hi)| {
                    let (lo, at_hi) = (kernels::exp(least(lo, EXP_LIMIT)), kernels::exp(hi));
                    let hi = if hi <= EXP_LIMIT { at_hi } else { INFINITY };
                    nonnegative(outward(lo, hi, kernels::EXP_ERROR))
                })
            ),
            Elementary::Ln => compiled!(
                Self,
                lanewise!([self], |(lo, hi)| {
                    let (at_lo, at_hi) = (kernels::ln(lo), kernels::ln(greatest(TINY, hi)));
                    let lo = if lo > TINY { at_lo } else { -INFINITY };
                    outward(lo, if hi < INFINITY { at_hi } else { hi }, kernels::LN_ERROR)
                })
            ),
            Elementary::Sqrt => lanewise!([self], |(lo, hi)| {
                nonnegative(outward(greatest(0.0, lo).sqrt(), greatest(0.0, hi).sqrt(), UNIT))
            }),
            Elementary::Atan => compiled!(
                Self,
                lanewise!([self], |(lo, hi)| outward(
                    kernels::atan(lo),
                    kernels::atan(hi),
                    kernels::ATAN_ERROR
                ))
            ),
            Elementary::Tanh => compiled!(
                Self,
                lanewise!([self], |(lo, hi)| outward(
                    kernels::tanh(lo),
                    kernels::tanh(hi),
                    kernels::TANH_ERROR
                ))
            ),
            _ => Self::from_ends(from_fn(|lane| self.get(lane).apply(function).to_f64s())),
        }
    }

    #[inline(always)]
    fn sin_cos(&self) -> (Self, Self) {
        compiled!(
            Self,
            lanewise!(2, [self], |(lo, hi)| {
                let (_, size) = abs((lo, hi));
                let ((sin_lo, cos_lo), (sin_hi, cos_hi)) =
                    (kernels::sin_cos(lo), kernels::sin_cos(hi));
                // Within the limit there are fewer than 2¹⁸ turns, so they are computed to within 2⁻³².
                let (middle, reach) =
                    ((lo + hi) * (0.5 / TAU), (hi - lo) * (0.5 / TAU) + pow2(-30));
                let reach = if size <= kernels::WAVE_LIMIT { reach } else { INFINITY };
                let drift = size * (2.0 * kernels::WAVE_DRIFT);
                [
                    wave(sin_lo, sin_hi, middle - 0.25, reach, drift),
                    wave(cos_lo, cos_hi, middle, reach, drift),
                ]
            })
        )
        .into()
    }

    #[inline(always)]
    fn sinh_cosh(&self) -> (Self, Self) {
        compiled!(
            Self,
            lanewise!(2, [self], |(lo, hi)| {
                let (sinh_lo, cosh_lo) = kernels::sinh_cosh(lo.clamp(-EXP_LIMIT, EXP_LIMIT));
                let (sinh_hi, cosh_hi) = kernels::sinh_cosh(hi.clamp(-EXP_LIMIT, EXP_LIMIT));
                let fall = if lo < -EXP_LIMIT { INFINITY } else { 0.0 };
                let rise = if hi > EXP_LIMIT { INFINITY } else { 0.0 };
                let lowest = if (lo > 0.0) | (hi < 0.0) { least(cosh_lo, cosh_hi) } else { 1.0 };
                [
                    outward(sinh_lo - fall, sinh_hi + rise, kernels::SINH_ERROR),
                    outward(
                        lowest,
                        greatest(cosh_lo, cosh_hi) + (fall + rise),
                        kernels::COSH_ERROR,
                    ),
                ]
            })
        )
        .into()
    }
}
