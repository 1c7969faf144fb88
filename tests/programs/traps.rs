//! Programs on which a plausible shortcut gives a wrong answer.

// Each of these recursions is deeper than a first unfolding, which cuts it short.
value!(cut_test_hides_its_branches, 12, "6", {
    let rec fact: nat -> nat = |n| if n == 0 { 1 } else { n * fact(n - 1) };
    L(|x| if 1000 < fact(30) { x * x } else { x }, 3, 1)
});
value!(cut_function_hides_its_argument, 12, "1", {
    let rec pair: nat -> (real, dual -> dual) = |n| if n == 0 { (1.0, |x| x) } else { pair(n - 1) };
    L(|x| pair(100).1(x), 0.3, 1)
});
value!(cut_point_hides_its_direction, 12, "1", {
    let rec pair: nat -> (real, real) = |n| if n == 0 { (1.0, 2.0) } else { pair(n - 1) };
    L(|p: (dual, dual)| p.0, pair(100), (1.0, 1.0))
});
value!(cut_natural_hides_the_other_operand, 12, "1/2", {
    let rec zero: nat -> nat = |n| if n == 0 { 0 } else { zero(n - 1) };
    argmax(|t| pr(zero(100) + (if t < 0.5 { 1 } else { 0 })) + t / 10)
});
value!(cut_branches_differ, 12, "1/2", {
    let rec same: nat -> real -> real = |n, x| if n == 0 { x } else { same(n - 1, x) };
    argmax(|t| (if t < 0.5 { pr(same(100, 1)) } else { pr(same(100, 0)) }) + t / 10)
});
value!(cut_switches_differ, 12, "1/4", {
    let rec same: nat -> real -> real = |n, x| if n == 0 { x } else { same(n - 1, x) };
    let (a, b) = (0.5 + pr(same(100, 1)) / 4, 0.5 + pr(same(100, 0)) / 4);
    int(|s| int(|t| if t < a + s / 10 { if t < b + s / 10 { 0.0 } else { 1.0 } } else { 0.0 }))
});
value!(cut_arguments_differ, 6, "2", {
    let rec minus: nat -> real -> real = |n, x| if n == 0 { -x } else { minus(n - 1, x) };
    let rec f: real -> real = |x| { let y = pr(minus(100, x)); y - f(y) / 2 };
    max(1.5, abs(f(1)))
});
set!(cut_may_jump, 12, "3/10", "0.72360679774997897", {
    let rec same: nat -> real -> real = |n, x| if n == 0 { x } else { same(n - 1, x) };
    root(0, 1, |t| 10 * (0.3 - t) * (0.7 - t) + pr(same(100, if t < 0.3 { 1.0 } else { -1.0 })) / 10)
});
value!(unused_argument_is_circular, 12, "11", {
    let rec five: nat -> nat = |_m| 5;
    let rec f: nat -> nat = |n| if n == 0 { five(f(1)) } else { f(0) + 1 };
    in_pi(f(0) + f(1))
});

// What is not chosen at the point is chosen right beside it.
unbounded!(root_jumps_past_a_maximum, NotDifferentiable, {
    L(|p| max(0.5, root(0, 1, |x| (x + p) * (x - 0.75))), 0, 1)
});
unbounded!(integral_jumps_past_a_maximum, NotDifferentiable, {
    L(|p| max(1, int(|s| p / (p ^ 2 + s ^ 2))), 0, 1)
});
unbounded!(integral_jumps_past_a_supremum, NotDifferentiable, {
    L(|p| sup(|t| t / 10 + int(|s| p / (p ^ 2 + s ^ 2 + t ^ 2))), 0, 1)
});
unbounded!(kinks_at_two_arguments, NotDifferentiable, {
    let size = |x| sqrt(x * x);
    L(|f: real -> dual| size(f(0.2)) - size(f(0.7)), |_t| 0, |_t| 1)
});
unbounded!(spike_in_an_inner_integral, NotDifferentiable, {
    int(|s| int(|t| D(|x| D(abs, x, 1), t - s / 2 - 0.25, 1)))
});

fails!(undefined_before_the_root, Domain, "`sqrt`", {
    root(0, 1, |x| x - 0.9 + sqrt((x - 0.2) ^ 2 - 0.0001) / 100)
});
fails!(undefined_at_the_root, Domain, "`sqrt`", { root(0, 1, |x| x - 0.2 + 0 * sqrt(x - 0.5)) });
fails!(one_edge_excuses_no_other, Domain, "`sqrt`", {
    sup(|t| sqrt(sin(pi * t)) + sqrt((t - 0.2) ^ 2 - 0.0001) / 1000)
});
fails!(undefined_in_a_nested_search, Domain, "`sqrt`", {
    sup(|a| sup(|t| t + a + sqrt((t - 0.2) ^ 2 + (a - 0.3) ^ 2 - 0.01) / 1000))
});

