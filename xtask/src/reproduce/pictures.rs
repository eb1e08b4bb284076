//! The illustrations: the two geometries, the test functions and the Fibonacci coverings.

use anyhow::Result;
use poreflux_basis::Zernike;
use poreflux_geometry::PoreSet;
use poreflux_geometry::layout::{self, Layout};
use poreflux_plot::{Figure, HeatMap, PoreMap};

use super::output::Output;
use super::table::{Kind::Input, Table};

/// Draws pore sets side by side, and lists their pores.
fn show(output: &mut Output, sets: &[(String, PoreSet)]) -> Result<()> {
    let columns = [("x", Input), ("y", Input), ("z", Input), ("radius", Input)];
    let mut table = Table::new(Some("layout"), &columns);
    for (name, pores) in sets {
        for pore in pores.pores() {
            let [x, y, z] = pore.centre;
            table.push(name, &[x, y, z, pore.radius]);
        }
    }
    let maps = sets
        .iter()
        .map(|(name, pores)| PoreMap::new(pores).globe().title(name).into());
    output.save(&table, &Figure::grid(sets.len(), maps))
}

pub fn geometries(output: &mut Output) -> Result<()> {
    let random = Layout::new(layout::Kind::Random)
        .radius_spread(0.4)
        .min_gap(0.5)
        .seed(1);
    let plane = random
        .clone()
        .count(14)
        .side(10.0)
        .radius(0.55)
        .generate()?;
    let sphere = random.count(60).radius(0.09).generate()?;
    show(
        output,
        &[
            ("Discs on a plane".into(), plane),
            ("Caps on a sphere".into(), sphere),
        ],
    )
}

pub fn fibonacci(output: &mut Output) -> Result<()> {
    let covering = |count: usize| {
        let layout = Layout::new(layout::Kind::Fibonacci)
            .count(count)
            .area_fraction(0.1);
        Ok((format!("N = {count}"), layout.generate()?))
    };
    show(
        output,
        &[51, 201, 501]
            .into_iter()
            .map(covering)
            .collect::<Result<Vec<_>>>()?,
    )
}

pub fn zernike(output: &mut Output) -> Result<()> {
    const PIXELS: usize = 320;
    let columns = [
        ("degree", Input),
        ("order", Input),
        ("r", Input),
        ("radial_factor", Input),
    ];
    let mut table = Table::new(None, &columns);
    let mut panels = Vec::new();
    for zernike in Zernike::up_to(3) {
        let (m, j) = (zernike.degree(), zernike.order());
        for r in (0..=10).map(|i| f64::from(i) / 10.0) {
            table.push("", &[m as f64, j as f64, r, zernike.radial(r)]);
        }
        let pixel = |index: usize| {
            let [x, y] =
                [index % PIXELS, index / PIXELS].map(|i| (2 * i + 1) as f64 / PIXELS as f64 - 1.0);
            if x.hypot(y) <= 1.0 {
                zernike.value(x.hypot(y), y.atan2(x))
            } else {
                f64::NAN
            }
        };
        let map = HeatMap::new(PIXELS, (0..PIXELS * PIXELS).map(pixel).collect());
        let title = format!("m = {m}, j = {j}").replace('-', "−");
        panels.push(map.diverging().range(-1.6, 1.6).title(title).into());
    }
    let title = "Zernike polynomials on the unit disc, from −1.6 (blue) to 1.6 (red)";
    output.save(&table, &Figure::grid(5, panels).title(title))
}
