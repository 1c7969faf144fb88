//! Singular ends and infinite ranges, and derivatives through both.

use crate::expect::{check, goal};
use dualpcf::{Shortfall, dual_pcf};

/// One test of several programs, each of which is certain to have its value.
macro_rules! values {
    ($name:ident: $($value:literal => { $($program:tt)* })*) => {
        #[test]
        fn $name() {$(
            println!("{}", stringify!($($program)*));
            let answer = dual_pcf! { $($program)* }.eval(goal(18));
            assert!(answer.as_ref().is_ok_and(|answer| answer.is_certain()), "{answer:?}");
            check(answer, 18, $value, $value);
        )*}
    };
}

values! { algebraic_ends:
    "3.141592653589793238462643" => { int(|x| 4 * sqrt(1 - x^2)) }
    "0.375000000000000000000000" => { int(|x| x^(5 / 3)) }
    "0.570796326794896619231322" => { int(|x| asin(x)) }
    "4.076394854134472547879889" => { int_on(-1, 1, |x| acos(x) + asin(x)^2) }
    "0.392699081698724154807830" => { int(|x| sqrt(x - x^2)) }
    "0.150000000000000000000000" => { int(|x| (1 - x^5)^(1 / 3) * x^4) }
    "1.287580566598984026027567" => { int(|x| sqrt(sqrt(x) + 1)) }
    "0.666666666666666666676667" => { int(|x| sqrt(x + 1e-20)) }
    "0.293341459705596740147604" => { int(|x| (x * (1 - x))^(2 / 3)) }
    "1.493648265624854050798935" => { int(|x| exp(-x) / sqrt(x)) }
    "3.141592653589793238462643" => { int_on(-1, 1, |x| 1 / sqrt(1 - x^2)) }
    "0.816496580927726032732428" => { int_on(1 / 3, 1, |x| 1 / (2 * sqrt(x - 1 / 3))) }
    "2.000000000000000000000000" => { int_on(0, 2, |x| sqrt(x) / sqrt(x)) }
    "0.500000000000000000000000" => { int(|x| acos(cos(x))) }
}

values! { logarithms_and_real_powers:
    "-0.250000000000000000000000" => { int(|x| x * ln(x)) }
    "1.131924957138794647175605" => { int(|x| x^pi + x^0.123) }
    "0.783430510712134407059264" => { int(|x| x^x) }
    "-1.000000000000000000000000" => { int(|x| ln(x)) }
    "-96.000000000000000000000000" => { int(|x| ln(x)^3 / sqrt(x)) }
    "0.355065933151773563527585" => { int(|x| ln(x) * ln(1 - x)) }
    "-1.644934066848226436472415" => { int(|x| ln(x) / (1 - x)) }
    "0.693147180559945309417232" => { int(|x| (x - 1) / ln(x)) }
    "11.466942206924259859983395" => { int(|x| x^-0.9 + x^(-1 / pi)) }
    "-0.577215664901532860606512" => { int(|t| ln(-ln(t))) }
    "1000.000000000000000000000000" => { int(|t| t^-0.999) }
    "1.772453850905516027298167" => { int(|t| 1 / sqrt(-ln(t))) }
    "0.693147180559945309417232" => { int(|x| atanh(x)) }
    "0.918938533204672741780330" => { int(|t| ln_gamma(t)) }
}

values! { removable_quotients:
    "-0.088564734618353755061814" => { int(|x| 1 / x - 1 / sin(x)) }
    "0.718281828459045235360287" => { int(|x| (x * exp(x) - exp(x) + 1) / x^2) }
    "-0.386822271395055658954492" => { int_on(-1, 2, |x| (x * cos(x) - sin(x)) / x^2) }
    "0.833333333333333333333333" => { int(|x| (x^2 - 1 / 9) / (x - 1 / 3)) }
    "0.946083070367183014941353" => { int(|x| sin(x) / x) }
    "6.101590864346314109149112" => { int(|x| x^3 / (x - sin(x))) }
    "3.703874103964932340722107" => { int(|t| sin(pi * t) / (t * (1 - t))) }
    "-2.675971065917074504018607" => { int_on(0, 4, |x| sin(x) / (x - pi)) }
}

