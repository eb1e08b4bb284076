//! Odd layouts: unequal, crowded, touching, tiny beside huge, in skewed cells.

use std::f64::consts::TAU;

use poreflux_geometry::layout::{Kind, Layout, SurfaceKind};
use poreflux_geometry::{Lattice, Pore, PoreSet, Surface, tangent_frame};

use super::dice::Dice;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    /// Random places, with up to a third of the surface covered.
    Scattered,
    /// Each pore is set down close to an earlier one.
    Heaped,
    /// Small pores by the rim of a large one.
    Satellites,
    /// Like `Heaped`, with no gap.
    Touching,
}

/// The distance along the surface that a chord spans.
pub fn arc(surface: Surface, chord: f64) -> f64 {
    match surface {
        Surface::Sphere { .. } => 2.0 * (0.5 * chord).asin(),
        _ => chord,
    }
}

/// The point at a distance along the surface from `centre`, in a random direction.
pub fn step(surface: Surface, centre: [f64; 3], distance: f64, dice: &mut Dice) -> [f64; 3] {
    let (normal, (along, back)) = match surface {
        Surface::Sphere { .. } => (centre, distance.sin_cos()),
        _ => ([0.0, 0.0, 1.0], (distance, 1.0)),
    };
    let [u, v] = tangent_frame(normal);
    let (sine, cosine) = dice.between(0.0, TAU).sin_cos();
    [0, 1, 2].map(|i| back * centre[i] + along * (cosine * u[i] + sine * v[i]))
}

pub fn generate(kind: SurfaceKind, pattern: Pattern, dice: &mut Dice) -> PoreSet {
    loop {
        let pores = match pattern {
            Pattern::Scattered => scatter(kind, dice),
            _ => heap(kind, pattern, dice),
        };
        if let Some(pores) = pores {
            return pores;
        }
    }
}

fn scatter(kind: SurfaceKind, dice: &mut Dice) -> Option<PoreSet> {
    let layout = Layout::new(Kind::Random)
        .surface(kind)
        .seed(dice.below(1 << 30) as u64);
    let layout = layout
        .count(dice.decades(1.0, 80.0) as usize)
        .area_fraction(dice.decades(1e-3, 0.33));
    layout
        .radius_spread(dice.between(0.0, 0.9))
        .min_gap(dice.decades(0.03, 0.5))
        .generate()
        .ok()
}

fn heap(kind: SurfaceKind, pattern: Pattern, dice: &mut Dice) -> Option<PoreSet> {
    let (surface, first) = match kind {
        SurfaceKind::Sphere => {
            let chord = if dice.one_in(3) {
                dice.between(0.3, 1.7)
            } else {
                dice.decades(1e-4, 0.3)
            };
            (
                Surface::Sphere { radius: 1.0 },
                Pore::new([0.6, 0.0, 0.8], chord),
            )
        }
        SurfaceKind::Periodic => {
            let slanted = [dice.between(-0.5, 0.5), dice.decades(1.0, 12.0)];
            let cell = Lattice::new([1.0, 0.0], slanted).ok()?;
            (
                Surface::Periodic(cell),
                Pore::new([0.0; 3], dice.between(0.03, 0.47)),
            )
        }
        _ => (Surface::Plane, Pore::new([0.0; 3], dice.decades(1e-3, 1e3))),
    };
    let mut pores = vec![first];
    let count = 2 + dice.below(if pattern == Pattern::Touching { 3 } else { 7 });
    let are_equal = dice.one_in(4);
    for _ in 0..20 * count {
        let host = pores[if pattern == Pattern::Satellites {
            0
        } else {
            dice.below(pores.len())
        }];
        let (ratio, gap) = match pattern {
            Pattern::Satellites => (dice.decades(0.003, 0.2), dice.decades(0.03, 0.5)),
            Pattern::Touching => (dice.decades(0.3, 1.0), 0.0),
            _ => (dice.decades(0.1, 1.0), dice.decades(0.02, 3.0)),
        };
        let radius = first.radius
            * if are_equal && pattern != Pattern::Satellites {
                1.0
            } else {
                ratio
            };
        let distance = (1.0 + gap) * arc(surface, host.radius) + arc(surface, radius);
        let centre = step(surface, host.centre, distance * (1.0 + 1e-12), dice);
        // Other neighbours keep a little room, so that the gap drawn is the least.
        let room = if pattern == Pattern::Touching {
            1.0
        } else {
            1.01
        };
        let grown = pores.iter().copied().chain([Pore::new(centre, radius)]);
        let grown = grown.map(|pore| Pore::new(pore.centre, room * pore.radius));
        if pores.len() < count && PoreSet::new(surface, grown.collect()).is_ok() {
            pores.push(Pore::new(centre, radius));
        }
    }
    PoreSet::new(surface, pores).ok()
}
