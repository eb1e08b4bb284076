//! The order of the unknowns on one pore.

use std::f64::consts::PI;

use poreflux_basis::Zernike;

/// The Zernike polynomials up to a degree. Each is a test function and, over √(1 − r²), a flux.
pub(super) struct Modes {
    degree: usize,
    /// One polynomial for each radial factor, which the orders j and −j share.
    radials: Vec<Zernike>,
    all: Vec<Mode>,
}

/// Where to find a polynomial's two factors.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// An index into [`Modes::radials`].
    pub(super) radial: usize,
    /// An index into the values from [`Modes::waves`].
    pub(super) wave: usize,
}

impl Modes {
    pub(super) fn up_to(degree: usize) -> Self {
        let radials: Vec<_> = Zernike::up_to(degree).filter(|z| z.order() >= 0).collect();
        let all = radials.iter().enumerate().flat_map(|(radial, zernike)| {
            let sine = 2 * zernike.order().unsigned_abs();
            (sine.saturating_sub(1)..=sine).map(move |wave| Mode { radial, wave })
        });
        Self {
            degree,
            all: all.collect(),
            radials,
        }
    }

    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// The constant comes first.
    pub(super) fn all(&self) -> &[Mode] {
        &self.all
    }

    pub(super) fn radials(&self) -> &[Zernike] {
        &self.radials
    }

    /// The angular factors 1, cos t, sin t, cos 2t, … at the direction `[cos t, sin t]`.
    pub(super) fn waves(&self, [cos, sin]: [f64; 2], values: &mut Vec<f64>) {
        values.clear();
        values.push(1.0);
        let mut turned = [1.0, 0.0];
        for _ in 0..self.degree {
            let [c, s] = turned;
            turned = [c * cos - s * sin, s * cos + c * sin];
            values.extend(turned);
        }
    }

    /// ∫ q over the unit disc, for the flux with these weights.
    pub(super) fn flux(&self, weights: &[f64]) -> f64 {
        // Z_m0 is √((m + 1)/π) P_k(2r² − 1), with m = 2k, and ∫ P_k r dr/√(1 − r²) = 1/(m + 1).
        let symmetric = (self.all.iter().zip(weights)).filter(|(mode, _)| mode.wave == 0);
        let flux = symmetric.map(|(mode, weight)| {
            let degree = self.radials[mode.radial].degree() as f64;
            2.0 * (PI / (degree + 1.0)).sqrt() * weight
        });
        flux.sum()
    }
}
