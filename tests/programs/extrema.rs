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

// Nested searches of one sense are one search.
value!(six_hump_camel, 30, "-1.031628453489877350416365437149402992", {
    inf_on(-3, 3, |x| {
        inf_on(-2, 2, |y| (4 - 2.1 * x ^ 2 + x ^ 4 / 3) * x ^ 2 + x * y + (4 * y ^ 2 - 4) * y ^ 2)
    })
});
value!(curved_valley_in_five, 40, "0", {
    let link = |x: real, y: real| 50 * (y - x ^ 2) ^ 2 + (1 - x) ^ 2;
    let low = |f: real -> real| inf_on(-4, 7, f);
    low(|a| low(|b| low(|c| low(|d| low(|e| link(a, b) + link(b, c) + link(c, d) + link(d, e))))))
});
value!(separate_wells_in_six, 20, "-234.99699422262849278335901843", {
    let w = |x: real| (x ^ 4 - 16 * x ^ 2 + 5 * x) / 2;
    let low = |f: real -> real| inf_on(-5, 5, f);
    low(|a| low(|b| low(|c| low(|d| low(|e| low(|f| w(a) + w(b) + w(c) + w(d) + w(e) + w(f)))))))
});
value!(waves_in_two, 20, "3", {
    sup_on(-9, 8, |x| sup_on(-7, 9, |y| cos(7 * x - 7) + cos(5 * y - 10) + sin(x + y + pi / 2 - 3)))
});
value!(limits_that_depend_on_outer_variables, 30, "1/27", {
    sup(|x| sup_on(0, 1 - x, |y| x * y * (1 - x - y)))
});
value!(outer_terms_and_factors, 30, "9/4", {
    sup_on(0, 2, |x| {
        -x ^ 2 - (1 + x) * inf(|y| -sup(|z| 1.25 - (y - 0.3) ^ 2 - (z - y) ^ 2)) + 0.75 * x
    })
});
value!(negative_factor_turns_the_sense, 20, "0", { sup(|x| (x - 1) * sup(|y| y + x)) });
value!(factor_of_both_signs, 20, "-1/2", { inf(|x| (x - 0.5) * sup(|y| y * (1 - x))) });
value!(maximum_in_a_corner_where_it_is_flat, 30, "0", {
    inf(|x| inf(|y| inf(|z| x ^ 2 + y ^ 2 + z ^ 2 + x * y - x * z)))
});
value!(line_of_minimisers, 20, "0", {
    inf_on(-1, 2, |x| inf_on(-1, 2, |y| x ^ 2 + y ^ 2 - 2 * x * y))
});
value!(variable_that_is_idle_in_disguise, 6, "10.0676619957", {
    sup(|x| sup_on(0.25, 3, |y| cosh(sin(x) ^ 2 + cos(x) ^ 2 - 1 + y)))
});
value!(oblique_ridge, 12, "1/2", {
    inf_on(-2, 2, |x| inf_on(-2, 2, |y| 3 * abs(x + y - 1) + x ^ 2 + y ^ 2))
});
value!(maximum_under_a_constraint, 12, "1.41421356237309504", {
    sup_on(-2, 2, |x| sup_on(-2, 2, |y| if x ^ 2 + y ^ 2 < 1 { x + y } else { -9.0 }))
});
value!(least_squares_line, 12, "1/180", {
    inf_on(-2, 2, |a| inf_on(-2, 2, |b| int(|t| (t ^ 2 - a - b * t) ^ 2)))
});
value!(tiny_function_of_two, 30, "1", {
    sup(|x| sup(|y| 1e-10000 * (sin(x + 2 * y) - (x - y) ^ 2))) * 1e10000
});
value!(slope_of_a_maximum_in_three, 30, "3/4", {
    let top = |f: real -> dual| sup_on(-2, 2, f);
    L(|p| top(|x| top(|y| top(|z| p * x - x^2 - y^2 - z^2 + x * y + y * z))), 1, 1)
});
set!(two_maximisers_in_two, 12, "-1", "1", {
    L(|p| sup_on(-2, 2, |x| sup_on(-2, 2, |y| p * y - (x ^ 2 - 1) ^ 2 - (y - x) ^ 2)), 0, 1)
});
value!(curvature_of_a_maximum_in_two, 20, "2/3", {
    L(|q| D(|p| sup_on(-2, 2, |x| sup_on(-2, 2, |y| p * x - x ^ 2 - y ^ 2 + x * y)), q, 1), 1, 1)
});
value!(best_line, 30, "0.10593341625778326032075314452851208", {
    inf_on(0, 2, |a| inf_on(0, 3, |b| sup(|x| abs(exp(x) - a - b * x))))
});
value!(best_quadratic, 12, "1/4", {
    let low = |f: real -> real| inf_on(-2, 2, f);
    low(|a| low(|b| low(|c| sup_on(-1, 1, |x| abs(x ^ 3 - a - b * x - c * x ^ 2)))))
});
value!(best_exponential, 15, "0.04179346974079177782", {
    inf_on(0, 2, |a| inf_on(0, 2, |b| sup(|x| abs(1 + x - a * exp(b * x)))))
});
// Both are monotone on each piece of their kink, but not between the pieces.
value!(minimax_with_a_kink_in_a_divisor, 8, "1/2", {
    sup(|p| sup(|q| inf(|x| 3 * p ^ 2 / abs(1 + x) - p - q * x * p)))
});
value!(minimax_with_a_kink_under_squares, 6, "1.70829199", {
    let dent = |x: real| (max(2 + x / 100, -0.1) ^ 2 - 3.5) ^ 2;
    sup(|p| sup(|q| inf(|x| 3 * p ^ 2 - p - q * x * p - p ^ 2 * dent(x))))
});
value!(saddle_in_three, 12, "8/75", {
    inf(|a| inf(|b| sup(|y| (a - 0.5) ^ 2 + (b - 0.3) ^ 2 + (a + b) * y - y ^ 2)))
});
// The steepest piece has the slope (3, 4).
value!(lipschitz_constant_of_a_network, 12, "5", {
    let net = |x, y| max(0, x + 3 * y) + max(0, 2 * x + y - 0.5) + max(0, -x - 0.5);
    sup_on(-1, 1, |x| sup_on(-1, 1, |y| sup_on(0, 7, |a| abs(L(net, x, y, cos(a), sin(a))))))
});
// On the diagonal both kinks are met at once, and the slope is all of [−2, 2].
set!(two_kinks_on_one_line, 6, "0", "2", {
    sup_on(-1, 1, |t| sup(|s| s * L(|x, y| abs(x) - abs(y), t, t, 1, 1)))
});
// Of all the linear pieces, the steepest has a slope whose square is 8.5625.
value!(lipschitz_constant_with_two_hidden_layers, 9, "2.926174977679906", {
    let net = |x, y| {
        let (a, b, c) = (max(0, x + y), max(0, x - y / 2 - 0.3), max(0, 0.2 - x));
        max(0, a - 2 * b + c / 2 - 0.1) - max(0, b - a + c + 0.2) / 2
    };
    sup_on(-1, 1, |x| sup_on(-1, 1, |y| sup_on(0, 7, |t| L(net, x, y, cos(t), sin(t)))))
});
// The slope 3 of the first kink is in both neurons, and cancels.
value!(kink_that_is_used_twice, 12, "2", {
    let net = |x| {
        let (a, b) = (3 * max(0, x + 0.1), max(0, 2 * x - 0.3));
        max(0, a - 2 * b + 5) - max(0, a - b + 6)
    };
    sup_on(-1, 1, |x| abs(L(net, x, 1)))
});
// Two kinks that meet on the diagonal are still two.
set!(shared_kinks_on_one_line, 6, "0", "2", {
    let net = |x, y| max(0, 2 * abs(x) - abs(y) + 9) - max(0, abs(x) + 8);
    sup_on(-1, 1, |t| L(net, t, t, 1, 1))
});
value!(plateau_beyond_a_kink, 25, "1", {
    sup_on(0, 0.5, |x| sup_on(x, erf(0.75) + 0.4, |y| pr(y)))
});

