//! Each pore's flux when it is alone, against which its neighbours' shielding shows.

use poreflux_assembly::{Options, solve};
use poreflux_asymptotics::recessed_ellipse;
use poreflux_geometry::{Ellipse, Pore, PoreSet, Surface};
use poreflux_input::{Input, Kinds};
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::place::Place;

/// The most pores that are solved alone. The others take the error of the closed form, a few
/// percent at most, from the nearest of those in size and kind.
const MOST_SOLVED: usize = 24;

/// Enough for a colour.
const TOLERANCE: f64 = 1e-3;

/// What a lone pore's flux depends on, besides its axes and the surface. Pickles hold it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Isolation {
    /// D/K for each pore, or for none.
    reaction_lengths: Vec<f64>,
    /// Each pore's depth, or none. A membrane's pore passes half as much as one of half its length.
    depths: Vec<f64>,
    /// The rate of decay over the diffusivity.
    decay_rate: f64,
}

impl Isolation {
    pub(super) fn new(kinds: &Kinds, count: usize, decay_rate: f64) -> Self {
        let halves = (0..count).filter_map(|pore| Some(0.5 * kinds.thickness_at(pore)?));
        Self {
            reaction_lengths: kinds
                .reactivity_over_diffusivity
                .iter()
                .map(|rate| rate.recip())
                .collect(),
            depths: halves.chain(kinds.depth.iter().copied()).collect(),
            decay_rate,
        }
    }

    /// Whether the pores are all of one kind.
    pub(super) fn is_uniform(&self) -> bool {
        let is_constant = |values: &[f64]| values.iter().all(|value| *value == values[0]);
        is_constant(&self.reaction_lengths) && is_constant(&self.depths)
    }

    /// Each pore's flux as the only one of its plane or sphere, at unit diffusivity.
    pub(super) fn fluxes(&self, input: &Input) -> Result<Vec<f64>, Error> {
        let pores = &input.pores;
        let lengths = |pore: usize| {
            let or_none = |values: &[f64]| values.get(pore).copied().unwrap_or(0.0);
            [
                pores.pores()[pore].radius,
                or_none(&self.reaction_lengths),
                or_none(&self.depths),
            ]
        };
        let formula = |pore: usize| {
            let [_, reaction_length, depth] = lengths(pore);
            recessed_ellipse(pores.semi_axes(pore), reaction_length.recip(), depth)
                .map(|flux| flux.value())
                .map_err(|error| Error::Formula {
                    place: Some(Place::of_pores(input, &[pore])),
                    error,
                })
        };
        let solved = |pore: usize| {
            let [radius, reaction_length, depth] = lengths(pore);
            let lone = match pores.surface() {
                Surface::Sphere { radius: sphere } => {
                    PoreSet::sphere(sphere, vec![Pore::new([0.0, 0.0, sphere], radius)])
                }
                _ if pores.is_elongated() => PoreSet::of_ellipses(
                    Surface::Plane,
                    vec![Ellipse::new([0.0; 2], pores.semi_axes(pore), 0.0)],
                ),
                _ => PoreSet::plane(vec![Pore::new([0.0; 3], radius)]),
            };
            let options = Options::default()
                .tolerance(TOLERANCE)
                .reactivity(reaction_length.recip())
                .depth(depth);
            let options = match self.decay_rate > 0.0 {
                true => options.decay_rate(self.decay_rate),
                false => options,
            };
            solve(&lone?, &options)
                .map(|capture| capture.flux())
                .map_err(|error| Error::Solver {
                    place: Place::of_pores(input, &[pore]),
                    error,
                })
        };
        let place = |pore: usize| {
            let [radius, reaction_length, depth] = lengths(pore);
            [
                radius.ln(),
                (pores.semi_axes(pore)[0] / radius).ln(),
                reaction_length / (reaction_length + radius),
                depth / (depth + radius),
            ]
        };
        let places: Vec<_> = (0..pores.len()).map(place).collect();
        // For each pore, the distance to the nearest solved one, and that one's flux over its formula's.
        let mut nearest = vec![(f64::INFINITY, 1.0); pores.len()];
        for _ in 0..MOST_SOLVED {
            let farthest = (0..pores.len()).max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0));
            let Some(next) = farthest.filter(|&pore| nearest[pore].0 > 0.0) else {
                break;
            };
            let correction = solved(next)? / formula(next)?;
            for (own, place) in nearest.iter_mut().zip(&places) {
                let distance: f64 = place
                    .iter()
                    .zip(places[next])
                    .map(|(a, b)| (a - b).abs())
                    .sum();
                if distance < own.0 {
                    *own = (distance, correction);
                }
            }
        }
        (0..pores.len())
            .map(|pore| Ok(nearest[pore].1 * formula(pore)?))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lone_fluxes_are_those_of_the_independent_solver() {
        // More pores than are solved. Each is a unit disc of depth 1 or of reactivity 1, at some scale.
        let radii = || (1..=60).map(f64::from);
        let pores = radii().map(|radius| Pore::new([200.0 * radius, 0.0, 0.0], radius));
        let in_turn = |turn: f64| {
            radii()
                .map(|radius| radius * ((radius + turn) % 2.0))
                .collect()
        };
        let isolation = Isolation {
            depths: in_turn(0.0),
            reaction_lengths: in_turn(1.0),
            decay_rate: 0.0,
        };
        let pores = PoreSet::plane(pores.collect()).unwrap();
        let frame = poreflux_input::Frame::of_settings([]);
        let fluxes = isolation.fluxes(&Input::generated("discs", pores, frame, None));
        for (pore, (flux, radius)) in fluxes.unwrap().iter().zip(radii()).enumerate() {
            let expected = [1.724_571_354_519, 1.706_718_823_787][pore % 2];
            assert!((flux / radius / expected - 1.0).abs() < TOLERANCE, "{pore}");
        }
    }
}
