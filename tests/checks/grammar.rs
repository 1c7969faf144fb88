//! The forms of the language, as templates of source text.
//!
//! | in a template | meaning |
//! | --- | --- |
//! | `$real`, `$nat`, … | a hole for an expression of that sort |
//! | `$real[x: real; f($real): real]` | a hole in which these forms may be used too |
//! | `%` | `real` or `dual`, whichever is being generated |
//! | `@` | a number that makes a name fresh |

/// What is known of a program by construction. Each class takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Class {
    /// Analytic everywhere, with numbers of moderate size.
    Smooth,
    /// Locally Lipschitz.
    Kinked,
    /// Defined everywhere, but with jumps, cusps, sets and numbers of any size.
    Rough,
    /// Perhaps undefined.
    Partial,
}

pub type Forms = &'static [&'static str];

/// Forms by the class that they first belong to.
pub type Table = [Forms; 4];

/// Few and simple, so that ties and edges are hit often.
const CONSTANTS: Forms = &[
    "0",
    "0",
    "1",
    "1",
    "-1",
    "2",
    "0.5",
    "0.5",
    "-0.5",
    "0.25",
    "0.75",
    "1/3",
    "2/3",
    "0.1",
    "0.3",
    "-0.7",
    "1.5",
    "3",
    "-2",
    "pi",
    "pi/4",
    "sqrt(2)",
    "1/sqrt(2)",
    "ln(2)",
];

#[rustfmt::skip]
pub const EXTREMES: Forms = &[
    "1e-8", "1e-16", "1e-20", "1e-40", "1e-160", "1e-308", "4.9e-324", "1e-400", "1e-5000",
    "100", "709.8", "-745.2", "1e8", "1e16", "1e22", "1e155", "1.8e308", "-1e400", "1e5000",
    "2^53 + 1", "2^63", "2^64 - 1", "2^-1074", "2^1024", "1 + 1e-16", "1 - 1e-17", "1 + 1e-45",
    "0.5 + 1e-30", "pi/2", "sin(pi)", "exp(1) - 2.718281828459045", "sqrt(2)^2 - 2", "exp(-800)",
    "0.1 + 0.2 - 0.3", "#(0.1)", "#(5e-324)", "#(0.0..=1.0)", "#(-0.001..=0.001)",
    "#(0.5..=0.5000001)",
];

pub const LEAVES: Table = [CONSTANTS, &[], EXTREMES, &[]];

