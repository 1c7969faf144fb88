//! Items of one crate, used in another.

use calculus::rug::Rational;
use calculus::{Curve, Enclosure, ErrorKind, Goal, dual_pcf};

fn goal() -> Goal {
    Goal::decimals(20)
}

#[track_caller]
fn check(answer: &Enclosure, numerator: i32, denominator: i32) {
    let value = Rational::from((numerator, denominator));
    assert!(answer.is_accurate() && answer.contains(&value), "{answer} is not {value}");
}

#[test]
fn an_imported_functional_is_differentiated_at_data() {
    // The data lie above the identity on [0, 1/4] and below it after; their integral is 1/4.
    let data = Curve::piecewise_linear([0, 1], [0.25, 0.25]).unwrap();
    check(&consumer::sensitivity(&data, 3.0).eval(goal()).unwrap(), 1, 1);
}

#[test]
fn imports_are_renamed_grouped_and_reexported() {
    let term = dual_pcf! {
        use functionals::{function::norm, vector::norm as norm2, length_squared, GRAVITY};
        use ::functionals::{power, slope};
        L(norm, |t| t, |t| 1) + L(norm2, (3, 4), (0, 1)) + L(length_squared, (3, 4), (1, 0))
            + slope(power(3), slope(power(2), 1)) + 100_000 * GRAVITY
    };
    check(&term.eval(goal()).unwrap(), 1 + 8 + 6 + 12 + 980_665, 1);
}

#[test]
fn plain_rust_needs_no_macro() {
    let [one, identity] = [vec![1], vec![0, 1]].map(|c| Curve::polynomial(c).unwrap());
    let gradient = functionals::function::norm().gradient(&identity, [&one, &identity], goal());
    let [by_one, by_identity] = &gradient.unwrap()[..] else { panic!("two directions") };
    check(by_one, 1, 1);
    check(by_identity, 2, 3);
}

#[test]
fn an_l_that_the_macro_cannot_see_is_still_an_error() {
    let slope = functionals::slope();
    let nested = dual_pcf! { L(|x| #(slope: (dual -> dual) -> real -> real)(|y| x * y, 1), 1, 1) };
    assert_eq!(nested.eval(goal()).unwrap_err().kind(), ErrorKind::NestedDerivative);
}

#[test]
fn mistakes_across_crates_match_their_snapshots() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
