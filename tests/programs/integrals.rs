//! Integrals: smooth, kinked, singular, nested and set-valued.

mod curves;

value!(located_kink, 50, "0.23297858220227583992710059865124655683297266190912591461", {
    L(|f: real -> dual| int(|t| abs(f(t) - t)), |t| exp(-t), |t| cos(t))
});
value!(hinge, 50, "-3/4", { L(|c: dual| int(|x| max(0, x - c)), 0.25, 1) });
value!(many_kinks, 30, "63.862318872287683934101938513950842536", {
    int_on(0, 100, |x| abs(sin(x)))
});
value!(kinks_at_the_ends, 30, "0.636619772367581343075535053490057448", {
    int(|x| abs(sin(pi * x)))
});
value!(kink_inside_a_kink, 30, "0.144620882993406963829826929349703491", {
    int(|x| abs(abs(x * x - 0.5) - 0.25))
});
value!(step, 30, "0.306852819440054690582767878541823432", {
    int(|x| if 2 < exp(x) { 1 } else { 0 })
});
value!(counted_steps, 30, "5/4", {
    int(|x| (if x < 0.5 { 1 } else { 0 }) + (if x < 0.75 { 1 } else { 0 }))
});
value!(guarded_logarithm, 30, "-0.153426409720027345291383939270911716", {
    int_on(-1, 1, |x| if 0.5 < x { ln(x) } else { 0.0 })
});
value!(expanded_double_zero, 20, "1", {
    L(|f: real -> dual| int(|t| abs(f(t))), |t| t * t - 0.6 * t + 0.09, |t| 1)
});
value!(expanded_triple_zero, 12, "2/5", {
    L(|f: real -> dual| int(|t| abs(f(t))), |t| t^3 - 0.9 * t^2 + 0.27 * t - 0.027, |t| 1)
});
value!(hidden_zero, 30, "0", { int(|t| abs(sin(t) ^ 2 + cos(t) ^ 2 - 1)) });
set!(tie_with_a_changing_sign, 12, "-0.636619772367581343", "0.636619772367581343", {
    L(|f: real -> dual| int(|t| abs(f(t))), |t| 0, |t| sin(2 * pi * t))
});
set!(tie_with_a_changing_weight, 12, "-0.636619772367581343", "0.636619772367581343", {
    L(|f: real -> dual| int(|t| cos(pi * t) * abs(f(t))), |t| 0, |t| 1)
});
set!(hidden_tie, 12, "0", "1/2", {
    L(|f: real -> dual| int(|t| max(f(t), 1)), |t| sin(t)^2 + cos(t)^2, |t| t)
});
set!(tie_in_an_inner_integral, 10, "-1/4", "1/4", {
    L(|f: real -> dual| int(|x| int(|y| x * abs(f(y)))), |t| 0, |t| t)
});
value!(both_limits_move, 30, "-0.394810771352332927765185898362641024", {
    L(|b: dual| int_on(b, b * b, |x| sin(x * x)), 2, 1)
});
value!(limit_moves_past_a_root, 30, "1.414213562373095048801688724209698079", {
    L(|b: dual| int_on(0, b, |x| sqrt(x)), 2, 1)
});
value!(irrational_limits, 30, "-2", { int_on(pi, 0, |x| sin(x)) });
value!(equal_limits, 30, "0", { int_on(pi, 4 * atan(1), |x| exp(x)) });
value!(singular_end, 30, "0.785398163397448309615660845819875721", { int(|x| sqrt(1 - x * x)) });
value!(singular_end_after_a_kink, 20, "1.19814023473559220743992249", {
    int_on(0, 3, |x| sqrt(max(0, cos(x))))
});
value!(cusp, 20, "0.49998585721693514508120757", { int(|x| sqrt(abs(x - 0.3))) });
value!(improper_at_a_kink, 20, "0.94247779607693797153879301", {
    L(|r| int(|x| sqrt(max(0, r ^ 2 - x ^ 2))), 0.6, 1)
});
value!(improper_at_a_step, 20, "0.78539816339744830961566085", {
    int(|x| if x * x < 0.25 { 0.5 / sqrt(0.25 - x ^ 2) } else { 0.0 })
});
value!(improper_on_both_sides, 20, "0.2952659829756024195925783", {
    L(|f: real -> dual| int(|t| sqrt(abs(f(t)))), |t| cos(t) - t, |t| 1)
});
value!(logarithm_at_a_kink, 20, "-0.94271812133395174518770747", { int(|t| ln(abs(cos(2 * t)))) });
unbounded!(pole_at_a_kink, Singular, { int(|t| 1 / abs(cos(t) - t)) });
value!(entropy_vanishing_at_an_end, 20, "-1/4", { int(|x| x * ln(x)) });
value!(clamped_pole, 12, "0.105912232548400452", { int(|t| pr(0.125 / (t - 0.3))) });
value!(triangle, 30, "0.658951075727201947430004422124615919", {
    int(|x| int_on(0, x, |y| exp(x * y)))
});
value!(moving_kink, 30, "1/3", { int(|x| int(|y| abs(x - y))) });
value!(curved_moving_kink, 20, "11/30", { int(|x| int(|y| abs(x - y * y))) });
value!(implicit_moving_kink, 12, "1/3", {
    L(|f: real -> dual| int(|x| int(|y| abs(f(x) - f(y)))), |t| sinh(t), |t| t)
});
value!(area_by_indicator, 8, "0.78539816339745", {
    int(|x| int(|y| if x * x + y * y < 1 { 1 } else { 0 }))
});
value!(fixed_inner_kinks, 20, "0.30804642354617737738705680", {
    int(|x| int(|y| abs(sin(10 * y)) * x))
});
value!(kink_of_an_inner_integral, 20, "0.21534727729903644920361696", {
    int(|x| abs(int_on(0, x, |t| cos(t)) - 0.5))
});
value!(variance, 30, "1/12", {
    let mean = int(|x| x);
    int(|x| (x - mean) ^ 2)
});
value!(quotient_functional, 30, "-0.075160303661970492772842890479212321", {
    L(|f: real -> dual| int(|t| 1 / f(t)), |t| 2 + sin(t), |t| t)
});
unbounded!(pole, Singular, { int(|t| 1 / (t * t - 0.5)) });
// The tangent is bounded, but misses the jump that moves with c.
unbounded!(jump_hidden_in_a_pole, NotDifferentiable, {
    L(|c: dual| int(|t| pr(1 / (t - c))), 0.3, 1)
});
unbounded!(divergent_value, Singular, { L(|c: dual| c + int(|t| 1 / (t * t - 0.5)), 0, 1) });
fails!(root_of_a_negative_part, Domain, "`sqrt`", { int(|t| 0 * sqrt(t - 0.001)) });
fails!(missing_root_under_a_clamp, Domain, "zero", {
    int(|t: real| pr(5 + root(0, 1, |x: real| x - 1.1 * t)))
});
fails!(failure_in_a_dropped_piece, Domain, "`sqrt`", { int(|t| max(sqrt(t - 0.3), 5)) });

