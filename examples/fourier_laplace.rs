//! The Fourier and Laplace transforms are linear in their function. So the derivative of either, at
//! any function and along k, is its own value at k.

use dualpcf::{Error, Goal, dual_pcf};

dual_pcf! {
    /// The Fourier transform at w of an even function.
    fn fourier(w: real, f: real -> dual) -> dual {
        int_on(-infinity, infinity, |t| f(t) * cos(w * t))
    }

    /// The Laplace transform at s.
    fn laplace(s: real, f: real -> dual) -> dual {
        int_on(0, infinity, |t| f(t) * exp(-s * t))
    }
}

pub(crate) fn main() -> Result<(), Error> {
    let goal = Goal::decimals(30);
    let (f, k) = (dual_pcf! { |t: real| exp(-t^2) }, dual_pcf! { |t: real| 1 / (1 + t^2) });
    let functionals = [
        ("The Fourier transform at 3", fourier().apply(3)),
        ("The Laplace transform at 2", laplace().apply(2)),
    ];
    for (name, functional) in functionals {
        println!("{name}");
        println!("  value at k = 1/(1 + t²):         {}", functional.apply(&k).eval(goal)?);
        println!(
            "  derivative at exp(−t²) along k:  {}",
            functional.derivative(&f, &k).eval(goal)?
        );
    }
    Ok(())
}
