//! Where a solution has no value, and where a part that has none does no harm.

use super::check_holds;
use crate::expect::goal;
use dualpcf::{Real, Term, dual_pcf};

unbounded!(blow_up, BlowUp, {
    let rec y: real -> real = |x| int_on(0, x, |t| 1 + y(t)^2); y(2)
});
unbounded!(blow_up_at_the_goal, BlowUp, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); y(1)
});
unbounded!(slow_blow_up_backwards, BlowUp, {
    let rec y: real -> real = |x| int_on(x, 0, |t| exp(y(t))); y(-2)
});
unbounded!(blow_up_under_an_integral, BlowUp, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); int_on(0, 2, y)
});
unbounded!(blow_up_under_a_supremum, BlowUp, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); sup_on(0, 2, y)
});
value!(close_to_blow_up, 12, "1000000000000", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); y(1 - 1e-12)
});
unbounded!(pole_at_the_start, Singular, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t) / sqrt(t)); y(1)
});
fails!(undefined_rate, Domain, "`ln`", {
    let rec y: real -> real = |x| -1 + int_on(0, x, |t| ln(y(t))); y(1)
});
fails!(undefined_integral_times_zero, Domain, "`sqrt`", {
    let rec y: real -> real = |x| 1 + 0 * int_on(0, x, |t| sqrt(-1 - y(t)^2)); y(1)
});
fails!(undefined_solution_times_zero, Domain, "`sqrt`", {
    let y = ode(|t, y| sqrt(0.5 - t), 0, 0);
    ode(|t, z| z + 0 * y(t), 0, 1)(1)
});
unbounded!(divergent_integral_times_a_hidden_zero, Singular, {
    let rec y: real -> real = |x| 1 + sup(|s| -s) * int_on(0, x, |t| y(t) / t); y(1)
});

#[test]
fn a_pole_at_a_switch_is_no_singular_start() {
    // Every multiple of (t − 1)^(1.25 + p/2) goes on from t = 1.
    let term = dual_pcf! {
        int(|p| ode(|t, y| if t < 1 { 0 } else { (1.25 + p / 2) * y / (t - 1) }, 0, 0)(2))
    };
    assert!(!term.eval(goal(1)).unwrap().is_bounded());
}

#[test]
fn a_pole_in_the_factor_of_an_empty_integral_is_no_error() {
    let term = dual_pcf! { let rec y: real -> real = |x| 1 + int_on(0, x, |t| t * y(t) / x); y(0) };
    assert!(term.eval(goal(8)).unwrap().contains(1));
}

fails!(rate_undefined_later, Domain, "`ln`", {
    let rec y: real -> real = |x| int_on(0, x, |t| y(t) + ln(1 - t)); y(2)
});

// Equal states cancel, but their equations are still needed.
unbounded!(blow_up_of_states_that_cancel, BlowUp, {
    ode(|t, (y, z, w)| (z - w, 1 + z * w, 1 + z * w), 0, (1, 0, 0))(2).0
});
value!(states_that_cancel_before_their_blow_up, 12, "1", {
    ode(|t, (y, z, w)| (z - w, 1 + z * w, 1 + z * w), 0, (1, 0, 0))(1).0
});
fails!(undefined_switch_between_equal_states, Domain, "`sqrt`", {
    ode(|t, (y, z, w, u)| (if u < 0 { z } else { w }, y, y, sqrt(-1 - y * y)), 0, (1, 0, 0, 1))(1).0
});
fails!(undefined_integral_less_its_other_spelling, Domain, "`sqrt`", {
    let g = |t: real| sqrt(-1 - t);
    let rec y: real -> real = |x| 1 + int_on(0, x, y) + (int_on(0, x, g) - x * int(|t| g(t * x)));
    y(1)
});

unbounded!(divergent_stretch_times_a_hidden_zero, Singular, {
    let rec y: real -> real = |x| 1 + sup(|s| -s) * int(|t| y(t * x) / t); y(1)
});
fails!(undefined_weight_at_the_start, Domain, "`sqrt`", {
    let rec y: real -> real = |x| 1 + sqrt(-1) * x * int(|t| y(t * x)); y(0)
});

// Bessel's equation, whose rate has a removable pole at the start. This is the first zero of J₀.
value!(search_from_a_stretched_start_with_a_pole, 12, "2.40482555769577276862", {
    let rec (y, v): (real -> real, real -> real) = (
        |x| 1 + x * int(|t| v(t * x)),
        |x| x * int(|t| -y(t * x) - v(t * x) / (t * x)),
    );
    root(0, 3, y)
});

value!(stretch_that_is_defined_at_the_start, 12, "2", {
    let rec y: real -> real = |x| 2 + x * int(|t| sqrt(y(t * x))); y(0)
});
value!(integrated_from_a_start_without_a_value, 12, "1.71828182845904523", {
    let rec y: real -> real = |x| 1 + x * x * (int(|t| y(t * x)) / x); int(y)
});

#[test]
fn what_an_empty_integral_holds_is_no_error() {
    for term in [
        dual_pcf! { let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t) * sqrt(x - 1)); y(0) },
        dual_pcf! {
            let rec y: real -> real = |x| 1 + int_on(0, x, |t| sqrt(-1) + int_on(0, t, y)); y(0)
        },
        dual_pcf! { let rec y: real -> real = |x| 1 + int_on(0, x, |t| int_on(0, t, y) / 0); y(0) },
        dual_pcf! { ode(|t, (y, z)| (z, y), 0, (1, sqrt(-1)))(0).0 },
        dual_pcf! {
            let rec (u, w): (real -> real, real -> real) = (
                |x| 1 + int_on(0, x, |t| int_on(0, max(0, -1 - t), |s| s * w(t))),
                |x| 1 + int_on(0, x, |t| w(t) * sqrt(-1 - t)),
            );
            u(2)
        },
    ] {
        assert!(term.eval(goal(8)).unwrap().contains(1));
    }
}

