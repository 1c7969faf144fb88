use super::{HARDWARE, Interval};
use crate::number::Elementary::*;
use crate::number::testing::{FUNCTIONS, Random, cases, holds, long_ends, reference, samples};
use rug::ops::Pow;
use rug::{Float, Rational};

const PRECISIONS: [u32; 6] = [HARDWARE, 64, 116, 200, 372, 600];

type Operation = (fn(&Interval, &Interval) -> Interval, fn(Float, &Float) -> Float);
const OPERATIONS: [Operation; 4] = [
    (|a, b| a + b, |x, y| x + y),
    (|a, b| a - b, |x, y| x - y),
    (|a, b| a * b, |x, y| x * y),
    (|a, b| a / b, |x, y| x / y),
];

fn point(x: f64) -> Interval {
    Interval::hardware(x, x)
}

#[test]
fn hardware_arithmetic_rounds_as_mpfr_does() {
    let mut random = Random(1);
    let edges = [0.0, 1.0, 3.0, 5e-324, 1e-308, f64::MIN_POSITIVE, f64::MAX, 1.0f64.next_down()];
    let mut operand = || match random.signed(40) {
        i @ -7..=7 => point(edges[i.unsigned_abs() as usize].copysign(i.into())),
        _ => random.interval(HARDWARE).midpoint(),
    };
    for _ in 0..cases(20_000) {
        let (a, b) = (operand(), operand());
        let root: fn(&Interval, &Interval) -> Interval = |a, _| a.apply(Sqrt);
        for operation in OPERATIONS.map(|(operation, _)| operation).into_iter().chain([root]) {
            let (fast, tightest) = (operation(&a, &b), operation(&a.rounded(64), &b));
            assert!(fast.contains(&tightest), "{a:?} {b:?}");
            if [&a, &b, &fast].iter().all(|x| x.log2_mignitude().abs() < 1021.0) {
                assert!(fast.same(&tightest.rounded(HARDWARE)), "{a:?} {b:?}");
            }
        }
    }
}

#[test]
fn operations_enclose_their_values() {
    let mut random = Random(2);
    for _ in 0..cases(3000) {
        let mut operand = || {
            let precision = PRECISIONS[random.below(9).saturating_sub(3) as usize];
            random.interval(precision)
        };
        let (a, b) = (operand(), operand());
        let (k, q) = (random.signed(40), 1 + random.below(40));
        let precision = a.precision().max(b.precision());
        let minus_a = -&a;
        let dot = Interval::dot([(&a, &a), (&a, &b), (&a, &b), (&b, &minus_a), (&b, &b)]);
        let (power, root) = (a.pow(&b), a.powq(k, q));
        for (x, y) in samples(&a.rounded(precision)).zip(samples(&b)) {
            let check = |result: &Interval, value: Float| {
                assert!(!value.is_finite() || holds(result, &value), "{a:?} {b:?} {k} {q}");
            };
            for (operation, exact) in OPERATIONS {
                assert_eq!(operation(&a, &b).precision(), precision);
                check(&operation(&a, &b), exact(x.clone(), &y));
            }
            check(&dot, (x.clone() + &y) * &x + Float::with_val(x.prec(), y.square_ref()));
            check(&a.mul_int(k.into()), x.clone() * k);
            check(&a.div_int(k.into()), x.clone() / k);
            check(&a.scale2(60 * k), x.clone() << (60 * k));
            check(&a.powi(k), x.clone().pow(k));
            if x >= 0 {
                check(&power, x.clone().pow(&y));
                let (k, q) = Rational::from((k, q)).into_numer_denom();
                check(&root, x.clone().root(q.to_u32().unwrap()).pow(k));
            }
        }
    }
}

#[test]
fn functions_enclose_their_values() {
    let mut random = Random(3);
    for (precision, function) in PRECISIONS.into_iter().flat_map(|p| FUNCTIONS.map(|f| (p, f))) {
        for _ in 0..cases(if precision == HARDWARE { 1500 } else { 100 }) {
            let x = random.interval(precision);
            let (result, (sin, cos)) = (x.apply(function), x.sin_cos());
            for sample in samples(&x) {
                let value = reference(function, sample);
                assert!(!value.is_finite() || holds(&result, &value), "{function:?} {x:?}");
                assert!(function != Sin || holds(&sin, &value), "{x:?}");
                assert!(function != Cos || holds(&cos, &value), "{x:?}");
            }
            if x.is_point() && result.log2_mignitude().abs() < 1000.0 {
                let ulps = result.log2_width() - result.log2_mignitude() + f64::from(precision);
                assert!(ulps < if function == XLnX { 3.2 } else { 2.2 }, "{function:?} {x:?}");
            }
        }
    }
}

