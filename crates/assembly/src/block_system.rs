//! The Galerkin matrix and right-hand side, for those who bring their own solver.

use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use ndarray::{Array1, Array2, Axis};
use poreflux_geometry::{PoreSet, Surface};
use poreflux_kernels::Green;

use crate::memory::Allowance;
use crate::monitor::Monitor;
use crate::operator::{Discretisation, Geometry, LinkPlan, ModeWeights, Operator, dense};
use crate::pore::{Kind, LonePore, OwnTolerance};
use crate::sites::Probes;
use crate::space::Space;
use crate::{MAX_DEGREE, Method, SolveError};

/// What the quadratures are asked for: rounding.
const ERROR: f64 = 1e-15;

/// The system A x = b of flat absorbing pores, with one degree M on all.
///
/// Each pore has (M + 1)(M + 2)/2 rows, in the input's order. They are the flux modes of
/// [`poreflux_basis::modes`] slot by slot, each cosine before its sine, without the sines of order 0.
/// Angles are measured from the first vector of the pore's [`poreflux_geometry::tangent_frame`].
/// A is symmetric and positive definite, and the flux is b·x.
///
/// ```
/// use poreflux_assembly::BlockSystem;
/// use poreflux_geometry::{Pore, PoreSet};
///
/// let discs = [0.0, 4.0].map(|x| Pore::new([x, 0.0, 0.0], 1.0));
/// let system = BlockSystem::capture(&PoreSet::plane(discs.to_vec())?, 0)?;
///
/// // With one mode on each disc, both have the same coefficient.
/// let x = system.right[0] / system.matrix.row(0).sum();
/// // Their mean inverse distance is 1/d + 1/3d³ + 2/5d⁵ + …, and the next term moves the flux by 2e-4.
/// let mutual = std::f64::consts::FRAC_2_PI * (1.0 / 4.0 + 1.0 / 192.0 + 2.0 / 5120.0);
/// assert!((2.0 * system.right[0] * x - 8.0 / (1.0 + mutual)).abs() < 3e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockSystem {
    /// A: the energy between each two modes.
    pub matrix: Array2<f64>,
    /// b: each mode's flux.
    pub right: Array1<f64>,
}

impl BlockSystem {
    /// The system behind [`solve`](crate::solve), or behind [`lattice`](crate::lattice) on a periodic plane.
    pub fn capture(pores: &PoreSet, degree: usize) -> Result<Self, SolveError> {
        match pores.surface() {
            Surface::Sphere { .. } => Self::new(pores, Green::Exterior, degree),
            _ => Self::new(pores, Green::Plane, degree),
        }
    }

    /// The system behind [`escape`](crate::escape). The mean time is the sphere's volume over b·x.
    pub fn escape(pores: &PoreSet, degree: usize) -> Result<Self, SolveError> {
        match pores.surface() {
            Surface::Sphere { .. } => Self::new(pores, Green::Interior, degree),
            _ => Err(SolveError::WrongSurface {
                problem: "escape",
                needs: "a sphere",
            }),
        }
    }

    fn new(pores: &PoreSet, green: Green, degree: usize) -> Result<Self, SolveError> {
        if degree > MAX_DEGREE {
            return Err(SolveError::BadDegree {
                degree,
                highest: MAX_DEGREE,
            });
        }
        if pores.is_elongated() {
            return Err(SolveError::NotForEllipses {
                other: "a block system",
            });
        }
        let memory = &Allowance::new(None);
        let monitor = &Monitor::default();
        // Two copies of the matrix, and the blocks that fill it.
        memory.check(
            dense::uniform_bytes(pores.len(), degree).saturating_mul(3),
            Method::Dense,
        )?;
        let geometry = Arc::new(Geometry::new(pores, true, memory, monitor)?);
        let sites = &geometry.sites;
        let lone_pores: Vec<_> = sites
            .radii()
            .map(|radius| LonePore::round(radius, Kind::Absorbing))
            .collect();
        let mut weights = ModeWeights::new(&geometry, &green, &lone_pores, &Probes::default(), 0.0);
        weights.keep_all();
        let own_tolerance = OwnTolerance {
            accuracy: ERROR,
            at_rim: None,
            is_degree_fixed: true,
            known_resolution: 0,
        };
        let space = Space::new(vec![degree as u8; pores.len()]);
        let dynamic_range = vec![f64::INFINITY; sites.tree.leaves()];
        let near_pairs = geometry.near.near_pairs(
            (sites, &green),
            (&dynamic_range, &Default::default()),
            monitor,
        )?;
        let kernel = Arc::new(green);
        let unlinked = Discretisation::new(
            geometry.clone(),
            kernel,
            lone_pores,
            weights,
            own_tolerance,
            space.clone(),
            monitor,
        )?;
        let plan = LinkPlan::new(&unlinked, near_pairs, space, &dynamic_range);
        let operator = Operator::new(unlinked, plan, monitor)?;
        let mut matrix = dense::matrix(&operator, &operator.unit_potential(), ERROR, monitor)?;
        for (row, column) in
            (0..matrix.nrows()).flat_map(|row| (0..row).map(move |column| (row, column)))
        {
            matrix[(row, column)] = matrix[(column, row)];
        }

        // From the ideal densities back to the modes, on both sides.
        let space = &operator.space;
        let places = dense::places(&operator.space);
        for axis in [0, 1] {
            for mut line in matrix.axis_iter_mut(Axis(axis)) {
                let mut tested = space.zeros();
                places
                    .iter()
                    .zip(&line)
                    .for_each(|(&place, entry)| cast_slice_mut(&mut tested)[place] = *entry);
                space.for_each(&mut tested, |pore, modes| {
                    operator.own.untest(pore, degree, modes)
                });
                places
                    .iter()
                    .zip(&mut line)
                    .for_each(|(&place, entry)| *entry = cast_slice(&tested)[place]);
            }
        }
        let size = places.len() / pores.len();
        let numbers = sites.in_input_order(|pore| pore);
        let sorted = |row: usize| numbers[row / size] * size + row % size;
        let flux = |row: usize| {
            2.0 * pores.pores()[row / size].radius.sqrt() * f64::from(row.is_multiple_of(size))
        };
        Ok(Self {
            matrix: Array2::from_shape_fn(matrix.dim(), |(i, k)| matrix[(sorted(i), sorted(k))]),
            right: (0..places.len()).map(flux).collect(),
        })
    }
}
