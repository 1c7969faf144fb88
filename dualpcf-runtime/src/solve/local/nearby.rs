//! Checks on a neighbourhood.

use crate::error::{Premise, Shortfall};
use crate::graph::{Id, Traits, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Region, Solver, Status, Value};

/// The radius of a neighbourhood is this many bits below the precision. Any radius proves a claim,
/// and the less it is, the more claims it proves. Its square is still a hardware number.
const RADIUS_BITS: i64 = 400;

/// 0, if `body` has a value wherever `var` is near `at` and inside the closed domains in `body`.
pub(in crate::solve) fn nearby(solver: &mut Solver, var: Var, body: Id, at: Id) -> Value {
    let centre = solver.evaluate(at).range;
    let status = match solver.evaluate_on(body, var, &around(solver, &centre)).status {
        Status::Sure | Status::Tied | Status::Assumed(Premise::OnEdge, _) => Status::Sure,
        assumed @ Status::Assumed(..) => assumed,
        _ => Status::Doubtful(Shortfall::NotDifferentiable),
    };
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
    let (mut switch, mut centres) = (switch, Vec::new());
    for var in parameters {
        let (position, (moved, offsets)) =
            (solver.graph.var(var), solver.graph.off_line(switch, var));
        centres.push((var, solver.evaluate(position).range));
        centres.extend(offsets.iter().map(|offset| (offset, solver.int(0))));
        switch = moved;
    }
    let widen = |(var, centre): (Var, Interval)| solver.bind(var, around(solver, &centre));
    let hidden: Vec<_> = centres.into_iter().map(widen).collect();
    let is_signed = !solver.evaluate(switch).range.contains_zero();
    hidden.into_iter().rev().for_each(|binding| solver.unbind(binding));
    is_signed
}

fn around(solver: &Solver, centre: &Interval) -> Interval {
    let precision = solver.precision();
    centre + Interval::pow2(-RADIUS_BITS - i64::from(precision), precision).symmetric()
}
