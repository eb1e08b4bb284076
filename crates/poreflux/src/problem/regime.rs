//! How the electrodes' diffusion layers lie.

use poreflux_geometry::Surface;

use super::posed::Posed;
use crate::readable::range;
use crate::results::Regime;

/// A reversible peak is 0.446 D c/√(Dτ), with τ = RT/nFv, as it would be through a still layer this many √(Dτ) thick.
const LAYER: f64 = 2.24;

/// The distance between neighbours is the median of at most so many electrodes'.
const MOST_MEASURED: usize = 101;

fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// The layer's thickness at a time that is multiplied by the diffusivity.
pub fn layer(unit_time: f64) -> f64 {
    LAYER * unit_time.sqrt()
}

/// The distance between neighbours, and the array's width. A lone electrode has no neighbour, and a lattice no edge.
fn extent(posed: &Posed<'_>) -> [f64; 2] {
    let pores = posed.input.pores.pores();
    if let Surface::Periodic(cell) = posed.input.pores.surface() {
        return [(cell.area() / pores.len() as f64).sqrt(), f64::INFINITY];
    }
    let nearest = |own: usize| {
        let [x, y, _] = pores[own].centre;
        let others = pores.iter().enumerate().filter(|other| other.0 != own);
        let squares =
            others.map(|(_, other)| (other.centre[0] - x).powi(2) + (other.centre[1] - y).powi(2));
        squares.fold(f64::INFINITY, f64::min).sqrt()
    };
    let measured = (0..pores.len()).step_by(pores.len().div_ceil(MOST_MEASURED));
    let spans = [0, 1].map(|axis| {
        let (low, high) = range(&Vec::from_iter(pores.iter().map(|pore| pore.centre[axis])));
        high - low
    });
    [
        median(measured.map(nearest).collect()),
        spans[0].max(spans[1]),
    ]
}

/// That of the typical electrode, under a layer of this thickness.
pub fn regime(posed: &Posed<'_>, layer: f64) -> Regime {
    let radius = median(posed.problem.pores.radii().collect());
    let depth = median(
        (0..posed.problem.pores.len())
            .map(|pore| posed.kinds.of_pore(pore)[1])
            .collect(),
    );
    let [spacing, width] = extent(posed);
    match layer - depth {
        outside if outside < 0.0 || layer < 0.5 * radius => Regime::PlanarAtEachDisc,
        outside if outside < 0.5 * spacing - radius => Regime::Radial,
        outside if outside < 2.0 * spacing => Regime::Overlapping,
        outside if outside < 0.5 * width => Regime::PlanarOverTheArray,
        _ => Regime::RadialOverTheArray,
    }
}
