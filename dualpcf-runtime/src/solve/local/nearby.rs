//! Checks on a neighbourhood.

use crate::error::Shortfall;
use crate::graph::{Id, Var};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Solver, Status, Value};

/// log₂ of the radii that are tried on hardware, relative to the point. Any one proves the claim.
const RADII: [i64; 2] = [-16, -40];

/// 0, if `body` has a value wherever `var` is near `at` and inside the closed domains in `body`.
pub(in crate::solve) fn nearby(solver: &mut Solver, var: Var, body: Id, at: Id) -> Value {
    let (centre, precision) = (solver.evaluate(at).range, solver.precision());
    let size = if centre.contains_zero() { solver.int(1) } else { centre.magnitude() };
    let finest = (precision > HARDWARE).then_some(16 - i64::from(precision));
    let holds = RADII.into_iter().chain(finest).any(|radius| {
        let near = &centre + &(&size * &Interval::pow2(radius, precision)).symmetric();
        solver.with_binding(var, near, |solver| solver.existence(body)).exists()
    });
    let status = if holds { Status::Sure } else { Status::Doubtful(Shortfall::NotDifferentiable) };
    Value { range: solver.int(0), status }
}
