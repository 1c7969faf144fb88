//! Sums, arrays, steps, angles, `ode`, the searches for a place, and `infinity`.

use dualpcf::dual_pcf;

value!(sum_of_squares, 30, "338350", { sum(1, 101, |i| i ^ 2) });
value!(sum_of_reals, 30, "7381/2520", { sum(1, 11, |i| 1 / i) });
value!(empty_ranges_call_nothing, 30, "1", { sum(5, 2, |i| ln(0)) + product(3, 3, |i| ln(0)) });
value!(product_with_a_zero, 30, "-6", { L(|x| product(0, 5, |i| x - i), 3, 1) });
value!(nested_sums, 30, "165", { sum(0, 10, |i| sum(0, i + 1, |j| j)) });
value!(sum_under_an_integral, 30, "25/12", { int(|x| sum(0, 4, |i| x ^ i)) });
value!(sum_in_part, 30, "6", {
    let upto = sum(0);
    let twice = |g| 2 * g(3, |i| i);
    twice(upto)
});
value!(sum_is_shadowed, 30, "3", {
    let sum = |a, b| a + b;
    sum(1, 2.0)
});
value!(sum_as_a_limit, 30, "120", { product(1, sum(0, 4, |i| i), |i| i) });
value!(limit_rests_on_a_test, 30, "2", {
    int(|x| sum(if x < 0.5 { 0 } else { 2 }, if x < 0.25 { 1 } else { 3 }, |i| i) + 1 / 4)
});
fails!(sum_of_an_error, Domain, "zero", { sum(0, 3, |i| 1 / i) });
fails!(sum_past_a_word, Limit, "64 bits", { sum(0, 2 ^ 70, |i| 1) });

value!(array_of_floats, 30, "21/4", { sum(0, 3, |i| #([0.5, 1.0, 2.0])[i]^2) });
value!(array_of_arrays, 30, "5", { sum(0, 2, |i| #(vec![[1, 2], [3, 4]])[i][i]) });
value!(array_of_naturals, 30, "8", { (-2)^#([1, 2]: nat -> nat)[1] * 2 });
value!(index_rests_on_a_test, 30, "7/2", { int(|x| #([2, 3, 4])[if x < 0.25 { 0 } else { 2 }]) });
fails!(past_the_end, Domain, "index 2 is past the end of an array of length 2 at tests", {
    sum(0, 3, #([1.0, 2.0]: nat -> real))
});
fails!(array_with_a_nan, Input, "NaN", { #([1.0, f64::NAN])[0] });

set!(step_at_zero, 30, "0", "1", { step(0) });
value!(step_under_an_integral, 30, "-1/3", { L(|k| int(|t| step(3 * t - k)), 1, 1) });
unbounded!(step_has_no_slope_at_zero, NotDifferentiable, { L(step, 0, 1) });

value!(angles_in_each_quadrant, 30, "11/4", {
    (atan2(1, 1) + 2 * atan2(1, -1) - atan2(-1, -1) - atan2(-1, 1)) / pi
});
value!(angles_on_the_axes, 30, "1", {
    (atan2(0, -pi) + atan2(0, pi) + atan2(pi, 0) + atan2(-pi, 0)) / pi
});
value!(angle_round_a_circle, 30, "0", { int_on(-3, 3, |t| (atan2(sin(t), cos(t)) - t) ^ 2) });
value!(angle_across_its_cut, 30, "0", { int_on(-1, 1, |y| atan2(y, -1 - y ^ 2)) });
value!(angle_is_smooth_across_the_upright, 30, "1/4", {
    let slope = |x| D(|u| atan2(2 + u - u, u), x, 1);
    L(|x| D(slope, x, 1), 0, 1)
});
fails!(angle_of_the_origin, Domain, "origin", { atan2(0, 0) });

value!(ode_of_a_number, 30, "0.13533528323661269189399949497248440341", {
    ode(|t, y| -2 * y, 0, 1)(1)
});
value!(ode_of_nested_tuples, 20, "3", {
    let ((x, v), s) = ode(|t, ((x, v), s)| ((v, -x), 2 * t), 1, ((0, 1), -1))(2);
    x ^ 2 + v ^ 2 + s
});
value!(ode_by_its_start, 20, "-2.71828182845904523536028747135", {
    L(|a| ode(|t, y| y, a, 1)(1), 0, 1)
});
value!(ode_in_part, 20, "1/2", {
    let flow = ode(|t, y| -y ^ 2, 0);
    flow(1)(1)
});

value!(places_on_a_range, 20, "1", {
    argmax_on(10, 0, |x| x * exp(-x / 3)) - argmin_on(-1, 5, |x| (x - 2) ^ 2)
});
value!(least_place, 20, "1/4", { argmin(|x| abs(x - 0.25)) });
value!(place_moves_with_its_limit, 20, "2", { L(|b| argmax_on(0, 2 * b, |x| x), 1, 1) });

fails!(infinity_is_no_result, Domain, "`infinity` is not a number", { -infinity });
fails!(infinity_is_no_operand, Domain, "cannot be an operand", {
    int_on(1, 0 + infinity, |x| x ^ -2)
});
fails!(infinity_is_no_bracket, Domain, "`infinity`", { root(0, infinity, |x| x - 1) });
fails!(infinity_twice, Domain, "the same infinity", { int_on(infinity, infinity, exp) });

#[test]
fn a_sum_is_natural_where_one_is_needed() {
    let factorial = dual_pcf! { let n: nat = product(1, 26, |i| i); n };
    let expected = dualpcf::rug::Integer::from(dualpcf::rug::Integer::factorial(25));
    assert_eq!(factorial.eval(crate::expect::goal(1)).unwrap(), expected);
    assert_eq!(factorial.at_cost(0).unwrap(), expected);
}