values! { ends_that_are_known_exactly:
    "1.570796326794896619231322" => { int_on(0, sqrt(2), |x| sqrt(2 - x^2)) }
    "2.828427124746190097603377" => { int_on(0, pi, |x| sqrt(1 - cos(x))) }
    "0.762759763501813188062326" => { int(|x| sqrt(sin(pi * x))) }
    "1.570796326794896619231322" => { int_on(0, sqrt(2), |x| 1 / sqrt(2 - x^2)) }
    "-2.177586090303602130500689" => { int_on(0, pi, |x| ln(sin(x))) }
    "0.336523705278109022682005" => { int_on(0, pi / 5, |x| sin(5 * x)^(5 / 3)) }
    "2.221441469079183123507940" => { int_on(0, pi / 2, |t| sqrt(tan(t))) }
    "-0.693147180559945309417232" => { int(|t| ln(abs(sin(pi * t)))) }
    "1.246450480280461026788040" => { int_on(0, ln(2), |x| 1 / sqrt(2 - exp(x))) }
    "2.368799113030595541462541" => { int_on(0, 1, |x| 1 / sqrt(cos(x) - cos(1))) }
    "0.516503513187000508527943" => { int_on(0, root(0, 1, |x| cos(x) - x), |x| sqrt(cos(x) - x)) }
    "1.198140234735592207439922" => { int_on(0, 3, |x| sqrt(max(0, cos(x)))) }
}

values! { essential_singularities:
    "0.367879441171442321595524" => { int(|x| exp(-1 / x) * (1 + 2 * x)) }
    "1.000000000000000000000000" => { int(|t| exp(-t / (1 - t)) / (1 - t)^2) }
    "0.279731763633044854569198" => { int_on(0, infinity, |x| exp(-x - 1 / x)) }
    "0.367879441171442321595524" => { int(|t| exp(-1 / t) / t^2) }
}

values! { exponential_decay:
    "1.772453850905516027298167" => { int_on(-infinity, infinity, |x| exp(-x^2)) }
    "1.772453850905516027298167" => { int_on(-infinity, infinity, |x| exp(-(x - 1000)^2)) }
    "1.772453850905516027298167" => { int_on(0, infinity, |t| exp(-t) / sqrt(t)) }
    "-1.570796326794896619231322" => { int_on(infinity, 0, |x| 1 / cosh(x)) }
    "6.493939402266829149096022" => { int_on(0, infinity, |t| t^3 / (exp(t) - 1)) }
    "-0.577215664901532860606512" => { int_on(0, infinity, |x| exp(-x) * ln(x)) }
    "0.822467033424113218236208" => { int_on(0, infinity, |x| ln(1 + exp(-x))) }
    "3.289868133696452872944830" => { int_on(-infinity, infinity, |x| x^2 * exp(x) / (1 + exp(x))^2) }
    "0.577215664901532860606512" => { int_on(-infinity, infinity, |x| x * exp(-x - exp(-x))) }
    "0.564189583547756286948079" => { int_on(0, infinity, |x| 1 - erf(x)) }
    "0.693147180559945309417232" => { int_on(0, infinity, |x| 1 - tanh(x)) }
    "1.098612288668109691395245" => { int_on(0, infinity, |x| (exp(-x) - exp(-3 * x)) / x) }
    "0.421024438240708333335627" => { int_on(0, infinity, |x| exp(-cosh(x))) }
    "1.995455957500138000418725" => { int_on(0, infinity, |x| x^-x) }
    "0.500000000000000000000000" => { int_on(0, infinity, |x| exp(-x) * sin(x)) }
    "2.467401100272339654708623" => { int_on(0, infinity, |x| x / sinh(x)) }
    "2.000000000000000000000000" => { int_on(0, infinity, |x| exp(-sqrt(x))) }
    "1.000000000000000000000000" => { int_on(0, infinity, |x| x^100 * exp(-x)) / gamma(101) }
    "2.807770242028519365221501" => { int_on(0, infinity, |x| 1 / gamma(x)) }
    "0.564189583547756286948079" => { int_on(0, infinity, erfc) }
}

values! { slow_decay:
    "10.000000000000000000000000" => { int_on(1, infinity, |x| x^-1.1) }
    "1000.000000000000000000000000" => { int_on(1, infinity, |x| x^-1.001) }
    "1.110720734539591561753970" => { int_on(0, infinity, |x| 1 / (1 + x^4)) }
    "3.141592653589793238462643" => { int_on(-infinity, infinity, |x| 1 / (1 + (x - 1000)^2)) }
    "2.177586090303602130500689" => { int_on(0, infinity, |x| ln(1 + x^2) / (1 + x^2)) }
    "1.131971753677420964324277" => { int_on(1, infinity, |x| atan(x) / x^2) }
    "4.132731354122492938469392" => { int_on(0, infinity, |x| exp(-ln(x)^2 / 2)) }
    "3.141592653589793238462643" => { int_on(0, infinity, |x| ln(1 + 1 / x^2)) }
    "2.177586090303602130500689" => { int_on(0, infinity, |x| (pi / 2 - atan(x))^2) }
    "1.442695040888963407359925" => { int_on(2, infinity, |x| 1 / (x * ln(x)^2)) }
    "0.666666666666666666666667" => { int_on(0, infinity, |x| (sqrt(1 + x^2) - x)^2) }
    "3.733453333874610859160899" => { int_on(0, infinity, |x| x^(1 / pi - 1) / (1 + x)) }
}

