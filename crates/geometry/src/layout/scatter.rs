//! Random sequential placement, uniform or in clusters.

use super::LayoutError;
use super::stream::Stream;
use crate::contact::Contact;
use crate::outline::keep_apart;
use crate::{Ellipse, Lattice, Pore, Surface};

/// The draws allowed are `DRAWS_PER_PORE · count + SPARE_DRAWS`.
pub(super) const DRAWS_PER_PORE: usize = 200;
pub(super) const SPARE_DRAWS: usize = 500_000;
/// A large layout is first tried at this size, so that a hopeless one is refused at once.
const PILOT_COUNT: usize = 4000;

#[derive(Clone, Copy)]
pub(super) struct Clusters {
    pub(super) count: usize,
    pub(super) width: f64,
}

/// What makes the pores ellipses.
#[derive(Clone, Copy)]
pub(super) struct Elongation<'a> {
    pub(super) aspect: f64,
    pub(super) rotations: &'a [f64],
}

impl Elongation<'_> {
    pub(super) fn of(self, index: usize, disc: Pore) -> Ellipse {
        Ellipse::of_area(disc, self.aspect, self.rotations[index])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scatter<'a> {
    pub(super) surface: Surface,
    /// The side of the square, off the sphere.
    pub(super) side: f64,
    pub(super) min_gap: f64,
    pub(super) clusters: Option<Clusters>,
    pub(super) elongation: Option<Elongation<'a>>,
}

impl Scatter<'_> {
    /// A centre for each radius. `area` is that of the sphere or the square.
    pub(super) fn centres(
        &self,
        radii: &[f64],
        area: f64,
        stream: &mut Stream,
    ) -> Result<Vec<[f64; 3]>, LayoutError> {
        let count = radii.len();
        let area_fraction = std::f64::consts::PI * radii.iter().map(|r| r * r).sum::<f64>() / area;
        let mut hopeful = area_fraction < 1.0;
        if hopeful && count > 2 * PILOT_COUNT {
            let pilot = self.shrunk(PILOT_COUNT as f64 / count as f64)?;
            let draws = DRAWS_PER_PORE * PILOT_COUNT / 2;
            hopeful = (pilot.place(&radii[..PILOT_COUNT], draws, &mut Stream::new(0))).is_some();
        }
        let centres = hopeful
            .then(|| self.place(radii, DRAWS_PER_PORE * count + SPARE_DRAWS, stream))
            .flatten();
        centres.ok_or(LayoutError::TooDense {
            count,
            area_fraction,
            advice: match self.clusters {
                Some(_) => "use more or wider clusters, or smaller pores, or a lower min-gap",
                None => "use fewer or smaller pores, a larger surface, or a lower min-gap",
            },
        })
    }

    /// The same densities, overall and within a cluster, for `share` of the pores.
    fn shrunk(&self, share: f64) -> Result<Self, LayoutError> {
        let side = self.side * share.sqrt();
        let surface = match self.surface {
            Surface::Sphere { radius } => Surface::Sphere {
                radius: radius * share.sqrt(),
            },
            _ => Surface::Periodic(Lattice::square(side)?),
        };
        let clusters = self.clusters.map(|Clusters { count, width }| {
            let exact = count as f64 * share;
            Clusters {
                count: exact.ceil() as usize,
                width: width * (exact / exact.ceil()).sqrt(),
            }
        });
        Ok(Self {
            surface,
            side,
            clusters,
            ..*self
        })
    }

    /// `None` if the pores do not all find room within `draws` draws.
    fn place(&self, radii: &[f64], mut draws: usize, stream: &mut Stream) -> Option<Vec<[f64; 3]>> {
        let mut order: Vec<usize> = (0..radii.len()).collect();
        order.sort_by(|&a, &b| radii[b].total_cmp(&radii[a]));
        let largest = radii[order[0]];
        let reach = (2.0 * self.stretch() + self.min_gap) * largest;
        match self.surface {
            Surface::Periodic(_) if reach > self.side => return None,
            Surface::Sphere { radius } if largest >= 2.0 * radius => return None,
            _ => {}
        }
        let hubs: Vec<[f64; 3]> = (0..self.clusters.map_or(0, |clusters| clusters.count))
            .map(|_| self.anywhere(stream))
            .collect();

        let mut placed = Placed::new(self, radii.len(), reach);
        let mut centres = vec![[0.0; 3]; radii.len()];
        for index in order {
            let pore = loop {
                draws = draws.checked_sub(1)?;
                let centre = match self.clusters {
                    Some(Clusters { count, width }) => {
                        self.near(hubs[index % count], width, stream)
                    }
                    None => Some(self.anywhere(stream)),
                };
                let pore = centre.map(|centre| Pore::new(centre, radii[index]));
                if let Some(pore) = pore.filter(|pore| placed.has_room_for((index, pore))) {
                    break pore;
                }
            };
            placed.insert(index, pore);
            centres[index] = pore.centre;
        }
        Some(centres)
    }

    fn anywhere(&self, stream: &mut Stream) -> [f64; 3] {
        if let Surface::Sphere { radius } = self.surface {
            stream.on_sphere(radius)
        } else {
            [
                self.side * stream.uniform(),
                self.side * stream.uniform(),
                0.0,
            ]
        }
    }

    /// A Gaussian step from `hub` along the surface; `None` if it leaves the plane's square.
    fn near(&self, hub: [f64; 3], width: f64, stream: &mut Stream) -> Option<[f64; 3]> {
        let point @ [x, y, _] = stream.step(self.surface, hub, width);
        match self.surface {
            Surface::Sphere { .. } => Some(point),
            Surface::Periodic(_) => Some([x, y, 0.0].map(|c| c.rem_euclid(self.side))),
            Surface::Plane => {
                let inside = (0.0..self.side).contains(&x) && (0.0..self.side).contains(&y);
                inside.then_some([x, y, 0.0])
            }
        }
    }

    /// A pore's longest reach from its centre, over the radius of its area.
    fn stretch(&self) -> f64 {
        self.elongation.map_or(1.0, |shapes| shapes.aspect.sqrt())
    }

    /// Each pore comes with its index.
    fn keeps_gap(&self, (first, a): (usize, &Pore), (second, b): (usize, &Pore)) -> bool {
        let gap = self.min_gap * a.radius.max(b.radius);
        let [x, y, z] = [0, 1, 2].map(|k| {
            let apart = (a.centre[k] - b.centre[k]).abs();
            match self.surface {
                Surface::Periodic(_) => apart.min(self.side - apart),
                _ => apart,
            }
        });
        let reach = self.stretch() * (a.radius + b.radius) + gap;
        // Clearance in a straight line settles it, except that caps and ellipses can do with less.
        x * x + y * y + z * z >= reach * reach
            || match (self.elongation, self.surface) {
                (Some(shapes), surface) => {
                    keep_apart(&surface, &shapes.of(first, *a), &shapes.of(second, *b), gap)
                }
                (None, Surface::Sphere { .. }) => {
                    Contact::between(&self.surface, a, b).gap() >= gap
                }
                (None, _) => false,
            }
    }
}

