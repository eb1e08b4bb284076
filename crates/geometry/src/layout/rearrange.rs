//! Given pores at other places: shuffled, joined by copies, or disturbed.

use std::collections::HashMap;

use super::scatter::{DRAWS_PER_PORE, SPARE_DRAWS};
pub use super::stream::Stream;
use crate::outline::Outline;
use crate::repair::{Nested, shrink};
use crate::{GeometryError, PoreSet, Surface};

/// A pore that finds no room on its edge in so many draws hands the edge on to the next.
const DRAWS_ON_AN_EDGE: usize = 100;

/// Where random centres may lie.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    /// On a plane, the least and the greatest x, and the same for y.
    pub region: [[f64; 2]; 2],
    /// Whether a shuffle has a centre on each edge. Centres that gave the region have, so only then do
    /// the two have one distribution.
    pub is_spanned: bool,
    /// Between centres.
    pub min_distance: f64,
}

/// Each pore at a random place, from the largest, as a random layout has them. `None` if they find no room.
pub fn shuffled(set: &PoreSet, room: &Room, stream: &mut Stream) -> Option<PoreSet> {
    let surface = set.surface();
    match set.ellipses() {
        Some(all) => {
            PoreSet::of_ellipses(surface, scatter(surface, all.into(), 0, room, stream)?).ok()
        }
        None => PoreSet::new(
            surface,
            scatter(surface, set.pores().into(), 0, room, stream)?,
        )
        .ok(),
    }
}

/// The pores, and after them a copy of each of some `originals` at a random place. `None` if those find no room.
pub fn with_copies(
    set: &PoreSet,
    originals: &[usize],
    room: &Room,
    stream: &mut Stream,
) -> Option<PoreSet> {
    fn joined<O: Copy>(all: &[O], originals: &[usize]) -> Vec<O> {
        all.iter()
            .chain(originals.iter().map(|&index| &all[index]))
            .copied()
            .collect()
    }
    let surface = set.surface();
    let room = &Room {
        is_spanned: false,
        ..*room
    };
    match set.ellipses() {
        Some(all) => PoreSet::of_ellipses(
            surface,
            scatter(surface, joined(all, originals), set.len(), room, stream)?,
        )
        .ok(),
        None => PoreSet::new(
            surface,
            scatter(
                surface,
                joined(set.pores(), originals),
                set.len(),
                room,
                stream,
            )?,
        )
        .ok(),
    }
}

/// The pores with their lengths times `factor`, each moved by a normal `deviation` along each axis.
/// Those that then overlap are shrunk, and counted.
pub fn disturbed(
    set: &PoreSet,
    [factor, deviation]: [f64; 2],
    stream: &mut Stream,
) -> Result<(PoreSet, usize), GeometryError> {
    fn disturb<O: Outline>(
        surface: Surface,
        all: &[O],
        [factor, deviation]: [f64; 2],
        stream: &mut Stream,
    ) -> Result<(Vec<O>, usize), GeometryError> {
        let moved = all
            .iter()
            .map(|own| own.placed(stream.step(surface, own.cover().centre, deviation), factor));
        let moved: Vec<O> = moved.collect();
        let shrunk = shrink(surface, &moved, Nested::Shrink)?;
        let count = shrunk
            .iter()
            .zip(&moved)
            .filter(|(after, before)| after.cover().radius < before.cover().radius)
            .count();
        Ok((shrunk, count))
    }
    let surface = set.surface();
    match set.ellipses() {
        Some(all) => {
            let (all, count) = disturb(surface, all, [factor, deviation], stream)?;
            Ok((PoreSet::of_ellipses(surface, all)?, count))
        }
        None => {
            let (all, count) = disturb(surface, set.pores(), [factor, deviation], stream)?;
            Ok((PoreSet::new(surface, all)?, count))
        }
    }
}

fn anywhere(surface: Surface, room: &Room, stream: &mut Stream) -> [f64; 3] {
    let [x, y] = match surface {
        Surface::Sphere { radius } => return stream.on_sphere(radius),
        Surface::Periodic(lattice) => {
            lattice.translate([0.0; 2], [stream.uniform(), stream.uniform()])
        }
        Surface::Plane => room
            .region
            .map(|[low, high]| low + (high - low) * stream.uniform()),
    };
    [x, y, 0.0]
}

/// For each axis, the two different pores that lie on its edges, by their turns in the placing.
fn edges(count: usize, stream: &mut Stream) -> [[usize; 2]; 2] {
    [(); 2].map(|()| {
        let low = stream.below(count);
        [low, (low + 1 + stream.below(count - 1)) % count]
    })
}

