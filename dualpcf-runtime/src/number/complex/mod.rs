//! Enclosures of analytic functions on regions of the complex plane, where z = x + iy.

mod lanes;
mod real;
#[cfg(test)]
mod tests;

use super::{Elementary, Interval};
use lanes::Lanes;
use real::Mask;
pub(super) use real::{Real, compiled};

/// A few boxes in hardware precision, which cannot tell a size below 10⁻²⁷⁰ from 0.
pub(crate) type Boxes = Complex<Lanes>;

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
}

/// A rectangle cut by an annulus about 0; by default one box, at any precision.
///
/// The annulus keeps a value that winds around 0, such as cosh z far to the right, away from it.
#[derive(Clone, Debug)]
pub(crate) struct Complex<R: Real = Interval> {
    pub(super) re: R,
    pub(super) im: R,
    pub(super) modulus: R,
    /// Where this does not hold, the other fields mean nothing.
    pub(super) analytic: Mask,
}

/// Where the rectangle misses the ray x ≤ 0, y = 0.
#[inline(always)]
pub(super) fn misses_cut<R: Real>(x: &R, y: &R) -> Mask {
    x.is_positive() | y.is_nonzero()
}

impl<R: Real> Complex<R> {
    #[inline(always)]
    pub(super) fn rectangle(re: R, im: R, analytic: Mask) -> Self {
        Self { modulus: re.hypot(&im), re, im, analytic }
    }

    /// Trims the rectangle by |x|, |y| ≤ |z|.
    #[inline(always)]
    pub(super) fn trimmed(re: R, im: R, modulus: R, analytic: Mask) -> Self {
        Self { re: re.within(&modulus), im: im.within(&modulus), modulus, analytic }
    }

    /// f(iz)/i.
    #[inline(always)]
    pub(super) fn turned(&self, function: Elementary) -> Self {
        let Self { re, im, modulus, analytic } = self.times_i().apply(function);
        Self { re: im, im: re.neg(), modulus, analytic }
    }

    #[inline(always)]
    pub(super) fn times_i(&self) -> Self {
        Self { re: self.im.neg(), im: self.re.clone(), modulus: self.modulus.clone(), ..*self }
    }

    pub(super) fn scaled(&self, factor: &R) -> Self {
        compiled!(R, {
            let modulus = self.modulus.stretch(&factor.abs());
            Self { re: self.re.mul(factor), im: self.im.mul(factor), modulus, ..*self }
        })
    }

    /// 1/z = ((x - iy)/|z|)/|z|, where the first quotient is on the unit circle.
    fn recip(&self) -> Self {
        compiled!(R, {
            let (modulus, one) = (self.modulus.recip(), R::exact(1.0));
            let re = self.re.stretch(&modulus).within(&one).stretch(&modulus);
            let im = self.im.neg().stretch(&modulus).within(&one).stretch(&modulus);
            Self { re, im, modulus, analytic: self.analytic & self.modulus.is_positive() }
        })
    }

    /// arg z is atan(y/x) for x > 0, and ±π/2 - atan(x/y) for ±y > 0.
    pub(super) fn argument(x: &R, y: &R) -> R {
        compiled!(R, {
            let (right, half_pi) = (x.is_positive(), x.half_pi());
            let angle = R::select(right, y, x).div(&R::select(right, x, y)).apply(Elementary::Atan);
            let axis = R::select(y.is_positive(), &half_pi, &half_pi.neg());
            R::select(right, &angle, &axis.sub(&angle))
        })
    }
}

impl<R: Real> Region for Complex<R> {
    const BOXES: usize = R::LANES;

    fn new(sides: impl FnMut(usize) -> (Interval, Interval)) -> Self {
        let (re, im) = R::gather(sides);
        Self::rectangle(re, im, Mask::MAX)
    }

    fn constant(value: &Interval) -> Self {
        let re = R::splat(value);
        Self { modulus: re.abs(), re, im: R::exact(0.0), analytic: Mask::MAX }
    }

    fn modulus(&self, index: usize) -> Option<Interval> {
        (self.analytic >> index & 1 == 1).then(|| self.modulus.get(index))
    }

    fn parts(&self, index: usize) -> Option<(Interval, Interval)> {
        self.modulus(index).map(|_| (self.re.get(index), self.im.get(index)))
    }

    /// Rectangles and discs are convex.
    fn mean(&self) -> Self {
        let modulus = self.re.hypot(&self.im).within(&self.modulus);
        let analytic = self.analytic & modulus.is_bounded();
        Self { re: self.re.clone(), im: self.im.clone(), modulus, analytic }
    }

    #[inline(always)]
    fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg(), modulus: self.modulus.clone(), ..*self }
    }

    /// ||a| - |b|| ≤ |a + b| ≤ |a| + |b|.
    fn add(&self, other: &Self) -> Self {
        compiled!(R, {
            let (re, im) = (self.re.add(&other.re), self.im.add(&other.im));
            let (a, b) = (&self.modulus, &other.modulus);
            let modulus = re.hypot(&im).meet(&a.sub(b).abs().hull(&a.add(b)));
            Self { re, im, modulus, analytic: self.analytic & other.analytic }
        })
    }

    fn sub(&self, other: &Self) -> Self {
        compiled!(R, self.add(&other.neg()))
    }

    fn mul(&self, other: &Self) -> Self {
        compiled!(R, {
            Self::trimmed(
                self.re.mul(&other.re).sub(&self.im.mul(&other.im)),
                self.re.mul(&other.im).add(&self.im.mul(&other.re)),
                self.modulus.stretch(&other.modulus),
                self.analytic & other.analytic,
            )
        })
    }

    fn div(&self, other: &Self) -> Self {
        compiled!(R, self.mul(&other.recip()))
    }

    fn scale(&self, factor: &Interval) -> Self {
        compiled!(R, self.scaled(&R::splat(factor)))
    }

    fn square(&self) -> Self {
        compiled!(R, {
            let (re, half) = (self.re.square().sub(&self.im.square()), self.re.mul(&self.im));
            Self::trimmed(re, half.add(&half), self.modulus.square(), self.analytic)
        })
    }

    fn powi(&self, exponent: i32) -> Self {
        let size = exponent.unsigned_abs();
        let Some(top) = size.checked_ilog2() else {
            return Self::rectangle(R::exact(1.0), R::exact(0.0), self.analytic);
        };
        compiled!(R, {
            let mut power = self.clone();
            for bit in (0..top).rev() {
                power = power.square();
                if size >> bit & 1 == 1 {
                    power = power.mul(self);
                }
            }
            if exponent < 0 { power.recip() } else { power }
        })
    }

    fn powq(&self, p: i32, q: u32) -> Self {
        if q == 2 {
            return self.apply(Elementary::Sqrt).powi(p);
        }
        let exponent = R::exact(p.into()).div(&R::exact(q.into()));
        self.apply(Elementary::Ln).scaled(&exponent).apply(Elementary::Exp)
    }

    fn pow(&self, exponent: &Self) -> Self {
        self.apply(Elementary::Ln).mul(exponent).apply(Elementary::Exp)
    }

    fn apply(&self, function: Elementary) -> Self {
        function.on_boxes(self)
    }
}
