//! From a recipe to pores: the checks, the defaults and the radii.

use std::f64::consts::PI;

use super::scatter::{Clusters, Elongation, Scatter};
use super::stream::Stream;
use super::{Kind, Layout, LayoutError, SurfaceKind, regular};
use crate::{GeometryError, Lattice, MAX_ASPECT, Pore, PoreSet, Surface, is_length};

const MAX_COUNT: usize = 10_000_000;

/// Refuses `value` if it was given and is not `valid`.
fn require<T: Copy + std::fmt::Debug>(
    option: &'static str,
    value: Option<T>,
    valid: impl Fn(T) -> bool,
    expected: &'static str,
) -> Result<(), LayoutError> {
    match value {
        Some(value) if !valid(value) => Err(bad_value(option, value, expected)),
        _ => Ok(()),
    }
}

fn bad_value(
    option: &'static str,
    value: impl std::fmt::Debug,
    expected: &'static str,
) -> LayoutError {
    LayoutError::BadValue {
        option,
        value: format!("{value:?}"),
        expected,
    }
}

impl Layout {
    /// The pores. Random kinds refuse a density that they cannot reach, in bounded time.
    pub fn generate(&self) -> Result<PoreSet, LayoutError> {
        let on = self.surface_kind();
        self.check_applicable(on)?;
        let count = self.count.ok_or(LayoutError::Missing { option: "count" })?;
        self.check_values(count)?;

        let columns = (count - 1).isqrt() + 1;
        let sphere_radius = self.sphere_radius.unwrap_or(1.0);
        let side = match (self.side, self.kind) {
            (Some(side), _) => side,
            (None, Kind::Grid | Kind::Hexagonal) => self.spacing.unwrap_or(1.0) * columns as f64,
            (None, _) => 1.0,
        };
        let spacing = self.spacing.unwrap_or(side / columns as f64);
        let area = match (on, self.kind) {
            (SurfaceKind::Sphere, _) => 4.0 * PI * sphere_radius * sphere_radius,
            (_, Kind::Grid) => count as f64 * spacing * spacing,
            (_, Kind::Hexagonal) => count as f64 * spacing * spacing * regular::ROW_HEIGHT,
            _ => side * side,
        };
        let surface = surface_of(on, sphere_radius, side)?;
        let mut stream = Stream::new(self.seed.unwrap_or(1));
        let (mean_radius, radii) = self.radii(count, area, &mut stream)?;

        let turned = |_| self.rotation.unwrap_or_else(|| PI * stream.uniform());
        let rotations: Vec<f64> = (0..self.aspect.map_or(0, |_| count)).map(turned).collect();
        let elongation = self.aspect.map(|aspect| Elongation {
            aspect,
            rotations: &rotations,
        });
        let centres = match self.kind {
            Kind::Fibonacci => regular::fibonacci(count, sphere_radius),
            Kind::Platonic => regular::platonic(count)
                .ok_or_else(|| bad_value("count", count, "4, 6, 8, 12 or 20"))?,
            Kind::Ring => self.ring(count, surface)?,
            Kind::Grid if on == SurfaceKind::Periodic && columns * columns != count => {
                return Err(bad_value("count", count, "a square, to fill the cell"));
            }
            Kind::Grid => regular::grid(count, columns, spacing),
            Kind::Hexagonal => regular::hexagonal(count, spacing),
            Kind::Random | Kind::Clustered => {
                let clusters = (self.kind == Kind::Clustered).then(|| Clusters {
                    count: self.clusters.unwrap_or(((count + 50) / 100).max(1)),
                    width: self.cluster_width.unwrap_or(15.0 * mean_radius),
                });
                let scatter = Scatter {
                    surface,
                    side,
                    min_gap: self.min_gap.unwrap_or(0.1),
                    clusters,
                    elongation,
                };
                scatter.centres(&radii, area, &mut stream)?
            }
        };
        let pores = centres.into_iter().zip(radii).map(|(c, r)| Pore::new(c, r));
        let set = match elongation {
            Some(shapes) => {
                let ellipses = pores
                    .enumerate()
                    .map(|(index, pore)| shapes.of(index, pore));
                PoreSet::of_ellipses(surface, ellipses.collect())
            }
            None => PoreSet::new(surface, pores.collect()),
        };
        set.map_err(|error| match error {
            GeometryError::Overlap { .. } | GeometryError::ImageOverlap { .. } => {
                LayoutError::TooLarge {
                    kind: self.kind,
                    radius: mean_radius,
                }
            }
            other => other.into(),
        })
    }

    fn surface_kind(&self) -> SurfaceKind {
        self.surface.unwrap_or(match self.kind {
            Kind::Grid | Kind::Hexagonal => SurfaceKind::Plane,
            Kind::Ring if self.sphere_radius.is_none() => SurfaceKind::Plane,
            Kind::Random | Kind::Clustered if self.side.or(self.aspect).is_some() => {
                SurfaceKind::Plane
            }
            _ => SurfaceKind::Sphere,
        })
    }

