//! The flux while each pore is still a flat wall, at unit diffusivity.

use std::f64::consts::PI;

use poreflux_geometry::PoreSet;
use poreflux_input::Kinds;

/// Past this argument e^(x²) overflows soon, and two terms of the series are good to 2e-6.
const SERIES_FROM: f64 = 25.0;

#[derive(Default)]
pub struct Early {
    /// The area of the pores that absorb, and the flux that the rims of the flat ones add.
    area: f64,
    rims: f64,
    /// Each other pore's area and reactivity.
    reacting: Vec<[f64; 2]>,
}

impl Early {
    pub fn new(pores: &PoreSet, kinds: &Kinds) -> Self {
        let mut early = Self::default();
        for (index, pore) in pores.pores().iter().enumerate() {
            let area = PI * pore.radius * pore.radius;
            let [reactivity, depth] = kinds.of_pore(index);
            if reactivity.is_infinite() {
                early.area += area;
                early.rims += PI * pore.radius * f64::from(depth == 0.0);
            } else if let Some(last) = early
                .reacting
                .last_mut()
                .filter(|last| last[1] == reactivity)
            {
                last[0] += area;
            } else {
                early.reacting.push([area, reactivity]);
            }
        }
        early
    }

    pub fn name(&self) -> &'static str {
        match (self.reacting.is_empty(), self.rims > 0.0) {
            (true, true) => "early: Cottrell and the rims",
            (true, false) => "early: Cottrell",
            (false, _) => "early: a reactive wall",
        }
    }

    pub fn flux(&self, time: f64) -> f64 {
        let of_wall =
            |&[area, reactivity]: &[f64; 2]| area * reactivity * erfcx(reactivity * time.sqrt());
        self.area / (PI * time).sqrt() + self.rims + self.reacting.iter().map(of_wall).sum::<f64>()
    }
}

/// e^(x²) erfc x.
fn erfcx(x: f64) -> f64 {
    if x < SERIES_FROM {
        (x * x).exp() * libm::erfc(x)
    } else {
        (1.0 - 0.5 / (x * x)) / (x * PI.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reactive_wall_starts_at_its_reactivity_and_ends_on_cottrells_law() {
        let wall = Early {
            reacting: vec![[2.0, 3.0]],
            ..Early::default()
        };
        assert!((wall.flux(1e-20) / 6.0 - 1.0).abs() < 1e-9);
        for time in [50.0, 1e6] {
            let share = wall.flux(time) * (PI * time).sqrt() / 2.0;
            assert!((share - 1.0).abs() < 0.1 / time, "{share}");
        }
    }
}
