//! Integral equations that are not initial value problems. Decimals are closed forms, or come from
//! Nyström's method in mpmath.

value!(fredholm_that_does_not_contract, 20, "0.1498304310068762656999538", {
    let rec y: real -> real = |x| 1 - 5 * int(|t| exp(x * t) * y(t)); y(0.5)
});
value!(fredholm_outside_its_limits, 20, "-1.4221580539345787790305488", {
    let rec y: real -> real = |x| 1 - 5 * int(|t| exp(x * t) * y(t)); y(3)
});
value!(area_under_a_fredholm_solution, 12, "-0.1082785330944409617", {
    let rec y: real -> real = |x| 1 - 5 * int(|t| exp(x * t) * y(t)); int_on(0, 2, y)
});
value!(slope_of_a_fredholm_solution, 20, "-0.2984868538222801928147986", {
    let rec y: dual -> dual = |x| 1 - 5 * int(|t| exp(x * t) * y(t)); L(y, 0.5, 1)
});
value!(least_of_a_fredholm_solution, 12, "0.5055581857789740750", {
    let rec y: real -> real = |x| 1 - int(|t| exp(-(x - t)^2) * y(t)); inf(y)
});
value!(sensitivity_to_a_source, 20, "1.4391291163132760905366955", {
    L(|f: real -> dual| {
        let rec y: real -> dual = |x| f(x) + int(|t| sin(x * t) * y(t)); y(1)
    }, |_x| 1, |x| x)
});
value!(curvature_of_a_hammerstein_solution, 12, "0.17586819874602002", {
    let middle = |k| {
        let rec y: real -> dual = |x| cos(x) + k * int(|t| exp(-(x - t)^2) * sin(y(t))); y(0.5)
    };
    L(|k| D(middle, k, 1), 0.5, 1)
});
value!(two_coupled_equations, 20, "1.4120371948184520901684343", {
    let rec (u, v): (real -> real, real -> real) = (
        |x| 1 + int(|t| cos(x * t) * v(t)) / 2,
        |x| x + int(|t| sin(x + t) * tanh(u(t))) / 2
    );
    u(0.3)
});

// y″ = y − 1 on [0, π] with y = 0 at the ends, whose area is π − 2·tanh(π/2).
value!(green_function_between_inexact_limits, 20, "1.3072879822552445457164575", {
    let rec y: real -> real = |x| int_on(0, pi, |t| min(x, t) * (1 - max(x, t) / pi) * (1 - y(t)));
    int_on(0, pi, y)
});
// y = cos(x − l/2)/cos(l/2) − 1.
value!(green_function_of_moving_length, 12, "0.3112541848296402310", {
    L(|l| {
        let rec y: dual -> dual = |x| int_on(0, l, |t| min(x, t) * (1 - max(x, t) / l) * (1 + y(t)));
        y(0.5)
    }, 1, 1)
});
value!(curvature_across_the_diagonal, 12, "-1.1040698206486023588", {
    let rec y: dual -> dual = |x| int(|t| min(x, t) * (1 - max(x, t)) * (1 + y(t)));
    L(|x| D(y, x, 1), 0.25, 1)
});
// y = (5 − x²)/2.
value!(kernel_written_with_a_test, 20, "491/200", {
    let rec y: real -> real =
        |x| 1 + int_on(-1, 1, |t| (if t < x { exp(t - x) } else { exp(x - t) }) * y(t)) / 2;
    y(0.3)
});
// y = cos(x − 1/2)/cos(1/2) − 1.
value!(greatest_across_a_test_in_the_kernel, 12, "0.1394939273245491223", {
    let rec y: real -> real = |x| int(|t| (if t < x { t * (1 - x) } else { x * (1 - t) }) * (1 + y(t)));
    sup(y)
});
// y = eˣ on [0, 1]: all of its slope comes from the step.
value!(slope_from_a_step_in_the_kernel, 12, "1.6487212707001281468", {
    let rec y: dual -> dual = |x| 1 + int(|t| step(x - t) * y(t)); L(y, 0.5, 1)
});
// The test is monotone between the limits but turns just beyond them, so it is false throughout.
// Then y = 1 + 10⁻⁹·∫ sin(xt)·y(t) dt, and the integral is near 0.46.
#[test]
fn test_that_turns_beyond_the_limits() {
    let program = dualpcf::dual_pcf! {
        let g = |t: real| t - exp(100000 * (t - 1.0005));
        let rec y: real -> real = |x| 1 + int(|t| if g(t) < g(x) { y(t) } else { 0 }) / 5
            + 1e-9 * int_on(0, 1.001, |t| sin(x * t) * y(t));
        y(1.001)
    };
    let answer = program.eval(crate::expect::goal(3)).unwrap();
    assert!(answer.lo() < 1.000_000_001 && answer.hi() > 1, "{answer}");
}
// y = √(1 + 2x).
value!(volterra_with_a_pole_at_zero, 12, "1.4142135623730950488", {
    let rec y: real -> real = |x| 1 + x * int(|t| 1 / y(x - t * x)); y(0.5)
});

