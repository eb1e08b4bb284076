//! The one lock around OpenBLAS, which a fork and the end of the process wait for too.
//!
//! On both, OpenBLAS stops its threads, and hangs if they are at work. A child would also inherit
//! the lock from a thread that it does not have.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most threads that a call has used. OpenBLAS keeps their buffers for later calls.
static MAPPED: Mutex<usize> = Mutex::new(0);
/// Held by whoever is next, since a mutex lets its last holder take it again ahead of all who wait.
static NEXT: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &'static Mutex<T>) -> MutexGuard<'static, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until OpenBLAS is free. The guard holds the number of threads that have their buffers.
pub(super) fn take() -> MutexGuard<'static, usize> {
    #[cfg(unix)]
    process::register();
    let _next = lock(&NEXT);
    lock(&MAPPED)
}

/// That number, unless a call is in progress.
pub(super) fn mapped_if_free() -> Option<usize> {
    // A fork must not find the lock held before its handlers are there.
    #[cfg(unix)]
    process::register();
    MAPPED.try_lock().ok().map(|mapped| *mapped)
}

#[cfg(unix)]
mod process {
    use std::cell::Cell;
    use std::mem::ManuallyDrop;
    use std::sync::{MutexGuard, Once};

    use super::{MAPPED, NEXT, lock};

    type Guards = (MutexGuard<'static, ()>, MutexGuard<'static, usize>);

    thread_local! {
        /// It has no destructor, so it still serves a thread that is ending the process.
        static HELD: Cell<Option<ManuallyDrop<Guards>>> = const { Cell::new(None) };
    }

    extern "C" fn close() {
        HELD.set(Some(ManuallyDrop::new((lock(&NEXT), lock(&MAPPED)))));
    }

    extern "C" fn reopen() {
        drop(HELD.take().map(ManuallyDrop::into_inner));
    }

    /// OpenBLAS set its own handlers as it was loaded, and the later ones run first.
    pub(super) fn register() {
        static ONCE: Once = Once::new();
        ONCE.call_once(|| {
            // SAFETY: the handlers take no arguments, do not unwind, and touch only statics.
            let statuses = unsafe {
                [
                    libc::pthread_atfork(Some(close), Some(reopen), Some(reopen)),
                    libc::atexit(close),
                ]
            };
            if statuses != [0; 2] {
                tracing::warn!("a fork or an exit will not wait for OpenBLAS, for lack of memory");
            }
        });
    }
}
