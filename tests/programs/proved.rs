//! Programs on which a proof is easily made wrong: cut calls, hypotheses that must hold nearby, and
//! numbers far from 1.

// With tanh′(0) = 1 the variational equation is v′ = (−2 + 1)·v.
value!(cut_call_depends_on_the_state, 15, "0.367879441171442321595", {
    let rec net = |n, v| if n == 0 { v } else { tanh(net(n - 1, v)) };
    L(|p| { let rec y: real -> dual = |x| p + int_on(0, x, |t| net(27, y(t)) - 2 * y(t)); y(1) }, 0, 1)
});
value!(cut_call_depends_on_the_state_through_a_closure, 15, "1", {
    L(|p| {
        let rec y: real -> dual = |x| p + int_on(0, x, |t| {
            let rec again: nat -> dual = |n| if n == 0 { y(t) } else { sin(again(n - 1)) };
            again(27) - y(t)
        });
        y(1)
    }, 0, 1)
});
value!(real_call_moves_with_a_dual_bracket, 15, "0", {
    let rec same: nat -> real -> real = |n, v| if n == 0 { v } else { sin(same(n - 1, v)) };
    L(|p| root(p, 2 * p + 1, |x| same(40, x - 0.25)), 0, 1)
});
// The series is e − 2, and never reaches x.
value!(closed_series_under_a_derivative, 15, "0.718281828459045235360", {
    L(|x| { let rec tail: nat -> real = |n| (1 + pr(tail(n + 1))) / n; x * tail(2) }, 1, 1)
});

// The inner integral is about (p/t)⁴, so the function is about 4|p|/3, though at p = 0 no point of
// its integrand has a slope.
unbounded!(inner_pole_is_seen_nearby, NotDifferentiable, {
    L(|p| int(|t| min(1, int(|s| 4 * p ^ 4 / (t + s) ^ 5))), 0, 1)
});

// The mean of Beta(301, 201).
value!(quotient_of_tiny_integrals, 25, "301/502", {
    let w = |p| p ^ 300 * (1 - p) ^ 200;
    int(|p| p * w(p)) / int(w)
});
value!(quotient_of_tiny_integrals_on_hardware, 10, "2001/3002", {
    let w = |p| p ^ 2000 * (1 - p) ^ 1000;
    int(|p| p * w(p)) / int(w)
});
value!(scaled_down_and_up, 25, "0.841470984807896506652502321630", {
    1e10000 * int(|t| 1e-10000 * cos(t))
});
value!(scaled_up_and_down, 25, "5/18", { 1e-10000 * int(|t| 1e10000 * abs(t - 1 / 3)) });
value!(logarithm_of_a_tiny_supremum, 25, "-5000", { ln(sup(|t| exp(-5000 - (t - 0.4) ^ 2))) });
value!(tiny_integral_decides_a_test, 25, "1", {
    if int(|t| 1e-700 * cos(9 * t)) > 0 { 1.0 } else { 2 }
});
value!(tiny_inner_integrals_under_a_search, 12, "1/2", {
    sup(|x| {
        int(|t| exp(-900) * (1 - (t - x) ^ 2))
            / int(|t| exp(-900) * (4 * t + (x - 0.5) ^ 2) * 11 / 12)
    })
});

// The integral of (ln ∫ exp(xt) dt)′ over [0, 1] is ln(e − 1).
value!(quotient_of_tiny_inner_integrals, 15, "0.541324854612918108978", {
    int(|x| int(|t| t * exp(x * t - 900)) / int(|t| exp(x * t - 900)))
});
value!(huge_inner_integral, 15, "1/3", { 1e-10000 * int(|x| int(|t| 1e10000 * abs(x - t))) });
value!(root_of_a_tiny_integral, 15, "0.693147180559945309417", {
    root(0, 1, |x| int_on(0, x, |t| 1e-10000 * exp(t)) - 1e-10000)
});
// The integral is a multiple of sin(3x + 1/2), which is greatest at (π − 1)/6.
value!(maximiser_of_a_tiny_integral, 15, "0.356932108931632206410", {
    argmax(|x| int(|t| 1e-10000 * sin(3 * x + t)))
});