values! { kinks_before_a_tail:
    "2.000000000000000000000000" => { int_on(-infinity, infinity, |x| exp(-abs(x - 1))) }
    "0.545165705363684115015006" => { int_on(0, infinity, |x| abs(sin(x)) * exp(-x)) }
    "2.223737674388194215717638" => { int_on(-infinity, infinity, |x| max(0, exp(x) - 1) * exp(-x^2 / 2)) }
    "2.000000000000000000000000" => { int_on(0, infinity, |x| min(1, 1 / x^2)) }
    "0.581976706869326424385002" => { int_on(0, infinity, |x| floor(x) * exp(-x)) }
}

values! { oscillating_tails:
    "1.570796326794896619231322" => { int_on(0, infinity, |t| sin(t) / t) }
    "1.155727349790921717910093" => { int_on(-infinity, infinity, |t| cos(t) / (1 + t^2)) }
    "1.570796326794896619231322" => { int_on(0, infinity, |t| sin(t)^2 / t^2) }
    "0.626657068657750125603941" => { int_on(0, infinity, |t| sin(t^2)) }
    "1.253314137315500251207883" => { int_on(0, infinity, |t| cos(t) / sqrt(t)) }
    "-0.906688246195801749806567" => { int_on(0, infinity, |t| sin(t) * ln(t) / t) }
    "0.504067061906928371989856" => { int(|x| sin(1 / x)) }
    "0.323367431677778761399370" => { int(|x| cos(ln(x) / x) / x) }
    "-0.164745956771867292447305" => { int_on(0, infinity, |x| sin(x) * cos(2 * x) / (1 + x)) }
    "1.570796326794896619231322" => { int_on(0, infinity, |x| (1 - cos(x)) / x^2) }
}

values! { singular_inner_integrals:
    "1.570796326794896619231322" => { int_on(-1, 1, |x| int_on(0, sqrt(1 - x^2), |y| 1)) }
    "0.523598775598298873077107" => { int(|x| int_on(0, sqrt(1 - x^2), |y| sqrt(1 - (x^2 + y^2)))) }
    "0.444444444444444444444444" => { int(|x| int(|y| sqrt(x * y))) }
    "1.333333333333333333333333" => { int(|x| int_on(0, x, |y| 1 / sqrt(x - y))) }
    "3.141592653589793238462643" => { int(|x| int_on(0, x, |y| 1 / sqrt(y * (x - y)))) }
    "-0.613705638880109381165536" => { int_on(1, 2, |x| int(|y| ln(x * y))) }
    "0.946083070367183014941353" => { int(|x| int_on(0, x, cos) / x) }
}

values! { singular_corners:
    "1.762747174039086050465219" => { int(|x| int(|y| 1 / sqrt(x^2 + y^2))) }
    "0.459697694131860282599063" => { int(|x| int_on(x, 1, |y| sin(y) / y)) }
    "0.500000000000000000000000" => { int_on(0, infinity, |x| int_on(x, infinity, |y| exp(-y^2))) }
}

values! { separable_infinite_ranges:
    "0.250000000000000000000000" => { int_on(0, infinity, |x| int_on(0, infinity, |y| exp(-x - 2 * y) * x * y)) }
    "0.693147180559945309417232" => { int_on(0, infinity, |x| int_on(1, 2, |y| exp(-x * y))) }
    "15.749609945722419744290646" => { int_on(-infinity, infinity, |x| int_on(-infinity, infinity, |y| int_on(-infinity, infinity, |z| exp(-(x^2 + y^2 + z^2) / 2)))) }
}

values! { extreme_scales:
    "0.239811742000564725943866" => { int(|x| 1e500 * int(|y| 1e-500 * sin(x * y))) }
    "0.599601593625498007968127" => { let w = |p: real| p^300 * (1 - p)^200; int(|p| p * w(p) / int(w)) }
    "1.772453850905516027298167" => { 1e10000 * int_on(0, infinity, |x| 1e-10000 * exp(-x) / sqrt(x)) }
}

