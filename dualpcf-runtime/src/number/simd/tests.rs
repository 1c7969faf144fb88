//! Kernels and columns against MPFR.

use super::kernels::{self, TINY, UNIT};
use super::testing::{on_each_instruction_set, scattered};
use super::*;
use crate::number::testing::{FUNCTIONS, KERNELS, reference};
use Elementary::*;
use fastrand::Rng;
use rug::Float;
use rug::ops::Pow;
use std::f64::consts::{FRAC_PI_4, LN_2, SQRT_2};

fn real(x: f64) -> Float {
    Float::with_val(200, x)
}

/// Where the kernels change branch, where ranges end, and random numbers of every size.
fn arguments(count: usize) -> Vec<f64> {
    let mut edges = vec![0.0, TINY, f64::MIN_POSITIVE, 1e-160, 1e160, 0.5, 1.0, 2.0, 20.0, 660.0];
    edges.extend([708.0, 709.7, 710.0, 746.0, kernels::WAVE_LIMIT, 1e22, f64::MAX.next_down()]);
    edges.extend((1..100).map(|i| f64::from(i) / 16.0));
    edges.extend([SQRT_2 - 1.0, SQRT_2 / 2.0, SQRT_2, SQRT_2 + 1.0]);
    for k in [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 107.0, 109.0, 2041.0, 1_335_086.0] {
        edges.extend([k * FRAC_PI_4, k * LN_2 / 2.0, k * LN_2 / 4.0]);
    }
    let near = edges.into_iter().flat_map(|x| [x.next_down(), x, x.next_up()]);
    let mut all: Vec<f64> = near.flat_map(|x| [x, -x]).collect();
    let random = &mut Rng::with_seed(1);
    for (least, most) in [(-2, 2), (-2, 0), (-10, 10), (-60, 22), (-1074, 1023)] {
        all.extend((0..count).map(|_| scattered(random, least, most)));
    }
    all
}

macro_rules! check_kernel {
    ($range:expr, $error:expr, $drift:expr, |$x:ident| $kernel:expr, $exact:expr) => {
        for x in arguments(2000).into_iter().filter(|x| $range.contains(x)) {
            let want: Float = $exact(real(x));
            on_each_instruction_set(|| {
                let got = with_vectors!(|V| {
                    let $x = V::splat(x);
                    $kernel.lanes()[0]
                });
                let allowed = $error * got.abs() + $drift * x.abs() + TINY / 2.0;
                let error = (real(got) - &want).abs();
                assert!(error <= allowed, "{} at {x:e} is {got:e}", stringify!($kernel));
            });
        }
    };
}

#[test]
fn kernels_keep_their_stated_errors() {
    use kernels::*;
    let (all, normal) = (f64::MIN..=f64::MAX, f64::MIN_POSITIVE..=f64::MAX);
    let (growth, waves) = (-EXP_LIMIT..=EXP_LIMIT, -WAVE_LIMIT..=WAVE_LIMIT);
    check_kernel!(..=EXP_LIMIT, EXP_ERROR, 0.0, |x| exp(x), Float::exp);
    check_kernel!(growth, SINH_ERROR, 0.0, |x| sinh_cosh(x).0, Float::sinh);
    check_kernel!(growth, COSH_ERROR, 0.0, |x| sinh_cosh(x).1, Float::cosh);
    check_kernel!(all, TANH_ERROR, 0.0, |x| tanh(x), Float::tanh);
    check_kernel!(normal, LN_ERROR, 0.0, |x| ln(x), Float::ln);
    check_kernel!(waves, WAVE_ERROR, WAVE_DRIFT, |x| sin_cos(x).0, Float::sin);
    check_kernel!(waves, WAVE_ERROR, WAVE_DRIFT, |x| sin_cos(x).1, Float::cos);
    check_kernel!(all, ATAN_ERROR, 0.0, |x| atan(x), Float::atan);
    let recip_cbrt = |x: Float| x.cbrt().recip();
    check_kernel!(normal, CUBE_ROOT_ERROR, 0.0, |x| recip_cube_root(x).0, recip_cbrt);
}

#[test]
fn the_first_guess_at_a_cube_root_is_always_close_enough() {
    on_each_instruction_set(|| {
        for x in arguments(2000).into_iter().filter(|&x| x >= f64::MIN_POSITIVE) {
            assert!(with_vectors!(|V| kernels::recip_cube_root(V::splat(x)).1.all()), "{x:e}");
        }
    });
}

