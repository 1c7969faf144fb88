//! Limb balls as a kind of [`Ball`].

use super::LimbBall;
use crate::number::Interval;
use crate::number::ball::Ball;

impl<const N: usize> Ball for LimbBall<N> {
    fn enclosing(value: &Interval, _: u32) -> Self {
        value.with_floats(Self::from_ends)
    }

    fn interval(&self) -> Interval {
        self.to_ends(Self::BITS).map_or_else(|| Interval::entire(Self::BITS), Interval::from)
    }

    fn is_lost(&self) -> bool {
        !self.is_bounded()
    }

    fn lost(&self) -> Self {
        Self::ENTIRE
    }

    fn int(&self, value: i32) -> Self {
        Self::from_int(value)
    }

    fn neg(&self) -> Self {
        self.negated_if(true)
    }

    fn scale2(&self, exponent: i32) -> Self {
        if self.is_zero() {
            return *self;
        }
        Self { exponent: self.exponent + exponent, ..*self }.in_range()
    }

    #[inline(never)]
    fn set_sum(&mut self, a: &Self, b: &Self, subtract: bool) {
        *self = a.add_signed(b, subtract);
    }

    #[inline(never)]
    fn set_product(&mut self, a: &Self, b: &Self) {
        *self = a.product(b);
    }

    #[inline(never)]
    fn set_quotient(&mut self, a: &Self, b: &Self) {
        *self = match b.try_recip() {
            Some(inverse) => a.product(&inverse),
            None => Self::ENTIRE,
        };
    }

    fn recip(&self) -> Self {
        self.try_recip().unwrap_or(Self::ENTIRE)
    }

    fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        Self::sum_of_products(pairs)
    }

    fn powq(&self, p: i32, q: u32) -> Self {
        self.try_powq(p, q).unwrap_or(Self::ENTIRE)
    }

    fn sqrt(&self) -> Self {
        self.powq(1, 2)
    }

    fn recip_sqrt(&self) -> Self {
        self.powq(-1, 2)
    }

    fn exp(&self) -> Self {
        self.try_exp().unwrap_or(Self::ENTIRE)
    }

    fn ln(&self) -> Self {
        self.try_ln().unwrap_or(Self::ENTIRE)
    }

    fn sin_cos(&self) -> (Self, Self) {
        self.angle().map_or((Self::ENTIRE, Self::ENTIRE), |angle| (angle.sin(), angle.cos()))
    }

    fn wave(&self, is_sine: bool) -> Self {
        self.angle().map_or(Self::ENTIRE, |angle| if is_sine { angle.sin() } else { angle.cos() })
    }

    fn atan(&self) -> Self {
        self.try_atan().unwrap_or(Self::ENTIRE)
    }

    fn erf(&self) -> Self {
        self.try_erf().unwrap_or(Self::ENTIRE)
    }

    fn small_sinh(&self) -> Option<Self> {
        self.is_small().then(|| self.sinh_series())?
    }
}
