//! Elementary functions of an `f64`, each with a proved error and without a branch.
//!
//! Errors are in units of u = 2⁻⁵³, the relative error of one rounding. They are summed to first
//! order and then rounded up, by far more than the terms in u² need. Unless a function says
//! otherwise, it is within its `_ERROR` times the result, plus `TINY`/2 for underflow. Outside the
//! stated range it returns an arbitrary value.

use super::interval::{greatest, least};
use super::pow2;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LOG2_E, SQRT_2};

/// The unit u.
pub(super) const UNIT: f64 = pow2(-53);
/// Covers any underflow, yet is far enough from it that its multiples are seldom subnormal, which
/// is slow.
pub(super) const TINY: f64 = pow2(-900);

/// Adding this to a number below 2⁵¹ rounds it to an integer, which is left in the low bits.
pub(super) const ROUNDER: f64 = 1.5 * pow2(52);

// Each `HEAD` is a multiple of 2⁻³², so its product with an integer below 2²⁰ is exact. Each
// `TAIL` is the rest of the constant, rounded to nearest.
const LN_2_HEAD: f64 = 2977044471.0 * pow2(-32);
const LN_2_TAIL: f64 = 1.9082149292705877e-10;
const HALF_PI_HEAD: f64 = 6746518852.0 * pow2(-32);
const HALF_PI_TAIL: f64 = 6.077100506506192e-11;

/// Runs a loop with AVX2 if the processor has it, which takes four numbers at once where the
/// baseline takes two. The results are the same. Only code that is inlined into `work` gains.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just been seen to have AVX2.
        return unsafe { with_avx2(work) };
    }
    #[inline(never)]
    fn plainly<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    plainly(work)
}

/// `x`, negated if the sign bit of `sign` is set.
#[inline(always)]
fn flipped(x: f64, sign: u64) -> f64 {
    f64::from_bits(x.to_bits() ^ (sign & 1 << 63))
}

/// A whole number below 2⁵¹. Unlike `as`, this has a vector instruction.
#[inline(always)]
fn to_float(n: u64) -> f64 {
    f64::from_bits(n | ROUNDER.to_bits()) - ROUNDER
}

/// ratioʲ⁺¹/(first + step·j)! for j < N. Factorials up to 22! are exact, so each is rounded once.
const fn over_factorials<const N: usize>(first: usize, step: usize, ratio: f64) -> [f64; N] {
    let (mut terms, mut sign, mut factorial) = ([0.0; N], ratio, 1.0);
    let (mut j, mut n) = (0, 0);
    while j < N {
        n += 1;
        factorial *= n as f64;
        if n == first + step * j {
            terms[j] = sign / factorial;
            (j, sign) = (j + 1, sign * ratio);
        }
    }
    terms
}

/// ratioʲ⁺¹/(2j + 3) for j < N.
const fn over_odd_numbers<const N: usize>(ratio: f64) -> [f64; N] {
    let (mut terms, mut sign, mut j) = ([0.0; N], ratio, 0);
    while j < N {
        terms[j] = sign / (2 * j + 3) as f64;
        (j, sign) = (j + 1, sign * ratio);
    }
    terms
}

/// Σ cⱼxʲ for even N, by Horner's rule in x² on the even and the odd terms side by side.
///
/// Term j meets at most 1.5j + 3 roundings, that of cⱼ included, so the error is at most
/// Σ (1.5j + 3)|cⱼxʲ| units; or Σ (2.5j + 3)|cⱼxʲ| if x has itself been rounded once.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, c: &[f64; N]) -> f64 {
    const { assert!(N.is_multiple_of(2)) };
    let (square, mut even, mut odd) = (x * x, c[N - 2], c[N - 1]);
    for j in (0..N / 2 - 1).rev() {
        (even, odd) = (even * square + c[2 * j], odd * square + c[2 * j + 1]);
    }
    odd * x + even
}

/// The greatest argument of [`exp`] and [`sinh_cosh`].
pub(super) const EXP_LIMIT: f64 = 708.0;
pub(super) const EXP_ERROR: f64 = 2.6 * UNIT;

