//! `gradient` of functionals and of functions of a natural. The comments give the closed forms.

// 3x·sin²x
value!(local, 30, "0.078598973290644766241571375470080782", {
    gradient(|f: real -> dual| int(|t| t * f(t)^3), sin, 0.3)
});
value!(outside_the_range, 30, "0", {
    gradient(|f: real -> dual| int_on(1, pi, |t| f(t)^3), sin, 0.3)
});
value!(reversed_range, 30, "-1.81859485365136339079203973182348968", {
    gradient(|f: real -> dual| int_on(pi, 1, |t| f(t)^2), sin, 2)
});
// Both terms jump at once.
set!(end_of_the_range, 30, "0", "1", {
    gradient(|f: real -> dual| int(|t| f(t)^2) / int(f), |t| 1, 1)
});
set!(where_two_ranges_meet, 30, "2", "3", {
    gradient(|f: real -> dual| 2 * int_on(0, 0.5, f) + 3 * int_on(0.5, 1, f), sin, 0.5)
});
value!(entropy, 30, "-1.26236426446749105203549598688095439", {
    gradient(|f: real -> dual| -int(|t| f(t) * ln(f(t))), |t| 1 + t, 0.3)
});
value!(singular_weight, 30, "1.825741858350553711523232609336007113", {
    gradient(|f: real -> dual| int(|t| f(t) / sqrt(t)), cos, 0.3)
});
// 2(f − ∫f)
value!(variance, 30, "-2/5", {
    gradient(|f: real -> dual| int(|t| (f(t) - int(f))^2), |t| t, 0.3)
});
value!(smooth_kernel, 30, "1.804365517734151417078726995846254574", {
    gradient(|f: real -> dual| int(|s| int(|t| f(s) * f(t) / (1 + (s - t)^2))), |t| 1, 0.3)
});
value!(branch_not_taken, 30, "1", {
    gradient(|f: real -> dual| int(|t| if t > 0.5 { ln(t - 0.4) * f(t) } else { f(t) }), cos, 0.3)
});
set!(tie_between_branches, 30, "1", "2", {
    gradient(|f: real -> dual| int(|t| max(f(t), f(t)^2)), |t| 1, 0.3)
});
set!(tie_between_integrals, 30, "3/10", "1", {
    gradient(|f: real -> dual| max(int(f), int(|t| t * f(t))), |t| 0, 0.3)
});

value!(stretched, 30, "0.674929403788001551991872156664003665", {
    gradient(|f: real -> dual| int(|t| f(2 * t - 1)^2) / 2, exp, 0.3)
});
value!(reflected, 30, "4.027505414940953043249098777166130540", {
    gradient(|f: real -> dual| int(|t| f(t) * f(1 - t)), exp, 0.3)
});
// (1/2 + x) + (1/2 − x)
value!(folded_by_abs, 30, "1", {
    gradient(|f: real -> dual| int(|t| t * f(abs(t - 0.5))), exp, 0.3)
});
value!(folded_by_a_square, 30, "2.106518502395516025086822052033634900", {
    gradient(|f: real -> dual| int_on(-1, 1, |t| exp(t) * f(t^2)), exp, 0.3)
});
value!(odd_power, 30, "4/3", {
    gradient(|f: real -> dual| int_on(-1, 1, |t| f(t^3)), exp, -0.125)
});
value!(folded_by_a_parabola, 30, "4.472135954999579392818347337462552470", {
    gradient(|f: real -> dual| int(|t| f(t * (1 - t))), exp, 0.2)
});
value!(folded_by_a_wave, 30, "0.667358854130294801065030967665059337", {
    gradient(|f: real -> dual| int(|t| f(sin(pi * t))), exp, 0.3)
});
// t = 1, where the speed is 4
value!(warped_implicitly, 30, "1/4", {
    gradient(|f: real -> dual| int_on(0, 2, |t| f(t + t^3)), exp, 2)
});
set!(end_of_an_implicit_warp, 30, "0", "1/4", {
    gradient(|f: real -> dual| int(|t| f(t + t^3)), exp, 2)
});
value!(convolution, 30, "3/10", {
    gradient(|f: real -> dual| int(|s| int(|t| f(s + t))), exp, 0.3)
});
value!(product_of_variables, 30, "1.203972804325935992622746217761838502", {
    gradient(|f: real -> dual| int(|s| int(|t| f(s * t))), exp, 0.3)
});
// 1/f′ + f′
value!(composed_with_itself, 30, "5/2", {
    gradient(|f: dual -> dual| int(|t| f(f(t))), |t| 2 * t, 0.3)
});
value!(clamped_argument, 30, "1", {
    gradient(|f: real -> dual| int(|t| f(max(t, 0.2))), exp, 0.3)
});
unbounded!(mass_of_a_clamped_argument, NotDifferentiable, {
    int_on(0.1, 0.9, gradient(|f: real -> dual| int(|t| f(max(t, 0.2))), exp))
});
unbounded!(mass_of_a_vanishing_scale, NotDifferentiable, {
    int_on(-1, 1, gradient(|f: real -> dual| int(|t| f((sqrt(2)^2 - 2) * t)), exp))
});

