//! Ranges of inputs, and equations with many solutions.

use super::check_holds;
use crate::expect::goal;
use dualpcf::{Shortfall, dual_pcf};

#[test]
fn a_box_stays_tight_around_a_limit_cycle() {
    let term = dual_pcf! {
        ode(|t, (x, y)| (y, (1 - x^2) * y - x), 0, (#(1.999..=2.001), #(-0.001..=0.001)))(10).0
    };
    let answer = term.eval(goal(6)).unwrap();
    assert!(answer.contains(-2.008_340_782_58) && answer.hi() - answer.lo() < 5e-4, "{answer}");
}

#[test]
fn bounds_that_run_away_are_no_blow_up() {
    // Every solution tends to 1 or stays at 0.
    let answer = dual_pcf! { ode(|t, y| y - y^2, 0, #(0.0..=9.0))(50) }.eval(goal(3)).unwrap();
    assert!(answer.lo() <= 0 && answer.hi() >= 1, "{answer}");
    assert_ne!(answer.shortfall(), Some(Shortfall::BlowUp));
}

unbounded!(blow_up_within_a_range, BlowUp, { ode(|t, y| y^2, 0, #(0.4..=0.6))(2) });

#[test]
fn many_solutions_are_all_enclosed() {
    // 0, x² and every delayed x² solve it.
    let term = dual_pcf! {
        let rec y: real -> real = |x| int_on(0, x, |t| 2 * sqrt(abs(y(t))));
        y(1)
    };
    let answer = term.eval(goal(12)).unwrap();
    assert!(answer.lo() <= 0 && answer.hi() >= 1, "{answer}");
    assert_eq!(answer.shortfall(), Some(Shortfall::BlowUp));
}

#[test]
fn sliding_along_a_switch_is_enclosed() {
    let term = dual_pcf! {
        let rec y: real -> real = |x| 1 + int_on(0, x, |t| if y(t) < 0 { 1 } else { -1 });
        y(2)
    };
    let answer = term.eval(goal(12)).unwrap();
    assert!(answer.is_bounded() && answer.lo() <= 0 && answer.hi() >= 0, "{answer}");
}

#[test]
fn slope_along_a_kink_holds_both_sides() {
    let term = dual_pcf! {
        L(|c: dual| { let rec y: real -> dual = |x| c + int_on(0, x, |t| abs(y(t))); y(1) }, 0, 1)
    };
    let answer = term.eval(goal(12)).unwrap();
    assert!(
        answer.is_bounded() && answer.lo() <= (-1f64).exp() && answer.hi() >= 1f64.exp(),
        "{answer}"
    );
}

#[test]
fn equal_equations_need_not_pick_the_same_solution() {
    let term = dual_pcf! {
        let rec y: nat -> real -> real = |i, x| int_on(0, x, |t| 2 * sqrt(y(i, t)));
        y(0, 1) - y(1, 1) + int(|t| y(2, t) - y(3, t))
    };
    check_holds(term, -1.333, 1.333);
}

#[test]
fn a_constant_control_is_perturbed_at_each_time() {
    // y(5) = |f(5)| − ∫ exp(t − 5)·|f(t)| dt.
    let outside = dual_pcf! {
        let end = |f: real -> dual| { let rec y: real -> dual = |x| abs(f(x)) - int_on(0, x, y); y(5) };
        L(end, |t| 0, |t| 1)
    };
    check_holds(outside, -1.993, 1.993);
}

#[test]
fn equal_sets_do_not_cancel() {
    // Each is ±k·∫ tⁿ·exp(1 − t) dt, which is e − 2 for n = 1 and 2e − 5 for n = 2.
    let ties = dual_pcf! {
        let tied = |x: real| int_on(0, x, |t| if t < t { 0.0 } else { t });
        let rec y: real -> real = |x| tied(x) - tied(x) + int_on(0, x, y);
        y(1)
    };
    check_holds(ties, -0.718, 0.718);
    let kinks = dual_pcf! {
        let end = |f: real -> dual| {
            let rec y: real -> dual = |x| {
                int_on(0, x, |t| abs(f(t))) - int_on(0, x, |t| abs(f(-t))) + int_on(0, x, y)
            };
            y(1)
        };
        L(end, |t| 0, |t| t^2)
    };
    check_holds(kinks, -0.873, 0.873);
}

#[test]
fn a_set_of_slopes_is_integrated_point_by_point() {
    let term = dual_pcf! {
        let y = |a: dual| Y(|y: real -> dual, x: real| abs(a) + int_on(0, x, y) / 1000);
        int_on(0, 2 * pi, |s| cos(s) * L(|a: dual| y(a, s), 0, 1))
    };
    check_holds(term, -4.0, 4.0);
}

#[test]
fn equal_ties_in_two_equations_do_not_cancel() {
    // y″ lies between −y and y, so y(1) takes the values cos 1 and cosh 1.
    let term = dual_pcf! {
        let tie = step(sqrt(2) ^ 2 - 2);
        ode(|t, (a, b, y)| (y * tie, y * tie, a - b), 0, (0, 0, 1))(1).2
    };
    check_holds(term, 0.5404, 1.543);
}

#[test]
fn equal_solutions_with_a_tie_do_not_cancel() {
    // Each solution lies between 1 and exp t.
    let tie = dual_pcf! { step(sqrt(2) ^ 2 - 2) };
    let in_an_integral = dual_pcf! {
        int(|t| ode(|s, z| z * #(&tie), 0, 1)(t) - ode(|s, w| w * #(&tie), 0, 1)(t))
    };
    check_holds(in_an_integral, -0.718, 0.718);
    let in_a_field = dual_pcf! {
        let gap = |t: real| ode(|s, z| z * #(&tie), 0, 1)(t) - ode(|s, w| w * #(&tie), 0, 1)(t);
        ode(|t, y| y + gap(t), 0, 0)(1)
    };
    check_holds(in_a_field, -1.0, 1.0);
    // Each lies between 0 and exp t.
    let at_the_start = dual_pcf! {
        int(|t| ode(|s, z| z, 0, #(&tie))(t) - ode(|s, w| w, 0, #(&tie))(t))
    };
    check_holds(at_the_start, -1.718, 1.718);
}

#[test]
fn a_tie_is_not_shared_with_an_equation_that_is_called() {
    let term = dual_pcf! {
        let tie = step(sqrt(2) ^ 2 - 2);
        let rec (a, b): (real -> real, real -> real) = (
            |x| int_on(0, x, |t| tie + 0 * b(t)),
            |x| int_on(0, x, |t| tie + 0 * b(t)) - a(x)
        );
        b(1)
    };
    check_holds(term, -1.0, 1.0);
}

#[test]
fn equal_sets_in_limits_and_starts_do_not_cancel() {
    check_holds(dual_pcf! { int_on(step(0), step(0), ode(|t, y| y, 0, 1)) }, -1.718, 1.718);
    let inner = dual_pcf! {
        let (tie, z) = (step(sqrt(2) ^ 2 - 2), ode(|t, y| y, 0, 1));
        int(|t| int_on(0, t, |s| tie * z(s)) - int_on(0, t, |s| tie * z(s)))
    };
    check_holds(inner, -0.718, 0.718);
    let starts = dual_pcf! {
        let tie = step(sqrt(2) ^ 2 - 2);
        let (a, b) = (ode(|t, y| 1 + 0 * y, tie, 0), ode(|t, y| 1 + 0 * y, tie, 0));
        ode(|t, y| a(t) - b(t), 2, 0)(3)
    };
    check_holds(starts, -1.0, 1.0);
}
