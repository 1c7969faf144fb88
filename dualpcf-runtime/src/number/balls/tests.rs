use super::Balls;
use crate::number::Elementary::*;
use crate::number::testing::{
    FUNCTIONS, KERNELS, Random, cases, edges_and_scattered, holds, reference, samples,
};
use crate::number::{Batch, HARDWARE, Interval};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

const PRECISIONS: [u32; 8] = [HARDWARE, 100, 192, 200, 350, 500, 700, 2100];

const POWERS: [(i32, u32); 11] =
    [(1, 2), (-1, 2), (7, 2), (1, 3), (2, 3), (5, 3), (-1, 3), (-8, 3), (3, 4), (-22, 7), (999, 2)];

type Binary = (fn(&mut Balls, &Balls, &Balls), fn(Float, Float) -> Float);
const BINARY: [Binary; 4] = [
    (Balls::add, |x, y| x + y),
    (Balls::sub, |x, y| x - y),
    (Balls::mul, |x, y| x * y),
    (Balls::div, |x, y| x / y),
];

fn column(values: &[Interval], precision: u32) -> Balls {
    computed(|column| column.set(values, precision))
}

fn computed(operation: impl FnOnce(&mut Balls)) -> Balls {
    let mut result = Balls::default();
    operation(&mut result);
    result
}

fn points(values: impl IntoIterator<Item = f64>, precision: u32) -> Balls {
    column(&Vec::from_iter(values.into_iter().map(|x| Interval::hardware(x, x))), precision)
}

/// Points, narrow intervals and wide ones. On hardware they visit every edge of a kernel.
fn operands(random: &mut Random, count: usize, precision: u32) -> Vec<Interval> {
    let mut all = Vec::from_iter((0..cases(count)).map(|_| random.interval(precision)));
    all.extend([-(1 << 30), -(1 << 29), 1 << 29].map(|size| Interval::pow2(size, precision)));
    for x in if precision == HARDWARE { edges_and_scattered(100) } else { Vec::new() } {
        let scale = if random.below(2) == 0 { x } else { 1.0 };
        for reach in [0.0, scale * random.scattered(-50, 1), x * random.scattered(-4, 1)] {
            let (reach, place) = (reach.abs().min(f64::MAX), random.below(all.len() as u32));
            all.insert(place as usize, Interval::hardware(x - reach, x + reach));
        }
    }
    all
}

/// A value that does not exist must have lost its ball.
fn encloses(ball: &Interval, value: &Float) -> bool {
    holds(ball, value) || ball.same(&Interval::entire(HARDWARE))
}

#[test]
fn columns_keep_their_shape() {
    for precision in PRECISIONS {
        let ints = |values: &[i32]| points(values.iter().map(|&n| n.into()), precision);
        let check = |result: Balls, expected: &[i64]| {
            assert_eq!(result.len(), expected.len());
            for (row, &value) in expected.iter().enumerate() {
                let ball = result.get(row);
                assert!(ball.contains(&Interval::int(value, 64)), "{ball:?} for {value}");
                assert!(ball.log2_width() < 16.0 - f64::from(Balls::granted(precision)));
            }
        };
        let (a, b, six) = (ints(&[1, -2, 3]), ints(&[4, 0, -6]), ints(&[6]));
        check(computed(|c| c.add(&a, &b)), &[5, -2, -3]);
        check(computed(|c| c.sub(&six, &b)), &[2, 6, 12]);
        check(computed(|c| c.mul(&a, &six)), &[6, -12, 18]);
        check(computed(|c| c.div(&six, &a)), &[6, -3, 2]);
        check(computed(|c| c.div(&b, &a)), &[4, 0, -2]);
        check(computed(|c| c.div(&b, &ints(&[-2]))), &[-2, 0, 3]);
        check(computed(|c| c.neg(&b)), &[-4, 0, 6]);
        check(computed(|c| c.square(&a)), &[1, 4, 9]);
        check(computed(|c| c.powq(&ints(&[8, 27]), 2, 3)), &[4, 9]);
        if precision > HARDWARE {
            // A hardware ball is never a point, so this one would cross the edge.
            check(computed(|c| c.powq(&ints(&[0]), 2, 3)), &[0]);
        }
        check(computed(|c| c.slice(&a, 1..3)), &[-2, 3]);
        check(computed(|c| c.tile(&a, 2)), &[1, -2, 3, 1, -2, 3]);
        check(computed(|c| c.repeat(&a, 2)), &[1, 1, -2, -2, 3, 3]);
        let mut both = a.clone();
        both.append(&b);
        check(computed(|c| c.reduce(&both, &ints(&[2, -1]))), &[-2, -4, 12]);
        check(column(&[both.dot(2, &a)], precision), &[-5]);
    }
}

