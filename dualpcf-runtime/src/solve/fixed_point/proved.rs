//! What is proved of fixed points, whether of one equation or of several.

use crate::error::{Premise, Shortfall};
use crate::graph::{Graph, Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};

/// Plain iteration goes on for this many steps without a fair gain.
pub(super) const PATIENCE: u32 = 8;

/// What has been proved of the fixed points in an enclosure.
pub(super) struct Proved {
    pub(super) exists: bool,
    pub(super) is_simple: bool,
}

impl Proved {
    /// `value`, which has the status of the equations, with that of the fixed point `id`.
    pub(super) fn judge(
        self,
        solver: &mut Solver,
        id: Id,
        must_be_simple: bool,
        value: Value,
    ) -> Value {
        if self.is_simple {
            return value;
        }
        solver.hints.cause = Some(Shortfall::Recursion);
        if must_be_simple || !value.status.exists() && !value.range.is_bounded() {
            Value { status: Status::Doubtful(Shortfall::Recursion), ..value }
        } else {
            value.and(if self.exists { Status::Tied } else { Status::Assumed(Premise::IsZero, id) })
        }
    }
}

/// Whether `map` takes a bounded box into itself, as `image` shows, and so has a fixed point there.
/// Kakutani's theorem needs a map whose values at a jump are all that lies between its sides.
pub(super) fn has_fixed_point(
    graph: &mut Graph,
    (var, map): (Var, Id),
    region: &[Interval],
    image: &[Value],
) -> bool {
    let is_inside = |(side, image): (&Interval, &Value)| {
        side.is_bounded() && image.status.is_clean() && side.contains(&image.range)
    };
    region.iter().zip(image).all(is_inside) && !graph.may_skip_values(map, var)
}
