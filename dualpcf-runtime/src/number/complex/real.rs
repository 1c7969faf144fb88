//! What the complex formulas need of real intervals.

use crate::number::{Elementary, Interval};

/// A truth value for each lane, from the lowest bit up.
pub(crate) type Mask = u8;

/// Evaluates `$body` in a function of its own, with the best instructions for the type `$R`. Only
/// what is inlined into it gets them.
macro_rules! compiled {
    ($R:ty, $body:expr) => {
        <$R>::compiled(
            #[inline(always)]
            || $body,
        )
    };
}
pub(in crate::number) use compiled;

/// A few real intervals side by side, with the set-based operations of [`Interval`].
pub(crate) trait Real: Clone {
    const LANES: usize;

    #[inline(never)]
    fn compiled<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    fn gather(pairs: impl FnMut(usize) -> (Interval, Interval)) -> (Self, Self);
    fn splat(value: &Interval) -> Self;
    /// π/2 at the precision of `self`.
    fn half_pi(&self) -> Self;
    fn get(&self, lane: usize) -> Interval;

    fn select(mask: Mask, then: &Self, otherwise: &Self) -> Self;
    fn is_positive(&self) -> Mask;

    /// The intersection of two enclosures of one quantity.
    fn meet(&self, other: &Self) -> Self;
    fn hull(&self, other: &Self) -> Self;

    fn neg(&self) -> Self;
    fn abs(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    /// The product with a quantity that is known not to be negative.
    fn stretch(&self, factor: &Self) -> Self;
    fn recip(&self) -> Self;
    fn square(&self) -> Self;
    /// √(self² + other²).
    fn hypot(&self, other: &Self) -> Self;
    fn apply(&self, function: Elementary) -> Self;
    fn sin_cos(&self) -> (Self, Self);
    fn sinh_cosh(&self) -> (Self, Self);

    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self::splat(&Interval::hardware(value, value))
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    #[inline(always)]
    fn div(&self, other: &Self) -> Self {
        self.mul(&other.recip())
    }

    /// The product with a positive constant.
    #[inline(always)]
    fn times(&self, factor: f64) -> Self {
        self.stretch(&Self::exact(factor))
    }

    /// The part whose absolute value is at most the greatest in `bound`.
    #[inline(always)]
    fn within(&self, bound: &Self) -> Self {
        self.meet(&bound.hull(&bound.neg()))
    }

    #[inline(always)]
    fn is_negative(&self) -> Mask {
        self.neg().is_positive()
    }

    #[inline(always)]
    fn is_nonzero(&self) -> Mask {
        self.is_positive() | self.is_negative()
    }

    #[inline(always)]
    fn is_bounded(&self) -> Mask {
        self.abs().add(&Self::exact(1.0)).recip().is_positive()
    }
}

impl Real for Interval {
    const LANES: usize = 1;

    fn gather(mut pairs: impl FnMut(usize) -> (Interval, Interval)) -> (Self, Self) {
        pairs(0)
    }

    fn splat(value: &Interval) -> Self {
        value.clone()
    }

    fn half_pi(&self) -> Self {
        Interval::pi(self.precision()).scale2(-1)
    }

    fn get(&self, _: usize) -> Interval {
        self.clone()
    }

    fn select(mask: Mask, then: &Self, otherwise: &Self) -> Self {
        if mask & 1 == 1 { then.clone() } else { otherwise.clone() }
    }

    fn is_positive(&self) -> Mask {
        Interval::is_positive(self).into()
    }

    fn meet(&self, other: &Self) -> Self {
        // Enclosures can be disjoint only in a box that has failed.
        self.intersect(other).unwrap_or_else(|| self.clone())
    }

    fn hull(&self, other: &Self) -> Self {
        Interval::hull(self, other)
    }

    fn neg(&self) -> Self {
        -self
    }

    fn abs(&self) -> Self {
        Interval::abs(self)
    }

    fn add(&self, other: &Self) -> Self {
        self + other
    }

    fn mul(&self, other: &Self) -> Self {
        self * other
    }

    fn stretch(&self, factor: &Self) -> Self {
        self * factor
    }

    fn recip(&self) -> Self {
        Interval::recip(self)
    }

    fn square(&self) -> Self {
        Interval::square(self)
    }

    fn hypot(&self, other: &Self) -> Self {
        // max(a, b) ≤ √(a² + b²) ≤ a + b still says something when the squares leave the range.
        let (a, b) = (self.abs(), other.abs());
        (a.square() + b.square()).apply(Elementary::Sqrt).meet(&a.max(&b).hull(&(&a + &b)))
    }

    fn apply(&self, function: Elementary) -> Self {
        Interval::apply(self, function)
    }

    fn sin_cos(&self) -> (Self, Self) {
        Interval::sin_cos(self)
    }

    fn sinh_cosh(&self) -> (Self, Self) {
        (self.apply(Elementary::Sinh), self.apply(Elementary::Cosh))
    }
}
