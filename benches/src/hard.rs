//! Hard layouts that `poreflux layout` does not make, as tables.

use std::f64::consts::{PI, SQRT_2};

use anyhow::Result;
use poreflux_geometry::Pore;

use crate::family::Family;

/// The fractions of its multiples spread evenly, in any run of them.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

fn table(pores: &[Pore]) -> String {
    let row = |Pore {
                   centre: [x, y, z],
                   radius,
               }: &Pore| format!("{x},{y},{z},{radius}\n");
    format!(
        "x,y,z,radius\n{}",
        pores.iter().map(row).collect::<String>()
    )
}

/// Discs of radii from 0.5 to 1.5. Each is put as near the first as it can be while it touches two others.
pub fn touching_discs(count: usize) -> String {
    let radius = |index: usize| 0.5 + (index as f64 * GOLDEN).fract();
    let mut discs = vec![
        Pore::new([0.0; 3], radius(0)),
        Pore::new([radius(0) + radius(1), 0.0, 0.0], radius(1)),
    ];
    while discs.len() < count {
        let radius = radius(discs.len());
        let is_free = |[x, y]: &[f64; 2]| {
            let clears = |disc: &Pore| {
                (x - disc.centre[0]).hypot(y - disc.centre[1]) > disc.radius + radius - 1e-13
            };
            discs.iter().all(clears)
        };
        let places = discs
            .iter()
            .flat_map(|a| discs.iter().map(move |b| beside(a, b, radius)));
        let nearest = places
            .filter(is_free)
            .min_by(|a, b| a[0].hypot(a[1]).total_cmp(&b[0].hypot(b[1])));
        let [x, y] = nearest.expect("the heap's edge has room");
        discs.push(Pore::new([x, y, 0.0], radius));
    }
    table(&discs)
}

/// The centre of a disc that touches both, left of the line from `a` to `b`. NaN if there is none.
fn beside(a: &Pore, b: &Pore, radius: f64) -> [f64; 2] {
    let [x, y] = [0, 1].map(|i| b.centre[i] - a.centre[i]);
    let [to_a, to_b] = [a, b].map(|disc| (disc.radius + radius).powi(2) / (x * x + y * y));
    let along = 0.5 * (1.0 + to_a - to_b);
    let across = (to_a - along * along).sqrt();
    [
        a.centre[0] + along * x - across * y,
        a.centre[1] + along * y + across * x,
    ]
}

/// The unit sphere's northern half, and caps of radius 0.003 between 0.1 and 0.4 south of its rim.
pub fn ringed_hemisphere(count: usize) -> String {
    let tiny = |index: usize| {
        let latitude = -0.1 - 0.3 * (index as f64 + 0.5) / count as f64;
        let (sine, cosine) = (2.0 * PI * GOLDEN * index as f64).sin_cos();
        Pore::new(
            [
                latitude.cos() * cosine,
                latitude.cos() * sine,
                latitude.sin(),
            ],
            0.003,
        )
    };
    let hemisphere = Pore::new([0.0, 0.0, 1.0], SQRT_2);
    table(&(0..count).map(tiny).chain([hemisphere]).collect::<Vec<_>>())
}

/// A row of `length` unit squares, each with `each` random pores well inside it.
pub fn long_cell(length: usize, each: usize) -> Result<String> {
    let mut pores = Vec::new();
    for square in 0..length {
        let layout = Family::RandomPlane
            .layout(each)
            .side(0.8)
            .seed(square as u64);
        let moved = |&Pore {
                         centre: [x, y, z],
                         radius,
                     }: &Pore| Pore::new([x + square as f64, y, z], radius);
        pores.extend(layout.generate()?.pores().iter().map(moved));
    }
    Ok(table(&pores))
}

/// Images 512 pixels wide, each with 63 stomata that cover a sixth of it. They are measured a
/// twentieth too large, so that two or three pairs in an image overlap, as on maize.
pub fn overlapping_stomata(images: usize) -> Result<String> {
    let mut table = String::from("image,x,y,radius\n");
    for image in 0..images {
        let layout = Family::RandomPlane.layout(63).side(512.0).min_gap(0.0);
        let layout = layout.area_fraction(0.15).radius_spread(0.2);
        for Pore { centre, radius } in layout.seed(image as u64).generate()?.pores() {
            table += &format!("{image},{},{},{}\n", centre[0], centre[1], 1.05 * radius);
        }
    }
    Ok(table)
}

/// Groups that all hold two unit discs 4 apart.
pub fn equal_pairs(groups: usize) -> String {
    let rows = (0..groups).map(|group| format!("{group},0,0,1\n{group},4,0,1\n"));
    format!("group,x,y,radius\n{}", String::from_iter(rows))
}
