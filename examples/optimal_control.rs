//! Optimal control: braking a pendulum with little fuel.
//!
//! The pendulum is let go at one radian, and a motor applies the torque u(t):
//!
//! ```text
//! θ′ = ω,   ω′ = u − sin θ.
//! ```
//!
//! We pay for the swing that is left at time 6, for the motor's heat, and for its fuel:
//!
//! ```text
//! J(u) = (θ(6)² + ω(6)²) / 2 + ∫₀⁶ (u² / 2 + |u| / 4) dt.
//! ```
//!
//! The torque is linear between knots, and we descend along J's derivative by each knot, taken
//! through the differential equation. No adjoint equation is written down. Where the motor is off,
//! |u| makes that derivative a set; if the set contains 0, the motor stays off. So the best control
//! brakes in bursts, when the pendulum is fastest, and coasts in between.

mod figure;

use dualpcf::{Arrow, Curve, Dual, Enclosure, Error, Goal, Real, Term, dual_pcf};
use figure::{Layer, Panel};
use std::time::Duration;

dual_pcf! {
    /// The angle and its rate, as functions of time.
    fn motion(u: real -> dual) -> (real -> dual, real -> dual) {
        let rec (angle, rate) = (
            |time| 1 + int_on(0, time, rate),
            |time| int_on(0, time, |t| u(t) - sin(angle(t))),
        );
        (angle, rate)
    }

    fn angle(u: real -> dual) -> real -> dual { motion(u).0 }

    fn cost(u: real -> dual) -> dual {
        let (angle, rate) = motion(u);
        (angle(6)^2 + rate(6)^2) / 2 + int_on(0, 6, |t| u(t)^2 / 2 + abs(u(t)) / 4)
    }
}

const KNOTS: usize = 13;
const STEPS: usize = 12;
const GOAL: Goal = Goal::decimals(9).timeout(Duration::MAX);

/// The torque at the times 0, 0.5, …, 6.
type Torques = [f64; KNOTS];

fn control(torques: Torques) -> Result<Curve, Error> {
    Curve::piecewise_linear((0..KNOTS).map(|knot| knot as f64 / 2.0), torques)
}

/// For each knot, the slope of the cost that is nearest to 0.
fn slopes(torques: Torques) -> Result<Vec<f64>, Error> {
    let hat = |knot| control(std::array::from_fn(|other| f64::from(other == knot)));
    let hats = (0..KNOTS).map(hat).collect::<Result<Vec<_>, _>>()?;
    let gradient = cost().gradient(control(torques)?, hats, GOAL)?;
    Ok(gradient.iter().map(Enclosure::to_f64_bounds).map(|(lo, hi)| 0f64.clamp(lo, hi)).collect())
}

/// Halves a step downhill until it is proved to cost less than `price`.
fn descend(torques: Torques, price: &Enclosure) -> Result<Option<(Torques, Enclosure)>, Error> {
    let slopes = slopes(torques)?;
    for length in (0..20).map(|halvings| 0.5_f64.powi(halvings)) {
        let moved = std::array::from_fn(|knot| {
            let torque = torques[knot] - length * slopes[knot];
            // A torque that would change sign stops at the kink.
            if torque * torques[knot] < 0.0 { 0.0 } else { torque }
        });
        let new_price = cost().apply(control(moved)?).eval(GOAL)?;
        if new_price.hi() < price.lo() {
            return Ok(Some((moved, new_price)));
        }
    }
    Ok(None)
}

fn graph(function: Term<Arrow<Real, Dual>>) -> Result<Vec<(f64, f64)>, Error> {
    let function = function.prepare();
    let point = |t| Ok((t, function.eval(t, Goal::decimals(4))?.to_f64_bounds().0));
    (0..=48).map(|i| point(f64::from(i) / 8.0)).collect()
}

pub(crate) fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("The cost of braking a pendulum");
    let off = [0.0; KNOTS];
    let (mut torques, mut price) = (off, cost().apply(control(off)?).eval(GOAL)?);
    println!("  motor off: {price}");
    for step in 1..=STEPS {
        let Some(cheaper) = descend(torques, &price)? else { break };
        (torques, price) = cheaper;
        println!("  step {step:2}:   {price}");
    }

    let (off, best) = (control(off)?, control(torques)?);
    let torque = vec![Layer { label: "the control found", lines: vec![graph(Term::new(&best))?] }];
    let angles = vec![
        Layer { label: "with that control", lines: vec![graph(angle().apply(best))?] },
        Layer { label: "with the motor off", lines: vec![graph(angle().apply(off))?] },
    ];
    figure::save(
        "optimal_control.svg",
        &[
            Panel { title: "The torque u(t)", x: 0.0..6.0, y: -0.25..0.3, layers: torque },
            Panel { title: "The angle θ(t)", x: 0.0..6.0, y: -1.1..1.6, layers: angles },
        ],
    )
}
