//! L for many pores: solved for each shape, or interpolated between fewer.

use poreflux_basis::modes;
use rayon::prelude::*;

use super::blocks::{Blocks, Singularity, nodes};
use super::grid::Grid;
use super::triangle::entries;
use super::{Kind, LonePore};
use crate::SolveError;
use crate::calibration::own::POLE;
use crate::monitor::Monitor;

/// L for each of `lone_pores`, which have the same [`Kind::parameters`] at 0, up to its degree. A row
/// follows for each slot, so the L of a lower degree is the start of a higher one's.
pub fn lower_factors(
    blocks: &Blocks,
    lone_pores: &[(LonePore, usize)],
    accuracy: f64,
    monitor: &Monitor,
) -> Result<Vec<Vec<f64>>, SolveError> {
    let solve = |&(lone, degree): &(LonePore, usize)| {
        monitor.check().and_then(|()| solve(blocks, lone, degree))
    };
    let table = grid(blocks, lone_pores, accuracy);
    let mut factors: Vec<Vec<f64>> = if table.len() >= lone_pores.len() {
        lone_pores.par_iter().map(solve).collect::<Result<_, _>>()?
    } else {
        let degree = lone_pores.iter().map(|lone| lone.1).max().unwrap_or(0);
        let nodes = (0..table.len()).into_par_iter().map(|node| {
            let [radius, first, second] = table.node(node);
            solve(&(
                LonePore::round(radius, Kind::new([first.exp(), second.exp()])),
                degree,
            ))
        });
        let nodes: Vec<_> = nodes.collect::<Result<_, _>>()?;
        lone_pores
            .par_iter()
            .map(|&(lone, degree)| table.interpolate(&nodes, coordinates(lone), entries(degree)))
            .collect()
    };
    factors
        .par_iter_mut()
        .zip(lone_pores)
        .for_each(|(lower, &(lone, degree))| {
            let factor = blocks.series_factor(lone, lower[0]);
            let mut start = 0;
            for (order, radial) in modes::each(degree) {
                lower[start] *= if order == 0 { factor } else { 1.0 };
                start += radial + 1;
            }
        });
    Ok(factors)
}

fn solve(blocks: &Blocks, lone: LonePore, degree: usize) -> Result<Vec<f64>, SolveError> {
    let orders =
        (0..degree + 1)
            .into_par_iter()
            .with_min_len(if degree > 12 || !lone.kind.is_local() {
                1
            } else {
                16
            });
    let orders: Vec<_> = orders
        .map(|order| Ok(blocks.solve(lone, degree, order)?.lower))
        .collect::<Result<_, SolveError>>()?;
    let orders = &orders;
    Ok(modes::each(degree)
        .flat_map(|(j, m)| (0..=m).map(move |n| orders[j].entry(m, n)))
        .collect())
}

/// The radius, and the logarithms of the parameters.
fn coordinates(lone: LonePore) -> [f64; 3] {
    let [first, second] = lone.kind.parameters().map(f64::ln);
    [lone.radius, first, second]
}

fn grid(blocks: &Blocks, lone_pores: &[(LonePore, usize)], accuracy: f64) -> Grid {
    let in_radius = |[low, high]: [f64; 2]| {
        let pole = 1.0 / (1.0 - POLE * high.ln().min(0.0));
        nodes(0.5 * (high - low), pole, accuracy, Singularity::Beyond)
            .max(blocks.nodes_for_decay([low, high], accuracy))
    };
    Grid::new(
        lone_pores.iter().map(|&(lone, _)| coordinates(lone)),
        in_radius,
        accuracy,
    )
}

#[cfg(test)]
mod tests {
    use poreflux_kernels::Green;

    use super::*;
    use crate::pore::families::Families;

    #[test]
    fn interpolation_matches_a_solve_for_that_shape_alone() {
        let accuracy = 1e-11;
        let monitor = &Monitor::default();
        let spread = |k: usize, root: f64| (k as f64 * root.sqrt()).fract();
        for (green, radii, least) in [
            (Green::Exterior, [1e-8, 0.5], [0.0, 0.0]),
            (Green::Interior, [1e-3, 3e-3], [0.0, 0.0]),
            (Green::Interior, [0.012, 0.037], [0.0, 0.0]),
            (Green::Interior, [0.1, 0.2], [0.3, 0.0]),
            (Green::Exterior, [1e-3, 3e-3], [0.1, 0.1]),
            (Green::Plane, [1.0, 1.0], [1e3, 1e-3]),
        ] {
            let lone = |k: usize| LonePore {
                axis_ratio: 1.0,
                radius: radii[0] + (radii[1] - radii[0]) * spread(k, 2.0),
                kind: Kind::new([
                    least[0] * 10_f64.powf(spread(k, 3.0)),
                    least[1] * 10_f64.powf(spread(k, 5.0)),
                ]),
            };
            let blocks = |radii| {
                Blocks::new(
                    &green,
                    Families::rich(lone(0).kind.rim(), 3, 8),
                    radii,
                    accuracy,
                    monitor,
                )
                .unwrap()
            };
            let lone_pores: Vec<_> = (0..4000).map(|k| (lone(k), 3)).collect();
            assert!(grid(&blocks(radii), &lone_pores, accuracy).len() < lone_pores.len());
            let factors = lower_factors(&blocks(radii), &lone_pores, accuracy, monitor).unwrap();
            for k in [0, 1, 2, 3999] {
                let own = lower_factors(
                    &blocks([lone(k).radius; 2]),
                    &lone_pores[k..=k],
                    accuracy,
                    monitor,
                )
                .unwrap();
                let agree = |(a, b): (&f64, &f64)| (a - b).abs() < 2.0 * accuracy * own[0][0];
                assert!(
                    factors[k].iter().zip(&own[0]).all(agree),
                    "{:?}: {:?} {own:?}",
                    lone(k),
                    factors[k]
                );
            }
        }
    }
}
