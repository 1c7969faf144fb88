//! Integrals against closed forms, and against values from mpmath.

mod antiderivatives;
mod parse;

use super::adaptive::Quadrature;
use super::*;
use crate::clock::Clock;
use crate::number::Interval;
use std::time::Duration;

/// Tolerances, and precisions that should reach them.
const GOALS: [(f64, u32); 3] = [(-36.0, 53), (-100.0, 128), (-200.0, 256)];

/// Integrates `from; to; integrand`.
fn run_for(
    problem: &str,
    tolerance: f64,
    precision: u32,
    timeout: Duration,
) -> Result<Quadrature, Step> {
    let [from, to, integrand] = problem.split(';').collect::<Vec<_>>()[..] else {
        panic!("{problem}")
    };
    let [from, to] = [from, to].map(|limit| parse::constant(limit, precision));
    let tape = parse::tape(integrand, precision);
    let clock = Clock::new(timeout, None);
    let sum = integrate(&tape, [&from, &to], Reports::Nothing, tolerance, precision, &clock);
    sum.map_err(|failure| match failure {
        Failure::Outside(slot) => tape.steps[slot as usize],
        failure => panic!("{failure:?}"),
    })
}

/// As `run_for`, for a problem that must end of itself.
fn run(problem: &str, tolerance: f64, precision: u32) -> Result<Quadrature, Step> {
    let timeout = Duration::from_secs(20);
    let clock = Clock::new(timeout, None);
    let result = run_for(problem, tolerance, precision, timeout);
    assert!(clock.stopped().is_none(), "{problem} at {precision} bits did not end");
    result
}

/// Checks each `from; to; integrand = value` at each goal.
fn check_at(goals: &[(f64, u32)], cases: &[&str]) {
    for case in cases {
        let (problem, value) = case.split_once('=').unwrap();
        for &(tolerance, precision) in goals {
            // Figures from mpmath are rounded to 80 digits.
            let expected = parse::constant(value, 1000) + Interval::pow2(-260, 53).symmetric();
            let found = run(problem, tolerance, precision)
                .unwrap_or_else(|step| panic!("{case}: {step:?}"))
                .value;
            assert!(found.meets(&expected), "{case}: {found:?} misses {expected:?}");
            assert!(
                found.is_bounded() && found.log2_width() <= tolerance,
                "{case}: {found:?} at {precision} bits"
            );
        }
    }
}

fn check(cases: &[&str]) {
    check_at(&GOALS, cases);
    // Loose tolerances expose a remainder that is too small.
    check_at(&[(f64::INFINITY, 53), (-3.0, 53), (-12.0, 53), (-25.0, 128)], cases);
}

#[test]
fn rules_are_narrow_and_exact_on_polynomials() {
    for (degree, precision) in
        [(1, 53), (7, 53), (64, 53), (20, 100), (128, 384), (2, 512), (300, 1500)]
    {
        let rule = gauss_rule(degree, precision);
        let points = rule.nodes.len() as i32;
        assert!(points as usize >= degree);
        for x in rule.nodes.iter().chain(&rule.weights) {
            assert!(x.log2_width() < 10.0 - f64::from(precision), "{x:?}");
        }
        for power in [0, 2, points, 2 * points - 2] {
            let powers: Vec<_> = rule.nodes.iter().map(|x| x.powi(power)).collect();
            let sum = Interval::dot(powers.iter().zip(&rule.weights));
            assert!(sum.contains(&Interval::int(2, 2 * precision).div_int((power + 1).into())));
        }
    }
}

