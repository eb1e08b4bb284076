//! The sums over pairs of pores that every N-pore expansion is made of.
//!
//! Alone on a plane, a pore of radius a has the capacitance c = 2a/π. Its shielding t is the
//! potential that all the others raise on it at that strength, Σ c_k g(μ_k), plus a term for its
//! own curvature on a sphere. To first order its flux is 4a(1 − t). An ellipse counts as the disc of its
//! capacitance.

use std::convert::Infallible;
use std::f64::consts::{FRAC_2_PI, PI};
use std::ops::ControlFlow;

use poreflux_geometry::{Pore, PoreSet, Surface};
use poreflux_kernels::Green;
use rayon::prelude::*;

/// How many pores stand for all, where only a verdict on the range is needed.
const SAMPLE: usize = 64;

/// The pairs that a thread sums between two reports: about a tenth of a second's on a sphere.
const PAIRS_IN_A_ROUND: usize = 10_000_000;

/// Follows sums without ever ending them.
pub(crate) fn go_on(_share: f64) -> ControlFlow<Infallible> {
    ControlFlow::Continue(())
}

/// Whether the sums over all pairs take seconds, not minutes. The sphere's kernel has a logarithm.
pub(crate) fn pair_sums_are_quick(pores: &PoreSet) -> bool {
    match pores.surface() {
        Surface::Plane => pores.len() <= 100_000,
        _ => pores.len() <= 40_000,
    }
}

/// The shielding of a cap of chord `epsilon` by its own curvature, outside the unit sphere.
///
/// The kernel's ½ log(μ/2) has the mean ½(log 2ε − 3/2) over a charged disc.
pub(crate) fn own_term(epsilon: f64) -> f64 {
    epsilon / PI * ((2.0 * epsilon).ln() - 1.5)
}

/// A pore as its neighbours see it.
struct Charge {
    centre: [f64; 3],
    /// That of the disc with its capacitance.
    radius: f64,
    /// That of the disc with its largest quadrupole, which is √(2a² − b²) along an ellipse.
    reach: f64,
}

fn charges(set: &PoreSet) -> Vec<Charge> {
    let charge = |(index, pore): (usize, &Pore)| {
        let (radius, reach) = set.ellipses().map_or((pore.radius, pore.radius), |all| {
            let [a, b] = set.semi_axes(index);
            (
                all[index].capture_radius(),
                a * (2.0 - (b / a).powi(2)).sqrt(),
            )
        });
        Charge {
            centre: pore.centre,
            radius,
            reach,
        }
    };
    set.pores().iter().enumerate().map(charge).collect()
}

/// Means over the pores, weighted by radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shielding {
    /// The flux 4Σa of the pores without shielding, in the set's own unit.
    pub isolated_flux: f64,
    /// The means of t, t² and t³.
    pub moments: [f64; 3],
    /// The mean of what treating pores as points leaves out of t: c_k (a² + a_k²) Δg/6 from each
    /// neighbour, and on a sphere the second order in the pore's own curvature.
    pub extent: f64,
}

impl Shielding {
    /// Over all pores, in N² operations.
    pub fn of_all(pores: &PoreSet, green: Green) -> Self {
        let ControlFlow::Continue(shielding) = Self::of_all_followed(pores, green, go_on);
        shielding
    }

    /// The same in rounds, before each of which `follow` is given the share done, and may end them.
    pub fn of_all_followed<B>(
        pores: &PoreSet,
        green: Green,
        follow: impl FnMut(f64) -> ControlFlow<B>,
    ) -> ControlFlow<B, Self> {
        let charges = charges(pores);
        let targets = charges.iter().map(|pore| pore.radius).enumerate().collect();
        Self::over((pores.surface(), &charges), green, targets, follow)
    }

