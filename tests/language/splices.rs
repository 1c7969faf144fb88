use crate::check;
use dualpcf::rug::Rational;
use dualpcf::{Curve, Goal, dual_pcf};

#[test]
fn a_splice_borrows_any_rust_expression() {
    let (third, list) = (Rational::from((1, 3)), [0.5, 0.25]);
    check(dual_pcf! { #third + #third * #(list[1]) - #(i8::MAX) }, "-1519/12");
    assert_eq!(third * 3, 1);
}

#[test]
fn a_splice_may_have_any_type() {
    let (count, flag, square) = (3_u8, true, dual_pcf! { |x| x * x });
    let line = Curve::polynomial([1, 2]).unwrap();
    check(dual_pcf! { if #(flag: bool) { in_pi(succ #(count: nat)) } else { 0 } }, "4");
    check(dual_pcf! { L(#(square: dual -> dual), 3, 1) + int #(line: real -> real) }, "8");
    check(dual_pcf! { let (a, n) = #((0.5, count): (real, nat)); a ^ n }, "1/8");
}

#[test]
fn the_expansion_takes_no_name_from_the_user() {
    use std::ops::Add;
    mod rt {
        pub const CODE: u8 = 2;
    }
    use rt::CODE;
    let rt = 3;
    check(dual_pcf! { let rt = 10; rt * #rt + #(CODE.add(1)) }, "33");
}

#[test]
fn an_interval_is_covered() {
    let answer = dual_pcf! { 2 * #(1..=2) }.eval(Goal::decimals(5)).unwrap();
    assert!(answer.contains(2) && answer.contains(4) && !answer.contains(4.1));
}

#[test]
fn fragments_of_other_macros_keep_their_grouping() {
    macro_rules! scaled {
        ($name:ident, $factor:expr, $literal:literal, $rust:expr, $ty:ty) => {
            dual_pcf! { let $name: $ty = $factor * 2; $name * $literal + #$rust }
        };
    }
    check(scaled!(x, 1 + 2, -0.5, 3 + 4, real), "4");
}
