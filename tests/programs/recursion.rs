//! Recursion that ends, recursion that converges, and fixed points.

mod contractions;
mod integral_equations;
mod systems;

value!(fibonacci_is_shared, 10, "280571172992510140037611932413038677189525", {
    let rec fib: nat -> nat = |n| if n < 2 { n } else { fib(n - 1) + fib(n - 2) };
    in_pi(fib(200))
});
value!(chebyshev_slope, 20, "33.83513559375620327047657969", {
    let rec t: nat -> dual -> dual = |n, x| {
    if n == 0 { 1 } else if n == 1 { x } else { 2 * x * t(n - 1, x) - t(n - 2, x) }
    };
    L(t(60), 0.3, 1)
});
value!(pairs_are_shared, 10, "354224848179261915075", {
    let rec fib: nat -> (nat, nat) = |n| {
    if n == 0 { (0, 1) } else { let (a, b) = fib(n - 1); (b, a + b) }
    };
    let (a, _) = fib(100);
    in_pi(a)
});
value!(deep_sum, 12, "12.783290810429623257", {
    let rec sum: nat -> real = |n| if n == 0 { 0.0 } else { 1 / n + sum(n - 1) };
    sum(200000)
});
value!(deep_real_test, 12, "100000.141592653589793238", {
    let rec f: real -> real = |x| if 1 < x { 1 + f(x - 1) } else { x };
    f(99997 + pi)
});
value!(long_chaotic_orbit, 12, "0.475982383091387159", {
    let rec orbit: nat -> real -> real = |n, x| {
    if n == 0 { x } else { orbit(n - 1, 3.9 * x * (1 - x)) }
    };
    orbit(1500, 1/3)
});
value!(chaos_with_tests, 12, "0.887669943976738343", {
    let rec tent: nat -> real -> real = |n, x| {
    if n == 0 { x } else if x < 0.5 { tent(n - 1, 2 * x) } else { tent(n - 1, 2 - 2 * x) }
    };
    tent(600, 1 / pi)
});
value!(sawtooth_under_an_integral, 20, "41/8", {
    let rec fraction: real -> real = |x| if 1 < x { fraction(x - 1) } else { x };
    int_on(0, 10.5, fraction)
});
value!(floor_under_an_integral, 20, "45", {
    let rec floor: real -> nat = |x| if x < 1 { 0 } else { 1 + floor(x - 1) };
    int_on(0, 10, |x| in_pi(floor(x)))
});
value!(series, 50, "0.69314718055994530941723212145817656807550013436025525412", {
    let rec tail: nat -> real = |n| (1 / n + pr(tail(n + 1))) / 2; tail(1)
});
value!(slow_series, 20, "1/2", {
    let rec tail: nat -> real = |n| 0.005 + 0.99 * pr(tail(n + 1)); tail(0)
});
value!(series_under_an_integral, 20, "0.32436063535006407342432539", {
    let rec e: nat -> real -> real = |n, x| 1/4 + x * pr(e(n + 1, x)) / n;
    int(|x| e(1, x / 2))
});
value!(series_as_a_coefficient, 20, "0.12011325347955035616677563", {
    let rec tail: nat -> real = |n| (1 / n + pr(tail(n + 1))) / 2;
    sup(|x| tail(1) * x - x * x)
});
value!(branching_series, 3, "1/2", {
    let rec f: nat -> real = |n| 0.4 + (pr(f(2 * n)) + pr(f(2 * n + 1))) / 10; f(1)
});
value!(cantor_function, 30, "1/3", {
    let rec c: real -> real = |x| {
    if x < 1/3 { pr(c(3 * x)) / 2 } else if x < 2/3 { 0.5 } else { 0.5 + pr(c(3 * x - 2)) / 2 }
    };
    c(0.25)
});
value!(takagi_at_a_point, 30, "0.622757984272842641009802275347715004", {
    let rec w: real -> real = |x| (sin(x) + pr(w(2 * x))) / 2; w(1)
});
value!(contraction, 50, "0.56714329040978387299996866221035554975381578718651250814", {
    Y(|x: real| exp(-x))
});
value!(golden_ratio, 30, "1.618033988749894848204586834365638118", { Y(|x: real| sqrt(1 + x)) });
value!(repelling_fixed_point, 30, "-1", { Y(|x: real| 2 * x + 1) });
value!(slow_contraction, 30, "1/2", { Y(|x: real| 0.9999999 * pr(x) + 0.00000005) });
value!(kepler_sensitivity, 30, "0.761142010521491356913547931947953695", {
    L(|e: dual| Y(|x: dual| 1 + e * sin(x)), 0.9, 1)
});
value!(pair_of_fixed_points, 30, "0.398319452336673141054472798296710578", {
    let (_, y) = Y(|(x, y): (real, real)| (cos(y), sin(x) / 2));
    y
});
value!(many_coupled_fixed_points, 20, "1/2", {
    let rec v: nat -> real = |i| {
    0.25 + (pr(v(i)) + pr(v(if i == 7 { 0 } else { i + 1 }))) / 4
    };
    v(0)
});
value!(fixed_point_under_an_integral, 20, "0.42185602716332199718709655", {
    int(|a| Y(|x: real| a * cos(x)))
});
value!(fixed_point_of_an_integral, 20, "0.87672621539506244597211864", {
    Y(|c: real| int(|t| cos(c * t)))
});
set!(three_fixed_points, 12, "-1.895494267033980947", "1.895494267033980947", {
    Y(|x: real| 2 * sin(x))
});
set!(all_points_fixed, 12, "-1", "1", { Y(|x: real| pr(x)) });
unbounded!(slope_of_many_fixed_points, Recursion, { L(|a: dual| Y(|x: dual| a * sin(x)), 2, 1) });
unbounded!(no_fixed_point, Recursion, { Y(|x: real| x + 1) });
unbounded!(endless, Recursion, { let rec f: nat -> real = |n| f(n + 1); f(0) });
unbounded!(circular_natural, Recursion, { in_pi(Y(|n: nat| n + 1)) });
value!(million_calls_deep, 12, "1000000", {
    let rec count: nat -> nat = |n| if n == 0 { 0 } else { 1 + count(n - 1) };
    in_pi(count(1000000))
});

