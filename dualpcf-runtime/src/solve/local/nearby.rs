//! Checks on a neighbourhood.

use crate::error::Shortfall;
use crate::graph::{Id, Traits, Var};
use crate::number::{HARDWARE, Interval};
use crate::solve::evaluator::{Region, Solver, Status, Value};

/// log₂ of the radii that are tried on hardware, relative to the point. Any one proves the claim.
const RADII: [i64; 2] = [-16, -40];

/// 0, if `body` has a value wherever `var` is near `at` and inside the closed domains in `body`.
pub(in crate::solve) fn nearby(solver: &mut Solver, var: Var, body: Id, at: Id) -> Value {
    let (centre, precision) = (solver.evaluate(at).range, solver.precision());

    let finest = (precision > HARDWARE).then_some(16 - i64::from(precision));
    let holds = RADII.into_iter().chain(finest).any(|radius| {
        solver.with_binding(var, around(&centre, radius), |solver| solver.existence(body)).exists()
    });
    let status = if holds { Status::Sure } else { Status::Doubtful(Shortfall::NotDifferentiable) };
    Value { range: solver.int(0), status }
}

/// Whether a switch with a pole in a variable of integration keeps its sign as the region's other
/// variables move a little. Continuity does not give that, since the range without the pole is
/// not compact: p/t − 1 is negative for p = 0 only.
pub(super) fn keeps_sign_nearby(solver: &mut Solver, switch: Id, region: &Region) -> bool {
    let free = solver.graph.free(switch);
    if !free.meets(region.integrated) || solver.graph.has(switch, Traits::HEAVY) {
        return false;
    }
    let parameters: Vec<Var> =
        region.moving.iter().filter(|&var| free.has(var) && !region.integrated.has(var)).collect();
    let switch = parameters.iter().fold(switch, |id, &var| solver.graph.along_line(id, var));
    let widen = |&var: &Var| {
        let position = solver.graph.var(var);
        let centre = solver.evaluate(position).range;
        solver.bind(var, around(&centre, RADII[1]))
    };
    let hidden: Vec<_> = parameters.iter().map(widen).collect();
    let is_signed = !solver.evaluate(switch).range.contains_zero();
    hidden.into_iter().rev().for_each(|binding| solver.unbind(binding));
    is_signed
}

/// A neighbourhood of `centre`, whose radius is 2^`radius` times its size.
fn around(centre: &Interval, radius: i64) -> Interval {
    let unit = Interval::pow2(radius, centre.precision());
    centre + &if centre.contains_zero() { unit } else { unit * centre.magnitude() }.symmetric()
}
