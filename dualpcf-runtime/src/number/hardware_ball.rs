//! Midpoint-radius arithmetic in `f64`. Below, a ball is m ± r and |t| ≤ r.
//!
//! Nothing here branches, so the compiler gives a loop over balls vector instructions.

use super::ball::Ball;
use super::interval::{greatest, least};
use super::kernels::{self, TINY, UNIT};
use super::{HARDWARE, Interval, pow2};

/// Makes up for 250 roundings in the formula of a radius, the errors of kernels in it included.
const SLACK: f64 = 1.0 + pow2(-45);

/// A finite midpoint and a finite radius of at least `TINY`; or else a lost ball, whose radius is
/// infinite or NaN. Every radius formula passes those on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HardwareBall {
    mid: f64,
    rad: f64,
}

impl HardwareBall {
    /// The ball about `mid`, which has relative `error`, for a function that varies by `spread`.
    /// It is lost if `mid` is not finite.
    #[inline(always)]
    fn around(mid: f64, error: f64, spread: f64) -> Self {
        Self { mid, rad: spread * SLACK + (mid.abs() * (error * SLACK) + TINY) }
    }

    #[inline(always)]
    fn lost_unless(self, holds: bool) -> Self {
        Self { rad: if holds { self.rad } else { f64::INFINITY }, ..self }
    }

    /// r/(m - r), which bounds the change in ln m; infinite unless the ball is positive.
    #[inline(always)]
    fn relative_radius(self) -> f64 {
        self.rad / greatest(0.0, self.mid - self.rad)
    }

    /// r/(1 + x²), for the member x that is nearest to 0.
    #[inline(always)]
    fn damped_radius(self) -> f64 {
        let nearest = least(greatest(0.0, self.mid.abs() - self.rad), pow2(500));
        self.rad / (nearest * nearest + 1.0)
    }

    /// |f(m + t) - f(m)| ≤ |f′(m)| sinh r + |f(m)|(cosh r - 1) ≤ r(|f′(m)| + r cosh m) for r ≤ 1.
    #[inline(always)]
    fn hyperbolic(self, value: f64, error: f64, slope: f64, cosh: f64) -> Self {
        Self::around(value, error, self.rad * (slope.abs() + self.rad * cosh))
            .lost_unless((self.mid.abs() <= kernels::EXP_LIMIT) & (self.rad <= 1.0))
    }
}

impl Ball for HardwareBall {
    #[inline(always)]
    fn run_loop(work: impl FnOnce()) {
        kernels::vectorised(work);
    }

    #[inline]
    fn enclosing(value: &Interval, _: u32) -> Self {
        let (lo, hi) = value.to_f64s();
        let mut mid = 0.5 * lo + 0.5 * hi;
        let mut rad = (hi - mid).max(mid - lo);
        if mid.is_finite() && value.precision() > HARDWARE {
            // Finer ends may fit in a ball of less than an ulp.
            mid = value.approx().clamp(lo, hi);
            rad = (value - &Interval::hardware(mid, mid)).magnitude().to_f64s().1;
        }
        Self::around(mid, 0.0, rad)
    }

    #[inline]
    fn interval(&self) -> Interval {
        if self.is_lost() {
            return Interval::entire(HARDWARE);
        }
        Interval::hardware(self.mid, self.mid) + Interval::hardware(-self.rad, self.rad)
    }

    #[inline(always)]
    fn is_lost(&self) -> bool {
        !self.rad.is_finite()
    }

    #[inline(always)]
    fn lost(&self) -> Self {
        self.lost_unless(false)
    }

    #[inline(always)]
    fn int(&self, value: i32) -> Self {
        Self { mid: value.into(), rad: TINY }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { mid: -self.mid, ..*self }
    }

    #[inline(always)]
    fn scale2(&self, exponent: i32) -> Self {
        Self::around(self.mid * pow2(exponent), 0.0, self.rad * pow2(exponent))
    }

