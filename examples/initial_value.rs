//! The solution of y′ = v(y), y(0) = 0 is the fixed point of Picard's operator
//!
//! ```text
//! y ↦ (x ↦ ∫₀ˣ v(y(t)) dt).
//! ```
//!
//! The paper clamps the field to [−M, M], so that unfolding the fixed point converges.

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    let solution = dual_pcf! {
        let clamp = |M: nat, x: real| M * pr(x / M);
        let solve = |M: nat, v: real -> real|
            Y(|y: real -> real, x: real| int(|t| x * clamp(M, v(y(t * x)))));
        solve(4, |y| 1 + y^2)
    }
    .prepare();

    println!("The solution of y′ = 1 + y², y(0) = 0, which is tan x");
    for x in [0.25, 0.5, 1.0] {
        println!("  y({x:.2}) = {}", solution.eval(x, Goal::decimals(30))?);
    }
    Ok(())
}