value!(running_integral, 30, "0.430782916092454257381736134577222170", {
    gradient(|f: real -> dual| int(|t| ln(1 + int_on(0, t, f))), |t| 1, 0.3)
});
value!(root_of_an_integral, 30, "-1/2", {
    gradient(|f: real -> dual| root(0, 1, |t| int_on(0, t, f) - 1), |t| 2, 0.3)
});
value!(beside_a_root, 30, "0", {
    gradient(|f: real -> dual| root(0, 2, f), cos, 0.3)
});
unbounded!(at_a_root, NotDifferentiable, {
    gradient(|f: real -> dual| root(0, 2, f), cos, pi / 2)
});
value!(supremum_of_an_integral, 30, "1", {
    gradient(|f: real -> dual| sup_on(0, 3, |t| int_on(0, t, f)), cos, 0.3)
});
value!(past_the_maximiser, 30, "0", {
    gradient(|f: real -> dual| sup_on(0, 3, |t| int_on(0, t, f)), cos, 2)
});
set!(two_maximisers, 30, "-3/10", "3/10", {
    gradient(|f: real -> dual| sup_on(-1, 1, |s| s^2 + s * int(|t| t * f(t))), |t| 0, 0.3)
});
value!(between_two_maximisers, 30, "0", {
    gradient(|f: real -> dual| sup(f), |t| (t - 0.5)^2, 0.3)
});
unbounded!(mass_at_a_maximiser, NotDifferentiable, {
    int(gradient(|f: real -> dual| sup(f), |t| t * (1 - t)))
});
unbounded!(mass_under_an_integral, NotDifferentiable, {
    int(gradient(|f: real -> dual| f(1 / 3) + int(f), cos))
});
unbounded!(mass_under_a_search, NotDifferentiable, {
    sup(gradient(|f: real -> dual| f(1 / 3) + int(f), cos))
});