#[rustfmt::skip]
pub const OPERATIONS: Table = [
    &[
        "$% + $%", "$% + $%", "$% - $%", "$% - $%", "$% * $%", "$% * $%", "$% * $%", "-$%",
        "$const * $%", "$% - $const", "$%^2", "$%^3", "$entire($%)", "$entire($%)", "$entire($%)",
        "$entire($%)", "$% / (1 + $%^2)", "$% / (2 + sin($%))", "ln(1 + $%^2)", "sqrt(0.01 + $%^2)",
        "tan(sin($%))", "asin(tanh($%) / 2)", "acos(cos($%) * 0.9)", "(1 + $%^2)^$exponent",
        "acosh(2 + sin($%))", "atanh(sin($%) / 2)", "gamma(2 + sin($%))", "ln_gamma(0.5 + $%^2)",
        "(2 + cos($%))^atan($%)", "$%^$count", "in_pi($nat) * $%",
        "#(Curve::polynomial([$sample, $sample, $sample, $sample])?: % -> %)($%)",
        "{ let a@: % = $%; $%[a@: %] }",
        "{ let a@: % = $%; sin(a@)^2 + cos(a@)^2 - 1 + $%[a@: %] }",
        "{ let f@ = |x@: %| $%[x@: %]; f@($%) - $%[f@($%): %] }",
        "{ let p@ = ($%, $%); $%[p@.0: %; p@.1: %] }",
        "(|f@: % -> %, x@: %| f@(f@(x@)))(|y@: %| sin($%[y@: %]), $%)",
        "{ let rec f@: nat -> % -> % = |n@: nat, x@: %| if n@ == 0 { x@ } \
         else { f@(pred(n@), atan($%[x@: %; n@: nat])) }; f@($count, $%) }",
        "{ let rec f@: nat -> (%, %) = |n@: nat| if is_zero(n@) { ($%, 1.0) } \
         else { let p@ = f@(pred(n@)); (p@.1, cos($%[p@.0: %; p@.1: %])) }; f@($count).0 }",
    ],
    &[
        "abs($%)", "abs($%)", "abs($% - $const)", "max($%, $%)", "max($%, $%)", "min($%, $%)",
        "min($%, $%)", "max(0, $%)", "pr($%)", "pr($%)", "abs($%)^1.5", "max(0, $%)^2",
        "{ let a@: % = $%; max(a@, -a@) }",
        "{ let a@: % = $%; min(a@ * (a@ + 1), a@^2 + a@) }",
        "{ let a@: real = $real; if a@ < 0 { a@ * $% } else { sin(a@) } }",
        "#(Curve::piecewise_linear([0.0, 0.25, 0.5, 1.0], \
         [$sample, $sample, $sample, $sample])?: % -> %)($%)",
    ],
    &[
        "if $bool { $% } else { $% }", "if $bool { $% } else { $% }",
        "if $real < $const { $% } else { $% }",
        "(if $bool { |x@: %| $%[x@: %] } else { |x@: %| $entire(x@) })($%)",
        "(if $bool { ($%, 0.0) } else { (1.0, $%) }).1",
        "sqrt(abs($%))", "sqrt($%^2)", "sqrt(max(0, $%))", "sqrt(1 - pr($%)^2)", "abs($%)^(1/3)",
        "asin(pr($%))", "acos(cos($%))", "ln(exp($%))", "ln(1e-30 + abs($%))", "exp($%)", "$%^17",
        "$% / (1e-12 + $%^2)", "$entire(30 * $%)", "exp(-1e4 * ($% - $const)^2)",
        "{ let a@: % = $%; (a@ + $%) - a@ }", "($% + 1e17) - 1e17", "(exp(1e-18 * $%) - 1) * 1e18",
        "1e-310 * $% * 1e310", "1e300 * $% * $% * 1e-300",
    ],
    &[
        "$% / $%", "$% / $%", "1 / $%", "$%^$%", "$%^$exponent", "$%^$exponent", "sqrt($%)",
        "sqrt($%)", "ln($%)", "ln(abs($%))", "tan($%)", "asin($%)", "acos($%)", "sqrt(1 - $%^2)",
        "atan(1 / $%)", "0 * $%", "{ let a@: % = $%; $entire(a@) / a@ }",
        "{ let a@: % = $%; a@ * ln(a@) }",
    ],
];

