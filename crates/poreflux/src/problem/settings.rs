//! A problem, and all that can be set in it.

use poreflux_assembly::{DEFAULT_TOLERANCE, Method};

use super::kept::Shared;
use crate::control::Control;
use crate::pores::{Points, Pores};
use crate::record::{Record, Waveform};
use crate::settable::settable;
use crate::settings::{
    BulkConcentration, Concentration, DecayRate, Depth, Diffusivity, Distance, Frequencies,
    Gradient, IntrinsicRate, Point, Potential, Potentials, Reactivity, ScanRate, Slice,
    StandardRate, Temperature, Thickness, Times, Uncertainties, Window,
};

/// The degree of the paper's scheme unless another is given: that of the paper's own figures.
const PAPER_DEGREE: usize = 10;

/// Pores, what diffuses around them, and how accurately to solve.
///
/// [`solve`](Self::solve), [`escape`](Self::escape), [`lattice`](Self::lattice), [`field`](Self::field),
/// [`estimate`](Self::estimate), [`voltammetry`](Self::voltammetry) and [`impedance`](Self::impedance) check which settings go together, and refuse one that they have no use for.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(super) pores: Pores,
    pub(super) settings: Settings,
    pub(super) control: Control,
    pub(super) points: Option<Points>,
    pub(super) draws_slice: bool,
    pub(super) compares: bool,
    pub(super) waveform: Option<Waveform>,
    pub(super) data: Option<Record>,
    /// The model of the [`Electrodes`](crate::Electrodes) that it came from.
    pub(super) model: Option<Shared>,
}

settable! {
    /// A [`Problem`]'s settings, apart from its pores, so that they can serve many.
    pub struct Settings {
        /// The diffusivity. It is 1 for bare lengths. With units, results that need it are missing without it.
        diffusivity: Diffusivity = Diffusivity,
        /// The concentration far away, for a rate in molecules.
        concentration: Concentration = Concentration,
        /// In `solve` and `field`: first-order loss in the bulk, which is kept at its concentration.
        decay_rate: DecayRate = DecayRate,
        /// The electrons passed for each molecule, for a current. For a couple it is 1 by default.
        electrons: u32 = Electrons where at_least_one,
        /// K in D ∂c/∂n = K c, on each pore or on its channel's floor. By default pores absorb.
        reactivity: Reactivity = Reactivity,
        /// The same as a rate constant for each pore: K times its area.
        intrinsic_rate: IntrinsicRate = IntrinsicRate,
        /// Makes each pore the mouth of a straight channel.
        depth: Depth = Depth,
        /// Makes a plane a membrane, or in `solve` a sphere an envelope. Results are then for a unit difference across it.
        thickness: Thickness = Thickness,
        /// In `solve`: also the chance that a particle released here ends in each pore.
        source: Point = Source,
        /// In `escape`: also the time from this point.
        start: Point = Start,
        /// In `field`: the picture's plane. By default y is constant, through the sphere's centre or the most central pore.
        slice: Slice = Slice,
        /// In `field`: the picture's limits along its two axes.
        window: Window = Window,
        /// In `field`: the number of points along the picture's longer side, 240 by default.
        resolution: usize = Resolution where of_a_picture,
        /// In `solve`, `escape` and `lattice`: also the results at these times.
        times: Times = Times,
        /// The error allowed in time, 1e-4 by default: relative in a flux, and absolute in a chance.
        /// For a couple it is 1e-3 by default, of the largest current or of each impedance.
        time_tolerance: f64 = TimeTol where below_one,
        /// The relative error allowed in the total, 1e-8 by default. Each pore's is within 100 times that.
        tolerance: f64 = Tol where below_one,
        /// One degree on every pore, in place of a tolerance.
        degree: usize = Degree,
        /// How the system is solved.
        method: Method = Method,
        /// In `estimate`: whether to sum over all pairs of pores, however long that takes.
        all_pairs: bool = AllPairs,
        /// In `solve`: far away the concentration is C (1 + g·x), from the sphere's centre or the table's origin.
        gradient: Gradient = Gradient,
        /// In `solve`, `escape` and `lattice`: also the main result for so many layouts of the same pores at random places.
        shuffles: usize = Shuffles where a_sample,
        /// In the same three: also the main result's 95% range, from these errors in the inputs.
        uncertainty: Uncertainties = Uncertainty,
        /// The number of draws of those errors, 200 by default.
        trials: usize = Trials where a_sample,
        /// The seed of shuffles and draws, 1 by default.
        seed: u64 = Seed,
        /// The least distance between centres that are put at random.
        min_distance: Distance = MinDistance,
        /// On a plane, where those centres may lie. By default it is estimated from the given ones.
        region: Window = Region,
        /// For a couple O + n e⁻ ⇌ R: the bulk's concentration of O, 0 by default.
        oxidized: BulkConcentration = Oxidized,
        /// That of R.
        reduced: BulkConcentration = Reduced,
        /// The diffusivity of R, where it differs from that of O.
        reduced_diffusivity: Diffusivity = ReducedDiffusivity,
        /// Butler and Volmer's k⁰. By default the couple is reversible.
        standard_rate: StandardRate = StandardRate,
        /// Their α, of the reduction: 0.5 by default.
        transfer_coefficient: f64 = TransferCoefficient where a_share,
        /// The couple's formal potential, 0 by default.
        formal_potential: Potential = FormalPotential,
        /// Its temperature, 298.15 K by default.
        temperature: Temperature = Temperature,
        /// In `voltammetry`: the scan's start and each vertex.
        potentials: Potentials = Potentials,
        /// In `voltammetry`: its rate.
        scan_rate: ScanRate = ScanRate,
        /// In `voltammetry`: the potential between rows, 1 mV by default. It does not set the accuracy.
        step: Potential = Step,
        /// In `impedance`: the frequencies.
        frequencies: Frequencies = Frequencies,
    }
    also Problem.settings
}

