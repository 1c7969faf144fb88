use dualpcf::{Goal, dual_pcf};

dual_pcf! {
    pub fn wrong_body(x: dual) -> real { x }
    pub fn untyped(x) -> real { x }
    pub fn no_result(x: real) { x }
    pub fn no_parameters -> real { 1 }
    pub const no_type = 1;
    pub fn twice() -> real { 1 }
    pub fn twice() -> real { 2 }
}

dual_pcf! { pub struct Point; }
dual_pcf! { pub fn }
dual_pcf! { let one = 1; pub fn uses_let() -> real { one } }
dual_pcf! { pub fn first() -> real { 1 } 1 + 1; pub fn second() -> real { 2 } }

fn main() {
    // Broken items still have their names, so none of this is reported.
    let _ = (wrong_body().apply(1).eval(Goal::decimals(1)), untyped(), first(), second());
    let _ = dual_pcf! { use {wrong_body, untyped, no_result}; wrong_body(1) + untyped(2) + no_result(3) };

    let _ = dual_pcf! { use {twice, first as twice}; twice };
    let _ = dual_pcf! { use missing; missing };
}
