//! Reals that need one another's values. Decimals are from mpmath.

use crate::expect::{check, goal};

value!(three_linear_unknowns, 30, "1/2", {
    let rec(a, b, c): (real, real, real) = (b / 2, a / 2 + c / 2, b / 2 + 1 / 2);
    b
});
value!(repelling_pair, 30, "-11/20", {
    let rec(a, b): (real, real) = (2 * a + 3 * b + 1, 5 * a - 4 * b + 2);
    a
});
value!(hilbert_matrix, 20, "-14", {
    let rec x: nat -> real = |i| x(i) + 1 - sum(0, 14, |j| x(j) / (i + j + 1)); x(0)
});
value!(centre_of_a_grid, 30, "1/4", {
    let rec u: nat -> nat -> real = |i, j| {
        if i == 0 || j == 0 || j == 12 { 0 } else if i == 12 { 1 } else {
            (u(i - 1, j) + u(i + 1, j) + u(i, j - 1) + u(i, j + 1)) / 4
        }
    };
    u(6, 6)
});
value!(curvature_of_a_ruin, 30, "-29.42624163814185891055913131865342327", {
    let win = |p| {
        let rec w: nat -> dual = |i| {
            if i == 0 { 0 } else if i == 30 { 1 } else { p * w(i + 1) + (1 - p) * w(i - 1) }
        };
        w(10)
    };
    L(|p| D(win, p, 1), 0.6, 1)
});
value!(fair_odds, 30, "0.54490547076253917759605493157199564", {
    root(0.3, 0.9, |p| {
        let rec w: nat -> real = |i| {
            if i == 0 { 0 } else if i == 10 { 1 } else { p * w(i + 1) + (1 - p) * w(i - 1) }
        };
        w(3) - 0.5
    })
});
value!(monotone_boundary_problem, 30, "0.31926459411324892244036733619322276", {
    let rec u: nat -> real = |i| {
        if i == 0 { 0 } else if i == 20 { 1 } else { (u(i - 1) + u(i + 1)) / 2 - exp(u(i)) / 800 }
    };
    u(10)
});
value!(unique_by_pruning, 30, "0.78214881828119090618014297908884806", {
    let rec(a, b, c): (real, real, real) = (cos(a + b), sin(b * c) + cos(a), atan(a - c + b));
    c
});
value!(unknowns_under_integrals, 20, "0.43784625213729457791152332", {
    let rec(a, b): (real, real) = (int(|t| cos(a * t + b)) / 2, int(|t| sin(a + b * t)) / 2);
    a
});

value!(discounted_bellman, 30, "9.01602680225590935163622130667082137", {
    let rec v: nat -> real = |i| max(
        cos(in_pi(i)) + 0.9 * v(if i == 29 { 0 } else { i + 1 }),
        sin(in_pi(i)) + 0.9 * (v(i) + v(pred(i))) / 2
    );
    v(0)
});
// The value is the least concave majorant of the reward: here the chord from (5, 1) to (20, 0).
value!(optimal_stopping, 30, "2/3", {
    let rec v: nat -> real = |i| {
        if i == 0 || i == 20 { 0 } else { max(if i == 5 { 1 } else { 0 }, (v(i - 1) + v(i + 1)) / 2) }
    };
    v(10)
});
// The value is 10·max(1, r).
set!(slope_where_policies_tie, 12, "0", "10", {
    L(
        |r| {
            let rec(a, b): (dual, dual) =
                (max(1 + 0.9 * b, r + 0.9 * a), max(1 + 0.9 * a, 0.9 * b));
            a
        },
        1,
        1,
    )
});

set!(several_fixed_pairs, 12, "-1.922932660204902541", "1.922932660204902541", {
    let rec(a, b): (real, real) = (2 * sin(a) + sin(b) / 8, sin(a + b) / 2);
    a
});
set!(a_line_of_fixed_pairs, 12, "-1", "1", {
    let rec(a, b): (real, real) = (pr((a + b) / 2), pr((a + b) / 2));
    a
});
unbounded!(slope_of_several_fixed_pairs, Recursion, {
    L(
        |k| {
            let rec(a, b): (dual, dual) = (k * sin(a) + sin(b) / 8, sin(a + b) / 2);
            a
        },
        2,
        1,
    )
});
// Newton's method finds the lower of Bratu's two solutions, which must not pass for the only one.
unbounded!(two_distant_solutions, Recursion, {
    let rec u: nat -> real = |i| {
        if i == 0 || i == 10 { 0 } else { (u(i - 1) + u(i + 1)) / 2 + exp(u(i)) / 200 }
    };
    u(5)
});
fails!(every_pair_outside_a_domain, Domain, "logarithm", {
    let rec(a, b): (real, real) = (abs(a) / 2 + abs(b) + 1, ln(-a) + b / 2);
    a
});

value!(fixed_points_in_a_recursion, 20, "0.36954256660758032082765604", {
    let rec g: nat -> real = |n| if n == 150 { 0 } else { Y(|x: real| cos(x + g(n + 1)) / 2) }; g(0)
});
value!(unknown_that_outlives_its_system, 30, "2.21725539964548192496593626302162021", {
    let p = (Y(|z: real| cos(z)), 1);
    Y(|x: real| x / 2 + p.0) + p.0
});
// The chance is p²/(p² + (1 − p)²).
value!(chance_averaged_over_the_odds, 12, "0.0598051782883203240", {
    int_on(0.5, 0.6, |p| {
        let rec w: nat -> real = |i| {
            if i == 0 { 0 } else if i == 4 { 1 } else { (p * w(i + 1) + (1 - p) * w(i - 1) + w(i)) / 2 }
        };
        w(2)
    })
});

