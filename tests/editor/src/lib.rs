//! A comment with `^` marks the line above it: `error: WORDS` is a diagnostic on exactly those
//! tokens, and `defined: TEXT` says that go-to-definition leads to a line with that text.
//! No other diagnostic may appear.

use dualpcf::{Goal, Real, Term, dual_pcf};

dual_pcf! {
    pub fn square(x: dual) -> dual { x * x }
    pub fn broken(x: dual) -> real { x }
    //                               ^ error: nothing converts
}

pub fn correct(weight: f64) -> Term<Real> {
    dual_pcf! {
        use functionals::misfit;
        //               ^ defined: pub fn misfit
        use crate::{broken, square};
        //                  ^ defined: pub fn square
        L(|f| #weight * square(misfit(f)), cos, exp) + broken(1)
        //     ^ defined: weight: f64
    }
}

pub fn zero_test_on_a_dual() -> bool {
    let slope = dual_pcf! { L(|x: dual| if 0 < x { x } else { -x }, 0, 1) };
    //                                     ^ error: cannot be tested
    slope.eval(Goal::decimals(5)).is_ok()
}

pub fn several_mistakes() -> Term<Real> {
    dual_pcf! {
        use functionals::slope;
        let a = sinn(1);
        //      ^^^^ error: did you mean `sin`
        let b = 1 + ;
        //          ^ error: expected an expression
        L(|x| a * b * x * slope(sin, 1), 1, 1)
        //                ^^^^^ error: does not nest
    }
}