/// The pores placed so far, in a hashed grid. Cells that share a bucket only cost time.
struct Placed<'a> {
    scatter: &'a Scatter<'a>,
    /// Cells are at least two reaches wide, so a pore's neighbours lie in two along each axis.
    cell: f64,
    /// The number of cells along the side of a periodic square.
    wrap: Option<i64>,
    /// Each bucket's last pore, and for each pore its index and the one before it in its bucket.
    last: Vec<u32>,
    pores: Vec<(Pore, u32, u32)>,
}

const NONE: u32 = u32::MAX;

impl<'a> Placed<'a> {
    fn new(scatter: &'a Scatter<'a>, count: usize, reach: f64) -> Self {
        let extent = match scatter.surface {
            Surface::Sphere { radius } => radius,
            _ => scatter.side,
        };
        let cell = (2.000_001 * reach).max(1e-15 * extent);
        let wrap = matches!(scatter.surface, Surface::Periodic(_))
            .then(|| ((extent / cell) as i64).max(1));
        Self {
            scatter,
            cell: wrap.map_or(cell, |cells| extent / cells as f64),
            wrap,
            last: vec![NONE; (4 * count).next_power_of_two()],
            pores: Vec::with_capacity(count),
        }
    }

    fn bucket(&self, cell: [i64; 3]) -> usize {
        let [x, y, z] = cell.map(|k| self.wrap.map_or(k, |cells| k.rem_euclid(cells)) as u64);
        let mix = |word: u64| word.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
        // Neighbours in x share a cache line.
        mix(mix(y) ^ z).wrapping_add(x) as usize & (self.last.len() - 1)
    }

    fn insert(&mut self, index: usize, pore: Pore) {
        let bucket = self.bucket(pore.centre.map(|c| (c / self.cell).floor() as i64));
        let before = std::mem::replace(&mut self.last[bucket], self.pores.len() as u32);
        self.pores.push((pore, index as u32, before));
    }

    fn has_room_for(&self, (index, pore): (usize, &Pore)) -> bool {
        let [x, y, z] = pore.centre.map(|c| (c / self.cell - 0.5).floor() as i64);
        let (corners, z) = match self.scatter.surface {
            Surface::Sphere { .. } => (8, z),
            _ => (4, 0),
        };
        (0..corners).all(|corner| {
            let cell = [x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2)];
            let mut next = self.last[self.bucket(cell)];
            while let Some((other, number, before)) = self.pores.get(next as usize) {
                if !self
                    .scatter
                    .keeps_gap((index, pore), (*number as usize, other))
                {
                    return false;
                }
                next = *before;
            }
            true
        })
    }
}
