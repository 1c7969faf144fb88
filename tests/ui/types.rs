#![allow(confusable_idents, mixed_script_confusables)]

use dualpcf::dual_pcf;

fn main() {
    let _ = dual_pcf! { |x: dual| if 0 < x { x } else { -x } };
    let _ = dual_pcf! { λx:δ. (0 <) x };
    let _ = dual_pcf! { |x: real| x == 0.5 };
    let _ = dual_pcf! { |x: real| x <= 0.5 };
    let _ = dual_pcf! { |x: real| x >= 0.5 };
    let _ = dual_pcf! { |x: dual| { let r: real = x; r } };
    let _ = dual_pcf! { succ(0.5) };
    let _ = dual_pcf! { int(1.5) };
    let _ = dual_pcf! { int(|x, y| x * y) };
    let _ = dual_pcf! { int(|n: nat| n) };
    let _ = dual_pcf! { let f = |n: nat| n; int(f) };
    let _ = dual_pcf! { sin + 1 };
    let _ = dual_pcf! { sin -1 };
    let _ = dual_pcf! { sin(cos) };
    let _ = dual_pcf! { if 1 { 1 } else { 2 } };
    let _ = dual_pcf! { if true { 1.0 } else { false } };
    let _ = dual_pcf! { true && 1 };
    let _ = dual_pcf! { |x: real| 2 (x + 1) };
    let _ = dual_pcf! { sin(1, 2) };
    let _ = dual_pcf! { let f = |(a, b)| a + b; f(1, 2) };
    let _ = dual_pcf! { let (a, b) = (1, 2, 3); a + b };
    let _ = dual_pcf! { (1, 2).2 };
    let _ = dual_pcf! { |p| p.0 };
    let _ = dual_pcf! { int(0, 1, |t| t) };
    let _ = dual_pcf! { root(|t| t, 0, 1) };
    let _ = dual_pcf! { argmax(|t| t, 0, 1) };
    let _ = dual_pcf! { (1, 2) + (3, 4) };
    let _ = dual_pcf! { |x: real| !x < 1 };
}