#[test]
fn exact_results_stay_exact() {
    for precision in PRECISIONS {
        let int = |n| Interval::int(n, precision);
        assert!((int(1) - int(1) * int(1)).is_zero());
        assert!((int(0) * Interval::entire(precision)).is_zero());
        assert!(int(0).apply(Exp).same(&int(1)) && int(0).apply(Cos).same(&int(1)));
        assert!(int(0).apply(Sin).is_zero() && int(1).apply(Ln).is_zero());
        assert!(int(4).apply(Sqrt).same(&int(2)) && int(27).powq(2, 3).same(&int(9)));
        assert_eq!(int(3).div_int(-8).to_rational(), Some(Rational::from((-3, 8))));
    }
}

#[test]
fn constants_are_enclosed() {
    for precision in PRECISIONS {
        assert!(Interval::pi(precision).surrounds(&Interval::pi(precision + 64)));
        let huge = Rational::from(10).pow(400u32);
        for value in
            [Rational::from((1, 10)), Rational::from(i64::MAX), -huge.clone(), huge.recip()]
        {
            let (lo, hi) = Interval::rational(&value, precision).to_floats();
            assert!(lo <= value && value <= hi);
        }
        assert!(!Interval::pow2(i64::MAX, precision).is_bounded());
        assert!(Interval::pow2(i64::MIN, precision).contains_zero());
    }
}

#[test]
fn midpoints_split_whatever_can_be_split() {
    let mut random = Random(4);
    for precision in [HARDWARE, 64] {
        for _ in 0..cases(2000) {
            let x = random.interval(precision);
            let middle = x.midpoint();
            assert!(middle.is_point() && x.contains(&middle), "{x:?}");
            assert!(x.above().surrounds(&x.above().midpoint()) || x.log2_magnitude() > 1023.0);
            let truth = x.rounded(precision + 64).width().log2_magnitude();
            assert!(
                x.log2_width() == truth || (x.log2_width() - truth).abs() < 0.1 || !x.is_bounded()
            );
        }
    }
    for x in [1.0, 1.0f64.next_down(), -1.0f64.next_up(), -5e-324, 0.0, 5e-324, 1e308] {
        assert!(Interval::hardware(x, x.next_up().next_up()).midpoint().same(&point(x.next_up())));
    }
}

#[test]
fn huge_and_tiny_arguments_are_answered() {
    for precision in PRECISIONS {
        let three = Interval::int(3, precision);
        let sizes = [-(1 << 30), -100_000_000, -70_000, 20, 28, 50, 70_000, 100_000_000, 1 << 30];
        let values = sizes.map(|size| Interval::pow2(size, precision));
        for x in values.iter().flat_map(|x| [x.clone(), -x]) {
            for function in [Sin, Cos, Tanh, Erf] {
                assert!(Interval::hardware(-1.0, 1.0).contains(&x.apply(function)));
            }
            for function in [Exp, Sinh, Atan, Tan, Asin, Acos, Cosh, Sqrt, Ln] {
                assert_eq!(x.apply(function).precision(), precision);
            }
            assert!((&x + &three - &x).contains(&three));
            assert!(three.pow(&x).is_nonnegative() && x.powi(i32::MIN).is_nonnegative());
            assert!(x.abs().powq(1, 3).powi(3).meets(&x.abs()));
        }
        let sine = Interval::pow2(1000, precision).apply(Sin);
        assert!(sine.log2_width() < 2.0 - f64::from(precision));
    }
}

#[test]
fn long_error_functions_are_enclosed_up_to_where_they_reach_one() {
    for precision in [HARDWARE, 116, 500, 2000] {
        for thirds in (1..120).step_by(3) {
            let x = Interval::int(-thirds, precision).div_int(3);
            let result = x.apply(Erf);
            assert!(long_ends(&x).into_iter().all(|end| holds(&result, &end.erf())), "{x:?}");
            assert!(result.log2_width() < 4.0 - f64::from(precision), "{x:?}");
        }
    }
}
