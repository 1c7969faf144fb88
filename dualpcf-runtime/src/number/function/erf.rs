//! The error function.

use super::prelude::*;
use crate::number::interval::rounded;
use rug::float::{Constant, Round};
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound};
use std::f64::consts::LN_2;

const GUARD_BITS: u32 = 64;

/// The most powers that are stored.
const POWERS: u32 = 256;

#[derive(Clone, Copy)]
pub(super) struct Erf;

impl Function for Erf {
    const FACTS: &Facts = &Facts { bounds: (-1.0, 1.0), ..Facts::ODD_INCREASING };
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_erf);

    fn at_float(self, x: &Float) -> Pair<Float> {
        by_series(x).unwrap_or_else(|| enclosed(x.prec(), x.erf_ref()))
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.int(2) / x.pi().apply(Elementary::Sqrt) * (-x.square()).apply(Elementary::Exp) * rate
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, theta: T) -> Option<T> {
        (approach == Approach::PlusInfinity).then(|| x.one() - tail(x, theta))
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (re, im) = change_from_axis(z);
        Complex::rectangle(z.re.apply(Elementary::Erf).add(&re), im, z.analytic)
    }
}

/// 1 - erf x for x > 0. The error of its asymptotic series is between 0 and the first term that is
/// left out.
pub(super) fn tail<T: Formula>(x: T, theta: T) -> T {
    let leading = (-x.square()).apply(Elementary::Exp) / (x * x.pi().apply(Elementary::Sqrt));
    leading * (x.one() - theta.half() / x.square())
}

/// The real and imaginary parts of erf z - erf x = (2/√π) iy m, where m is the mean of exp(-ζ²) on
/// the segment from x to z, and so lies in any rectangle that holds those values.
pub(super) fn change_from_axis<R: Real>(z: &Complex<R>) -> (R, R) {
    let (x, y) = (&z.re, &z.im);
    let segment = Complex::rectangle(x.clone(), y.hull(&R::exact(0.0)), z.analytic);
    let mean = segment.square().neg().apply(Elementary::Exp);
    let length = y.stretch(&x.half_pi().recip().times(2.0).apply(Elementary::Sqrt));
    (mean.im.mul(&length).neg(), mean.re.mul(&length))
}

/// erf x = 2/√π x exp(-x²) Σ zᵏ/(2k + 1)!!, where z = 2x². MPFR takes a full product per
/// term, so it is left only the arguments that need few.
fn by_series(x: &Float) -> Option<Pair<Float>> {
    let (size, bits) = (x.to_f64().abs(), x.prec() + GUARD_BITS);
    if size < 1e-100 || size * size > f64::from(bits) * LN_2 {
        return None;
    }
    let square = enclosed(bits, x.square_ref());
    let sum = series(&(square.lo.clone() << 1), 2.0 * size * size);
    let half_root_pi = enclosed(bits, Constant::Pi).root(2).scale2(-1);
    let bell = square.neg().function(Elementary::Exp);
    let value = sum.mul(&bell).mul(&Pair::point(rounded(bits, x, Down))).div(&half_root_pi);
    Some(Pair { lo: rounded(x.prec(), &value.lo, Down), hi: rounded(x.prec(), &value.hi, Up) })
}

/// Encloses Σ zᵏ/(2k + 1)!!, given z rounded down and its size, with one full product per block of
/// terms (Smith's rectangular splitting).
fn series(z: &Float, size: f64) -> Pair<Float> {
    let bits = z.prec();
    // Stops where each term is at most half the one before, and this one is negligible.
    let (mut last, mut log2_term, mut log2_peak) = (0, 0.0, 0.0);
    while log2_term > log2_peak - f64::from(bits) || 2.01 * size > f64::from(2 * last + 3) {
        last += 1;
        log2_term += (size / f64::from(2 * last + 1)).log2();
        log2_peak = f64::max(log2_peak, log2_term);
    }
    let block = u32::isqrt(last).clamp(1, POWERS);
    let powers: Vec<_> = std::iter::successors(Some(z.like(1.0)), |power| Some(power.mul(z, Down)))
        .take(block as usize + 1)
        .collect();
    // `term` follows the last term alone, in few bits, as a bound for all that come after it.
    let (mut sum, mut term) = (z.like(0.0), Float::with_val(GUARD_BITS, 1));
    let short_z = rounded(GUARD_BITS, z, Up);
    for k in (0..=last).rev() {
        sum.add_assign_round(&powers[(k % block) as usize], Round::Down);
        if k > 0 {
            sum.div_assign_round(2 * k + 1, Round::Down);
            term.mul_assign_round(&short_z, Round::Up);
            term.div_assign_round(2 * k + 1, Round::Up);
            if k.is_multiple_of(block) {
                sum.mul_assign_round(&powers[block as usize], Round::Down);
            }
        }
    }
    // Everything is positive. A term has met n ≤ 8 (last + 1) roundings, z's own among them, each
    // by a factor above 1 - 2^(1 - bits); undoing them multiplies by less than 1 + 2n 2^(1 - bits).
    // Doubling `term` likewise covers z's rounding in it.
    let lost = rounded(GUARD_BITS, &sum * (32 * u64::from(last + 1)), Up) >> bits;
    Pair { hi: sum.add(&lost, Up).add(&(term << 1), Up), lo: sum }
}
