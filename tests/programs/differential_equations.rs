//! Recursions in Picard's form, which are initial value problems.

use crate::expect::{check, goal};
use dualpcf::{Curve, Goal, Real, Shortfall, Term, dual_pcf};
use std::time::Duration;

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

// Systems and higher orders.

value!(boolean_index, 30, "3.76219569108363145956221347777374610", {
    let rec y: bool -> real -> real = |even, x| {
        (if even { 1 } else { 0 }) + int_on(0, x, y(!even))
    };
    y(true, 2)
});
value!(tuple_of_functions, 30, "-0.98999249660044545727157279473126130", {
    let (_, c) = Y(|(s, c): (real -> real, real -> real)| {
        (|x: real| int_on(0, x, c), |x: real| 1 - int_on(0, x, s))
    });
    c(3)
});
value!(long_oscillation, 12, "-0.50636564110975879", {
    let rec y: real -> (real, real) = |x| (
        int_on(0, x, |t| { let (_, v) = y(t); v }),
        1 - int_on(0, x, |t| { let (p, _) = y(t); p }),
    );
    let (p, _) = y(100);
    p
});
value!(long_oscillation_to_many_digits, 100, concat!(
    "-0.50636564110975879365655761045978543206503272129065732344339247359435791341947",
    "6696499236664512927392207244"
), {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    y(100)
});
value!(nested_integrals, 30, "-0.59408098356978743840919361298910338", {
    let rec y: real -> real = |x| 1 - 9.81 * int_on(0, x, |t| int_on(0, t, |s| sin(y(s))));
    y(20)
});
value!(nested_stretches, 30, "-0.41614683654714238699756822950076218", {
    let rec y: real -> real = |x| 1 - x * int(|t| t * x * int(|s| y(s * t * x))); y(2)
});
value!(stretched_kernel, 30, "0.40808206181339198606226786092764495", {
    let rec y: real -> real = |x| 1 - x^2 * int(|t| (1 - t) * y(t * x)); y(20)
});
value!(airy, 30, "-0.19919446409672317253538456973764391", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| (x - t) * t * y(t)); y(-10)
});
value!(fourth_order, 30, "4.53883474958866019234118162019231426", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| (x - t)^3 / 6 * y(t)); y(3)
});
value!(exponential_kernel, 30, "6", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| exp(t - x) * y(t)); y(5)
});
value!(hyperbolic_kernel, 30, "346570.90382387589284483924099558385656836", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| sinh(x - t) * y(t)); y(10)
});
value!(power_kernel, 30, "5.92318147232660544053390706712740407", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| 2^(t - x) * y(t)); y(3)
});
value!(convolution, 30, "11/2", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| sin(t) * y(x - t)); y(3)
});
value!(stretched_convolution, 30, "3.76219569108363145956221347777374610", {
    let rec y: real -> real = |x| 1 + x * int(|t| t * x * y(x - t * x)); y(2)
});
value!(gamma_in_the_field, 12, "1.91629067339702035", { ode(|t, y| gamma(y), 0, 1)(1) });
value!(kepler_orbit, 20, "-0.5780432953035361232751458", {
    let rec q: bool -> real -> real = |first, x| {
        let pull = |t: real| q(first, t) / (q(true, t)^2 + q(false, t)^2)^1.5;
        (if first { 0.5 } else { sqrt(3) * x }) - int_on(0, x, |t| (x - t) * pull(t))
    };
    q(true, 20)
});
value!(lorenz, 12, "13.79319959512861883", {
    let field = |i: nat, x: real, y: real, z: real| {
        if i == 0 { 10 * (y - x) } else if i == 1 { x * (28 - z) - y } else { x * y - 8 * z / 3 }
    };
    let rec u: nat -> real -> real = |i, x| {
        1 + int_on(0, x, |t| field(i, u(0, t), u(1, t), u(2, t)))
    };
    u(0, 20)
});
value!(heat_on_a_grid, 12, "0.95194631496965484", {
    let rec u: nat -> real -> real = |i, x| if i == 0 || i == 20 { 0 } else {
        sin(pi * i / 20) + int_on(0, x, |t| u(i - 1, t) - 2 * u(i, t) + u(i + 1, t))
    };
    u(10, 2)
});
value!(force_from_a_potential, 20, "-0.9800669929334048800506140", {
    let potential = |q: dual| -9.81 * cos(q);
    let rec y: real -> dual = |x| 1 - int_on(0, x, |t| (x - t) * D(potential, y(t), 1));
    L(|c: dual| c * y(1), 1, 1)
});
value!(stiff_decay, 20, "-0.4143265843871534749928762", {
    let rec y: real -> real = |x| int_on(0, x, |t| 500 * (cos(t) - y(t))); y(2)
});
value!(decay_past_underflow, 12, "0", {
    let rec y: real -> real = |x| 1 - int_on(0, x, y); y(1000) - exp(-1000)
});
value!(growth_past_overflow, 12, "1", {
    let rec y: real -> real = |x| 1 + int_on(0, x, y); y(800) / exp(800)
});
value!(unneeded_component_blows_up, 20, "20.0855369231876677409285296", {
    let rec y: nat -> real -> real = |i, x| {
        if i == 0 { 1 + int_on(0, x, y(0)) } else { int_on(0, x, |t| y(0, t) + y(1, t)^2) }
    };
    y(0, 3) + (if y(1, 0.1) < 1 { 0 } else { 1 })
});

