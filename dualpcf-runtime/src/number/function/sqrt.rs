//! The square root.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Sqrt;

impl Function for Sqrt {
    const FACTS: &Facts = &Facts {
        domain: Domain::NONNEGATIVE,
        outside: "square root (`sqrt`) of a negative number",
        bounds: (0.0, INFINITY),
        monotonicity: Some(Increasing),
        exact: &[(0, 0), (1, 1)],
        ..Facts::ANALYTIC
    };
    const MPFR: Option<Rounded> = Some(Float::sqrt_round);

    #[inline]
    fn at_f64(self, x: f64) -> Pair<f64> {
        Pair::point(x).root(2)
    }

    /// Each end is rounded one way only.
    fn range<E: End>(self, _: Elementary, x: &Pair<E>) -> Pair<E> {
        x.root(2)
    }

    fn tangent<T: Formula>(self, _: T, y: T, rate: T) -> T {
        rate.half() / y
    }

    /// The parts of √z have the sizes w = √((|z| + |x|)/2) and |y|/2w ≤ w. The real part is
    /// positive, and the larger if x > 0; the imaginary part has the sign of y.
    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (x, y) = (&z.re, &z.im);
        let large = z.modulus.add(&x.abs()).times(0.5).apply(Elementary::Sqrt);
        let small = y.times(0.5).stretch(&large.recip()).within(&large);
        let either = large.hull(&small.abs());
        let (right, left) = (x.is_positive(), x.is_negative());
        let re = R::select(right, &large, &R::select(left, &small.abs(), &either));
        let height = R::select(left, &large, &either);
        let im = R::select(right, &small, &R::select(y.is_positive(), &height, &height.neg()));
        let analytic = z.analytic & misses_cut(x, y);
        Complex { re, im, modulus: z.modulus.apply(Elementary::Sqrt), analytic }
    }
}
