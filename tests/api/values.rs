//! Rust values in.

use crate::{GOAL, assert_encloses, assert_fails, assert_value, exactly, on_small_stack};
use dualpcf::ErrorKind::{Input, Limit};
use dualpcf::rug::{Float, Integer, Rational};
use dualpcf::{Arrow, Curve, Dual, Goal, Nat, Real, Term, dual_pcf};
use num_rational::{BigRational, Ratio};

#[test]
fn numbers_are_exact() {
    let tenth = 0.1;
    assert_value(dual_pcf! { #tenth }, "3602879701896397/36028797018963968");
    assert_value(Term::new(0.1_f32), "13421773/134217728");
    assert_value(Term::new(i128::MIN), "-170141183460469231731687303715884105728");
    assert_value(Term::new(Integer::from(-7)), "-7");
    assert_value(Term::new(Rational::from((1, 3))), "1/3");
    assert_value(Term::new(Float::with_val(200, -2.5)), "-5/2");
    assert_value(Term::new(Ratio::new_raw(2, -6)), "-1/3");
    let big = "-340282366920938463463374607431768211457/3";
    assert_value(Term::new(big.parse::<BigRational>().unwrap()), big);
}

#[test]
fn naturals_booleans_terms_and_tuples() {
    let (n, flag, third) = (5_usize, true, dual_pcf! { 1/3 });
    assert_value(dual_pcf! { if #(flag: bool) { pred(#(n: nat)) * #third } else { 0.0 } }, "4/3");
    let square = dual_pcf! { |x: real| x * x };
    assert_value(dual_pcf! { #(square: nat -> real)(3) }, "9");
    let pair = (2, 0.25);
    assert_value(dual_pcf! { let (k, x) = #(pair: (nat, real)); x^k }, "1/16");
    assert_value(Term::new(dual_pcf! { 2 + 3 }), "5");
}

#[test]
fn an_interval_is_covered() {
    let x = -1.0..=2.0;
    let square = dual_pcf! { #x^2 + 1 }.eval(GOAL).unwrap();
    assert!(square.contains(1..=5) && square.is_bounded() && !square.is_accurate());
    let third = dual_pcf! { 1/3 }.eval(GOAL).unwrap();
    assert_encloses(&dual_pcf! { 3 * #third }.eval(Goal::decimals(20)).unwrap(), "1");
}

#[test]
fn unusable_numbers_are_errors_even_if_unused() {
    let refused = |x: Term<Real>, kind, words| {
        let term = dual_pcf! { if true { 1.0 } else { #x } };
        assert_fails(term.eval(GOAL), kind, words);
        assert_fails(term.at_cost(0), kind, words);
    };
    refused(Term::new(f64::NAN), Input, "NaN");
    refused(Term::new(0.0..=f64::INFINITY), Input, "inf");
    refused(Term::new(2.0..=1.0), Input, "after its end");
    refused(Term::new(Ratio::new_raw(1, 0)), Input, "denominator");
    refused(Term::new(Term::<Nat>::new(-1)), Input, "negative");
    refused(Term::new(Float::with_val(53, 1) << 1_000_000_000), Limit, "exponent");
    refused(Term::new(Float::with_val(53, 1) >> 1_000_000_000), Limit, "exponent");
}

#[test]
fn a_curve_stands_at_each_function_type() {
    let cubic = Curve::polynomial([1, 0, 0, 2]).unwrap();
    assert_value(dual_pcf! { int(#(cubic: real -> real)) }, "3/2");
    assert_value(Term::<Arrow<Dual, Dual>>::new(&cubic).derivative(2, 1), "24");
    let nothing = Curve::polynomial([0; 0]).unwrap();
    assert_value(Term::<Arrow<Real, Real>>::new(nothing).apply(3), "0");
}

#[test]
fn many_samples_integrate() {
    // The trapezium rule for x² on n pieces gives 1/3 + 1/(6n²).
    let xs = || (0..=10_000).map(|i| Rational::from((i, 10_000)));
    let parabola = Curve::piecewise_linear(xs(), xs().map(Rational::square)).unwrap();
    let area = dual_pcf! { int(#(parabola: real -> real)) }.eval(GOAL).unwrap();
    assert!(area.is_accurate() && area.contains(exactly("1/3") + exactly("1/600000000")));
}

#[test]
fn bad_data_is_named() {
    assert_fails(Curve::piecewise_linear([0, 2, 1], [0; 3]), Input, "not sorted: x value 2");
    assert_fails(Curve::piecewise_linear([0, 0], [0; 2]), Input, "not sorted: x value 1");
    assert_fails(Curve::piecewise_linear([0, 1], [0; 3]), Input, "2 x and 3 y");
    assert_fails(Curve::piecewise_linear([0; 0], [0; 0]), Input, "at least one");
    assert_fails(Curve::piecewise_linear([0..=1], [0]), Input, "interval");
    assert_fails(Curve::polynomial([1.0, f64::NAN]), Input, "coefficient 1");
}

#[test]
fn a_huge_term_prints_and_drops() {
    on_small_stack(|| {
        let sum = (0..200_000).fold(Term::<Real>::new(0), |sum, _| dual_pcf! { #sum + 1 });
        assert_eq!(format!("{sum:?}"), "Term<real> { #sum + 1 }");
    });
    let functional = dual_pcf! { |f: real -> dual| (f(0), true) };
    let shown = "Term<(real -> dual) -> (dual, bool)> { |f: real -> dual| (f(0), true) }";
    assert_eq!(format!("{functional:?}"), shown);
    let chain = (0..100_000).fold(Term::<Real>::new(0), |sum, i| sum + i);
    assert!(format!("{chain:?}").len() < 400);
}

#[test]
fn terms_have_operators() {
    let (root, slope) = (dual_pcf! { sqrt(9) }, dual_pcf! { D(|x| x^2, 2, 1) });
    let both: Term<dualpcf::Dual> = &root * slope;
    crate::assert_encloses(&both.eval(GOAL).unwrap(), "12");
    let term = (1 - &root / 4) * 2.5 + -root;
    let shown = "Term<real> { (((1 - ({ sqrt(9) } / 4)) * 5/2) + -({ sqrt(9) })) }";
    assert_eq!(format!("{term:?}"), shown);
    assert_value(term, "-19/8");
}