// minus the curvature
value!(arc_length, 30, "-1.26101900840080027484302614133771260", {
    gradient(|q: dual -> dual| int(|t| sqrt(1 + D(q, t, 1)^2)), |t| t^2, 0.3)
});
// q⁗
value!(beam, 30, "9.034279574320565715215127130538526513", {
    gradient(|q: dual -> dual| int(|t| D(|s| D(q, s, 1), t, 1)^2) / 2, |t| sin(2 * t), 0.3)
});
// −(x/4)′
value!(derivative_of_a_warp, 30, "-1/4", {
    gradient(|q: dual -> dual| int(|t| t * D(q, 2 * t, 1)), sin, 0.3)
});
value!(running_integral_of_a_derivative, 30, "0.591040413322679150210641491370054747", {
    gradient(|q: dual -> dual| int(|t| int_on(0, t, |s| D(q, s, 1))^2), sin, 0.3)
});
unbounded!(boundary_term, NotDifferentiable, {
    gradient(|q: dual -> dual| int(|t| D(q, t, 1)^2), sin, 1)
});
unbounded!(total_variation_at_a_summit, NotDifferentiable, {
    int_on(1, 2, gradient(|q: dual -> dual| int_on(0, 3, |t| abs(D(q, t, 1))), sin))
});
unbounded!(corner, NotDifferentiable, {
    int_on(0.1, 0.9, gradient(|q: dual -> dual| int(|t| D(q, t, 1)^2), |t| abs(t - 0.5)))
});

// y = tanh, and λ = cosh²x/cosh²T.
value!(adjoint, 30, "0.077202460178358655048101757274275581", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| y(f)(2), |t| 1, 0.3)
});
value!(after_the_end, 30, "0", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| y(f)(2), |t| 1, 2.5)
});
value!(several_times, 30, "1.149446696686726140128783914078769063", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| y(f)(0.2) + 2 * y(f)(1) + 3 * y(f)(2), |t| 1, 0.3)
});
value!(before_the_start, 30, "-0.45891965807582508749223932112797115", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| y(f)(-1), |t| 1, -0.3)
});
value!(running_cost, 30, "0.541080341924174912507760678872028840", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| int(|t| y(f)(t)^2), |t| 1, 0.3)
});
value!(long_decay, 12, "0.135335283236612699240803552696950501", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| y(f)(20), |t| 1, 19)
});
value!(far_back, 12, "0.000000000359558589173390119510538235", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| y(f)(12), |t| 1, 1)
});
// −λ/y′(T)
value!(hitting_time, 12, "-1.09273260912113385187595664634885809", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    gradient(|f: real -> dual| root(0, 1, |t| y(f)(t) - 0.5), |t| 1, 0.3)
});
value!(oscillator, 30, "0.991664810452468615346133398647875652", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| (x - t) * (u(t) - y(t))));
    gradient(|f: real -> dual| y(f)(2), exp, 0.3)
});
value!(control_in_the_initial_value, 30, "0.367879441171442321595523770161460867", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int(u) - int_on(0, x, y));
    gradient(|f: real -> dual| y(f)(1), exp, 0.3)
});
value!(control_with_a_kink, 30, "-1.28402541668774148407342056806243645", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| 1 + int_on(0, x, |t| abs(u(t)) * y(t)));
    gradient(|f: real -> dual| y(f)(1), |t| t - 0.5, 0.3)
});

value!(integrated, 30, "0.763546581352072448106877858146551206", {
    int(|x| gradient(|f: real -> dual| int(|t| f(t)^2), cos, x) * x)
});
value!(integrated_across_a_jump, 30, "1/4", {
    int(|x| gradient(|f: real -> dual| int(|t| abs(f(t))), |t| t - 0.5, x) * x)
});
value!(integrated_after_a_warp, 30, "0.531202683084515404844349898464902492", {
    int(|x| gradient(|f: real -> dual| int(|t| f(t^2)^2), cos, x) * x)
});
value!(integrated_adjoint, 20, "0.590784248784895478756977510823247517", {
    let y = |u: real -> dual| Y(|y: real -> dual| |x: real| int_on(0, x, |t| u(t) - y(t)^2));
    int(gradient(|f: real -> dual| y(f)(1), |t| 1))
});
value!(integrated_running_integral, 20, "0.306852819440054690582767878541823431", {
    int(gradient(|f: real -> dual| int(|t| ln(1 + int_on(0, t, f))), |t| 1))
});
value!(maximised, 30, "1/2", {
    sup(gradient(|f: real -> dual| int(|t| f(t)^2), |t| t * (1 - t)))
});
value!(differentiated_by_its_point, 30, "-0.59104041332267915021064149137005474", {
    L(gradient(|f: dual -> dual| int(|t| f(t)^2), cos), 0.3, 1)
});
value!(differentiated_by_a_parameter, 30, "1.093271280234305384925220600897718708", {
    L(|c| gradient(|f: real -> dual| int(|t| f(t)^2), |t| exp(c * t), 0.3), 2, 1)
});
value!(hessian_kernel, 30, "9/25", {
    gradient(|g: real -> dual| gradient(|f: real -> dual| int(|t| t * f(t))^2, g, 0.3), exp, 0.6)
});
value!(gradient_of_a_squared_gradient, 30, "7.642691913004848157138481820544399185", {
    gradient(|g: real -> dual| int(|x| gradient(|f: real -> dual| int(|t| f(t)^2), g, x)^2), cos, 0.3)
});
fails!(undefined_functional, Domain, "ln", {
    gradient(|f: real -> dual| int(|t| ln(f(t))), |t| t - 0.5, 0.8)
});
unbounded!(infinite_slope, NotDifferentiable, {
    gradient(|f: real -> dual| sqrt(int(|t| f(t)^2)), |t| 0, 0.3)
});

