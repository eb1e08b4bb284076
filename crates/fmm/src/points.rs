//! The whole sum over point charges, in one call.

use rayon::prelude::*;

use crate::{Body, Cloud, Domain, Tree};

/// The most points in a cell that is not split.
const CAPACITY: usize = 96;
/// How far from its surface rounding may have put a point.
const ROUNDING: f64 = 1e-12;

/// Why a sum has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SumError {
    /// The lists differ in length.
    #[error("there must be one charge for each point")]
    Lengths,
    /// The point of this index is not finite, or not on the domain.
    #[error(
        "point {0} is not on the surface. Give z = 0 on the plane, or a unit vector on the sphere"
    )]
    OffSurface(usize),
    /// The tolerance is not above 0, or is below what interpolation can reach.
    #[error("the sum cannot be made that accurate. Give a larger tolerance")]
    Tolerance,
    /// The potential at the point of this index is not a number.
    #[error(
        "the potential at point {0} is not finite. Look for a bad charge, or two points in one place"
    )]
    NotFinite(usize),
}

/// The potential Σ q g(μ) at each point, of all the others, with an absolute error within about
/// `tolerance`.
///
/// The `kernel` g takes the straight distance μ. It must be analytic wherever μ has a positive real
/// part, and no larger there than on the real axis, as 1/μ, log μ and exp(−μ)/μ are.
pub fn sum(
    domain: Domain,
    points: &[[f64; 3]],
    charges: &[f64],
    kernel: impl Fn(f64) -> f64 + Sync,
    tolerance: f64,
) -> Result<Vec<f64>, SumError> {
    if points.len() != charges.len() {
        return Err(SumError::Lengths);
    }
    let lies_on = |&[x, y, z]: &[f64; 3]| match domain {
        Domain::Plane => (x * x + y * y).is_finite() && z == 0.0,
        Domain::Sphere => (x * x + y * y + z * z - 1.0).abs() <= ROUNDING,
    };
    if let Some(index) = points.iter().position(|point| !lies_on(point)) {
        return Err(SumError::OffSurface(index));
    }
    let bodies: Vec<_> = points.iter().map(|&point| Body::new(point, 0.0)).collect();
    let tree = Tree::new(domain, &bodies, CAPACITY);
    let members = |leaf: usize| {
        tree.order()[tree.bodies(leaf)]
            .iter()
            .map(|&index| index as usize)
    };

    // The plan is for 1/μ, so the charges count by how far the kernel exceeds that at any cell's size.
    let widths = (1..tree.levels.len())
        .flat_map(|level| [1.0, 4.0].map(|k| k * tree.chart.widths(level)[0]));
    let size = widths.map(|mu| mu * kernel(mu).abs()).fold(0.0, f64::max);
    let plan = tree.plan(
        |leaf| members(leaf).map(|index| size * charges[index].abs()).sum(),
        tolerance,
    );
    if !(tolerance > 0.0 && plan.reaches_error()) {
        return Err(SumError::Tolerance);
    }
    let fill = |leaf: usize, cloud: &mut Cloud| {
        members(leaf).for_each(|index| cloud.push(points[index], [0.0; 3], charges[index]));
    };
    let far = plan
        .gather(fill)
        .spread(|squares| squares.iter_mut().for_each(|s| *s = kernel(s.sqrt())));

    let of_leaf = |leaf: usize| {
        let mut cloud = Cloud::default();
        fill(leaf, &mut cloud);
        far.evaluate(leaf, &mut cloud);
        let near: Vec<usize> = tree.near(leaf).flat_map(members).collect();
        let total = |(target, far): (usize, &f64)| {
            let term = |&source: &usize| {
                let [x, y, z] = [0, 1, 2].map(|axis| points[source][axis] - points[target][axis]);
                charges[source] * kernel((x * x + y * y + z * z).sqrt())
            };
            far + near
                .iter()
                .filter(|&&source| source != target)
                .map(term)
                .sum::<f64>()
        };
        members(leaf)
            .zip(cloud.values())
            .map(total)
            .collect::<Vec<_>>()
    };
    let sorted: Vec<f64> = (0..tree.leaves())
        .into_par_iter()
        .flat_map_iter(of_leaf)
        .collect();
    let mut potentials = vec![0.0; points.len()];
    for (&index, potential) in tree.order().iter().zip(sorted) {
        potentials[index as usize] = potential;
    }
    match potentials
        .iter()
        .position(|potential| !potential.is_finite())
    {
        Some(index) => Err(SumError::NotFinite(index)),
        None => Ok(potentials),
    }
}