// The error of the best line to exp(p x) is (1 − m + m ln m)/2, with m = (exp(p) − 1)/p.
value!(slope_of_the_best_line, 25, "0.27066242730645905448917817746634", {
    L(|p| inf_on(0, 2, |a| inf_on(0, 3, |b| sup(|x| abs(exp(p * x) - a - b * x)))), 1, 1)
});
// The best line is parallel to the chord; the value is mpmath's derivative of half their distance.
value!(slope_of_the_best_line_to_a_wave, 12, "-0.21325048046711232", {
    L(|p| inf_on(-3, 3, |a| inf_on(-3, 3, |b| sup(|x| abs(cos(5 * x + p) - a - b * x)))), 1, 1)
});
// At −1, −1/2, 1/2 and 1 the multipliers are −1/6, 1/3, −1/3 and 1/6.
value!(best_quadratic_to_a_moving_curve, 12, "5/16", {
    let low = |f: real -> dual| inf_on(-2, 2, f);
    let error = |f: real -> dual| {
        low(|a| low(|b| low(|c| sup_on(-1, 1, |x| abs(f(x) - a - b * x - c * x ^ 2)))))
    };
    L(error, |x| x ^ 3, |x| x ^ 5)
});
// The error alternates at four points, one more than it needs to. The slopes on either side are
// the divided differences at the first three and at the last three.
#[test]
fn minimax_with_a_kink_has_both_slopes() {
    let slope = dualpcf::dual_pcf! {
        let error = |p, a, b| sup_on(-1, 1, |x| abs(4 * x^3 - 3 * x + p * x^2 - a - b * x));
        L(|p| inf_on(-1, 2, |a| inf_on(-1, 2, |b| error(p, a, b))), 0, 1)
    };
    let slope = slope.eval(crate::expect::goal(2)).unwrap();
    assert!(slope.contains(-0.25) && slope.contains(0.25) && !slope.contains(0.5), "{slope}");
}