// The inner root passes 1/2, where its search cuts the range.
value!(root_just_past_a_cut, 12, "5000.000000000000000", {
    max(0, root(0, 1, |x| sin(2 * x) - sin(1 + 1e-16)) - 0.5) * 1e20
});
value!(moving_root_passes_a_cut, 12, "0.843625456509246302718734", {
    root(0.8, 0.845, |a| root(0, 1, |x| sin(2 * x) - a) - 0.502)
});

unbounded!(integrand_jumps_at_a_limit, NotDifferentiable, {
    L(|p| int_on(0, p, |t| int_on(0, t, |s| t / (t * t + s * s))), 0, 1)
});
unbounded!(power_jumps_past_an_infimum, NotDifferentiable, { L(|p| inf(|t| t ^ p - t / 2), 0, 1) });
unbounded!(power_is_unbounded_nearby, NotDifferentiable, { L(|p| int(|t| exp(t ^ p)), 0, 1) });
value!(moving_exponent_under_a_supremum, 20, "0.684222369932527394587897", {
    L(|p| sup(|t| (t + 1) ^ p * (1 - t)), 3, 1)
});
value!(circular_call_in_a_branch_not_taken, 12, "4", {
    let rec n: real -> nat = |x| if x < -0.5 { n(-x) } else if x < 1 { 0 } else { 1 };
    int_on(-2, 2, |t| in_pi(n(t) + n(-t)))
});
unbounded!(tangent_jumps_at_a_maximiser, NotDifferentiable, {
    L(|p| sup(|t| p * root(0, 1, |x| (x + t) * (x - 0.75)) - t), 0, 1)
});
unbounded!(tie_with_an_undefined_branch, Singular, {
    (|p: real| if 0 < p { p * ln(p) } else { 0.0 })(0)
});

// The tie holds on both sides of the obstacle's kink, and the direction changes sign there.
set!(resting_on_an_obstacle, 12, "-1/8", "1/8", {
    let obstacle = |t: real| max(0, t - 0.5);
    L(|f: real -> dual| int(|t| max(0, f(t) - obstacle(t))), obstacle, |t| t - 0.5)
});

// Equal point and direction do not make two values of a perturbed function one: ±2(e − 2).
set!(controls_with_two_indices, 0, "-1.436563656918", "1.436563656918", {
    let end = |u: nat -> real -> dual| {
        let rec y: real -> dual =
            |x| int_on(0, x, |s| abs(u(0, s))) - int_on(0, x, |s| abs(u(1, s))) + int_on(0, x, y);
        y(1)
    };
    L(end, |_n, _t| 0, |_n, t| t)
});
set!(control_at_two_points, 0, "-1.436563656918", "1.436563656918", {
    let end = |f: real -> dual| {
        let rec y: real -> dual =
            |x| int_on(0, x, |s| s * abs(f(0))) - int_on(0, x, |s| s * abs(f(1))) + int_on(0, x, y);
        y(1)
    };
    L(end, |_t| 0, |_t| 1)
});
unbounded!(rate_jumps_at_a_moving_start, NotDifferentiable, {
    let end = |p: dual| {
        let rec y: dual -> dual = |x| int_on(p, x, |t| y(t) + int_on(0, t, |s| t / (t * t + s * s)));
        y(0)
    };
    L(end, 0, 1)
});
// e³ + (2/3)(2^(3/2) − 1); the second integrand is undefined at the first one's start.
value!(components_start_apart, 12, "21.30448833968513", {
    let rec w: real -> (real, real) = |x| (1 + int_on(0, x, |t| w(t).0), int_on(2, x, |t| sqrt(t - 1)));
    w(3).0 + w(3).1
});
// At t = 0 itself, sin(t) · (1/t) is 0 × ∞, which must not pass for its value nearby.
value!(removable_pole_under_a_root, 12, "1.33380998766089483", {
    int_on(-1, 1, |t| sqrt(sin(t) * (1 / t) - 0.5))
});
value!(removable_pole_at_an_outer_limit, 12, "-0.387462107983883609", {
    int(|t| int(|x| ln(sin(t) * (1 / t) - x / 2)))
});