#[test]
fn smooth_integrands() {
    check(&[
        "0; 1; 3 = 3",
        "1; 1; exp(x) = 0",
        "-1; 2; x^5 - x/3 = 10",
        "0; 1; x^200 = 1/201",
        "0; 1; 4/(1 + x^2) = pi",
        "0; pi; sin(x) * cos(x)^2 = 2/3",
        "1/3; 3; ln(x) = 10/3 * ln(3) - 8/3",
        "0; 1; x^2 * cos(10 * pi * x) = 1/(50 * pi * pi)",
        "0; 1.5; tan(x) = -ln(cos(1.5))",
        "1; 8; x^(-2/3) + x^-2 = 31/8",
        "0; 1; 2^x + (1 + x)^pi = 1/ln(2) + (exp(ln(2) * (pi + 1)) - 1)/(pi + 1)",
        "0; 1; erf(x) + atan(x) = erf(1) + (exp(-1) - 1)/sqrt(pi) + pi/4 - ln(2)/2",
        "-3; 5; tanh(x) = ln(cosh(5)/cosh(3))",
        "0; 5; exp(x) * sin(exp(x)) = cos(1) - cos(exp(5))",
    ]);
}

#[test]
fn peaks() {
    check(&[
        "0; 9; 3 * (sin(40 * x) - exp(-900 * (x - 2)^2)) - x = 3 * (1 - cos(360))/40 - sqrt(pi)/10 - 81/2",
        "-5000; 1; exp(-((x - 0.7)/0.05)^2) = sqrt(pi)/40 * (1 + erf(6))",
        "0; 1; 1/cosh(1000 * (x - 0.6))^2 + x = (tanh(400) + tanh(600))/1000 + 1/2",
        "0; 1; 0.001/(0.000001 + (x - 0.3)^2) = atan(700) + atan(300)",
        "0; 1; 1/(x + 10^-200) = ln(1 + 10^200)",
    ]);
    check_at(
        &[(-100.0, 256)],
        &[
            "0; 1; 10^-30/(10^-60 + (x - 1/3)^2) = atan(10^30/3) + atan(2 * 10^30/3)",
            "0; 1; 1/((x + 10^20) - 10^20 + 1) = ln(2)",
            "0; 1; exp(1000 * x)/exp(1000) = (1 - exp(-1000))/1000",
        ],
    );
}

/// Here boxes that fail are quartered, whether a singularity or overestimation is the cause.
#[test]
fn many_digits_near_singularities() {
    for (problem, value) in [
        ("0; 1; 1/(1 + x^4)", "(pi + 2 * ln(1 + sqrt(2)))/sqrt(32)"),
        ("-1; 1; 1/(1 + 4 * x^2)", "atan(2)"),
        ("0; 1; 1/(1 - x + x^2)", "2 * pi/sqrt(27)"),
        ("0; 2; sqrt(1 + x^2)", "sqrt(5) + ln(2 + sqrt(5))/2"),
        ("0; 6; x * sin(x^2)", "(1 - cos(36))/2"),
    ] {
        let found = run(problem, -600.0, 640).unwrap().value;
        assert!(found.contains(&parse::constant(value, 1000)), "{problem}: {found:?}");
        assert!(found.log2_width() <= -600.0, "{problem}: {found:?}");
    }
}

#[test]
fn a_middle_integrand_may_magnify_the_innermost_error() {
    let problem = "0; 1; 10^-30 * int(y, 0, 1, 1/int(z, 0, 1, 10^-30 * exp(3 * (x + y + z))))";
    check_at(
        &[(-25.0, 53)],
        &[&format!("{problem} = (1 - exp(-3)) * (1 - exp(-3))/(3 * (exp(3) - 1))")],
    );
}

