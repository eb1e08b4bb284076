//! The peak of each sweep.
//!
//! Steps are accurate only at the times that are wanted, and least so in the spike after a start or a
//! jump. So a peak must stand out among those times, and more are wanted where a sweep has few.

use super::stepping::{Step, rates};
use super::waveform::Waveform;

/// A sweep goes on in one direction for at least this many RT/nF. Less is noise, or a pulse's edge.
const SHORTEST_SWEEP: f64 = 1.0;
/// Where one ramp ends and the next begins, the potential differs by more than this only at a jump.
const JUMP: f64 = 1e-6;
/// The current is wanted at least this often, in RT/nF. A peak is about four wide.
const WIDEST_GAP: f64 = 0.25;
/// Each leaves two thirds of the interval, so these leave 1e-7 of it.
const TRISECTIONS: usize = 40;

/// Where the current has its extreme in one sweep.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    /// In RT/nF.
    pub potential: f64,
    /// The rate of reduction.
    pub rate: f64,
}

/// The same waveform with distinct times, and enough to show every peak. None that is added lies within
/// RT/nF of a ramp's start, so its time scales stay.
pub(super) fn watched(waveform: &Waveform) -> Waveform {
    let mut times = waveform.times.clone();
    for ramp in waveform.ramps() {
        let pace = ramp.duration() / ramp.rise().abs();
        let count = (ramp.rise().abs() / WIDEST_GAP) as usize;
        let ways = (0..=count).map(|gap| 1.0 + WIDEST_GAP * gap as f64);
        let grid = ways.map(|way| ramp.times[0] + way * pace);
        times.extend(grid.take_while(|&time| time < ramp.times[1]));
    }
    times.sort_by(f64::total_cmp);
    times.dedup();
    Waveform {
        corners: waveform.corners.clone(),
        times,
    }
}

/// For each sweep, the highest peak in its direction among those that stand out by more than `least`
/// at the [`watched`] times.
pub(super) fn find(steps: &[Step], times: &[f64], least: f64) -> Vec<Peak> {
    let goes_on = |a: &Step, b: &Step| {
        a.ramp.rise() * b.ramp.rise() > 0.0
            && (b.ramp.potentials[0] - a.ramp.potentials[1]).abs() < JUMP
    };
    steps
        .chunk_by(goes_on)
        .filter_map(|sweep| of_sweep(sweep, times, least))
        .collect()
}

fn of_sweep(sweep: &[Step], times: &[f64], least: f64) -> Option<Peak> {
    let [first, last] = [sweep.first()?.ramp, sweep.last()?.ramp];
    let rise = last.potentials[1] - first.potentials[0];
    if rise.abs() < SHORTEST_SWEEP {
        return None;
    }
    let sign = -rise.signum();
    let [from, to] =
        [first.times[0], last.times[1]].map(|end| times.partition_point(|&time| time <= end));
    let times = &times[from..to];
    let heights: Vec<f64> = rates(sweep, times).iter().map(|own| sign * own).collect();
    let lowest = |low: &mut f64, height: &f64| {
        *low = low.min(*height);
        Some(*low)
    };
    let before = heights.iter().scan(f64::INFINITY, lowest);
    let after: Vec<f64> = heights.iter().rev().scan(f64::INFINITY, lowest).collect();
    let bases = before
        .zip(after.into_iter().rev())
        .map(|(before, after)| before.max(after));
    let standing = (0..heights.len())
        .zip(bases)
        .filter(|&(place, base)| heights[place] - base > least);
    let (top, _) = standing.max_by(|a, b| heights[a.0].total_cmp(&heights[b.0]))?;

    // Its neighbours on a side may be all but at it, so the search starts from the next lower ones.
    let is_lower = |place: &usize| heights[*place] < heights[top] - 0.5 * least;
    let ends = [
        (0..top).rfind(is_lower)?,
        (top..times.len()).find(is_lower)?,
    ];
    let [mut early, mut late] = ends.map(|place| times[place]);
    for _ in 0..TRISECTIONS {
        let thirds = [(2.0 * early + late) / 3.0, (early + 2.0 * late) / 3.0];
        match rates(sweep, &thirds)[..] {
            [a, b] if sign * a < sign * b => early = thirds[0],
            _ => late = thirds[1],
        }
    }
    let step = sweep.iter().find(|step| step.ramp.times[1] >= late)?;
    Some(Peak {
        potential: step.ramp.at(late),
        rate: rates(sweep, &[late])[0],
    })
}
