//! The cosine.

use super::prelude::*;
use super::sin::off_axis;

#[derive(Clone, Copy)]
pub(super) struct Cos;

impl Function for Cos {
    const FACTS: &Facts = &Facts {
        bounds: (-1.0, 1.0),
        parity: Some(Parity::Even),
        exact: &[(0, 1)],
        ..Facts::ANALYTIC
    };
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_cos);

    fn at_float(self, x: &Float) -> Pair<Float> {
        End::sin_cos(x).1
    }

    fn range<E: End>(self, function: Elementary, x: &Pair<E>) -> Pair<E> {
        x.wave(function)
    }

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        -x.apply(Elementary::Sin) * rate
    }

    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (sin, cos) = z.re.sin_cos();
        off_axis(z, &cos, &sin.neg())
    }
}
