//! The sine, and what it shares with the cosine.

use super::prelude::*;
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy)]
pub(super) struct Sin;

impl Function for Sin {
    const FACTS: &Facts = &Facts {
        bounds: (-1.0, 1.0),
        parity: Some(Parity::Odd),
        exact: &[(0, 0)],
        ..Facts::ANALYTIC
    };
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_sin);

    fn at_float(self, x: &Float) -> Pair<Float> {
        End::sin_cos(x).0
    }

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.wave(function)
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        x.apply(Elementary::Cos) * rate
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (sin, cos) = z.re.sin_cos();
        off_axis(z, &sin, &cos)
    }
}

/// A wave f, from f(x) and f′(x): f(z) = f(x) cosh y + i f′(x) sinh y, and as f² + f′² = 1,
/// |f(z)|² = f(x)² + sinh² y.
#[inline(always)]
pub(super) fn off_axis<R: Real>(z: &Complex<R>, value: &R, slope: &R) -> Complex<R> {
    let (sinh, cosh) = z.im.sinh_cosh();
    Complex { re: value.stretch(&cosh), im: slope.mul(&sinh), modulus: value.hypot(&sinh), ..*z }
}

impl<E: End> Pair<E> {
    /// The range of the sine or the cosine.
    pub(super) fn wave(&self, function: Elementary) -> Self {
        let width = self.hi.sub(&self.lo, Up);
        if width < 1.0 {
            let first = self.lo.enclose(function);
            if self.lo == self.hi {
                return first;
            }
            // A slope of at most 1 does not carry it to ±1, where it would turn.
            if first.magnitude().add(&width, Up) < 1.0 {
                return first.hull(&self.hi.enclose(function));
            }
        }
        let (sin, cos) = self.sin_cos();
        if function == Elementary::Sin { sin } else { cos }
    }

    pub(in crate::number) fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = if self.lo == self.hi { self.lo.sin_cos() } else { self.wave_ranges() };
        (sin.clamped(-1.0, 1.0), cos.clamped(-1.0, 1.0))
    }

    fn wave_ranges(&self) -> (Self, Self) {
        let width = self.hi.sub(&self.lo, Up);
        // PI < π, so sin and cos each turn at most once, where the other changes sign.
        if width <= PI {
            let ((sin_lo, cos_lo), (sin_hi, cos_hi)) = (self.lo.sin_cos(), self.hi.sin_cos());
            let may_fall = |from: &Self, to: &Self| from.hi.sign() > 0 && to.lo.sign() < 0;
            let sin = sin_lo.hull(&sin_hi);
            let cos = cos_lo.hull(&cos_hi);
            return (
                sin.turning(may_fall(&cos_hi, &cos_lo), may_fall(&cos_lo, &cos_hi)),
                cos.turning(may_fall(&sin_lo, &sin_hi), may_fall(&sin_hi, &sin_lo)),
            );
        }
        let middle = self.midpoint();
        if width > TAU || middle <= self.lo || middle >= self.hi {
            return (Self::of(&middle, -1.0, 1.0), Self::of(&middle, -1.0, 1.0));
        }
        let left = Self { lo: self.lo.clone(), hi: middle.clone() }.wave_ranges();
        let right = Self { lo: middle, hi: self.hi.clone() }.wave_ranges();
        (left.0.hull(&right.0), left.1.hull(&right.1))
    }

    /// Extends the range of a wave to its trough and its crest.
    fn turning(mut self, trough: bool, crest: bool) -> Self {
        if trough {
            self.lo = self.lo.like(-1.0);
        }
        if crest {
            self.hi = self.hi.like(1.0);
        }
        self
    }
}
