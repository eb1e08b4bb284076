//! Keeping signals from ending the process in the middle of a write.
//!
//! Only a signal with its default action is touched, and it gets that back. So a host program keeps
//! its handlers, and what `nohup` ignores stays ignored. The crates for signals cannot give one back.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};

use libc::{SIG_DFL, c_int, sighandler_t};

/// How terminals and job schedulers end a program. `SIGQUIT` stays, to leave a disk that hangs.
const ENDING: [c_int; 7] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGTERM,
    libc::SIGALRM,
    libc::SIGXCPU,
    libc::SIGUSR1,
    libc::SIGUSR2,
];

/// The number of postponements, and whether there is any, for the handler, which cannot lock.
static COUNT: Mutex<usize> = Mutex::new(0);
static IS_POSTPONED: AtomicBool = AtomicBool::new(false);
/// The signal that waits, or 0.
static WAITING: AtomicI32 = AtomicI32::new(0);

/// While any of these exists, a signal that would end the process waits. It does so with the last.
pub struct Postponement(());

impl Postponement {
    pub fn begin() -> Self {
        let mut count = COUNT.lock().unwrap_or_else(PoisonError::into_inner);
        *count += 1;
        if *count == 1 {
            IS_POSTPONED.store(true, SeqCst);
            for signal in ENDING {
                replace(signal, SIG_DFL, handler(postpone));
            }
        }
        Self(())
    }

    /// Fails if a signal waits, so that the work is given up.
    pub fn check(&self) -> io::Result<()> {
        match WAITING.load(SeqCst) {
            0 => Ok(()),
            signal => Err(io::Error::other(format!("stopped by signal {signal}"))),
        }
    }
}

impl Drop for Postponement {
    fn drop(&mut self) {
        let mut count = COUNT.lock().unwrap_or_else(PoisonError::into_inner);
        *count -= 1;
        if *count == 0 {
            for signal in ENDING {
                replace(signal, handler(postpone), SIG_DFL);
            }
            IS_POSTPONED.store(false, SeqCst);
            send_waiting();
        }
    }
}

extern "C" fn postpone(signal: c_int) {
    WAITING.store(signal, SeqCst);
    // Another thread may have ended the last postponement since the signal arrived.
    if !IS_POSTPONED.load(SeqCst) {
        send_waiting();
    }
}

/// The parent then sees the signal as the cause, which a shell needs to break out of its loop.
fn send_waiting() {
    if let signal @ 1.. = WAITING.swap(0, SeqCst) {
        // SAFETY: the calls take no pointers, and may be made in a handler.
        unsafe { libc::kill(libc::getpid(), signal) };
    }
}

/// Does `work`, in which a write past `ulimit -f` fails as on a full disk, and does not kill.
pub fn with_size_limit_as_error<T>(work: impl FnOnce() -> T) -> T {
    // Unlike `SIG_IGN`, this cannot be mistaken for the host's own choice.
    extern "C" fn pass(_: c_int) {}
    let ours = handler(pass);
    replace(libc::SIGXFSZ, SIG_DFL, ours);
    let result = work();
    replace(libc::SIGXFSZ, ours, SIG_DFL);
    result
}

fn handler(function: extern "C" fn(c_int)) -> sighandler_t {
    function as sighandler_t
}

/// Gives `signal` the action `new`, if it has `old`.
fn replace(signal: c_int, old: sighandler_t, new: sighandler_t) {
    // SAFETY: zeros are a valid action with an empty mask, and the pointers are to it or null.
    // This file's handlers use only atomics and `kill`. The calls fail only for a bad signal.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action);
        if action.sa_sigaction == old {
            action.sa_sigaction = new;
            action.sa_flags = libc::SA_RESTART;
            libc::sigaction(signal, &raw const action, std::ptr::null_mut());
        }
    }
}