#[test]
fn functions_enclose_or_give_up_outside_their_domain() {
    let mut random = Random(1);
    for precision in PRECISIONS {
        let values = operands(&mut random, 60, precision);
        let (a, mut cos) = (column(&values, precision), Balls::default());
        let check = |name: &str, result: Balls, exact: &dyn Fn(Float) -> Float| {
            for (row, x) in values.iter().enumerate() {
                let ball = result.get(row);
                // MPFR would take long to reduce an angle of millions of bits.
                let mut samples = samples(x).filter(|x| x.get_exp() < Some(1 << 20));
                assert!(samples.all(|x| encloses(&ball, &exact(x))), "{name} {x:?}: {ball:?}");
            }
        };
        // MPFR's erfc takes long at many bits, and has no kernel here.
        for f in FUNCTIONS.into_iter().filter(|&f| f != Erfc || precision <= 200) {
            check(&format!("{f:?}"), computed(|c| c.apply(f, &a)), &|x| reference(f, x));
        }
        check("sin", computed(|sin| sin.sin_cos(&mut cos, &a)), &Float::sin);
        check("cos", cos, &Float::cos);
        check("neg", computed(|c| c.neg(&a)), &|x| -x);
        check("square", computed(|c| c.square(&a)), &Float::square);
        for (p, q) in POWERS {
            let exact = |x: Float| if x < 0 { x.ln() } else { x.root(q).pow(p) };
            check(&format!("{p}/{q}"), computed(|c| c.powq(&a, p, q)), &exact);
        }
    }
}