value!(partial, 30, "1.920340573300732041091304595845848810", {
    gradient(|w: nat -> dual| sin(w(0) * w(1)) + w(2), |i| i + 2, 1)
});
value!(index_that_is_not_read, 30, "0", {
    gradient(|w: nat -> dual| w(0) * w(1), |i| i + 2, 7)
});
set!(partial_at_a_tie, 30, "1", "2", {
    gradient(|w: nat -> dual| max(w(0) + w(1), 2 * w(0) - w(1)), |i| 0, 0)
});
set!(shared_term_at_a_tie, 30, "-1", "1", {
    gradient(|w: nat -> dual| abs(w(0)^2 - w(0)), |i| 1, 0)
});
value!(partial_through_an_integral, 30, "-1/4", {
    gradient(|w: nat -> dual| int(|t| abs(w(0) + w(1) * t)), |i| 1 - 3.0 * i, 1)
});
value!(partial_through_a_search, 30, "1/2", {
    gradient(|w: nat -> dual| sup(|t| w(0) * t - w(1) * t^2), |i| 1, 0)
});
value!(partial_through_a_root, 30, "-0.70710678118654752440084436210484903", {
    gradient(|w: nat -> dual| root(0, 2, |t| w(0) * t^2 - w(1)), |i| i + 1, 0)
});
value!(partial_through_an_equation, 30, "40.17107384637533548185705930916343579", {
    gradient(|w: nat -> dual| Y(|y: real -> dual| |x: real| w(1) + int_on(0, x, |t| w(0) * y(t)))(1), |i| 3.0 - i, 0)
});
value!(index_chosen_by_a_test, 30, "7/10", {
    gradient(|w: nat -> dual| int(|t| w(if t < 0.3 { 0 } else { 1 })), |i| 1, 1)
});
value!(entry_chosen_by_a_test, 30, "27/10", {
    int(|t| gradient(|w: nat -> dual| 2 * w(0) + 3 * w(1), |i| 1, if t < 0.3 { 0 } else { 1 }))
});
value!(hessian_entry, 30, "6", {
    gradient(|v: nat -> dual| gradient(|w: nat -> dual| w(0)^2 * w(1), v, 0), |i| 3, 1)
});

