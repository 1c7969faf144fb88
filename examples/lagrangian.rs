//! A path q obeys the laws of motion when it makes the action ∫ 𝔏(q, q′) dt stationary among paths
//! with the same ends.
//!
//! As in the paper, the action is written as a functional of the velocity v, with q(t) = ∫₀ᵗ v. A
//! change k of the velocity keeps the ends fixed when ∫₀¹ k = 0.

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    let action = dual_pcf! {
        // A unit mass on a unit spring: kinetic less potential energy.
        let lagrangian = |q: dual, v: dual| v^2 / 2 - q^2 / 2;
        |v: real -> dual| int(|t| lagrangian(int_on(0, t, v), v(t)))
    };
    let change = dual_pcf! { |t: real| cos(pi * t) };

    // Both paths run from 0 to sin 1, and only the first solves q″ = −q.
    let paths = [
        ("q = sin t  ", dual_pcf! { |t: real| cos(t) }),
        ("q = t sin 1", dual_pcf! { |t: real| sin(1) }),
    ];
    println!("The first variation of a spring's action");
    for (path, velocity) in paths {
        println!("  at {path}: {}", action.derivative(velocity, &change).eval(Goal::decimals(30))?);
    }
    Ok(())
}
