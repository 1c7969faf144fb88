//! The trajectories found so far, so that no system is solved twice.

use super::size::{greatest, spread};
use super::trajectory::Trajectory;
use crate::number::Interval;
use crate::solve::evaluator::Effort;

const MOST_TRAJECTORIES: usize = 64;

/// The most bytes in all trajectories but the latest.
const MOST_BYTES: usize = 1 << 25;

/// Everything that a trajectory depends on.
#[derive(Clone)]
pub(super) struct Key {
    pub(super) system: u32,
    pub(super) backwards: bool,
    pub(super) precision: u32,
    pub(super) accuracy: f64,
    /// What the binders in the system are solved with, if it has any.
    pub(super) effort: Option<Effort>,
    /// The ranges of the system's variables.
    pub(super) parameters: Vec<Interval>,
}

impl Key {
    fn agrees(&self, other: &Self, alike: fn(&Interval, &Interval) -> bool) -> bool {
        let plain = |key: &Self| (key.system, key.backwards, key.parameters.len());
        plain(self) == plain(other)
            && self.parameters.iter().zip(&other.parameters).all(|(a, b)| alike(a, b))
    }

    fn serves(&self, wanted: &Self) -> bool {
        let suffices = |(own, wanted): (Effort, Effort)| {
            own.tolerance <= wanted.tolerance && own.splits >= wanted.splits
        };
        self.precision == wanted.precision
            && self.accuracy >= wanted.accuracy
            && self.agrees(wanted, Interval::same)
            && self.effort.zip(wanted.effort).is_none_or(suffices)
    }

    /// The greatest spread of a parameter.
    pub(super) fn spread(&self) -> f64 {
        greatest(self.parameters.iter().map(spread))
    }
}

/// What is known of each system's solution.
#[derive(Clone, Default)]
pub(super) struct Trajectories {
    /// The latest used is last.
    kept: Vec<(Key, Box<Trajectory>)>,
}

impl Trajectories {
    pub(super) fn has(&self, key: &Key) -> bool {
        self.kept.iter().any(|(known, _)| known.serves(key))
    }

    /// Whether the solution has been seen, at any precision, to run away before `elapsed`.
    pub(super) fn runs_away(&self, key: &Key, elapsed: &Interval) -> bool {
        let mut same = self.kept.iter().filter(|(known, _)| known.agrees(key, Interval::meets));
        same.any(|(_, trajectory)| trajectory.front.runs_away_before(elapsed))
    }

    pub(super) fn take(&mut self, key: &Key) -> Option<(Key, Box<Trajectory>)> {
        let index = self.kept.iter().rposition(|(known, _)| known.serves(key))?;
        Some(self.kept.remove(index))
    }

    pub(super) fn keep(&mut self, key: Key, trajectory: Box<Trajectory>) {
        let mut bytes: usize = self.kept.iter().map(|(_, old)| old.bytes()).sum();
        while self.kept.len() >= MOST_TRAJECTORIES || bytes > MOST_BYTES {
            bytes -= self.kept.remove(0).1.bytes();
        }
        self.kept.push((key, trajectory));
    }
}
