//! When an evaluation has to stop.

use crate::error::Shortfall;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline, and a flag that another thread may raise. The default never stops.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock {
    deadline: Option<Instant>,
    timeout: Duration,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Clock {
    pub(crate) fn new(timeout: Duration, cancelled: Option<Arc<AtomicBool>>) -> Self {
        let deadline = Instant::now().checked_add(timeout);
        Self { deadline, timeout, cancelled }
    }

    /// The same clock with a twentieth more time, which a timeout is allowed to overrun by.
    pub(crate) fn with_overtime(&self) -> Self {
        let deadline = self.deadline.and_then(|deadline| deadline.checked_add(self.timeout / 20));
        Self { deadline, ..self.clone() }
    }

    /// The same clock, but stopping after one part in `parts` of the timeout from now.
    pub(crate) fn for_share(&self, parts: u32) -> Self {
        let sooner = Instant::now().checked_add(self.timeout / parts);
        Self {
            deadline: self.deadline.zip(sooner).map(|(late, soon)| late.min(soon)),
            ..self.clone()
        }
    }

    /// Why work must stop now, if it must. Costs tens of nanoseconds.
    pub(crate) fn stopped(&self) -> Option<Shortfall> {
        if self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Some(Shortfall::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Shortfall::Timeout)
        } else {
            None
        }
    }
}
