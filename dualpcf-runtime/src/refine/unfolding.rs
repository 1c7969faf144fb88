//! How deep each staging unfolds recursion.

use crate::error::Shortfall;
use crate::limits;
use crate::stage::{Fuel, Staged};

/// With no base case in prospect, an answer stands once this many deeper unfoldings in a row have
/// not halved it.
const PATIENCE: u32 = 4;

#[derive(Clone)]
pub(super) struct Unfolding {
    pub(super) fuel: Fuel,
    /// The depth and the steps of the last staging that was completed.
    completed: (u32, u64),
    idle: u32,
}

impl Unfolding {
    pub(super) fn new() -> Self {
        Self { fuel: Fuel { depth: 24, steps: 1 << 17 }, completed: (0, 0), idle: 0 }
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
        bounded: bool,
        halved: bool,
    ) -> Result<(), Shortfall> {
        let (depth, (last_depth, last_steps)) = (self.fuel.depth, self.completed);
        self.idle = if halved || !bounded && tests { 0 } else { self.idle + 1 };
        if depth >= limits::DEPTH || self.idle >= PATIENCE && depth > 1 << 10 {
            return Err(Shortfall::Recursion);
        }
        let growth = (steps as f64 / last_steps.max(1) as f64).ln();
        let stretch = (f64::from(depth) / f64::from(last_depth.max(1))).ln();
        let deeper = if last_depth > 0 && growth > 2.1 * stretch {
            (f64::from(depth - last_depth) * 3f64.ln() / growth) as u32
        } else if bounded || !tests {
            2 * depth
        } else if last_depth > 0 && growth < 1.1 * stretch && steps < 400 * u64::from(depth) {
            // A cheap chain of tests that has told nothing yet probably has a base case.
            limits::DEPTH
        } else {
            7 * depth
        };
        self.completed = (depth, steps);
        self.fuel.depth = (depth + deeper.max(1)).min(limits::DEPTH);
        let expected = steps.saturating_mul((self.fuel.depth / depth).max(8).into());
        self.fuel.steps = self.fuel.steps.max(expected.saturating_mul(9));
        Ok(())
    }
}
