//! Buffers that a thread keeps from one call to the next. They carry no values between calls.

use std::any::Any;
use std::cell::RefCell;

/// The storage of a program with more steps than this is not kept.
const MOST_STEPS: usize = 256;

/// Lends this thread's storage of one type to the work on a program of so many `steps`.
pub(super) fn with_storage<S: Default + 'static, T>(
    steps: usize,
    work: impl FnOnce(&mut S) -> T,
) -> T {
    thread_local!(static KEPT: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) });
    let kept = KEPT.try_with(|kept| {
        let mut kept = kept.borrow_mut();
        let index = kept.iter().position(|storage| storage.is::<S>())?;
        kept.swap_remove(index).downcast().ok()
    });
    let mut storage: Box<S> = kept.ok().flatten().unwrap_or_default();
    let result = work(&mut storage);
    if steps <= MOST_STEPS {
        // This fails only while the thread is ending.
        let _ = KEPT.try_with(|kept| kept.borrow_mut().push(storage));
    }
    result
}