    #[inline(always)]
    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool) {
        let mid = if subtract { a.mid - b.mid } else { a.mid + b.mid };
        *self = Self::around(mid, UNIT, a.rad + b.rad);
    }

    /// |(m + t)(m′ + t′) - mm′| ≤ r(|m′| + r′) + |m|r′.
    #[inline(always)]
    fn set_product(&mut self, a: &Self, b: &Self) {
        let spread = a.rad * (b.mid.abs() + b.rad) + a.mid.abs() * b.rad;
        *self = Self::around(a.mid * b.mid, UNIT, spread);
    }

    /// |(m + t)/(m′ + t′) - m/m′| ≤ (r + |m/m′|r′)/(|m′| - r′). An underflow of m/m′ is magnified
    /// by r′/(|m′| - r′) ≤ 2⁵³ at most, and so stays below `TINY`.
    #[inline(always)]
    fn set_quotient(&mut self, a: &Self, b: &Self) {
        let (quotient, size) = (a.mid / b.mid, b.mid.abs());
        let spread = (quotient.abs() * b.rad + a.rad) / (size - b.rad);
        *self = Self::around(quotient, UNIT, spread).lost_unless(b.rad < size);
    }

    /// Knuth's two-sum finds each rounding error of `high` exactly, or NaN on overflow, and `low`
    /// collects those. Each addition to the radius is off by a factor of at most 1 + u.
    #[inline(always)]
    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let (mut high, mut low, mut rad, mut count) = (0.0, 0.0, 0.0, 0.0);
        for (a, b) in pairs {
            let term = a.mul(b);
            let sum = high + term.mid;
            let taken = sum - high;
            low += (high - (sum - taken)) + (term.mid - taken);
            rad += term.rad + f64::abs(low) * UNIT;
            (high, count) = (sum, count + 1.0);
        }
        Self::around(high + low, UNIT, rad * (1.0 + count * (2.0 * UNIT)))
    }

    /// √m - √(m - r) ≤ √m · r/(2m - r), because √(m - r) ≥ (m - r)/√m.
    #[inline(always)]
    fn sqrt(&self) -> Self {
        let (root, half) = (self.mid.sqrt(), self.rad * 0.5);
        Self::around(root, UNIT, half / (self.mid - half) * root).lost_unless(self.rad < self.mid)
    }

    /// ∛(m/(m - r)) ≤ 1 + r/3(m - r), by Bernoulli's inequality.
    #[inline(always)]
    fn recip_cube_root(&self) -> Self {
        let (root, is_proved) = kernels::recip_cube_root(self.mid);
        Self::around(root, kernels::CUBE_ROOT_ERROR, self.relative_radius() * (root * (1.0 / 3.0)))
            .lost_unless(is_proved & (self.rad < self.mid))
    }

    /// eʳ - 1 ≤ r + r² for r ≤ 1.
    #[inline(always)]
    fn exp(&self) -> Self {
        let (value, r) = (kernels::exp(self.mid), self.rad);
        Self::around(value, kernels::EXP_ERROR, value * (r * (r + 1.0)))
            .lost_unless((r <= 1.0) & (self.mid <= kernels::EXP_LIMIT))
    }

    #[inline(always)]
    fn ln(&self) -> Self {
        Self::around(kernels::ln(self.mid), kernels::LN_ERROR, self.relative_radius())
    }

    /// |f(m + t) - f(m)| ≤ r(|f′(m)| + r), as |f″| ≤ 1.
    #[inline(always)]
    fn sin_cos(&self) -> (Self, Self) {
        let ((sin, cos), size) = (kernels::sin_cos(self.mid), self.mid.abs());
        let r = size * kernels::WAVE_DRIFT + self.rad;
        let in_range = (size <= kernels::WAVE_LIMIT) & (r <= 1.0);
        (
            Self::around(sin, kernels::WAVE_ERROR, r * (cos.abs() + r)).lost_unless(in_range),
            Self::around(cos, kernels::WAVE_ERROR, r * (sin.abs() + r)).lost_unless(in_range),
        )
    }

    #[inline(always)]
    fn atan(&self) -> Self {
        Self::around(kernels::atan(self.mid), kernels::ATAN_ERROR, self.damped_radius())
    }

    /// `pxfm` is within an ulp, and the slope 2/√π exp(-x²) is below 1.13/(1 + x²).
    fn erf(&self) -> Self {
        Self::around(pxfm::f_erf(self.mid), 2.0 * UNIT, 1.13 * self.damped_radius())
    }

    #[inline(always)]
    fn sinh(&self) -> Self {
        let (sinh, cosh) = kernels::sinh_cosh(self.mid);
        self.hyperbolic(sinh, kernels::SINH_ERROR, cosh, cosh)
    }

    #[inline(always)]
    fn cosh(&self) -> Self {
        let (sinh, cosh) = kernels::sinh_cosh(self.mid);
        self.hyperbolic(cosh, kernels::COSH_ERROR, sinh, cosh)
    }

    /// The slope is at most e²ʳ sech² m ≤ (1 + 4r)(1 - tanh² m) for r ≤ 1/2, and the last factor is
    /// computed to within 2⁻⁴⁸.
    #[inline(always)]
    fn tanh(&self) -> Self {
        let (value, r) = (kernels::tanh(self.mid), self.rad);
        let slope = (1.0 + pow2(-48)) - value * value;
        Self::around(value, kernels::TANH_ERROR, slope * (r * (4.0 * r + 1.0)))
            .lost_unless(r <= 0.5)
    }
}
