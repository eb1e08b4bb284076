//! Ellipses against the discs of their areas, and the slits of one image of a leaf.

use anyhow::Result;

use crate::bench::{Bench, medians};
use crate::family::Family;
use crate::target::Target;

/// Stomata 16 to 24 µm long, in rows 60 µm apart. Each has its own aspect, from 2 to 20, and its own angle.
fn leaf(count: usize) -> String {
    let row = |index: usize| {
        let [x, y, length, aspect, angle] =
            [2_f64, 3.0, 5.0, 7.0, 11.0].map(|prime| (index as f64 * prime.sqrt()).fract());
        let x = 60.0 * (index % 10) as f64 + 30.0 * x;
        let y = 60.0 * (index / 10) as f64 + 30.0 * y;
        let major = 8.0 + 4.0 * length;
        format!(
            "{x},{y},{major},{},{}\n",
            major / (2.0 * 10_f64.powf(aspect)),
            3.1 * angle
        )
    };
    format!(
        "x,y,semi_major,semi_minor,rotation\n{}",
        String::from_iter((0..count).map(row))
    )
}

pub fn run(bench: &Bench) -> Result<Vec<Target>> {
    let mut targets = Vec::new();
    for count in [10_000, 100_000].map(|count| bench.size(count)) {
        let layout = Family::RandomPlane.arguments(count);
        let tables = [
            bench.layout(&layout)?,
            bench.layout(&format!("{layout} --aspect 4"))? + " --shape ellipse",
        ];
        let [discs, ellipses] = medians(bench.smoke, |which| {
            bench.once(&format!("solve {} --json --threads 2", tables[which]))
        })?;
        targets.extend([
            Target::figure(format!("{count} discs"), discs.seconds, "s").unpublished(),
            Target::figure(
                format!("{count} ellipses of aspect 4: time"),
                ellipses.seconds / discs.seconds,
                "times",
            )
            .at_most(10.0),
            Target::figure(
                format!("{count} ellipses of aspect 4: memory"),
                ellipses.megabytes / discs.megabytes,
                "times",
            )
            .at_most(5.0),
        ]);
    }
    let count = bench.size(70);
    let file = bench.table("leaf.csv", leaf(count))?;
    let leaf = bench.time(
        &format!("lattice {file} --shape ellipse --cell 600,0,0,420 --thickness 10"),
        2,
    )?;
    targets.push(
        Target::figure(
            format!("{count} slits through a membrane"),
            leaf.seconds,
            "s",
        )
        .at_most(2.0),
    );
    Ok(targets)
}