// Kinks and steps.

value!(kink_in_the_state, 40, "2.694528049465325113615213730287503906590157785", {
    let rec y: real -> real = |x| -1 + int_on(0, x, |t| 1 + abs(y(t))); y(2)
});
value!(starts_on_a_kink, 30, "-6.38905609893065022723042746057500781", {
    let rec y: real -> real = |x| int_on(0, x, |t| -1 - abs(y(t))); y(2)
});
value!(touches_a_kink, 30, "0.71828182845904523536028747135266249", {
    let rec y: real -> real = |x| int_on(0, x, |t| t + abs(y(t))); y(1)
});
value!(stays_on_a_kink, 30, "0", {
    let rec y: real -> real = |x| int_on(0, x, |t| abs(y(t))); y(3)
});
value!(kink_in_time, 30, "473.86784316116986587676877249204516595", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| abs(sin(t)) * y(t)); y(10)
});
value!(quadratic_drag, 30, "-0.83805458599695370510811736673446800", {
    let rec v: real -> real = |x| 1 - int_on(0, x, |t| 1 + v(t) * abs(v(t))); v(2)
});
value!(one_sided_spring, 30, "0.91294525072762765437609998384568230", {
    let force = |y: real| max(y, 0) + 4 * min(y, 0);
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * force(y(t)));
    y(20)
});
value!(step_control, 50, "0.1455376778611497052764626559651342746138950225956069471", {
    let u = |t: real| if t < 1/3 { 1 } else { 0 };
    let rec y: real -> real = |x| int_on(0, x, |t| u(t) - y(t));
    y(1)
});
value!(control_that_follows_a_sine, 50, "13.0184894757043595307525220374720848936512115813674897940", {
    let u = |t: real| if sin(t) > 0 { 1 } else { -1 };
    let rec y: real -> real = |x| int_on(0, x, |t| if y(t) < 100 { u(t) } else { 0 });
    exp(y(10))
});
value!(switch_during_a_tie, 30, "1.71828182845904523536028747135266249", {
    let rec y: real -> real = |x| int_on(0, x, |t| abs(y(t)) + (if t < 1 { 0 } else { 1 }));
    y(2)
});
value!(square_wave, 20, "0.4652308781729957481290666", {
    let rec u: real -> real = |t| if t < 1 { 1 } else { -u(t - 1) };
    let rec y: real -> real = |x| int_on(0, x, |t| u(t) - y(t));
    y(5)
});
value!(staircase, 20, "1.2524241787628355426324486", { ode(|t, y| floor(t) - y, 0, 1)(2.5) });
value!(fast_start_after_a_tie, 20, "171.8281828459045235360287471", {
    ode(|t, y| abs(y) + 100 * step(t - 1), 0, 0)(2)
});
value!(jump_in_the_state, 30, "5.02138423079691693523213241364542947", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| if y(t) < 2 { y(t) } else { 3 * y(t) });
    y(1)
});
value!(kink_of_a_vanishing_term, 30, "0.88622692545275801364908374167057259", {
    let rec y: real -> real = |x| int_on(0, x, |t| abs(exp(-t^2)) + 0 * y(t));
    y(30)
});
value!(root_at_the_start, 20, "1.9477340410546758566390212", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| sqrt(t) * y(t)); y(1)
});
value!(root_at_the_end, 20, "1.9477340410546758566390212", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| sqrt(1 - t) * y(t)); y(1)
});
value!(draining_tank, 12, "0", {
    let rec h: real -> real = |x| 1 - int_on(0, x, |t| sqrt(max(h(t), 0))); h(3)
});
value!(solution_needed_in_one_branch, 20, "2.1931471805599453094172321", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2);
    int_on(0, 2, |t| if t < 0.5 { y(t) } else { 1.0 })
});
value!(integral_needed_in_one_branch, 20, "0.6095218951973164893820538", {
    let force = |t: real| if t < 0.5 { int_on(0, t, |s| sqrt(1 - s)) } else { 0.0 };
    let rec y: real -> real = |x| int_on(0, x, |t| force(t) + y(t));
    y(2)
});
value!(test_around_the_integral, 20, "2.7182818284590452353602874", {
    let rec y: real -> real = |x| if x < -1 { 0 } else { 1 + int_on(0, x, |t| sqrt(y(t)^2)) };
    y(1)
});

// A solution is an ordinary function.

