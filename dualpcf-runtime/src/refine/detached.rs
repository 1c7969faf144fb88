//! Work on a thread of its own, so that the caller need not wait past its deadline.

use crate::clock::Clock;
use crate::error::Shortfall;
use rug::float::{FreeCache, free_cache};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// How long a wait goes without a look at the clock.
const PAUSE: Duration = Duration::from_millis(4);

/// The result of `work`, unless `clock` stops first. The thread then ends when `work` next looks
/// at its own clock.
pub(super) fn run<T, W>(clock: &Clock, work: W) -> Result<T, Shortfall>
where
    T: Send + 'static,
    W: FnOnce() -> T + Send + 'static,
{
    let ((give, take), (reply, replies)) = (channel::<W>(), channel());
    let worker = std::thread::Builder::new().name("dualpcf".into()).spawn(move || {
        // A caller that has left wants no reply.
        let _ = take.recv().map(|work| reply.send(work()));
        // MPFR keeps its constants for each thread, and does not free them when one ends.
        free_cache(FreeCache::Local);
    });
    // Where no thread can be had, late is better than never.
    let Ok(worker) = worker else { return Ok(work()) };
    if let Err(returned) = give.send(work) {
        return Ok(returned.0());
    }
    loop {
        match replies.recv_timeout(PAUSE) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => clock.stopped().map_or(Ok(()), Err)?,
            Err(RecvTimeoutError::Disconnected) => {
                let panic = worker.join().expect_err("the thread replies unless it panics");
                std::panic::resume_unwind(panic)
            }
        }
    }
}