fn below_one(tolerance: &f64) -> Result<(), &'static str> {
    let holds = *tolerance > 0.0 && *tolerance < 1.0;
    holds
        .then_some(())
        .ok_or("expected a number between 0 and 1, such as 1e-6")
}

fn a_share(share: &f64) -> Result<(), &'static str> {
    below_one(share).or(Err("expected a number between 0 and 1, such as 0.5"))
}

fn a_sample(count: &usize) -> Result<(), &'static str> {
    let holds = (2..=1_000_000).contains(count);
    holds
        .then_some(())
        .ok_or("expected a whole number from 2 to 1,000,000")
}

fn at_least_one(count: &u32) -> Result<(), &'static str> {
    (*count > 0)
        .then_some(())
        .ok_or("expected a whole number, 1 or more")
}

fn of_a_picture(points: &usize) -> Result<(), &'static str> {
    let holds = (2..=2000).contains(points);
    holds
        .then_some(())
        .ok_or("expected a whole number from 2 to 2000")
}

impl Settings {
    /// The degree, if it takes the place of a tolerance.
    pub(super) fn fixed_degree(&self) -> Option<usize> {
        let is_paper = self.method == Some(Method::Paper);
        self.degree.or(is_paper.then_some(PAPER_DEGREE))
    }

    /// The tolerance that holds, unless the degree is fixed.
    pub(super) fn promised_tolerance(&self) -> Option<f64> {
        let tolerance = self.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        self.fixed_degree().is_none().then_some(tolerance)
    }
}

impl Problem {
    /// Absorbing pores, with nothing set.
    pub fn new(pores: &Pores) -> Self {
        Self {
            pores: pores.clone(),
            settings: Settings::new(),
            control: Control::new(),
            points: None,
            draws_slice: false,
            compares: false,
            waveform: None,
            data: None,
            model: None,
        }
    }

    /// These settings, in place of all earlier ones.
    pub fn settings(mut self, settings: &Settings) -> Self {
        self.settings = settings.clone();
        self
    }

    /// Threads, listeners and a way to cancel.
    pub fn control(mut self, control: &Control) -> Self {
        self.control = control.clone();
        self
    }

    /// In `field`: the points at which the chance of capture is wanted.
    pub fn at(mut self, points: &Points) -> Self {
        self.points = Some(points.clone());
        self
    }

    /// In `voltammetry`: any potential in time, in place of a scan. Each corner after the first gives a row.
    pub fn waveform(mut self, waveform: &Waveform) -> Self {
        self.waveform = Some(waveform.clone());
        self
    }

    /// Measured values to set beside the curves in time, the voltammogram or the spectrum. The result
    /// gives their residuals, for which it is computed at their own times or frequencies.
    pub fn data(mut self, record: &Record) -> Self {
        self.data = Some(record.clone());
        self
    }

    /// In `field`: draws a slice although there are points, and no setting of the slice.
    pub fn draw_slice(mut self) -> Self {
        self.draws_slice = true;
        self
    }

    /// Has the report's text say how much flux the reactivity, depth or thickness costs. That takes a
    /// second, rough solve.
    pub fn compare_with_flat_pores(mut self) -> Self {
        self.compares = true;
        self
    }
}