    /// Over a few pores, taken at equal steps along the running sum of the radii.
    pub fn of_sample(pores: &PoreSet, green: Green) -> Self {
        if pores.len() <= 16 * SAMPLE {
            return Self::of_all(pores, green);
        }
        let charges = charges(pores);
        let step = total_radius(&charges) / SAMPLE as f64;
        let mut targets = Vec::new();
        let mut position = 0.5;
        for (index, pore) in charges.iter().enumerate() {
            position += pore.radius / step;
            if position >= 1.0 {
                targets.push((index, position.floor()));
                position = position.fract();
            }
        }
        let ControlFlow::Continue(shielding) =
            Self::over((pores.surface(), &charges), green, targets, go_on);
        shielding
    }

    /// `targets` holds the index and weight of each pore that enters the means.
    fn over<B>(
        (surface, pores): (Surface, &[Charge]),
        green: Green,
        targets: Vec<(usize, f64)>,
        mut follow: impl FnMut(f64) -> ControlFlow<B>,
    ) -> ControlFlow<B, Self> {
        let unit = match surface {
            Surface::Sphere { radius } => radius,
            _ => total_radius(pores) / pores.len() as f64,
        };
        // Collected before they are added, so that the thread count cannot change the rounding.
        let mut shielded: Vec<[f64; 2]> = Vec::with_capacity(targets.len());
        let each_thread = PAIRS_IN_A_ROUND.div_ceil(pores.len());
        for round in targets.chunks(each_thread * rayon::current_num_threads()) {
            follow(shielded.len() as f64 / targets.len() as f64)?;
            shielded.par_extend(
                round
                    .par_iter()
                    .map(|&(index, _)| shield(pores, index, unit, green)),
            );
        }
        let total_weight: f64 = targets.iter().map(|&(_, weight)| weight).sum();
        let mean = |f: &dyn Fn([f64; 2]) -> f64| -> f64 {
            let terms = targets.iter().zip(&shielded);
            terms
                .map(|(&(_, weight), &pore)| weight / total_weight * f(pore))
                .sum()
        };
        ControlFlow::Continue(Self {
            isolated_flux: 4.0 * total_radius(pores),
            moments: [1, 2, 3].map(|power| mean(&|[t, _]| t.powi(power))),
            extent: mean(&|[_, extent]| extent),
        })
    }

    /// The flux if every pore had the same potential per unit of its own strength: a rough value
    /// that, unlike the expansions, survives strong shielding.
    pub fn mean_field_flux(&self) -> f64 {
        self.isolated_flux / (1.0 + self.moments[0] + self.extent)
    }
}

fn total_radius(pores: &[Charge]) -> f64 {
    pores.iter().map(|pore| pore.radius).sum()
}

/// One pore's shielding, and what its extent would add.
fn shield(pores: &[Charge], index: usize, unit: f64, green: Green) -> [f64; 2] {
    let scale = unit.recip();
    let centre = pores[index].centre;
    let a = pores[index].radius * scale;
    // Along the surface, the kernel's Laplacian Δg is 1/μ³ plus this.
    let uniform = if green == Green::Interior { 0.5 } else { 0.0 };
    let mut potential = 0.0;
    let mut extent = 0.0;
    for others in [&pores[..index], &pores[index + 1..]] {
        for other in others {
            let [x, y, z] = [0, 1, 2].map(|i| (other.centre[i] - centre[i]) * scale);
            let (mu, b) = ((x * x + y * y + z * z).sqrt(), other.radius * scale);
            let inverse = mu.recip();
            potential += b * (inverse + green.curvature_term(0.0, mu));
            let reaches = [&pores[index], other].map(|pore| pore.reach * scale * inverse);
            extent += b * inverse * (reaches[0].powi(2) + reaches[1].powi(2));
            extent += uniform * b * (a * a + b * b);
        }
    }
    let (own, own_extent) = match green {
        // 0.13 a² is the third term of the single cap's expansion, written for the chord.
        Green::Exterior => (own_term(a), -0.13 * a * a),
        // Inside, the logarithm changes sign and the kernel has the constant −9/10.
        Green::Interior => (-own_term(a) - 0.9 * FRAC_2_PI * a, -0.13 * a * a),
        _ => (0.0, 0.0),
    };
    [
        own + FRAC_2_PI * potential,
        own_extent + FRAC_2_PI * extent / 6.0,
    ]
}
