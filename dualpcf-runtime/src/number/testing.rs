//! Seeded inputs and reference values for the tests of the kinds of number.

use super::Elementary::{self, *};
use super::Interval;
use rug::Float;
use rug::float::Constant;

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
