//! `at_cost` on the paper's constants. Each value was worked out from the rules by hand.

use crate::assert_fails;
use dualpcf::{ErrorKind, Real, Term, dual_pcf};

const BOTTOM: &str = "[-inf, inf]";

/// The results at costs 0, 1, 2 and so on.
#[track_caller]
fn assert_reduces(term: Term<Real>, results: &[&str]) {
    let found: Vec<_> =
        (0..results.len() as u32).map(|n| term.at_cost(n).unwrap().to_string()).collect();
    assert_eq!(found, results);
}

#[test]
fn arithmetic_is_exact() {
    assert_reduces(dual_pcf! { 0.1 + 0.2 - 0.3 }, &["[0, 0]"]);
    assert_reduces(dual_pcf! { (1 - 2) * 2 / 3 + min(1, 0.5) }, &["[-1/6, -1/6]"]);
    assert_reduces(dual_pcf! { 1.0 / 0 }, &[BOTTOM]);
    assert_reduces(dual_pcf! { pr(1.0 / 0) }, &["[-1, 1]"]);
    assert_reduces(dual_pcf! { max(1.0 / 0, 3) }, &[BOTTOM]);
}

#[test]
fn ties_take_the_hull_of_the_slopes() {
    assert_reduces(dual_pcf! { L(|x: dual| max(x, -x), 0, 1) }, &["[-1, 1]"]);
    assert_reduces(dual_pcf! { L(|x: dual| max(x, -x), -3, 2) }, &["[-2, -2]"]);
    assert_reduces(dual_pcf! { L(|x: dual| min(3 * x, 0.3), 0.1, 1) }, &["[0, 3]"]);
    assert_reduces(dual_pcf! { L(|x: dual| pr(x), 0.5, 2) }, &["[2, 2]"]);
    assert_reduces(dual_pcf! { L(|x: dual| pr(x), -1, 2) }, &["[0, 2]"]);
    assert_reduces(dual_pcf! { L(|x: dual| pr(x), 3, 2) }, &["[0, 0]"]);
}

#[test]
fn functions_are_perturbed_pointwise() {
    // 2y²k(y) at y = 3, with k(u) = u + 1.
    let operator = dual_pcf! {
        L(|g: dual -> dual, x: dual| x + g(x) * g(x), |u| u * u, 3, |u| u + 1, 0)
    };
    assert_reduces(operator, &["[72, 72]"]);
    // f′(f(2)) k(2) + k(f(2)) = 8·2 + 4.
    assert_reduces(dual_pcf! { L(|f: dual -> dual| f(f(2)), |u| u * u, |u| u) }, &["[20, 20]"]);
}

#[test]
fn an_integral_sums_its_cells() {
    assert_reduces(dual_pcf! { int(|x| x * x) }, &["[0, 1]", "[1/8, 5/8]", "[7/32, 15/32]"]);
    assert_reduces(dual_pcf! { int(|x| x - x) }, &["[-1, 1]", "[-1/2, 1/2]", "[-1/4, 1/4]"]);
    assert_reduces(dual_pcf! { int(|x| int(|y| x * y)) }, &["[0, 1]", "[1/16, 9/16]"]);
    let ramp = dual_pcf! { L(|c: dual| int(|x| max(0, x - c)), 0.6, 1) };
    assert_reduces(ramp, &["[-1, 0]", "[-1/2, 0]", "[-1/2, -1/4]", "[-1/2, -3/8]"]);
}

#[test]
fn a_supremum_follows_the_tree_of_halves() {
    assert_reduces(dual_pcf! { sup(|x| x * (1 - x)) }, &["[0, 1]", "[0, 1/2]", "[1/8, 3/8]"]);
    // At cost 2 the last two cells tie, and together they beat the first two.
    let slope = dual_pcf! { L(|c: dual| sup(|x| c * x), 1, 1) };
    assert_reduces(slope, &["[0, 1]", "[0, 1]", "[1/2, 1]", "[3/4, 1]"]);
}

#[test]
fn y_unfolds_once_for_each_unit_of_cost() {
    let one = dual_pcf! { Y(|x: real| (pr(x) + 1) / 2) };
    assert_reduces(one, &[BOTTOM, "[0, 1]", "[1/2, 1]", "[3/4, 1]"]);
    assert_reduces(dual_pcf! { Y(|x: real| 1/4 + x / 4) }, &[BOTTOM; 4]);
}

#[test]
fn an_argument_takes_the_cost_of_the_place_that_uses_it() {
    // Three calls leave n − 3 for the integral.
    let deep = dual_pcf! {
        let rec pass: nat -> real -> real = |k, x| if k == 0 { x } else { pass(k - 1, x) };
        pass(2, int(|t| t))
    };
    assert_reduces(deep, &[BOTTOM, BOTTOM, BOTTOM, "[0, 1]", "[1/4, 3/4]"]);
    // One name, used at n and at n − 1.
    let both = dual_pcf! { let area = int(|t| t); area + Y(|x: real| area) };
    assert_reduces(both, &[BOTTOM, "[1/4, 7/4]", "[5/8, 11/8]"]);
}

#[test]
fn y_on_duals_has_no_derivative() {
    let inside = dual_pcf! { L(|x: dual| x + Y(|y: dual| (pr(y) + 1) / 2), 1, 1) };
    assert_reduces(inside, &[BOTTOM; 4]);
    let named = dual_pcf! { let one = Y(|y: dual| (pr(y) + 1) / 2); L(|x: dual| x + one, 1, 1) };
    assert_reduces(named, &[BOTTOM; 4]);
    let real = dual_pcf! { L(|x: dual| x + Y(|y: real| (pr(y) + 1) / 2), 1, 1) };
    assert_reduces(real, &["[1, 1]"; 4]);
    let times_zero = dual_pcf! { L(|x: dual| x * Y(|y: dual| (pr(y) + 1) / 2), 0, 1) };
    assert_reduces(times_zero, &[BOTTOM, "[0, 1]", "[1/2, 1]"]);
}

#[test]
fn an_undecided_test_is_bottom() {
    assert_reduces(dual_pcf! { if 0 < 1 - 1 { 1.0 } else { 1.0 } }, &[BOTTOM; 2]);
    let step = dual_pcf! { L(|c: dual| int(|x| c * pr(if 0.6 < x { 1.0 } else { 0.0 })), 1, 1) };
    assert_reduces(step, &["[-1, 1]", "[-1/2, 1/2]", "[0, 1/2]"]);
    let dual_step = dual_pcf! { L(|c: dual| int(|x| pr(if 0.6 < x { c } else { 0 })), 0, 1) };
    assert_reduces(dual_step, &[BOTTOM; 3]);
    let test = dual_pcf! { 0.4 < int(|t| t) };
    assert_fails(test.at_cost(2), ErrorKind::Undecided, "cost 2");
    assert!(test.at_cost(3).unwrap());
}

#[test]
fn naturals_cost_nothing() {
    let factorial = dual_pcf! {
        let rec fact: nat -> nat = |n| if n == 0 { 1 } else { n * fact(n - 1) };
        (fact(20), pred(0), 2^10, 0^0)
    };
    let (fact, zero, power, one) = factorial.at_cost(0).unwrap();
    assert_eq!(fact, 2_432_902_008_176_640_000_u64);
    assert_eq!([zero, power, one], [0, 1024, 1]);
    assert_reduces(dual_pcf! { (|n: nat| 2.0)(Y(|n: nat| succ(n))) }, &["[2, 2]"]);
}
