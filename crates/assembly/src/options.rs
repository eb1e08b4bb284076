//! What a caller may ask of a solve.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The [tolerance](Options::tolerance) unless another is given.
pub const DEFAULT_TOLERANCE: f64 = 1e-8;

/// The [tolerance in time](Options::time_tolerance) unless another is given.
pub const DEFAULT_TIME_TOLERANCE: f64 = 1e-4;

/// How the integral equation is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The faster of `Dense` and `Iterative`.
    #[default]
    Auto,
    /// The whole Galerkin matrix, factored by LAPACK.
    Dense,
    /// Conjugate gradients on the Galerkin system, with no stored matrix.
    Iterative,
    /// Bernoff and Lindsay's own scheme, as a cross-check: for equal radii, at a fixed degree,
    /// which is 10 unless given and at most 40.
    Paper,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Auto => "auto",
            Self::Dense => "dense",
            Self::Iterative => "iterative",
            Self::Paper => "paper",
        })
    }
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    phase: &'static str,
    fraction: f64,
    is_long: bool,
}

impl Progress {
    /// The work in hand, in words for people. The wording may change between releases.
    pub fn phase(&self) -> &'static str {
        self.phase
    }

    /// How much is done, from 0 to 1. It may start again with a new phase.
    pub fn fraction(&self) -> f64 {
        self.fraction
    }

    /// Whether the work planned so far would take one core more than about ten seconds.
    pub fn is_long(&self) -> bool {
        self.is_long
    }
}

#[derive(Clone)]
pub(crate) struct Listener(Arc<dyn Fn(Progress) + Send + Sync>);

impl Listener {
    pub(crate) fn tell(&self, phase: &'static str, fraction: f64, is_long: bool) {
        let fraction = if fraction > 0.0 {
            fraction.min(1.0)
        } else {
            0.0
        };
        self.0(Progress {
            phase,
            fraction,
            is_long,
        });
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Listener")
    }
}

/// A switch that stops solves from another thread. Its clones are the same switch.
///
/// ```
/// use poreflux_assembly::{Cancellation, Options, SolveError, solve};
///
/// let switch = Cancellation::default();
/// let options = Options::default().cancellation(&switch);
/// switch.cancel();
/// let pores = poreflux_geometry::layout::fibonacci(100, 0.01)?;
/// assert_eq!(solve(&pores, &options).err(), Some(SolveError::Cancelled));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(pub(crate) Arc<AtomicBool>);

impl Cancellation {
    /// Ends every solve that has this switch, within about a second, and every later one at once.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// One number for all pores, from an `f64`, or one for each in their order, from a `Vec<f64>`.
#[derive(Clone, Debug, PartialEq)]
pub struct PerPore(Values);

#[derive(Clone, Debug, PartialEq)]
enum Values {
    All(f64),
    Each(Arc<[f64]>),
}

impl From<f64> for PerPore {
    fn from(value: f64) -> Self {
        Self(Values::All(value))
    }
}

impl From<Vec<f64>> for PerPore {
    fn from(values: Vec<f64>) -> Self {
        Self(Values::Each(values.into()))
    }
}

impl PerPore {
    /// How many were given, if one for each.
    pub(crate) fn count(&self) -> Option<usize> {
        match &self.0 {
            Values::All(_) => None,
            Values::Each(values) => Some(values.len()),
        }
    }