value!(integrated, 50, "4.7717636873180930864059750040385794246755168540729525109", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    int_on(0, 10, |x| y(x)^2)
});
value!(integrated_from_a_branch_point, 10, "1.49364826562485405", {
    int(|x| ode(|t, y| -y, 0, 1)(x) / sqrt(x))
});
value!(integrated_up_to_a_branch_point, 10, "0.87308424265086754", {
    int(|x| ode(|t, y| -y, 0, 1)(x) / sqrt(1 - x ^ 2))
});
value!(integrated_against_a_logarithm, 10, "-0.79659959929705313", {
    int(|x| ode(|t, y| -y, 0, 1)(x) * ln(x))
});
value!(integrated_over_kinks, 30, "6.16092847092354754774113605217593516", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    int_on(0, 10, |x| abs(y(x)))
});
value!(integrated_at_another_pace, 30, "0.00663828555827232990905795034617926", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    int(|x| y(6 * x))
});
value!(convolved_with_itself, 30, "0.87079554995998323469557816245663461", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    int_on(0, 2, |x| y(x) * y(2 - x))
});
value!(kinked_and_integrated_at_another_pace, 30, "2.00995741367357278859586848313001235", {
    let rec y: real -> real = |x| x * int(|t| pr(3 - y(t * x))); int(|t| y(5 * t))
});
value!(kinked_and_integrated_unevenly, 20, "1.3956060945026620375602262", {
    let rec y: real -> real = |x| x * int(|t| pr(3 - y(t * x))); int(|t| y(5 * t^2))
});
value!(integrated_twice, 20, "0.1585290151921034933474976", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    int(|x| int_on(0, x, y))
});
value!(integrated_in_two_variables, 12, "0.23981174200056472", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    int(|x| int(|k| y(k * x)))
});
value!(integrated_over_a_parameter, 20, "1.7182818284590452353602874", {
    int(|a| { let rec y: real -> real = |x| 1 + int_on(0, x, |t| a * y(t)); y(1) })
});
value!(integrated_over_an_initial_value, 12, "0.30685281944005469", {
    int(|c| { let rec y: real -> real = |x| c - int_on(0, x, |t| y(t)^2); y(1) })
});
value!(maximised, 40, "0.367879441171442321595523770161460867445811131", {
    let rec y: real -> real = |x| int_on(0, x, |t| exp(-t) - y(t)); sup_on(0, 5, y)
});
value!(maximised_at_many_peaks, 30, "1", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    sup_on(0, 30, y)
});
value!(maximised_over_a_parameter, 20, "-0.6137056388801093811655357", {
    let end = |a: real| { let rec y: real -> real = |x| 1 + int_on(0, x, |t| a * y(t)); y(1) };
    sup(|a| 2 * a - end(a))
});
value!(first_zero, 50, "3.1415926535897932384626433832795028841971693993751058209", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    root(1, 10, y)
});
value!(shooting, 20, "9.8696044010893586188344909", {
    let end = |k: real| { let rec y: real -> real = |x| x - k * int_on(0, x, |t| (x - t) * y(t)); y(1) };
    root(5, 15, end)
});
value!(many_points, 20, "59.6477731782540161760627663", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    let rec sum: nat -> real = |n| if n == 0 { 0.0 } else { y(n / 100) + sum(n - 1) };
    sum(2000)
});
value!(slope_in_time, 30, "-0.41614683654714238699756822950076218", {
    let rec y: dual -> dual = |x| x - int_on(0, x, |t| (x - t) * y(t));
    L(y, 2, 1)
});
value!(curvature_in_time, 30, "-0.90929742682568169539601986591174484", {
    let rec y: dual -> dual = |x| x - int_on(0, x, |t| (x - t) * y(t));
    L(|x: dual| D(y, x, 1), 2, 1)
});
value!(drives_another, 30, "7.31547887114272859147930991569215956", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    let rec z: real -> real = |x| 1 + int_on(0, x, |t| y(t) * z(t));
    z(3)
});
value!(drives_another_at_another_pace, 30, "1.02011448039012138612889585188228758", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    let rec z: real -> real = |x| 1 + int_on(0, x, |t| y(2 * t) * z(t));
    z(3)
});
value!(drives_another_backwards, 30, "0.24264717716797128417239567066964046", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    let rec z: real -> real = |x| 1 - int_on(x, 2, |t| y(t) * z(t));
    z(0)
});
value!(drives_a_stretched_one, 30, "7.31547887114272859147930991569215956", {
    let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
    let rec z: real -> real = |x| 1 + x * int(|t| y(t * x) * z(t * x));
    z(3)
});
value!(defined_inside_another, 30, "1.54308063481524377847790562075706168", {
    let rec y: real -> real = |x| {
        let rec z: real -> real = |s| int_on(0, s, |t| y(t) + 0 * z(t));
        1 + int_on(0, x, z)
    };
    y(1)
});
value!(restarted, 30, "148.41315910257660342111558004055227962", {
    let flow = |c: real| { let rec y: real -> real = |x| c + int_on(0, x, y); y(1) };
    let rec after: nat -> real = |n| if n == 0 { 1 } else { flow(after(n - 1)) };
    after(5)
});
value!(periodic_start, 20, "1/2", {
    let flow = |c: real| {
        let rec y: real -> real = |x| c + int_on(0, x, |t| cos(t) - y(t));
        y(2 * pi)
    };
    Y(|c: real| flow(pr(c)))
});

// Derivatives.

