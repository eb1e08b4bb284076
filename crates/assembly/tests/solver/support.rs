//! One shape for the results of all three problems, and comparisons that a NaN cannot pass.

use std::fmt::Display;

use poreflux_assembly::{Diagnostics, Method, Options, escape, lattice, solve};
use poreflux_geometry::{Pore, PoreSet};

pub const METHODS: [Method; 2] = [Method::Dense, Method::Iterative];

/// A value for one pore or one point may be this many times less accurate than the total.
pub const LOCAL: f64 = 100.0;

pub fn to(tolerance: f64) -> Options {
    Options::default().tolerance(tolerance)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Problem {
    Capture,
    Escape,
    Lattice,
}

/// The flux, the mean time or the trapping rate, and each pore's flux or share.
#[derive(Clone, Debug)]
pub struct Values {
    pub total: f64,
    pub parts: Vec<f64>,
}

impl Problem {
    pub fn run(self, pores: &PoreSet, options: &Options) -> (Values, Diagnostics) {
        let pack = |total, parts: &[f64], diagnostics: &Diagnostics| {
            let parts = parts.to_vec();
            (Values { total, parts }, diagnostics.clone())
        };
        let result = match self {
            Self::Capture => {
                solve(pores, options).map(|r| pack(r.flux(), r.pore_flux(), r.diagnostics()))
            }
            Self::Escape => {
                escape(pores, options).map(|r| pack(r.mean_time(), r.share(), r.diagnostics()))
            }
            Self::Lattice => {
                lattice(pores, options).map(|r| pack(r.kappa(), r.pore_flux(), r.diagnostics()))
            }
        };
        result.expect("the problem is valid")
    }

    /// The values of a run that must reach its tolerance.
    #[track_caller]
    pub fn values(self, pores: &PoreSet, options: &Options) -> Values {
        let (values, diagnostics) = self.run(pores, options);
        assert!(diagnostics.converged(), "{diagnostics:?}");
        values
    }
}

pub fn relative(value: f64, truth: f64) -> f64 {
    (value / truth - 1.0).abs()
}

/// The largest difference between two lists. It is NaN if any entry is.
pub fn largest_difference(values: &[f64], truths: &[f64]) -> f64 {
    assert_eq!(values.len(), truths.len());
    let differences = values.iter().zip(truths).map(|(a, b)| (a - b).abs());
    differences
        .max_by(f64::total_cmp)
        .expect("a list has entries")
}

/// Gathers every broken bound of a test, and fails with all of them when it is dropped.
#[derive(Default)]
pub struct Checks {
    faults: Vec<String>,
}

impl Checks {
    pub fn that(&mut self, holds: bool, what: impl Display) {
        if !holds {
            self.faults.push(what.to_string());
        }
    }

    pub fn at_most(&mut self, what: impl Display, value: f64, bound: f64) {
        let fault = format_args!("{what}: {value:.3e} is over {bound:.3e}");
        self.that(value <= bound, fault);
    }

    pub fn converged(&mut self, what: impl Display, diagnostics: &Diagnostics) {
        let why = diagnostics.shortfall();
        self.that(
            diagnostics.converged(),
            format_args!("{what}: fell short: {why:?}"),
        );
    }

    /// What a tolerance promises: of the total, and of each pore relative to the mean pore.
    pub fn agree(&mut self, what: impl Display, values: &Values, truth: &Values, tolerance: f64) {
        let error = relative(values.total, truth.total);
        self.at_most(format_args!("{what}: total"), error, tolerance);
        let mean = truth.parts.iter().sum::<f64>() / truth.parts.len() as f64;
        let error = largest_difference(&values.parts, &truth.parts) / mean;
        self.at_most(format_args!("{what}: worst pore"), error, LOCAL * tolerance);
    }
}

impl Drop for Checks {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert!(self.faults.is_empty(), "\n{}\n", self.faults.join("\n"));
        }
    }
}

/// Two discs on the x axis: a unit one at the origin, and another beyond a gap.
pub fn pair(radius: f64, gap: f64) -> PoreSet {
    let other = Pore::new([1.0 + gap + radius, 0.0, 0.0], radius);
    PoreSet::plane(vec![Pore::new([0.0; 3], 1.0), other]).unwrap()
}

/// One cap at the north pole of a sphere.
pub fn cap(sphere_radius: f64, chord: f64) -> PoreSet {
    PoreSet::sphere(sphere_radius, vec![Pore::new([0.0, 0.0, 1.0], chord)]).unwrap()
}

/// The angle that a cap's radius takes up on the unit sphere.
pub fn arc(chord: f64) -> f64 {
    2.0 * (chord / 2.0).asin()
}

/// The point at a distance from the origin and an angle from the north pole.
pub fn polar(distance: f64, colatitude: f64, longitude: f64) -> [f64; 3] {
    let (sin, z) = colatitude.sin_cos();
    let (y, x) = longitude.sin_cos();
    [sin * x, sin * y, z].map(|c| distance * c)
}

/// A point turned about the z axis, then the x axis, then the z axis again.
pub fn turned(point: [f64; 3], angles: [f64; 3]) -> [f64; 3] {
    let turn = |a: f64, b: f64, angle: f64| {
        let (sin, cos) = angle.sin_cos();
        (cos * a - sin * b, sin * a + cos * b)
    };
    let (x, y) = turn(point[0], point[1], angles[0]);
    let (y, z) = turn(y, point[2], angles[1]);
    let (x, y) = turn(x, y, angles[2]);
    [x, y, z]
}

/// The same pores with their centres moved.
pub fn moved(pores: &PoreSet, motion: impl Fn([f64; 3]) -> [f64; 3]) -> PoreSet {
    let list = pores
        .pores()
        .iter()
        .map(|p| Pore::new(motion(p.centre), p.radius));
    PoreSet::new(pores.surface(), list.collect()).unwrap()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}
