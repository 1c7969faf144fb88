//! Fields with kinks and steps.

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

// The switch needs a higher order than the solution. The value is mpmath's, piece by piece.
value!(kink_whose_switch_is_rougher_than_the_solution, 18, "1.460911828190667243093794", {
    ode(|t, y| sin(min(t, sin(sin(y))) + 1), 0, 0.5)(1)
});

// The solution is exp t, and so the switch stays at 0 while both its terms move.
value!(tie_between_moving_terms, 10, "2.71828182845904523", {
    ode(|t, y| y + max(y - exp(t), 0), 0, 1)(1)
});
