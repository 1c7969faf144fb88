//! How narrow an answer should be, and how long it may take.

use crate::clock::Clock;
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::refine::Accuracy;
use crate::term::Untyped;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The width that an enclosure should have, and the time allowed for reaching it.
///
/// A goal of over 100 000 digits is refused on evaluation, with an error of kind
/// [`Limit`](ErrorKind::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Goal {
    pub(super) accuracy: Accuracy,
    pub(super) timeout: Duration,
}

impl Goal {
    /// A width of at most 10⁻ⁿ.
    pub const fn decimals(n: u32) -> Self {
        Self { accuracy: Accuracy::Decimals(n), timeout: limits::DEFAULT_TIMEOUT }
    }

    /// A width of at most 10⁻ⁿ times the magnitude of the value.
    ///
    /// A value of 0 meets this only where it is found exactly.
    pub const fn significant(n: u32) -> Self {
        Self { accuracy: Accuracy::Significant(n), timeout: limits::DEFAULT_TIMEOUT }
    }

    /// Allows `timeout` in place of the default ten seconds. [`Duration::MAX`] sets no limit.
    ///
    /// When time runs out, the result is the best enclosure so far.
    pub const fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Also stops, as on a timeout, once `cancel` is [cancelled](Cancel::cancel).
    pub fn cancel_on(self, cancel: &Cancel) -> Request {
        Request { goal: self, cancel: Some(cancel.clone()) }
    }
}

/// Stops evaluations from another thread; see [`Goal::cancel_on`]. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every evaluation that watches this flag, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A [`Goal`], and perhaps a [`Cancel`] flag to watch. Whatever takes one takes a plain goal too.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    pub(super) goal: Goal,
    cancel: Option<Cancel>,
}

impl From<Goal> for Request {
    #[inline]
    fn from(goal: Goal) -> Self {
        Self { goal, cancel: None }
    }
}

impl From<&Request> for Request {
    fn from(request: &Request) -> Self {
        request.clone()
    }
}

impl Request {
    /// Refuses a goal or a term that evaluation should not start on.
    pub(super) fn admit(&self, term: &Untyped) -> Result<(), Error> {
        let (digits, limit) = (self.goal.accuracy.digits(), limits::DIGITS);
        if digits > limit {
            let message = format!("the goal asks for {digits} digits, and the limit is {limit}");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        term.invalid().map_or(Ok(()), |error| Err(error.clone()))
    }

    /// A clock that runs out after `time`, or on cancellation.
    pub(super) fn clock(&self, time: Duration) -> Clock {
        Clock::new(time, self.cancel.clone().map(|cancel| cancel.0))
    }
}