values! { slopes_on_infinite_ranges:
    "0.250000000000000000000000" => { L(|f: real -> dual| int_on(0, infinity, |t| exp(-2 * t) * f(t)^2), sin, cos) }
    "1.155727349790921717910093" => { L(|f: real -> dual| int_on(-infinity, infinity, |t| f(t) * cos(t)), |t| 0, |t| 1 / (1 + t^2)) }
    "3.297298411930978326083241" => { L(|n: real -> dual| int_on(0, infinity, |r| 4 * pi * r^2 * n(r)^(5 / 3)), |r| exp(-2 * r), |r| exp(-r)) }
    "25.975757609067316596384089" => { L(|a| int_on(0, infinity, |t| t^3 / (exp(t / a) - 1)), 1, 1) }
    "0.539827837277028981465405" => { L(|s| int_on(-infinity, infinity, |z| max(0, s * exp(0.2 * z - 0.02) - 1) * exp(-z^2 / 2)) / sqrt(2 * pi), 1, 1) }
    "-0.500000000000000000000000" => { L(|a| int_on(0, infinity, |x| exp(-a * x) * sin(x) / x), 1, 1) }
    "0.523598775598298873077107" => { L(|a| int_on(0, infinity, |x| atan(a * x) / (x * (1 + x^2))), 2, 1) }
    "-0.367879441171442321595524" => { L(|a| int_on(a, infinity, |x| exp(-x^2)), 1, 1) }
    "-0.288931837447730429477523" => { L(|a| int_on(0, infinity, |x| cos(a * x) / (1 + x^2)^2), 1, 1) }
    "0.264241117657115356808952" => { L(|m| int_on(0, infinity, |x| abs(x - m) * exp(-x)), 1, 1) }
}

values! { slopes_by_shape:
    "0.264463365849647702540798" => { let p = |k, x: real| x^(k - 1) * exp(-x) / gamma(k); L(|k| int_on(0, infinity, |x| -p(k, x) * ln(p(k, x))), 2.5, 1) }
    "15.580177442406252780674531" => { L(|a| D(|b| int_on(0, infinity, |x| x^(b - 1) * exp(-x)), a, 1), 0.5, 1) }
    "-0.072928011364059459201270" => { L(|k| int_on(0, infinity, |x| x * k * x^(k - 1) * exp(-x^k)), 1.5, 1) }
    "-0.072045508896336262713704" => { L(|v| int_on(-infinity, infinity, |x| (1 + x^2 / v)^(-(v + 1) / 2)), 3, 1) }
    "0.500000000000000000000000" => { L(|s| int_on(-infinity, infinity, |x| {let p = exp(-x^2 / (2 * s^2)) / (s * sqrt(2 * pi)); -p * ln(p)}), 2, 1) }
    "-4.400598859479439070658558" => { L(|a| int(|x| x^(a - 1) * (1 - x)^(a - 1)), 0.7, 1) }
}

values! { slopes_at_singular_ends:
    "-1.000000000000000000000000" => { L(|k| int(|t| ln(t^k)), 2, 1) }
    "0.333333333333333333333333" => { L(|a| int(|t| (t^a - 1) / ln(t)), 2, 1) }
    "-0.219383934395520273677164" => { L(|a| int(|t| exp(-a / t)), 1, 1) }
    "1.000000000000000000000000" => { L(|x| int_on(0, x, |t| 1 / sqrt(x - t)), 1, 1) }
    "0.312967919649320360252714" => { L(|a| int_on(0, a, |x| 1 / sqrt(cos(x) - cos(a))), 1, 1) }
}

unbounded!(harmonic_tail, Singular, { int_on(1, infinity, |x| 1 / x) });
unbounded!(logarithmic_tail, Singular, { int_on(2, infinity, |x| 1 / (x * ln(x))) });
unbounded!(endless_wave, Singular, { int_on(0, infinity, sin) });
unbounded!(halves_that_cancel, Singular, { int_on(-infinity, infinity, |x| x / (1 + x ^ 2)) });
unbounded!(pole_in_a_negligible_tail, Singular, { int_on(0, infinity, |x| exp(-x) / (x - 500)) });
unbounded!(nearly_removable, Singular, { int(|x| (sin(x) + 1e-40) / x) });
unbounded!(pole_at_a_right_angle, Singular, { int_on(0, pi / 2, tan) });
fails!(undefined_in_a_negligible_tail, Domain, "`sqrt`", {
    int_on(0, infinity, |x| exp(-x) * sqrt(1000 - x))
});

