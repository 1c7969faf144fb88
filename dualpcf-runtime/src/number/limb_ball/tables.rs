//! Constants for the functions, each group made on first use in some tens of microseconds.
//!
//! Entries are computed by MPFR with 64 bits to spare. None takes more than 2^12 roundings, and no
//! step magnifies an error by more than the entries grow, so each is within 1.01 ulps once cut.

use super::fixed::Guarded;
use super::polynomial::Polynomial;
use super::{Fixed, LimbBall};
use rug::float::Constant;
use rug::{Assign, Float};
use std::any::Any;
use std::iter::successors;
use std::sync::{LazyLock, OnceLock};

/// A table's step is 2^-STEP_BITS, and that of a finer one its square.
pub(super) const STEP_BITS: u32 = 8;

/// The highest root that has a series.
pub(super) const ROOT_DEGREE: u32 = 32;

/// The leading zeros of the residual that the first guess at a root leaves.
#[inline(always)]
pub(super) fn residual_bits(degree: u32) -> u32 {
    48 - degree.ilog2()
}

/// Everything that is tabulated for balls of N limbs.
pub(super) struct Tables<const N: usize> {
    pub(super) exponential: LazyLock<Exponential<N>>,
    pub(super) circular: LazyLock<Circular<N>>,
    pub(super) waves: LazyLock<Waves<N>>,
    pub(super) erf: LazyLock<Erf<N>>,
    roots: [OnceLock<Polynomial<N>>; ROOT_DEGREE as usize],
}

pub(super) struct Exponential<const N: usize> {
    pub(super) ln2: Guarded<N>,
    /// exp(i/2^8) / 2, while that is below 1.
    pub(super) coarse: Vec<Fixed<N>>,
    /// exp(i/2^16) - 1, for i < 2^8.
    pub(super) fine: Vec<Fixed<N>>,
    /// (exp(s) - 1 - s) / s, for s ≤ 2^-16, with 16 bits to spare.
    pub(super) exp: Polynomial<N>,
    /// (-ln(1 - s) - s) / s, for s ≤ 2^-15.
    pub(super) ln: Polynomial<N>,
}

pub(super) struct Circular<const N: usize> {
    pub(super) quarter_pi: Guarded<N>,
    /// The sine and cosine of i/2^8, up to π/2.
    pub(super) points: Vec<(Fixed<N>, Fixed<N>)>,
    /// 1 - atan(s)/s when alternating, in s² ≤ 2^-16.
    pub(super) atan: Polynomial<N>,
}

/// Series in s² ≤ 2^-16.
pub(super) struct Waves<const N: usize> {
    /// 1 - sin(s)/s when alternating, and otherwise sinh(s)/s - 1.
    pub(super) sin: Polynomial<N>,
    /// 1 - cos(s) when alternating.
    pub(super) cos: Polynomial<N>,
}

pub(super) struct Erf<const N: usize> {
    /// 2/√π.
    pub(super) factor: LimbBall<N>,
    /// 1/(2k + 1)!!, for as many k as any argument needs.
    pub(super) coefficients: Vec<LimbBall<N>>,
}

impl<const N: usize> Tables<N> {
    const fn new() -> Self {
        Self {
            exponential: LazyLock::new(Exponential::new),
            circular: LazyLock::new(Circular::new),
            waves: LazyLock::new(Waves::new),
            erf: LazyLock::new(Erf::new),
            roots: [const { OnceLock::new() }; _],
        }
    }

    /// A static cannot be generic, so this picks one by its type. The compiler folds that away.
    #[inline(always)]
    pub(super) fn shared() -> &'static Self {
        static ALL: (Tables<2>, Tables<3>, Tables<4>, Tables<6>, Tables<8>) =
            (Tables::new(), Tables::new(), Tables::new(), Tables::new(), Tables::new());
        let all: [&dyn Any; _] = [&ALL.0, &ALL.1, &ALL.2, &ALL.3, &ALL.4];
        all[const { if N <= 4 { N - 2 } else { N / 2 } }].downcast_ref().expect("a size in use")
    }

    /// ((1 - s)^(-1/degree) - 1) / 2, for a residual s.
    #[inline(always)]
    pub(super) fn root(&self, degree: u32) -> &Polynomial<N> {
        self.roots[degree as usize - 1].get_or_init(|| {
            let ratio = |k| (k * degree + 1, (k + 1) * degree);
            series(residual_bits(degree), 0, 2 * degree, &ratio)
        })
    }
}

