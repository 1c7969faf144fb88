//! An assumption is never lost on the way to the caller.

use crate::{GOAL, assert_fails};
use dualpcf::{Curve, Enclosure, ErrorKind, Goal, Premise, Real, Term, dual_pcf};

/// The argument is 0, which no number of digits can prove.
fn doubtful() -> Term<Real> {
    dual_pcf! { 1 + sqrt(exp(ln(3)) - 3) }
}

fn assumed() -> Enclosure {
    doubtful().eval(GOAL).unwrap()
}

#[test]
fn an_assumption_has_a_premise_and_a_place() {
    let (answer, proved) = (assumed(), dual_pcf! { L(abs, 0, 1) }.eval(GOAL).unwrap());
    let assumption = answer.assumption().unwrap();
    assert!(answer.is_accurate() && !answer.is_certain());
    assert_eq!(assumption.premise(), Premise::OnEdge);
    assert_eq!(assumption.place().unwrap().to_string(), "tests/api/certainty.rs:8:21");
    assert!(proved.is_certain() && !proved.is_accurate() && proved.assumption().is_none());
}

#[test]
fn every_way_of_printing_tells() {
    let answer = assumed();
    for text in [format!("{answer}"), format!("{answer:.2}"), format!("{answer:+e}")] {
        assert!(text.ends_with(" (not certain)"), "{text}");
    }
    assert!(format!("{answer:#}").contains("not certain: assumes that an argument is on the edge"));
    assert!(format!("{answer:?}").contains("is_certain: false"));
}

#[test]
fn it_survives_going_back_in() {
    let x = assumed();
    let (curve, square) = (Curve::polynomial([&x]).unwrap(), dual_pcf! { |x| x * x });
    let samples = Curve::piecewise_linear([0], [&x]).unwrap();
    let answers = [
        dual_pcf! { 2 * #x }.eval(GOAL),
        dual_pcf! { #(&x..=&x) }.eval(GOAL),
        dual_pcf! { #([&x])[0] }.eval(GOAL),
        dual_pcf! { #(curve: real -> real)(0) }.eval(GOAL),
        dual_pcf! { #(samples: real -> real)(0) }.eval(GOAL),
        square.apply(&x).eval(GOAL),
        square.derivative(&x, 1).eval(GOAL),
        square.gradient(&x, [1], GOAL).map(|mut slopes| slopes.remove(0)),
        square.prepare().eval(&x, GOAL),
        dual_pcf! { max }.prepare().eval((0, &x), GOAL),
        dual_pcf! { |t: real| t * #x }.prepare().eval(1, GOAL),
        Ok(-(2 * &x) / 3),
    ];
    for answer in answers.into_iter().chain(dual_pcf! { #x }.refinements(GOAL)) {
        assert_eq!(answer.unwrap().assumption(), x.assumption());
    }
    assert!(!x.certainly_gt(0) && !(&x - &x + 5).certainly_ge(&x));
}

#[test]
fn each_field_of_a_tuple_has_its_own() {
    let x = doubtful();
    let (first, second, count) = dual_pcf! { (#x, pi, 2) }.eval(GOAL).unwrap();
    assert!(!first.is_certain() && second.is_certain() && count == 2);
    let (first, second) = Term::<(Real, Real)>::new((assumed(), 1)).eval(GOAL).unwrap();
    assert!(!first.is_certain() && second.is_certain());
}

#[test]
fn what_cannot_carry_it_is_refused() {
    let (term, x) = (doubtful(), assumed());
    assert_fails(dual_pcf! { #term < 2 }.eval(GOAL), ErrorKind::Undecided, "not proved");
    assert_fails(dual_pcf! { #x < 2 }.eval(GOAL), ErrorKind::Undecided, "not proved");
    let natural = dual_pcf! { if #x < 2 { 1 } else { 0 } };
    assert_fails(natural.eval(GOAL), ErrorKind::Undecided, "not proved");
    assert_fails(natural.at_cost(1), ErrorKind::Undecided, "not proved");
}

#[test]
fn a_shortfall_has_a_place() {
    let (line, corner) = (line!(), dual_pcf! { 1 + L(step, 0, 1) });
    let answer = corner.eval(Goal::decimals(5)).unwrap();
    assert_eq!(answer.place().unwrap().line(), line);
    assert!(format!("{answer:#}").contains("pole at tests/api/certainty.rs"), "{answer:#}");
    assert_eq!(assumed().place(), None);
}

#[test]
fn an_assumed_constant_costs_a_binder_no_digits() {
    let one = doubtful();
    let cases = [
        (dual_pcf! { root(0, 3, |s| s - 2 * #one) }, 2.0),
        (dual_pcf! { int(|t| #one / sqrt(t)) }, 2.0),
        (dual_pcf! { L(|p| root(0, 3, |s| s ^ 2 - p * #one), 4, 1) }, 0.25),
        (dual_pcf! { ode(|t, y| 2 * t * #one, 0, 0)(2) }, 4.0),
        (dual_pcf! { let a = root(0, 3, |s| s - 2 * #one); int(|t| 3 * (a * t) ^ 2) }, 4.0),
        // The sine touches 1 at π/6.
        (dual_pcf! { int(|t| 12 * t * root(0, 1, |s| 1 - sin(3 * s))) / pi }, 1.0),
    ];
    for (term, value) in cases {
        let answer = term.eval(Goal::decimals(10)).unwrap();
        assert!(answer.contains(value) && answer.is_accurate() && !answer.is_certain(), "{answer}");
    }
    let tie = dual_pcf! { int(|t| t * floor(#one * sqrt(2) ^ 2)) }.eval(GOAL).unwrap();
    assert!(tie.contains(1) && !tie.is_certain());
}