// The slope is 1, though that of the integrand is 0.
unbounded!(mass_escapes, NotDifferentiable, {
    L(|p| int_on(0, infinity, |t| p ^ 3 * exp(-p ^ 2 * t)), 0, 1)
});
unbounded!(infinite_off_the_point, NotDifferentiable, {
    L(|f: real -> dual| int(|t| f(t) ^ 2), |_t| 1, |t| 1 / sqrt(t))
});

#[test]
fn an_edge_just_inside_the_range_hides_no_pole() {
    let integral = dual_pcf! { int(|t| if t < 1e-20 { sqrt(1e-20 - t) / t } else { 1 }) };
    assert_eq!(integral.eval(goal(8)).unwrap().shortfall(), Some(Shortfall::Singular));
}

#[test]
fn a_limit_that_is_not_proved_to_be_on_an_edge_is_assumed_to_be() {
    let answer = dual_pcf! { int_on(0, 4 * atan(1), |x| sqrt(sin(x))) }.eval(goal(12)).unwrap();
    assert!(!answer.is_certain() && (answer.lo().to_f64() - 2.396_280_469_471).abs() < 1e-11);
}

#[test]
fn a_kink_that_a_guard_has_met_is_still_a_kink() {
    let integral = dual_pcf! {
        int_on(1, infinity, |t| (0 * sqrt(floor(t)) + 1 / t^2 - 6 / t^3 + 6 / t^4) * (t - floor(t)))
    };
    let answer = integral.eval(goal(1)).unwrap();
    assert!(answer.lo() < -0.046_527 && answer.hi() > -0.046_528, "{answer}");
}

// (π/2) √K J₁(2√K) for K = 1600. The phase is stationary at √K, which only a mean slope shows.
value!(wave_with_a_distant_stationary_point, 6, "-3.52218383", {
    int_on(0, infinity, |t| sin(t) * sin(1600 / t))
});
value!(tail_beyond_a_root, 15, "0.18393972058572116", {
    int_on(root(0, 2, |x| x ^ 3 + x - 2), infinity, |x| x * exp(-x ^ 2))
});

values! { slopes_of_slow_waves:
    "-0.577863674895460858955047" => { L(|a| int_on(0, infinity, |x| cos(a * x) / (1 + x^2)), 1, 1) }
    "1.570796326794896619231322" => { L(|a| int_on(0, infinity, |x| sin(a * x)^2 / x^2), 1, 1) }
}

values! { waves_with_exponential_parts:
    "0.785398163397448309615661" => { int_on(0, infinity, |x| (1 - exp(-x)) * sin(x) / x) }
    "2.070796326794896619231322" => { int_on(0, infinity, |x| sin(x) / x + exp(-x) * cos(x)) }
}

values! { powers_of_zero:
    "0.000000000000000000000000" => { int(|x| 0^x) }
}

// e E₁(1).
value!(coupled_half_lines, 10, "0.596347362323194", {
    int_on(0, infinity, |x| int_on(0, infinity, |y| exp(-x - y - x * y)))
});
value!(half_line_from_a_moving_start, 8, "1", {
    int_on(0, infinity, |x| int_on(x, infinity, |t| exp(-t) / t))
});
value!(slope_of_separable_half_lines, 15, "-1/4", {
    L(|a| int_on(0, infinity, |x| int_on(0, infinity, |y| exp(-a * x - y))), 2, 1)
});
// The integral is π/(4a).
value!(slope_on_a_quadrant, 10, "-0.785398163397448", {
    L(|a| int_on(0, infinity, |x| int_on(0, infinity, |y| 1 / (a + x ^ 2 + y ^ 2) ^ 2)), 1, 1)
});
// The integral is 2π/√(4a − 1).
value!(slope_on_the_plane, 6, "-2.41839915231229", {
    L(
        |a| {
            int_on(-infinity, infinity, |x| {
                int_on(-infinity, infinity, |y| exp(-a * x ^ 2 - x * y - y ^ 2))
            })
        },
        1,
        1,
    )
});
value!(inner_step_at_a_singular_end, 15, "-23/4", {
    int(|x| ln(x) / x * int(|y| if y < x { 5 } else { x }))
});
value!(edge_at_the_zero_of_a_function, 10, "0.9985681918", {
    int_on(-1.5, 0.7, |x| asin(pr(ln(1 + x ^ 2))))
});
// 5π/24.
value!(maximiser_times_a_singular_end, 15, "0.65449846949787359", {
    int(|x| sqrt(1 - x ^ 2) * argmax(|z| z - (z - 1 / 3) ^ 2))
});