// Searches over the series of the cosine, which has no slope where it is cut.
value!(root_of_a_series, 30, "1.57079632679489661923132169163975144", {
    let rec c: nat -> real -> real = |n, x| 1 - x^2 / ((2 * n + 1) * (2 * n + 2)) * pr(c(n + 1, x));
    root(1, 2, c(0))
});
value!(maximum_of_a_series, 30, "0.561096338191045067540403753161226709", {
    let rec c: nat -> real -> real = |n, x| 1 - x^2 / ((2 * n + 1) * (2 * n + 2)) * pr(c(n + 1, x));
    sup(|x| x * c(0, x))
});
value!(maximiser_of_a_series, 12, "0.860333589019379762", {
    let rec c: nat -> real -> real = |n, x| 1 - x^2 / ((2 * n + 1) * (2 * n + 2)) * pr(c(n + 1, x));
    argmax(|x| x * c(0, x))
});
// Every call doubles the kinks or triples the waves, so it must be unfolded no deeper than needed.
value!(area_under_takagi, 2, "1/2", {
    let rec t: real -> real = |x| { let m = min(x, 1 - x); m + pr(t(2 * m)) / 2 };
    int(t)
});
value!(area_under_weierstrass, 3, "0.440135587", {
    let rec w: real -> real = |x| cos(x) / 2 + pr(w(3 * x)) / 2;
    int(w)
});
value!(pantograph, 8, "2.2714925555011", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| 4 * pr(y(t / 2) / 4));
    y(1)
});
