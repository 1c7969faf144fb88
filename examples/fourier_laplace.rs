//! Fourier coefficients and the Laplace transform are linear in their function. So the derivative
//! of either, at any function and along k, is its own value at k.

use dualpcf::{Error, Goal, dual_pcf};

dual_pcf! {
    /// The n-th cosine coefficient of a function on [0, 1].
    fn fourier(n: nat, f: real -> dual) -> dual {
        2 * int(|t| f(t) * cos(2 * pi * n * t))
    }

    /// The Laplace transform at s of a function that is 0 beyond [0, 1].
    fn laplace(s: real, f: real -> dual) -> dual {
        int(|t| f(t) * exp(-s * t))
    }
}

pub(crate) fn main() -> Result<(), Error> {
    let goal = Goal::decimals(30);
    let (f, k) = (dual_pcf! { |t: real| sin(t) }, dual_pcf! { |t: real| t^2 });
    let functionals = [
        ("The third Fourier coefficient", fourier().apply(3)),
        ("The Laplace transform at 2", laplace().apply(2)),
    ];
    for (name, functional) in functionals {
        println!("{name}");
        println!("  value at t²:                {}", functional.apply(&k).eval(goal)?);
        println!("  derivative at sin along t²: {}", functional.derivative(&f, &k).eval(goal)?);
    }
    Ok(())
}
