//! The inverse tangent.

use super::prelude::*;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy)]
pub(super) struct Atan;

impl Function for Atan {
    const FACTS: &Facts =
        &Facts { bounds: (-FRAC_PI_2.next_up(), FRAC_PI_2.next_up()), ..Facts::ODD_INCREASING };
    const MPFR: Option<Rounded> = Some(Float::atan_round);
    const WITHIN_ULP: Option<fn(f64) -> f64> = Some(pxfm::f_atan);

    fn tangent<T: Formula>(self, x: T, _: T, rate: T) -> T {
        rate / (x.one() + x.square())
    }

    fn asymptotic<T: Formula>(self, approach: Approach, x: T, _: T) -> Option<T> {
        (approach == Approach::PlusInfinity)
            .then(|| x.pi().half() - (x.one() / x).apply(Elementary::Atan))
    }

    /// 2 atan z = arg(1 - y + ix) + arg(1 + y + ix) + (i/2) ln(a/b), where a and b are
    /// x² + (1 ± y)², so that a - b = 4y.
    #[inline(always)]
    fn on_boxes<R: Real>(self, z: &Complex<R>) -> Complex<R> {
        let (x, y, one) = (&z.re, &z.im, R::exact(1.0));
        let (plus, minus) = (one.add(y), one.sub(y));
        let re = Complex::argument(&minus, x).add(&Complex::argument(&plus, x)).times(0.5);
        let (a, b) = (x.square().add(&plus.square()), x.square().add(&minus.square()));
        let (over_a, over_b, gap) = (a.recip(), b.recip(), y.times(4.0));
        let ratio = a.stretch(&over_b).meet(&one.add(&gap.stretch(&over_b)));
        let inverse = b.stretch(&over_a).meet(&one.sub(&gap.stretch(&over_a)));
        let im = ratio.meet(&inverse.recip()).apply(Elementary::Ln).times(0.25);
        let analytic = z.analytic & misses_cut(&minus, x) & misses_cut(&plus, x);
        Complex::rectangle(re.within(&x.half_pi()), im, analytic)
    }
}