value!(in_the_plane, 30, "27/16", {
    gradient(|n: (real, real) -> dual| int(|x| int(|y| n((x, y))^3)), |(x, y)| x + y, (0.5, 0.25))
});
value!(laplacian, 30, "-7/4", {
    gradient(|n: (dual, dual) -> dual| int(|x| int(|y| {
        D(|s| n((s, y)), x, 1)^2 + D(|s| n((x, s)), y, 1)^2
    })) / 2, |(x, y)| x^3 / 4 + y^2 / 2, (0.5, 0.25))
});
value!(plane_with_its_axes_swapped, 30, "1/6", {
    int(|y| int(|x| x * gradient(|n: (real, real) -> dual| int(|s| int(|t| t * n((s, t)))), |(s, t)| s, (y, x)))) / 2
});
unbounded!(mass_along_a_line, NotDifferentiable, {
    gradient(|n: (real, real) -> dual| int(|t| n((t, t))), |(x, y)| x, (0.5, 0.5))
});
value!(one_of_several_functions, 30, "3/5", {
    gradient(|u: (nat, real) -> dual| int(|t| u((0, t)) * u((1, t))), |(i, t)| (i + 1) * t, (0, 0.3))
});
value!(on_a_half_line, 30, "1.481636441363435732133747558635633744", {
    gradient(|f: real -> dual| int_on(0, infinity, |t| f(t)^2), |t| exp(-t), 0.3)
});
value!(on_the_line, 30, "1.827862370542456373494707092999041220", {
    gradient(|f: real -> dual| int_on(-infinity, infinity, |t| f(t)^2), |t| exp(-t^2), -0.3)
});
value!(where_two_half_lines_meet, 30, "2", {
    gradient(|f: real -> dual| int_on(-infinity, infinity, |t| f(t)^2), |t| exp(-t^2), 0)
});
value!(folded_line, 30, "1.352542834927390180248742684558889715", {
    gradient(|f: real -> dual| int_on(-infinity, infinity, |t| f(t^2) * exp(-t^2)), cos, 0.3)
});
value!(oscillator_on_the_line, 30, "1.911994963666199814027855258996133011", {
    gradient(|q: dual -> dual| int_on(-infinity, infinity, |t| D(q, t, 1)^2 + t^2 * q(t)^2), |t| exp(-t^2 / 2), 0.3)
});
value!(warped_by_a_quotient, 30, "4/9", {
    gradient(|f: real -> dual| int_on(0, 3, |t| f(t / (1 + t))), cos, 0.25) / 4
});
value!(warped_by_a_logarithm, 30, "0.740818220681717866066873779317816872", {
    gradient(|f: real -> dual| int(|t| f(ln(t))), cos, -0.3)
});
value!(integrated_over_a_half_line, 30, "1", {
    int_on(0, infinity, |x| gradient(|f: real -> dual| int_on(0, infinity, |t| f(t)^2), |t| exp(-t), x) * exp(-x))
});
set!(start_of_a_running_integral, 30, "0", "1/6", {
    gradient(|f: real -> dual| int(|t| (3 * t - 4 / 3) * int_on(0, t, f)), cos, 0)
});
value!(running_integral_to_the_end, 30, "3/10", {
    gradient(|f: real -> dual| int(|t| int_on(t, 1, f)), cos, 0.3)
});
value!(running_integral_from_the_middle, 30, "-3/10", {
    gradient(|f: real -> dual| int(|t| int_on(0.5, t, f)), cos, 0.3)
});