// y = eˣ.
value!(slope_of_a_volterra_solution, 12, "20.0855369231876677409", {
    let rec y: dual -> dual = |x| 1 + x * int(|t| y(x - t * x)); L(y, 3, 1)
});
// y = ₁F₁(1/2; 2; −4x).
value!(quadratic_convolution, 12, "0.3187088919483224595", {
    let rec y: real -> real = |x| 1 - int_on(0, x, |t| y(x - t) * y(t)); y(3)
});

// Every multiple of eˣ solves the equation without its source.
unbounded!(resonant_kernel, Recursion, {
    let rec y: real -> real = |x| 1 + int(|t| exp(x - t) * y(t)); y(0.5)
});
// Collocation finds the small solution, which must not pass for the only one.
unbounded!(quadratic_with_two_solutions, Recursion, {
    let rec y: real -> real = |x| 1 + int(|t| exp(-x * t) * y(t)^2) / 8; y(1)
});
// Every multiple of x up to ±x is a solution.
set!(many_solutions_of_finite_rank, 12, "-1", "1", {
    let rec y: real -> real = |x| x * pr(2 * int(y)); y(1)
});
fails!(kernel_outside_its_domain, Domain, "logarithm", {
    let rec y: real -> real = |x| 1 + int(|t| ln(x - t - 3) * y(t)) / 8; y(1)
});

// By its power series.
value!(proportional_delay_with_a_square, 20, "1.0421906109874947232448513", {
    let rec y: real -> real = |x| x + int_on(0, x, |t| y(t / 2)^2) / 2; y(1)
});
value!(start_of_an_equation_that_is_not_smooth, 12, "1", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| sqrt(abs(y(t / 2) - 1))); y(0)
});
// The kink in the argument must not take the sign that t − 0.5 has in the other integral.
unbounded!(kink_in_an_argument, Recursion, {
    let rec y: real -> real = |x| {
        x + 0.3 * int_on(0.6, 1, |t| abs(t - 0.5) * cos(x * t) * y(t))
            + 0.3 * int(|t| cos(x * t) * y(abs(t - 0.5)))
    };
    y(0.5)
});
// Beside 0, the function that is 0 before 1 and 1 there is a solution of each.
unbounded!(volterra_with_a_call_outside_the_integral, Recursion, {
    let rec y: real -> real = |x| pr(10 * x * y(x)^3) + int_on(0, x, |t| sin(x * t) * y(t)); y(1)
});
unbounded!(volterra_with_a_call_that_its_integral_does_not_move, Recursion, {
    let rec y: real -> real =
        |x| x * int(|t| pr((2 + t) * y(x)^3)) + int_on(0, x, |t| sin(x * t) * y(t));
    y(1)
});
// The function that is 0 at 0 and 1 elsewhere is a solution too.
unbounded!(calls_that_cancel_at_the_start, Recursion, {
    let rec y: real -> real = |x| int(|t| (y(t * x) - y(0))^2); y(1)
});
// So is the function that is 1 at 0 and 0 elsewhere.
unbounded!(power_that_folds_at_the_start, Recursion, {
    let rec y: real -> real = |x| int(|t| y(t * x)^x); y(0.5)
});
// y has a kink at 2, although the derivative of its kernel vanishes there.
#[test]
fn a_slope_outside_the_limits_needs_its_own_proof() {
    let slope = dualpcf::dual_pcf! {
        let rec y: dual -> dual = |x| 1 + 0.1 * int(|t| (x - 2)^2 / ((x - 2)^2 + t^2) * y(t));
        L(y, 2, 1)
    };
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_millis(500));
    assert!(slope.eval(goal).unwrap().contains(-0.15..=0.15));
}
unbounded!(power_that_folds_at_the_start_through_an_integral, Recursion, {
    let rec y: real -> real = |x| int(|t| y(t * x)^int_on(0, x, |s| 1 + s)); y(0.5)
});

// Beside 1 + x, the function that is 1 at 0 and 11 beyond is a solution.
#[test]
fn branches_that_agree_only_at_the_start() {
    let y = dualpcf::dual_pcf! {
        let rec y: real -> real = |x| if int(|t| y(t * x)) < 5 { 1 + x } else { 1 - 10 * floor(-x) };
        y(0.5)
    };
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_millis(500));
    assert!(y.eval(goal).unwrap().contains(1.5..=11.0));
}

