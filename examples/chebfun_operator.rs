//! An operator takes a function to a function. The one in Chebfun's paper on Fréchet derivatives is
//!
//! ```text
//! G(g)(x) = x + g(x)².
//! ```
//!
//! At g(u) = u², in the direction k, its derivative is the function y ↦ 2y²k(y).

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    let (derivative, by_hand) = dual_pcf! {
        let G = |g: dual -> dual, x: dual| x + g(x)^2;
        let (k, y) = (|u: dual| cos(u), 0.7);
        // The point is (u², y). The direction is (k, 0): g moves, and y stays.
        (L(G, |u| u^2, y, k, 0), 2 * y^2 * k(y))
    }
    .eval(Goal::decimals(30))?;

    println!("The operator G(g)(x) = x + g(x)², at g(u) = u² along k = cos, at y = 0.7");
    println!("  derivative: {derivative}");
    println!("  2y²k(y):    {by_hand}");
    Ok(())
}
