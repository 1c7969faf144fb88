//! Derivatives of integrals whose integrands are singular somewhere.

// In each of these the tangent is 0 almost everywhere, and the integral's slope is not.
unbounded!(logarithmic_potential, NotDifferentiable, { L(|p| int(|t| ln(t ^ 2 + p ^ 2)), 0, 1) });
unbounded!(root_at_a_flat_zero, NotDifferentiable, {
    L(|p| int(|t| (t ^ 8 + p ^ 2) ^ 0.25), 0, 1)
});
unbounded!(real_power_at_a_flat_zero, NotDifferentiable, {
    L(|p| int(|t| (t ^ 8 + p ^ 2) ^ (1 / pi)), 0, 1)
});
unbounded!(root_under_a_weight, NotDifferentiable, {
    L(|p| int(|t| t ^ -0.9 * (t + p ^ 2) ^ 0.1), 0, 1)
});
unbounded!(logarithm_of_a_kink, NotDifferentiable, {
    L(|p| int(|t| ln(t + max(0, p - t) / 2)), 0, 1)
});
unbounded!(exponential_of_a_logarithm, NotDifferentiable, {
    L(|p| int(|t| exp(-0.9 * ln(t + p ^ 2))), 0, 1)
});
unbounded!(hidden_pole, NotDifferentiable, { L(|p| int(|t| atan(p ^ 2 * exp(-2 * ln(t)))), 0, 1) });
unbounded!(kink_under_a_heavy_weight, NotDifferentiable, {
    L(|p| int(|t| max(0, min(t, p - t)) / t ^ 1.5), 0, 1)
});
unbounded!(root_under_a_supremum, NotDifferentiable, {
    L(|p| int(|t| sup(|y| (t ^ 8 + p ^ 2) ^ 0.25 - y ^ 2)), 0, 1)
});
unbounded!(logarithm_under_an_inner_integral, NotDifferentiable, {
    L(|p| int(|t| int(|y| y * ln(t ^ 2 + p ^ 2))), 0, 1)
});

value!(moving_simple_zero, 25, "3/5", { L(|p| int(|x| sqrt(max(0, p - x))), 0.36, 1) });
value!(entropy_of_a_vanishing_density, 25, "-1/4", { L(|p: real -> dual| int(|t| p(t) * (ln(p(t)) - 1)), |t| t, |t| t) });
value!(kink_under_a_weight, 25, "0.092626060364575335920697516292", { L(|f: real -> dual| int(|t| abs(f(t) - t) / sqrt(1 - t^2)), cos, |t| 1) });
value!(kink_under_a_logarithm, 25, "-0.693147180559945309417232121458", {
    L(|p| int(|t| abs(t - p) * ln(t)), 0.5, 1)
});
value!(elliptic_integral, 25, "0.541731848613280328817046729711", {
    L(|k| int(|x| 1 / sqrt((1 - k ^ 2 * x ^ 2) * (1 - x ^ 2))), 0.5, 1)
});
value!(length_of_a_vanishing_vector, 20, "-2/5", { L(|p| int(|x| sqrt((x - p) ^ 2)), 0.3, 1) });
value!(size_of_a_logarithm, 20, "1", { int(|t| abs(ln(t))) });
value!(moving_exponent, 20, "-4", { L(|p| int(|t| t ^ p), -0.5, 1) });

unbounded!(norms_under_a_heavy_weight, NotDifferentiable, {
    L(|p| int(|t| (sqrt(4 * t ^ 2 + p ^ 2) - sqrt(t ^ 2 + p ^ 2)) / t), 0, 1)
});
unbounded!(unbounded_inner_limit, NotDifferentiable, {
    L(|p| int(|t| int_on(0, p ^ 2 / t ^ 2, |s| 1 / (1 + s ^ 2))), 0, 1)
});
unbounded!(unbounded_direction, NotDifferentiable, {
    L(|f: real -> dual| int(|t| sin(f(t))^2), |_t| 0, |t| 1 / t)
});
unbounded!(zeros_of_a_logarithm_meet, NotDifferentiable, {
    L(|p| int(|t| ln((t - p) ^ 2 * abs(t + 2 * p))), 0, 1)
});
value!(pole_at_a_moving_limit, 20, "1", { L(|x| int_on(0, x, |t| 1 / sqrt(x - t)), 1, 1) });
unbounded!(steep_edge_under_a_weight, NotDifferentiable, {
    L(|p| int(|t| acosh(1 + max(t, p)) / sqrt(t)), 0, 1)
});

