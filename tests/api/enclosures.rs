//! Arithmetic and comparisons on enclosures.

use crate::{GOAL, assert_encloses, exactly};
use dualpcf::{Enclosure, Goal, Real, Shortfall, Term, dual_pcf};

fn between(lo: i32, hi: i32) -> Enclosure {
    Term::<Real>::new(lo..=hi).eval(GOAL).unwrap()
}

#[test]
fn arithmetic_rounds_outwards() {
    let one = between(1, 1);
    let third = &one / 3;
    assert_encloses(&third, "1/3");
    assert_encloses(&(1 - &third * &third + 0.5), "25/18");
    assert_encloses(&-(2.0 / (third + exactly("1/7"))), "-21/5");
}

#[test]
fn sets_combine_as_intervals() {
    let (a, b) = (between(-1, 2), between(4, 8));
    assert_eq!((&a * &b).to_f64_bounds(), (-8.0, 16.0));
    assert_eq!((&a - &a).to_f64_bounds(), (-3.0, 3.0));
    let quotient = &a / &b;
    assert_eq!(quotient.to_f64_bounds(), (-0.25, 0.5));
    assert!(quotient.is_certain() && quotient.shortfall() == a.shortfall());
    for undefined in [&b / &a, &b / 0, &b + f64::NAN, (&b / &a) * 0.0] {
        assert!(!undefined.is_certain(), "{undefined}");
    }
}

#[test]
fn a_result_says_when_it_misses_the_goal() {
    let scaled = dual_pcf! { pi }.eval(Goal::decimals(5)).unwrap() * 1e30;
    assert_eq!((scaled.shortfall(), scaled.to_f64()), (Some(Shortfall::Widened), None));
    assert!((dual_pcf! { pi }.eval(Goal::significant(5)).unwrap() * 1e30).is_accurate());
}

#[test]
fn comparisons_need_proof() {
    let (a, b) = (between(-1, 2), between(2, 3));
    assert!(a.certainly_le(&b) && !a.certainly_lt(&b) && b.certainly_ge(&a) && !b.certainly_gt(&a));
    assert!(a.certainly_lt(2.5) && a.certainly_gt(-3..=-2) && !a.certainly_le(&a));
    assert!(!a.certainly_lt(0) && !a.certainly_ge(0) && !a.certainly_lt(f64::NAN));
    assert!(dual_pcf! { 0.1 }.eval(GOAL).unwrap().certainly_lt(0.1));
}

#[test]
fn an_optimiser_gets_a_number_at_a_kink() {
    let slope = dual_pcf! { L(|x| max(x, 3 * x), 0, 1) }.eval(GOAL).unwrap();
    assert_eq!((slope.to_f64(), slope.midpoint_f64()), (None, Some(2.0)));
}