#[rustfmt::skip]
pub const BINDERS: Table = [
    &[
        "int(|x@: real| $%[x@: real])", "int(|x@: real| $%[x@: real])",
        "int_on($const, $const, |x@: real| $%[x@: real])",
        "int_on($const, 2 * sin($%), |x@: %| $%[x@: %])",
        "int_on(atan($%), cos($%), |x@: %| $%[x@: %])",
        "{ let a@: % = sin($%); root(-2, 2, |x@: real| x@ + x@^3 / 3 - a@) }",
        "{ let a@: % = $%; Y(|x@: %| a@ + $const * sin(x@) / 4) }",
        "{ let a@: % = $%; let rec y@: real -> % = |x@: real| $const + \
         int_on(0, x@, |t@: real| sin($%[y@(t@): %; t@: real] + a@)); y@($unit) }",
    ],
    &[
        "sup(|x@: real| $%[x@: real])", "inf(|x@: real| $%[x@: real])",
        "sup_on($const, $const, |x@: real| $%[x@: real])",
        "inf_on(sin($%), $const, |x@: %| $%[x@: %])",
        "int(|x@: real| abs($%[x@: real] - $%))", "int(|x@: real| max($%[x@: real], x@ * $%))",
        "{ let a@: % = pr($%); root(-2, 2, |x@: real| max(x@, 2 * x@) - a@) }",
        "{ let a@: % = $%; Y(|x@: %| pr(a@ - x@) / 2) }",
        "{ let a@: % = $%; let rec s@: nat -> % = |n@: nat| \
         (sin(a@ + n@) + pr(s@(n@ + 1))) / 4; s@(0) }",
        "Y(|y@: real -> %| |x@: real| int(|t@: real| \
         x@ * 2 * pr($%[y@(t@ * x@): %] / 2)))($unit)",
        "Y(|y@: nat -> real -> %| |i@: nat, x@: real| int(|t@: real| x@ * \
         pr(if i@ == 0 { 1 - y@(1, t@ * x@) } else { $%[y@(0, t@ * x@): %] })))(1, $unit)",
    ],
    &[
        "argmax(|x@: real| $%[x@: real])", "argmax(|x@: real| $%[x@: real] - (x@ - $unit)^2)",
        "int(|x@: real| if $real[x@: real] < $real { $%[x@: real] } else { $% })",
        "int(|x@: real| x@^$fraction * $%[x@: real])",
        "int(|x@: real| sqrt(1 - x@^2) * $%[x@: real])",
        "int(|x@: real| sqrt(int(|y@: real| x@ + $const * (2 * y@ - 1))) * $%[x@: real])",
        "sup(|x@: real| $%[x@: real] * sin(7 * x@))",
        "int_on($%, $%, |x@: %| $%[x@: %])", "sup_on($%, $%, |x@: %| $%[x@: %])",
        "{ let rec f@: real -> % = |x@: real| if 1 < x@ { f@(x@ - 0.75) } \
         else { $%[x@: real] }; f@(4 * pr($real)) }",
    ],
    &[
        "root($const, $const, |x@: real| $%[x@: real])",
        "root(-1, 2, |x@: real| x@ - pr($%[x@: real]))",
        "root($%, $%, |x@: real| $%[x@: real] - $%)",
        "{ let f@ = |x@: real| $%[x@: real]; root(0, 1, |y@: real| f@(y@) - f@($unit)) }",
        "Y(|x@: %| $%[x@: %])", "Y(|x@: %| pr($%[x@: %]) / 2)",
        "Y(|p@: (%, %)| (cos(p@.1) / 2, pr($%[p@.0: %]))).1",
        "int(|x@: real| $%[x@: real] / x@^$fraction)", "int(|x@: real| ln(x@) * $%[x@: real])",
        "int(|x@: real| $%[x@: real] / sqrt(1 - x@))",
        "{ let rec y@: real -> % = |x@: real| $% + \
         int_on($const, x@, |t@: real| $%[y@(t@): %; t@: real]); y@($const) }",
        "{ let rec y@: real -> % = |x@: real| $%[x@: real] + \
         int_on(0, x@, |t@: real| $%[y@(t@): %; x@: real; y@(t@ / 2): %]) / 2; y@($unit) }",
        "{ let rec f@: real -> % = |x@: real| $%[x@: real] + pr(f@($real[x@: real])) / 8; f@($real) }",
    ],
];

#[rustfmt::skip]
pub const USES_OF_L: Forms = &[
    "L(|x@: dual| $dual[x@: dual], $real, 1)", "L(|x@: dual| $dual[x@: dual], $const, $real)",
    "L(|x@: dual, y@: dual| $dual[x@: dual; y@: dual], $const, $const, $const, $const)",
    "L(|p@: (dual, dual)| $dual[p@.0: dual; p@.1: dual], ($const, $const), (1, $const))",
    "L(|f@: real -> dual| $dual[f@($real): dual], |t@: real| $real[t@: real], |t@: real| $real[t@: real])",
    "L(|f@: dual -> dual| $dual[f@($dual): dual], $function, $function)",
    "L(|f@: real -> dual| $over(|x@: real| $dual[f@(x@): dual; x@: real]), $function, $function)",
];

#[rustfmt::skip]
pub const USES_OF_D: Forms = &[
    "D(|x@: dual| $dual[x@: dual], $dual, 1)", "D(|x@: dual| $dual[x@: dual], $dual, $dual)",
    "D(|x@: dual| D(|y@: dual| $dual[y@: dual], x@, 1), $dual, 1)",
    "D(|x@: dual| D(|y@: dual| $dual[x@: dual; y@: dual], $dual, 1), $const, 1)",
    "D(|f@: dual -> dual| $dual[f@($dual): dual; D(f@, $dual, 1): dual], $function, $function)",
];

