//! How deep each staging unfolds recursion.

use crate::error::Shortfall;
use crate::limits;
use crate::stage::{Fuel, Staged};

/// With no base case in prospect, an answer stands once this many deeper unfoldings in a row have
/// not halved it.
const PATIENCE: u32 = 4;

/// The first depth for a recursion without a base case under a binder.
const SHALLOW: u32 = 4;

/// If such a recursion was quick at this depth, its work does not grow exponentially.
const LINEAR_DEPTH: u32 = 24;

#[derive(Clone)]
pub(super) struct Unfolding {
    pub(super) fuel: Fuel,
    /// The depth and the steps of the last staging that was completed.
    completed: (u32, u64),
    /// By how many bits its result missed the goal.
    deficit: f64,
    idle: u32,
    /// Each further call may multiply the work of a binder, as in a self-similar function.
    may_branch: bool,
}

impl Unfolding {
    pub(super) fn new() -> Self {
        Self {
            fuel: Fuel { depth: 24, steps: 1 << 17, collocates: true },
            completed: (0, 0),
            deficit: f64::INFINITY,
            idle: 0,
            may_branch: false,
        }
    }

    /// Whether the first depth can still be chosen.
    pub(super) fn is_untried(&self) -> bool {
        !self.may_branch && self.completed.0 == 0
    }

    /// Starts again from a small depth, and goes on in small steps.
    pub(super) fn start_shallow(&mut self) {
        (self.may_branch, self.fuel.depth) = (true, self.fuel.depth.min(SHALLOW));
    }

    /// Unfolds less, after a staging that took too many steps. If it cannot, it allows more steps.
    pub(super) fn retreat(&mut self) {
        let depth = self.completed.0.midpoint(self.fuel.depth);
        if depth > self.completed.0 {
            self.fuel.depth = depth;
        } else {
            self.fuel.steps = self.fuel.steps.saturating_mul(4);
        }
    }

    /// Unfolds further, after a staging whose cuts mattered. The depth grows by
    /// as much as should multiply the work by a constant, be that linear or exponential in it.
    pub(super) fn deepen(
        &mut self,
        Staged { steps, tests, .. }: Staged,
        deficit: f64,
        halved: bool,
    ) -> Result<(), Shortfall> {
        let (bounded, gained) = (deficit < f64::INFINITY, self.deficit - deficit);
        let (depth, (last_depth, last_steps)) = (self.fuel.depth, self.completed);
        self.idle = if halved || !bounded && tests { 0 } else { self.idle + 1 };
        if depth >= limits::DEPTH || self.idle >= PATIENCE && depth > 1 << 10 {
            return Err(Shortfall::Recursion);
        }
        let growth = (steps as f64 / last_steps.max(1) as f64).ln();
        let stretch = (f64::from(depth) / f64::from(last_depth.max(1))).ln();
        let deeper = if last_depth > 0 && growth > 2.1 * stretch {
            (f64::from(depth - last_depth) * 3f64.ln() / growth) as u32
        } else if self.may_branch && halved && depth < LINEAR_DEPTH {
            // At the last rate, this many more calls would meet the goal.
            let needed = (f64::from(depth - last_depth) * deficit / gained).ceil() as u32;
            (depth / 3 + 1).min(if needed > 0 { needed } else { u32::MAX })
        } else if bounded || !tests {
            2 * depth
        } else if last_depth > 0 && growth < 1.1 * stretch && steps < 400 * u64::from(depth) {
            // A cheap chain of tests that has told nothing yet probably has a base case.
            limits::DEPTH
        } else {
            7 * depth
        };
        (self.completed, self.deficit) = ((depth, steps), deficit);
        self.fuel.depth = (depth + deeper.max(1)).min(limits::DEPTH);
        let expected = steps.saturating_mul((self.fuel.depth / depth).max(8).into());
        self.fuel.steps = self.fuel.steps.max(expected.saturating_mul(9));
        Ok(())
    }
}