value!(by_a_parameter, 60, "0.41947727443578517300870430519420814729371124133398034322228963302", {
    let end = |a: dual| { let rec y: real -> dual = |x| int_on(0, x, |t| a - y(t)^2); y(1) };
    L(end, 2, 1)
});
value!(twice_by_a_parameter, 30, "-0.11837800211833514848836766405247954", {
    let end = |a: dual| { let rec y: real -> dual = |x| int_on(0, x, |t| a - y(t)^2); y(1) };
    L(|a: dual| D(end, a, 1), 2, 1)
});
value!(by_an_initial_value, 30, "1/9", {
    L(|c: dual| { let rec y: real -> dual = |x| c - int_on(0, x, |t| y(t)^2); y(2) }, 1, 1)
});
value!(by_the_start, 30, "-4.48168907033806482260205546011927581", {
    L(|s: dual| { let rec y: dual -> dual = |x| 1 + int_on(s, x, |t| t * y(t)); y(2) }, 1, 1)
});
value!(by_parameter_and_time, 30, "22.16716829679195068169128238172502343", {
    let y = |a: dual| Y(|y: dual -> dual, x: dual| 1 + int_on(0, x, |t| a * y(t)));
    L(|a: dual| D(y(a), 2, 1), 1, 1)
});
value!(by_the_length_of_a_pendulum, 20, "-1.1283018575016757354848201", {
    let angle = |length: dual| {
        let rec y: real -> dual = |x| 1 - int_on(0, x, |t| (x - t) * 9.81 / length * sin(y(t)));
        y(2)
    };
    L(angle, 1, 1)
});
value!(by_a_control, 30, "0.34078424878489547875697751082324751", {
    let rec y: (real -> dual) -> real -> dual = |u, x| int_on(0, x, |t| u(t) - y(u, t)^2);
    L(|u: real -> dual| y(u, 1), |t| 1, |t| t)
});
value!(twice_by_a_control, 30, "0.67957045711476130884007186783816562", {
    let end = |u: real -> dual| Y(|y: real -> dual, x: real| 1 + x * int(|t| u(t * x) * y(t * x)))(1);
    L(|u: real -> dual| D(end, u, |t| t), |t| 1, |t| t)
});
value!(by_the_field, 30, "0.12890583442050266491495296470459386", {
    let end = |v: dual -> dual| Y(|y: real -> dual, x: real| x * int(|t| v(y(t * x))))(1);
    L(end, |y: dual| 1 - y, |y: dual| y^2)
});
value!(running_cost_by_a_step, 30, "1.21702309954206835662652898112326939", {
    let cost = |u: real -> dual| {
        let rec y: real -> dual = |x| int_on(0, x, |t| u(t) - y(t));
        int(|t| y(t)^2 + u(t)^2)
    };
    L(cost, |t| 1, |t| if t < 0.5 { 1 } else { 0 })
});
value!(of_a_peak, 20, "-0.2500000000000000000000000", {
    let peak = |k: dual| {
        let rec y: real -> dual = |x| x - k^2 * int_on(0, x, |t| (x - t) * y(t));
        sup(y)
    };
    L(peak, 2, 1)
});
value!(of_a_period, 20, "-0.7853981633974483096156608", {
    let half_period = |k: dual| {
        let rec y: real -> dual = |x| x - k^2 * int_on(0, x, |t| (x - t) * y(t));
        root(1, 2, y)
    };
    L(half_period, 2, 1)
});
value!(across_a_kink, 30, "1.84726402473266255680760686514375195", {
    let end = |c: dual| { let rec y: real -> dual = |x| c + int_on(0, x, |t| 1 + abs(y(t))); y(2) };
    L(end, -1, 1)
});
value!(across_a_kink_during_a_tie, 20, "1/2", {
    let area = |c: dual| {
        let rec y: real -> dual = |x| c + int_on(0, x, |t| 2 * pr(min(y(t), -1)));
        int(|t| max(y(t) + 1, 0))
    };
    L(area, 0, 1)
});
value!(twice_under_an_idle_clamp, 30, "2.71828182845904523536028747135266249", {
    let end = |a: dual| Y(|y: real -> dual, x: real| 1 + x * int(|t| 4 * pr(a * y(t * x) / 4)))(1);
    L(|a: dual| D(end, a, 1), 1, 1)
});
value!(past_an_idle_switch, 30, "2.71828182845904523536028747135266249", {
    let end = |c: dual| {
        let rec y: real -> dual = |x| c + int_on(0, x, |t| if t < 2 { y(t) } else { 0 });
        y(1)
    };
    L(end, 1, 1)
});
value!(best_switching_time, 20, "0.0213058508914696668869077", {
    let end = |s: real| {
        let rec y: real -> real = |x| int_on(0, x, |t| (if t < s { 1 } else { 0 }) - y(t));
        y(1)
    };
    sup(|s| s / 2 - end(s))
});
value!(switching_time_that_hits, 30, "0.85829753337210577963823842571595563", {
    let end = |s: real| {
        let rec y: real -> real = |x| int_on(0, x, |t| (if t < s { 1 } else { 0 }) - y(t));
        y(1)
    };
    root(0, 1, |s| end(s) - 0.5)
});
value!(integrated_over_a_switching_time, 20, "1.5284822353142307136179049", {
    let end = |s: real| {
        let rec y: real -> real = |x| int_on(0, x, |t| (if t < s { 1 } else { 0 }) - y(t));
        y(1)
    };
    int_on(-1, 3, end)
});
value!(twice_across_a_kink_in_time, 30, "0.60653065971263342360379953499118045", {
    let end = |s: dual| { let rec y: real -> dual = |x| int_on(0, x, |t| max(t - s, 0) - y(t)); y(1) };
    L(|s: dual| D(end, s, 1), 0.5, 1)
});
value!(twice_across_a_kink_backwards, 30, "-3.29744254140025629369730157562832714", {
    let end = |s: dual| { let rec y: real -> dual = |x| int_on(1, x, |t| abs(s - t) - y(t)); y(0) };
    L(|s: dual| D(end, s, 1), 0.5, 1)
});
value!(twice_under_a_kinked_integral, 20, "4.0000000000000000000000000", {
    let cost = |c: dual| {
        let rec y: real -> dual = |x| c + int_on(0, x, y);
        int(|t| abs(y(t) - 2))
    };
    L(|c: dual| D(cost, c, 1), 1, 1)
});
set!(cost_with_a_tie, 12, "-0.6321205588285576784", "1.3678794411714423216", {
    let cost = |u: real -> dual| {
        let rec y: real -> dual = |x| int_on(0, x, |t| u(t) - y(t));
        int(|t| y(t) + abs(u(t)))
    };
    L(cost, |t| 0, |t| 1)
});
unbounded!(across_infinite_slope, NotDifferentiable, {
    let end = |c: dual| { let rec y: real -> dual = |x| c + int_on(0, x, |t| sqrt(abs(y(t)))); y(1) };
    L(end, 0, 1)
});
// y(2) = e²/(1 − c) − 1.
value!(twice_across_a_kink, 20, "1.8472640247326625568076068", {
    let end = |c: dual| { let rec y: real -> dual = |x| c + int_on(0, x, |t| 1 + abs(y(t))); y(2) };
    L(|c: dual| D(end, c, 1), -1, 1)
});

