//! Double and triple integrals with kinks, steps and singular points.

// The area of a·x² + b·x·y + c·y² < 1 is 2π/√(4ac − b²).
value!(tilted_ellipse, 25, "3.627598728468435701188156515284", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| if x ^ 2 + x * y + y ^ 2 < 1 { 1 } else { 0 }))
});
// Γ(5/4)²/Γ(3/2).
value!(quarter_of_a_squircle, 20, "0.927037338650685959216925", {
    int_on(0, 2, |x| int_on(0, 2, |y| step(1 - x ^ 4 - y ^ 4)))
});
// π·r⁴/2 for r = 1/2.
value!(paraboloid_off_centre, 25, "0.098174770424681038701957605727", {
    int_on(-1, 1, |x| int_on(-1, 1, |y| max(0, 0.25 - (x - 0.1) ^ 2 - (y + 0.2) ^ 2)))
});
// 1/4 + ln(4)/4.
value!(under_a_hyperbola, 25, "0.596573590279972654708616060729", {
    int(|x| int(|y| step(0.25 - x * y)))
});

// The curve r⁴ + r² = 2 is the unit circle, but has no formula for y, and turns at x = ±1.
value!(disc_with_an_implicit_edge, 8, "3.14159265358979", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| step(2 - (x ^ 2 + y ^ 2) ^ 2 - x ^ 2 - y ^ 2)))
});