// An inner integral is in its domain where its integrand is not, and may come near the edge.
value!(root_of_an_integral_that_cancels, 30, "0.667645834773947827996507704701577024", {
    int(|t| sqrt(int(|x| 2 * x - 0.999 + t)))
});
value!(cusp_at_a_zero_of_an_integral, 30, "0.344631909669869387922885952170944108", {
    int(|t| abs(int(|x| cos(5 * x * t))) ^ 1.5)
});
value!(logarithm_of_a_small_integral, 30, "-0.833946684855013425191555791444549030", {
    int(|t| ln(int(|x| cos(3.14 * x * t))))
});
value!(weight_from_an_integral, 30, "2.06462114508176206386827777744989295", {
    int(|t| 1 / sqrt(int_on(0, t, |x| exp(-x ^ 2))))
});
value!(logarithm_of_an_integral_from_the_end, 30, "-1.10265054655448307766243125327055534", {
    int(|t| ln(int_on(0, t, |x| exp(-x ^ 2))))
});
value!(integral_cancels_at_a_pole, 30, "0.372184958724068186721880557752162829", {
    int(|t| (int_on(0, t, |x| exp(x ^ 2)) - t) / t ^ 3)
});
value!(slope_of_a_root_of_an_integral, 30, "0.0860499588937396083974327647337889833", {
    L(|v: real -> dual| int(|t| sqrt(int_on(0, t, v))), |t| 1 + t, |t| t)
});
// The inner integral is π/4 however short its range.
value!(
    integral_that_does_not_vanish_with_its_range,
    12,
    "1.12837916709551257389615890312154517",
    { int(|t| 1 / sqrt(int_on(0, t, |x| t / (t ^ 2 + x ^ 2)))) }
);
unbounded!(pole_at_a_zero_of_an_integral, Singular, { int(|t| 1 / int(|x| cos(5 * x * t))) });
fails!(root_of_an_integral_just_below_zero, Domain, "`sqrt`", {
    int(|t| sqrt(int(|x| cos(3.142 * x * t))))
});