value!(across_a_jump_in_the_state, 20, "15.0641526923907508056963972", {
    // y(1) = c³e³/4.
    L(|c| ode(|t, y| y + 2 * y * step(y - 2), 0, c)(1), 1, 1)
});
value!(across_jumps_both_ways, 12, "-3.18376618407356631", {
    // After three crossings x = (t − 6√(2c))²/2 − c.
    L(|c| ode(|t, (x, v)| (v, step(-x) - step(x)), 0, (c, 0))(9).0, 1, 1)
});
value!(across_a_jump_backwards, 12, "1/2", { L(|c| ode(|t, y| 1 + step(y), 0, c)(-2), 1, 1) });
value!(by_the_level_of_a_jump, 12, "-2", { L(|c| ode(|t, y| 1 + 2 * step(y - c), 0, 0)(2), 1, 1) });
unbounded!(into_a_sliding_jump, NotDifferentiable, {
    L(|c| ode(|t, y| 1 - 2 * step(y), 0, c)(2), 1, 1)
});
unbounded!(at_a_jump_in_the_state, NotDifferentiable, {
    L(|c| ode(|t, y| 1 + 2 * step(y - c), 0, 0)(1), 1, 1)
});
value!(of_a_shot, 20, "0.2268016323625470753381045", {
    // Bratu's problem has y(1/2) = 2 ln cosh(θ/4), where θ = √(2k) cosh(θ/4).
    let y = |k, v| ode(|t, (y, w)| (w, -k * exp(y)), 0, (0, v));
    L(|k| y(k, root(0, 2, |v| y(k, v)(1).0))(0.5).0, 2, 1)
});

// Regular singular starts.

value!(bessel, 30, "0.30007927051955559665027537761159714", {
    ode(|t, (y, v)| (v, -y - v / t), 0, (1, 0))(7).0
});
value!(bessel_backwards, 12, "-0.26005195490193343", {
    ode(|t, (y, v)| (v, -(t * v + t ^ 2 * y) / t ^ 2), 0, (1, 0))(-3).0
});
value!(bessel_of_order_one, 20, "-0.3275791375914652220377343", {
    ode(|t, (y, v)| (v, -v / t - (1 - 1 / t ^ 2) * y), 0, (0, 0.5))(5).0
});
value!(pole_apart_from_its_factor, 20, "0.0470400026866224073669149", {
    ode(|t, (y, v)| (v, -y - 2 / t * v), 0, (1, 0))(3).0
});
value!(fast_wave_from_a_pole, 12, "0.30007927051955559", {
    ode(|t, (y, v)| (v, -1e24 * y - v / t), 0, (1, 0))(7e-12).0
});
value!(polytrope_by_its_mass, 20, "0.8660254037844386467637231", {
    let rec y: real -> real = |x| 1 - int_on(0, x, |s| int_on(0, s, |t| t^2 * y(t)^5) / s^2);
    y(1)
});
value!(polytrope_by_its_kernel, 20, "3.1415926535897932384626433", {
    let rec y: real -> real = |x| 1 - int_on(0, x, |t| t * (1 - t / x) * y(t));
    root(1, 4, y)
});
value!(legendre_from_one, 20, "-1/8", {
    ode(|x, (y, v)| (v, (2 * x * v - 6 * y) / (1 - x ^ 2)), 1, (1, 3))(0.5).0
});
value!(removable_pole_in_time, 20, "0.9460830703671830149413533", {
    ln(ode(|t, y| y * sin(t) / t, 0, 1)(1))
});
value!(slope_from_a_pole, 20, "-1.1534496155137467744048964", {
    L(|k| ode(|t, (y, v)| (v, -k ^ 2 * y - v / t), 0, (1, 0))(2).0, 1, 1)
});
value!(integrated_from_a_pole, 20, "0.9197304100897602393144211", {
    int(|x| ode(|t, (y, v)| (v, -y - v / t), 0, (1, 0))(x).0)
});
value!(integrated_across_a_pole, 12, "1.8394608201795204786", {
    int_on(-1, 1, |x| ode(|t, (y, v)| (v, -y - v / t), 0, (1, 0))(x).0)
});
value!(eigenvalue_of_a_drum, 12, "2.40482555769577276", {
    root(1, 4, |k| ode(|t, (y, v)| (v, -k ^ 2 * y - v / t), 0, (1, 0))(1).0)
});
value!(just_after_a_pole_and_then_further, 12, "0.26519768655796655", {
    // J₀(1) − 1/2.
    let state = ode(|t, (y, v)| (v, -y - v / t), 0, (1, 0));
    state(1e-60).1 * 1e60 + state(1).0
});
value!(slope_of_a_zero_beyond_a_pole, 8, "-1.5707963267948966", {
    // The zero is π/√k.
    L(|k| {
        let rec y: real -> dual = |x| 1 - k * int_on(0, x, |t| t * (1 - t / x) * y(t));
        root(1, 4, y)
    }, 1, 1)
});
// Every multiple of t² solves the first, and both 0 and t the second; nothing analytic the third.
unbounded!(resonant_start, Singular, { ode(|t, y| 2 * y / t, 0, 0)(1) });
unbounded!(two_slopes_at_the_start, Singular, { ode(|t, y| (y / t) ^ 2, 0, 0)(1) });
unbounded!(pole_that_stays, Singular, { ode(|t, (y, v)| (v, -y - v / t), 0, (1, 1))(1).0 });