// π·r³/3.
value!(cone_with_an_irrational_radius, 10, "2.961921958772244", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| max(0, sqrt(2) - sqrt((x - 0.3) ^ 2 + (y - 0.2) ^ 2))))
});
// (√2 + asinh 1)/6.
value!(mean_distance_from_the_centre, 15, "0.382597858232106345672", {
    int(|x| int(|y| sqrt((x - 0.5) ^ 2 + (y - 0.5) ^ 2)))
});
// The inner integral is a sum of two values of asinh.
value!(pole_on_a_slanted_axis, 12, "6.88357133811426161", {
    int_on(-1, 1, |x| int_on(-1, 1, |y| 1 / sqrt((x - 0.3) ^ 2 + (y - x / pi) ^ 2)))
});
value!(logarithm_on_a_disc, 10, "-3.141592653589793", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| step(1 - x ^ 2 - y ^ 2) * ln(x ^ 2 + y ^ 2)))
});
// π·(0 + 1 + 2).
value!(two_steps_on_one_circle, 12, "9.42477796076937972", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| floor(x ^ 2 + y ^ 2) * step(3 - x ^ 2 - y ^ 2)))
});
value!(kinks_that_cross, 10, "8", { int_on(0, pi, |x| int_on(0, pi, |y| max(sin(x), sin(y)))) });
value!(kink_from_corner_to_corner, 10, "8", {
    int_on(0, pi, |x| int_on(0, pi, |y| abs(cos(x) + cos(y))))
});
value!(curve_with_a_formula_for_the_outer_variable, 15, "0.846648910850703142249", {
    int(|x| int(|y| max(cos(sqrt(0.01 + y ^ 2)), x * y)))
});
value!(nearer_of_two_points, 15, "5/8", {
    int(|x| int(|y| step(sqrt((x - 1.25) ^ 2 + y ^ 2) - sqrt(x ^ 2 + y ^ 2))))
});
// 4π·abc/3.
value!(ellipsoid, 20, "10.260398641294912764352291", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| int_on(-2, 2, |z| step(1 - x ^ 2 - y ^ 2 / 2 - z ^ 2 / 3))))
});
value!(solid_cone, 10, "1.047197551196598", {
    int_on(-1, 1, |x| int_on(-1, 1, |y| int(|z| step(z ^ 2 - x ^ 2 - y ^ 2))))
});
// π·h²·(3 − h)/3.
value!(spherical_cap, 10, "0.6544984694978736", {
    int_on(-2, 2, |x| {
        int_on(-2, 2, |y| int_on(-2, 2, |z| step(1 - x ^ 2 - y ^ 2 - z ^ 2) * step(z - 0.5)))
    })
});
value!(two_balls, 10, "1.308996938995747", {
    int_on(-2, 2, |x| {
        int_on(-2, 2, |y| {
            int_on(-2, 2, |z| {
                step(1 - x ^ 2 - y ^ 2 - z ^ 2) * step(1 - (x - 1) ^ 2 - y ^ 2 - z ^ 2)
            })
        })
    })
});
value!(area_of_a_sphere, 20, "12.566370614359172953850574", {
    L(
        |r| {
            int_on(-2, 2, |x| {
                int_on(-2, 2, |y| int_on(-2, 2, |z| step(r ^ 2 - x ^ 2 - y ^ 2 - z ^ 2)))
            })
        },
        1,
        1,
    )
});
value!(lens_shrinks_by_its_chord, 15, "-1.73205080756887729353", {
    L(
        |d| {
            int_on(-2, 3, |x| {
                int_on(-2, 2, |y| step(1 - x ^ 2 - y ^ 2) * step(1 - (x - d) ^ 2 - y ^ 2))
            })
        },
        1,
        1,
    )
});
value!(ellipse_grows_by_an_axis, 15, "3.14159265358979323846", {
    L(|a| int_on(-2, 2, |x| int_on(-2, 2, |y| step(1 - x ^ 2 / a ^ 2 - y ^ 2))), 1.5, 1)
});
// The area is π·s, where s² + s = c.
value!(disc_grows_by_an_implicit_level, 6, "1.04719755120", {
    L(|c| int_on(-2, 2, |x| int_on(-2, 2, |y| step(c - (x ^ 2 + y ^ 2) ^ 2 - x ^ 2 - y ^ 2))), 2, 1)
});
// The two circles are one at r = 1, and the area π·min(r, 1)² has a kink there.
unbounded!(circles_that_agree_at_one_radius, NotDifferentiable, {
    L(
        |r| int(|x| int(|y| step(1 - 4 * x ^ 2 - 4 * y ^ 2) * step(r ^ 2 - 4 * x ^ 2 - 4 * y ^ 2))),
        1,
        1,
    )
});
// The inner integral is x + exp(−x).
value!(kink_that_moves_on_a_half_line, 15, "1.132120558828557678404", {
    int(|x| int_on(0, infinity, |y| max(x, y) * exp(-y)))
});
// The area is 2π/√(4 − a²).
value!(tilted_ellipse_grows, 12, "1.20919957615614523", {
    L(|a| int_on(-2, 2, |x| int_on(-2, 2, |y| step(1 - x ^ 2 - a * x * y - y ^ 2))), 1, 1)
});
value!(cone_in_a_plateau, 10, "14.95280244880340", {
    int_on(-2, 2, |x| int_on(-2, 2, |y| min(1, sqrt(x ^ 2 + y ^ 2))))
});
// A rectangle a × b with a charge at its corner gives a·asinh(b/a) + b·asinh(a/b).
value!(two_point_charges, 10, "6.760565908398278", {
    int(|x| {
        int(|y| 1 / sqrt((x - 0.3) ^ 2 + (y - 0.4) ^ 2) + 1 / sqrt((x - 0.7) ^ 2 + (y - 0.6) ^ 2))
    })
});
// c = min(2t, 1).
value!(fixed_point_with_a_kink, 15, "3/8", {
    int(|s| {
        int(|t| {
            let rec c: real = pr(t + c / 2);
            s * c
        })
    })
});
// The densities of y − x at 0, and of x + y + z at 1.
value!(line_through_two_corners, 20, "1", { L(|c| int(|x| int(|y| step(c + x - y))), 0, 1) });
value!(plane_through_three_corners, 20, "1/2", {
    L(|c| int(|x| int(|y| int(|z| step(c - x - y - z)))), 1, 1)
});
set!(line_along_an_edge, 12, "0", "1/2", { L(|c| int(|x| int(|y| step(c - x) * y)), 1, 1) });
// The inner integral is elementary, and changes its form at |x| = √½.
value!(dome_over_a_smaller_square, 12, "3.48273336789059195", {
    int_on(-1, 1, |x| int_on(-1, 1, |y| sqrt(max(0, 1.5 - x ^ 2 - y ^ 2))))
});
// The set is 0 < y < min(1 + x, 1), between two lines that cross at (−1, 0).
value!(two_lines_in_one_switch, 15, "3/2", {
    int_on(-1, 1, |x| int_on(-1, 1, |y| step(y + x * y - y ^ 2)))
});
// The inner integral is elementary; the curve leaves the square at (2/3, −1).
value!(root_of_a_conic_that_leaves_the_square, 10, "0.7997634930865066", {
    int(|x| int_on(-1, 1, |y| sqrt(max(0, x - x * y / 2 - y ^ 2))))
});
// The inner range is empty up to y = 1/2, and the inner integral is π/2 beyond.
value!(arc_over_a_range_that_starts_empty, 8, "0.785398163397448", {
    int(|y| int_on(0, max(0, y - 0.5), |x| 1 / sqrt(max(0, y - 0.5) ^ 2 - x ^ 2)))
});
