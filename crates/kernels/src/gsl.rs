//! The boundary with GSL, through `rgsl`: its error handler, its workspaces and its callbacks.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Once;

use rgsl::ffi::FFI;
use rgsl::{
    GLFixedTable, GaussKronrodRule, IntegrationQawsTable, IntegrationWorkspace, Mode, Value,
};

use crate::integral::{Accuracy, EndWeight, Integral, MAX_INTERVALS, QuadratureError};

/// Makes GSL return its errors instead of aborting the process.
fn disarm() {
    // `rgsl` sets its globals without a lock, so every other use of GSL waits for this.
    static ONCE: Once = Once::new();
    ONCE.call_once(|| _ = rgsl::error::set_error_handler_off());
}

/// Carlson's R_F(0, y, 1), which is the complete elliptic integral K(k) at y = 1 − k².
/// NaN outside its domain.
pub(crate) fn carlson_rf(y: f64) -> f64 {
    disarm();
    rgsl::elliptic::carlson::ellint_RF(0.0, y, 1.0, Mode::PrecDouble)
}

/// x K₁(x)/K₀(x), for x above zero.
pub fn bessel_k_ratio(x: f64) -> f64 {
    disarm();
    x * rgsl::bessel::K1_scaled(x) / rgsl::bessel::K0_scaled(x)
}

/// The nodes and weights of the 16-point Gauss–Legendre rule on [0, 1].
pub(crate) fn gauss_legendre_16() -> [(f64, f64); 16] {
    disarm();
    // GSL holds this rule in a static table, so nothing is allocated.
    let table = GLFixedTable::new(16).expect("GSL tabulates the 16-point rule");
    std::array::from_fn(|index| {
        let point = table.glfixed_point(0.0, 1.0, index);
        point.expect("the index is within the rule")
    })
}

/// An adaptive routine, with its limits already checked to be finite and in order.
pub(crate) enum Routine<'a> {
    Qag(f64, f64),
    Qags(f64, f64),
    /// At least two points, and fewer than [`MAX_INTERVALS`].
    Qagp(&'a mut [f64]),
    Qaws(f64, f64, EndWeight, EndWeight),
}

impl Routine<'_> {
    fn run(
        &mut self,
        integrand: &RefCell<Integrand>,
        Accuracy { absolute, relative }: Accuracy,
        workspace: &mut IntegrationWorkspace,
    ) -> Result<Integral, Value> {
        let f = |x| integrand.borrow_mut().at(x);
        let most = MAX_INTERVALS;
        let (value, error) = match *self {
            Self::Qag(a, b) => {
                let rule = GaussKronrodRule::Gauss21;
                workspace.qag(f, a, b, absolute, relative, most, rule)
            }
            Self::Qags(a, b) => workspace.qags(f, a, b, absolute, relative, most),
            Self::Qagp(ref mut points) => workspace.qagp(f, points, absolute, relative, most),
            Self::Qaws(a, b, left, right) => {
                let [mu, nu] = [left, right].map(|weight| weight.logarithm.into());
                IntegrationQawsTable::new(left.power, right.power, mu, nu)
                    .ok_or(Value::NoMemory)?
                    .qaws(f, a, b, absolute, relative, most, workspace)
            }
        }?;
        Ok(Integral { value, error })
    }

    /// The best estimate of a run that has just failed, which GSL gives and `rgsl` drops.
    ///
    /// The workspace still holds the plain sum. An extrapolation is lost, so it is found again by
    /// asking for one digit less at a time, for as long as that would improve on the sum.
    fn best_estimate(
        &mut self,
        integrand: &RefCell<Integrand>,
        missed: Accuracy,
        workspace: &mut IntegrationWorkspace,
    ) -> Integral {
        let sum = sum_of_intervals(workspace);
        if matches!(self, Self::Qag(..) | Self::Qaws(..)) {
            return sum;
        }
        let missed = (missed.absolute)
            .max(missed.relative * sum.value.abs())
            .max(f64::EPSILON * sum.error)
            .max(f64::MIN_POSITIVE);
        std::iter::successors(Some(10.0 * missed), |allowed| Some(10.0 * allowed))
            .take_while(|&allowed| allowed < sum.error && integrand.borrow().fault.is_none())
            .find_map(|allowed| (self.run(integrand, Accuracy::new(allowed, 0.0), workspace)).ok())
            .unwrap_or(sum)
    }
}

fn sum_of_intervals(workspace: &IntegrationWorkspace) -> Integral {
    // SAFETY: the workspace is alive, and GSL has filled the first `size` places of both lists.
    let [value, error] = unsafe {
        let lists = &*workspace.unwrap_shared();
        [lists.rlist, lists.elist]
            .map(|list| std::slice::from_raw_parts(list, lists.size).iter().sum())
    };
    Integral { value, error }
}

thread_local! {
    /// Idle workspaces. An integral takes one out while it runs, so integrals can nest.
    static IDLE: RefCell<Vec<IntegrationWorkspace>> = const { RefCell::new(Vec::new()) };
}

fn take_workspace() -> Result<IntegrationWorkspace, QuadratureError> {
    let idle = IDLE.try_with(|idle| idle.borrow_mut().pop());
    (idle.ok().flatten())
        .or_else(|| IntegrationWorkspace::new(MAX_INTERVALS))
        .ok_or(QuadratureError::OutOfMemory)
}

fn give_back(workspace: IntegrationWorkspace) {
    // While the thread is shutting down there is no pool, and the workspace is freed.
    _ = IDLE.try_with(|idle| idle.borrow_mut().push(workspace));
}

enum Fault {
    NotFinite(f64),
    Panic(Box<dyn Any + Send>),
}

/// Keeps a function's panic from reaching C, where `rgsl` would let it abort the process.
struct Integrand<'a> {
    function: &'a mut dyn FnMut(f64) -> f64,
    fault: Option<Fault>,
}

impl Integrand<'_> {
    /// After a fault the integrand reads as zero, on which GSL soon stops.
    fn at(&mut self, x: f64) -> f64 {
        if self.fault.is_none() {
            match catch_unwind(AssertUnwindSafe(|| (self.function)(x))) {
                Ok(value) if value.is_finite() => return value,
                Ok(_) => self.fault = Some(Fault::NotFinite(x)),
                Err(payload) => self.fault = Some(Fault::Panic(payload)),
            }
        }
        0.0
    }
}

/// Runs one of GSL's routines. A panic in `function` resumes once GSL has returned.
pub(crate) fn integrate(
    mut routine: Routine,
    function: &mut dyn FnMut(f64) -> f64,
    accuracy: Accuracy,
) -> Result<Integral, QuadratureError> {
    disarm();
    let mut workspace = take_workspace()?;
    let integrand = RefCell::new(Integrand {
        function,
        fault: None,
    });
    let outcome = routine.run(&integrand, accuracy, &mut workspace);
    let best = match outcome {
        Ok(integral) => integral,
        Err(Value::NoMemory) => return Err(QuadratureError::OutOfMemory),
        Err(_) => routine.best_estimate(&integrand, accuracy, &mut workspace),
    };
    give_back(workspace);
    let reason = match (integrand.into_inner().fault, outcome) {
        (Some(Fault::Panic(payload)), _) => resume_unwind(payload),
        (Some(Fault::NotFinite(at)), _) => return Err(QuadratureError::NotFinite { at }),
        _ if !(best.value.is_finite() && best.error.is_finite()) => "overflow",
        (None, Ok(_)) => return Ok(best),
        (None, Err(status)) => rgsl::error::str_error(status),
    };
    Err(QuadratureError::NotConverged { best, reason })
}
