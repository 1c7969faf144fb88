//! Midpoint-radius arithmetic on one vector. Below, a ball is m ± r and |t| ≤ r.

use super::kernels::{self, TINY, UNIT};
use super::vector::{Vector, WIDTH};
use crate::number::pow2;

/// Makes up for 250 roundings in the formula of a radius, the errors of kernels in it included.
pub(super) const SLACK: f64 = 1.0 + pow2(-45);

/// In each lane a finite midpoint and a finite radius of at least `TINY`; or else a lost ball,
/// whose radius is infinite or NaN. Every radius formula passes those on.
#[derive(Clone, Copy)]
pub(super) struct SimdBall<V> {
    pub(super) mid: V,
    pub(super) rad: V,
}

impl<V: Vector> SimdBall<V> {
    /// The ball about `mid`, which has relative `error`, for a function that varies by `spread`.
    /// It is lost if `mid` is not finite.
    #[inline(always)]
    pub(super) fn around(mid: V, error: f64, spread: V) -> Self {
        let rounding = mid.abs().mul_add(V::splat(error * SLACK), V::splat(TINY));
        Self { mid, rad: spread.mul_add(V::splat(SLACK), rounding) }
    }

    #[inline(always)]
    pub(super) fn splat(mid: f64, rad: f64) -> Self {
        Self { mid: V::splat(mid), rad: V::splat(rad) }
    }

    #[inline(always)]
    pub(super) fn exact(value: f64) -> Self {
        Self::splat(value, TINY)
    }

    /// Encloses a number that rounds to `value`.
    #[inline(always)]
    pub(super) fn nearest(value: f64) -> Self {
        Self::around(V::splat(value), UNIT, V::splat(0.0))
    }

    #[inline(always)]
    pub(super) fn lost_unless(self, mask: V) -> Self {
        Self { mid: self.mid, rad: mask.select(self.rad, V::splat(f64::INFINITY)) }
    }

    #[inline(always)]
    pub(super) fn is_finite(self) -> V {
        self.rad.at_most(f64::MAX)
    }

    #[inline(always)]
    fn is_positive(self) -> V {
        self.rad.lt(self.mid)
    }

    #[inline(always)]
    pub(super) fn permuted(self, [a, b, c, d]: [usize; WIDTH]) -> Self {
        let (m, r) = (self.mid.lanes(), self.rad.lanes());
        Self { mid: V::new([m[a], m[b], m[c], m[d]]), rad: V::new([r[a], r[b], r[c], r[d]]) }
    }

    #[inline(always)]
    pub(super) fn neg(self) -> Self {
        Self { mid: -self.mid, rad: self.rad }
    }

    #[inline(always)]
    pub(super) fn add(self, other: Self) -> Self {
        Self::around(self.mid + other.mid, UNIT, self.rad + other.rad)
    }

    #[inline(always)]
    pub(super) fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    /// |(m + t)(m′ + t′) - mm′| ≤ r(|m′| + r′) + |m|r′.
    #[inline(always)]
    pub(super) fn mul(self, other: Self) -> Self {
        let spread = self.rad.mul_add(other.mid.abs() + other.rad, self.mid.abs() * other.rad);
        Self::around(self.mid * other.mid, UNIT, spread)
    }

    /// |(m + t)² - m²| ≤ r(2|m| + r).
    #[inline(always)]
    pub(super) fn square(self) -> Self {
        let spread = self.rad * self.mid.abs().mul_add(V::splat(2.0), self.rad);
        Self::around(self.mid * self.mid, UNIT, spread)
    }

    /// |(m + t)/(m′ + t′) - m/m′| ≤ (r + |m/m′|r′)/(|m′| - r′). An underflow of m/m′ is magnified
    /// by r′/(|m′| - r′) ≤ 2⁵³ at most, and so stays below `TINY`.
    #[inline(always)]
    pub(super) fn div(self, other: Self) -> Self {
        let (quotient, size) = (self.mid / other.mid, other.mid.abs());
        let spread = quotient.abs().mul_add(other.rad, self.rad) / (size - other.rad);
        Self::around(quotient, UNIT, spread).lost_unless(other.rad.lt(size))
    }