// The derivative is 1/2 at x = 0 and 0 elsewhere, so both 0 and 1 are fixed points.
#[test]
fn a_derivative_without_its_proof_rules_out_no_fixed_point() {
    let x = dualpcf::dual_pcf! {
        let rec x: dual = 1 - 2 * D(|p| int(|t| t * p^3 / (p^2 + t^2 + x^2)^2), 0, 1); x
    };
    assert!(x.eval(goal(8)).unwrap().contains(0..=1));
}

#[test]
fn a_term_from_rust_outlives_the_system_that_first_uses_it() {
    let k = dualpcf::dual_pcf! { let rec c: real = 1 + c / 2; c };
    let sum = dualpcf::dual_pcf! {
        let rec x: real = x / 2 + #(k: real);
        let rec z: real = z / 4 + #(k: real);
        x + z
    };
    check(sum.eval(goal(20)), 20, "20/3", "20/3");
}

value!(unknown_that_is_only_multiplied_by_zero_is_not_needed, 12, "2", {
    let rec f: nat -> real = |n| if n == 0 { f(0) / 2 + 1 + 0 * f(1) } else { ln(-1) };
    f(0)
});
// By mpmath.
value!(fixed_point_of_a_slope_with_a_pole, 8, "1.41964337760708", {
    let rec x: dual = 1 + D(|p| sqrt(p), x, 1); x
});

#[test]
fn the_pole_of_a_slope_under_an_integral_rules_out_no_fixed_point() {
    // At x = 0 the integrand is [−1, 1].
    let both = dualpcf::dual_pcf! {
        let fixed = |root: dual -> dual| Y(|x: dual| 1 - int(|t| D(|p| root(p^2 + x^2 * (1 + t)), 0, 1)));
        (fixed(sqrt), fixed(|u| u^sin(pi / 6)))
    };
    let (by_root, by_power) = both.eval(goal(8)).unwrap();
    assert!(by_root.contains(0..=1) && by_power.contains(0..=1));
}

// Every function into [−1, 1] is a solution, and so is the sign of x − 1/2.
#[test]
fn solutions_that_may_differ_at_each_argument_are_bounded() {
    let area = dualpcf::dual_pcf! {
        let rec f: real -> real = |x| pr(f(x));
        int(|x| (x - 0.5) * f(x))
    };
    // The first estimate is bounded, and the rest of the time goes into refining a set.
    let area = area.eval(goal(0).timeout(std::time::Duration::from_secs(2))).unwrap();
    assert!(area.is_bounded() && area.contains(-0.25..=0.25), "{area}");
}

// Newton's first step overshoots by a factor of thousands. By mpmath.
value!(system_with_a_steep_exponential, 12, "11.225171437379940914", {
    let rec(a, b): (real, real) = (a / 2 + b / 4 - exp(a) + 75000, b / 2 + a / 4 - exp(b));
    a
});

// Only the larger discount needs the rates of the maxima. There y = 2 + g·x and x = 1 + g·y.
#[test]
fn clones_of_a_prepared_system_go_their_own_ways() {
    let value = dualpcf::dual_pcf! {
        |g: real| { let rec (x, y): (real, real) = (1 + g * max(x, y), 2 + g * max(x, y - 1)); x }
    };
    let first = value.prepare();
    check(first.eval(0.125, goal(10)), 10, "80/63", "80/63");
    let second = first.clone();
    for prepared in [first, second] {
        check(prepared.eval(0.875, goal(10)), 10, "176/15", "176/15");
    }
}

// If the first tie gives 1 and the second 0, then x = 7500/3749.
#[test]
fn two_ties_in_a_system_do_not_cancel() {
    let both = dualpcf::dual_pcf! {
        let rec (x, y): (real, real) = (1 + (step(0) * x - step(0) * x) / 2 + y / 100, y / 4 + x / 100);
        let rec (u, v): (real, real) = (2 * (step(0) * u - step(0) * u) + v / 100, v / 4 + u / 100);
        (x, u)
    };
    let (x, any) = both.eval(goal(6)).unwrap();
    assert!(x.is_bounded() && x.contains(0.6668..=2.0005), "{x}");
    assert!(!any.is_bounded(), "{any}");
}

// In the directions k with k(0) = 2 and k = 1 elsewhere, or the reverse, x is s·k·12/11 for s ≠ 0.
#[test]
fn a_direction_that_jumps_at_the_fixed_point_is_not_read_there() {
    let slopes = dualpcf::dual_pcf! {
        let pair = |f: dual -> dual| { let rec (x, y): (dual, dual) = (f(x) + y / 4, x / 4 + y / 4); x };
        let single = |f: dual -> dual| { let rec x: dual = f(x) + x / 12; x };
        let (falls, rises) = (|t: dual| 1 + 0^(t^2), |t: dual| 1 + root(0, 2, |s| (s - 1) * (s^2 + t^2)));
        (11 * L(pair, |t| 0, falls), 11 * L(single, |t| 0, falls), 11 * L(pair, |t| 0, rises))
    };
    let (pair, single, by_root) = slopes.eval(goal(6)).unwrap();
    assert!(pair.contains(12) && single.contains(12) && by_root.contains(24));
}
// The slope is k(0)·12/11 for a continuous k. Here k(0) = 1 + 1 + ln 2.
value!(direction_that_is_proved_continuous, 12, "2.93797874242903124", {
    L(
        |f: dual -> dual| { let rec (x, y): (dual, dual) = (f(x) + y / 4, x / 4 + y / 4); x },
        |t| 0,
        |t| 2^t + root(0, 2, |s| s^3 + s - 2 + t) + int(|s| 1 / (1 + s + t^2))
    )
});
