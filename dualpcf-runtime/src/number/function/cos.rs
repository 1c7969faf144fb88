//! The cosine.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Cos;

impl Function for Cos {
    const FACTS: &Facts = &Facts {
        bounds: (-1.0, 1.0),
        parity: Some(Parity::Even),
        exact: &[(0, 1)],
        ..Facts::ANALYTIC
    };

    fn at_float(self, x: &Float) -> Pair<Float> {
        End::sin_cos(x).1
    }

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        within_ulp(pxfm::f_cos(x))
    }

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.wave(function)
    }

    fn derivative<T: Formula>(self, x: T, _: T) -> Slope<T> {
        Slope::Times(-x.apply(Elementary::Sin))
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        z.waves().1
    }
}
