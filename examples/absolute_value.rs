//! The absolute value has no derivative at 0, but it has a Clarke derivative: the set [−1, 1] of
//! all slopes between those on either side.

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    println!("The absolute value, max(x, −x)");
    for x in [-2, 0, 2] {
        let slope = dual_pcf! {
            let abs = |x: dual| max(x, -x);
            L(abs, #x, 1)
        };
        println!("  slope at {x:2}: {}", slope.eval(Goal::decimals(30))?);
    }
    Ok(())
}
