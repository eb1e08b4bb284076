//! Radial families, and the integral operator in them by quadrature of the ring kernels.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use ndarray::Array2;
use poreflux_basis::matrix::{Times, from_rows};
use poreflux_basis::modes::{self, angular_norm, radials};
use poreflux_basis::{Radial, rule};
use poreflux_kernels::{Kernel, OwnBlock, RingRule};
use rayon::prelude::*;

use super::half_space::Wavenumbers;
use super::section::{CrossSection, MASS, Wall};
use super::{Rim, screened};
use crate::calibration::own::SECTION_SHRINK;
use crate::monitor::Monitor;
use crate::{SolveError, space};

/// A ring is not felt beyond this many lengths of the kernel's fading.
const FADING_LENGTHS: f64 = 40.0;
/// Fit to the plane's closed form: a kernel that fades within the pore leaves the logarithm's panel
/// all of the integral, and its rule needs this share of the accuracy.
const CONCENTRATED: f64 = 0.1;
/// A ring's peak is resolved at least to this share of the angle over which its integrand changes.
const COARSEST_PEAK: f64 = 0.1;

/// Which families a pore's own problem is solved in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Size {
    pub rim: Rim,
    /// Of the modes.
    pub degree: usize,
    /// The degrees in t beyond those. `None` for the modes alone.
    pub extra: Option<usize>,
}

/// The radial functions of each order in which a pore's own problem is solved.
#[derive(Clone)]
pub struct Families {
    pub rim: Rim,
    pub degree: usize,
    pub radial: Vec<Radial>,
    /// The highest degree in t among them.
    pub resolution: usize,
    /// The functions among which the cross-section's symmetric modes are found, if that is more than theirs.
    pub section_size: usize,
    /// Whether they are the modes' own radial factors.
    are_modes: bool,
}

impl Families {
    /// The modes themselves, up to `extra` degrees past `degree`.
    fn modes(degree: usize, extra: usize) -> Self {
        let radial = (0..=degree)
            .map(|j| Radial::legendre(j, radials(degree + extra, j)))
            .collect();
        Self {
            rim: Rim::Square,
            degree,
            radial,
            resolution: degree + extra,
            section_size: 0,
            are_modes: true,
        }
    }

    fn plain(degree: usize) -> Self {
        Self::modes(degree, 0)
    }

    /// Whether the own block has a closed form, which takes far less time than quadrature.
    pub fn is_closed(kernel: &dyn Kernel, rim: Rim) -> bool {
        rim == Rim::Square && kernel.own_block() == OwnBlock::Screened
    }

    /// Whether the own block comes from the cross-section's modes, which is far faster too.
    pub fn needs_sections(&self, kernel: &dyn Kernel) -> bool {
        self.rim == Rim::Cubic && kernel.own_block() == OwnBlock::Screened
    }

    /// The functions among which the cross-section's modes of one order are found.
    pub fn section(&self, order: usize) -> usize {
        let size = self.section_size as f64 * SECTION_SHRINK.powi(order as i32);
        self.radial[order].count().max(size as usize)
    }

    /// The families in which the density under this kernel converges fast.
    pub fn suiting(kernel: &dyn Kernel, Size { rim, degree, extra }: Size) -> Self {
        match extra {
            None => Self::plain(degree),
            Some(extra) if Self::is_closed(kernel, rim) => Self::modes(degree, extra),
            Some(extra) => Self::rich(rim, degree, extra),
        }
    }

    /// All polynomials in t, up to `extra` degrees past those in r² that the modes have.
    pub fn rich(rim: Rim, degree: usize, extra: usize) -> Self {
        let highest = |degree: usize| degree * rim.power() / 2 + extra;
        Self {
            rim,
            degree,
            radial: (0..=degree)
                .into_par_iter()
                .map(|j| rim.family(j, highest(degree - j) + 1))
                .collect(),
            resolution: highest(degree),
            section_size: 0,
            are_modes: false,
        }
    }

    /// So many polynomials of each order in the cubic rim's t, which may go past `degree`.
    pub fn cubic(degree: usize, counts: impl Iterator<Item = usize>) -> Self {
        let radial: Vec<_> = counts
            .enumerate()
            .map(|(order, count)| Radial::cubic(order, count))
            .collect();
        let highest = radial
            .iter()
            .enumerate()
            .map(|(order, family)| 3 * order / 2 + family.count());
        Self {
            rim: Rim::Cubic,
            degree,
            resolution: highest.max().unwrap_or(0),
            radial,
            section_size: 0,
            are_modes: false,
        }
    }

