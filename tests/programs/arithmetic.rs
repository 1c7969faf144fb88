//! Derivatives at a point, ties, domains and tests.

set!(kink_of_abs, 30, "-3", "3", { L(|x: dual| abs(x - 2), 2, 3) });
set!(paper_spelling, 30, "0", "2", { L (λx:δ. max x 0) 0 2 });
set!(tie_of_decimals, 30, "0", "7", { L(|x: dual| min(7 * x, 1.4), 0.2, 1) });
set!(irrational_tie, 20, "0", "1", { L(|x: dual| max(x, sin(pi)), 0, 1) });
value!(near_tie_separates, 12, "1", { L(|x: dual| max(x, sin(pi) - 1e-60), 0, 1) });
set!(kinks_equal_on_a_line_do_not_cancel, 12, "-2", "2", {
    L(|x: dual, y: dual| abs(x + y) - abs(x - y), 0, 0, 1, 0)
});
set!(opposite_kinks_do_not_cancel, 12, "-1", "1", { L(|x: dual| max(x, 0) - min(x, 0), 0, 1) });
value!(product_and_quotient, 40, "1.4086563464265799009427166345973156003500938418", {
    L(|x: dual| x * exp(x) / (1 + x * x), 0.7, 1)
});
value!(every_function, 40, "5.4090888307298178641973378337453427126476930033", {
    let f = |x: dual| {
        tan(x) * atan(x)
            + asin(x) * acos(x)
            + sinh(x) * tanh(x)
            + erf(x) * cosh(x)
            + sqrt(x) * ln(x)
            + x
            ^ sin(x)
    };
    L(f, 0.6, 1)
});
value!(function_applied_to_its_own_result, 30, "-0.222468676797120363111399934942819919", {
    L(|f: dual -> dual| f(f(1)), |u| cos(u), |u| u * u)
});
value!(cancellation, 30, "1", { (exp(200) + 1) - exp(100) ^ 2 });
value!(sine_of_a_large_number, 20, "-0.90687417072191509809497758", { sin(exp(1000)) });
value!(huge_odd_power_of_minus_one, 20, "-1", { (-1) ^ (10 ^ 12 + 1) });
value!(constant_under_a_root, 30, "0", {
    L(|x: dual| sqrt(max(0, x - 3)) + max(0, -x) ^ (1 / 3), 1, 1)
});
value!(root_of_a_rounded_zero, 20, "0", { sqrt(sin(pi)) });
value!(untaken_branch_may_fail, 20, "3", { if pi < 3 { 1 / 0 } else { 3.0 } });
set!(undecided_test, 20, "1", "2", { if 0 < sin(pi) { 1.0 } else { 2.0 } });
value!(undecided_function, 20, "1", { (if 0 < sin(pi) { cos } else { cosh })(0.0) });
value!(tuple_point, 30, "11", { L(|(x, y): (dual, dual)| x * y, (2, 3), (1, 4)) });
unbounded!(cone, NotDifferentiable, { L(|x: dual, y: dual| sqrt(x * x + y * y), 0, 0, 1, 0) });
unbounded!(maybe_a_pole, Singular, { 0 * (1 / sin(4 * atan(1))) });
fails!(pole_at_a_quarter_turn, Domain, "division", { 1 / cos(-7 * pi / 2) });
value!(quarter_turns, 30, "-5", {
    sin(-pi / 2) + 2 * cos(3 * pi) + 2 * sin(7 * pi / 2) + 9 * sin(pi)
});
fails!(division_by_zero, Domain, "division by zero at tests/programs/", { pr(1 / (0.5 - 1 / 2)) });
fails!(dropped_value_is_checked, Domain, "`ln`", { L(|x: dual| ln(x), -1, 1) });
fails!(barely_negative_root, Domain, "`sqrt`", { sqrt(sin(pi) - 1e-50) });
fails!(fractional_power_of_a_negative, Domain, "`^`", { (-8) ^ (1 / 3) });
fails!(arcsine_past_one, Domain, "`asin`", { 0 * asin(1.5) });
fails!(natural_below_zero, Domain, "below zero", {
    let f = |n: nat| in_pi(n);
    f(2 - 3)
});

// The inverse hyperbolic functions, erfc and the gamma function. Values are from mpmath.
value!(special_slopes, 40, "5.804813853876207121932473167675814498934820954314553", {
    L(|x| asinh(x) * acosh(1 + x) + atanh(x) * erfc(x) + gamma(-x) * ln_gamma(x), 0.6, 1)
});
value!(special_integrand, 25, "-1.243136265098251726653997849213669336", {
    int_on(0.2, 0.7, |x| asinh(x) * acosh(1 + x) + atanh(x) * erfc(x) + gamma(-x) * ln_gamma(x))
});
value!(
    fourth_derivative_of_gamma,
    100,
    "-4955.904996970481140589585026631161967103768577515181332473938625741015397231982357112793894859695081371056680099",
    { L(|a| D(|b| D(|c| D(gamma, c, 1), b, 1), a, 1), -2.3, 1) }
);
value!(raabe_integral, 30, "0.918938533204672741780329736405617639861397", {
    int(|x| ln_gamma(x))
});
value!(slope_of_an_integral_of_digamma, 30, "1.5", {
    L(|a| int_on(1, 3, |x| D(ln_gamma, x + a, 1)), 0, 1)
});
value!(least_gamma, 30, "0.885603194410888700278815900582588733207952", {
    inf_on(0.1, 5, |x| gamma(x))
});
value!(greatest_gamma_between_poles, 30, "-3.54464361115500508912196399327558237520168", {
    sup_on(-0.9, -0.1, |x| gamma(x))
});
value!(inverse_factorial, 30, "5.89251869634377280868378737774058597065544", {
    root(2, 10, |x| gamma(x) - 100)
});
value!(far_normal_quantile, 20, "15.065574702592645704404610541369", {
    root(0, 40, |x| erfc(x) - 1e-100)
});
value!(acosh_from_its_edge, 30, "0.901864986280756123722646353110064521111159", {
    int_on(1, 2, |x| acosh(x))
});
value!(atanh_to_its_pole, 30, "0.6931471805599453094172321214581765680755", { int(|x| atanh(x)) });
value!(gamma_in_a_field, 12, "1.91629067339702035400766", { ode(|t, y| gamma(y), 0, 1)(1) });
fails!(gamma_at_a_pole, Domain, "`gamma`", { gamma(-2) });
fails!(ln_gamma_of_a_negative, Domain, "`ln_gamma`", { L(|x| ln_gamma(x), -1.5, 1) });
fails!(acosh_below_one, Domain, "`acosh`", { int_on(0, 2, |x| acosh(x)) });
fails!(atanh_at_one, Domain, "`atanh`", { atanh(1) });