// (1 − 1/e) π/4.
value!(disc_in_a_quadrant, 3, "0.496466325949718", {
    int_on(0, infinity, |x| int_on(0, infinity, |y| step(1 - x ^ 2 - y ^ 2) * exp(-x ^ 2 - y ^ 2)))
});

values! { kinks_that_move_along_the_line:
    "1.000000000000000000000000" => { L(|s| int_on(-infinity, infinity, |z| step(s * exp(z) - 1) * exp(-z^2)), 1, 1) }
    "2.000000000000000000000000" => { L(|c| D(|a| int_on(-infinity, infinity, |x| abs(x - a) * exp(-x^2)), c, 1), 0, 1) }
}

value!(kink_on_the_diagonal_of_a_quadrant, 12, "3/2", {
    int_on(0, infinity, |x| int_on(0, infinity, |y| max(x, y) * exp(-x - y)))
});
// 1 − 2e E₁(1).
value!(slope_by_a_coupling, 8, "-0.192694724646388", {
    L(|a| int_on(0, infinity, |x| int_on(0, infinity, |y| exp(-x - y - a * x * y))), 1, 1)
});
value!(functional_derivative_past_a_kink_under_a_pole, 15, "-4/9", {
    gradient(|f: real -> dual| int(|x| 1 / abs(f(x))), |x| x + 1)(0.5)
});
unbounded!(functional_derivative_where_a_kink_hides, NotDifferentiable, {
    gradient(|f: real -> dual| int(|t| atan(f(t) ^ 2 / t ^ 2)), |_t| 0)(0)
});

value!(narrow_dip_at_a_singular_point, 12, "0.991111070263820", {
    int(|x| sqrt(1 - exp(-1e4 * (x - 0.5) ^ 2) ^ 2))
});

values! { rarer_rules_of_expansion:
    "0.466740251709018185699022" => { int_on(0, infinity, |x| sin(x) / (x + ln(1 + x) + 1)) }
    "0.0412086248844899673654865" => { int(|x| (cos(x) - 1 + x^2 / 2) / x^4) }
    "-1.19314718055994530941723" => { int(|x| ((1 + x)^-2 - 1) / x) }
    "1.38042915880514797812643" => { int_on(0, pi / 4, |x| 1 / sqrt(1 - tan(x))) }
}
// The inner integral is expanded at 0, and then with the outer one at infinity.
value!(tail_of_a_removable_inner_quotient, 10, "0.785398163397448", {
    int_on(0, infinity, |x| exp(-x) * int_on(0, x, |t| sin(t) / t))
});

// The maximiser is enclosed as a set, however narrow.
value!(maximiser_over_a_singular_end, 10, "3/5", { int(|x| argmax(|y| -(y - 0.3) ^ 2) / sqrt(x)) });
value!(undefined_factor_of_an_empty_inner_range, 10, "0", {
    int(|y| int_on(0, max(0, cos(2)), |x| ln(y - 0.5) * x))
});
fails!(undefined_factor_of_an_inner_integral, Domain, "ln", { int(|y| int(|x| ln(y - 0.5) * x)) });

// −(Γ(9/2) + Γ(7/2))/2e.
value!(
    slope_with_a_factor_that_is_undefined_where_the_inner_range_is_empty,
    10,
    "-2.750833120106076",
    {
        let inner = |y: real| int_on(0, max(0, y - 1), |x| sqrt(y - 1) * x);
        L(|p| int_on(0, infinity, |y| exp(-p * y) * inner(y)), 1, 1)
    }
);

#[test]
fn a_root_that_is_a_set_does_not_cancel_at_a_singular_end() {
    let integral = dualpcf::dual_pcf! {
        let r = root(0, 1, |x| x - 0.25 - step(0) / 2);
        int(|t| (r - r) / sqrt(t))
    };
    let goal = dualpcf::Goal::decimals(3).timeout(std::time::Duration::from_secs(2));
    assert!(integral.eval(goal).unwrap().contains(-1..=1));
}
value!(rate_of_decay_from_the_root_of_a_function_with_a_jump, 10, "1.414213562373095", {
    let rate = root(0, 1, |x| if x < 0.2 { -1 } else { x * x - 0.5 });
    int_on(0, infinity, |t| exp(-rate * t))
});