// ln(3/7).
value!(moving_logarithmic_pole, 15, "-0.84729786038720361", {
    L(|p| int(|t| ln(abs(t - p))), 0.3, 1)
});
value!(moving_algebraic_pole, 12, "0.63051324901616", {
    L(|p| int(|t| 1 / sqrt(abs(t - p))), 0.3, 1)
});
value!(root_that_leaves_its_domain, 15, "1", { L(|p| int(|t| sqrt(t + p)), 0, 1) });
value!(entropy_at_the_edge_of_its_domain, 15, "0", { L(|f: real -> dual| int(|t| f(t) * ln(f(t))), |t| t, |_t| 1) });
value!(arcsine_at_a_moving_edge, 15, "-1", { L(|r| int(|x| asin(min(1, x / r))), 0.5, 1) });
// 2√2 − 2.
value!(length_of_a_cusp, 15, "0.82842712474619010", {
    L(|p| int_on(-1, 1, |t| sqrt((t + p) ^ 2 + (t ^ 2 + p) ^ 2)), 0, 1)
});
value!(weight_at_an_irrational_point, 9, "-3.3156348608", {
    L(|p| int(|t| p ^ 2 * ln(abs(t - exp(-1)))), 1, 1)
});
// The tangent is bounded, but the integrand jumps by π.
unbounded!(jump_at_a_moving_pole, NotDifferentiable, { L(|p| int(|t| atan(1 / (t - p))), 0.3, 1) });
unbounded!(slopes_of_a_function_at_two_points, NotDifferentiable, {
    L(|f: dual -> dual| step(D(f, 0.3, 1) - D(f, 0.7, 1)), |_x| 0, |x| x)
});
// The integrand is 2p·xˣ.
value!(weight_with_a_value_at_its_singular_end, 15, "1.56686102142426881", {
    L(|p| int(|x| p ^ 2 * x ^ x), 1, 1)
});

// The integrals are 1/(1 + a)² and (∫ f/√t)².
value!(moving_exponent_in_two_variables, 8, "-16", {
    L(|a| int(|x| int(|y| (x * y) ^ a)), -0.5, 1)
});
value!(weight_in_two_variables, 10, "8/3", {
    L(|f: real -> dual| int(|x| int(|y| f(x) * f(y) / sqrt(x * y))), |x| x, |_x| 1)
});
// ∫ (2x^1.5 + 4x^1.5/3) dx.
value!(energy_of_an_abel_integral, 8, "4/3", {
    L(|f: real -> dual| int(|x| int_on(0, x, |y| f(x) * f(y) / sqrt(x - y))), |x| x, |_x| 1)
});
// 2 ln 2.
value!(power_law_with_a_zero, 15, "1.38629436111989062", { L(|b| sum(0, 3, |i| i ^ b), 1, 1) });
// (π/2)(ln² 2 + π²/12).
value!(second_slope_by_an_exponent_at_zero, 12, "2.046622024472741", {
    L(|c| D(|a| int_on(0, pi / 2, |x| sin(x) ^ a), c, 1), 0, 1)
});

// Leibniz's rule fails, and another form gives the first slope, (p/2)·atan(2/p).
value!(second_slope_past_a_moving_jump, 8, "0.35357435889705", {
    L(|q| D(|p| int_on(0, p, |t| atan(1 / (t - p / 2)) * t), q, 1), 1, 1)
});
// The inner rule holds for q = 0 only; the integral is qp.
unbounded!(mass_escapes_beside_the_point, NotDifferentiable, {
    L(|q| D(|p| int_on(0, infinity, |t| (q * p) ^ 3 * exp(-(q * p) ^ 2 * t)), 0, 1), 0, 1)
});
// The integral is x·atan(1/y), which is 0 on the line y = 0 only.
unbounded!(pole_beside_the_line, NotDifferentiable, {
    L(|x, y| int(|t| x * y / (t ^ 2 + y ^ 2)), 0, 0, 1, 0)
});
unbounded!(jump_beyond_a_closed_edge, NotDifferentiable, {
    L(|p| int(|t| atan(1 / (t - p)) + (t - p) ^ 1.5), 0, -1)
});

// The brachistochrone from rest, along a straight line: −√2/(4 x^1.5).
value!(functional_derivative_far_from_a_vanishing_divisor, 15, "-2.82842712474619010", {
    gradient(|f: dual -> dual| int(|t| sqrt((1 + D(f, t, 1) ^ 2) / f(t))), |t| t)(0.25)
});

