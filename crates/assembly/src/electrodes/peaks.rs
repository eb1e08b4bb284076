//! The peak of each sweep.

use super::stepping::Step;

/// The current is looked at this many times in each step, and a parabola finds the top between them.
const LOOKS: usize = 16;
/// A sweep goes on in one direction for at least this many RT/nF. Less is noise, or a pulse's edge.
const SHORTEST_SWEEP: f64 = 1.0;
/// Where one ramp ends and the next begins, the potential differs by more than this only at a jump.
const JUMP: f64 = 1e-6;

/// Where the current has its extreme in one sweep.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    /// In RT/nF.
    pub potential: f64,
    /// The rate of reduction.
    pub rate: f64,
}

/// For each sweep, the peak in its direction that stands out most, if by more than `least`.
pub(super) fn find(steps: &[Step], least: f64) -> Vec<Peak> {
    let goes_on = |a: &Step, b: &Step| {
        a.ramp.rise() * b.ramp.rise() > 0.0
            && (b.ramp.potentials[0] - a.ramp.potentials[1]).abs() < JUMP
    };
    steps
        .chunk_by(goes_on)
        .filter_map(|sweep| of_sweep(sweep, least))
        .collect()
}

fn of_sweep(sweep: &[Step], least: f64) -> Option<Peak> {
    let rise = sweep.last()?.ramp.potentials[1] - sweep[0].ramp.potentials[0];
    if rise.abs() < SHORTEST_SWEEP {
        return None;
    }
    let sign = -rise.signum();
    // The first step's start may be the current before a jump.
    let looks = sweep.iter().skip(1).flat_map(|step| {
        let shares = (1..=LOOKS).map(|look| look as f64 / LOOKS as f64);
        shares.map(|share| {
            [
                step.ramp.potentials[0] + share * step.ramp.rise(),
                sign * step.rate(share),
            ]
        })
    });
    let looks: Vec<[f64; 2]> = looks.collect();
    let lowest = |low: &mut f64, look: &[f64; 2]| {
        *low = low.min(look[1]);
        Some(*low)
    };
    let before = looks.iter().scan(f64::INFINITY, lowest);
    let after: Vec<f64> = looks.iter().rev().scan(f64::INFINITY, lowest).collect();
    let bases = before
        .zip(after.into_iter().rev())
        .map(|(before, after)| before.max(after));
    let standing = (0..looks.len())
        .zip(bases)
        .filter(|&(look, base)| looks[look][1] - base > least);
    let (top, _) = standing.max_by(|a, b| looks[a.0][1].total_cmp(&looks[b.0][1]))?;

    let [[x0, y0], [x1, y1], [x2, y2]] = [top - 1, top, top + 1].map(|look| looks[look]);
    let slopes = [(y1 - y0) / (x1 - x0), (y2 - y1) / (x2 - x1)];
    let bend = (slopes[1] - slopes[0]) / (x2 - x0);
    let slope = slopes[0] + bend * (x1 - x0);
    let offset = if y1 >= y0.max(y2) && bend < 0.0 {
        -0.5 * slope / bend
    } else {
        0.0
    };
    Some(Peak {
        potential: x1 + offset,
        rate: sign * (y1 + 0.5 * slope * offset),
    })
}