    /// Each function's coefficients in the modes of its order, a row for each radial index.
    pub fn moments(&self, order: usize) -> Array2<f64> {
        let rule = rule::gauss(self.resolution + 2);
        let (points, areas): (Vec<_>, Vec<_>) = rule.iter().map(|&(t, _)| self.rim.at(t)).unzip();
        let heights: Vec<_> = points
            .iter()
            .map(|&[t, r]| [t.powf(0.5 * self.rim.power() as f64), r])
            .collect();
        let mut duals = from_rows(modes::tabulate(self.degree, order, &heights), points.len());
        for (radial, mut row) in duals.rows_mut().into_iter().enumerate() {
            let square = modes::norm(order, radial).powi(2);
            row.indexed_iter_mut()
                .for_each(|(node, value)| *value *= rule[node].1 * areas[node] / square);
        }
        duals.times(&from_rows(self.radial[order].tabulate(&points), points.len()).t())
    }

    /// The energies between the densities a^(−3/2) f(t) cos(jθ)/t, for each order j.
    pub fn blocks(
        &self,
        kernel: &dyn Kernel,
        radius: f64,
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Vec<Array2<f64>>, SolveError> {
        if self.are_modes && Self::is_closed(kernel, self.rim) {
            let counts: Vec<usize> = self.radial.iter().map(Radial::count).collect();
            return Ok(screened::blocks(
                &counts,
                radius * kernel.decay_rate().sqrt(),
                accuracy,
            ));
        }
        if self.needs_sections(kernel) {
            let az = radius * kernel.decay_rate().sqrt();
            let wavenumbers = Wavenumbers::new(az, self.resolution, accuracy);
            let block = |(order, family): (usize, &Radial)| {
                monitor.check()?;
                let section = CrossSection::shared(Wall::Absorbing, order, self.section(order))?;
                Ok(wavenumbers.block(&section, order, family.count())
                    * (MASS * angular_norm(order)))
            };
            return self.radial.par_iter().enumerate().map(block).collect();
        }
        self.by_quadrature(kernel, radius, accuracy, monitor)
    }

    fn by_quadrature(
        &self,
        kernel: &dyn Kernel,
        radius: f64,
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Vec<Array2<f64>>, SolveError> {
        let frequency = 2.0 * self.resolution as f64;
        // The distance over which the kernel fades, in radii.
        let range = (radius * kernel.decay_rate().sqrt()).recip();
        // The outer integrand goes as t³ log t at both ends. At the rim it also follows the hole
        // beside a large cap, and at the centre it is smaller by the radius.
        let hole = (1.0 - 0.25 * radius * radius).max(0.0);
        let half = |scale: f64| rule::graded(FRAC_PI_4, scale, 2.0 * frequency, accuracy);
        let mut outer = half(0.3 * self.rim.depth(accuracy.min(hole).min(range)));
        let from_centre = half((accuracy / radius).powf(0.25).min(0.5 * range)).into_iter();
        outer.extend(from_centre.map(|(t, weight)| (FRAC_PI_2 - t, weight)));
        let ring_rule = RingRule::new(self.degree);
        let steepness = 1.0 + range.recip() + self.degree as f64;
        let margin = if range < 1.0 { CONCENTRATED } else { 1.0 };

        // The kernel is symmetric, so each ring feels only those inside it.
        let potentials_at = |&(psi, weight): &(f64, f64)| -> Result<Vec<f64>, SolveError> {
            monitor.check()?;
            let length = FRAC_PI_2 - psi;
            let ([t, r], slope) = self.rim.ring(psi);
            // Rings at the very rim have little weight.
            let allowed = margin * accuracy / (0.25 * frequency * psi + psi).min(1.0).powi(2);
            let smooth = psi
                .min(4.0 * length / (self.degree as f64 + 2.0))
                .min(range);
            let mut inner = rule::logarithmic(length, smooth, frequency, allowed);
            if kernel.fading() > 0.0 {
                let is_felt = |step: f64| {
                    radius * kernel.fading() * (r - self.rim.ring(psi + step).0[1]) < FADING_LENGTHS
                };
                inner.truncate(inner.partition_point(|&(step, _)| is_felt(step)));
            }
            let mut kernels = Array2::zeros((inner.len(), self.degree + 1));
            let mut points = Vec::new();
            let mut harmonics = vec![0.0; self.degree + 1];
            for (&(step, width), mut row) in inner.iter().zip(kernels.rows_mut()) {
                let (source, source_slope) = self.rim.ring(psi + step);
                let gap = self.rim.inward(psi, step, [t, r], source).min(r);
                points.push(source[0]);
                // The closest rings have the sharpest peaks, but almost no weight.
                let finest = (allowed / (width * steepness)).min(COARSEST_PEAK / steepness);
                ring_rule.harmonics_of(
                    kernel,
                    [radius * r, -radius * gap, 0.0],
                    finest,
                    &mut harmonics,
                )?;
                let mut factor = radius * weight * slope * width * source_slope;
                for (to, harmonic) in row.iter_mut().zip(&harmonics) {
                    *to = factor * harmonic;
                    // Subnormal numbers are slow.
                    factor = if factor > 1e-200 {
                        factor * source[1]
                    } else {
                        0.0
                    };
                }
            }
            let by_order = self.radial.iter().zip(kernels.columns());
            Ok(by_order
                .flat_map(|(family, h)| family.sums(&points, h.iter().copied()))
                .collect())
        };
        let potentials: Vec<_> = outer
            .par_iter()
            .map(potentials_at)
            .collect::<Result<_, _>>()?;

        let points: Vec<_> = outer.iter().map(|&(psi, _)| self.rim.ring(psi).0).collect();
        let starts = space::starts(self.radial.iter().map(Radial::count));
        let block = |(order, family): (usize, &Radial)| {
            let shape = (points.len(), family.count());
            let felt =
                Array2::from_shape_fn(shape, |(node, k)| potentials[node][starts[order] + k]);
            let half = from_rows(family.tabulate(&points), points.len()).times(&felt);
            (&half + &half.t()) * angular_norm(order)
        };
        Ok(self.radial.par_iter().enumerate().map(block).collect())
    }
}

#[cfg(test)]
mod tests {
    use poreflux_kernels::{DecayingPlane, Green};

    use super::*;

    #[test]
    fn on_the_plane_the_quadrature_finds_the_modes_orthonormal() {
        for (degree, accuracy) in [(2, 1e-7), (8, 1e-10), (8, 1e-13), (40, 1e-12)] {
            let blocks = Families::plain(degree)
                .blocks(&Green::Plane, 0.37, accuracy, &Monitor::default())
                .unwrap();
            for (order, block) in blocks.iter().enumerate() {
                for ((m, n), entry) in block.indexed_iter() {
                    let energy = entry * modes::norm(order, m) * modes::norm(order, n);
                    let error = (energy - f64::from(m == n)).abs();
                    assert!(
                        error < 3.0 * accuracy,
                        "{degree} {order} {m} {n}: {error:e}"
                    );
                }
            }
        }
    }

    #[test]
    fn with_decay_the_quadrature_matches_the_closed_form() {
        for (az, accuracy) in [(1e-4, 1e-12), (0.7, 1e-12), (30.0, 1e-9), (3000.0, 1e-12)] {
            let kernel = DecayingPlane::new(4.0 * az * az).unwrap();
            let families = Families::modes(5, 14);
            let [closed, summed] = [Families::blocks, Families::by_quadrature].map(|blocks| {
                blocks(&families, &kernel, 0.5, accuracy, &Monitor::default()).unwrap()
            });
            for (order, (closed, summed)) in closed.iter().zip(summed).enumerate() {
                for ((m, n), entry) in closed.indexed_iter() {
                    let error = (entry - summed[(m, n)]).abs()
                        * modes::norm(order, m)
                        * modes::norm(order, n);
                    assert!(error < 3.0 * accuracy, "{az} {order} {m} {n}: {error:e}");
                }
            }
        }
    }

    #[test]
    fn with_decay_the_sections_modes_give_the_quadratures_block() {
        for az in [1e-9, 0.02, 1.0, 30.0, 3000.0] {
            let kernel = DecayingPlane::new(az * az).unwrap();
            let mut families = Families::rich(Rim::Cubic, 3, 3);
            families.section_size = 120;
            let [of_modes, summed] = [Families::blocks, Families::by_quadrature]
                .map(|blocks| blocks(&families, &kernel, 1.0, 1e-13, &Monitor::default()).unwrap());
            for (order, (of_modes, summed)) in of_modes.iter().zip(summed).enumerate() {
                for (place, entry) in of_modes.indexed_iter() {
                    let error = (entry - summed[place]).abs();
                    assert!(error < 1e-10, "{az} {order} {place:?}: {error:e}");
                }
            }
        }
    }

    #[test]
    fn a_ring_without_a_kernel_is_an_error_and_not_a_zero() {
        let wider_than_the_sphere =
            Families::plain(0).blocks(&Green::Exterior, 2.5, 1e-7, &Monitor::default());
        assert!(matches!(wider_than_the_sphere, Err(SolveError::Breakdown)));
    }

    #[test]
    fn a_uniform_density_on_the_whole_sphere_has_its_exact_energy() {
        // η is ½ of the first function plus 1/√12 of the second. Its density is 2^(−3/2).
        let uniform = ndarray::arr1(&[0.5, 12f64.sqrt().recip()]);
        for (green, multiplier) in [(Green::Exterior, 1.0), (Green::Interior, 0.2)] {
            for accuracy in [1e-8, 1e-11, 1e-14] {
                let block = &Families::rich(Rim::Square, 0, 1)
                    .blocks(&green, 2.0 - 1e-14, accuracy, &Monitor::default())
                    .unwrap()[0];
                let error =
                    (block.times_vector(&uniform) * &uniform).sum() - multiplier * FRAC_PI_2;
                assert!(
                    error.abs() < 3.0 * accuracy,
                    "{green:?}: {error:e} for {accuracy:e}"
                );
            }
        }
    }
}
