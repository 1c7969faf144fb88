//! A pendulum of length l, let go from rest at one radian, obeys
//!
//! ```text
//! θ′ = ω,   ω′ = −(g / l) sin θ.
//! ```
//!
//! Differentiating through the equation tells how its angle at a later time depends on l.

use dualpcf::{Error, Goal, dual_pcf};

pub(crate) fn main() -> Result<(), Error> {
    let angle_after_two_seconds = dual_pcf! {
        let g = 9.81;
        |length: dual| {
            // Component 0 is the angle, and component 1 its rate.
            let rec state: nat -> real -> dual = |component, time| if component == 0 {
                1 + int_on(0, time, |t| state(1, t))
            } else {
                int_on(0, time, |t| -g / length * sin(state(0, t)))
            };
            state(0, 2)
        }
    };

    let goal = Goal::decimals(20);
    println!("A pendulum of length 1 m, two seconds after it is let go at 1 rad");
    println!("  angle, in rad:          {}", angle_after_two_seconds.apply(1).eval(goal)?);
    println!("  by length, in rad / m:  {}", angle_after_two_seconds.derivative(1, 1).eval(goal)?);
    Ok(())
}
