//! The Legendre–Fenchel transform of a function f on [0, 1] is
//!
//! ```text
//! f*(p) = sup (px − f(x)).
//! ```
//!
//! Its derivative by p is the maximiser x. Where many points maximise, it is the set of them.

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    let (value, by_p, by_f, of_line) = dual_pcf! {
        let conjugate = |f: real -> dual, p: dual| sup(|x| p * x - f(x));
        (
            conjugate(exp, 2),
            L(conjugate(exp), 2, 1),
            L(|f: real -> dual| conjugate(f, 2), exp, |x| x^2),
            L(conjugate(|x| 2 * x), 2, 1),
        )
    }
    .eval(Goal::decimals(30))?;

    println!("The Legendre–Fenchel transform at p = 2");
    println!("  of exp, 2 ln 2 − 2:        {value}");
    println!("  derivative by p, ln 2:     {by_p}");
    println!("  along x², −(ln 2)²:        {by_f}");
    println!("  of 2x, derivative by p:    {of_line}");
    Ok(())
}
