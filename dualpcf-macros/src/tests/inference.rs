use super::{analyse, assert_refused, assert_type, tokens};

/// Well-typed programs with their types. They also seed the tests of robustness.
pub(super) const PROGRAMS: &[(&str, &str)] = &[
    ("1 + 2 * 3 ^ 4", "nat"),
    ("3 - 2", "real"),
    ("4 / 2", "real"),
    ("2 ^ -1", "real"),
    ("succ(3 - 2)", "nat"),
    ("let m = 3 - 2; if m == 1 { m } else { 0 }", "nat"),
    ("min(1, 2)", "real"),
    ("1 + in_δ 2", "dual"),
    ("1 <= 2 && !(0.5 > 1) || is_zero 3", "bool"),
    ("if tt then 1 else if ff then 2.0 else in_delta(3)", "dual"),
    ("1. + 1.e3 + 1.e-3 + 1_000.5e+1 + 0x10", "real"),
    // Both spellings of a function.
    ("λx:π.x", "real -> real"),
    ("λf:δ->δ.λx:δ.f(f x)", "(dual -> dual) -> dual -> dual"),
    ("λ x y. x * y", "dual -> dual -> dual"),
    ("λ(a, b):(ν, o). if b then a else 0", "(nat, bool) -> nat"),
    ("(λ_.0.5) 1", "real"),
    ("int λt. t * π", "real"),
    ("sup |t| t", "real"),
    ("|x||y: nat| -> real { y }", "dual -> nat -> real"),
    ("let λ = 2.0; (|λ2: real| λ * λ2)(λ)", "real"),
    ("let (λ, λ1) = ((1, 2), (0.5, 1)); λ.0 + λ1.0", "real"),
    // A parameter with no context accepts all that it can.
    ("|x| x * x", "dual -> dual"),
    ("|x| if 0 < x { x } else { 1 }", "real -> real"),
    ("|n| succ(n - 1)", "nat -> nat"),
    // A definition serves reals and duals.
    ("let f = |x| x * x - 2; let step = |x| x - f(x) / L(f, x, 1); step(step(1))", "real"),
    (
        "let twice = |f, x| f(f(x)); (twice(exp, 1), L(twice(exp), 0, 1), twice(sin, in_δ 1))",
        "(real, real, dual)",
    ),
    ("let s = sin; let c = max(0); (c(s(1)), c(s(in_δ 1)))", "(real, dual)"),
    ("|a: dual| { let f = |x| a * x; f(1) }", "dual -> dual"),
    ("let swap = |(a, b)| (b, a); swap((0.5, in_δ 1))", "(dual, real)"),
    ("let first = |p| p.0; first((0.5, true)) + ((1, (2, 3)).1.0)", "real"),
    // Conversions inside function types.
    ("let f: nat -> dual = |x: real| x; f", "nat -> dual"),
    ("let h = |g: (dual -> real) -> real| g(|x| 1); h(|f: real -> real| f(1))", "real"),
    ("let f = if true { sin } else { |x: real| x }; f(1)", "real"),
    // Built-ins as values.
    ("int(sin) + L(abs, 0, 1) + L(max, 0, 0, 1, 1) + L(int, exp, cos)", "real"),
    ("let fold = |op, x| op(x, x); fold((+), 1) * fold(min, 2)", "real"),
    ("let sin = 2; let L = 3; sin * L", "nat"),
    ("int_on(0, in_δ 1, |t| 1)", "dual"),
    ("root(0, 2, |t| t * t - 2) + argmax(|t| t - t * t)", "real"),
    ("L(|y| root(0, y + 1, |t| t * t - y), 2, 1)", "real"),
    // Derivatives.
    ("L(sin)", "real -> real -> real"),
    ("D(|x, y| x * y, 1)", "dual -> dual -> dual -> dual"),
    ("let d = L; d(|x, y| x * y, 1, 2, 3, 4)", "real"),
    ("let slope = |f| L(f); slope(sin, 0, 1)", "real"),
    ("let slope = |f, x| L(f, x, 1); slope(|x| x, 0)", "real"),
    ("L(|x| x, 0, 1) + L(|f| f(0.5), sin, cos)", "real"),
    ("L(|(x, f)| f(x), (1, sin), (0, cos))", "real"),
    ("L(|p: real -> (dual, dual)| p(1).0 * p(2).1, |t| (t, 1), |t| (1, t))", "real"),
    ("L(|a: nat -> dual| a(0) * a(1), |i| i + 1, |i| if i == 0 { 1 } else { 0 })", "real"),
    ("L(|f: real -> dual| int(f), |t| if 0.5 < t { 1 } else { 0 }, |t| 1)", "real"),
    // Recursion.
    ("let rec fact = |n| if n == 0 { 1 } else { n * fact(n - 1) }; fact", "nat -> nat"),
    (
        "let rec power = |n, x| if n == 0 { 1 } else { x * power(n - 1, x) }; power(3, 0.5) + L(power(3), 1, 1)",
        "real",
    ),
    ("let rec y = |x| 1 + int_on(0, x, y); y(1)", "real"),
    ("let rec (even, odd) = (|n| n == 0 || odd(n - 1), |n| n != 0 && even(n - 1)); even 4", "bool"),
    ("Y(|x: real| 1)", "real"),
    ("Y(cos)", "real"),
    ("Y(|f, n| if n == 0 { 1.0 } else { f(n - 1) / 2 }, 3)", "real"),
    ("let step = |f, n| if is_zero n then 0 else f (pred n); Y step", "nat -> nat"),
    ("let rec loop = |n| if n == 0 { 1 } else { loop(n - 1) }; loop 3", "nat"),
    ("let rec = 1; rec", "nat"),
    (
        "fn f(x: real) -> real { g(x) } const c: nat = 2; fn g(x: real) -> real { c * x } f(c())",
        "real",
    ),
    ("/// A comment.\nlet x = 1; /// Another.\nx", "nat"),
];