    pub(crate) fn of(&self, pore: usize) -> f64 {
        match &self.0 {
            Values::All(value) => *value,
            Values::Each(values) => values[pore],
        }
    }
}

/// The kind of pores, the accuracy, the method and the extra results wanted. They are checked when a solve starts.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) tolerance: f64,
    /// Whether the caller chose the tolerance, which a method must then not ignore.
    pub(crate) tolerance_given: bool,
    pub(crate) degree: Option<usize>,
    pub(crate) method: Method,
    /// Each is a load of its own. The public calls take one at most.
    pub(crate) sources: Vec<[f64; 3]>,
    pub(crate) points: Vec<[f64; 3]>,
    pub(crate) reactivity: Option<PerPore>,
    pub(crate) depth: Option<PerPore>,
    pub(crate) thickness: Option<PerPore>,
    /// Whether that thickness is a sphere's.
    pub(crate) is_envelope: bool,
    pub(crate) sets: Option<Arc<[usize]>>,
    pub(crate) gradient: Option<[f64; 3]>,
    pub(crate) decay_rate: Option<f64>,
    pub(crate) times: Option<Vec<f64>>,
    /// Whether there may be any number of them.
    pub(crate) are_samples: bool,
    /// Whether each pore's flux is wanted at them.
    pub(crate) has_pore_curves: bool,
    pub(crate) time_tolerance: f64,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) direct_sums: bool,
    pub(crate) listener: Option<Listener>,
    pub(crate) cancellation: Cancellation,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: DEFAULT_TOLERANCE,
            tolerance_given: false,
            degree: None,
            method: Method::Auto,
            sources: Vec::new(),
            points: Vec::new(),
            reactivity: None,
            depth: None,
            thickness: None,
            is_envelope: false,
            sets: None,
            gradient: None,
            decay_rate: None,
            times: None,
            are_samples: false,
            has_pore_curves: true,
            time_tolerance: DEFAULT_TIME_TOLERANCE,
            memory_limit: None,
            direct_sums: false,
            listener: None,
            cancellation: Cancellation::default(),
        }
    }
}