#[test]
fn nested_integrals() {
    check_at(
        &[(f64::INFINITY, 53), (-8.0, 53), (-36.0, 53), (-70.0, 128)],
        &[
            "0; 1; int(y, 0, 1, x * exp(x * y)) = exp(1) - 2",
            "0; 1; int(y, 0, x, int(z, y, x, exp(z))) = 3 - exp(1)",
            "0; 1; int(y, x, 0, cos(y)) = cos(1) - 1",
            "0; 1; int(y, 0, 1, int(z, 0, 1, x * z + sin(y))) = 5/4 - cos(1)",
            "0; 1; int(y, 0, 1, (x * y - int(z, 0, 1, x * z))^2) = 1/36",
            "0; 1; x * int(y, 0, 1, exp(y)) = (exp(1) - 1)/2",
            "0; 1; int(y, 1, 2, 5) + int(y, 0, x, x) = 16/3",
            "1; 2; 1/int(y, 0, 1, x * (y - 0.4)) = 10 * ln(2)",
            "0; 1; int(y, 0, 1, x/(1 - y + y^2)) = pi/sqrt(27)",
            "0; 1; int(y, 0, 1, 1/(0.01 + (x - y)^2)) = 20 * atan(10) - ln(101)",
            "0; 1; int(y, 0, 1, sqrt(x + y)) = (16 * sqrt(2) - 8)/15",
        ],
    );
    check_at(
        &[(-40.0, 128)],
        &["0; 1; 10^12 * int(y, 0, 1, x * exp(x * y)) = 10^12 * (exp(1) - 2)"],
    );
}

#[test]
fn a_mesh_is_graded_towards_a_bounded_singularity() {
    check_at(
        &[(f64::INFINITY, 53), (-12.0, 53), GOALS[0], GOALS[1]],
        &[
            "0; 1; 4 * sqrt(1 - x^2) = pi",
            "0; 1; sqrt((x - 1/3)^2) = 5/18",
            "0; 1; exp(-1/x) * (1 + 2 * x) = exp(-1)",
            "0; 1; sqrt(x + 10^-20) = 2/3 * ((1 + 10^-20) * sqrt(1 + 10^-20) - 10^-30)",
        ],
    );
}

#[test]
fn a_range_alone_proves_nothing_defined() {
    for (problem, is_proved) in [
        ("0; 1; atan(1/(x - 0.3))", true),
        ("0; 1; 10^-30 * sqrt(x^2 - x + 0.26)", true),
        ("0; 1; 0/(sin(x)^2 + cos(x)^2 - 1)", false),
        ("0; 1; 10^-30 * sqrt(sin(x)^2 + cos(x)^2 - 1)", false),
        ("0; 1; 0/(sqrt((x - 0.9999)^2) - x + 0.9999)", false),
        ("0; 1; int(y, 0, 1, x + 0/(sin(y)^2 + cos(y)^2 - 1))", false),
    ] {
        let found = run(problem, -20.0, 53);
        assert_eq!(found.is_ok_and(|found| found.unproved.is_none()), is_proved, "{problem}");
    }
}

#[test]
fn a_sum_that_cancels_is_taken_again_with_more_bits() {
    check_at(
        &[(-42.0, 53)],
        &[
            "0; 7; exp(x) * sin(exp(x))/1000 = (cos(1) - cos(exp(7)))/1000",
            "0; 1; (x + 2^40)^2 - 2^80 - 2^41 * x = 1/3",
        ],
    );
}

#[test]
fn an_inner_integrand_may_be_undefined_at_its_midpoint() {
    check_at(
        &[(-20.0, 53)],
        &[
            "0; 1; int(y, -1, 1, atan(1/y) * sqrt(x + y * y + 0.01)) = 0",
            "0; 1; sqrt(x) * int(y, -1, 1, exp(x - 1/y^2)) = 0.223687626050706657800956418859",
        ],
    );
}

#[test]
fn divergent_integrals_are_unbounded() {
    for problem in [
        "0; 1; 1/x",
        "-1; 1; 1/x",
        "0; 1; 1/(x - 0.3)",
        "0; 1; 1/(x - 0.3)^2",
        "0; 2; tan(x)",
        "0; pi/2; tan(x)",
        "0; 1; x^(-3/2)",
        "0; 1; ln(x)/x",
        "0; 1; cos(x)/x",
        "0; 1; sin(x)/x^2",
        "0; 1; (sin(x) + 10^-40)/x",
        "0; 1; 1/(1 - x^2)",
        "0; sqrt(2); 1/(2 - x^2)",
        "0; 1; int(y, 0, 1, 1/(x - y))",
        "0; 1; atan(int(y, 0, 1, x/y))",
        "0; 1; x * atan(int(y, 0, 1, 1/y))",
        "0; 1; 1/(x - hull(0.5, 2))",
    ] {
        for (tolerance, precision) in [(f64::INFINITY, 53), GOALS[0], GOALS[1]] {
            let found = run(problem, tolerance, precision).unwrap();
            assert!(!found.value.is_bounded() && found.singular, "{problem}: {found:?}");
        }
    }
}

