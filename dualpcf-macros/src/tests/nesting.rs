use super::{analyse, assert_refused, tokens};

const NESTED: &str = "`L` does not nest";

pub(super) const LEGAL: &[&str] = &[
    "L(sin, L(cos, 1, 1), L(exp, 0, 1))",
    "L(|(x, f)| f(x), (L(cos, 1, 1), sin), (1, cos))",
    "D(sin, L(cos, 1, 1), 1)",
    "let s = |x: dual| x * x; s(L(s, 1, 1)) + L(s, 2, 1)",
    "let after = |f: dual -> dual, x: real| f(x - L(f, x, 1)); after(sin, L(cos, 1, 1))",
    "let (a, b) = (L(sin, 1, 1), 2.0); L(|x| b * x, a, 1)",
    "let go = |(x, c)| L(|y| c * y, x, 1); go((L(sin, 1, 1), 2.0))",
    "let call = |h, g| h(g); call(|f| L(f, 0, 1), sin) + call(|f| f(1), |x| x * L(sin, 0, 1))",
    "let rec newton = |n, f, x| if n == 0 { x } else { newton(n - 1, f, x - 1 / L(f, x, 1)) }; newton(3, exp, 1)",
    "let step = |f, x| x - L(f, x, 1); let twice = |g, x| g(g(x)); twice(step(twice(sin)), 1)",
    "int(|t| L(|x| x * t, t, 1)) + sup(|t| L(sin, t, 1))",
    "let slope = L(sin, 0, 1); let f = |x| x * x; slope + L(f, slope, 1)",
];

pub(super) const ILLEGAL: &[&str] = &[
    "L(|x| x * L(sin, 1, 1), 1, 1)",
    "D(|x| x * L(sin, 1, 1), 1, 1)",
    "L(|x| { let unused = L(sin, 1, 1); x }, 1, 1)",
    "L(|f| f(1), |t| L(sin, t, 1), |t| 1.0)",
    "L(|f| f(1), |t| 1.0, |t| L(sin, t, 1))",
    "L(|(x, f)| f(x), (1, |t| t * L(sin, 1, 1)), (1, cos))",
    "let s = L(sin, 1, 1); L(|x| s * x, 1, 1)",
    "let d = L; d(|x| x * L(sin, 1, 1), 1, 1)",
    "let scale = |a, x| a * x; L(scale(L(sin, 1, 1)), 1, 1)",
    "let go = |a| L(|x| a * x, 1, 1); go(go(1))",
    "let go = |d| L(|x| x * d(|y| x * y, 1, 1), 1, 1); go(L)",
    "let give = |k| k(|x| x * L(sin, 1, 1)); give(|f| L(f, 1, 1))",
    "let call = |h, g| h(g); call(|f| L(f, 0, 1), |x| x * L(sin, 0, 1))",
    "let (f, g) = (sin, |x| x * L(sin, 1, 1)); L(g, 1, 1)",
    "let positive = 0 < L(sin, 1, 1); L(if positive { sin } else { cos }, 1, 1)",
    "let h = if true { |f| f(1) } else { |f| L(f, 1, 1) }; h(|x| x * L(sin, 1, 1))",
    "let rec f: dual -> dual = |x| x * L(f, 1, 1); f(1)",
    "let step = |f, x| x * L(f, 1, 1); Y(step, 1)",
    "let rec go = |n, f| if n == 0 { L(f, 1, 1) } else { go(n - 1, |x| x * L(sin, 1, 1)) }; go(1, sin)",
    "fn f(x: dual) -> dual { g(x) } fn g(x: dual) -> dual { x * L(f, 1, 1) } f(1)",
];

#[test]
fn an_l_outside_what_is_differentiated_is_accepted() {
    for source in LEGAL {
        assert_eq!(analyse(tokens(source), &[]).errors, [""; 0], "{source}");
    }
}

#[test]
fn an_l_is_followed_into_what_is_differentiated() {
    for source in ILLEGAL {
        assert_refused(source, NESTED);
    }
}

#[test]
fn signatures_carry_l_to_importers() {
    let library = "
        pub fn slope(f: dual -> dual, x: real) -> real { L(f, x, 1) }
        pub fn call(k: (dual -> dual) -> dual, f: dual -> dual, g: dual -> dual) -> dual { k(f) + g(1) }
        pub fn give(k: (dual -> dual) -> dual) -> dual { k(|x| x * slope(sin, 1)) }
        pub const pair: (real, real) = (slope(sin, 1), 2);";
    let signatures = analyse(tokens(library), &[]).signatures;
    let prelude = "use library::{slope, call, give, pair};
        let bad = |x: dual| x * L(sin, 1, 1); let d = |f: dual -> dual| L(f, 1, 1);";
    for (source, is_legal) in [
        ("slope(sin, slope(cos, 1))", true),
        ("slope(bad, 1)", false),
        ("L(|x| x * slope(sin, 1), 1, 1)", false),
        ("call(d, sin, bad)", true),
        ("call(d, bad, sin)", false),
        ("call(|f| f(1), bad, bad) + call(d, sin, sin)", true),
        ("give(|f| f(1))", true),
        ("give(d)", false),
        ("let (_, b) = pair; L(|x| b * x, 1, 1)", true),
        ("let (a, _) = pair; L(|x| a * x, 1, 1)", false),
    ] {
        let errors = analyse(tokens(&format!("{prelude} {source}")), &signatures).errors;
        let nested = errors.iter().filter(|error| error.contains(NESTED)).count();
        assert_eq!([errors.len(), nested], [usize::from(!is_legal); 2], "{source}\n{errors:#?}");
    }
}
