//! The tangent.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Tan;

impl Function for Tan {
    const FACTS: &Facts = &Facts {
        domain: Domain::Punctured(position),
        outside: "`tan` at one of its poles",
        parity: Some(Parity::Odd),
        exact: &[(0, 0)],
        ..Facts::ANALYTIC
    };

    fn at_float(self, x: &Float) -> Pair<Float> {
        enclosed(x.prec(), x.tan_ref())
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_tan(x))
    }

    /// It increases between the zeros of the cosine.
    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        let cos = x.wave(Elementary::Cos);
        if cos.lo.sign() > 0 || cos.hi.sign() < 0 { x.increasing(function) } else { x.entire() }
    }

    fn derivative<T: Formula>(self, _: T, y: T) -> Slope<T> {
        Slope::Times(y.one() + y.square())
    }

    fn asymptotic<T: Formula>(self, _: Approach, x: T, _: T) -> Option<T> {
        Some(x.apply(Elementary::Sin) / x.apply(Elementary::Cos))
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.times_i().apply(Elementary::Tanh).over_i()
    }
}

fn position(x: &Interval) -> Position {
    Position::of_divisor(&x.apply(Elementary::Cos))
}
