#![allow(confusable_idents, mixed_script_confusables)]

use dualpcf::dual_pcf;

fn main() {
    let _ = dual_pcf! { let energy = 1; enrgy };
    let _ = dual_pcf! { log(2) };
    let _ = dual_pcf! { 2 * weight };
    let _ = dual_pcf! { let f = |n| f(n); f };
    let _ = dual_pcf! { λx x };
    let _ = dual_pcf! { |x, x| x };
    let _ = dual_pcf! { sin() };
    let _ = dual_pcf! { let rec f = |n| g(n); let rec g = |n| f(n); f };
    let _ = dual_pcf! { relu(1) };
}