// In each of these a rule holds for q = 0 only, and a slope of 0 would be wrong.
// The inner integral is qp, so the value is 1/2.
unbounded!(inner_rule_under_an_integral, NotDifferentiable, {
    L(
        |q| int(|u| u * D(|p| int_on(0, infinity, |t| (q * p) ^ 3 * exp(-(q * p) ^ 2 * t)), 0, 1)),
        0,
        1,
    )
});
// The integrand is f² + f, so the value is 1.
unbounded!(inner_rule_along_a_test_function, NotDifferentiable, {
    gradient(|f: real -> dual| int(|u| {
        f(u) ^ 2 + D(|p| int(|t| (f(u) * p) ^ 3 * 2 * t / (t ^ 2 + (f(u) * p) ^ 2) ^ 2), 0, 1)
    }), |_x| 0)(0.5)
});
// The product is qp, so the value is 1.
unbounded!(inner_rule_under_a_factor_of_zero, NotDifferentiable, {
    L(|q| D(|p| q * p * int_on(0, infinity, |t| (q * p) ^ 2 * exp(-(q * p) ^ 2 * t)), 0, 1), 0, 1)
});
// The double integral is qp, so the value is 1.
unbounded!(height_at_a_limit_jumps_beside_the_point, NotDifferentiable, {
    L(
        |q| {
            D(
                |p| {
                    int_on(0, p, |t| int_on(0, infinity, |s| q ^ 3 * t ^ 2 * exp(-(q * t) ^ 2 * s)))
                },
                0,
                1,
            )
        },
        0,
        1,
    )
});
// y = q(eˣ − 1), so the value is 1.
unbounded!(speed_jumps_beside_the_point, NotDifferentiable, {
    L(|q| D(|p| {
        let rec y = |x| int_on(0, x, |t| y(t) + int_on(0, infinity, |s| q ^ 3 * t ^ 2 * exp(-(q * t) ^ 2 * s)));
        y(p)
    }, 0, 1), 0, 1)
});

// Each of these is 0 on its line, and has another slope beside it.
// x ln 2 for small y > 0.
unbounded!(switch_changes_sign_beside_the_line, NotDifferentiable, {
    L(|x, y| int(|t| step(y / t - 1) * step(2 - y / t) * x / t), 0, 0, 1, 0)
});
// x + x sin x for y ≠ 0.
unbounded!(factor_jumps_across_the_line, NotDifferentiable, {
    L(|x, y| x * int_on(0, infinity, |t| y ^ 2 * exp(-y ^ 2 * t) + sin(x) * exp(-t)), 0, 0, 1, 0)
});
// x off the diagonal.
unbounded!(factor_jumps_across_the_diagonal, NotDifferentiable, {
    L(|x, y| x * int_on(0, infinity, |t| (x - y) ^ 2 * exp(-(x - y) ^ 2 * t)), 0, 0, 1, 1)
});
// Frullani's integral, ln(b/a), is continuous across the line.
value!(two_arguments_past_a_removable_pole, 10, "-1", {
    L(|a, b| int_on(0, infinity, |t| (exp(-a * t) - exp(-b * t)) / t), 1, 2, 1, 0)
});
// So is ln((1 + a)/(1 + b)).
value!(two_exponents_past_a_removable_pole, 10, "1/2", {
    L(|a, b| int(|t| (t ^ a - t ^ b) / ln(t)), 1, 2, 1, 0)
});

#[test]
fn more_reals_than_get_a_variable_each() {
    let loss = dualpcf::dual_pcf! {
        |w: nat -> dual| int(|t| exp(sum(0, 70, |i| w(i)) * t) / sqrt(t))
    };
    // At 0 the slope in each weight is ∫₀¹ √t dt.
    let entries = loss.grad(&[0; 70], crate::expect::goal(10)).unwrap();
    entries.into_iter().for_each(|entry| crate::expect::check(Ok(entry), 10, "2/3", "2/3"));
}

// The integrand is g(t − p), so the slope is g(1/2) − g(64), with π from the jump at t = p + 1.
#[test]
fn an_edge_elsewhere_does_not_excuse_a_jump() {
    let slope = dualpcf::dual_pcf! {
        L(|p| int_on(0.5, 64, |t| atan(1 / (t - p - 1)) + ln(t - p) + acosh(max(t - p, 1))), 0, 1)
    };
    let g = |t: f64| (t - 1.0).recip().atan() + t.ln() + t.max(1.0).acosh();
    assert!(slope.eval(crate::expect::goal(3)).unwrap().contains(g(0.5) - g(64.0)));
}