/// (2ᵏ, m) such that eˣ = 2ᵏ(1 + m), for |x| ≤ 708. -0.294 < m < 0.415 has relative error 3.6.
///
/// With k nearest to x/ln 2, r = x - k ln 2 has |r| < 0.347. Taking off the head is exact (for
/// k ≠ 0 the result is a multiple of 2⁻⁵⁴ below 1/2), so r has relative error 1, which is 1.19 in
/// m = r + r²P(r). P ≤ 0.565 has error 1.8, so r²P has 2.93r² ≤ 1.21|m|. The series' remainder is
/// below 0.14|m|, and the last sum adds 1. For k ≠ 0 the tail of ln 2 also puts an absolute error
/// below 10⁻⁶ in r, which the slack in the bounds on eˣ and its kin covers.
#[inline(always)]
fn exp_parts(x: f64) -> (f64, f64) {
    let biased = x * LOG2_E + (ROUNDER + 1023.0);
    let k = biased - (ROUNDER + 1023.0);
    let r = (x - k * LN_2_HEAD) - k * LN_2_TAIL;
    let series = polynomial(r, &const { over_factorials::<12>(2, 1, 1.0) });
    (f64::from_bits(biased.to_bits() << 52), r * r * series + r)
}

/// eˣ for x ≤ 708, with error 3.6|m|/(1 + m) + 1 ≤ 2.5. Below -660 it is e⁻⁶⁶⁰ < `TINY`/2.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    let (scale, m) = exp_parts(greatest(-660.0, x));
    (m + 1.0) * scale
}

/// eˣ and eˣ - 1 for 0 ≤ x ≤ 708. The latter is m for k = 0. Otherwise |2ᵏm| is at most 1.42 times
/// it, for an error of 3.6 · 1.42 + 1 ≤ 6.2; less for k > 53, though 2ᵏ - 1 is rounded there.
#[inline(always)]
fn exp_and_excess(x: f64) -> (f64, f64) {
    let (scale, m) = exp_parts(x);
    ((m + 1.0) * scale, m * scale + (scale - 1.0))
}

pub(super) const SINH_ERROR: f64 = 9.6 * UNIT;
pub(super) const COSH_ERROR: f64 = 4.2 * UNIT;

/// For |x| ≤ 708. With E = exp |x| and M = E - 1, 2 sinh |x| = M + M/E, whose terms have errors 6.2
/// and 10.8, and 2 cosh x = E + 1/E, with 2.6 and 3.6. In each the first term is the greater.
#[inline(always)]
pub(super) fn sinh_cosh(x: f64) -> (f64, f64) {
    let (growth, excess) = exp_and_excess(x.abs());
    let decay = growth.recip();
    (((excess * decay + excess) * 0.5).copysign(x), (growth + decay) * 0.5)
}

pub(super) const TANH_ERROR: f64 = 8.4 * UNIT;

/// tanh |x| = M/(M + 2) for M = exp |2x| - 1, with error 6.2 + 2; and 1 - tanh 20 is below 0.1.
#[inline(always)]
pub(super) fn tanh(x: f64) -> f64 {
    let excess = exp_and_excess(least(40.0, x.abs() * 2.0)).1;
    (excess / (excess + 2.0)).copysign(x)
}

pub(super) const LN_ERROR: f64 = 5.5 * UNIT;

/// For positive normal x = 2ᵏm, where 1/√2 < m ≤ √2.
///
/// ln m = 2 atanh s for s = (m - 1)/(m + 1), and |s| < 0.1716. The two roundings in s cost 2.03,
/// the terms after the first 0.08, the remainder 0.01 and their sum 1. For k ≠ 0, |ln x| ≥ |ln m|,
/// and adding k ln 2 costs two more roundings.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    let fraction = f64::from_bits(x.to_bits() & ((1 << 52) - 1) | 1f64.to_bits());
    let (m, bias) = if fraction > SQRT_2 { (fraction * 0.5, 1022.0) } else { (fraction, 1023.0) };
    let k = to_float(x.to_bits() >> 52) - bias;
    let s = (m - 1.0) / (m + 1.0);
    let (twice, z) = (s + s, s * s);
    let ln_m = twice * z * polynomial(z, &const { over_odd_numbers::<10>(1.0) }) + twice;
    k * LN_2_HEAD + (k * LN_2_TAIL + ln_m)
}

