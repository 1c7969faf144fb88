//! Regular singular starts.

use crate::expect::goal;
use dualpcf::dual_pcf;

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
value!(slope_from_a_pole_by_one_of_two_reals, 12, "-1.1534496155137467744", {
    L(|(k, c)| ode(|t, (y, v)| (v, -k ^ 2 * y - v / t), 0, (c, 0))(2).0, (1, 1), (1, 0))
});

#[test]
fn a_pole_must_stay_removable_off_the_line_of_the_direction() {
    // There is no solution unless c is 0.
    let term = dual_pcf! { L(|(k, c)| ode(|t, y| k + y / (2 * t), 0, c)(1), (1, 0), (1, 0)) };
    assert!(!term.eval(goal(8)).unwrap().is_certain());
}

#[test]
fn a_forcing_term_is_no_constant_at_a_pole() {
    // y″ = −sin x, and so z = −sin(0.5)·t²/3.
    let term = dual_pcf! {
        let rec y: dual -> dual = |x| sin(x) + int(|s| x * s * y(s));
        ode(|t, z| -z / t + D(|x| D(y, x, 1), 0.5, t), 0, 0)(1)
    };
    let answer = term.eval(goal(8)).unwrap();
    assert!(answer.lo() < -0.159_808_512 && answer.hi() > -0.159_808_513, "{answer}");
}