    /// √m - √(m - r) ≤ √m · r/(2m - r), because √(m - r) ≥ (m - r)/√m.
    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        let (root, half) = (self.mid.sqrt(), self.rad * 0.5);
        Self::around(root, UNIT, half / (self.mid - half) * root).lost_unless(self.is_positive())
    }

    /// r/(m - r), which bounds the change in ln m.
    #[inline(always)]
    fn relative_radius(self) -> V {
        self.rad / (self.mid - self.rad)
    }

    /// ∛(m/(m - r)) ≤ 1 + r/3(m - r), by Bernoulli's inequality.
    #[inline(always)]
    fn recip_cube_root(self) -> Self {
        let (root, proved) = kernels::recip_cube_root(self.mid);
        Self::around(root, kernels::CUBE_ROOT_ERROR, self.relative_radius() * (root * (1.0 / 3.0)))
            .lost_unless(proved & self.is_positive())
    }

    #[inline(always)]
    fn times_power(mut self, mut base: Self, mut exponent: u32) -> Self {
        while exponent > 0 {
            if exponent & 1 == 1 {
                self = self.mul(base);
            }
            exponent >>= 1;
            if exponent > 0 {
                base = base.square();
            }
        }
        self
    }

    /// The power p/2, for odd p.
    #[inline(always)]
    pub(super) fn pow_halves(self, p: i32) -> Self {
        let power = self.sqrt().times_power(self, p.unsigned_abs() / 2);
        if p < 0 { Self::exact(1.0).div(power) } else { power }
    }

    /// The power p/3 = n - 1/3 or n - 2/3.
    #[inline(always)]
    pub(super) fn pow_thirds(self, p: i32) -> Self {
        let (root, n) = (self.recip_cube_root(), p.div_euclid(3) + 1);
        let fraction = if p.rem_euclid(3) == 1 { root.square() } else { root };
        let base = if n < 0 { Self::exact(1.0).div(self) } else { self };
        fraction.times_power(base, n.unsigned_abs())
    }

    /// The power whose exponent rounds to `exponent`.
    #[inline(always)]
    pub(super) fn pow(self, exponent: f64) -> Self {
        self.ln().mul(Self::nearest(exponent)).exp()
    }

    /// eʳ - 1 ≤ r + r² for r ≤ 1.
    #[inline(always)]
    pub(super) fn exp(self) -> Self {
        let (value, r) = (kernels::exp(self.mid), self.rad);
        Self::around(value, kernels::EXP_ERROR, value * r.mul_add(r, r))
            .lost_unless(r.at_most(1.0) & self.mid.at_most(kernels::EXP_LIMIT))
    }

    #[inline(always)]
    pub(super) fn ln(self) -> Self {
        Self::around(kernels::ln(self.mid), kernels::LN_ERROR, self.relative_radius())
            .lost_unless(self.is_positive())
    }

    /// |f(m + t) - f(m)| ≤ r(|f′(m)| + r), as |f″| ≤ 1.
    #[inline(always)]
    pub(super) fn sin_cos(self) -> (Self, Self) {
        let ((sin, cos), size) = (kernels::sin_cos(self.mid), self.mid.abs());
        let r = size.mul_add(V::splat(kernels::WAVE_DRIFT), self.rad);
        let in_range = size.at_most(kernels::WAVE_LIMIT) & r.at_most(1.0);
        (
            Self::around(sin, kernels::WAVE_ERROR, r * (cos.abs() + r)).lost_unless(in_range),
            Self::around(cos, kernels::WAVE_ERROR, r * (sin.abs() + r)).lost_unless(in_range),
        )
    }

    #[inline(always)]
    pub(super) fn tan(self) -> Self {
        let (sin, cos) = self.sin_cos();
        sin.div(cos)
    }

    /// |f(m + t) - f(m)| ≤ |f′(m)| sinh r + |f(m)|(cosh r - 1) ≤ r(|f′(m)| + r cosh m) for r ≤ 1.
    #[inline(always)]
    pub(super) fn sinh_cosh(self) -> (Self, Self) {
        let ((sinh, cosh), r) = (kernels::sinh_cosh(self.mid), self.rad);
        let in_range = self.mid.abs().at_most(kernels::EXP_LIMIT) & r.at_most(1.0);
        let (of_sinh, of_cosh) = (r * r.mul_add(cosh, cosh), r * r.mul_add(cosh, sinh.abs()));
        (
            Self::around(sinh, kernels::SINH_ERROR, of_sinh).lost_unless(in_range),
            Self::around(cosh, kernels::COSH_ERROR, of_cosh).lost_unless(in_range),
        )
    }

    /// The slope is at most e²ʳ sech² m ≤ (1 + 4r)(1 - tanh² m) for r ≤ 1/2, and the last factor is
    /// computed to within 2⁻⁴⁸.
    #[inline(always)]
    pub(super) fn tanh(self) -> Self {
        let (value, r) = (kernels::tanh(self.mid), self.rad);
        let slope = value.mul_add(-value, V::splat(1.0 + pow2(-48)));
        Self::around(value, kernels::TANH_ERROR, slope * r.mul_add(r * 4.0, r))
            .lost_unless(r.at_most(0.5))
    }

    /// The slope is greatest at the point nearest to 0.
    #[inline(always)]
    pub(super) fn atan(self) -> Self {
        let nearest = (self.mid.abs() - self.rad).max(V::splat(0.0)).min(V::splat(pow2(500)));
        let spread = self.rad / nearest.mul_add(nearest, V::splat(1.0));
        Self::around(kernels::atan(self.mid), kernels::ATAN_ERROR, spread)
    }

    /// asin x = atan(x/√((1 - x)(1 + x))).
    #[inline(always)]
    pub(super) fn asin(self) -> Self {
        let one = Self::exact(1.0);
        self.div(one.sub(self).mul(one.add(self)).sqrt()).atan()
    }

    /// acos x = 2 atan √((1 - x)/(1 + x)).
    #[inline(always)]
    pub(super) fn acos(self) -> Self {
        let one = Self::exact(1.0);
        let half = one.sub(self).div(one.add(self)).sqrt().atan();
        Self { mid: half.mid * 2.0, rad: half.rad * 2.0 }
    }
}

/// A sum of balls whose rounding error does not grow with their number: it lies in `high + low`.
#[derive(Clone, Copy)]
pub(super) struct Sum<V> {
    high: V,
    low: SimdBall<V>,
}

impl<V: Vector> Sum<V> {
    #[inline(always)]
    pub(super) fn of(first: SimdBall<V>) -> Self {
        Self { high: first.mid, low: SimdBall { mid: V::splat(0.0), rad: first.rad } }
    }

    /// Knuth's two-sum finds the rounding error exactly; on overflow it gives NaN.
    #[inline(always)]
    pub(super) fn add(self, term: SimdBall<V>) -> Self {
        let high = self.high + term.mid;
        let taken = high - self.high;
        let error = (self.high - (high - taken)) + (term.mid - taken);
        Self { high, low: self.low.add(SimdBall { mid: error, rad: term.rad }) }
    }

    #[inline(always)]
    pub(super) fn total(self) -> SimdBall<V> {
        SimdBall::around(self.high + self.low.mid, UNIT, self.low.rad)
    }
}
