use crate::check;
use dualpcf::{Goal, dual_pcf};

dual_pcf! {
    fn later_plus_one(x: real) -> real { later(x) + ONE }
    fn later(x: real) -> real { 2 * x }
    const ONE: real = #(1_u8);

    fn even(n: nat) -> bool { n == 0 || odd(n - 1) }
    fn odd(n: nat) -> bool { n != 0 && even(n - 1) }
    fn factorial(n: nat) -> nat { if n == 0 { 1 } else { n * factorial(n - 1) } }

    #[cfg(any())]
    fn chosen() -> real { 1 }
}

dual_pcf! {
    #[cfg(test)]
    fn chosen() -> real { 2 }
}

macro_rules! module {
    ($module:ident, $visibility:vis, $value:literal) => {
        mod $module {
            dualpcf::dual_pcf! { $visibility fn value() -> real { $value } }
        }
    };
}

module!(one, pub, 1);
module!(two, pub, 2);
module!(three, pub(super), 3);

#[test]
fn items_name_each_other_in_any_order() {
    check(later_plus_one().apply(3), "7");
    assert!(!even().apply(5).eval(Goal::decimals(0)).unwrap());
    assert_eq!(factorial().apply(5).eval(Goal::decimals(0)).unwrap(), 120);
}

#[test]
fn equal_names_in_different_modules_stay_apart() {
    let digits = dual_pcf! {
        use one::value;
        use self::{two::value as tens, three::{value as hundreds}};
        value + 10 * tens() + 100 * hundreds
    };
    check(digits, "321");
}

#[test]
fn an_import_holds_in_its_block_only() {
    check(dual_pcf! { use one::value; { use two::value; value } * 10 + value }, "21");
}

#[test]
fn a_local_variable_does_not_hide_an_import() {
    let later = later();
    check(dual_pcf! { use later; later(1) + #(later: real -> real)(2) }, "6");
}

#[test]
fn a_macro_may_import_from_its_own_crate() {
    macro_rules! imported {
        ($path:path) => {
            dual_pcf! { use $crate::items::two::value as tens; use $path; 10 * tens + value }
        };
    }
    check(imported!(one::value), "21");
}

#[test]
fn attributes_apply_to_imports_too() {
    check(dual_pcf! { use crate::items::chosen; chosen }, "2");
}

#[test]
fn items_may_stand_in_a_function() {
    dual_pcf! { pub fn half(x: real) -> real { x / 2 } }
    check(dual_pcf! { use half; half(3) }, "3/2");
}