#[test]
fn a_limit_just_outside_the_domain() {
    let integral = dualpcf::dual_pcf! { int_on(atan(-1e-320), 1, sqrt) };
    for decimals in [6, 30, 100] {
        let answer = integral.eval(crate::expect::goal(decimals));
        crate::expect::check_error(answer, dualpcf::ErrorKind::Domain, "`sqrt`");
    }
}
fails!(failure_beside_a_kink_at_the_edge, Domain, "`^`", {
    int_on(-0.7, 1e-50, |x| max(x, x ^ 1.5))
});
fails!(failure_beside_a_tie, Domain, "`sqrt`", {
    int(|x| max(sin(x) ^ 2, 1 - cos(x) ^ 2) + sqrt(x - 0.001))
});
fails!(failure_beside_a_series, Domain, "`sqrt`", {
    let rec s: real -> real = |x| sin(x) / 2 + pr(s(x / 2)) / 2;
    int(|x| s(x) + sqrt(x - 0.001))
});
fails!(failure_beside_a_wide_constant, Domain, "`sqrt`", {
    int(|x| x + 1e-9 * sqrt((x - 0.3)^2 - 0.0001) + #(0.0..=1.0))
});
fails!(failure_beside_a_set, Domain, "`sqrt`", { int(|x| max(argmax(|_y| 0), sqrt(x - 0.01))) });

// F′(c) = −(1 − c^(1/3)), so F″(c) = c^(−2/3)/3, and the kink is at t = 1/2.
value!(curvature_with_a_kink_at_a_round_number, 25, "4/3", {
    L(|c| D(|p| int(|t| max(t ^ 3 - p, 0)), c, 1), 0.125, 1)
});
// The kink is at t = 1/2 again, and has no formula: F″ = 1/(1 + cos 0).
value!(curvature_with_an_implicit_kink_at_a_round_number, 20, "1/2", {
    L(|c| D(|p| int(|t| max(t - 0.5 + sin(t - 0.5) - p, 0)), c, 1), 0, 1)
});
// The option pays where z + 1/4 > −ln s, so its slope at s = 1 is the density exp(0).
value!(digital_payoff_on_the_line, 15, "1", {
    L(
        |s| int_on(-infinity, infinity, |z| step(s * exp(z + 0.25) - 1) * exp(-(z + 0.25) ^ 2 / 2)),
        1,
        1,
    )
});
// The integral is exp(−k).
value!(curvature_of_a_call_on_a_half_line, 15, "0.135335283236612691893999", {
    L(|c| D(|k| int_on(0, infinity, |x| max(0, x - k) * exp(-x)), c, 1), 2, 1)
});
// The integral is atan(p) for p > 0 and 0 below, though at p = 0 the switch is −1 throughout.
unbounded!(step_that_comes_in_from_infinity, NotDifferentiable, {
    L(|p| int_on(0, infinity, |x| step(p * x - 1) / (1 + x ^ 2)), 0, 1)
});

value!(arcsine_reaches_its_edge_at_a_kink, 12, "0.998568191845752386", {
    int_on(-1.5, 0.7, |x| asin(pr(ln(1 + x ^ 2))))
});
value!(arcsine_of_a_clamped_integral, 10, "1.277283613779339", {
    int_on(1, 2, |x| asin(pr(int_on(0, x, |t| t))))
});
value!(kink_that_hardware_cannot_place, 25, "0.2566242697338334192835083481622", {
    int(|x| abs((exp(1e-18 * x / (1 + x ^ 2)) - 1) * 1e18 - 0.1))
});
// The inverse function has the integral 3/8.
value!(root_that_reaches_both_ends, 15, "5/8", { int(|p| root(0, 1, |x| x ^ 3 + x - 2 * p)) });
// π/2 − 1 up to the kink, and π/4 beyond.
value!(arcsine_reaches_its_edge_with_many_digits, 25, "1.356194490192344928846982537460", {
    int_on(0, 1.5, |x| asin(pr(ln(exp(x)))))
});
// The root is p/2 up to p = 2, and p − 1 beyond.
value!(root_with_a_kink, 20, "5/2", { int_on(0, 3, |p| root(0, 2, |x| min(x, 1) + x - p)) });
value!(thin_set_inside_a_function, 12, "0.7853981633974483", {
    int(|t| 1 / (1 + t * t + 1e-20 * step(0)))
});
fails!(root_that_is_undefined_between_the_nodes, Domain, "`sqrt`", {
    int(|t| root(0, 1, |s| s - 0.8 + sqrt((t - 0.37) ^ 2 - 0.0001 + s) / 100))
});
// The integral is 1 − s for a step s > 0, and 1 for s < 0.
unbounded!(step_in_an_unbounded_direction, NotDifferentiable, {
    L(|f: real -> dual| int(|t| step(f(t))), |t| 1, |t| -1 / t)
});
unbounded!(step_of_an_integral_in_an_unbounded_direction, NotDifferentiable, {
    L(|f: real -> dual| int(|t| step(int(|s| f(t) * (1 + s * t)))), |t| 1, |t| -1 / t)
});
unbounded!(step_in_a_direction_with_an_unbounded_slope, NotDifferentiable, {
    L(|f: real -> dual| D(|g: real -> dual| int(|t| step(g(t))), |t| 1, f), |t| 0, |t| -1 / t)
});
unbounded!(second_step_opens_at_the_pole_of_a_direction, NotDifferentiable, {
    L(
        |f: real -> dual| D(|g: real -> dual| int(|t| step(g(t))), |t| 0.5 - t, f),
        |t| 0,
        |t| 1 / (1 - t),
    )
});
// The step is where t + 2s√t = 1/2.
value!(step_of_an_integral_in_an_integrable_direction, 10, "1.414213562373095", {
    L(|f: real -> dual| int(|t| step(int_on(0, t, f) - 0.5)), |t| 1, |t| 1 / sqrt(t))
});

#[test]
fn an_inner_binder_hides_no_gap_in_the_domain() {
    let goal = dualpcf::Goal::decimals(6).timeout(std::time::Duration::from_millis(200));
    for term in [
        // This one is 0 for every x, although its integrand is not.
        dualpcf::dual_pcf! { int_on(1, 2, |x| 1e-30 * atan(1 / int(|y| sin(x * (y - 0.5))))) },
        dualpcf::dual_pcf! { int(|x| x + 0 * int(|y| exp(x * y) * sqrt((y - 0.3) ^ 2 - 1e-40))) },
        dualpcf::dual_pcf! { int(|t| t * floor(sqrt(2) ^ 2 + sqrt(erf(20) - 1))) },
        dualpcf::dual_pcf! { int(|t| t * root(0, 1, |s| s - #(-0.001..=1.0))) },
    ] {
        assert!(!term.eval(goal).is_ok_and(|sum| sum.is_certain()), "{term:?}");
    }
}

#[test]
fn an_assumed_constant_leaves_an_integral_accurate() {
    let integral = dualpcf::dual_pcf! { int(|t| t * root(0, 1, |s| 1 - sin(3 * s))) };
    let answer = integral.eval(crate::expect::goal(6)).unwrap();
    assert!(answer.is_accurate() && !answer.is_certain(), "{answer}");
    assert!((answer.lo().to_f64() - std::f64::consts::PI / 12.0).abs() < 1e-6, "{answer}");
}

// The inner integral is 2πx/√27, and its series is bounded only on parts of its range.
value!(root_times_an_integral_with_loose_bounds, 10, "0.403066525385381744576461835", {
    int(|x| root(-1, 2, |s| s + s ^ 3 - x - x ^ 3) * int(|y| x / (1 - y + y * y)))
});
// With c = acosh(1 + x), the integral of c over [0, 1] is 2 acosh 2 − √3.
value!(step_on_a_catenary, 15, "0.901864986280756123722646353", {
    int(|x| int_on(0, 2, |y| step(1 + x - cosh(y))))
});
value!(step_on_a_fractional_power, 15, "3/5", { int(|x| int(|y| step(x - y ^ 1.5))) });
value!(
    hyperbolic_cosine_with_many_digits,
    70,
    "3.33929164246996729965819787315527602005936804106095448813521775034879753506",
    { int(|x| cosh(3 * x)) }
);

// The series is 1/3, and the kink is at 3/4.
value!(kink_that_a_series_places, 25, "17/96", {
    let rec s: nat -> dual = |n| (1 + pr(s(n + 1))) / 4;
    let a = s(0);
    int(|t| max(0.25, a * t) - 1 / 12)
});

#[test]
fn a_product_of_two_late_sets_is_no_square() {
    let integral = dualpcf::dual_pcf! {
        let rec g: nat -> real = |n| if n == 60 { step(0) } else { pr(g(n + 1)) };
        let a = g(0);
        int(|t| (t - a) * (t - a))
    };
    // With the members 0 and 1, the integrand is t² − t.
    assert!(integral.eval(crate::expect::goal(3)).unwrap().contains(-0.166));
}

value!(logarithm_of_tiny_values, 11, "-644.337531677212900906", {
    int(|t| ln((t + 1) / 10 ^ 280))
});
value!(root_of_subnormal_values, 11, "1.218951416497460065", {
    int(|t| sqrt((t + 1) / 10 ^ 310) * 10 ^ 155)
});

// Each inner range is empty where its integrand is undefined.
value!(equal_limits_in_two_forms, 10, "2/15", {
    int(|y| int_on(2 * y + 1, 2 * (max(y, 0.5) + 0.5), |x| sqrt(2 - x)))
});
value!(limit_that_evaluates_to_the_other, 10, "0", {
    int(|y| int_on(0, y * max(0, cos(2)), |x| ln(x)))
});
#[test]
fn a_range_that_may_be_empty_is_no_error() {
    let integral = dualpcf::dual_pcf! {
        int(|y| int_on(y, sqrt(max(y ^ 2, 0.25)), |x| sqrt(0.5 - x)))
    };
    assert!(integral.eval(crate::expect::goal(3)).unwrap().contains(0.047_140_452_079_103_17));
}
fails!(outside_a_domain_on_a_moving_range, Domain, "`sqrt`", {
    int(|y| int_on(0, y, |x| sqrt(0.9 - x)))
});

#[test]
fn a_tie_beside_an_assumed_domain_stays_narrow() {
    let integral = dualpcf::dual_pcf! {
        int(|x| sqrt(int(|y| x + 0.3 * (2 * y - 1))) * min(x * (x + 1), x ^ 2 + x) - 24 / 35)
    };
    let enclosure = integral.eval(crate::expect::goal(10)).unwrap();
    assert!(enclosure.contains(0) && !enclosure.contains(1e-9) && !enclosure.contains(-1e-9));
}
// The base has a domain, so the switch at 0 is a guarded 0.
value!(arcsine_of_a_clamped_power, 15, "0.8630037671774583285419561", {
    int_on(-0.5, 0.25, |x| asin(pr((2 + cos(ln(2))) ^ atan(x))))
});
value!(undefined_constant_in_a_range_that_is_empty, 10, "0", {
    int(|y| int_on(0, y * max(0, cos(2)), |x| x * sqrt(cos(2))))
});
fails!(undefined_on_a_range_that_is_empty_at_one_point, Domain, "sqrt", {
    int(|y| int_on(0, y, |x| sqrt(-1 - x)))
});
// (y + 1)² = 1 + 2·∫ min(t, 1/2) dt, which is 7/4 at 1.
value!(constant_integrand_of_a_state, 10, "0.322875655532295295", {
    ode(|t, y| int_on(0, min(t, 0.5), |s| 1 / (y + 1)), 0, 0)(1)
});

#[test]
fn a_clamped_limit_that_holds_the_range_empty_needs_no_height() {
    let slope =
        dualpcf::dual_pcf! { L(|p| int_on(0, max(0, p - 0.5), |t| t * sqrt(p - 0.5)), 0.2, 1) };
    assert!(slope.eval(crate::expect::goal(6)).unwrap().contains(0));
}
