use dualpcf::dual_pcf;

fn main() {
    let _ = dual_pcf! { L(|x: real| x * x, 1, 1) };
    let _ = dual_pcf! { let f = |x: real| x * x; L(f, 1, 1) };
    let _ = dual_pcf! { L(|n: nat, x: dual| x ^ n, 2, 1, 0, 1) };
    let _ = dual_pcf! { |x: dual| L(sin, x, 1) };
    let _ = dual_pcf! { L(2, 1, 1) };
    let _ = dual_pcf! { L(|x| (x, x), 1, 1) };
    let _ = dual_pcf! { L(|b: bool| 1, true, true) };
    let _ = dual_pcf! { L(|g: (real -> dual) -> dual| g(sin), int, sup) };
    let _ = dual_pcf! { L(|x, y| x * y, 1, 1) + 1 };
    let _ = dual_pcf! { L(|x| x * L(|y| x + y, 1, 1), 1, 1) };
    let _ = dual_pcf! { let slope = |f| L(f, 0, 1); D(|x| slope(|y| x * y), 1, 1) };
    let _ = dual_pcf! { L(|x, y| x * y, (1, 2), (1, 0)) };
    let _ = dual_pcf! { L(|f: dual -> dual| f(1), |t: real| t, cos) };
    let _ = dual_pcf! { L(|b| int_on(0, b, |t: real| t), 1, 1) };
}
