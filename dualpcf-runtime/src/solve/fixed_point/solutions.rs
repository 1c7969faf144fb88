//! What is known of the fixed points of a map G, whether of one real or of several.

use crate::error::{Premise, Shortfall};
use crate::graph::{Graph, Id, Var};
use crate::number::Interval;
use crate::solve::evaluator::{Solver, Status, Value};

/// Plain iteration goes on for this many steps without a fair gain.
pub(super) const PATIENCE: u32 = 8;

/// A box.
pub(super) type Cell = Vec<Interval>;

/// log₂ of a box's longest side.
pub(super) fn log2_diameter(cell: &[Interval]) -> f64 {
    cell.iter().map(Interval::log2_width).fold(f64::NEG_INFINITY, f64::max)
}

pub(super) fn intersection(a: &[Interval], b: &[Interval]) -> Option<Cell> {
    a.iter().zip(b).map(|(a, b)| a.intersect(b)).collect()
}

pub(super) fn hull(a: &[Interval], b: &[Interval]) -> Cell {
    a.iter().zip(b).map(|(a, b)| a.hull(b)).collect()
}

#[derive(Clone)]
pub(super) struct Solutions {
    /// It holds them all.
    pub(super) region: Cell,
    pub(super) exist: bool,
    /// Whether there is just one, with I − ∂G regular around it.
    pub(super) is_simple: bool,
    /// The status of G on the region.
    pub(super) status: Status,
    /// The status of a recursion that has none.
    pub(super) if_none: Status,
}

impl Solutions {
    /// Nothing yet, for the node `id` among `count` unknowns.
    pub(super) fn anywhere(solver: &Solver, id: Id, count: usize) -> Self {
        let region = vec![Interval::entire(solver.precision()); count];
        let if_none = solver.outside(id);
        Self { region, exist: false, is_simple: false, status: Status::Sure, if_none }
    }

    pub(super) fn log2_diameter(&self) -> f64 {
        log2_diameter(&self.region)
    }

    /// Takes in another `bound` on them all.
    pub(super) fn narrow(&mut self, bound: &[Interval]) -> Result<(), Status> {
        self.region = intersection(&self.region, bound).ok_or(self.if_none)?;
        Ok(())
    }

    /// Takes in the `image` of the region under `map`. By Kakutani's theorem a map that takes a
    /// bounded box into itself has a fixed point, if its values at a jump are all between its sides.
    pub(super) fn narrow_to_image(
        &mut self,
        graph: &mut Graph,
        (var, map): (Var, Id),
        image: Vec<Value>,
    ) -> Result<(), Status> {
        self.status = image.iter().fold(Status::Sure, |all, value| all.and(value.status));
        if let Status::Undefined(_) = self.status {
            return Err(self.status);
        }
        let image: Cell = image.into_iter().map(|value| value.range).collect();
        self.exist = self.exist
            || self.status.is_proved()
                && self.region.iter().zip(&image).all(|(a, b)| a.is_bounded() && a.contains(b))
                && !graph.may_skip_values(map, var);
        self.narrow(&image)
    }

    /// The value of the node `id`, which is the unknown at `index`.
    pub(super) fn value(
        &self,
        solver: &mut Solver,
        id: Id,
        index: usize,
        must_be_simple: bool,
    ) -> Value {
        let value = Value { range: self.region[index].clone(), status: self.status };
        if self.is_simple {
            return value;
        }
        solver.hints.cause = Some(Shortfall::Recursion);
        if must_be_simple || !value.status.is_proved_or_assumed() && !value.range.is_bounded() {
            Value { status: Status::Doubtful(Shortfall::Recursion), ..value }
        } else {
            value.and(if self.exist { Status::Tied } else { Status::Assumed(Premise::IsZero, id) })
        }
    }
}
