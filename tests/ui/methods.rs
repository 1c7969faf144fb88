use dualpcf::{Goal, dual_pcf};

fn main() {
    let goal = Goal::decimals(10);
    let _ = dual_pcf! { L(|x| x * x, 2) }.eval(goal);
    let _ = dual_pcf! { max(1) }.at_cost(1);
    let _ = dual_pcf! { |x: real| x * x }.derivative(1, 1);
}