// The power is defined on both sides of its zero, and the slope of 1 comes from the left.
unbounded!(whole_power_has_no_edge, NotDifferentiable, {
    L(
        |p| {
            int(|t| {
                let u = t - 0.3137;
                u ^ floor(t + 1.68629) + max(-u, 0) * p ^ 3 * exp(-p ^ 2 / abs(u)) / abs(u) ^ 3
            })
        },
        0,
        1,
    )
});
// Along the line z = 2s³/3, though its tangent at s = 0 is 0 for every argument. The slope is 0.78.
unbounded!(direction_turns_with_its_argument, NotDifferentiable, {
    L(|f: dual -> real -> dual, p: dual| int_on(0, infinity, |t| {
        let z = f(p, t) - t;
        z * exp(-z ^ 2 * t ^ 3)
    }), |x, t| t - x ^ 3 / 3, 0, |x, _t| x ^ 2, 1)
});
// The direction is 1 at 0 and 0 elsewhere, so the slope is 0.
unbounded!(direction_jumps_at_a_moving_argument, NotDifferentiable, {
    L(|f: dual -> dual, p: dual| f(p), |_x| 0, 0, |x| 0 ^ abs(x), 1)
});
// 0 on the line, and p beside it.
unbounded!(real_beside_a_function_leaves_the_line, NotDifferentiable, {
    L(|f: real -> dual, p: dual| int_on(0, infinity, |t| {
        let z = p - f(t);
        p * z ^ 2 * exp(-z ^ 2 * t)
    }), |_t| 0, 0, |_t| 1, 1)
});
// It diverges at t = 0 for any bump at 1/2.
unbounded!(inner_integral_reads_a_test_function_at_a_pole, NotDifferentiable, {
    gradient(|f: real -> dual| int(|t| int(|z| f(z + t)) ^ 2 / t), |_x| 0)(0.5)
});

// Programs that only one argument proves.
// 1 + 1/√2, with a term for each zero.
value!(two_roots_at_one_edge, 12, "1.70710678118655", {
    L(|f: real -> dual| int(|x| sqrt(f(x)) + sqrt(f(x) + x)), |x| x, |_x| 1)
});
// The root is √2·x·|p|.
value!(norm_of_products, 12, "0.70710678118655", { L(|p| int(|x| sqrt(2 * x ^ 2 * p ^ 2)), 1, 1) });
value!(functional_derivative_along_a_half_line, 12, "1", {
    int_on(0, infinity, |x| exp(-x) * gradient(|f: real -> dual| int_on(0, infinity, |t| f(t)^3), |t| exp(-t))(x))
});
value!(moving_exponent_backwards, 15, "4", { L(|p| int_on(1, 0, |t| t ^ p), -0.5, 1) });

// The slope is −√2. On the unit interval the inner integrand is at its pole, which is no error.
unbounded!(inner_range_is_empty_on_a_stretch, NotDifferentiable, {
    L(|p| int(|x| int_on(0, max(0, x - p), |t| 1 / sqrt(t))), 0.5, 1)
});
// For p ≠ 0 there is a zero near t = 0.
unbounded!(search_passes_a_pole_in_an_exponent, NotDifferentiable, {
    L(|p| root(0, 1, |t| max(-abs((p ^ 2) ^ (4 * t) - 0.5), -0.1) * (t - 0.5 - p)), 0, 1)
});
// Each direction is unbounded at an end. The supremum jumps to 1, and the integral is about s ln(1/s).
unbounded!(search_along_an_unbounded_direction, NotDifferentiable, {
    L(|f: real -> dual| sup(|t| pr(f(t))), |t| t / 2, |t| int(|s| 1 / (s + t)))
});
unbounded!(integral_along_an_unbounded_fixed_point, NotDifferentiable, {
    L(|f: real -> dual| int(|t| max(f(t), 0)), |_t| -1, |t| Y(|x| 1 + t * x))
});
// The slopes on the two sides are −2 and −1.
unbounded!(direction_jumps_at_a_root, NotDifferentiable, {
    L(|f: real -> dual| root(0, 1, |t| f(t)), |t| t - 0.5, |t| 1 + floor(2 * t))
});
// The integral is Γ(a)/a^(a + 1).
value!(moving_exponent_up_to_the_outer_variable, 6, "-0.654663538", {
    L(|a| int_on(0, infinity, |x| exp(-a * x) * int_on(0, x, |y| y ^ (a - 1))), 1.5, 1)
});