impl<const N: usize> Exponential<N> {
    fn new() -> Self {
        // first, first r, first r², …, where r = exp(2^-bits).
        let powers = |bits: u32, first: f64| {
            let ratio = (number::<N>(1.0) >> bits).exp();
            successors(Some(number::<N>(first)), move |last| Some(last.clone() * &ratio))
        };
        let fine = powers(2 * STEP_BITS, 1.0).take(1 << STEP_BITS);
        Self {
            ln2: guarded(&constant::<N>(Constant::Log2)),
            coarse: powers(STEP_BITS, 0.5).take_while(|x| *x < 1).map(|x| cut(&x)).collect(),
            fine: fine.map(|x| cut(&(x - 1u32))).collect(),
            exp: series(2 * STEP_BITS, 2 * STEP_BITS, 2, &|k| (1, k + 2)),
            ln: series(2 * STEP_BITS - 1, 0, 2, &|k| (k + 1, k + 2)),
        }
    }
}

impl<const N: usize> Circular<N> {
    fn new() -> Self {
        let (step_sin, step_cos) = (number::<N>(1.0) >> STEP_BITS).sin_cos(number::<N>(0.0));
        let [mut sin, mut cos, mut across, mut along] = [0.0, 1.0, 0.0, 0.0].map(number::<N>);
        let mut points = Vec::new();
        while cos > 0 {
            points.push((cut(&sin), cut(&cos)));
            across.assign(&cos * &step_sin);
            along.assign(&sin * &step_sin);
            sin = sin * &step_cos + &across;
            cos = cos * &step_cos - &along;
        }
        Self {
            quarter_pi: guarded(&(constant::<N>(Constant::Pi) >> 2)),
            points,
            atan: series(2 * STEP_BITS, 0, 3, &|k| (2 * k + 1, 2 * k + 3)),
        }
    }
}

impl<const N: usize> Waves<N> {
    fn new() -> Self {
        Self {
            sin: series(2 * STEP_BITS, 0, 6, &|k| (1, (2 * k + 2) * (2 * k + 3))),
            cos: series(2 * STEP_BITS, 0, 2, &|k| (1, (2 * k + 1) * (2 * k + 2))),
        }
    }
}

impl<const N: usize> Erf<N> {
    fn new() -> Self {
        let ball = |value: &Float| LimbBall { radius: 1.01, ..LimbBall::from_float(value) };
        let mut last = number::<N>(1.0);
        let coefficients = (0..2 * Fixed::<N>::BITS).map(|k| {
            last /= 2 * k + 1;
            ball(&last)
        });
        let factor = ball(&(constant::<N>(Constant::Pi).recip_sqrt() << 1));
        Self { factor, coefficients: coefficients.collect() }
    }
}

fn number<const N: usize>(value: f64) -> Float {
    Float::with_val(Fixed::<N>::BITS + 64, value)
}

fn constant<const N: usize>(name: Constant) -> Float {
    Float::with_val(Fixed::<N>::BITS + 64, name)
}

/// A number in [0, 1], cut to N limbs.
fn cut<const N: usize>(value: &Float) -> Fixed<N> {
    if *value == 1 { Fixed::MAX } else { LimbBall::from_float(value).fraction(0) }
}

/// A number in [1/2, 1), with all its bits.
fn guarded<const N: usize>(value: &Float) -> Guarded<N> {
    Guarded { main: cut(value), guard: Fixed::<1>::leading(value, 64 * N).0.top() }
}

/// The series with c₀ = 1/`first`, in which `ratio(k)` is the fraction cₖ/cₖ₋₁.
fn series<const N: usize>(
    small: u32,
    spare: u32,
    first: u32,
    ratio: &dyn Fn(u32) -> (u32, u32),
) -> Polynomial<N> {
    let coefficients = successors(Some((1, number::<N>(1.0) / first)), |(k, last)| {
        let (p, q) = ratio(*k);
        Some((k + 1, last.clone() * p / q))
    });
    Polynomial::new(small, spare, coefficients.map(|(_, coefficient)| cut(&coefficient)))
}
