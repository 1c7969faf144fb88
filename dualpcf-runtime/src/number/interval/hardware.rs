//! Directed rounding of `f64`, under the default rounding mode and without fused multiply-add.

use super::end::{End, Pair, Toward};
use crate::number::Elementary;

const FRACTION_BITS: u32 = 52;
const BIAS: i64 = 1023;

/// `nearest`, or if it is `on_wrong_side` its neighbour. It is not zero in that case.
#[inline(always)]
fn corrected(nearest: f64, on_wrong_side: bool, toward: Toward) -> f64 {
    let bits = nearest.to_bits() as i64;
    let up = (bits >> 63) | 1;
    let step = if toward == Toward::Up { up } else { -up };
    f64::from_bits(bits.wrapping_add(step & -i64::from(on_wrong_side)) as u64)
}

/// Rounds a number whose absolute value exceeds that of the normal `nearest` by `excess` units.
#[inline(always)]
fn directed(nearest: f64, excess: i64, toward: Toward) -> f64 {
    let away_from_zero = (toward == Toward::Up) == (nearest > 0.0);
    let step = if away_from_zero { i64::from(excess > 0) } else { -i64::from(excess < 0) };
    f64::from_bits(nearest.to_bits().wrapping_add_signed(step))
}

/// A number with the sign of |ab| - |c|, where c is within a few ulps of ab; `None` unless all
/// three are normal.
#[inline(always)]
fn product_excess(a: f64, b: f64, c: f64) -> Option<i64> {
    let exponent = |x: f64| (x.to_bits() >> FRACTION_BITS) as i64 & 0x7ff;
    let significand = |x: f64| x.to_bits() & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let normal = |x: f64| ((exponent(x) - 1) as u64) < 0x7fe;
    (normal(a) & normal(b) & normal(c)).then(|| {
        // In units of ulp(a) ulp(b) the difference is an integer below 2^58, so it is determined
        // by its residue modulo 2^64.
        let shift = exponent(c) - exponent(a) - exponent(b) + BIAS + i64::from(FRACTION_BITS);
        let product = significand(a).wrapping_mul(significand(b));
        product.wrapping_sub(significand(c).wrapping_shl(shift as u32)) as i64
    })
}

/// Rounds a nonzero number, given as rounded to nearest with its sign kept through underflow.
#[cold]
fn widened(nearest: f64, toward: Toward) -> f64 {
    match toward {
        Toward::Down if nearest.to_bits() != 0 => nearest.next_down(),
        Toward::Up if (-nearest).to_bits() != 0 => nearest.next_up(),
        _ => 0.0,
    }
}

/// Encloses a number that is less than an ulp from `value`. `pxfm` documents each function that is
/// used here as correctly rounded or as measured at half an ulp, and a whole ulp is allowed for.
#[inline]
pub(in crate::number) fn within_ulp(value: f64) -> Pair<f64> {
    Pair { lo: value.next_down(), hi: value.next_up() }
}

fn square_root(x: f64, toward: Toward) -> f64 {
    let root = x.sqrt();
    match product_excess(root, root, x) {
        Some(excess) => directed(root, -excess, toward),
        None if x == 0.0 || x.is_infinite() => root,
        None => widened(root, toward),
    }
}

/// Moves a guess, which needs no accuracy, until raising it to the `degree` proves it a bound.
fn verified_root(x: f64, degree: u32, toward: Toward) -> f64 {
    let guess = x.powf(1.0 / f64::from(degree));
    let ratio = x / guess.powi(degree as i32);
    let newton = guess + guess * (ratio - 1.0) / f64::from(degree);
    let mut root = if newton.is_normal() { newton } else { guess };
    let mut step = root * (f64::EPSILON / 2.0);
    loop {
        match toward {
            Toward::Down if super::pair::power(&root, degree, Toward::Up) > x => {
                root = (root - step).max(0.0);
            }
            Toward::Up if super::pair::power(&root, degree, Toward::Down) < x => root += step,
            _ => return root,
        }
        step *= 2.0;
    }
}