fn computed(operation: impl FnOnce(&mut SimdBatch)) -> SimdBatch {
    let mut result = SimdBatch::default();
    operation(&mut result);
    result
}

fn column(values: &[Interval]) -> SimdBatch {
    computed(|out| out.set(values, HARDWARE))
}

fn points(values: impl IntoIterator<Item = f64>) -> SimdBatch {
    column(&values.into_iter().map(|x| Interval::hardware(x, x)).collect::<Vec<_>>())
}

/// Points, narrow intervals and wide ones, in random order.
fn operands(seed: u64) -> Vec<Interval> {
    let random = &mut Rng::with_seed(seed);
    let mut all = Vec::new();
    for x in arguments(100) {
        let scale = if random.bool() { x } else { 1.0 };
        let reach = (scale * scattered(random, -50, 1)).abs().min(f64::MAX);
        let wide = (x * scattered(random, -4, 1)).abs().min(f64::MAX);
        all.extend([0.0, reach, wide].map(|r| Interval::hardware(x - r, x + r)));
    }
    random.shuffle(&mut all);
    all
}

fn samples(x: &Interval) -> [Float; 3] {
    let (lo, hi) = x.to_f64s();
    [lo, x.approx(), hi].map(|x| real(x.clamp(f64::MIN, f64::MAX)))
}

/// A value that does not exist must have lost its ball.
#[track_caller]
fn assert_encloses(got: &Interval, want: &Float, operands: impl std::fmt::Debug) {
    let (lo, hi) = got.to_f64s();
    let lost = got.same(&Interval::entire(HARDWARE));
    assert!(lost || (lo <= *want && *want <= hi), "{operands:?}: {got:?} misses {want}");
}

fn check_unary(
    name: &str,
    operation: impl Fn(&mut SimdBatch, &SimdBatch),
    exact: impl Fn(Float) -> Float,
) {
    let inputs = operands(2);
    let wanted: Vec<_> = inputs.iter().map(|x| samples(x).map(&exact)).collect();
    on_each_instruction_set(|| {
        let result = computed(|out| operation(out, &column(&inputs)));
        for (row, x) in inputs.iter().enumerate() {
            for want in &wanted[row] {
                assert_encloses(&result.get(row), want, (name, x));
            }
        }
    });
}

const POWERS: [(i32, u32); 11] =
    [(1, 2), (-1, 2), (7, 2), (1, 3), (2, 3), (5, 3), (-1, 3), (-8, 3), (3, 4), (-22, 7), (999, 2)];

#[test]
fn functions_enclose_their_ranges() {
    for f in FUNCTIONS {
        check_unary(&format!("{f:?}"), |out, a| out.apply(f, a), |x| reference(f, x));
    }
    check_unary("neg", SimdBatch::neg, |x| -x);
    check_unary("square", SimdBatch::square, Float::square);
    check_unary("sin", |out, a| out.sin_cos(&mut SimdBatch::default(), a), Float::sin);
    check_unary("cos", |out, a| SimdBatch::default().sin_cos(out, a), Float::cos);
    for (p, q) in POWERS {
        check_unary(&format!("{p}/{q}"), |out, a| out.powq(a, p, q), |x| x.pow(real(p.into()) / q));
    }
}

type Binary = (fn(&mut SimdBatch, &SimdBatch, &SimdBatch), fn(Float, Float) -> Float);
const BINARY: [Binary; 4] = [
    (SimdBatch::add, |x, y| x + y),
    (SimdBatch::sub, |x, y| x - y),
    (SimdBatch::mul, |x, y| x * y),
    (SimdBatch::div, |x, y| x / y),
];

#[test]
fn arithmetic_encloses_its_range_and_a_single_row_stands_for_all() {
    let (left, right, one) = (operands(3), operands(4), [Interval::hardware(0.3, 0.31)]);
    on_each_instruction_set(|| {
        for (a, b) in [(&left[..], &right[..]), (&one, &right), (&left, &one), (&one, &one)] {
            for (operation, exact) in BINARY {
                let result = computed(|out| operation(out, &column(a), &column(b)));
                assert_eq!(result.len(), a.len().max(b.len()));
                for row in 0..result.len() {
                    let (a, b) = (&a[row % a.len()], &b[row % b.len()]);
                    for (x, y) in samples(a).iter().flat_map(|x| samples(b).map(|y| (x, y))) {
                        assert_encloses(&result.get(row), &exact(x.clone(), y), (a, b));
                    }
                }
            }
        }
    });
}