// Single points without a value are passed over.
value!(logarithm_at_an_end, 20, "-1", { sup_on(0, 3, |x| ln(x) - x) });
value!(slope_beside_a_logarithm, 20, "-1/2", { L(|p| sup_on(0, 3, |x| ln(x) - p * x), 2, 1) });
value!(minimum_on_the_plane, 20, "0", {
    let low = |f: real -> real| inf_on(-infinity, infinity, f);
    low(|x| low(|y| (x - 1) ^ 2 + 10 * (y - x ^ 2) ^ 2))
});
unbounded!(supremum_jumps_at_a_pole, NotDifferentiable, {
    L(|p| sup(|t| p ^ 2 / (p ^ 2 + t ^ 2)), 0, 1)
});
unbounded!(supremum_jumps_past_a_maximum, NotDifferentiable, {
    L(|p| max(0.5, sup(|t| p ^ 2 / (p ^ 2 + t ^ 2))), 0, 1)
});
value!(entropy_of_a_coin, 20, "0.69314718055994530941723", {
    sup(|p| -p * ln(p) - (1 - p) * ln(1 - p))
});
value!(removable_point_is_highest, 12, "1", { sup_on(-1, 2, |x| sin(x) / x) });
value!(supremum_approached_at_infinity, 30, "1", { sup_on(0, infinity, |x| x / (1 + x)) });
value!(mode_on_a_half_line, 20, "3", { argmax_on(0, infinity, |x| x ^ 3 * exp(-x)) });
value!(slope_of_a_conjugate_on_the_line, 20, "0.69314718055994530941723", {
    L(|p| sup_on(-infinity, infinity, |x| p * x - exp(x)), 2, 1)
});
value!(maximum_on_a_strip, 12, "1/4", { sup_on(-infinity, infinity, |x| sup(|y| x * y - x ^ 2)) });
unbounded!(no_place_at_infinity, Singular, { argmax_on(0, infinity, |t| -exp(-t)) });
unbounded!(infinite_beside_the_point, NotDifferentiable, {
    L(|p| sup_on(0, infinity, |x| exp(-x ^ 2) + p * x), 0, 1)
});
value!(slope_at_a_removable_point, 12, "1", { L(|p| sup(|t| p * sin(t) / t), 1, 1) });
value!(slope_of_an_approached_supremum, 12, "1.570796326794896619", {
    L(|p| sup_on(0, infinity, |x| p * atan(x)), 1, 1)
});
value!(slope_of_a_limit_whose_terms_cancel, 20, "4", {
    L(|p| sup_on(0, infinity, |x| p ^ 2 * x ^ 2 / (1 + x ^ 2)), 2, 1)
});
set!(approached_at_either_end, 9, "-1", "1", {
    L(|p| sup_on(-infinity, infinity, |x| tanh(x) ^ 2 + p * tanh(x)), 0, 1)
});
// The supremum is |p|, though at p = 0 the derivative by p is 0 at every x.
unbounded!(slope_escapes_to_infinity, NotDifferentiable, {
    L(|p| sup_on(0, infinity, |x| p * tanh(p * x)), 0, 1)
});
value!(slope_of_a_saturation, 12, "4", {
    L(|p| sup_on(0, infinity, |x| p ^ 2 - exp(-p * x)), 2, 1)
});
value!(coupled_quadratic_on_the_plane, 20, "-1/3", {
    let low = |f: real -> real| inf_on(-infinity, infinity, f);
    low(|x| low(|y| x ^ 2 + y ^ 2 + x * y - x))
});
value!(gaussian_moment_on_the_plane, 20, "0.42888194248035339824009", {
    let top = |f: real -> real| sup_on(-infinity, infinity, f);
    top(|x| top(|y| x * exp(-x ^ 2 - y ^ 2)))
});
value!(camel_on_the_plane, 12, "-1.031628453489877350", {
    let low = |f: real -> real| inf_on(-infinity, infinity, f);
    low(|x| low(|y| (4 - 2.1 * x ^ 2 + x ^ 4 / 3) * x ^ 2 + x * y + (4 * y ^ 2 - 4) * y ^ 2))
});
value!(slope_of_a_conjugate_on_the_plane, 12, "2/3", {
    let top = |f: real -> dual| sup_on(-infinity, infinity, f);
    L(|p| top(|x| top(|y| p * x - x^2 - y^2 + x * y)), 1, 1)
});
value!(barrier_on_a_quadrant, 12, "1", {
    inf_on(0, infinity, |x| inf_on(0, infinity, |y| x ^ 2 + y ^ 2 - x * y - ln(x) - ln(y)))
});
value!(root_beyond_a_removable_point, 12, "3.14159265358979323", { root(-1, 4, |x| sin(x) / x) });
value!(power_of_itself, 20, "0.69220062755534635386542", { inf(|x| x ^ x) });
value!(mode_by_shape, 12, "1/2", {
    L(|k| argmax_on(0, infinity, |x| x ^ k * exp(-2 * x)), 1.5, 1)
});
unbounded!(power_jumps_beside_a_pole, NotDifferentiable, {
    L(|p| inf(|t| t ^ p - t / 2 - ln(1 - t) / 100), 0, 1)
});
value!(coupled_entropies, 12, "0.704702556910032246", {
    sup(|x| sup(|y| -x * ln(x) - y * ln(y) - x * y / 4))
});
value!(pole_at_a_point_of_the_plane, 12, "-1", {
    let well = |x: real, y: real| ln(x ^ 2 + y ^ 2) - x ^ 2 - 2 * y ^ 2;
    sup_on(-2, 3, |x| sup_on(-2, 3, |y| well(x, y)))
});
fails!(narrow_hole, Domain, "`sqrt`", { sup(|t| sqrt((t - 0.7) ^ 2 - 1e-18)) });

