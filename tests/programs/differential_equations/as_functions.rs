//! A solution is an ordinary function, of the time and of its parameters.

use crate::expect::{check, goal};
use dualpcf::dual_pcf;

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

// So many steps are not all kept, and the first are taken again.
value!(early_time_after_a_long_run, 200, "0", {
    let state = ode(|t, (x, v)| (v, -x), 0, (0, 1));
    let late = state(4000).0 - sin(4000);
    late + state(1 + late).0 - sin(1 + late)
});