/// Functions that are positive inside [0, 1] and 0 at an end.
#[rustfmt::skip]
const VANISHING: Forms = &[
    "x", "x", "1 - x", "x * (1 - x)", "1 - x^2", "x - x^3", "sin(x)", "sin(pi * x)",
    "cos(pi * x / 2)", "1 - cos(x)", "exp(x) - 1", "x - sin(x)", "tan(x) - x", "-ln(x / 2 + 0.5)",
    "ln(1 + x)", "acos(x)", "pi / 2 - asin(x)", "erf(x)", "cosh(x) - 1", "1 - sqrt(x)", "exp(-1 / x)",
    "1 - x^x", "-x * ln(x)", "x^$fraction", "1 / (1 - ln(x))", "x * (1e-9 + x)", "atan(x^2)",
];

/// The identity on duals, by way of a recursion or a binder.
#[rustfmt::skip]
const IDENTITIES: Forms = &[
    "{ let rec same: nat -> dual -> dual = |n: nat, u: dual| \
     if n == 0 { u } else { same(pred(n), u) }; same(40) }",
    "|v: dual| { let rec held: nat -> dual = |n: nat| if n == 0 { v } else { held(pred(n)) }; held(40) }",
    "|v: dual| int(|s: real| 2 * s * v)",
    "|v: dual| root(v - 1, v + 2, |s: real| s - v)",
    "|v: dual| sup(|s: real| v - (s - 0.5)^2)",
    "|v: dual| Y(|u: dual| (u + v) / 2)",
    "|v: dual| { let rec z: real -> dual = |s: real| int_on(0, s, |r: real| v + r * v - z(r)); z(1) }",
];

/// The forms of a sort that is not a number: those that end the growth, and those that go on.
#[rustfmt::skip]
pub fn forms_of(sort: &str, class: Class) -> (Forms, Forms) {
    match sort {
        "const" => (CONSTANTS, &[]),
        "unit" => (&["0.5", "1", "0.25", "1/3", "0", "0.7", "pi/4", "0.999"], &[]),
        "count" => (&["0", "1", "2", "3", "5"], &[]),
        "sample" => (&["0.0", "1.0", "-1.0", "0.5", "0.5", "0.125", "2.0"], &[]),
        "fraction" => (&["0.5", "(1/3)", "0.75", "0.1", "(1/pi)"], &[]),
        "exponent" => (&["-1", "-2", "0.5", "-0.5", "(1/3)", "1.5", "(5/3)", "0", "pi"], &[]),
        "entire" => (&["sin", "cos", "sin", "cos", "exp", "atan", "sinh", "cosh", "tanh", "erf", "asinh", "erfc"], &[]),
        "scale" => (&["1e-3", "1e-9", "1e-17", "1e-160", "1e-320", "1e3", "1e18", "1e300", "-1/3", "pi"], &[]),
        "magnitude" => (&["1e-10000", "1e10000", "1e-400", "1e400", "1e-120", "exp(-3000)"], &[]),
        "offset" => (&["0", "0", "1", "-pi", "1/3", "1000", "1e16", "-1e40"], &[]),
        "identity" => (IDENTITIES, &[]),
        "vanishing" => (VANISHING, &[]),
        "over" if class == Class::Smooth => (&["int"], &[]),
        "over" => (&["int", "int", "sup", "inf"], &[]),
        "function" => (&["|x@: dual| $dual[x@: dual]"], &[]),
        "nat" if class < Class::Rough => (&["0", "1", "2", "3"], &["succ($nat)", "pred($nat)", "$nat + $nat"]),
        "nat" => (&["0", "1", "2", "7"], &[
            "succ($nat)", "pred($nat)", "$nat + $nat", "$nat * $nat", "$nat^$count",
            "if $bool { $nat } else { $nat }", "if $real < $real { $nat } else { $nat }",
        ]),
        "bool" => (&["$real < $const", "$const < $real", "true", "false"], &[
            "$real < $real", "$real < $real", "0 < $real", "$nat == $nat", "$nat < $nat",
            "is_zero($nat)", "!$bool", "$bool && $bool", "$bool || $bool",
        ]),
        _ => panic!("no sort is called {sort}"),
    }
}
