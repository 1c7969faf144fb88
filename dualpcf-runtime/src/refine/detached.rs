//! Work on another thread, so that the caller need not wait past its deadline.

use crate::clock::Clock;
use crate::error::Shortfall;
use rug::float::{FreeCache, free_cache};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{SendError, SyncSender, channel, sync_channel};
use std::time::Duration;

/// How long a wait goes without a look at the clock.
const PAUSE: Duration = Duration::from_millis(4);

/// How long a worker waits for another task before it ends. A new one starts with no storage and
/// none of MPFR's constants, which costs as much as a short integral.
const LINGER: Duration = Duration::from_millis(50);

type Task = Box<dyn FnOnce() + Send>;

/// A thread that runs tasks. Its channel has no buffer, so a task is either begun or given back.
struct Worker {
    tasks: SyncSender<Task>,
    /// The child of a `fork` inherits this handle, but not the thread.
    process: u32,
}

thread_local! {
    /// The worker that finished this thread's last task.
    static IDLE: Cell<Option<Worker>> = const { Cell::new(None) };
}

impl Worker {
    fn spawn() -> Option<Self> {
        let (tasks, queue) = sync_channel::<Task>(0);
        let serve = move || {
            std::iter::from_fn(move || queue.recv_timeout(LINGER).ok()).for_each(|task| task());
            // MPFR keeps its constants for each thread, and does not free them when one ends.
            free_cache(FreeCache::Local);
        };
        std::thread::Builder::new().name("dualpcf".into()).spawn(serve).ok()?;
        Some(Self { tasks, process: std::process::id() })
    }

    /// Gives `task` to the idle worker, or to a new one. Where no thread can be had it is run
    /// here, since late is better than never.
    fn begin(mut task: Task) -> Option<Self> {
        let idle = IDLE.try_with(Cell::take).ok().flatten();
        let idle = idle.filter(|worker| worker.process == std::process::id());
        for worker in idle.into_iter().chain(std::iter::from_fn(Self::spawn)) {
            match worker.tasks.send(task) {
                Ok(()) => return Some(worker),
                Err(SendError(returned)) => task = returned,
            }
        }
        task();
        None
    }
}

/// The result of `work`, unless `clock` stops first. The thread then ends when `work` next looks
/// at its own clock.
pub(super) fn run<T, W>(clock: &Clock, work: W) -> Result<T, Shortfall>
where
    T: Send + 'static,
    W: FnOnce() -> T + Send + 'static,
{
    let (reply, replies) = channel();
    let worker = Worker::begin(Box::new(move || {
        // A caller that has left wants no reply.
        let _ = reply.send(catch_unwind(AssertUnwindSafe(work)));
    }));
    loop {
        if let Ok(outcome) = replies.recv_timeout(PAUSE) {
            let result = outcome.unwrap_or_else(|panic| resume_unwind(panic));
            // This fails only while the thread is ending.
            let _ = IDLE.try_with(|idle| idle.set(worker));
            return Ok(result);
        }
        clock.stopped().map_or(Ok(()), Err)?;
    }
}

#[test]
fn a_task_is_run_whether_or_not_the_last_worker_has_ended() {
    let clock = Clock::new(Duration::MAX, None);
    let worker = || run(&clock, || std::thread::current().id()).unwrap();
    assert_ne!(worker(), std::thread::current().id());
    std::thread::sleep(2 * LINGER);
    assert_ne!(worker(), std::thread::current().id());
    assert!(catch_unwind(|| run(&clock, || panic!("in the task"))).is_err());
    assert_ne!(worker(), std::thread::current().id());
}