// Along k these have the derivative ±∫ |k′|, which no bounded density gives.
unbounded!(total_variation_of_a_constant, NotDifferentiable, {
    gradient(|f: dual -> dual| int(|t| abs(D(f, t, 1))), |x| 1, 0.5)
});
unbounded!(slope_at_a_tie_that_is_not_exact, NotDifferentiable, {
    gradient(|f: dual -> dual| int(|t| abs(D(f, t, 1) - sqrt(2)^2)), |x| 2 * x, 0.5)
});
unbounded!(slope_under_a_search_with_many_maximisers, NotDifferentiable, {
    gradient(|f: dual -> dual| int(|t| sup(|s| s * D(f, t, 1))), |x| 1, 0.5)
});
unbounded!(slope_at_a_tie_under_an_outer_integral, NotDifferentiable, {
    gradient(|f: dual -> dual| int(|s| abs(int_on(0, s, |t| D(|u| D(f, u, 1), t, 1)))), |x| 1, 0.5)
});
// The maximiser is 2/3, and the density −2·(2/3)·f″.
value!(slope_under_a_search_with_one_maximiser, 20, "-8/3", {
    gradient(|f: dual -> dual| sup(|s| int(|t| s * D(f, t, 1)^2) - s^2), |x| x^2, 0.25)
});
// Each density jumps here, although its formula has one value.
set!(density_at_the_jump_of_a_floor, 12, "0", "1", {
    gradient(|f: real -> dual| int_on(0, 2, |t| floor(t) * f(t)), cos, 1)
});
unbounded!(density_at_the_jump_of_a_singular_integral, NotDifferentiable, {
    gradient(|f: real -> dual| int(|t| f(t) * int(|s| (t - 0.5) / ((t - 0.5)^2 + s^2))), cos, 0.5)
});
// 2/√5 and 2/e².
value!(fold_beyond_an_irrational_limit, 15, "0.8944271909999158786", {
    gradient(|f: real -> dual| int_on(2, pi, |t| f(sqrt(t^2 - 1))), cos, 2)
});
value!(logarithm_of_a_fold_at_an_irrational_point, 15, "0.2706705664732253838", {
    gradient(|f: real -> dual| int(|t| f(ln(abs(t - pi / 4)))), exp, -2)
});
// −J₁(1)/2.
value!(weight_in_an_equation_with_a_singular_start, 12, "-0.2200252928724667580", {
    gradient(|w: nat -> dual| ode(|t, (y, v)| (v, -w(0) * y - v / t), 0, (1, 0))(1).0, |i| 1, 0)
});
value!(density_with_a_floor_under_an_integral, 15, "3/10", {
    gradient(|f: real -> dual| int(|s| int(|t| floor(t + s) * f(t))), cos, 0.3)
});
// Along w(0) each is |w(0)|, although the tangent has no term in that weight.
unbounded!(infinite_slope_times_a_zero_term, NotDifferentiable, {
    gradient(|w: nat -> dual| sqrt(w(0)^2 + w(1)), |i| 0, 0)
});
unbounded!(infinite_slope_in_an_adjoint_state, NotDifferentiable, {
    gradient(|w: nat -> dual| ode(|t, (y, z)| (0 * t, sqrt(w(0)^2 + y)), 0, (w(1), 0))(1).1, |i| 0, 0)
});
unbounded!(infinite_slope_beside_the_support_of_its_term, NotDifferentiable, {
    gradient(|f: real -> dual| sqrt(int(|t| f(t)^2) + int_on(0, 0.25, |t| abs(f(t)))), |x| 0, 0.5)
});
unbounded!(pole_of_a_shifted_density_is_no_error, NotDifferentiable, {
    gradient(|f: real -> dual| int(|t| f(2 * t) * ln(abs(2 * t - 1))), cos, 1)
});
// Along k this is max k − min k: each search may pick another maximiser.
unbounded!(oscillation_of_a_constant, NotDifferentiable, {
    gradient(|f: real -> dual| sup(f) - inf(f), |x| 0, 0.5)
});
// The two kinks agree at the point, and nowhere near it.
set!(kinks_that_agree_only_at_the_point, 12, "-2", "2", {
    gradient(|w: nat -> dual| abs(w(0) + w(1)^2) - abs(w(0) + 2 * w(1)^2), |i| 0, 0)
});
// 10/√2.
value!(root_of_a_weight_times_zero, 15, "7.0710678118654752440", {
    gradient(|w: nat -> dual| sum(0, 5, |i| sqrt((w(0) * i)^2 + (w(1) * i)^2)), |i| 1, 1)
});
value!(functional_derivative_of_an_entropy, 15, "2", {
    gradient(|f: real -> dual| int_on(0, infinity, |x| -f(x) * ln(f(x))), |x| exp(-x), 3)
});
// relu(a + b) − relu(a + sin b) has the slopes ±1 in a between its two kinks.
set!(limits_at_a_step_that_agree_only_at_the_point, 12, "-1", "1", {
    let relu = |x: dual| int_on(-1, x, |t| step(t));
    gradient(|w: nat -> dual| relu(w(0) + w(1)) - relu(w(0) + sin(w(1))), |i| 0, 0)
});
set!(kinks_that_agree_only_on_one_axis, 12, "-2", "2", {
    let mass = |f: (real, real) -> dual| int(|s| int(|t| f((s, t))));
    gradient(|f: (real, real) -> dual| abs(mass(f) + f((0, 0))) - abs(mass(f)), |(s, t)| 0, (0.5, 0.5))
});

