//! How many radial functions a pore's own problem needs.

use poreflux_kernels::{Kernel, Side};
use rayon::prelude::*;

use super::blocks::Blocks;
use super::families::{Families, Size};
use super::{Kind, LonePore, Rim};
use crate::SolveError;
use crate::calibration::own::{RIM_ERROR, ROUGHEST_RULE, SECTION_GAIN, TAIL_DEGREE};
use crate::monitor::Monitor;
use crate::space::largest;

/// The highest degree in t that is tried, and the first.
const MOST: usize = 140;
const FIRST: [usize; 2] = [10, 16];
/// A block in closed form can afford more, which a point on the rim needs at the fastest decay.
const MOST_CLOSED: usize = 320;
/// The layer that decay makes at the rim needs at least this times the fourth root of az.
const LAYER_DEGREE: f64 = 5.0;
/// The functions that even the highest order has beyond its modes.
const LEAST_EXTRA: [usize; 2] = [4, 6];

/// How well a pore's own problem is to be solved.
#[derive(Clone, Copy)]
pub struct OwnTolerance {
    /// The relative error allowed in the flux.
    pub accuracy: f64,
    /// The error allowed in the potential at the rim, if a point is near one.
    pub at_rim: Option<f64>,
    /// Whether the degree is fixed. An absorbing pore is then solved in its modes alone.
    pub is_degree_fixed: bool,
    /// The degree in t that a problem like this has needed, or 0. No lower one is tried.
    pub known_resolution: usize,
}

/// The degree in t at which the symmetric density has converged, and the errors that are left.
#[derive(Clone, Copy, Default)]
pub struct Resolution {
    pub degree: usize,
    /// The functions among which the cross-section's modes are found.
    section_size: usize,
    /// In the flux, relative, and in the potential at the rim.
    pub error: f64,
    pub rim_error: f64,
}

impl OwnTolerance {
    pub fn quadrature(self) -> f64 {
        self.accuracy.clamp(1e-15, ROUGHEST_RULE)
    }

    fn is_plain(self, rim: Rim) -> bool {
        self.is_degree_fixed && rim == Rim::Square
    }
}

impl Resolution {
    /// The errors of an own problem that was solved otherwise.
    pub fn of_errors(error: f64, rim_error: f64) -> Self {
        Self {
            error,
            rim_error,
            ..Self::default()
        }
    }

    /// For pores up to `radius`, of which `kinds` stand for all. It is tried with modes up to `modes`,
    /// and the last blocks come with it.
    pub fn new(
        kernel: &dyn Kernel,
        rim: Rim,
        (radius, modes): (f64, usize),
        kinds: &[Kind],
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<(Self, Option<Blocks>), SolveError> {
        let accuracy = own_tolerance.quadrature();
        let which = rim as usize;
        if own_tolerance.is_plain(rim) {
            return Ok((Self::of_errors(accuracy, 0.0), None));
        }
        // Beside a cap's rim, the potential errs by this over the sixth power of the degree in η.
        let hole = (1.0 - 0.25 * radius * radius).max(f64::EPSILON);
        let cap = if rim == Rim::Square && kernel.side() != Side::Above {
            radius / hole
        } else {
            0.0
        };
        let for_cap = own_tolerance
            .at_rim
            .map_or(0.0, |error| (cap / error).powf(1.0 / 6.0).ceil());
        let az = radius * kernel.decay_rate().sqrt();
        let for_layer = LAYER_DEGREE * az.powf(0.25);
        let most = if Families::is_closed(kernel, rim) {
            MOST_CLOSED
        } else {
            MOST
        };
        let mut degree = (for_cap.max(for_layer) as usize)
            .max(own_tolerance.known_resolution)
            .clamp(FIRST[which], most);
        loop {
            let tried = Self {
                degree,
                ..Self::default()
            };
            let blocks = tried.blocks(kernel, (rim, [radius; 2]), modes, own_tolerance, monitor)?;
            degree = blocks.families.resolution;
            let share = |&kind: &Kind| {
                Ok(blocks
                    .solve(LonePore::round(radius, kind), 0, 0)?
                    .last_share())
            };
            let shares: Vec<f64> = kinds
                .par_iter()
                .map(share)
                .collect::<Result<_, SolveError>>()?;
            let tail = largest(shares.into_iter()) * degree as f64 / TAIL_DEGREE[which];
            // A cap's error never exceeds the radius of the hole beside it.
            let of_cap = (cap / (degree as f64).powi(6)).min(2.0 * hole.sqrt());
            let of_layer = RIM_ERROR * tail.sqrt() * (1.0 + az);
            let rim_error = of_cap
                + if cap > 0.0 && az == 0.0 {
                    0.0
                } else {
                    of_layer
                };
            if (tail <= accuracy && own_tolerance.at_rim.is_none_or(|error| rim_error <= error))
                || degree >= most
            {
                let found = Self {
                    degree,
                    section_size: 0,
                    error: accuracy + tail,
                    rim_error,
                };
                return found.with_sections(
                    kernel,
                    blocks,
                    (radius, kinds),
                    own_tolerance,
                    monitor,
                );
            }
            degree = (degree * 3 / 2).min(most);
        }
    }

    /// Finds the size at which the cross-section's modes no longer change the flux.
    fn with_sections(
        self,
        kernel: &dyn Kernel,
        mut blocks: Blocks,
        (radius, kinds): (f64, &[Kind]),
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<(Self, Option<Blocks>), SolveError> {
        let serve_all = blocks.families.needs_sections(kernel);
        let fluxes = |blocks: &Blocks| -> Result<Vec<f64>, SolveError> {
            let channels = kinds.iter().filter(|kind| serve_all || !kind.is_local());
            channels
                .map(|&kind| {
                    Ok(blocks
                        .solve(LonePore::round(radius, kind), 0, 0)?
                        .lower
                        .entry(0, 0)
                        .powi(2))
                })
                .collect()
        };
        let mut size = self.degree + 1;
        let mut before = fluxes(&blocks)?;
        loop {
            size = size * 3 / 2;
            blocks = blocks.with_sections(kernel, size, own_tolerance.quadrature(), monitor)?;
            let now = fluxes(&blocks)?;
            let error = largest(
                now.iter()
                    .zip(before)
                    .map(|(now, before)| (before / now - 1.0).abs()),
            ) / (SECTION_GAIN - 1.0);
            if error <= own_tolerance.quadrature() || size > MOST {
                let found = Self {
                    section_size: size,
                    error: self.error + error,
                    ..self
                };
                return Ok((found, Some(blocks)));
            }
            before = now;
        }
    }

    /// The blocks for modes up to `degree`.
    pub fn blocks(
        self,
        kernel: &dyn Kernel,
        (rim, radii): (Rim, [f64; 2]),
        degree: usize,
        own_tolerance: OwnTolerance,
        monitor: &Monitor,
    ) -> Result<Blocks, SolveError> {
        let extra = self.degree.saturating_sub(degree * rim.power() / 2);
        let size = Size {
            rim,
            degree,
            extra: (!own_tolerance.is_plain(rim)).then_some(extra.max(LEAST_EXTRA[rim as usize])),
        };
        Blocks::shared(
            kernel,
            (size, self.section_size),
            radii,
            own_tolerance.quadrature(),
            monitor,
        )
    }
}