#[test]
fn steps_outside_their_domain_are_named() {
    use crate::number::Elementary::{Asin, Ln, Sqrt};
    for (problem, function) in [
        ("0; 1; sqrt(x - 0.5)", Sqrt),
        ("0; 1; 1 + 0 * sqrt(0.999 - x)", Sqrt),
        ("0; 1; sqrt(x - 10^-30)", Sqrt),
        ("0; 1; sqrt((x - 0.3)^2 - 10^-20)", Sqrt),
        ("0; 1; sqrt(x) + 0 * ln(x - 0.25)", Ln),
        ("0; 1; sqrt(-x)", Sqrt),
        ("0; 1; (sqrt(x)^2 - x) * ln(x - 0.5) + 1", Ln),
        ("0; 1; (2 * x - x - x) * sqrt((x - 0.4)^2 - 0.0001) + sqrt(x)", Sqrt),
        ("0; 1; (x/x)^sqrt(x - 0.5) + sqrt(x)", Sqrt),
        ("0; 1; 1/(x - 0.3) + asin(1.1 * x)", Asin),
        ("0; 1; int(y, 0, 1, ln(x + y - 0.1))", Ln),
        ("0; 1; int(y, 0, 1, x * sqrt(y - 0.001))", Sqrt),
    ] {
        for (tolerance, precision) in [(f64::INFINITY, 53), GOALS[0], GOALS[1]] {
            let found = run(problem, tolerance, precision);
            assert!(
                matches!(found, Err(Step::Elementary(f, _)) if f == function),
                "{problem}: {found:?}"
            );
        }
    }
    assert!(matches!(run("0; 1; 1/(0 * x)", -30.0, 53), Err(Step::Div(..))));
}

#[test]
fn wide_constants_are_covered() {
    for (problem, least, most) in [
        ("0; 1; exp(hull(1, 2) * x)", "exp(1) - 1", "(exp(2) - 1)/2"),
        ("0; 1; sqrt(x + hull(0, 1))", "2/3", "(sqrt(32) - 2)/3"),
        ("0; 1; int(y, 0, 1, cos(hull(0, 1) * y) * x)", "sin(1)/2", "1/2"),
    ] {
        let expected = parse::constant(least, 1000).hull(&parse::constant(most, 1000));
        for (tolerance, precision) in GOALS {
            let found = run(problem, tolerance, precision).unwrap().value;
            assert!(found.contains(&expected), "{problem}: {found:?}");
            assert!(found.log2_width() < expected.log2_width() + 1.5, "{problem}: {found:?}");
        }
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_do_not_change_an_enclosure() {
    let problem = "0; 1; int(y, 0, 1, int(z, 0, 1, (x + y + z) * (1 + x * y * z)^(2/3)))";
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(problem, -101.0, 128).unwrap().value)
    };
    let alone = on(1);
    assert!(alone.log2_width() <= -101.0);
    assert!([2, 3, 8].into_iter().all(|threads| on(threads).same(&alone)));
}

#[test]
fn an_interrupted_integral_is_still_enclosed() {
    let expected = parse::constant("(1 - cos(10^30))/10^30", 400);
    for millis in [0, 1, 30] {
        let found = run_for("0; 1; sin(10^30 * x)", -150.0, 256, Duration::from_millis(millis));
        assert!(found.unwrap().value.contains(&expected));
    }
}