#[test]
fn solutions_on_kinks_that_agree_only_at_the_point() {
    // Between the kinks one grows as exp(t) and the other decays as exp(−t).
    let entry = dualpcf::dual_pcf! {
        let flow = |a: dual| ode(|t, y| abs(y), 0, a);
        gradient(|w: nat -> dual| flow(w(0) + w(1)^2)(1) - flow(w(0) + 2 * w(1)^2)(1.01), |i| 0, 0)
    };
    assert!(entry.eval(crate::expect::goal(3)).unwrap().contains((-1f64).exp() - 1.01f64.exp()));
}
// Each step keeps 9/10 of the state, so the slope is between 0 and 0.9⁹⁹/10.
set!(one_kink_that_a_recurrence_uses_many_times, 15, "0", "0.00000295126654306527521", {
    let last = |w: nat -> dual| {
        let rec f: nat -> dual =
            |n| if n == 0 { 1 } else { let y = f(n - 1); y + (min(max(w(n), 0), 1) - y) / 10 };
        f(100)
    };
    gradient(last, |i| 0, 1)
});
// e + e^1.01.
set!(initial_values_on_kinks_that_agree_only_at_the_point, 6, "-5.46388284", "5.46388284", {
    let flow = |a: dual| ode(|t, y| y, 0, abs(a));
    gradient(|w: nat -> dual| flow(w(0) + w(1))(1) - flow(w(0) + sin(w(1)))(1.01), |i| 0, 0)
});
set!(ties_that_are_one_node_before_the_perturbation, 12, "-2", "2", {
    gradient(|w: nat -> dual| w(0) * D(|p| abs(p), 0, 1) - w(0) * D(|p| abs(sin(p)), 0, 1), |i| 0, 0)
});
// The tie may fall either way at each t, so the density may be 0, 1 or 2.
unbounded!(place_that_rests_on_a_tie, NotDifferentiable, {
    gradient(|f: real -> dual| int_on(0, 2, |t| f(t + step(0 * t))), |t| 0, 1.5)
});
// Each switch is 0 on the whole range, though it has a variable.
set!(tie_that_has_a_variable, 9, "-1", "1", {
    let tie = |t: real| step(max(t, 3) - 3);
    gradient(|w: nat -> dual| int(|t| w(0) * tie(t) - w(0) * tie(t)), |i| 0, 0)
});
set!(limit_at_a_tie_that_has_a_variable, 9, "-2", "2", {
    let mass = |f: real -> dual, t: real| int_on(0, step(max(t, 3) - 3), f);
    gradient(|f: real -> dual| int_on(0, 2, |t| mass(f, t) - mass(f, t)), |t| 0, 0.5)
});
set!(tie_at_one_value_of_an_outer_variable, 9, "0", "1", {
    sup(|t| gradient(|w: nat -> dual| w(0) * step(t - 0.5) - w(0) * step(t - 0.5), |i| 0, 0))
});
set!(limits_at_several_maximisers, 9, "-1", "1", {
    let mass = |f: real -> dual| int_on(0, argmax(|t| (t - 0.5)^2), f);
    gradient(|f: real -> dual| mass(f) - mass(f), |t| 0, 0.5)
});
set!(both_limits_at_one_tie, 9, "-1/2", "1/2", {
    gradient(|f: real -> dual| int_on(step(0), step(0), |t| f(2 * t)), |t| 0, 0.5)
});
// 1 + eˣ + x·eˣ, with x = 3/10.
value!(place_with_a_test_used_twice, 15, "2.754816449848804035", {
    let place = |t: real| if t < 0.5 { t } else { 2 * t };
    gradient(|f: real -> dual| int(|t| f(place(t)) * (1 + exp(f(place(t))))), |t| t, 0.3)
});
// 1/x² on either side of the pole.
value!(warped_by_a_reciprocal, 15, "1/4", {
    gradient(|f: real -> dual| int_on(-1, 2, |t| f(1 / t)), cos, -2)
});
set!(ties_whose_branches_move, 9, "-2", "2", {
    let tie = |w: nat -> dual| if 1.0 < 1.0 { w(0)^2 } else { 0 };
    gradient(|w: nat -> dual| tie(w) - tie(w), |i| 1, 0)
});

