use super::*;
use crate::number::testing::edges_and_scattered;
use rug::Float;
use std::ops::RangeBounds;

#[track_caller]
fn check(
    range: impl RangeBounds<f64>,
    (error, drift): (f64, f64),
    kernel: fn(f64) -> f64,
    exact: fn(Float) -> Float,
) {
    for x in edges_and_scattered(2000).into_iter().filter(|x| range.contains(x)) {
        let got = kernel(x);
        let allowed = error * got.abs() + drift * x.abs() + TINY / 2.0;
        assert!((exact(Float::with_val(200, x)) - got).abs() <= allowed, "{got:e} at {x:e}");
    }
}

#[test]
fn kernels_keep_their_stated_errors() {
    check(..=EXP_LIMIT, (EXP_ERROR, 0.0), exp, Float::exp);
    check(-EXP_LIMIT..=EXP_LIMIT, (SINH_ERROR, 0.0), |x| sinh_cosh(x).0, Float::sinh);
    check(-EXP_LIMIT..=EXP_LIMIT, (COSH_ERROR, 0.0), |x| sinh_cosh(x).1, Float::cosh);
    check(.., (TANH_ERROR, 0.0), tanh, Float::tanh);
    check(f64::MIN_POSITIVE.., (LN_ERROR, 0.0), ln, Float::ln);
    check(-WAVE_LIMIT..=WAVE_LIMIT, (WAVE_ERROR, WAVE_DRIFT), |x| sin_cos(x).0, Float::sin);
    check(-WAVE_LIMIT..=WAVE_LIMIT, (WAVE_ERROR, WAVE_DRIFT), |x| sin_cos(x).1, Float::cos);
    check(.., (ATAN_ERROR, 0.0), atan, Float::atan);
    let exact = |x: Float| x.cbrt().recip();
    check(f64::MIN_POSITIVE.., (CUBE_ROOT_ERROR, 0.0), |x| recip_cube_root(x).0, exact);
}

#[test]
fn the_first_guess_at_a_cube_root_is_always_close_enough() {
    for x in edges_and_scattered(2000).into_iter().filter(|&x| x >= f64::MIN_POSITIVE) {
        assert!(recip_cube_root(x).1, "{x:e}");
    }
}
