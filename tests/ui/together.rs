use dualpcf::{Goal, dual_pcf};

fn main() {
    // Each mistake is reported, and nothing about the uses of `weight` and `term`.
    let weight = 2;
    let term = dual_pcf! {
        let a = #weight *;
        let b = |x: dual| if 0 < x { a } else { sqr(x) };
        L(|x| b(x) * L(b, 1, 1), true, #weight)
    };
    let _ = term.apply(1).eval(Goal::decimals(5));
}