#[test]
fn programs_have_their_types() {
    for (source, ty) in PROGRAMS {
        assert_type(source, ty);
    }
}

#[test]
fn a_dual_never_reaches_a_test() {
    for source in [
        "let sign = |r| if 0 < r { 1 } else { 0 }; L(|x| sign(x), 0, 1)",
        "let id = |x| x; |x: dual| 0 < id(id(x))",
        "|x: dual| { let get = |_| x; 0 < get(1) }",
        "let call = |f, x| f(x); |x: dual| call(|r| 0 < r, x)",
        "|x: dual| 0 < (if true { |r| r } else { |r| 1 })(x)",
        "|x: dual| 0 < (1, x).1",
        "|x: dual| int_on(0, x, |t| if 0 < t { 1 } else { 2 })",
        "|x: dual| 0 < int(|t| x * t)",
        "|x: dual| 0 < root(0, 1, |t| t - x)",
        "0 < D(sin, 0, 1)",
        "|x: dual| { let rec f = |n, r| if n == 0 { 0 < r } else { f(n - 1, x) }; f(1, 1) }",
        "|x: dual| { let g = |k| k(x); g(|r| 0 < r) }",
        "L(|f: dual -> dual| f(1), |t| if 0 < t { 1 } else { 0 }, |t| 1)",
    ] {
        assert_refused(source, "a `dual` cannot be tested");
    }
}

#[test]
fn a_real_never_serves_as_a_natural() {
    for source in [
        "succ(0.5 - 1)",
        "succ(4 / 2)",
        "succ(-1)",
        "let square = |x| x * x; succ(square(2)) + square(0.5)",
        "int(|t| succ(t))",
    ] {
        assert_refused(source, "expected a `nat`");
    }
}

#[test]
fn one_mistake_gives_one_error() {
    for source in [
        "let f = |x| missing(x) + 1; L(f, f(1), missing(2))",
        "let f = |x: rael| x; L(f, 1, 1) + f(2)",
        "let x = 1 +; let y = x * 2; x(y)",
        "let f x = x; f(1) + f(2)",
        "let x = 1 let y = 2; x + y",
        "let (a, b) = 1; a + b",
        "max(1 +, 2) * 3",
        "let f = |p: (real, real)| p.0; f(1, 2)",
        "L(true, 1, 1) + 1",
        "(1, 2) + (3, 4)",
        "true == false",
        "|x: real| !x < 1",
        "fn f(x) -> real { x } f(1)",
        "fn f(x: real) { x } f(1)",
    ] {
        let errors = analyse(tokens(source), &[]).errors;
        assert_eq!(errors.len(), 1, "{source}\n{errors:#?}");
    }
}

#[test]
fn independent_mistakes_are_all_reported() {
    let source = "let a = 1 +; let b = sinn(1); let c = |x: dual| 0 < x; let d = true + 1;
                  L(|x| x * L(sin, 1, 1), 1, 1)";
    assert_eq!(analyse(tokens(source), &[]).errors.len(), 5);
}
