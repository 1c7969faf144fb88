#![allow(confusable_idents, mixed_script_confusables)]

use dualpcf::dual_pcf;

fn main() {
    let _ = dual_pcf! { 1 + };
    let _ = dual_pcf! { (1, 2 *) };
    let _ = dual_pcf! { 1 + () };
    let _ = dual_pcf! { 1 + [2] };
    let _ = dual_pcf! { max(1; 2) };
    let _ = dual_pcf! { "one" };
    let _ = dual_pcf! { 1.5f64 };
    let _ = dual_pcf! { 2x };
    let _ = dual_pcf! { .5 };
    let _ = dual_pcf! { 2 ** 3 };
    let _ = dual_pcf! { 1 < 2 < 3 };
    let _ = dual_pcf! { 2 as real };
    let _ = dual_pcf! { std::f64::consts::PI };
    let _ = dual_pcf! { let x = 1 in x };
    let _ = dual_pcf! { let x = 1 let y = 2; x + y };
    let _ = dual_pcf! { let x = 1; x; };
    let _ = dual_pcf! { let x = 1; x; x };
    let _ = dual_pcf! { let x = 1; };
    let _ = dual_pcf! { let mut x = 1; x };
    let _ = dual_pcf! { let f x = x; f 1 };
    let _ = dual_pcf! { let 1 = 1; 1 };
    let _ = dual_pcf! { let () = 1; 1 };
    let _ = dual_pcf! { let x: () = 1; x };
    let _ = dual_pcf! { let x: f64 = 1; x };
    let _ = dual_pcf! { let f: fn(real) = 1; f };
    let _ = dual_pcf! { let x: = 1; x };
    let _ = dual_pcf! { 1 + let x = 1; x };
    let _ = dual_pcf! { if 1 = 1 { 1 } else { 2 } };
    let _ = dual_pcf! { if true { 1 } };
    let _ = dual_pcf! { if true; 1 };
    let _ = dual_pcf! { if true { 1 } else 2 };
    let _ = dual_pcf! { for i in 0..3 { i } };
    let _ = dual_pcf! { match 1 { _ => 2 } };
    let _ = dual_pcf! { return 1 };
    let _ = dual_pcf! { move |x| x };
    let _ = dual_pcf! { || 1 };
    let _ = dual_pcf! { 2 * |x| + 1 };
    let _ = dual_pcf! { |x - 1| };
    let _ = dual_pcf! { |x| -> real x };
    let _ = dual_pcf! { λx:δ, x };
    let _ = dual_pcf! { pi.sin() };
    let _ = dual_pcf! { (1, 2).- };
    let _ = dual_pcf! { #self.x };
    let _ = dual_pcf! { # + 1 };
    let _ = dual_pcf! { #(: nat) };
    let _ = dual_pcf! { #(1: nat nat) };
    let _ = dual_pcf! { { pub fn f() -> real { 1 } f } };
    let _ = dual_pcf! { use a::*; 1 };
    let _ = dual_pcf! { use a::; 1 };
    let _ = dual_pcf! {};
    let _ = dual_pcf! { 5 % 2 };
    let _ = dual_pcf! { let x = 1; x += 1; x };
    let _ = dual_pcf! { true ? 1 : 0 };
    let _ = dual_pcf! { if true & false { 1 } else { 0 } };
    let _ = dual_pcf! { x => x };
    let _ = dual_pcf! { λx -> x };
    let _ = dual_pcf! { int(0..1) };
    let _ = dual_pcf! { 3! };
    let _ = dual_pcf! { (1: real) };
    let _ = dual_pcf! { (< 0) };
    let _ = dual_pcf! { pi.powi(2) };
    let _ = dual_pcf! { (1, 2).first };
    let _ = dual_pcf! { let match = 1; 1 };
    let _ = dual_pcf! { loop { 1 } };
    let _ = dual_pcf! { let x = 1; x = 2; x };
    macro_rules! field {
        ($position:expr) => {
            dual_pcf! { (1, 2).$position }
        };
    }
    let _ = field!(0 + 1);
}