// What is not chosen jumps as soon as the function moves: to √π/2, to ∞, and to 1/s.
unbounded!(unchosen_integral_along_a_pole, NotDifferentiable, {
    L(|f: real -> dual, g: real -> dual| max(0.5 + f(1), int(|t| g(t) * exp(-f(t) ^ 2))), |_t| 0, |_t| 0, |t| 1 / t, |t| 1 / t ^ 2)
});
unbounded!(switch_diverges_along_a_pole, NotDifferentiable, {
    L(|f: real -> dual| step(1 - ode(|t, _y| f(t) ^ 2, 0, 0)(1)), |_t| 0, |t| 1 / sqrt(t))
});
unbounded!(unchosen_value_along_a_hidden_pole, NotDifferentiable, {
    L(|f: dual -> dual, p: dual| max(1 + p, f(p)), |_t| 0, 0, |x| int_on(0, infinity, |t| x^2 * exp(-x^4 * t)), 1)
});
value!(unchosen_integral_along_an_integrable_pole, 12, "1", {
    L(|f: real -> dual| max(0.5 + f(1), int(|t| f(t))), |_t| 0, |t| 1 / sqrt(t))
});

/// k(t) is between 1/2t and 1/t, and no unfolding reaches t = 0. Each program has a kink or a jump at
/// p = 0, where its tangent is bounded. No goal can be met, so any timeout gives the same answer.
#[test]
fn recursion_without_a_common_bound() {
    macro_rules! has_no_slope {
        ($($body:tt)*) => {
            let program = dualpcf::dual_pcf! {
                let rec k = |t: real| if t > 0.5 { 1.0 } else { 2 * k(2 * t) };
                $($body)*
            };
            let goal = dualpcf::Goal::decimals(6).timeout(std::time::Duration::from_millis(100));
            assert!(!program.eval(goal).unwrap().is_bounded());
        };
    }
    has_no_slope!(L(|p| int(|t| atan(p * k(t)) ^ 2), 0, 1));
    has_no_slope!(L(|p| sup(|t| pr(p * k(t) - 2)), 0, 1));
    has_no_slope!(L(|p| ode(|t, _y| atan(p * k(t)) ^ 2, 0, 0)(1), 0, 1));
    has_no_slope!(L(|p| max(0.5 + p, int(|t| abs(p) * k(t) ^ 2 * exp(-(p * k(t)) ^ 2))), 0, 1));
}
// The recursion ends on this range: 8/40 + 4/8 + 2/4 + 1/2.
value!(recursion_with_a_common_bound, 8, "17/10", {
    let rec k = |t: real| if t > 0.5 { 1.0 } else { 2 * k(2 * t) };
    L(|p| int_on(0.1, 1, |t| sin(p * k(t))), 0, 1)
});
// The series is t/(4 − 4p), and its clamp is never reached.
value!(supremum_of_a_clamped_series, 4, "4/9", {
    let rec s = |n: nat, x: dual, a: dual| pr(x / 4 + a * s(n + 1, x, a));
    L(|p| sup(|t| s(0, t, p)), 0.25, 1)
});

/// Checks that a derivative which does not exist gets no bound, in the little time that a wrong one would need.
fn check_no_bound<T: dualpcf::Ground<Value = dualpcf::Enclosure>>(slope: dualpcf::Term<T>) {
    let goal = dualpcf::Goal::decimals(6).timeout(std::time::Duration::from_millis(500));
    let answer = slope.eval(goal).unwrap();
    assert!(!answer.is_bounded(), "{answer}");
}

// The supremum is −2 at s = 0, and about 3 beside it.
#[test]
fn pole_of_a_direction_beneath_an_inner_binder() {
    check_no_bound(dualpcf::dual_pcf! {
        L(|f: real -> dual| sup(|t| t + 3 * int(|s| pr(s * f(t) - 2))), |t| 0, |t| 1 / t)
    });
}

