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
use super::tape::Slot;
use crate::number::{Batch, HARDWARE, Interval, PreciseBatch, SimdBatch};
use intervals::Intervals;
use job::{Job, Run};
use machine::{Machine, Storage};
use std::any::Any;
use std::cell::RefCell;

/// The most bits in a column, so that it stays in the cache and one operation on it is brief.
const COLUMN_BITS: usize = 1 << 17;
/// The most bits in the columns of all steps together.
const STORAGE_BITS: usize = 1 << 27;
/// Storage with more columns than this is not kept for the next call.
const KEPT_COLUMNS: usize = 256;

/// The binary logarithm of the relative width past which a constant makes a poor ball.
const WIDEST_BALL: f64 = -12.0;

/// Encloses the sum of an outermost panel's rule; `None` if the clock stops.
pub(super) fn sum(ranges: &Ranges, panel: &Panel, precision: u32) -> Option<Interval> {
    if ranges.blur() < WIDEST_BALL {
        let sum = match precision {
            HARDWARE => sum_in::<SimdBatch>(ranges, panel, precision)?,
            _ => sum_in::<PreciseBatch>(ranges, panel, precision)?,
        };
        if sum.is_bounded() {
            return Some(sum);
        }
    }
    sum_in::<Intervals>(ranges, panel, precision)
}

/// As [`sum`], for each of some steps of a program with no inner integral and thin constants.
pub(super) fn sums(
    ranges: &Ranges,
    panel: &Panel,
    slots: &[Slot],
    precision: u32,
) -> Option<Vec<Interval>> {
    fn sums_in<B: Batch>(job: Job, panel: &Panel, slots: &[Slot]) -> Option<Vec<Interval>> {
        let rule = rule_in_time(panel.points, job.precision, job.clock)?;
        let mut totals = vec![Interval::zero(HARDWARE); slots.len()];
        for run in job.runs(panel, 1) {
            let add = |place: usize, sum| totals[place] = &totals[place] + &sum;
            with_storage(|storage| {
                Machine::<B>::new(job, storage).sums(panel, &rule, run, slots, add)
            })?;
        }
        Some(totals)
    }
    (ranges.blur() < WIDEST_BALL).then_some(())?;
    match precision {
        HARDWARE => sums_in::<SimdBatch>(job::<SimdBatch>(ranges, precision), panel, slots),
        _ => sums_in::<PreciseBatch>(job::<PreciseBatch>(ranges, precision), panel, slots),
    }
}

fn job<'a, B: Batch>(ranges: &'a Ranges, precision: u32) -> Job<'a> {
    let Ranges { program, clock, ref fixed, .. } = *ranges;
    let precision = B::granted(precision);
    let bits = COLUMN_BITS.min(STORAGE_BITS / program.facts.len());
    let most_rows = bits / precision.next_multiple_of(64) as usize;
    let mirrors = precision >= mirror::LEAST_PRECISION && ranges.blur() < -f64::from(precision / 2);
    Job { program, fixed, precision, most_rows, mirrors, clock }
}

fn sum_in<B: Batch>(ranges: &Ranges, panel: &Panel, precision: u32) -> Option<Interval> {
    let job = job::<B>(ranges, precision);
    let rule = rule_in_time(panel.points, job.precision, job.clock)?;
    let part =
        |run: Run| with_storage(|storage| Machine::<B>::new(job, storage).sum(panel, &rule, run));
    #[cfg(feature = "rayon")]
    if threads::are_worth_waking(&job, panel) {
        // The runs, and the order in which they are added, do not depend on the threads.
        return total(threads::map(&Vec::from_iter(job.runs(panel, 1)), part));
    }
    total(job.runs(panel, 1).map(part))
}

fn total(mut parts: impl Iterator<Item = Option<Interval>>) -> Option<Interval> {
    let first = parts.next()??;
    parts.try_fold(first, |sum, part| Some(sum + part?))
}

/// Lends this thread's storage for one kind of batch. It carries no values between calls.
fn with_storage<B: Batch, T>(work: impl FnOnce(&mut Storage<B>) -> T) -> T {
    thread_local!(static KEPT: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) });
    let kept = KEPT.try_with(|kept| {
        let mut kept = kept.borrow_mut();
        let index = kept.iter().position(|storage| storage.is::<Storage<B>>())?;
        kept.swap_remove(index).downcast().ok()
    });
    let mut storage: Box<Storage<B>> = kept.ok().flatten().unwrap_or_default();
    let result = work(&mut storage);
    if storage.columns() <= KEPT_COLUMNS {
        // This fails only while the thread is ending.
        let _ = KEPT.try_with(|kept| kept.borrow_mut().push(storage));
    }
    result
}
