use calculus::dual_pcf;

fn main() {
    let _ = dual_pcf! { use functionals::misfit; misfit(1) };
    let _ = dual_pcf! { use functionals::slope; L(|x| x * slope(sin, 1), 1, 1) };
    let _ = dual_pcf! { use functionals::slope; slope(|x| x * L(sin, 1, 1), 1) };
}