/// Moves all but the first `kept` to random places.
fn scatter<O: Outline>(
    surface: Surface,
    mut all: Vec<O>,
    kept: usize,
    room: &Room,
    stream: &mut Stream,
) -> Option<Vec<O>> {
    let largest = all.iter().map(|own| own.cover().radius).fold(0.0, f64::max);
    let mut grid = Grid::new(surface, (2.0 * largest).max(room.min_distance));
    (0..kept).for_each(|index| grid.insert(index, all[index].cover().centre));
    let mut order: Vec<usize> = (kept..all.len()).collect();
    order.sort_by(|&a, &b| {
        all[b]
            .of_equal_area()
            .radius
            .total_cmp(&all[a].of_equal_area().radius)
    });
    let mut on_edges = (room.is_spanned && surface == Surface::Plane && order.len() > 1)
        .then(|| edges(order.len(), stream));
    let mut draws = DRAWS_PER_PORE * order.len() + SPARE_DRAWS;
    for (turn, index) in order.into_iter().enumerate() {
        for attempt in 0.. {
            draws = draws.checked_sub(1)?;
            let mut centre = anywhere(surface, room, stream);
            for (axis, turns) in on_edges.iter_mut().flatten().enumerate() {
                for (side, own) in turns.iter_mut().enumerate().filter(|own| *own.1 == turn) {
                    centre[axis] = room.region[axis][side];
                    *own += usize::from(attempt == DRAWS_ON_AN_EDGE);
                }
            }
            let moved = all[index].placed(centre, 1.0);
            let is_clear = |other: usize| {
                let [own, theirs] = [moved.cover(), all[other].cover()];
                let distance = grid.distance(own.centre, theirs.centre);
                distance >= room.min_distance
                    && (distance >= own.radius + theirs.radius
                        || !moved.contact(&all[other], &surface).overlaps())
            };
            if grid.around(centre).all(is_clear) {
                all[index] = moved;
                grid.insert(index, centre);
                break;
            }
        }
    }
    Some(all)
}

/// Centres in cells that are at least one reach wide.
struct Grid {
    surface: Surface,
    reach: f64,
    /// On a lattice, the number of cells along each of its vectors.
    counts: Option<[i64; 2]>,
    cells: HashMap<[i64; 3], Vec<usize>>,
}

impl Grid {
    fn new(surface: Surface, reach: f64) -> Self {
        let counts = match surface {
            Surface::Periodic(lattice) => {
                let [a, b] = lattice.vectors();
                Some([b, a].map(|[x, y]| ((lattice.area() / x.hypot(y) / reach) as i64).max(1)))
            }
            _ => None,
        };
        Self {
            surface,
            reach,
            counts,
            cells: HashMap::new(),
        }
    }

    fn cell(&self, centre: [f64; 3], step: [i64; 3]) -> [i64; 3] {
        let (Surface::Periodic(lattice), Some(counts)) = (self.surface, self.counts) else {
            return [0, 1, 2]
                .map(|k| ((centre[k] / self.reach).floor() as i64).saturating_add(step[k]));
        };
        let shares = lattice.coordinates([centre[0], centre[1]]);
        let [x, y] = [0, 1].map(|k| {
            ((shares[k].rem_euclid(1.0) * counts[k] as f64) as i64 + step[k]).rem_euclid(counts[k])
        });
        [x, y, 0]
    }

    fn insert(&mut self, index: usize, centre: [f64; 3]) {
        self.cells
            .entry(self.cell(centre, [0; 3]))
            .or_default()
            .push(index);
    }

    /// All that are within the reach of a centre, and some others.
    fn around(&self, centre: [f64; 3]) -> impl Iterator<Item = usize> {
        let layers = if matches!(self.surface, Surface::Sphere { .. }) {
            3
        } else {
            1
        };
        let steps = (0..9 * layers).map(|k| [k, k / 3, k / 9].map(|own| (own + 1) % 3 - 1));
        steps
            .filter_map(move |step| self.cells.get(&self.cell(centre, step)))
            .flatten()
            .copied()
    }

    /// In a straight line, to the nearest image.
    fn distance(&self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|k| b[k] - a[k]);
        let [x, y] = match self.surface {
            Surface::Periodic(lattice) => lattice.nearest_image([x, y]),
            _ => [x, y],
        };
        (x * x + y * y + z * z).sqrt()
    }
}
