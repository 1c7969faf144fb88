//! The runs of a heavy panel, shared with `rayon`'s threads.

use super::job::{Job, Run};
use super::scope::Sums;
use crate::number::{HARDWARE, with_default_settings};
use crate::quadrature::plan::Panel;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Whether there are other threads, and a panel takes some hundreds of microseconds.
pub(super) fn are_worth_waking(job: &Job, panel: &Panel) -> bool {
    let limbs = f64::from(job.precision.div_ceil(64));
    let nanoseconds_per_step = if job.precision == HARDWARE { 1.0 } else { 4.0 * limbs * limbs };
    let nodes = panel.points as f64 * panel.inner_nodes() as f64;
    nodes * job.program.facts.len() as f64 * nanoseconds_per_step > 3e5
        && rayon::current_num_threads() > 1
}

/// The sum of each run, in order. The caller starts on them at once, where a parallel iterator
/// would have it sleep while the others wake.
pub(super) fn map(
    runs: &[Run],
    sum: impl Fn(Run) -> Option<Sums> + Sync,
) -> impl Iterator<Item = Option<Sums>> {
    let (next, sums) = (AtomicUsize::new(0), vec![OnceLock::new(); runs.len()]);
    let work = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(value) = runs.get(index).cloned().and_then(&sum)
        {
            sums[index].get_or_init(|| value);
        }
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(runs.len()) {
            scope.spawn(|_| with_default_settings(work));
        }
        work();
    });
    sums.into_iter().map(OnceLock::into_inner)
}
