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

value!(floor_of_constants, 30, "-1", { floor(3) + floor(-1 / 3) + floor(-pi) + floor(sqrt(2)) });
value!(floor_of_a_huge_number, 30, "26881171418161354484126255515800135873611118", {
    floor(exp(100))
});
set!(floor_at_a_tie, 30, "1", "2", { floor(sqrt(2) ^ 2) });
value!(floor_under_an_integral, 30, "-3/2", { int_on(-2.5, 2.5, |x| floor(x)) + 1 });
value!(floor_of_a_curve, 30, "1.85373563005802765767086493428442955448", {
    int_on(0, 2, |x| floor(x ^ 2))
});
value!(floor_far_from_zero, 20, "3", { int_on(1e30, 1e30 + 3, |x| floor(x) - 1e30) });
value!(floor_in_a_derivative, 30, "7/2", {
    L(|a| int_on(0, 3, |x| floor(x) * max(a * x, 1) / 2), 1, 1) + 1 / 4
});
value!(floor_under_a_search, 12, "2", { sup_on(0, 2.5, |x| 2 * floor(x) - x) });
value!(floor_at_the_end_of_a_search, 12, "3", { sup_on(0, 3, floor) + inf_on(0, 3, floor) });
value!(floor_under_a_root, 20, "9/4", { root(0, 10, |x| floor(x) + x - 4.25) });

// These are too long to be written out.
value!(long_sum, 9, "10.48072821722932757281444137", { sum(1, 20001, |i| 1 / i) });
value!(long_product, 20, "1/20000", { product(2, 20001, |i| 1 - 1 / i) });
value!(long_alternating_sum, 20, "-5000", { sum(0, 10000, |i| (-1) ^ i * i) });
value!(long_triangular_sum, 20, "4499950", { sum(0, 300, |i| sum(0, i + 1, |j| j)) });
value!(long_sum_with_exact_steps, 20, "13495500", { sum(0, 9000, |i| floor(i / 3)) });
value!(long_sum_of_a_recursion, 20, "12497500", {
    let rec count: nat -> real = |n| if n == 0 { 0 } else { count(n - 1) + 1 };
    sum(0, 5000, count)
});
value!(long_sum_of_kinks, 20, "-7998", { L(|c| sum(0, 10000, |i| abs(c - i)), 1000.5, 1) });
value!(long_sum_twice_differentiated, 20, "2002", {
    L(|c| D(|x| sum(0, 10000, |i| max(0, x - i) ^ 2), c, 1), 1000.5, 1)
});
value!(long_sum_of_data, 20, "12497500", {
    let xs = #((0..10000).map(|i| f64::from(i) / 2.0).collect::<Vec<_>>(): nat -> real);
    L(|c| sum(0, 10000, |i| c * xs(i)), 1, 0.5) - 1250
});
value!(long_sum_under_an_integral, 20, "6248750", { int(|x| sum(0, 5000, |i| i * x)) });
fails!(long_sum_past_the_end, Domain, "index 9999 or more is past the end", {
    sum(0, 10000, #(vec![0.5; 9999]: nat -> real))
});
fails!(long_sum_with_a_pole, Domain, "division by zero", { sum(0, 10000, |i| 1 / (i / 3 - 1000)) });

value!(undefined_limit_in_a_branch_not_taken, 20, "1", {
    int(|t| if t > 2 { sum(0, if ln(t - 2) < 0 { 1 } else { 2 }, |i| 1.5) } else { 1 })
});
fails!(undefined_limit_of_a_sum, Domain, "`ln`", {
    sum(0, if ln(-1) < 0 { 1 } else { 2 }, |i| 1.5)
});
fails!(undefined_start_of_a_half_line, Domain, "`ln`", { int_on(ln(-1), infinity, |t| 0) });
fails!(infinity_is_no_supremum, Domain, "`infinity`", { int_on(1, sup(|t| infinity), |t| t ^ -2) });
fails!(infinity_is_no_integral, Domain, "`infinity`", { int_on(1, int(|t| infinity), |t| t ^ -2) });
fails!(infinity_is_no_sum, Domain, "`infinity`", {
    int_on(1, sum(0, 1, |i| infinity), |t| t ^ -2)
});
value!(infinity_is_named_passed_and_chosen, 20, "1/2", {
    let far = if pi < 4 { infinity } else { 2 };
    let tail = |b| int_on(b, -2, |t| t ^ -2);
    tail(-far)
});
// 2 − (1 + 1/e − 1/e²)/√e
value!(floor_in_a_field, 12, "1.252424178762835542632449", { ode(|t, y| floor(t) - y, 0, 1)(2.5) });
value!(long_sum_of_powers, 9, "-0.9356449860107347436993979", {
    L(|s| sum(1, 5001, |i| i ^ -s), 2, 1)
});
value!(long_power_series, 9, "13/9", {
    let series = |x| sum(0, 5000, |i| x ^ i);
    L(series, -0.5, 1) + L(series, 0, 1)
});