// y = 2ˣ makes the integrand 0.
value!(volterra_with_a_power_of_a_constant, 10, "1.41421356237309504880", {
    let rec y: real -> real = |x| 2^x + int_on(0, x, |t| sin(x * t) * (y(t)^2 - 4^t)); y(0.5)
});
// By its power series.
value!(factor_that_is_a_power_less_one, 10, "1.11475211429820441755", {
    let rec y: real -> real = |x| 1 + (2^x - 1) * int(|t| y(t * x)^2) / 4; y(0.5)
});
// y = exp(p·x).
value!(sensitivity_of_a_nonlinear_delay_equation, 10, "1.64872127070012814685", {
    L(|p| { let rec y: real -> dual = |x| 1 + p * int_on(0, x, |t| y(t / 2)^2); y(1) }, 0.5, 1)
});
// y = eˣ.
value!(volterra_before_its_start, 10, "0.60653065971263342360", {
    let rec y: real -> real = |x| int(|t| 1 + x * y(t * x / 2)^2); y(-0.5)
});
// y″ = 3y − 1, and y′(0) = y(0) − 1.
value!(kernel_written_with_a_modulus, 10, "0.54882576459966999369", {
    let rec y: real -> real = |x| 1 - int(|t| exp(-abs(x - t)) * y(t)); y(0.5)
});

// By its power series.
value!(slope_that_needs_other_slopes, 10, "0.67126709225895984147", {
    let rec y: dual -> dual = |x| sin(x) + int(|t| t * y(x^2) / 10 + y(x * t)) / 10; L(y, 0.9, 1)
});
// Right of 1 the calls lead ever further out, and the one bounded solution has no bounded slope.
#[test]
fn a_slope_needs_the_solution_on_both_sides() {
    let slope = dualpcf::dual_pcf! {
        let rec y: dual -> dual = |x| sin(x) + int(|t| t * y(x^2) / 10 + y(x * t)) / 10;
        L(y, 1, 1)
    };
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_millis(500));
    assert!(!slope.eval(goal).unwrap().is_bounded());
}
// Quadrature does not hold for a set, which may pick another member at each point.
unbounded!(set_in_a_kernel, Recursion, {
    let s = Y(|z: real| pr(z));
    let rec y: real -> real = |x| 1 + int(|t| s * sin(x * t) * y(t)) / 4;
    y(1)
});

// With ties a and b in [0, 1] the solution is the constant 1/(1 − (a − b)/4).
#[test]
fn two_integrals_of_a_tie_do_not_cancel() {
    let y = dualpcf::dual_pcf! {
        let rec y: real -> real = |x| 1 + int(|t| step(0) * y(t)) / 4 - int(|t| step(0) * y(t)) / 4;
        3 * y(0.5)
    };
    let y = y.eval(crate::expect::goal(6)).unwrap();
    assert!(y.is_bounded() && y.contains(2.4..=4.0), "{y}");
}
// With m = ∫ y over [1/2, 1], y = x + m/2 + m²/4, so m = 3/8 + m/4 + m²/8: m = 3 − √6 under the clamp.
value!(integral_of_a_step_that_is_used_twice, 12, "0.35102051443364380", {
    let rec y: real -> real = |x| {
        let m = pr(int(|t| step(t - 0.5) * y(t)));
        x + m / 2 + m * m / 4
    };
    y(0)
});

// If one limit is 1.001 and the other 0.999, then y(0) differs from 1 by over 0.0002.
#[test]
fn two_integrals_up_to_a_set_do_not_cancel() {
    let y = dualpcf::dual_pcf! {
        let end = 1 + Y(|z: real| pr(z)) / 1000;
        let rec y: real -> real = |x| {
            1 + (int_on(0, end, |t| exp(x * t) * y(t)) - int_on(0, end, |t| exp(x * t) * y(t))) / 8
        };
        y(0)
    };
    let y = y.eval(crate::expect::goal(6)).unwrap();
    assert!(y.is_bounded() && y.contains(0.9998..=1.0002), "{y}");
}
// The mean c of y is ln 2 + c/2, so y(1/2) = 2/3 + ln 2.
value!(constant_kernel_with_a_quotient_for_a_source, 15, "1.359813847226611976", {
    let rec y: real -> real = |x| 1 / (1 + x) + int(y) / 2;
    y(0.5)
});
// 1/(1 − ln 2/2).
value!(real_under_an_integral_with_a_divisor, 6, "1.53039422", {
    let rec c: real = 1 + int(|t| c / (1 + t)) / 2;
    c
});
