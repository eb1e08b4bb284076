//! The boundary with GSL: its error handler, its workspaces and its callbacks.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CStr, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::NonNull;
use std::sync::Once;

use gsl_sys as sys;

use crate::integral::{Accuracy, EndWeight, Integral, MAX_INTERVALS, QuadratureError};

/// GSL's key for its 21-point Gauss–Kronrod rule.
const KRONROD_21: c_int = 2;

/// Makes GSL return its errors instead of aborting the process.
fn disarm() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        // SAFETY: it sets one global, and every other use of GSL waits for this.
        unsafe { sys::gsl_set_error_handler_off() };
    });
}

/// Carlson's R_F(0, y, 1), which is the complete elliptic integral K(k) at y = 1 − k².
/// NaN outside its domain.
pub(crate) fn carlson_rf(y: f64) -> f64 {
    disarm();
    // SAFETY: it takes and returns numbers.
    unsafe { sys::gsl_sf_ellint_RF(0.0, y, 1.0, sys::GSL_PREC_DOUBLE) }
}

/// The nodes and weights of the 16-point Gauss–Legendre rule on [0, 1].
pub(crate) fn gauss_legendre_16() -> [(f64, f64); 16] {
    disarm();
    let mut rule = [(0.0, 0.0); 16];
    // SAFETY: the table is checked for null and freed once, and each index is below its size.
    unsafe {
        // GSL holds this rule in a static table, so nothing is allocated.
        let table = sys::gsl_integration_glfixed_table_alloc(rule.len());
        assert!(!table.is_null(), "GSL tabulates the 16-point rule");
        for (index, (node, weight)) in rule.iter_mut().enumerate() {
            sys::gsl_integration_glfixed_point(0.0, 1.0, index, node, weight, table);
        }
        sys::gsl_integration_glfixed_table_free(table);
    }
    rule
}

/// An adaptive routine, with its limits already checked to be finite and in order.
pub(crate) enum Routine<'a> {
    Qag(f64, f64),
    Qags(f64, f64),
    /// At least two points, and fewer than [`MAX_INTERVALS`].
    Qagp(&'a mut [f64]),
    Qaws(f64, f64, EndWeight, EndWeight),
}

struct Workspace(NonNull<sys::gsl_integration_workspace>);

thread_local! {
    /// Idle workspaces. An integral takes one out while it runs, so integrals can nest.
    static IDLE: RefCell<Vec<Workspace>> = const { RefCell::new(Vec::new()) };
}

impl Workspace {
    fn take() -> Result<Self, QuadratureError> {
        if let Ok(Some(idle)) = IDLE.try_with(|idle| idle.borrow_mut().pop()) {
            return Ok(idle);
        }
        // SAFETY: the size is positive, and a null result is handled.
        let fresh = unsafe { sys::gsl_integration_workspace_alloc(MAX_INTERVALS) };
        NonNull::new(fresh)
            .map(Self)
            .ok_or(QuadratureError::OutOfMemory)
    }

    fn give_back(self) {
        // While the thread is shutting down there is no pool, and the workspace is freed.
        let _ = IDLE.try_with(|idle| idle.borrow_mut().push(self));
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        // SAFETY: the pointer came from the matching allocator and has no other owner.
        unsafe { sys::gsl_integration_workspace_free(self.0.as_ptr()) }
    }
}

enum Fault {
    NotFinite(f64),
    Panic(Box<dyn Any + Send>),
}

struct Integrand<'a> {
    function: &'a mut dyn FnMut(f64) -> f64,
    fault: Option<Fault>,
}

/// After a fault the integrand reads as zero, on which GSL soon stops.
unsafe extern "C" fn evaluate(x: f64, integrand: *mut c_void) -> f64 {
    // SAFETY: `integrate` passes its own `Integrand`, and leaves it alone while GSL runs.
    let integrand = unsafe { &mut *integrand.cast::<Integrand>() };
    if integrand.fault.is_none() {
        match catch_unwind(AssertUnwindSafe(|| (integrand.function)(x))) {
            Ok(value) if value.is_finite() => return value,
            Ok(_) => integrand.fault = Some(Fault::NotFinite(x)),
            Err(payload) => integrand.fault = Some(Fault::Panic(payload)),
        }
    }
    0.0
}

/// Runs one of GSL's routines. A panic in `function` resumes once GSL has returned.
pub(crate) fn integrate(
    routine: Routine,
    function: &mut dyn FnMut(f64) -> f64,
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    disarm();
    let workspace = Workspace::take()?;
    let mut integrand = Integrand {
        function,
        fault: None,
    };
    let mut callback = sys::gsl_function {
        function: Some(evaluate),
        params: (&raw mut integrand).cast(),
    };
    let (mut value, mut error) = (0.0, 0.0);
    let (f, v, e) = (&raw mut callback, &raw mut value, &raw mut error);
    let (abs, rel) = (accuracy.absolute, accuracy.relative);
    let (n, w) = (MAX_INTERVALS, workspace.0.as_ptr());
    // SAFETY: every pointer refers to a local that outlives the call. The workspace holds `n`
    // intervals and belongs to this call alone. `Qagp` has between 2 and `n` points. The table
    // of moments is checked for null, and freed once.
    let status = unsafe {
        match routine {
            Routine::Qag(a, b) => {
                sys::gsl_integration_qag(f, a, b, abs, rel, n, KRONROD_21, w, v, e)
            }
            Routine::Qags(a, b) => sys::gsl_integration_qags(f, a, b, abs, rel, n, w, v, e),
            Routine::Qagp(points) => sys::gsl_integration_qagp(
                f,
                points.as_mut_ptr(),
                points.len(),
                abs,
                rel,
                n,
                w,
                v,
                e,
            ),
            Routine::Qaws(a, b, left, right) => {
                let (mu, nu) = (left.logarithm.into(), right.logarithm.into());
                let table = sys::gsl_integration_qaws_table_alloc(left.power, right.power, mu, nu);
                if table.is_null() {
                    return Err(QuadratureError::OutOfMemory);
                }
                let status = sys::gsl_integration_qaws(f, a, b, table, abs, rel, n, w, v, e);
                sys::gsl_integration_qaws_table_free(table);
                status
            }
        }
    };
    workspace.give_back();
    let best = Integral { value, error };
    let reason = match integrand.fault {
        Some(Fault::Panic(payload)) => resume_unwind(payload),
        Some(Fault::NotFinite(at)) => return Err(QuadratureError::NotFinite { at }),
        None if !(value.is_finite() && error.is_finite()) => "overflow",
        None if status == 0 => return Ok(best),
        // SAFETY: GSL returns a static C string for any number.
        None => unsafe { CStr::from_ptr(sys::gsl_strerror(status)) }
            .to_str()
            .unwrap_or("unknown"),
    };
    Err(QuadratureError::NotConverged { best, reason })
}