unbounded!(pole_that_moves_off_the_start, NotDifferentiable, {
    // z(1) = 2 − 2|p| atan(1/|p|), which has a kink at 0.
    L(|p| ode(|t, z| 0.5 * z / t + t / (t + p ^ 2), 0, 0)(1), 0, 1)
});
unbounded!(factor_that_moves_off_the_start, NotDifferentiable, {
    L(|p| ode(|t, z| 0.5 * z / t + t ^ 2 / (t * (t + p ^ 2)), 0, 0)(1), 0, 1)
});
unbounded!(start_that_moves_off_a_pole, NotDifferentiable, {
    L(|a| ode(|t, y| 1 - y / t, a, 0)(1), 0, 1)
});
value!(pole_with_a_moving_residue, 12, "-1/9", {
    // y = t/(1 + 1/k).
    -L(|k| ode(|t, y| 1 - y / (k * t), 0, 0)(1), 2, 1)
});
value!(moving_divisor_in_a_later_branch, 12, "-1", {
    // y(2) = ∫₁² dt/(t + p) + 1, whose slope at 0 is −1/2.
    2 * L(|p| ode(|t, y| if t < 1 { 1 } else { 1 / (t + p) + 0 * y }, 0, 0)(2), 0, 1)
});

// States of any size.

value!(tiny_states, 20, "0.9092974268256816953960198", {
    ode(|t, (x, v)| (v, -x), 0, (0, 10 ^ -10000))(2).0 * 10 ^ 10000
});
value!(huge_states, 20, "0.9092974268256816953960198", {
    ode(|t, (x, v)| (v, -x), 0, (0, 10 ^ 10000))(2).0 * 10 ^ -10000
});
value!(one_tiny_state, 20, "-0.5063656411097587936565576", {
    ode(|t, (x, v)| (10 ^ -10000 * v, -10 ^ 10000 * x), 0, (0, 1))(100).0 * 10 ^ 10000
});
value!(tiny_logistic_curve, 20, "0.9525741268224332191211518", {
    ode(|t, y| y * (1 - 10 ^ 10000 * y), 0, 0.5 * 10 ^ -10000)(3) * 10 ^ 10000
});

// No solution.

unbounded!(blow_up, BlowUp, {
    let rec y: real -> real = |x| int_on(0, x, |t| 1 + y(t)^2); y(2)
});
unbounded!(blow_up_at_the_goal, BlowUp, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); y(1)
});
unbounded!(slow_blow_up_backwards, BlowUp, {
    let rec y: real -> real = |x| int_on(x, 0, |t| exp(y(t))); y(-2)
});
unbounded!(blow_up_under_an_integral, BlowUp, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); int_on(0, 2, y)
});
unbounded!(blow_up_under_a_supremum, BlowUp, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); sup_on(0, 2, y)
});
value!(close_to_blow_up, 12, "1000000000000", {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t)^2); y(1 - 1e-12)
});
unbounded!(pole_at_the_start, Singular, {
    let rec y: real -> real = |x| 1 + int_on(0, x, |t| y(t) / sqrt(t)); y(1)
});
fails!(undefined_rate, Domain, "`ln`", {
    let rec y: real -> real = |x| -1 + int_on(0, x, |t| ln(y(t))); y(1)
});
fails!(undefined_integral_times_zero, Domain, "`sqrt`", {
    let rec y: real -> real = |x| 1 + 0 * int_on(0, x, |t| sqrt(-1 - y(t)^2)); y(1)
});
fails!(undefined_solution_times_zero, Domain, "`sqrt`", {
    let y = ode(|t, y| sqrt(0.5 - t), 0, 0);
    ode(|t, z| z + 0 * y(t), 0, 1)(1)
});
unbounded!(divergent_integral_times_a_hidden_zero, Singular, {
    let rec y: real -> real = |x| 1 + sup(|s| -s) * int_on(0, x, |t| y(t) / t); y(1)
});

#[test]
fn a_pole_at_a_switch_is_no_singular_start() {
    // Every multiple of (t − 1)^(1.25 + p/2) goes on from t = 1.
    let term = dual_pcf! {
        int(|p| ode(|t, y| if t < 1 { 0 } else { (1.25 + p / 2) * y / (t - 1) }, 0, 0)(2))
    };
    assert!(!term.eval(goal(1)).unwrap().is_bounded());
}

