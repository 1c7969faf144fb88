//! The sum of a panel's rule, in the cheapest kind of number that gives it.

mod intervals;
mod job;
mod machine;
mod mirror;
mod scope;
mod step;
#[cfg(feature = "rayon")]
mod threads;

use super::plan::Panel;
use super::range::Ranges;
use super::rule::rule_in_time;
use super::storage::with_storage;
use crate::number::{Balls, Batch, Interval};
use intervals::Intervals;
use job::{Job, Run};
use machine::Machine;
use scope::Sums;

/// The most bits in a column, so that it stays in the cache and one operation on it is brief.
const COLUMN_BITS: usize = 1 << 17;
/// The most bits in the columns of all steps together.
const STORAGE_BITS: usize = 1 << 27;

/// The binary logarithm of the relative width past which a constant makes a poor ball.
const WIDEST_BALL: f64 = -12.0;

/// Encloses the sum of an outermost panel's rule for each of the tape's outputs; `None` if the
/// clock stops.
pub(super) fn sums(ranges: &Ranges, panel: &Panel, precision: u32) -> Option<Sums> {
    if ranges.blur < WIDEST_BALL {
        let sums = sums_in::<Balls>(ranges, panel, precision)?;
        if sums.iter().all(Interval::is_bounded) {
            return Some(sums);
        }
    }
    sums_in::<Intervals>(ranges, panel, precision)
}

fn sums_in<B: Batch>(ranges: &Ranges, panel: &Panel, precision: u32) -> Option<Sums> {
    let Ranges { program, clock, ref fixed, blur, .. } = *ranges;
    let (precision, steps) = (B::granted(precision), program.facts.len());
    let most_rows = COLUMN_BITS.min(STORAGE_BITS / steps) / precision.next_multiple_of(64) as usize;
    let mirrors = precision >= mirror::LEAST_PRECISION && blur < -f64::from(precision / 2);
    let job = Job { program, fixed, precision, most_rows, mirrors, clock };
    let rule = rule_in_time(panel.points, precision, clock)?;
    let part = |run: Run| {
        with_storage(steps, |storage| Machine::<B>::new(job, storage).sums(panel, &rule, run))
    };
    #[cfg(feature = "rayon")]
    if threads::are_worth_waking(&job, panel) {
        // The runs, and the order in which they are added, do not depend on the threads.
        return total(threads::map(&Vec::from_iter(job.runs(panel, 1)), part));
    }
    total(job.runs(panel, 1).map(part))
}

fn total(mut parts: impl Iterator<Item = Option<Sums>>) -> Option<Sums> {
    let first = parts.next()??;
    parts.try_fold(first, |sums, part| Some(sums.iter().zip(part?).map(|(a, b)| a + b).collect()))
}
