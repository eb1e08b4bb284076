//! The energies between groups, from their quadrupoles.

use std::array::from_fn;
use std::f64::consts::TAU;

use multiversion::multiversion;

use super::Medium;
use super::groups::{Group, products};

/// The share of two groups' spreads that softens their distance. The wider of two is split while
/// their spreads pass the second share of their squared distance. Both were chosen for the fewest iterations.
const SOFTENING: f64 = 0.3;
const OPENING: f64 = 0.3;

/// Groups that go through the arithmetic together.
const LANES: usize = 8;

/// A group's centre, its spread and its moments.
type Outline = [f64; 10];

fn outline(group: &Group) -> Outline {
    let ([x, y, z], [a, b, c, d, e, f]) = (group.centre.into(), group.moments);
    [x, y, z, group.spread, a, b, c, d, e, f]
}

/// The square of the distance at which two points would have the energy of two groups, and how far
/// they are from needing to be split. A little softening guards against centres that nearly meet.
#[inline(always)]
fn compare(a: &Outline, b: impl Fn(usize) -> f64) -> [f64; 2] {
    let sum = |i: usize| a[i] + b(i);
    let [xx, yy, zz, yz, zx, xy] = products([a[0] - b(0), a[1] - b(1), a[2] - b(2)]);
    let along =
        xx * sum(4) + yy * sum(5) + zz * sum(6) + 2.0 * (yz * sum(7) + zx * sum(8) + xy * sum(9));
    let square = xx + yy + zz;
    let spread = sum(3);
    // The pores' own spread is the same in every direction along the surface.
    let own = spread - (sum(4) + sum(5) + sum(6));
    let quadrupole = 3.0 * along + (1.5 * own - spread) * square;
    [
        square + (SOFTENING * spread * spread - quadrupole) / (square + spread),
        OPENING * square - spread,
    ]
}

#[multiversion(targets("x86_64+avx2"))]
fn compare_all(a: &Outline, others: &[[[f64; LANES]; 10]], squares: &mut [f64], rooms: &mut [f64]) {
    let results = squares
        .as_chunks_mut::<LANES>()
        .0
        .iter_mut()
        .zip(rooms.as_chunks_mut::<LANES>().0);
    for (others, (squares, rooms)) in others.iter().zip(results) {
        for lane in 0..LANES {
            [squares[lane], rooms[lane]] = compare(a, |i| others[i][lane]);
        }
    }
}

/// It keeps its memory from one call to the next.
#[derive(Default)]
pub struct Energies {
    outlines: Vec<[[f64; LANES]; 10]>,
    /// For each pair, and then for the parts of those that are split.
    squares: Vec<f64>,
    rooms: Vec<f64>,
    /// The pair that each of those parts belongs to, and its weight there.
    terms: Vec<(usize, f64)>,
}

impl Energies {
    /// The energy between each of the `members` and each before it, row after row. Close groups are
    /// split up to `openings` times.
    pub fn among(
        &mut self,
        groups: &[Group],
        members: &[usize],
        medium: &Medium,
        openings: usize,
    ) -> &[f64] {
        let count = members.len() * (members.len() - 1) / 2;
        let mut start = 0;
        self.outlines
            .resize(members.len().div_ceil(LANES), [from_fn(|_| 1.0); 10]);
        self.squares.resize(count + LANES, 0.0);
        self.rooms.resize(count + LANES, 0.0);
        for (row, &member) in members.iter().enumerate() {
            let own = outline(&groups[member]);
            compare_all(
                &own,
                &self.outlines[..row.div_ceil(LANES)],
                &mut self.squares[start..],
                &mut self.rooms[start..],
            );
            for (lanes, value) in self.outlines[row / LANES].iter_mut().zip(own) {
                lanes[row % LANES] = value;
            }
            start += row;
        }
        self.squares.truncate(count);
        self.terms.clear();
        let mut pair = 0;
        for (row, &a) in members.iter().enumerate() {
            for &b in &members[..row] {
                if self.rooms[pair] < 0.0 {
                    self.open(groups, [a, b], (pair, 1.0), openings);
                }
                pair += 1;
            }
        }
        medium.evaluate(&mut self.squares);
        let (sums, parts) = self.squares.split_at_mut(count);
        self.terms.iter().for_each(|&(pair, _)| sums[pair] = 0.0);
        for (value, &(pair, weight)) in parts.iter().zip(&self.terms) {
            sums[pair] += weight * value;
        }
        sums.iter_mut().for_each(|sum| *sum *= TAU.recip());
        sums
    }

    fn open(
        &mut self,
        groups: &[Group],
        [a, b]: [usize; 2],
        (pair, weight): (usize, f64),
        depth: usize,
    ) {
        let [wide, narrow] = if groups[a].spread < groups[b].spread {
            [b, a]
        } else {
            [a, b]
        };
        let other = outline(&groups[b]);
        let [square, room] = compare(&outline(&groups[a]), |i| other[i]);
        match groups[wide].parts(wide) {
            Some(parts) if room < 0.0 && depth > 0 => {
                for part in parts {
                    let weight = weight * groups[part].capacity / groups[wide].capacity;
                    self.open(groups, [part, narrow], (pair, weight), depth - 1);
                }
            }
            _ => {
                self.squares.push(square);
                self.terms.push((pair, weight));
            }
        }
    }
}
