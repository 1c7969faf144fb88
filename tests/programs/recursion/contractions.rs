//! Derivatives through recursions that have no base case.

// The series is (eˣ − 1 − x)/x².
value!(third_derivative_of_a_series, 20, "0.0700541531328510513069871", {
    let g = |x| { let rec f: nat -> dual = |n| (1 + x * pr(f(n + 1))) / n; f(2) };
    L(|a| D(|b| D(g, b, 1), a, 1), 0.5, 1)
});
value!(slope_of_the_arctangent_series, 20, "4/5", {
    let rec f: nat -> dual -> dual = |n, x| 1 - x^2 * (2 * n + 1) / (2 * n + 3) * pr(f(n + 1, x));
    L(|x| x * f(0, x), 0.5, 1)
});
// Lambert's continued fraction for the tangent.
value!(slope_of_a_continued_fraction, 20, "1.2984464104095248368837664", {
    let rec f: nat -> dual -> dual = |n, x| x^2 / (2 * n + 1 - pr(f(n + 1, x)));
    L(|x| x / (1 - f(1, x)), 0.5, 1)
});
// Σ (2/3)ᵏ·cos(2ᵏ·x)/2.
value!(slope_of_a_lacunary_series, 12, "0.727767970271834622", {
    let rec f: dual -> dual = |y| sin(y) / 2 + pr(f(2 * y)) / 3;
    L(f, 0.3, 1)
});
// f(y) = 2y/5.
value!(slope_under_an_integral, 20, "1/5", {
    let rec f: dual -> dual = |y| (y + pr(f(y / 2))) / 3;
    int(|x| x * D(f, x, 1))
});

// Every term has the slope 0 at this point, but their sum has a cusp.
unbounded!(cusp_of_weierstrass, Recursion, {
    L(|x| { let rec f: nat -> dual = |n| (cos(7^n * x) + pr(f(n + 1))) / 2; f(0) }, 0, 1)
});
// Any g(x)·2ⁿ may be added to a solution.
unbounded!(slope_without_a_clamp, Recursion, {
    L(|x| { let rec f: nat -> dual = |n| x + f(n + 1) / 2; f(0) }, 0.5, 1)
});
// Slopes contract but values do not: any small function of the fraction of log₂ y may be added.
unbounded!(slope_of_many_solutions, Recursion, {
    let rec f: dual -> dual = |y| pr(y + f(y / 2));
    L(f, 0.1, 1)
});

// f(x) = Σ sin(x/2ᵏ)/(2·3ᵏ); the values are mpmath's.
value!(slope_of_the_inverse_of_a_self_similar_function, 12, "1.8834046549112624629", {
    let rec f: dual -> dual = |x| sin(x) / 2 + pr(f(x / 2)) / 3;
    L(|p| root(0, 1, |x| f(x) - p), 0.3, 1)
});
value!(slope_of_a_fixed_point_of_a_self_similar_function, 12, "1.2759428544483321835", {
    let rec f: dual -> dual = |x| sin(x) / 2 + pr(f(x / 2)) / 3;
    L(|p| { let rec c: dual = p + f(c) / 2; c }, 0.6, 1)
});
// One of these reals is met exactly at the depth where calls are first cut short. Each is the
// argument that it is given.
value!(real_fixed_point_at_every_depth, 12, "1", {
    let rec f: nat -> dual -> dual =
        |n, x| if n == 0 { x } else { f(pred(n), x) / 2 + Y(|c: dual| (c + x) / 2) / 2 };
    L(f(30), 1, 1)
});
// f(y) = 18y/35 and g(y) = 3y/35.
value!(slope_of_mutual_recursion, 12, "18/35", {
    let rec (f, g): (dual -> dual, dual -> dual) =
        (|y| y / 2 + pr(g(y / 2)) / 3, |y| pr(f(y / 2)) / 3);
    L(f, 0.5, 1)
});

// Each step adds a slope in [−1, 1], with weights that add up to 10.
#[test]
fn two_ties_in_a_tail_do_not_cancel() {
    let slope = dualpcf::dual_pcf! {
        L(|p| {
            let rec f: dual -> nat -> dual = |x, n| step(0) * x - step(0) * x + 0.9 * pr(f(x, n + 1));
            f(p, 0)
        }, 0, 1)
    };
    let slope = slope.eval(crate::expect::goal(0)).unwrap();
    assert!(slope.is_bounded() && slope.contains(-10..=10), "{slope}");
}
