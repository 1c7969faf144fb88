//! Seeded inputs and reference values for the tests of the kinds of number.

use super::Elementary::{self, *};
use super::Interval;
use super::kernels::{self, TINY};
use rug::Float;
use rug::float::Constant;
use std::f64::consts::{FRAC_PI_4, LN_2, SQRT_2};

/// The functions that every kind of number has a kernel for.
pub(super) const KERNELS: [Elementary; 14] =
    [Exp, Ln, Sqrt, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Erf, XLnX];

/// The functions that MPFR computes quickly at any precision. The gamma family has its own tests.
#[rustfmt::skip]
pub(super) const FUNCTIONS: [Elementary; 18] = [
    Exp, Ln, Sqrt, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Erf, Erfc,
    XLnX,
];

/// MPFR's value at the precision of `x`; NaN outside the domain.
pub(super) fn reference(function: Elementary, x: Float) -> Float {
    match function {
        Exp => x.exp(),
        Ln => x.ln(),
        Sqrt => x.sqrt(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan => x.atan(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Erf => x.erf(),
        Acosh => x.acosh(),
        Asinh => x.asinh(),
        Atanh => x.atanh(),
        Erfc => x.erfc(),
        Gamma => x.gamma(),
        LnGamma if x > 0 => x.ln_gamma(),
        LnGamma => x.ln(),
        Polygamma(0) => x.digamma(),
        Polygamma(_) => panic!("MPFR has no {function:?}"),
        XLnX if x.is_zero() => x,
        XLnX => x.clone().ln() * x,
    }
}

/// The ends, with enough bits that a reference value's own rounding does not matter.
pub(super) fn long_ends(x: &Interval) -> [Float; 2] {
    let (lo, hi) = x.rounded(3 * x.precision() + 64).to_floats();
    [lo, hi]
}

pub(super) fn holds(enclosure: &Interval, value: &Float) -> bool {
    enclosure.with_floats(|lo, hi| lo <= value && value <= hi)
}

/// Where the hardware kernels change branch, where ranges end, and random numbers of every size.
pub(super) fn edges_and_scattered(count: usize) -> Vec<f64> {
    let mut edges = vec![0.0, TINY, f64::MIN_POSITIVE, 1e-160, 1e160, 0.5, 1.0, 2.0, 20.0, 660.0];
    edges.extend([708.0, 709.7, 710.0, 746.0, kernels::WAVE_LIMIT, 1e22, f64::MAX.next_down()]);
    edges.extend((1..100).map(|i| f64::from(i) / 16.0));
    edges.extend([SQRT_2 - 1.0, SQRT_2 / 2.0, SQRT_2, SQRT_2 + 1.0]);
    for k in [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 107.0, 109.0, 2041.0, 1_335_086.0] {
        edges.extend([k * FRAC_PI_4, k * LN_2 / 2.0, k * LN_2 / 4.0]);
    }
    let near = edges.into_iter().flat_map(|x| [x.next_down(), x, x.next_up()]);
    let mut all: Vec<f64> = near.flat_map(|x| [x, -x]).collect();
    let random = &mut Random(1);
    for (least, most) in [(-2, 2), (-2, 0), (-10, 10), (-60, 22), (-1074, 1023)] {
        all.extend((0..count).map(|_| random.scattered(least, most)));
    }
    all
}

/// The ends and a point between them, where finite.
pub(super) fn samples(x: &Interval) -> impl Iterator<Item = Float> {
    let [middle, _] = long_ends(&x.midpoint());
    long_ends(x).into_iter().chain([middle]).filter(Float::is_finite)
}

/// How many cases to try: `usual`, times the environment's `DUALPCF_EFFORT`.
pub(crate) fn cases(usual: usize) -> usize {
    usual * std::env::var("DUALPCF_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

/// A linear congruential generator, with its seed.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    /// A number in 0..`bound`.
    pub(crate) fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
    }

    pub(super) fn signed(&mut self, size: u32) -> i32 {
        self.below(2 * size + 1) as i32 - size as i32
    }

    /// A number between 2^`least` and 2^`most` in size, of either sign.
    pub(super) fn scattered(&mut self, least: i32, most: i32) -> f64 {
        let fraction = self.fraction(53).to_f64();
        let exponent = least + self.below(most.abs_diff(least)) as i32;
        (fraction + fraction.signum()) * f64::from(exponent).exp2()
    }

    /// A number in (-1, 1), now and then with runs of equal bits that make carries travel.
    pub(super) fn fraction(&mut self, precision: u32) -> Float {
        let runs = self.below(4) == 0;
        let mut value = Float::new(precision);
        for _ in 0..precision.div_ceil(16) {
            let digit = if runs { 0xffff * self.below(2) } else { self.below(1 << 16) };
            value = (value + digit) >> 16;
        }
        if self.below(2) == 0 { value } else { -value }
    }

    /// A number of any size, often near a place where some function changes its method.
    pub(super) fn float(&mut self, precision: u32) -> Float {
        let anchor = match self.below(10) {
            0..=2 => return self.fraction(precision) << self.below(4),
            3 => return self.fraction(precision) << self.signed(32),
            4 => return self.fraction(precision) << self.signed(1100),
            5 => Float::with_val(precision, self.signed(2)),
            6 => Float::with_val(precision, self.signed(512)) >> (8 * self.below(3)),
            7 => (Float::with_val(precision, Constant::Pi) * self.signed(9)) >> 1,
            8 => Float::with_val(precision, Constant::Log2) * self.signed(9),
            _ => Float::with_val(precision, 1) << self.signed(20),
        };
        let closeness = if self.below(2) == 0 { 26 } else { precision + 30 };
        anchor + (self.fraction(precision) >> self.below(closeness))
    }

    /// An interval from a point to very wide.
    pub(super) fn interval(&mut self, precision: u32) -> Interval {
        let start = self.float(precision);
        let end = match self.below(8) {
            0..=2 => start.clone(),
            3 => self.float(precision),
            4 => (self.fraction(precision) >> self.below(32)) + &start,
            _ => ((self.fraction(precision) * &start) >> self.below(precision)) + &start,
        };
        Interval::from_floats(start.clone().min(&end), start.max(&end))
    }
}