#[test]
fn a_pole_in_the_factor_of_an_empty_integral_is_no_error() {
    let term = dual_pcf! { let rec y: real -> real = |x| 1 + int_on(0, x, |t| t * y(t) / x); y(0) };
    assert!(term.eval(goal(8)).unwrap().contains(1));
}

fails!(rate_undefined_later, Domain, "`ln`", {
    let rec y: real -> real = |x| int_on(0, x, |t| y(t) + ln(1 - t)); y(2)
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

#[test]
fn a_solution_is_certain_only_where_its_field_is_proved_defined() {
    let is_certain = |term: Term<Real>| term.eval(goal(10)).unwrap().is_certain();
    assert!(is_certain(dual_pcf! { ode(|t, y| 1 + sqrt(y), 0, 0)(1) }));
    assert!(is_certain(dual_pcf! { ode(|t, y| sqrt(1 - t) * y, 0, 1)(1) }));
    assert!(!is_certain(dual_pcf! { ode(|t, y| y + sqrt(erf(20) - 1), 0, 1)(1) }));
    assert!(!is_certain(dual_pcf! { ode(|t, y| y + sqrt(t * (erf(20) - 1)), 0, 1)(1 / 64) }));
}

#[test]
fn a_box_stays_tight_around_a_limit_cycle() {
    let term = dual_pcf! {
        ode(|t, (x, y)| (y, (1 - x^2) * y - x), 0, (#(1.999..=2.001), #(-0.001..=0.001)))(10).0
    };
    let answer = term.eval(goal(6)).unwrap();
    assert!(answer.contains(-2.008_340_782_58) && answer.hi() - answer.lo() < 5e-4, "{answer}");
}

#[test]
fn bounds_that_run_away_are_no_blow_up() {
    // Every solution tends to 1 or stays at 0.
    let answer = dual_pcf! { ode(|t, y| y - y^2, 0, #(0.0..=9.0))(50) }.eval(goal(3)).unwrap();
    assert!(answer.lo() <= 0 && answer.hi() >= 1, "{answer}");
    assert_ne!(answer.shortfall(), Some(Shortfall::BlowUp));
}

unbounded!(blow_up_within_a_range, BlowUp, { ode(|t, y| y^2, 0, #(0.4..=0.6))(2) });

#[test]
fn many_solutions_are_all_enclosed() {
    // 0, x² and every delayed x² solve it.
    let term = dual_pcf! {
        let rec y: real -> real = |x| int_on(0, x, |t| 2 * sqrt(abs(y(t))));
        y(1)
    };
    let answer = term.eval(goal(12)).unwrap();
    assert!(answer.lo() <= 0 && answer.hi() >= 1, "{answer}");
    assert_eq!(answer.shortfall(), Some(Shortfall::BlowUp));
}

#[test]
fn sliding_along_a_switch_is_enclosed() {
    let term = dual_pcf! {
        let rec y: real -> real = |x| 1 + int_on(0, x, |t| if y(t) < 0 { 1 } else { -1 });
        y(2)
    };
    let answer = term.eval(goal(12)).unwrap();
    assert!(answer.is_bounded() && answer.lo() <= 0 && answer.hi() >= 0, "{answer}");
}

#[test]
fn slope_along_a_kink_holds_both_sides() {
    let term = dual_pcf! {
        L(|c: dual| { let rec y: real -> dual = |x| c + int_on(0, x, |t| abs(y(t))); y(1) }, 0, 1)
    };
    let answer = term.eval(goal(12)).unwrap();
    assert!(
        answer.is_bounded() && answer.lo() <= (-1f64).exp() && answer.hi() >= 1f64.exp(),
        "{answer}"
    );
}

#[test]
fn prepared_solution_at_many_points() {
    let solution = dual_pcf! {
        let rec y: real -> real = |x| 1 - int_on(0, x, |t| y(t)^2);
        y
    };
    let solution = solution.prepare();
    for decimals in [15, 40] {
        for k in (0..500).map(|k| k * 37 % 500) {
            let value = format!("1/{}", k + 1);
            check(solution.eval(k, goal(decimals)), decimals, &value, &value);
        }
    }
}

#[test]
fn endless_span_stops_at_the_timeout() {
    let term = dual_pcf! {
        let rec y: real -> real = |x| x - int_on(0, x, |t| (x - t) * y(t));
        y(1e15)
    };
    for decimals in [12, 900] {
        let answer =
            term.eval(Goal::decimals(decimals).timeout(Duration::from_millis(100))).unwrap();
        assert_eq!(answer.shortfall(), Some(Shortfall::Timeout));
    }
}

/// Checks that the answer holds all of [lo, hi], however much more it holds.
#[track_caller]
fn check_holds(term: Term<Real>, lo: f64, hi: f64) {
    let answer = term.eval(goal(6)).unwrap();
    assert!(answer.lo() <= lo && answer.hi() >= hi, "{answer}");
}

#[test]
fn equal_equations_need_not_pick_the_same_solution() {
    let term = dual_pcf! {
        let rec y: nat -> real -> real = |i, x| int_on(0, x, |t| 2 * sqrt(y(i, t)));
        y(0, 1) - y(1, 1) + int(|t| y(2, t) - y(3, t))
    };
    check_holds(term, -1.333, 1.333);
}

#[test]
fn a_constant_control_is_perturbed_at_each_time() {
    // y(5) = |f(5)| − ∫ exp(t − 5)·|f(t)| dt.
    let outside = dual_pcf! {
        let end = |f: real -> dual| { let rec y: real -> dual = |x| abs(f(x)) - int_on(0, x, y); y(5) };
        L(end, |t| 0, |t| 1)
    };
    check_holds(outside, -1.993, 1.993);
}

#[test]
fn a_bound_factor_stays_under_its_binder() {
    // w = (cosh, sinh/√2) of x/√2.
    let term = dual_pcf! {
        let rec w: bool -> real -> real = |first, x| if first {
            1 + int_on(0, x, w(false))
        } else {
            int_on(0, x, |t| int(|u| u * w(true, t)))
        };
        let rec y: real -> real = |x| int_on(0, x, |t| w(false, t) + y(t));
        0 * w(false, 1) + sup(|a| sup(|b| sup(|c| y(1))))
    };
    check_holds(term, 0.37225, 0.37224);
}

#[test]
fn an_error_in_a_branch_not_taken_is_not_raised() {
    let lifted = dual_pcf! {
        let rec y: real -> real = |x| {
            1 + int_on(0, x, |t| if t < 5 { y(t) } else { ln(-1.0) * int_on(0, t, y) })
        };
        y(1)
    };
    check_holds(lifted, 1f64.exp() + 1e-9, 1f64.exp() - 1e-9);
}

#[test]
fn sampled_control() {
    // For a control that zigzags between 0 and 1 every 1/100, ln y(2) is its integral, 1.
    let times = (0..=200).map(|k| dualpcf::rug::Rational::from((k, 100)));
    let control = Curve::piecewise_linear(times, (0..=200).map(|k| k % 2)).unwrap();
    let growth = dual_pcf! {
        |u: real -> dual| { let rec y: real -> dual = |x| 1 + int_on(0, x, |t| u(t) * y(t)); ln(y(2)) }
    };
    check(growth.derivative(&control, &control).eval(goal(30)), 30, "1", "1");
}

#[test]
fn equal_sets_do_not_cancel() {
    // Each is ±k·∫ tⁿ·exp(1 − t) dt, which is e − 2 for n = 1 and 2e − 5 for n = 2.
    let ties = dual_pcf! {
        let tied = |x: real| int_on(0, x, |t| if t < t { 0.0 } else { t });
        let rec y: real -> real = |x| tied(x) - tied(x) + int_on(0, x, y);
        y(1)
    };
    check_holds(ties, -0.718, 0.718);
    let kinks = dual_pcf! {
        let end = |f: real -> dual| {
            let rec y: real -> dual = |x| {
                int_on(0, x, |t| abs(f(t))) - int_on(0, x, |t| abs(f(-t))) + int_on(0, x, y)
            };
            y(1)
        };
        L(end, |t| 0, |t| t^2)
    };
    check_holds(kinks, -0.873, 0.873);
}

#[test]
fn a_set_of_slopes_is_integrated_point_by_point() {
    let term = dual_pcf! {
        let y = |a: dual| Y(|y: real -> dual, x: real| abs(a) + int_on(0, x, y) / 1000);
        int_on(0, 2 * pi, |s| cos(s) * L(|a: dual| y(a, s), 0, 1))
    };
    check_holds(term, -4.0, 4.0);
}

// Integrals over a parameter.

value!(integral_over_a_growth_rate, 15, "0.883940843787127987751", {
    int_on(1, 2, |r| ode(|t, y| r * y * (1 - y), 0, 0.1)(3))
});
value!(integral_over_a_frequency, 8, "0.082980632754753731", {
    // (sin 10 − sin 5)/5.
    int_on(1, 2, |w| ode(|t, (x, v)| (w * v, -w * x), 0, (1, 0))(5).0)
});
value!(integral_over_a_rate_and_the_time, 10, "0.7468241328124270", {
    int(|p| ode(|t, y| -p * y, 0, 1)(p))
});
value!(integral_over_the_start_and_its_value, 10, "0.43040894096400404", {
    // ∫ a/(1 + a(1 − a)) da.
    int(|a| ode(|t, y| -y ^ 2, a, a)(1))
});
value!(integral_over_a_rate_past_a_step, 10, "0.12536226538924694", {
    // ∫ (exp(−k) − exp(−2k))/k dk.
    int_on(1, 2, |k| ode(|t, y| step(1 - t) - k * y, 0, 0)(2))
});
value!(integral_over_a_frequency_past_pulses, 8, "0.17428905329628578", {
    // Each pulse on [a, b] adds (cos w(6 − b) − cos w(6 − a))/w².
    let force = |t| step(1 - t) + step(t - 2) * step(3 - t) + step(t - 4) * step(5 - t);
    int_on(1, 1.5, |w| ode(|t, (x, v)| (v, force(t) - w ^ 2 * x), 0, (0, 0))(6).0)
});
value!(integral_over_a_start_up_to_a_kink, 6, "0.84657359027997265", {
    // ∫ (2 + ln c) dc.
    int_on(0.5, 1, |c| ode(|t, y| min(y, 1), 0, c)(1))
});

// The switch needs a higher order than the solution. The value is mpmath's, piece by piece.
value!(kink_whose_switch_is_rougher_than_the_solution, 18, "1.460911828190667243093794", {
    ode(|t, y| sin(min(t, sin(sin(y))) + 1), 0, 0.5)(1)
});
