use dualpcf::dual_pcf;

fn main() {
    let (n, xs) = (3, [1.0, 2.0]);
    let _ = dual_pcf! { int_on(-inf, inf, |x| exp(-x^2)) };
    let _ = dual_pcf! { sup_on(0, inf, atan) };
    let _ = dual_pcf! { sum(0, 2.5, |i| i) };
    let _ = dual_pcf! { sum(0, #n, |i| i) };
    let _ = dual_pcf! { sum(|i| i, 0, 3) };
    let _ = dual_pcf! { #xs[0.5] };
    let _ = dual_pcf! { let f = |i: nat| i; f[0] };
    let _ = dual_pcf! { ode(|t, y| y, 0, true) };
    let _ = dual_pcf! { ode(|y| -y, 0, 1) };
    let _ = dual_pcf! { ode(|t, (x, v)| (v, -x), 0, 1) };
    let _ = dual_pcf! { gradient(|w: nat -> dual| w(0), |i| 1, 0.5) };
    let _ = dual_pcf! { gradient(|w: bool -> dual| w(true), |b| 1) };
    let _ = dual_pcf! { gradient(|f: real -> real| int(f), sin) };
    let _ = dual_pcf! { gradient(|f: real -> dual| L(sin, 0, 1) * int(f), sin) };
    let _ = dual_pcf! { |x: dual| floor(x) };
    let _ = dual_pcf! { let L = 2; L(sin, 0, 1) };
    let _ = dual_pcf! { |i: nat| i == #(3) };
    let _ = dual_pcf! { let a = 2 a + 1 };
    let _ = dual_pcf! {
        let a = sin(2)
        (a + 1) * 3
    };
}
