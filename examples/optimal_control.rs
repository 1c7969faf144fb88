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
//! We descend along the functional derivative δJ/δu(t), taken through the differential equation. No
//! adjoint equation is written down. Where the motor is off, |u| makes that derivative a set; if the
//! set contains 0, the motor stays off. So the best control brakes in bursts, when the pendulum is
//! fastest, and coasts in between.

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

const KNOTS: usize = 25;
const STEPS: usize = 4;
const GOAL: Goal = Goal::decimals(6).timeout(Duration::MAX);

/// The torque at equally spaced times. It is linear between them.
type Torques = [f64; KNOTS];

fn times() -> [f64; KNOTS] {
    std::array::from_fn(|knot| 6.0 * knot as f64 / (KNOTS - 1) as f64)
}

fn control(torques: Torques) -> Result<Curve, Error> {
    Curve::piecewise_linear(times(), torques)
}

/// Bounds on a function at each knot. δJ/δu jumps to 0 outside [0, 6], so the ends are moved in.
fn tabulate(function: Term<Arrow<Real, Dual>>) -> Result<Vec<(f64, f64)>, Error> {
    let function = function.prepare();
    let bounds = |t: f64| Ok(function.eval(t.clamp(1e-9, 6.0 - 1e-9), GOAL)?.to_f64_bounds());
    times().into_iter().map(bounds).collect()
}

/// δJ/δu at each knot. All of them share one adjoint state.
fn slopes(torques: Torques) -> Result<Vec<(f64, f64)>, Error> {
    tabulate(cost().functional_derivative(control(torques)?))
}

/// Halves a step downhill until it is proved to cost less than `price`.
fn descend(torques: Torques, price: &Enclosure) -> Result<Option<(Torques, Enclosure)>, Error> {
    let slopes = slopes(torques)?;
    for length in (0..20).map(|halvings| 0.5_f64.powi(halvings)) {
        let moved = std::array::from_fn(|knot| {
            let (lo, hi) = slopes[knot];
            let torque = torques[knot] - length * 0f64.clamp(lo, hi);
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

fn line(label: &'static str, heights: impl IntoIterator<Item = f64>) -> Layer {
    Layer { label, lines: vec![times().into_iter().zip(heights).collect()] }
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

    let swing = |label, torques| -> Result<Layer, Error> {
        let angles = tabulate(angle().apply(control(torques)?))?;
        Ok(line(label, angles.into_iter().map(|(lo, _)| lo)))
    };
    let angles = vec![swing("with that control", torques)?, swing("with the motor off", off)?];
    let set = |label, torques| -> Result<Layer, Error> {
        let bounds = times().into_iter().zip(slopes(torques)?);
        let (floor, roof): (Vec<_>, Vec<_>) =
            bounds.map(|(t, (lo, hi))| ((t, lo), (t, hi))).unzip();
        let outline = floor.iter().chain(roof.iter().rev()).chain(floor.first());
        Ok(Layer { label, lines: vec![outline.copied().collect()] })
    };
    let densities = vec![set("with that control", torques)?, set("with the motor off", off)?];
    let panel = |title, y, layers| Panel { title, x: 0.0..6.0, y, layers };
    figure::save(
        "optimal_control.svg",
        &[
            panel("The torque u(t)", -0.25..0.3, vec![line("the control found", torques)]),
            panel("The angle θ(t)", -1.1..1.6, angles),
            panel("The set δJ/δu(t)", -1.4..1.9, densities),
        ],
    )
}
