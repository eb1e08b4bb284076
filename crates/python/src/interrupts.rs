//! Ctrl-C, for calls on other threads than the main one, which alone runs the handlers of signals.
//!
//! A handler of our own would change what other libraries find installed, and would end the work of
//! a program that has chosen to go on. So those calls look at what became of the main thread.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Raises `KeyboardInterrupt` on another thread while the main thread handles one, as when it
/// leaves the `with` block of a pool, and once one has ended the program.
pub fn follow_main_thread(py: Python<'_>) -> PyResult<()> {
    let sys = py.import("sys")?;
    // By then Python has no other threads, and may have no imports.
    if sys.call_method0("is_finalizing")?.is_truthy()? {
        return Ok(());
    }
    let threading = py.import("threading")?;
    let main = threading.call_method0("main_thread")?.getattr("ident")?;
    if main.eq(threading.call_method0("get_ident")?)? {
        return Ok(());
    }
    // Python's only sign that the program has ended, and waits for its threads.
    let is_ending = match threading.getattr_opt("_SHUTTING_DOWN")? {
        Some(flag) => flag.is_truthy()?,
        None => false,
    };
    let uncaught = sys.getattr_opt("last_value")?.filter(|_| is_ending);
    let errors = [Some(handled_by(&sys, &main)?), uncaught];
    match (errors.iter().flatten()).any(|error| error.is_instance_of::<PyKeyboardInterrupt>()) {
        true => Err(PyKeyboardInterrupt::new_err(())),
        false => Ok(()),
    }
}

/// The exception that a thread is handling, or `None`.
fn handled_by<'py>(
    sys: &Bound<'py, PyModule>,
    thread: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    // Before Python 3.12 a collection could start in the call, which holds the lock of the threads' list.
    let collector = sys.py().import("gc")?;
    let was_enabled = collector.call_method0("isenabled")?.is_truthy()?;
    collector.call_method0("disable")?;
    let all = sys.call_method0("_current_exceptions");
    if was_enabled {
        collector.call_method0("enable")?;
    }
    let handled = all?.call_method1("get", (thread,))?;
    // Those versions also give it between its type and its traceback.
    match handled.is_instance_of::<PyTuple>() {
        true => handled.get_item(1),
        false => Ok(handled),
    }
}
