//! Nested derivatives, roots and maximisers.

value!(eighth_derivative, 30, "-14664.868313050853265033604337519437715666", {
    let d = |f: dual -> dual, x: dual| D(f, x, 1);
    d(d(d(d(d(d(d(d(|x| exp(sin(x)) / (1 + x * x)))))))))(0.5)
});
value!(derivative_by_recursion, 20, "1073741824", {
    let rec d: nat -> dual -> dual = |n, x| if n == 0 { exp(2 * x) } else { D(d(n - 1), x, 1) };
    d(30, 0)
});
value!(perturbations_stay_apart, 30, "2", { L(|x: dual| x * D(|y: dual| x + 2 * y, x, 1), 5, 1) });
value!(mixed_partial, 30, "-2.234741690198505777789607961324251875", {
    D(|x: dual| D(|y: dual| sin(x * y), 2, 1), 1, 1)
});
value!(first_variation, 30, "0.600513480044404743451688305087060009", {
    L(|q: dual -> dual| int(|t| sqrt(1 + D(q, t, 1)^2)), |t| sin(t), |t| t * t)
});
value!(second_variation, 30, "1", {
    let energy = |q: dual -> dual| int(|t| D(q, t, 1)^2 / 2);
    L(|q: dual -> dual| D(energy, q, |t| t), |t| sin(t), |t| t)
});
value!(curvature_away_from_a_kink, 30, "-6", {
    D(|x: dual| D(|y: dual| -abs(y) ^ 3, x, 1), -1, 1)
});
value!(curvature_of_a_moving_kink, 30, "1.414213562373095048801688724209698079", {
    D(|c: dual| D(|b: dual| int(|x| abs(x * x - b)), c, 1), 0.5, 1)
});
value!(third_derivative_of_a_moving_kink, 20, "-1.41421356237309504880168872", {
    let d = |f: dual -> dual, x: dual| D(f, x, 1);
    d(d(d(|b| int(|x| abs(x * x - b)))))(0.5)
});
value!(curvature_of_a_supremum, 30, "2/3", {
    D(|p: dual| D(|q: dual| sup(|x| q * x - exp(x)), p, 1), 1.5, 1)
});
value!(curvature_of_a_fixed_point, 30, "-0.730735092839154309470396845896327334", {
    D(|b: dual| D(|a: dual| Y(|x: dual| a * cos(x)), b, 1), 0.5, 1)
});
unbounded!(curvature_at_a_kink, NotDifferentiable, {
    D(|x: dual| D(|y: dual| abs(y), x, 1), 0, 1)
});
unbounded!(curvature_at_two_maximisers, NotDifferentiable, {
    D(|p: dual| D(|q: dual| sup(|x| q * (x - 0.5)), p, 1), 0, 1)
});
// The slope of the integral is −1 for b < 0, and 2b − 1 after that.
set!(curvature_where_a_kink_enters, 12, "0", "2", {
    D(|c: dual| D(|b: dual| int(|x| abs(x - b)), c, 1), 0, 1)
});
unbounded!(integral_of_a_spike, NotDifferentiable, {
    int(|t| D(|x: dual| D(|y: dual| abs(y - 0.3), x, 1), t, 1))
});
value!(least_root, 50, "1.57079632679489661923132169163975144209858469968755291049", {
    root(0, 20, |x| cos(x))
});
value!(root_at_the_start, 30, "0", { root(0, 1, |x| sin(x)) });
value!(root_at_the_end, 30, "3.141592653589793238462643383279502884", { root(1, pi, |x| sin(x)) });
value!(root_at_a_midpoint, 30, "1/2", { root(0, 1, |x| x - 0.5) });
value!(triple_root, 20, "1/3", { root(0, 1, |x| (x - 1 / 3) ^ 3) });
value!(first_of_a_stretch_of_zeros, 20, "3/10", { root(0, 1, |x| max(0, 0.3 - x)) });
value!(lone_double_root, 12, "1/3", { root(0, 1, |x| (x - 1 / 3) ^ 2) });
value!(double_root_before_a_simple_one, 12, "1/3", { root(0, 1, |x| (x - 1 / 3) ^ 2 * (x - 0.8)) });
value!(root_before_a_pole, 30, "1/4", { root(0, 1, |x| 1 / (0.5 - x) - 4) });
value!(root_of_an_integral, 30, "0.551039427609026704112252688955271410", {
    root(0, 2, |x| int_on(0, x, |t| exp(-t * t)) - 0.5)
});
value!(second_derivative_of_a_root, 30, "-0.214540646282143705845199583588618539", {
    D(|z: dual| D(|y: dual| root(0, 2, |x| x * exp(x) - y), z, 1), 1, 1)
});
value!(integral_of_a_root, 20, "0.72059563418853586188479554", {
    int_on(1, 2, |y| root(0, 2, |x| x * exp(x) - y))
});
set!(root_at_a_kink, 12, "1/2", "1", { L(|y: dual| root(-1, 1, |x| max(x, 2 * x) - y), 0, 1) });
unbounded!(slope_of_a_double_root, NotDifferentiable, {
    L(|y: dual| root(0, 1, |x| (x - 1 / 3) ^ 2 - y), 0, 1)
});
fails!(no_root, Domain, "`root`", { root(0, 1, |x| (x - 1 / 3) ^ 2 + 1e-30) });
value!(maximiser, 50, "0.52359877559829887307710723054658381403286156656251763683", {
    argmax(|x| sin(3 * x))
});
value!(maximiser_moves, 30, "-0.174532925199432957692369076848861271", {
    L(|k: dual| argmax(|x| sin(k * x)), 3, 1)
});
value!(maximiser_at_a_kink_moves, 30, "-1/9", { L(|a: dual| argmax(|x| min(a * x, 1 - x)), 2, 1) });
value!(maximiser_stays_at_an_end, 30, "0", { L(|p: dual| argmax(|x| p * x), 1, 1) });
set!(two_maximisers, 12, "1/4", "3/4", { argmax(|x| -cos(4 * pi * x)) });
unbounded!(maximiser_jumps, NotDifferentiable, { L(|p: dual| argmax(|x| p * x), 0, 1) });
// The slope is the set [−(x + 1), x + 1], which holds 1/2, so any x may be the least zero.
#[test]
fn a_taylor_form_covers_the_inside_of_a_jump() {
    let root = dualpcf::dual_pcf! {
        root(0, 1, |x| {
            D(|y| abs(y), sqrt(2) ^ 2 - 2, x + 1) ^ 2 - 0.25 + 1000 * (sin(x) ^ 2 + cos(x) ^ 2 - 1)
        })
    };
    let goal = dualpcf::Goal::decimals(2).timeout(std::time::Duration::from_millis(200));
    assert!(root.eval(goal).unwrap().contains(0));
}
