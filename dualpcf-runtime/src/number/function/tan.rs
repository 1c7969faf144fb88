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
    const MPFR: Option<Rounded> = Some(Float::tan_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_tan);

    /// It increases between the zeros of the cosine.
    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        let cos = x.wave(Elementary::Cos);
        if cos.lo.sign() > 0 || cos.hi.sign() < 0 { x.increasing(function) } else { x.entire() }
    }

    fn tangent<T: Formula>(self, _: T, y: T, rate: T) -> T {
        (y.one() + y.square()) * rate
    }

    fn asymptotic<T: Formula>(self, _: Approach, x: T, _: T) -> Option<T> {
        Some(x.apply(Elementary::Sin) / x.apply(Elementary::Cos))
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.turned(Elementary::Tanh)
    }
}

fn position(x: &Interval) -> Position {
    Position::of_divisor(&x.apply(Elementary::Cos))
}