#[track_caller]
fn assert_tight(x: &Interval, units: f64) {
    let (lo, hi) = x.to_f64s();
    assert!(x.is_bounded() && hi - lo <= 2.0 * units * UNIT * hi.abs(), "{x:?}");
}

#[test]
fn results_at_points_are_a_few_ulps_wide() {
    on_each_instruction_set(|| {
        let a = points((5..100).map(|i| f64::from(i) / 100.0));
        let functions = KERNELS.map(|f| computed(|out| out.apply(f, &a)));
        let powers = POWERS[..9].iter().map(|&(p, q)| computed(|out| out.powq(&a, p, q)));
        for result in functions.into_iter().chain(powers) {
            (0..a.len()).for_each(|row| assert_tight(&result.get(row), 24.0));
        }
        let beyond_the_kernel = computed(|out| out.apply(Sin, &points([1e7])));
        assert!(beyond_the_kernel.get(0).log2_width() < -27.0);
    });
}

#[test]
fn a_lost_ball_stays_lost() {
    on_each_instruction_set(|| {
        let (zero, huge) = (points([0.0]), points([1e300]));
        for lost in [
            column(&[Interval::entire(HARDWARE)]),
            column(&[Interval::pow2(5000, 100)]),
            computed(|out| out.mul(&huge, &huge)),
            computed(|out| out.div(&zero, &zero)),
            computed(|out| out.apply(Sqrt, &zero)),
            computed(|out| out.apply(Asin, &huge)),
        ] {
            let mut results = FUNCTIONS.map(|f| computed(|out| out.apply(f, &lost))).to_vec();
            results.extend(POWERS.map(|(p, q)| computed(|out| out.powq(&lost, p, q))));
            for (operation, _) in BINARY {
                results.push(computed(|out| operation(out, &lost, &zero)));
                results.push(computed(|out| operation(out, &zero, &lost)));
            }
            results.push(computed(|out| out.reduce(&lost, &zero)));
            assert!(results.iter().all(|result| !result.get(0).is_bounded()));
            assert!(!lost.dot(0, &zero).is_bounded());
        }
    });
}

#[test]
fn fine_intervals_are_enclosed() {
    for n in 1..200 {
        let x = Interval::int(n, 150).apply(Sqrt).scale2(11 * n as i32 - 1200);
        assert!(column(std::slice::from_ref(&x)).get(0).contains(&x));
    }
}

#[test]
fn rows_are_rearranged() {
    let rows = |a: &SimdBatch| (0..a.len()).map(|row| a.get(row).approx()).collect::<Vec<_>>();
    on_each_instruction_set(|| {
        for (len, times) in (1..10).flat_map(|len| (1..10).map(move |times| (len, times))) {
            let values: Vec<f64> = (0..len).map(|i| f64::from(2 * i + 3)).collect();
            let a = points(values.clone());
            let mut tiled = computed(|out| out.tile(&a, times));
            assert_eq!(rows(&tiled), values.repeat(times));
            tiled.append(&a);
            assert_eq!(rows(&tiled), values.repeat(times + 1));
            let repeated: Vec<f64> = values.iter().flat_map(|&x| vec![x; times]).collect();
            assert_eq!(rows(&computed(|out| out.repeat(&a, times))), repeated);
        }
    });
}

#[test]
fn sums_are_tight_however_long_and_ignore_their_neighbours() {
    let random = &mut Rng::with_seed(5);
    for (terms, rows) in [(1, 1), (2, 3), (3, 4), (7, 5), (8, 9), (5001, 2)] {
        let mut draw = |len| (0..len).map(|_| random.f64()).collect::<Vec<_>>();
        let (values, weights) = (draw(terms * rows), draw(terms));
        let check = |got: Interval, start: usize, step: usize| {
            let products = (0..terms).map(|j| real(weights[j]) * values[start + j * step]);
            assert_encloses(&got, &products.fold(real(0.0), |sum, x| sum + x), (terms, rows));
            assert_tight(&got, 8.0);
        };
        on_each_instruction_set(|| {
            let (mut a, weights) = (points(values.clone()), points(weights.clone()));
            let sums = computed(|out| out.reduce(&a, &weights));
            (0..rows).for_each(|row| check(sums.get(row), row, rows));
            a.append(&column(&[Interval::entire(HARDWARE)]));
            (0..rows).for_each(|block| check(a.dot(block * terms, &weights), block * terms, 1));
        });
    }
}