/// The greatest absolute value of an argument of [`sin_cos`].
pub(super) const WAVE_LIMIT: f64 = pow2(20);
pub(super) const WAVE_ERROR: f64 = 4.3 * UNIT;
/// The relative change of argument that [`sin_cos`] may make.
pub(super) const WAVE_DRIFT: f64 = pow2(-84);

/// The sine and cosine of one number within `WAVE_DRIFT`·|x| of x, for |x| ≤ 2²⁰.
///
/// With k nearest to 2x/π, r = x - kπ/2 has |r| < 0.786. Taking off the head is exact (for k ≠ 0
/// the result is a multiple of 2⁻⁵³ below 1). The error of k times the tail is the drift, and the
/// rounding of r costs 1 in sin r and 0.79 in cos r. In sin r = r + r³S(r²), S has error 0.53, so
/// r³S has 1.03|r|³ ≤ 0.71|sin r|. In cos r = 1 + r²C(r²), C has 1.65, so r²C has
/// 2.65r² ≤ 2.32 cos r. The remainders are below 0.03, and the last sums add 1.
#[inline(always)]
pub(super) fn sin_cos(x: f64) -> (f64, f64) {
    let rounded = x * FRAC_2_PI + ROUNDER;
    let k = rounded - ROUNDER;
    let r = (x - k * HALF_PI_HEAD) - k * HALF_PI_TAIL;
    let z = r * r;
    let sin = r * z * polynomial(z, &const { over_factorials::<8>(3, 2, -1.0) }) + r;
    let cos = z * polynomial(z, &const { over_factorials::<8>(2, 2, -1.0) }) + 1.0;
    // Bit 0 of k is a quarter turn, and bit 1 a half turn.
    let (sin, cos) = if rounded.to_bits() & 1 == 1 { (cos, -sin) } else { (sin, cos) };
    (flipped(sin, rounded.to_bits() << 62), flipped(cos, rounded.to_bits() << 62))
}

pub(super) const ATAN_ERROR: f64 = 6.4 * UNIT;

/// For any x. atan t is atan s plus 0, π/4 or π/2, for s = t, (t - 1)/(t + 1) or -1/t, one of which
/// has |s| < 0.4143.
///
/// The roundings in s cost 3, the terms after the first 0.41, the remainder 0.03 and their sum 1.
/// The result is at least |atan s|; the error of the constant costs 0.71, and adding it 1.
#[inline(always)]
pub(super) fn atan(x: f64) -> f64 {
    let t = x.abs();
    let near = if t > SQRT_2 - 1.0 { (t - 1.0, t + 1.0, FRAC_PI_4) } else { (t, 1.0, 0.0) };
    let (rise, run, base) = if t > SQRT_2 + 1.0 { (-1.0, t, FRAC_PI_2) } else { near };
    let s = rise / run;
    let z = s * s;
    let angle = s * z * polynomial(z, &const { over_odd_numbers::<20>(-1.0) }) + s;
    (base + angle).copysign(x)
}

pub(super) const CUBE_ROOT_ERROR: f64 = 2.1 * UNIT;

/// 1/∛x for positive normal x, and whether its error is proved.
///
/// For any y, 1/∛x = y/∛(1 - e) with e = 1 - xy³. If |e| ≤ 2⁻¹², the binomial series to e⁴ leaves
/// less than 0.01. The three roundings in e cost a third each, and the last sum 1.
#[inline(always)]
pub(super) fn recip_cube_root(x: f64) -> (f64, bool) {
    const BINOMIAL: [f64; 4] = [1.0 / 3.0, 2.0 / 9.0, 14.0 / 81.0, 35.0 / 243.0];
    // The high word of a float is nearly linear in its logarithm, which gives a guess within 4%.
    const OFFSET: f64 = 4.0 / 3.0 * (1023.0 - 0.05) * pow2(20);
    let word = (ROUNDER + OFFSET) - to_float(x.to_bits() >> 32) * (1.0 / 3.0);
    let (mut y, mut e) = (f64::from_bits(word.to_bits() << 32), 1.0);
    for _ in 0..2 {
        e = 1.0 - x * y * (y * y);
        y += y * e * polynomial(e, &BINOMIAL);
    }
    (y, e.abs() <= pow2(-12))
}

#[cfg(test)]
mod tests;