// Arguments that reach the edge of their domain, and are proved not to cross it.
value!(semicircle_at_ends_that_are_not_dyadic, 20, "0.424264068711928514640506617262", {
    sup_on(-0.3, 0.3, |x| x + sqrt(0.09 - x ^ 2))
});
value!(radicand_whose_terms_cancel_at_the_ends, 20, "1.207106781186547524400844362104", {
    sup(|x| x + sqrt(x - x ^ 2))
});

// An input that is used twice still has one value.
set!(range_of_a_parabola, 2, "-1", "3", { let x = #(0..=3); x * x - 2 * x });
value!(input_that_cancels, 12, "1", { let x = #(0.0..=1.0); sin(x)^2 + cos(x)^2 });

#[test]
fn a_singular_start_must_stay_removable_nearby() {
    let goal = crate::expect::goal(8);
    // Only a = 0 has an analytic solution, though the variational equation has one.
    let isolated = dualpcf::dual_pcf! { L(|a| ode(|t, y| y / (2 * t) + 1, 0, a^2)(1), 0, 1) };
    // These diverge for every p other than 0.
    let by_a_state =
        dualpcf::dual_pcf! { L(|p| int(|t| p^2 / (t * ode(|s, y| y, 0, 1)(t))), 0, 1) };
    let nested =
        dualpcf::dual_pcf! { L(|p| ode(|t, (y, v)| (t + p^2, y / t / t), 0, (0, 0))(1).1, 0, 1) };
    let squared = dualpcf::dual_pcf! { L(|p| ode(|t, (y, v)| (1 + t + p^2, (y * (1 / t) - 1) * (1 / t)), 0, (0, 0))(1).1, 0, 1) };
    let in_a_sum = dualpcf::dual_pcf! { L(|p| ode(|t, (y, v)| (t + p^2, y / (t^2 + t^3)), 0, (0, 0))(1).1, 0, 1) };
    let by_a_divisor = dualpcf::dual_pcf! { L(|p| ode(|t, z| 1 / (t * (1 + p)) + 1 / (t * (1 - p)) - 2 / t + z, 0, 1)(1), 0, 1) };
    for term in [isolated, by_a_state, nested, squared, in_a_sum, by_a_divisor] {
        assert!(!term.eval(goal).unwrap().is_certain());
    }
    // The solution is a·J₀, and J₀(1) = 0.7651976865….
    let amplitude =
        dualpcf::dual_pcf! { L(|a| ode(|t, (y, v)| (v, -y - v / t), 0, (a, 0))(1).0, 2, 1) };
    let slope = amplitude.eval(goal);
    assert!(slope.as_ref().unwrap().is_certain());
    crate::expect::check(slope, 8, "0.765197686557966", "0.765197686557966");
}

// The inner integral is 1 − cos(p/t), so the function is about π|p|/2.
unbounded!(inner_limit_with_a_pole, NotDifferentiable, {
    L(|p| int(|t| int_on(0, 1 / t, |s| p * sin(p * s))), 0, 1)
});
// With t = |p|^(1/3)·u the function is 1/3 + K·|p| + o(p), for some K > 0.
unbounded!(inner_root_that_is_steep_in_a_corner, NotDifferentiable, {
    L(|p| int(|t| int(|s| (t ^ 6 + p ^ 2 * (1 + s)) ^ (1 / 3))), 0, 1)
});
// The solution is sign(p)·√(1 + p²), which jumps past the other operand.
unbounded!(solution_that_jumps_at_a_singular_start, NotDifferentiable, {
    L(|p| max(0.5, ode(|t, z| 0.5 * z / (t + p ^ 2), 0, p)(1)), 0, 1)
});

// All but exp(−5000) of the quadrant's integral, which is π/2.
value!(normal_density_on_a_large_square, 20, "1.570796326794896619231321691", {
    int_on(0, 100, |x| int_on(0, 100, |y| exp(-(x ^ 2 + y ^ 2) / 2)))
});

#[test]
fn a_shortfall_names_its_place() {
    let (line, term) = (line!(), dualpcf::dual_pcf! { 1 + exp(2) / (sqrt(2)^2 - 2) });
    let answer = term.eval(crate::expect::goal(5)).unwrap();
    assert_eq!(answer.shortfall(), Some(dualpcf::Shortfall::Singular));
    assert_eq!(answer.place().map(|place| place.line()), Some(line));
}

// Every function into [−1, 1] solves this equation, so its slope can be anything.
unbounded!(slope_of_a_function_that_its_equation_leaves_free, Recursion, {
    let rec f: dual -> dual = |x: dual| pr(f(x));
    L(|p| f(p), 0.5, 1)
});
// f may be 1 at any one point and −1 elsewhere, which makes that point the maximiser.
#[test]
fn maximiser_of_a_function_that_its_equation_leaves_free() {
    let place = dualpcf::dual_pcf! {
        let rec f: real -> real = |x: real| pr(2 * f(x));
        argmax(|t| f(t) - (t - 0.5) ^ 2)
    };
    assert!(place.eval(crate::expect::goal(0)).unwrap().contains(0..=1));
}
// The only solution is the constant 1/2.
value!(slope_of_a_function_that_its_equation_makes_constant, 20, "0.5", {
    let rec f: dual -> dual = |x: dual| pr(0.25 + f(x) / 2);
    L(|p| p * f(p), 0.5, 1)
});
// c is g(p)/2, for any function g into [−1, 1].
unbounded!(free_function_that_joins_another_equation, Recursion, {
    let rec g: dual -> dual = |x: dual| pr(g(x));
    L(|p| { let rec c: dual = pr(c / 2 + g(p) / 4); c }, 0.5, 1)
});
// f is 1/2, so the solution is exp(t/2).
value!(field_with_a_function_that_its_equation_makes_constant, 12, "1.6487212707001281468", {
    let rec f: dual -> dual = |x: dual| pr(0.25 + f(x) / 2);
    ode(|t, y| f(y) * y, 0, 1)(1)
});
// f(a, x) = c(a) is a solution for any function c into [−1, 1].
unbounded!(integral_equation_that_leaves_an_argument_free, Recursion, {
    let rec f: dual -> dual -> dual = |a: dual, x: dual| pr(int(|t| f(a, t)));
    L(|p| f(p, 0.5), 0.5, 1)
});
// max(0, x − τ(a))²/4 is a solution for any τ(a) ≥ 0.
unbounded!(initial_value_problem_that_leaves_an_argument_free, NotDifferentiable, {
    let rec f: dual -> dual -> dual = |a: dual, x: dual| int_on(0, x, |t| sqrt(abs(f(a, t))));
    L(|p| f(p, 0.5), 0.5, 1)
});
// The only solution is exp(x).
value!(initial_value_problem_that_ignores_an_argument, 15, "2.71828182845904523536", {
    let rec f: dual -> dual -> dual = |a: dual, x: dual| 1 + int_on(0, x, |t| f(a, t));
    L(|p| f(p, p), 1, 1)
});
// pr(x/2) is a solution.
unbounded!(argument_that_is_only_checked, Recursion, {
    let rec f: dual -> dual = |x| pr(f(x)) + 0 * ln(x);
    L(f, 1, 1)
});
unbounded!(argument_that_a_field_only_checks, NotDifferentiable, {
    let rec y: dual -> real -> dual = |a, x| 0 * ln(a) + int_on(0, x, |t| sqrt(abs(y(a, t))));
    L(|a| y(a, 1), 1, 1)
});
// y(a, 0) is any function of a into [−1, 1].
unbounded!(argument_that_one_coefficient_ignores, Recursion, {
    let rec y: dual -> real -> dual = |a, x| a * x + pr(y(a, 0)) + x * int(|t| y(a, t)) / 2;
    L(|a| y(a, 0), 1, 1)
});
// pr(g(0)) is a solution.
unbounded!(function_that_an_endless_recursion_ignores, Recursion, {
    let rec f: (nat -> dual) -> nat -> dual = |g, n| pr(f(g, n + 1));
    L(|p| f(|i| p, 0), 0.5, 1)
});

#[test]
fn a_map_that_skips_the_diagonal_has_no_certain_fixed_point() {
    use dualpcf::dual_pcf;
    for term in [
        dual_pcf! { let rec x: real = pr(-floor(x) - 0.5); x },
        dual_pcf! { let rec x: real = argmax(|t| (t - 0.5)^2 - (x - 0.5) * t); x },
        dual_pcf! {
            let rec (x, y): (real, real) = (pr(-floor(x) - 0.5) + y / 100, sin(x + y) / 2);
            x
        },
    ] {
        assert!(!term.eval(crate::expect::goal(8)).is_ok_and(|x| x.is_certain()), "{term:?}");
    }
}

#[test]
fn an_uncertain_input_in_an_endless_recursion_keeps_its_slope() {
    // The slope of f is 10⁶·c.
    let term = dualpcf::dual_pcf! {
        let c = #(0.0..=1.0);
        let rec f: dual -> nat -> dual = |x, n| 10 * c * x + 0.99999 * pr(f(x, n + 1));
        L(|x| f(x + c * 1e-30, 0), 0, 1) - 5e5 * c
    };
    assert!(term.eval(crate::expect::goal(6)).unwrap().contains(0..=500_000));
}

value!(integral_over_an_argument_that_a_unique_solution_ignores, 20, "1.7182818284590452353603", {
    let rec f: dual -> dual -> dual = |a, x| 1 + int_on(0, x, |t| f(a, t));
    int(|p| f(p, p))
});

// A function near the point 0 need not be equal at the two arguments.
set!(kinks_at_two_arguments_of_a_constant_function, 12, "-2", "2", {
    L(|f: real -> dual| abs(f(0.3)) - abs(f(0.7)), |x| 0, |x| 1)
});
fails!(infinity_as_a_direction, Domain, "infinity", {
    int_on(0, L(|x| x, 1, infinity), |t| exp(-t))
});
// Σ √i/2.
value!(slope_of_a_long_sum_with_a_root_of_zero, 8, "29802.9558828447022", {
    L(|x| sum(0, 2000, |i| sqrt(x * i)), 1, 1)
});
value!(long_sum_at_large_indices, 3, "199990000", { sum(2 ^ 63, 2 ^ 63 + 20000, |i| i - 2 ^ 63) });

#[test]
fn a_check_that_rests_on_an_assumption_passes_it_on() {
    // The base is negative, so the power is undefined near 2.
    let term = dualpcf::dual_pcf! { L(|p| max(5, (erf(20) - 1)^p), 2, 1) };
    assert!(!term.eval(crate::expect::goal(8)).is_ok_and(|slope| slope.is_certain()));
}

// Σ √(i/(i + 2)).
value!(slope_of_a_long_sum_that_starts_on_an_edge, 8, "4991.1473887046965", {
    L(|x| sum(0, 5000, |i| acosh(1 + x * i)), 1, 1)
});
fails!(infinity_in_a_branch_is_no_operand, Domain, "infinity", {
    int_on(0, 0 + (if pi < 4 { infinity } else { 1 }), |t| exp(-t))
});
// max(0, x − c(a))²/4 − a is a solution for any c(a) ≥ 0.
unbounded!(argument_that_moves_the_value_but_not_the_state, NotDifferentiable, {
    let rec y: dual -> real -> dual = |a, x| int_on(0, x, |t| sqrt(abs(y(a, t) + a))) - a;
    L(|a| y(a, 1), 1, 1)
});

#[test]
fn a_search_over_inputs_proves_a_value_at_each() {
    let goal = crate::expect::goal(6);
    let pole = dualpcf::dual_pcf! { let c = #(0.0..=2.0); ode(|t, y| -y^3, 0, c)(5) + atan(1 / c) };
    assert!(!pole.eval(goal).unwrap().is_certain());
    // The divisor runs from 1/20 to 23/10.
    let no_pole = dualpcf::dual_pcf! { let c = #(-1.0..=1.0); 1 / (c * c - c + 0.3) };
    let range = no_pole.eval(goal).unwrap();
    assert!(range.is_certain() && range.contains(0.4348..=20.0) && range.certainly_lt(21));
}
value!(long_sum_of_integrals_of_sums_that_move, 12, "2475/4", {
    sum(0, 100, |i| int(|t| sum(0, if t < 0.5 { i } else { 0 }, |j| t)))
});

// The root is p below 1, and 3/2 from there on.
unbounded!(test_in_a_recursion_on_a_floor_that_moves, NotDifferentiable, {
    let rec f: nat -> real -> real =
        |n, t| if n == 0 { if floor(t) < 0.5 { 0 } else { t - 1.5 } } else { f(n - 1, t) };
    L(|p| root(p, 2, |t: real| f(1, t)), 1, 1)
});

#[test]
fn arguments_that_are_one_set_may_be_two_members() {
    // a and b are each anything in [−1, 1], and f(a) = a/8 + (a − b)/2.
    let reals = dualpcf::dual_pcf! {
        let rec k: real -> real = |x| pr(k(x));
        let a = k(0);
        let b = k(1);
        let rec f: real -> real = |x| x / 8 + 4 * (f(a) - f(b));
        0 * a + 0 * b + f(a)
    };
    assert!(reals.eval(crate::expect::goal(3)).unwrap().contains(-1.125..=1.125));
    let functions = dualpcf::dual_pcf! {
        let rec k: real -> real = |x| pr(k(x));
        let b = k(0);
        let c = k(1);
        let rec y: real -> real -> real = |a, x| a + 4 * int(|t| y(b, t) - y(c, t));
        y(0, 1)
    };
    assert!(functions.eval(crate::expect::goal(3)).unwrap().contains(-8..=8));
}

#[test]
fn the_pole_of_a_slope_rules_out_no_fixed_point() {
    // At x = 0 the derivative is [−1, 1].
    let x = dualpcf::dual_pcf! { let rec x: dual = 1 - D(|p| sqrt(p^2 + x^2), 0, 1); x };
    assert!(x.eval(crate::expect::goal(8)).unwrap().contains(0..=1));
}
// The inner derivative is 0 at q = 0, and 1 beside it.
unbounded!(derivative_that_jumps_in_a_branch_not_taken, NotDifferentiable, {
    L(
        |q| max(0.5, D(|p| int_on(0, infinity, |t| p ^ 3 * q ^ 2 * exp(-(q * p) ^ 2 * t)), 0, 1)),
        0,
        1,
    )
});
value!(infinity_in_both_branches, 12, "1", {
    let end = infinity;
    int(|s| int_on(0, if sqrt(s) < 0.5 { end } else { end }, |t| exp(-t)))
});
// The supremum is 0 at b = 0 and 1 beside it, so the slopes in a nearby are 0 and 1.
unbounded!(argument_at_a_pole_that_does_not_move, NotDifferentiable, {
    L(|a, b| max(-abs(b), min(abs(b), a * sup(|t| b ^ 2 / (b ^ 2 + t ^ 2)))), 0, 0, 1, 0)
});
// Two fields are two variables, however deep they lie and however alike they move.
unbounded!(fields_of_a_point_are_apart, NotDifferentiable, {
    let (point, pair) = ((0, (0, (0, 0, (((0, 0, 0), 0), 0)))), (0, (0, 0)));
    let (along, across) = ((0, (0, (0, 0, (((0, 0, 1), 0), 0)))), (0, (1, 0)));
    let cusp = |a: (dual, (dual, (dual, dual, (((dual, dual, dual), dual), dual)))),
                b: (dual, (dual, dual))| sqrt(abs(a.1.1.2.0.0.2 - b.1.0));
    L(cusp, point, pair, along, across)
});
// (4/15)·2^(−5/2): for x < 1/2 the inner range is empty.
value!(inner_range_that_is_empty_on_a_stretch, 10, "0.047140452079103", {
    int(|x| int_on(0.5, max(0.5, x), |t| sqrt(x - t)))
});
value!(constant_integrand_over_a_range_that_is_empty_on_a_stretch, 10, "1/2", {
    int(|y| int_on(0, max(0, y - 0.5), |x| 1 / max(0, y - 0.5)))
});

#[test]
fn an_assumed_constant_that_holds_a_cut_call_may_be_a_set() {
    let difference = dualpcf::dual_pcf! {
        let rec g: nat -> real = |n| if n == 60 { step(0) } else { pr(g(n + 1)) };
        let a = g(0) + sqrt(sqrt(2) ^ 2 - 2);
        int(|t| t * a - t * a)
    };
    assert!(difference.eval(crate::expect::goal(6)).unwrap().contains(-0.5..=0.5));
}
// (2/5)·2^(−5/2).
value!(constant_integral_over_a_range_that_is_empty_on_a_stretch, 10, "0.070710678118654", {
    int(|y| int_on(0, max(0, 0.5 - y), |x| sqrt(0.5 - y) * int(|s| 2 * s)))
});

#[test]
fn a_range_that_is_shown_to_miss_a_pole_does_not_blame_one() {
    let answer = dualpcf::dual_pcf! { let a = #(0.0..=1.0); 1 / (a * a - a + 0.3) };
    let answer = answer.eval(crate::expect::goal(6)).unwrap();
    assert!(answer.is_certain() && answer.contains(4..=20), "{answer}");
    assert_eq!(answer.shortfall(), Some(dualpcf::Shortfall::Stalled));
}
