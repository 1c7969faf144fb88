//! Up to a constant, the Thomas–Fermi kinetic energy of electrons of density n in the unit cube is
//!
//! ```text
//! T(n) = ∫∫∫ n^(5/3) dx dy dz.
//! ```
//!
//! Its derivative along k, 5/3 ∫∫∫ n^(2/3) k, is the energy that it takes to add the density k.

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    let energy = dual_pcf! {
        |n: real -> real -> real -> dual| int(|x| int(|y| int(|z| n(x, y, z)^(5/3))))
    };
    let density = dual_pcf! { |x: real, y: real, z: real| 2 + x * y - z };
    let added = dual_pcf! { |x: real, y: real, z: real| x * z };

    let goal = Goal::decimals(12);
    println!("The Thomas–Fermi energy of the density 2 + xy − z");
    println!("  value:               {}", energy.apply(&density).eval(goal)?);
    println!("  derivative along xz: {}", energy.derivative(&density, &added).eval(goal)?);
    Ok(())
}