    fn check_applicable(&self, surface: SurfaceKind) -> Result<(), LayoutError> {
        let kind = self.kind;
        let sphere = surface == SurfaceKind::Sphere;
        let ring = kind == Kind::Ring;
        let hexagonal = kind == Kind::Hexagonal;
        let grid = hexagonal || kind == Kind::Grid;
        let clustered = kind == Kind::Clustered;
        let random = clustered || kind == Kind::Random;
        let has_surface = match kind {
            Kind::Fibonacci | Kind::Platonic => sphere,
            Kind::Ring => surface != SurfaceKind::Periodic,
            Kind::Grid => !sphere,
            Kind::Hexagonal => surface == SurfaceKind::Plane,
            Kind::Random | Kind::Clustered => true,
        };
        let given_and_applies = [
            ("surface", true, has_surface),
            (
                "area-fraction",
                self.area_fraction.is_some(),
                sphere || !ring,
            ),
            ("sphere-radius", self.sphere_radius.is_some(), sphere),
            ("side", self.side.is_some(), !sphere && !ring && !hexagonal),
            ("ring-radius", self.ring_radius.is_some(), ring),
            ("spacing", self.spacing.is_some(), ring || grid),
            ("min-gap", self.min_gap.is_some(), random),
            ("clusters", self.clusters.is_some(), clustered),
            ("cluster-width", self.cluster_width.is_some(), clustered),
            ("aspect", self.aspect.is_some(), !sphere),
            ("rotation", self.rotation.is_some(), !sphere),
        ];
        for (option, given, applies) in given_and_applies {
            if given && !applies {
                return Err(LayoutError::NotApplicable {
                    option,
                    kind,
                    surface,
                });
            }
        }
        for (first, a, second, b) in [
            ("radius", self.radius, "area-fraction", self.area_fraction),
            ("side", self.side, "spacing", self.spacing),
            ("ring-radius", self.ring_radius, "spacing", self.spacing),
        ] {
            if a.is_some() && b.is_some() {
                return Err(LayoutError::Conflict { first, second });
            }
        }
        Ok(())
    }

    fn check_values(&self, count: usize) -> Result<(), LayoutError> {
        let countable = |n| (1..=MAX_COUNT).contains(&n);
        require("count", self.count, countable, "from 1 to 10,000,000")?;
        for (option, length) in [
            ("radius", self.radius),
            ("sphere-radius", self.sphere_radius),
            ("side", self.side),
            ("ring-radius", self.ring_radius),
            ("spacing", self.spacing),
            ("cluster-width", self.cluster_width),
        ] {
            require(option, length, is_length, "positive, from 1e-50 to 1e50")?;
        }
        let is_aspect = |aspect| (1.0..=MAX_ASPECT).contains(&aspect);
        require("aspect", self.aspect, is_aspect, "from 1 to 50")?;
        require("rotation", self.rotation, f64::is_finite, "finite")?;
        if self.rotation.is_some() && self.aspect.is_none() {
            return Err(LayoutError::Missing { option: "aspect" });
        }
        require(
            "area-fraction",
            self.area_fraction,
            |share| share > 0.0 && share < 1.0,
            "between 0 and 1 (5% is 0.05)",
        )?;
        require(
            "radius-spread",
            self.radius_spread,
            |spread| (0.0..1.0).contains(&spread),
            "at least 0 and less than 1",
        )?;
        require(
            "min-gap",
            self.min_gap,
            |gap| (0.0..=1e50).contains(&gap),
            "from 0 to 1e50",
        )?;
        require(
            "clusters",
            self.clusters,
            |clusters| (1..=count).contains(&clusters),
            "from 1 to the count",
        )
    }

    /// The middle of the radii's range, and the radii.
    fn radii(
        &self,
        count: usize,
        area: f64,
        stream: &mut Stream,
    ) -> Result<(f64, Vec<f64>), LayoutError> {
        let spread = self.radius_spread.unwrap_or(0.0);
        let mut radii: Vec<f64> = (0..count)
            .map(|_| 1.0 + spread * (2.0 * stream.uniform() - 1.0))
            .collect();
        let mean = match (self.radius, self.area_fraction) {
            (Some(radius), _) => radius,
            (None, Some(share)) => {
                (share * area / (PI * radii.iter().map(|r| r * r).sum::<f64>())).sqrt()
            }
            (None, None) => {
                return Err(LayoutError::Missing {
                    option: "radius or area-fraction",
                });
            }
        };
        require("radius", Some(mean), is_length, "from 1e-50 to 1e50")?;
        radii.iter_mut().for_each(|radius| *radius *= mean);
        Ok((mean, radii))
    }

    fn ring(&self, count: usize, surface: Surface) -> Result<Vec<[f64; 3]>, LayoutError> {
        let from_spacing = |spacing| spacing / (2.0 * libm::sin(PI / count.max(2) as f64));
        let given = self.ring_radius.or(self.spacing.map(from_spacing));
        let Surface::Sphere { radius: sphere } = surface else {
            return Ok(regular::ring(count, given.unwrap_or(1.0), 0.0));
        };
        let within = |radius| radius <= sphere;
        require("ring-radius", given, within, "at most the sphere's radius")?;
        let radius = given.unwrap_or(sphere);
        let z = ((sphere - radius) * (sphere + radius)).sqrt();
        Ok(regular::ring(count, radius, z))
    }
}

fn surface_of(kind: SurfaceKind, radius: f64, side: f64) -> Result<Surface, GeometryError> {
    Ok(match kind {
        SurfaceKind::Plane => Surface::Plane,
        SurfaceKind::Sphere => Surface::Sphere { radius },
        SurfaceKind::Periodic => Surface::Periodic(Lattice::square(side)?),
    })
}