// k is about 1/t, so each function jumps at p = 0.
#[test]
fn zero_times_a_recursion_that_is_unbounded_nearby() {
    let k = dualpcf::dual_pcf! {
        let rec k: dual -> dual = |t| 1 + 2 * pr(max(0, 4 - 8 * t)) * k(2 * t);
        k
    };
    check_no_bound(
        dualpcf::dual_pcf! { L(|p| int_on(p ^ 2, 2 * p ^ 2, #(k: dual -> dual)), 0, 1) },
    );
    check_no_bound(dualpcf::dual_pcf! {
        L(|p| max(0.25 + p, abs(p) * #(k: dual -> dual)(abs(p))), 0, 1)
    });
    check_no_bound(dualpcf::dual_pcf! {
        L(|p| max(0.25 + p, int_on(p ^ 2, 2 * p ^ 2, #(k: dual -> dual))), 0, 1)
    });
}

// With the member 1 wherever cos x > 0, the integral grows like ln x.
#[test]
fn set_in_the_phase_of_a_slow_wave() {
    check_no_bound(dualpcf::dual_pcf! { int_on(1, infinity, |x| sin(x + 0.01 * step(0)) / x) });
}

// s = (x/4)/(1 − a), so the unchosen branch is smooth.
value!(unchosen_series_whose_ratio_vanishes, 10, "1", {
    let rec s: nat -> dual -> dual -> dual = |n, x, a| pr(x / 4 + a * s(n + 1, x, a));
    L(|p| max(0.5 + p, s(0, p, p)), 0, 1)
});
value!(chosen_series_whose_ratio_vanishes, 10, "1/4", {
    let rec s: nat -> dual -> dual -> dual = |n, x, a| pr(x / 4 + a * s(n + 1, x, a));
    L(|p| s(0, p, p), 0, 1)
});

// t·k(|t|) is between 1/2 and 1 in size, but at 0.
#[test]
fn clamp_of_zero_times_a_recursion_that_is_unbounded_nearby() {
    let jump = dualpcf::dual_pcf! {
        let rec k: dual -> dual = |t| 1 + 2 * min(1, max(0, 2 - 4 * t)) * k(2 * t);
        |t: dual| pr(t * k(abs(t)))
    };
    check_no_bound(dualpcf::dual_pcf! { L(|p| int_on(0, p, #(jump: dual -> dual)), 0, 1) });
    check_no_bound(
        dualpcf::dual_pcf! { L(|p| max(0.25 + p, #(jump: dual -> dual)(abs(p))), 0, 1) },
    );
    check_no_bound(
        dualpcf::dual_pcf! { L(|p| ode(|t, y| #(jump: dual -> dual)(t), 0, 0)(p), 0, 1) },
    );
    check_no_bound(dualpcf::dual_pcf! {
        gradient(|f: real -> dual| int_on(-1, 1, |t| f(t) * #(jump: dual -> dual)(t) ^ 2), |x| 0)(0)
    });
}

// (π/2 − Si 1)·cos 3 − Ci 1·sin 3.
value!(decided_jumps_in_the_phase_of_a_slow_wave, 10, "-0.66607588070948", {
    int_on(1, infinity, |x| sin(x + floor(pi) * step(sqrt(2) - 1)) / x)
});

// For s > 0 the clamp opens near t = 0, and its integral gains s·ln 3.
#[test]
fn pole_of_a_direction_in_a_piece_that_an_equation_does_not_take() {
    check_no_bound(dualpcf::dual_pcf! {
        L(|f: real -> dual| int(|t| pr(f(t) - 2) * ode(|s, z| z, 0, 1)(t)), |t| 0, |t| 1 / t)
    });
    check_no_bound(dualpcf::dual_pcf! {
        L(|f: real -> dual| ode(|t, y| pr(f(t) - 2) * y, 0, 1)(1), |t| 0, |t| 1 / t)
    });
    check_no_bound(dualpcf::dual_pcf! {
        L(|f: real -> dual| ode(|t, y| step(f(t) - 2) * y, 0, 1)(1), |t| 0, |t| 1 / (t - 0.3))
    });
    check_no_bound(dualpcf::dual_pcf! {
        let middle = |f: real -> dual| {
            let rec y: real -> dual = |x| pr(f(x) - 2) + int(|t| exp(x * t) * y(t)) / 10;
            y(0.5)
        };
        L(middle, |t| 0, |t| 1 / t)
    });
}
// y(1) = exp(s·ln 2).
value!(kinked_field_along_a_quotient, 10, "0.693147180559945", {
    L(|f: real -> dual| ode(|t, y| pr(f(t)) * y, 0, 1)(1), |t| 0, |t| 1 / (1 + t))
});

// The slopes on the two sides are −6.89 and 0.59, though the tangent has only t·(1/t).
#[test]
fn pole_of_a_direction_that_the_tangent_of_an_equation_cancels() {
    check_no_bound(dualpcf::dual_pcf! {
        L(|f: real -> dual| ode(|t, y| exp(-f(t) ^ 2) * y, 0, 1)(1), |t| t, |t| 1 / t)
    });
}
