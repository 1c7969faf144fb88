//! Integration of explicit analytic expressions.
//!
//! Gauss–Legendre rules on an adaptive mesh, with the error of each bounded on a Bernstein ellipse
//! (Petras 2002; Johansson 2018). Inner integrals get one mesh for a whole outer panel.

mod adaptive;
mod cell;
mod ellipse;
mod nodes;
mod plan;
mod program;
mod range;
mod region;
mod rule;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use adaptive::Quadrature;
pub(crate) use rule::gauss_rule;
pub(crate) use tape::{Constant, Slot, Step, Tape};

use crate::clock::Clock;
use crate::number::HARDWARE;
use adaptive::Integrator;
use cell::Cell;
use program::Program;
use range::Halt;

/// Encloses the integral of `tape` between thin limits `from` ≤ `to`, or names a step that is
/// certainly outside its domain there.
///
/// The width is at most 2^tolerance, unless rounding at `precision`, wide constants, a singularity
/// or the clock prevent that. An infinite tolerance asks for any bounded enclosure.
pub(crate) fn integrate(
    tape: &Tape,
    from: &Constant,
    to: &Constant,
    tolerance: f64,
    precision: u32,
    clock: &Clock,
) -> Result<Quadrature, Slot> {
    let Some(program) = Program::new(tape) else { return Ok(Quadrature::unbounded(false)) };
    let whole = Cell::new(&from.value, &to.value);
    let attempt = || {
        let mut integrator =
            Integrator::new(&program, whole, tolerance, precision.max(HARDWARE), clock)?;
        if let Some(value) = integrator.at_once()? {
            return Ok(Quadrature { value, singular: false });
        }
        integrator.by_bisection().map_err(Halt::Outside)
    };
    match attempt() {
        Ok(quadrature) => Ok(quadrature),
        Err(Halt::Outside(slot)) => Err(slot),
        Err(Halt::Divergent | Halt::Stopped) => Ok(Quadrature::unbounded(false)),
    }
}
