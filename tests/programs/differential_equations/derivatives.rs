//! Derivatives of solutions.

use crate::expect::{check, goal};
use dualpcf::{Curve, dual_pcf};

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
value!(across_two_jumps_in_either_order, 12, "6", {
    // Each passes 2 at 3/2 − c, and goes on with the slope 3.
    L(|c| ode(|t, y| 1 + step(y - 2) + step(y - 1), 0, c)(2), 0, 1)
        + L(|c| ode(|t, y| 1 + step(y - 1) + step(y - 2), 0, c)(2), 0, 1)
});
value!(by_a_start_that_is_on_a_step, 12, "-0.22313016014842982893", {
    // y(2) = 1 − exp(s − 2).
    L(|s| ode(|t, y| step(t - s) - y, s, 0)(2), 0.5, 1)
});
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