// Near 0 each call is |x|·0.99³⁰⁰, and 0.99³⁰⁰ > 0.049.
#[test]
fn kinks_that_are_not_unfolded_and_agree_only_at_the_point() {
    let entry = dualpcf::dual_pcf! {
        let rec g: nat -> dual -> dual =
            |n, x| (if n == 300 { abs(x) } else { 0 }) + 0.99 * pr(g(n + 1, x));
        gradient(|w: nat -> dual| g(0, w(0) + w(1)) - g(0, w(0) + sin(w(1))), |i| 0, 0)
    };
    // The answer is a set, so the unfolding goes on for as long as it may.
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_secs(2));
    assert!(entry.eval(goal).unwrap().contains(0.098));
}
// 64x, (2/3)·x^(−1/3) and π, at x = 1/8.
value!(warped_by_an_exponential_a_power_and_a_divisor, 15, "12.4749259869231265718", {
    let tail = |f: real -> dual| int_on(-infinity, 0, |t| f(exp(t)) * exp(t)^2) * 64;
    gradient(|f: real -> dual| tail(f) + int(|t| f(t^1.5) + f(t / pi)), cos, 0.125)
});
value!(warped_by_a_sum_of_lines, 15, "1/3", {
    gradient(|f: real -> dual| int(|t| f(2 * (t + 1) + t)), cos, 2.5)
});
// 0.3/2 + 0.7. The test ties at one value of s, which does not count.
value!(scale_that_an_outer_variable_chooses, 15, "17/20", {
    gradient(|f: real -> dual| int(|s| int(|t| f(t * (if s < 0.3 { 2 } else { 1 })))), cos, 0.5)
});
unbounded!(shift_that_ties_for_every_outer_value, NotDifferentiable, {
    gradient(|f: real -> dual| int(|s| int_on(0, 2, |t| f(t + step(max(s, 3) - 3)))), cos, 1.5)
});
set!(tie_that_holds_a_weight_only_in_a_check, 9, "-1", "1", {
    let tied = |w: nat -> dual| w(0) * step(0 * ln(w(1)));
    gradient(|w: nat -> dual| tied(w) - tied(w), |i| 1, 0)
});

// The slope of y at T is T·e^T, and each T is anywhere in [1/2, 1].
#[test]
fn ties_in_the_time_of_a_solution() {
    let entry = dualpcf::dual_pcf! {
        let late = int(|t| step(max(0, t - 0.5)));
        let end = |w: nat -> dual| ode(|t, y| w(0) * abs(y), 0, 1)(late);
        gradient(|w: nat -> dual| end(w) - end(w), |i| 1, 0)
    };
    assert!(entry.eval(crate::expect::goal(3)).unwrap().contains(-1.89..=1.89));
}
