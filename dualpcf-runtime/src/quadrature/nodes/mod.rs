//! The sum of a panel's rule, in the cheapest kind of number that gives it.

mod intervals;
mod machine;

use super::plan::Panel;
use super::range::Ranges;
use super::rule::rule_in_time;
use crate::number::{Balls, Batch, HARDWARE, Interval, Lanes};
use intervals::Intervals;
use machine::{Job, Machine, Storage};
use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;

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
            HARDWARE => sum_in::<Lanes>(ranges, panel, precision)?,
            _ => sum_in::<Balls>(ranges, panel, precision)?,
        };
        if sum.is_bounded() {
            return Some(sum);
        }
    }
    sum_in::<Intervals>(ranges, panel, precision)
}

fn sum_in<B: Batch>(ranges: &Ranges, panel: &Panel, precision: u32) -> Option<Interval> {
    let Ranges { program, clock, ref fixed, .. } = *ranges;
    let precision = B::granted(precision);
    let bits = COLUMN_BITS.min(STORAGE_BITS / program.facts.len());
    let most_rows = bits / precision.next_multiple_of(64) as usize;
    let job = Job { program, fixed, precision, most_rows, clock };
    let rule = rule_in_time(panel.points, precision, clock)?;
    let part = |run: Range<usize>| {
        with_storage(|storage| Machine::<B>::new(job, storage).sum(panel, &rule, run))
    };
    let mut parts = job.runs(panel, 1).map(part);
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