value!(root_beyond_a_pole, 30, "4.493409457909064175307880927280322082", {
    root(1, 10, |x| tan(x) - x)
});
value!(slope_of_a_root_beyond_a_pole, 20, "0.22254815844566587021279", {
    L(|p| root(1.4, 10, |x| tan(x) - p * x), 1, 1)
});
value!(root_beyond_a_logarithm, 20, "1", { root(0, 2, |x| x * ln(x)) });
unbounded!(root_is_born_at_a_pole, NotDifferentiable, {
    L(|p| root(0, 1, |x| x - 0.5 + p / x), 0, 1)
});
fails!(pole_is_no_root, Domain, "`root`", { root(-1, 1, |x| 1 / x) });
value!(least_of_several_double_roots, 30, "3.141592653589793238462643383279502884", {
    root(1, 10, |x| sin(x) ^ 2 * exp(x))
});
value!(root_that_starts_at_an_end, 9, "5/8", { int(|p| root(0, 1, |x| x ^ 3 + x - 2 * p)) });
value!(root_just_inside_a_domain, 10, "0.000000000000000", {
    sqrt(root(-2, 2, |x| x + x ^ 3 / 3 - sin(1e-308)))
});
value!(double_root_at_a_simple_fraction, 20, "1/3", { root(0, 1, |x| 9 * x ^ 2 - 6 * x + 1) });

