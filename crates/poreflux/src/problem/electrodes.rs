//! Electrodes whose geometry is worked out once, for many scans and spectra.

use super::kept::Shared;
use super::posed::Posed;
use super::rules::Command;
use super::settings::Problem;
use crate::error::Error;
use crate::settable::Settable;
use crate::settings::Setting;

/// Round electrodes on a plane or a lattice, with a reduced model that every scan and spectrum reuses.
///
/// The model depends on the geometry, the tolerance and a range of diffusivity × time. So a fit of the
/// kinetics, a concentration or a diffusivity takes milliseconds for each trial. A call outside the
/// range extends it.
///
/// ```
/// use poreflux::{Electrodes, Layout, LayoutKind, Problem};
///
/// let layout = Layout::new().kind(LayoutKind::Hexagonal).count(7);
/// let pores = layout.radius("5um".parse()?).spacing("50um".parse()?).pores()?;
/// let common = Problem::new(&pores).diffusivity("7e-6cm2/s".parse()?).oxidized("1mM".parse()?);
/// let array = Electrodes::new(&common.potentials("0.3V,-0.3V,0.3V".parse()?))?;
/// for rate in ["1V/s", "0.1V/s"] {
///     let scan = array.problem().scan_rate(rate.parse()?).voltammetry()?;
///     assert!(scan.converged && scan.peaks[0].current < scan.limiting_current.unwrap());
/// }
/// # Ok::<(), poreflux::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Electrodes(Problem);

impl Electrodes {
    /// Keeps a problem's pores and settings. With `times`, it builds the model for their range now, and
    /// otherwise at the first call.
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        let mut problem = problem.clone();
        problem.model = Some(Shared::default());
        let times = problem.settings.times.take();
        problem.settings.check_values()?;
        let is_unused = |&setting: &Setting| {
            !Command::Voltammetry.takes(setting) && !Command::Impedance.takes(setting)
        };
        if let Some(setting) = problem.settings.given().into_iter().find(is_unused) {
            return Err(Error::Unused {
                setting,
                by: "electrodes",
            });
        }
        problem.control.install(|| {
            let mut posed = Posed::of_checked(&problem, Command::Voltammetry)?;
            posed.check_electrodes()?;
            let Some(times) = &times else { return Ok(()) };
            let times = posed.unit_times(times)?;
            posed.model([times[0], times[times.len() - 1]]).map(drop)
        })?;
        Ok(Self(problem))
    }

    /// That problem, to be given its other settings and then asked for its
    /// [`voltammetry`](Problem::voltammetry) or [`impedance`](Problem::impedance).
    pub fn problem(&self) -> Problem {
        self.0.clone()
    }
}
