//! Enclosures of analytic functions on regions of the complex plane.

mod arithmetic;
mod boxes;
mod real;
mod simd_interval;
#[cfg(test)]
mod tests;

use super::{Elementary, Interval};
pub(super) use arithmetic::misses_cut;
pub(crate) use boxes::Boxes;
pub(super) use real::Real;

/// The values of a function on each of a few closed boxes.
///
/// Every operation either proves that its principal branch is analytic on the whole of a box, or
/// marks that box as failed. So is whatever is computed from it, even its product with 0. Boxes
/// may be wide, and an overflow is no failure: the reciprocal of a huge value is small.
pub(crate) trait Region: Clone {
    /// How many boxes are evaluated at once.
    const BOXES: usize;

    /// The identity on the boxes whose real and imaginary sides are `sides(0..BOXES)`.
    fn new(sides: impl FnMut(usize) -> (Interval, Interval)) -> Self;
    /// A real constant.
    fn constant(value: &Interval) -> Self;

    /// Encloses |f| on one box, unless that has failed. It may be unbounded.
    fn modulus(&self, index: usize) -> Option<Interval>;
    /// Encloses Re f and Im f on one box, unless that has failed.
    fn parts(&self, index: usize) -> Option<(Interval, Interval)>;

    /// Encloses every average of the values, which may be nearer to 0 than any of them. Fails where
    /// they are unbounded, and so may have none.
    fn mean(&self) -> Self;

    fn neg(&self) -> Self;
    fn add(&self, other: &Self) -> Self;
    fn sub(&self, other: &Self) -> Self;
    fn mul(&self, other: &Self) -> Self;
    fn div(&self, other: &Self) -> Self;
    /// The product with a real, which is cheaper than `mul`.
    fn scale(&self, factor: &Interval) -> Self;
    fn square(&self) -> Self;
    fn powi(&self, exponent: i32) -> Self;
    /// The power `p`/`q`, for `q` ≥ 2.
    fn powq(&self, p: i32, q: u32) -> Self;
    fn pow(&self, exponent: &Self) -> Self;
    fn apply(&self, function: Elementary) -> Self;
    fn sin_cos(&self) -> (Self, Self);
}

/// A rectangle cut by an annulus about 0; by default one box, at any precision.
///
/// The annulus keeps a value that winds around 0, such as cosh z far to the right, away from it.
#[derive(Clone, Debug)]
pub(crate) struct Complex<R: Real = Interval> {
    pub(super) re: R,
    pub(super) im: R,
    pub(super) modulus: R,
    /// Where this is false, the other fields mean nothing.
    pub(super) analytic: R::Mask,
}

impl<R: Real> Region for Complex<R> {
    const BOXES: usize = R::LANES;

    #[inline(always)]
    fn new(sides: impl FnMut(usize) -> (Interval, Interval)) -> Self {
        let (re, im) = R::gather(sides);
        Self::rectangle(re, im, R::everywhere())
    }

    #[inline(always)]
    fn constant(value: &Interval) -> Self {
        let re = R::splat(value);
        Self { modulus: re.abs(), re, im: R::exact(0.0), analytic: R::everywhere() }
    }

    #[inline(always)]
    fn modulus(&self, index: usize) -> Option<Interval> {
        R::holds(self.analytic, index).then(|| self.modulus.get(index))
    }

    fn parts(&self, index: usize) -> Option<(Interval, Interval)> {
        R::holds(self.analytic, index).then(|| (self.re.get(index), self.im.get(index)))
    }

    #[inline(always)]
    fn mean(&self) -> Self {
        self.averaged()
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg(), modulus: self.modulus.clone(), ..*self }
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        self.sum(other)
    }

    #[inline(always)]
    fn sub(&self, other: &Self) -> Self {
        self.sum(&other.neg())
    }

    #[inline(always)]
    fn mul(&self, other: &Self) -> Self {
        self.product(other)
    }

    #[inline(always)]
    fn div(&self, other: &Self) -> Self {
        self.product(&other.recip())
    }

    #[inline(always)]
    fn scale(&self, factor: &Interval) -> Self {
        self.scaled(&R::splat(factor))
    }

    #[inline(always)]
    fn square(&self) -> Self {
        self.squared()
    }

    #[inline(always)]
    fn powi(&self, exponent: i32) -> Self {
        let power = self.power(exponent.unsigned_abs());
        if exponent < 0 { power.recip() } else { power }
    }

    #[inline(always)]
    fn powq(&self, p: i32, q: u32) -> Self {
        if q == 2 {
            return self.apply(Elementary::Sqrt).powi(p);
        }
        self.apply(Elementary::Ln)
            .scaled(&R::exact(p.into()).div(&R::exact(q.into())))
            .apply(Elementary::Exp)
    }

    #[inline(always)]
    fn pow(&self, exponent: &Self) -> Self {
        self.apply(Elementary::Ln).product(exponent).apply(Elementary::Exp)
    }

    #[inline(always)]
    fn apply(&self, function: Elementary) -> Self {
        function.on_boxes(self)
    }

    #[inline(always)]
    fn sin_cos(&self) -> (Self, Self) {
        R::compiled(
            #[inline(always)]
            || self.waves(),
        )
    }
}