#[test]
fn arithmetic_encloses_its_range_and_a_single_row_stands_for_all() {
    let mut random = Random(2);
    for precision in PRECISIONS {
        let [left, right] = [(); 2].map(|()| operands(&mut random, 300, precision));
        let one = [Interval::hardware(0.3, 0.31).rounded(precision)];
        for (a, b) in [(&left[..], &right[..]), (&one, &right), (&left, &one), (&one, &one)] {
            for (operation, exact) in BINARY {
                let result =
                    computed(|c| operation(c, &column(a, precision), &column(b, precision)));
                assert_eq!(result.len(), a.len().max(b.len()));
                for row in 0..result.len() {
                    let (a, b, ball) = (&a[row % a.len()], &b[row % b.len()], result.get(row));
                    for (x, y) in samples(a).flat_map(|x| samples(b).map(move |y| (x.clone(), y))) {
                        assert!(encloses(&ball, &exact(x, y)), "{a:?} and {b:?}: {ball:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn functions_of_points_lose_few_bits() {
    let mut random = Random(3);
    for precision in PRECISIONS {
        let points = (0..cases(10)).map(|_| random.fraction(precision).abs() / 2u32 + 0.25);
        let points = Vec::from_iter(points.map(|x: Float| Interval::from_floats(x.clone(), x)));
        for function in FUNCTIONS.into_iter().filter(|&function| function != Acosh) {
            let result = computed(|c| c.apply(function, &column(&points, precision)));
            for (row, x) in points.iter().enumerate() {
                let lost = result.get(row).log2_width() + f64::from(Balls::granted(precision));
                assert!(lost < 12.0, "{function:?} {x:?} loses {lost} bits");
            }
        }
    }
}

/// Arguments at the edges of the tables' digits and of the periods, where an index could slip.
#[test]
fn tabulated_functions_hold_their_values_at_awkward_points() {
    for precision in [576, 1024, 4096] {
        let (pi, ln2) =
            (Float::with_val(precision, Constant::Pi), Float::with_val(precision, Constant::Log2));
        let one = Float::with_val(precision, 1);
        let anchors = [
            one.clone(),
            one.clone() >> 8,
            one.clone() >> 32,
            one << 23,
            ln2,
            pi.clone() >> 1,
            pi * 1000,
        ];
        let offsets = [precision, 64, 48, 33].map(|bits| Float::with_val(64, 1) >> bits);
        let near = |x: &Float| {
            offsets.each_ref().map(|d| [x.clone() + d, x.clone() - d, -(x.clone() - d)])
        };
        let points = anchors.iter().flat_map(near).flatten().chain(anchors.clone());
        let points = Vec::from_iter(points.map(|x| Interval::from_floats(x.clone(), x)));
        for function in [Exp, Ln, Sin, Cos, Atan] {
            let result = computed(|c| c.apply(function, &column(&points, precision)));
            for (row, x) in points.iter().enumerate() {
                let value = reference(function, Float::with_val(precision + 64, x.to_floats().0));
                let ball = result.get(row);
                let lost = ball.log2_width() - ball.log2_magnitude() + f64::from(precision);
                assert!(value.is_nan() || holds(&ball, &value), "{function:?} {x:?}");
                assert!(!value.is_normal() || lost < 8.0, "{function:?} {x:?} loses {lost} bits");
            }
        }
    }
}

#[track_caller]
fn assert_tight(x: &Interval, units: f64) {
    let (lo, hi) = x.to_f64s();
    assert!(x.is_bounded() && hi - lo <= units * f64::EPSILON * hi.abs(), "{x:?}");
}

#[test]
fn hardware_results_at_points_are_a_few_ulps_wide() {
    let a = points((5..100).map(|i| f64::from(i) / 100.0), HARDWARE);
    let functions = KERNELS.map(|f| computed(|c| c.apply(f, &a)));
    let powers = POWERS[..9].iter().map(|&(p, q)| computed(|c| c.powq(&a, p, q)));
    for result in functions.into_iter().chain(powers) {
        (0..a.len()).for_each(|row| assert_tight(&result.get(row), 24.0));
    }
    let beyond_the_kernel = computed(|c| c.apply(Sin, &points([1e7], HARDWARE)));
    assert!(beyond_the_kernel.get(0).log2_width() < -27.0);
}

#[test]
fn a_lost_ball_stays_lost() {
    for precision in PRECISIONS {
        let (zero, huge) = (points([0.0], precision), points([1e300], precision));
        let mut all = vec![
            column(&[Interval::entire(HARDWARE)], precision),
            computed(|c| c.div(&zero, &zero)),
            computed(|c| c.apply(Asin, &huge)),
        ];
        if precision == HARDWARE {
            all.push(column(&[Interval::pow2(5000, 100)], precision));
            all.extend([computed(|c| c.mul(&huge, &huge)), computed(|c| c.apply(Sqrt, &zero))]);
        }
        for lost in all {
            let mut results = FUNCTIONS.map(|f| computed(|c| c.apply(f, &lost))).to_vec();
            results.extend(POWERS.map(|(p, q)| computed(|c| c.powq(&lost, p, q))));
            for (operation, _) in BINARY {
                results.push(computed(|c| operation(c, &lost, &zero)));
                results.push(computed(|c| operation(c, &zero, &lost)));
            }
            results.push(computed(|c| c.reduce(&lost, &zero)));
            assert!(results.iter().all(|result| !result.get(0).is_bounded()));
            assert!(!lost.dot(0, &zero).is_bounded());
        }
    }
}

#[test]
fn hardware_balls_enclose_fine_intervals() {
    for n in 1..200 {
        let x = Interval::int(n, 150).apply(Sqrt).scale2(11 * n as i32 - 1200);
        assert!(column(std::slice::from_ref(&x), HARDWARE).get(0).contains(&x));
    }
}

#[test]
fn hardware_sums_are_tight_however_long_and_ignore_their_neighbours() {
    let mut random = Random(5);
    for (terms, rows) in [(1, 1), (2, 3), (3, 4), (7, 5), (8, 9), (5001, 2)] {
        let mut draw = |len| Vec::from_iter((0..len).map(|_| random.scattered(-3, 0).abs()));
        let (values, weights) = (draw(terms * rows), draw(terms));
        let check = |got: Interval, start: usize, step: usize| {
            let term = |j: usize| Float::with_val(200, weights[j]) * values[start + j * step];
            assert!(holds(&got, &(0..terms).fold(Float::new(200), |sum, j| sum + term(j))));
            assert_tight(&got, 8.0);
        };
        let [mut a, weights] = [&values, &weights].map(|rows| points(rows.clone(), HARDWARE));
        let sums = computed(|c| c.reduce(&a, &weights));
        (0..rows).for_each(|row| check(sums.get(row), row, rows));
        a.append(&column(&[Interval::entire(HARDWARE)], HARDWARE));
        (0..rows).for_each(|block| check(a.dot(block * terms, &weights), block * terms, 1));
    }
}
