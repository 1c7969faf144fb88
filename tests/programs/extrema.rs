//! Suprema, infima and their derivatives.

value!(interior_maximum, 50, "-0.89180233783775342703298032680347629514201436480625870358", {
    sup(|x| 1.5 * x - exp(x))
});
value!(danskin, 50, "0.40546510810816438197801311546434913657199042346249419761", {
    L(|p: dual| sup(|x| p * x - exp(x)), 1.5, 1)
});
value!(maximum_at_an_end, 30, "1", { L(|p: dual| sup(|x| p * x - x * x), 3, 1) });
value!(flat_at_an_end, 20, "0", { L(|p: dual| sup(|x| p * x - x * x), 0, 1) });
value!(maximum_at_a_kink, 30, "0.567143290409783872999968662210355550", {
    sup(|t| min(exp(-t), t))
});
value!(maximum_at_a_cusp, 12, "0", { sup(|t| -sqrt(abs(t - 0.3))) });
value!(maximum_at_a_jump, 20, "1/3", { sup(|t| if t < 1 / 3 { t } else { 0.0 }) });
value!(expanded_flat_maximum, 30, "81/10000", {
    sup(|t| -t ^ 4 + 1.2 * t ^ 3 - 0.54 * t ^ 2 + 0.108 * t)
});
value!(slope_at_a_flat_maximum, 20, "3/10", {
    L(|f: real -> dual| sup(f), |t| -cos(t - 0.3) - (t - 0.3)^2 / 2, |t| t)
});
value!(hidden_constant, 30, "1", { sup(|t| sin(3 * t) ^ 2 + cos(3 * t) ^ 2) });
value!(needle, 20, "1", { sup(|t| exp(-(1e9 * (t - 0.7)) ^ 2)) });
value!(many_equal_maxima, 20, "1", { sup_on(0, 1000, |t| sin(t)) });
value!(reversed_range, 30, "-1", { inf_on(5, 1, |t| cos(t)) });
value!(moving_end, 30, "0.540302305868139717400936607442976604", {
    L(|b: dual| sup_on(0, b, |x| sin(x)), 1, 1)
});
value!(moving_end_away_from_the_maximum, 30, "0", { L(|b: dual| sup_on(0, b, |x| sin(x)), 2, 1) });
value!(semicircle, 30, "1/2", { sup(|t| sqrt(t - t * t)) });
set!(three_maximisers, 12, "0", "1", { L(|f: real -> dual| sup(f), |t| cos(4 * pi * t), |t| t) });
set!(plateau, 20, "0.14112000805986722210074480", "1", {
    L(|f: real -> dual| sup(f), |t| min(t, 0.5), |t| sin(3 * t))
});
set!(hidden_plateau, 12, "0", "1/4", {
    L(|f: real -> dual| sup(f), |t| sin(t)^2 + cos(t)^2, |t| t * (1 - t))
});
value!(nearly_tied_maximisers, 12, "0.250000000000000000", {
    L(|f: real -> dual| sup(f), |t| -cos(4 * pi * t) - 1e-40 * t, |t| t)
});
value!(best_constant, 20, "0.85914091422952261768014374", {
    inf_on(0, 3, |c| sup(|t| abs(exp(t) - c)))
});
value!(saddle, 20, "1/8", { inf(|x| sup(|y| (x - 0.5) ^ 2 + x * y - y * y / 4)) });
value!(two_dimensional_peak, 20, "1", { sup(|x| sup(|y| sin(x + 2 * y) - (x - y) ^ 2)) });
value!(supremum_of_an_integral, 30, "2/3", { sup_on(0, 2, |x| int_on(0, x, |t| sin(3 * t))) });
value!(supremum_of_a_parametric_integral, 20, "0.72461135377670847573899045", {
    sup_on(1, 4, |p| int(|t| sin(p * t)))
});
value!(median, 12, "1/4", { inf(|c| int(|t| abs(t - c))) });
value!(integral_of_a_supremum, 20, "-0.86370563888010938116553576", {
    int(|p| sup(|x| (1 + p) * x - exp(x)))
});
value!(integral_of_a_clamped_supremum, 20, "13/6", { int_on(-1, 3, |p| sup(|x| p * x - x * x)) });
value!(integral_of_a_ridge, 12, "0.594534891891835618", {
    int_on(1, 2, |a| sup(|t| min(a * t, 1 - t)))
});
value!(slope_of_an_integral_of_a_supremum, 20, "0.38629436111989061883446424", {
    L(|q: dual| int(|p| sup(|x| (q + p) * x - exp(x))), 1, 1)
});
value!(biconjugate, 12, "1.648721270700128147", {
    sup_on(1, 2.5, |p| p / 2 - sup(|x| p * x - exp(x)))
});
unbounded!(pole, Singular, { sup(|t| 1 / (t * t - 0.5)) });
fails!(undefined_far_below_the_maximum, Domain, "`sqrt`", {
    sup(|t| 9 * t + sqrt((t - 0.3) ^ 2 - 1e-4))
});
value!(slope_on_a_ridge, 30, "1/9", { L(|a: dual| sup(|t| min(a * t, 1 - t)), 2, 1) });
// A function near the point has a ridge of any shape, so the Clarke derivative is a set.
set!(functional_slope_on_a_ridge, 12, "0", "1/3", {
    L(|f: real -> dual| sup(|t| min(f(t), 1 - t)), |t| 2 * t, |t| t)
});
value!(moving_end_away_from_a_ridge, 20, "0", {
    L(|b: dual| sup_on(0, b, |x| -abs(x - 0.3)), 1, 1)
});

value!(integral_over_competing_peaks, 30, "1/2", { int_on(-1, 1, |p| sup(|x| p * (x - 0.5))) });
value!(slope_of_a_minimax, 20, "1/4", {
    L(|a: dual| inf(|c| sup(|t| abs(a * t * (1 - t) * 2 - c))), 1, 1)
});
value!(jump_at_the_middle, 20, "-9/16", {
    inf(|x| if x < 0.5 { -9 * x * (0.5 - x) } else { 7.0 })
});
value!(level_infimum_inside_a_supremum, 20, "0", { sup(|x| inf(|y| (x - y) ^ 2)) });
value!(distance_between_concentric_arcs, 10, "1", {
    L(|r: dual| sup(|x| inf_on(-1, 2, |y| sqrt(r ^ 2 + 1 - 2 * r * cos(x - y)))), 2, 1)
});
value!(error_of_a_polynomial, 30, "0.00000027767238663562076276361420453974", {
    sup_on(-0.5, 1, |t| abs(1 + t ^ 2 / 2 + t ^ 4 / 24 - cosh(t) + t ^ 6 / 720 + t ^ 8 / 40320))
});
// Newton's method would close in on 0 for ever, while rounding keeps the height wide.
value!(minimum_at_zero_under_cancellation, 30, "0", { inf(|x| (exp(1e-18 * (x * x)) - 1) * 1e18) });
