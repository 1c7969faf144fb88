//! Systems, higher orders, and states of any size.

use super::check_holds;
use dualpcf::{Goal, Shortfall, dual_pcf};
use std::time::Duration;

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

// Hardware numbers lose the whole rate, and their steps must not creep on. To 17 decimals it is
// 1 − cos(1/2).
value!(a_rate_that_cancels_on_hardware, 10, "0.12241743810962728", {
    Y(|y: nat -> real -> real| |i: nat, x: real| int(|t| {
        x * pr(if i == 0 { 1 - y(1, t * x) } else { (exp(1e-18 * y(0, t * x)) - 1) * 1e18 })
    }))(1, 0.5)
});
