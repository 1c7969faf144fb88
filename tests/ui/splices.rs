use dualpcf::dual_pcf;

fn main() {
    let (count, square) = (3, dual_pcf! { |x: dual| x * x });
    let _ = dual_pcf! { succ(#count) };
    let _ = dual_pcf! { #square(1) };
    let _ = dual_pcf! { L(#square, 1, 1) };
}
