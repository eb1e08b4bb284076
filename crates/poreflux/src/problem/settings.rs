//! A problem, and all that can be set in it.

use poreflux_assembly::{DEFAULT_TOLERANCE, Method};

use crate::control::Control;
use crate::pores::{Points, Pores};
use crate::settable::settable;
use crate::settings::{
    Concentration, DecayRate, Depth, Diffusivity, IntrinsicRate, Point, Reactivity, Slice,
    Thickness, Times, Window,
};

/// The degree of the paper's scheme unless another is given: that of the paper's own figures.
const PAPER_DEGREE: usize = 10;

/// Pores, what diffuses around them, and how accurately to solve.
///
/// [`solve`](Self::solve), [`escape`](Self::escape), [`lattice`](Self::lattice), [`field`](Self::field)
/// and [`estimate`](Self::estimate) check which settings go together, and refuse one that they have no use for.
#[derive(Clone, Debug)]
#[must_use]
pub struct Problem {
    pub(super) pores: Pores,
    pub(super) settings: Settings,
    pub(super) control: Control,
    pub(super) points: Option<Points>,
    pub(super) draws_slice: bool,
    pub(super) compares: bool,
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
        /// In `solve` and `lattice`: the electrons passed for each molecule, for a current.
        electrons: u32 = Electrons where at_least_one,
        /// K in D ∂c/∂n = K c, on each pore or on its channel's floor. By default pores absorb.
        reactivity: Reactivity = Reactivity,
        /// The same as a rate constant for each pore: K times its area.
        intrinsic_rate: IntrinsicRate = IntrinsicRate,
        /// Makes each pore the mouth of a straight channel.
        depth: Depth = Depth,
        /// Makes a plane a membrane. Results are then for a unit difference across it.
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
        time_tolerance: f64 = TimeTol where below_one,
        /// The relative error allowed in the total, 1e-8 by default. Each pore's is within 100 times that.
        tolerance: f64 = Tol where below_one,
        /// One degree on every pore, in place of a tolerance.
        degree: usize = Degree,
        /// How the system is solved.
        method: Method = Method,
        /// In `estimate`: whether to sum over all pairs of pores, however long that takes.
        all_pairs: bool = AllPairs,
    }
    also Problem.settings
}

fn below_one(tolerance: &f64) -> Result<(), &'static str> {
    let holds = *tolerance > 0.0 && *tolerance < 1.0;
    holds
        .then_some(())
        .ok_or("expected a number between 0 and 1, such as 1e-6")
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