impl Options {
    /// The relative error allowed in the total: between 0 and 1, and 1e-8 by default.
    ///
    /// Each pore's flux is within 100 times this, relative to the mean pore's. So are
    /// probabilities, relative to 1, and times from points, relative to the mean time.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance;
        self.tolerance_given = true;
        self
    }

    /// One degree on every pore, up to [`MAX_DEGREE`](crate::MAX_DEGREE), in place of the
    /// tolerance. [`converged`](crate::Diagnostics::converged) then speaks of the linear solve alone.
    pub fn degree(mut self, degree: usize) -> Self {
        self.degree = Some(degree);
        self
    }

    /// The method.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Makes [`solve`](crate::solve) also give the chance that a particle released at `source`
    /// ends in each pore.
    pub fn source(mut self, source: [f64; 3]) -> Self {
        self.sources = vec![source];
        self
    }

    /// Starting points, from which [`solve`](crate::solve) also gives the chance of capture and
    /// [`escape`](crate::escape) the mean time.
    pub fn points(mut self, points: Vec<[f64; 3]>) -> Self {
        self.points = points;
        self
    }

    /// Makes the pores react at a finite rate: ∂c/∂n = `reactivity` × c on each, or on its channel's
    /// floor. It is K/D, an inverse length, and infinity absorbs.
    ///
    /// ```
    /// use poreflux_assembly::{Options, solve};
    /// use poreflux_geometry::{Pore, PoreSet};
    ///
    /// let disc = PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)])?;
    /// let capture = solve(&disc, &Options::default().reactivity(2.0).depth(0.5))?;
    /// assert!((capture.flux() - 1.724_445_17).abs() < 1e-7);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reactivity(mut self, reactivity: impl Into<PerPore>) -> Self {
        self.reactivity = Some(reactivity.into());
        self
    }

    /// Makes each pore the mouth of a straight channel with a reflecting wall. A depth of 0 is flat.
    /// A mean escape time then leaves out the time in the channel.
    pub fn depth(mut self, depth: impl Into<PerPore>) -> Self {
        self.depth = Some(depth.into());
        self
    }

    /// Makes a plane a membrane, and its pores channels that are open on both sides. Fluxes are then
    /// for a unit difference in concentration, and probabilities are of ending on the far side.
    pub fn thickness(mut self, thickness: f64) -> Self {
        self.thickness = Some(thickness.into());
        self
    }

    /// The same with a channel of its own length for each pore, between faces that are still planes.
    pub fn thicknesses(mut self, thicknesses: Vec<f64>) -> Self {
        self.thickness = Some(thicknesses.into());
        self
    }

    /// Makes a sphere's pores channels of this length through its wall. Fluxes are then for a unit
    /// difference between the concentration far away and the mean inside.
    ///
    /// The model has the same density at both mouths of a channel, and so gives a lower bound. The outer and
    /// the inner problem with half this depth, in series, give an upper one.
    pub fn envelope(mut self, thickness: impl Into<PerPore>) -> Self {
        self.thickness = Some(thickness.into());
        self.is_envelope = true;
        self
    }

    /// Puts each pore in one of up to [`MAX_SETS`](crate::MAX_SETS) sets, numbered from 0, for the
    /// steady results [by set](crate::BySet).
    pub fn sets(mut self, sets: Vec<usize>) -> Self {
        self.sets = Some(sets.into());
        self
    }

    /// Makes the concentration far away 1 + `gradient`·x in [`solve`](crate::solve). On a plane, the
    /// gradient lies along it. The total and the pores' fluxes are then under that gradient.
    pub fn gradient(mut self, gradient: [f64; 3]) -> Self {
        self.gradient = Some(gradient);
        self
    }

    /// Makes [`solve`](crate::solve) lose particles in the bulk at this rate over the diffusivity, an
    /// inverse area. Fluxes are then for a bulk that is kept at concentration 1, and probabilities are
    /// of capture before decay. In a channel, both are its floor's.
    pub fn decay_rate(mut self, decay_rate: f64) -> Self {
        self.decay_rate = Some(decay_rate);
        self
    }

    /// Also gives the results at these times, in any order. Each is a time multiplied by the diffusivity,
    /// and so an area, of at least [`EARLIEST_TIME`](crate::EARLIEST_TIME).
    ///
    /// With a depth, a flux is the floors', after a start with the channels full. A particle from a source, or
    /// one that escapes, counts when a floor takes it.
    ///
    /// ```
    /// use poreflux_assembly::{Options, solve};
    /// use poreflux_geometry::{Pore, PoreSet};
    ///
    /// let disc = PoreSet::plane(vec![Pore::new([0.0; 3], 1.0)])?;
    /// let capture = solve(&disc, &Options::default().times(vec![0.1, 1.0, 10.0]))?;
    /// let transient = capture.transient().expect("times were given");
    /// assert!(transient.curve().converged());
    /// assert!((transient.flux()[1] / 5.463_455 - 1.0).abs() < 1e-4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn times(mut self, times: Vec<f64>) -> Self {
        self.times = Some(times);
        self
    }

    /// The same for a record of any length, which costs what its decades do.
    pub fn samples(mut self, times: Vec<f64>) -> Self {
        self.are_samples = true;
        self.times(times)
    }

    /// Leaves each pore's own flux out of a curve in time, which makes many pores several times faster.
    /// [`CaptureCurve::pore_flux`](crate::CaptureCurve::pore_flux) is then `None`.
    pub fn totals_in_time(mut self) -> Self {
        self.has_pore_curves = false;
        self
    }

    /// The error allowed at those times, 1e-4 by default: relative in a total flux, and absolute in a
    /// probability. Down to 1e-5 is within reach.
    ///
    /// A density multiplied by the time is within 10 times this. Each pore's flux is within 100 times
    /// this, relative to the mean pore's.
    pub fn time_tolerance(mut self, tolerance: f64) -> Self {
        self.time_tolerance = tolerance;
        self
    }

    /// The bytes that a solve may plan to use. By default, what the system has left for the process.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// A function to call, from any thread, as the solve advances.
    pub fn progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.listener = Some(Listener(Arc::new(listener)));
        self
    }

    /// A switch with which another thread can end the solve.
    pub fn cancellation(mut self, switch: &Cancellation) -> Self {
        self.cancellation = switch.clone();
        self
    }

    /// Sums all pairs of pores without the tree, as a check on it. The time grows as their number.
    pub fn direct_sums(mut self) -> Self {
        self.direct_sums = true;
        self
    }
}