// The supremum is 0 up to x = 0, and 1 beyond.
#[test]
fn jump_of_a_search_is_no_root() {
    let root = dualpcf::dual_pcf! { root(-0.5, 1, |x| 0.5 - sup(|t| tanh(max(x, 0) / t))) };
    // Only a proof would end the search early.
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_millis(500));
    assert!(!root.eval(goal).is_ok_and(|answer| answer.is_certain()));
}

// The factor t − 1/2 changes sign only at the point that is left out.
#[test]
fn zero_of_a_factor_at_a_pole_is_no_root() {
    let root = dualpcf::dual_pcf! {
        let (early, late) = (|t: real| t * t - 0.6 * t + 0.09, |t: real| t * t - 2 * t + 1);
        root(0, 1, |t| (t - 0.5) * (early(t) + 1e-400) * (late(t) + 1e-400) / ((t - 0.5) * (t + 1)))
    };
    assert!(!root.eval(crate::expect::goal(8)).is_ok_and(|answer| answer.is_certain()));
}
value!(maximum_beside_a_jump_at_an_end, 12, "2", { sup(|x| if x > 1 { 0.0 } else { 2 * x }) });

// The maximiser is s = 0 throughout, and the radicand is negative far from it.
fails!(undefined_away_from_a_moving_maximiser, Domain, "`sqrt`", {
    int(|t| argmax(|s| -s + sqrt(0.7 + t - s)))
});
// The maximum outweighs the minimum, and every term is 0 at (2, 1).
value!(kinks_and_roots_on_the_plane, 9, "0", {
    let low = |f: real -> real| inf_on(-infinity, infinity, f);
    let size = |u: real, v: real| max(abs(u), abs(v)) + sqrt(1 + u ^ 2) + (1 + v ^ 2) ^ 0.75 - 2;
    low(|x| low(|y| size(x - 2, y - 1) + min(x - 2, y - 1) / 2))
});
// The inner supremum is 1 + x²/4, at y = x/2.
value!(searches_under_a_root_and_an_exponential, 12, "4.6083769462117362", {
    let top = |x: real| sup(|y| 1 + x * y - y ^ 2);
    sup(|x| exp(top(x))) + sup(|x| top(x) ^ 0.5)
});

#[test]
fn a_point_that_is_undefined_beneath_an_integral_is_no_error() {
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_secs(1));
    let top = dualpcf::dual_pcf! { sup(|t| int(|s| exp(-s / t))) }.eval(goal).unwrap();
    // 1 − 1/e.
    assert!(top.lo() < 0.632121 && top.hi() > 0.632120, "{top}");
}