impl End for f64 {
    #[inline(always)]
    fn like(&self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }

    #[inline(always)]
    fn sign(&self) -> i32 {
        if *self < 0.0 { -1 } else { i32::from(*self > 0.0) }
    }

    fn ceil(&self) -> f64 {
        f64::ceil(*self)
    }

    #[inline(always)]
    fn negated(&self) -> f64 {
        -self
    }

    #[inline(always)]
    fn add(&self, other: &f64, toward: Toward) -> f64 {
        // Subtracting the larger operand from the rounded sum is exact (Dekker), so that test
        // decides; rounding is monotone, so the other never contradicts it. Both hold on overflow.
        let (a, b) = (*self, *other);
        let sum = a + b;
        let on_wrong_side = match toward {
            Toward::Down => (sum - a > b) | (sum - b > a),
            Toward::Up => (sum - a < b) | (sum - b < a),
        };
        corrected(sum, on_wrong_side, toward)
    }

    #[inline(always)]
    fn sub(&self, other: &f64, toward: Toward) -> f64 {
        self.add(&-other, toward)
    }

    #[inline(always)]
    fn mul(&self, other: &f64, toward: Toward) -> f64 {
        let product = self * other;
        match product_excess(*self, *other, product) {
            Some(excess) => directed(product, excess, toward),
            None if *self == 0.0 || *other == 0.0 => 0.0,
            None if self.is_infinite() || other.is_infinite() => product,
            None => widened(product, toward),
        }
    }

    #[inline(always)]
    fn div(&self, other: &f64, toward: Toward) -> f64 {
        let quotient = self / other;
        match product_excess(quotient, *other, *self) {
            Some(excess) => directed(quotient, -excess, toward),
            None if *self == 0.0 || self.is_infinite() || other.is_infinite() => quotient,
            None => widened(quotient, toward),
        }
    }

    #[inline]
    fn middle(&self, other: &f64) -> f64 {
        self.midpoint(*other)
    }

    #[inline]
    fn scale2(&self, exponent: i32, toward: Toward) -> f64 {
        // A normal number that stays normal only changes its exponent.
        let field = (self.to_bits() >> FRACTION_BITS) as i64 & 0x7ff;
        if (1..0x7ff).contains(&field) && (1..0x7ff).contains(&(field + i64::from(exponent))) {
            return f64::from_bits(
                self.to_bits().wrapping_add_signed(i64::from(exponent) << FRACTION_BITS),
            );
        }
        // Beyond 2^±2200 every nonzero number leaves the range alike.
        let (mut value, mut left) = (*self, i64::from(exponent.clamp(-2200, 2200)));
        while left != 0 {
            let step = left.clamp(-1000, 1000);
            value = value.mul(&f64::from_bits(((BIAS + step) as u64) << FRACTION_BITS), toward);
            left -= step;
        }
        value
    }

    #[inline]
    fn root(&self, degree: u32, toward: Toward) -> f64 {
        match degree {
            2 => square_root(*self, toward),
            _ if *self == 0.0 || self.is_infinite() => *self,
            _ => verified_root(*self, degree, toward),
        }
    }

    #[inline]
    fn enclose(&self, function: Elementary) -> Pair<f64> {
        function.at_f64(*self)
    }

    fn sin_cos(&self) -> (Pair<f64>, Pair<f64>) {
        if *self == 0.0 {
            return (Pair::point(0.0), Pair::point(1.0));
        }
        let (sin, cos) = pxfm::f_sincos(*self);
        (within_ulp(sin), within_ulp(cos))
    }

    #[inline]
    fn log2(&self) -> f64 {
        if !self.is_normal() {
            return self.abs().log2();
        }
        // log2(1 + t) is within 0.008 of t + 0.3466 t (1 - t) on [0, 1].
        let bits = self.abs().to_bits();
        let t = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits()) - 1.0;
        ((bits >> FRACTION_BITS) as i64 - BIAS) as f64 + t + 0.3466 * t * (1.0 - t)
    }
}
