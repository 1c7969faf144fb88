//! The ways to write an initial value problem.

// The paper's spelling.

value!(tangent, 100, concat!(
    "0.546302489843790513255179465780285383297551720179791246164091385932907510518025",
    "815715180648270656218589104"
), {
    let pr_M = λM:ν. λx:π. in_π M * pr (x / M);
    let solve = λM:ν. λv:π->π. Y (λf:π->π. λx:π. int λt:π. x * pr_M M (v (f (t * x))));
    solve 4 (λy:π. 1 + y * y) 0.5
});
value!(tangent_backwards, 30, "-1.55740772465490223050697480745836017", {
    let pr_M = λM:ν. λx:π. in_π M * pr (x / M);
    let solve = λM:ν. λv:π->π. Y (λf:π->π. λx:π. int λt:π. x * pr_M M (v (f (t * x))));
    solve 4 (λy:π. 1 + y * y) (-1)
});
value!(clamp_bites, 50, "1.4292036732051033807686783083602485579014153003124470895", {
    let pr_M = λM:ν. λx:π. in_π M * pr (x / M);
    let solve = λM:ν. λv:π->π. Y (λf:π->π. λx:π. int λt:π. x * pr_M M (v (f (t * x))));
    solve 2 (λy:π. 1 + y * y) 1
});
value!(clamp_lets_go, 30, "2.95021293163213605702065758434993822", {
    let pr_M = λM:ν. λx:π. in_π M * pr (x / M);
    let solve = λM:ν. λv:π->π. Y (λf:π->π. λx:π. int λt:π. x * pr_M M (v (f (t * x))));
    solve 1 (λy:π. 3 - y) 5
});
value!(clamp_bites_and_lets_go, 30, "4.20037390664004094001357503122675288", {
    let pr_M = λM:ν. λx:π. in_π M * pr (x / M);
    let solve = λM:ν. λv:π->π. Y (λf:π->π. λx:π. int λt:π. x * pr_M M (v (f (t * x))));
    solve 3 (λy:π. 5 - (y - 2)^2) 2
});
value!(curried_system, 30, "-0.95892427466313846889315440615599397", {
    let field = |i: nat, y: nat -> real| if i == 0 { y(1) + 1 } else { -y(0) };
    let rec y: nat -> real -> real = |i, x| int(|t| x * 4 * pr(field(i, |j| y(j, t * x)) / 4));
    y(0, 5)
});

// Other spellings.

value!(integral_up_to_the_time, 12, "7.38905609893065022", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)); y(2)
});
value!(many_digits, 300, concat!(
    "0.952574126822433219121151848228247798613820567579390899282111991225551288497289",
    "76611421634550893996099408192303324956655311301782296317342170262812423365030930",
    "84394155954961705769674238296193638891859781543102177318817380189897576980274336",
    "9638714640056707293853552671955344791367397567581311854421954448555"
), {
    let rec y: real -> real = |x| 0.5 + int_on(0, x, |t| y(t) * (1 - y(t))); y(3)
});
value!(integral_down_from_the_time, 30, "0.40600584970983807568199848491745321", {
    let rec y: real -> real = |x| 3 - int_on(x, 1, y); y(-1)
});
value!(irrational_start, 30, "0.38330499517227140530067429899271699", {
    let rec y: real -> real = |x| 1 + int_on(pi, x, |t| cos(t) * y(t)); y(5)
});
value!(integrals_from_two_starts, 12, "5.5286299677144", {
    // y = (3/2 − sin 1)·exp x + (sin x − cos x)/2.
    let rec y: real -> real = |x| 1 + int_on(0, x, y) + int_on(1, x, cos); y(2)
});
value!(at_a_start_that_is_rounded, 25, "-2", { ode(|t, y| y, 0.3, -2)(0.3) });
value!(at_the_start, 30, "3", {
    let rec y: real -> real = |x| 3 + int_on(1, x, y); y(1)
});
value!(factor_outside, 30, "1.39561242508608952862812531960258683", {
    let rec y: real -> real = |x| 1 + x * (int(|t| y(x * t)) / 3); y(1)
});
value!(factor_outside_a_sum, 30, "0.28383382080915317297349987374312110", {
    let rec y: real -> real = |x| x * (int(|t| t * x) - 2 * int(|t| y(t * x))); y(1)
});
value!(stretch_from_a_start, 30, "14.77811219786130045446085492115001562", {
    let rec y: real -> real = |x| 2 + (x - 1) * int(|t| y(1 + t * (x - 1))); y(3)
});
value!(through_helpers, 30, "0.18181818181818181818181818181818181", {
    let primitive = |f: real -> real, x: real| int_on(0, x, f);
    let step = |v: real -> real -> real, y: real -> real| |x: real| {
        let change = primitive(|t| v(t, y(t)), x);
        change + 1
    };
    Y(step(|t, y| -t * y^2))(3)
});
value!(forcing_outside_the_integral, 30, "3.94110334460459476781443954849299523", {
    let rec y: real -> real = |x| cos(x) + int_on(0, x, y); y(2)
});
value!(factor_on_the_integral, 30, "2.41068613464244799769082471141911504", {
    let rec y: real -> real = |x| 1 + x * int_on(0, x, y); y(1)
});
value!(parameter_first, 30, "27.47459302211831796815895711515672571", {
    let rec y: real -> real -> real = |a, x| 1 + int_on(0, x, |t| a * y(a, t));
    y(2, 1) + y(3, 1)
});
value!(parameter_last, 30, "20.08553692318766774092852965458171789", {
    let rec y: real -> real -> real = |x, a| 1 + int_on(0, x, |t| a * y(t, a));
    y(1, 3)
});
value!(field_as_a_parameter, 30, "0.96402758007581688394641372410092315", {
    let rec y: (real -> real) -> real -> real = |v, x| int_on(0, x, |t| v(y(v, t)));
    y(|y| 1 - y^2, 2)
});
value!(parameters_in_a_tuple, 30, "22.16716829679195068169128238172502343", {
    let rec y: (real, real, real) -> real = |(a, c, x)| c + int_on(0, x, |t| a * y((a, c, t)));
    y((2, 3, 1))
});
value!(picard_iterate, 30, "2.71828182845904523533978449066641588", {
    let rec y: nat -> real -> real = |n, x| if n == 0 { 1 } else { 1 + int_on(0, x, y(n - 1)) };
    y(20, 1)
});
value!(series_as_the_field, 12, "0.69314718055994530", {
    let rec exponential: nat -> real -> real = |n, x| 1 + 4 * x * pr(exponential(n + 1, x) / 4) / n;
    let rec y: real -> real = |x| int_on(0, x, |t| exponential(1, -y(t)));
    y(1)
});

// Other integral equations are unfolded.

value!(fredholm, 12, "0.76936628027376145", {
    let rec u: real -> real = |x| cos(x) + x * int(|t| t * pr(u(t) / 2)); u(1)
});
value!(spline, 20, "2/3", {
    let rec b: nat -> real -> real = |n, x| {
        if n == 0 { max(0, 1 - abs(x)) } else { int_on(x - 0.5, x + 0.5, b(n - 1)) }
    };
    b(2, 0)
});