fails!(undefined_initial_value_of_another_state, Domain, "`sqrt`", {
    ode(|t, (y, z)| (z, y), 0, (1, sqrt(-1)))(1).0
});

#[test]
fn an_error_in_a_branch_of_the_result_is_not_raised() {
    let term = dual_pcf! {
        let rec (u, w): (real -> real, real -> real) = (
            |x| if x < 1 { int_on(0, x, w) } else { x },
            |x| 1 + int_on(0, x, |t| w(t) * sqrt(-1 - t)),
        );
        u(2)
    };
    assert!(term.eval(goal(8)).unwrap().contains(2));
    let shared = dual_pcf! {
        let rec (u, w, v): (real -> real, real -> real, real -> real) = (
            |x| if x < 1 { int_on(0, x, w) } else { v(x) },
            |x| 1 + int_on(0, x, |t| w(t) * sqrt(-1 - t)),
            |x| 1 + int_on(0, x, |t| 0 * v(t)),
        );
        u(2)
    };
    assert!(shared.eval(goal(8)).unwrap().contains(1));
}

#[test]
fn a_solution_is_certain_only_where_its_field_is_proved_defined() {
    let is_certain = |term: Term<Real>| term.eval(goal(10)).unwrap().is_certain();
    assert!(is_certain(dual_pcf! { ode(|t, y| 1 + sqrt(y), 0, 0)(1) }));
    assert!(is_certain(dual_pcf! { ode(|t, y| sqrt(1 - t) * y, 0, 1)(1) }));
    assert!(!is_certain(dual_pcf! { ode(|t, y| y + sqrt(erf(20) - 1), 0, 1)(1) }));
    assert!(!is_certain(dual_pcf! { ode(|t, y| y + sqrt(t * (erf(20) - 1)), 0, 1)(1 / 64) }));
}

#[test]
fn an_error_in_a_branch_not_taken_is_not_raised() {
    let lifted = dual_pcf! {
        let rec y: real -> real = |x| {
            1 + int_on(0, x, |t| if t < 5 { y(t) } else { ln(-1.0) * int_on(0, t, y) })
        };
        y(1)
    };
    check_holds(lifted, 1f64.exp() + 1e-9, 1f64.exp() - 1e-9);
}

#[test]
fn what_a_forcing_term_assumes_after_the_start_is_not_certain() {
    for term in [
        dual_pcf! { ode(|t, y| y + int_on(0, t * t, |s| s + sqrt(erf(20) - 1)), 0, 0)(1) },
        dual_pcf! {
            let z = ode(|t, z| z * t + t * sqrt(erf(20) - 1), 0, 1);
            ode(|t, y| y + z(t * t), 0, 0)(1)
        },
    ] {
        assert!(!term.eval(goal(0)).is_ok_and(|answer| answer.is_certain()));
    }
}

// z has no value at the start of the other equation, where no result needs it. It is
// exp(2((x − 1)^1.5 − 1)/3) in the first, and x in the second.
value!(a_result_uses_a_solution_from_elsewhere, 8, "23.4691747691", {
    let z = ode(|t, z| z * sqrt(t - 1), 2, 1);
    let rec (u, w): (real -> real, real -> real) = (|x| 1 + int_on(0, x, u), |x| u(x) + z(x));
    w(3)
});
value!(a_result_integrates_a_solution_from_elsewhere, 12, "22.585536923187667741", {
    let z = ode(|t, z| z / t, 1, 1);
    let rec y: nat -> real -> real = |n, x| {
        if n == 0 { 1 + int_on(0, x, y(0)) } else { int_on(2, x, z) + y(0, x) }
    };
    y(1, 3)
});

#[test]
fn a_switch_must_be_defined_at_every_parameter() {
    // The root has no value for p in (0.36, 0.38).
    let gap = dual_pcf! { |p: real| sqrt((p - 0.37) ^ 2 - 0.0001) };
    for term in [
        dual_pcf! { int(|p| ode(|t, y| y + step(t - 2 - #(&gap: real -> real)(p)), 0, 1)(1)) },
        dual_pcf! { int(|p| ode(|t, y| y + max(5, t + #(&gap: real -> real)(p)), 0, 1)(1)) },
        dual_pcf! { int(|p| ode(|t, y| if 1 + #(&gap: real -> real)(p) > 0 { y } else { 0 }, 0, 1)(1)) },
        dual_pcf! { int(|p| ode(|t, y| y + step(t * (1 + #(&gap: real -> real)(p))), 1, 1)(2)) },
        dual_pcf! { int(|p| ode(|t, y| y + step(t + 1 + p + sqrt(erf(20) - 1)), 0, 1)(1)) },
    ] {
        assert!(!term.eval(goal(4)).is_ok_and(|answer| answer.is_certain()));
    }
}

#[test]
fn a_state_that_is_never_needed_may_have_no_initial_value() {
    // The integral is empty, so w = exp t, though z has no value before 1.
    let term = dual_pcf! {
        let z = ode(|t, z| z * sqrt(t - 1), 2, 1);
        ode(|t, (w, y)| (w + int_on(0, max(0, t - 5), |s| s * y), z(t)), 0, (1, 0))(1).0
    };
    check_holds(term, std::f64::consts::E, std::f64::consts::E.next_up());
}
