//! A clean table, dressed at random as programs and people dress theirs, gives the clean pores, a
//! warning or a refusal. It never gives other pores in silence.

use std::f64::consts::PI;

use poreflux_input::units::scale;
use poreflux_input::{Input, Options, Source, read};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

const CASES: u64 = 1000;

/// In micrometres.
const PIXEL: f64 = 0.02;

struct Dice(ChaCha8Rng);

impl Dice {
    fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / 2_f64.powi(32)
    }

    fn chance(&mut self, share: f64) -> bool {
        self.uniform(0.0, 1.0) < share
    }

    fn below(&mut self, count: usize) -> usize {
        self.uniform(0.0, count as f64) as usize
    }

    /// One of the parts of a text between bars.
    fn pick(&mut self, choices: &'static str) -> &'static str {
        let choices: Vec<_> = choices.split('|').collect();
        choices[self.below(choices.len())]
    }
}

/// Each pore's x, y, z and radius, in micrometres.
fn clean(dice: &mut Dice, is_sphere: bool) -> Vec<[f64; 4]> {
    let count = 9 + dice.below(12);
    let pore = |k: usize| {
        let radius = dice.uniform(0.1, 0.3);
        let height = 1.0 - (2 * k + 1) as f64 / count as f64;
        let turn = 2.4 * k as f64;
        let across = 6.0 * (1.0 - height * height).sqrt();
        let [x, y] = [k % 4, k / 4].map(|step| 3.0 * step as f64 + dice.uniform(1.0, 2.0));
        match is_sphere {
            true => [
                8.0 + across * turn.cos(),
                8.0 + across * turn.sin(),
                7.0 + 6.0 * height,
                radius,
            ],
            false => [x, y, 0.0, radius],
        }
    };
    (0..count).map(pore).collect()
}

#[derive(Default)]
struct Dressed {
    columns: Vec<(String, Vec<f64>)>,
    options: Options,
}

impl Dressed {
    fn add(&mut self, name: impl Into<String>, values: impl Iterator<Item = f64>) {
        let name = name.into();
        if self.columns.iter().all(|(other, _)| *other != name) {
            self.columns.push((name, values.collect()));
        }
    }
}

/// The true columns, under names and units of all kinds, and then their rivals.
fn columns(dice: &mut Dice, pores: &[[f64; 4]], is_sphere: bool) -> Dressed {
    let mut table = Dressed::default();
    let spelling = dice.pick(
        "||| [um^]| (µm^)|_um^|..µm.^.|...m.^.| _m^|_mu_m^| [?m^]| (mikron^)|_um^_| in µm^|_mkm^| (\\mu m^)|/um^| [Mm^]",
    );
    let unit = |power: &str| spelling.replace('^', power);
    let is_in_pixels = dice.chance(0.3);
    let (step, of_axes) = match is_in_pixels {
        true => (PIXEL, dice.pick("| [px]|_px|_cm").into()),
        false => (1.0, unit("")),
    };
    // Beside a scale, a size with no unit is in pixels.
    let size_step = if is_in_pixels && spelling.is_empty() {
        PIXEL
    } else {
        1.0
    };
    table.options.scale = is_in_pixels.then(|| scale("20nm").unwrap());
    let along = |axis: usize| pores.iter().map(move |pore| pore[axis] / step);
    let radii = || pores.iter().map(move |pore| pore[3] / size_step);

    let family = dice.pick("@|@|@|Position @|@_center|centroid_@|@M|@_corrected|Schwerpunkt @");
    let axis = |letter: &str| family.replace('@', letter) + &of_axes;
    table.add(axis("x"), along(0));
    table.add(axis("y"), along(1));
    if is_sphere {
        let odd = dice.pick("z_index|h|Tiefe|focus|z_mean|altitude");
        table.add(
            if dice.chance(0.3) {
                odd.into()
            } else {
                axis("z")
            },
            along(2),
        );
    }
    let whose = dice.pick("|||pore_|Equivalent |inner ");
    let size = |name: &str, power: &str| format!("{whose}{name}{}", unit(power));
    match dice.below(5) {
        0 => table.add(size("radius", ""), radii()),
        1 => table.add(size("diameter", ""), radii().map(|r| 2.0 * r)),
        2 => table.add(size("area", "2"), radii().map(|r| PI * r * r)),
        3 => dice
            .pick("major,minor|length,width")
            .split(',')
            .for_each(|name| table.add(size(name, ""), radii().map(|r| 2.0 * r))),
        _ => ["semi_major", "semi_minor"]
            .into_iter()
            .for_each(|name| table.add(size(name, ""), radii())),
    }

    let rows = || (1..=pores.len()).map(|row| row as f64);
    for _ in 0..dice.below(3) {
        let factor = dice.uniform(1.4, 2.2);
        match dice.below(7) {
            0 => table.add(
                dice.pick("R|Radius|Diameter|stoma_diameter|r"),
                radii().map(|r| r * factor * factor.max(1.6)),
            ),
            1 => table.add(
                dice.pick("Area|stoma_area|AREA"),
                radii().map(|r| PI * (r * factor).powi(2)),
            ),
            2 => table.add(dice.pick("Area|R"), rows().map(|_| 1.0)),
            3 => table.add("X", rows()),
            4 => (0..2).for_each(|k| {
                table.add(
                    ["X", "Y"][k],
                    along(k).zip(radii()).map(|(c, r)| c - r * size_step / step),
                )
            }),
            _ => table.add(
                dice.pick("intensity|x_error|Mean|quality|nn_distance"),
                rows().map(|row| (row * factor).sin() + 2.0),
            ),
        }
    }
    table
}

fn text(dice: &mut Dice, mut columns: Vec<(String, Vec<f64>)>) -> String {
    for place in 1..columns.len() {
        columns.swap(place, dice.below(place + 1));
    }
    let count = columns[0].1.len();
    let line = |label: &str, value: &dyn Fn(&[f64]) -> f64| {
        let cells = columns
            .iter()
            .map(|(_, values)| format!(",{:.9}", value(values)));
        format!("{label}{}", cells.collect::<String>())
    };
    let names = columns.iter().map(|(name, _)| format!(",\"{name}\""));
    let mut lines = vec![format!("name{}", names.collect::<String>())];
    let prefix = dice.pick("|p|#|Pore ");
    lines
        .extend((0..count).map(|row| line(&format!("{prefix}{}", row + 1), &|values| values[row])));
    let label = dice.pick("Total|Summe|Mittelwert|moyenne|all||99");
    match dice.below(12) {
        0 => lines.push(line(label, &|values| values.iter().sum())),
        1 => lines.push(line(label, &|values| {
            values.iter().sum::<f64>() / count as f64
        })),
        2 => lines.insert(
            1 + dice.below(count),
            line(dice.pick("bar|ref|Maßstab"), &|values| {
                0.5 * (values[0] + values[5])
            }),
        ),
        3 => lines.insert(0, dice.pick("Sample 4|# measured twice|3 images").into()),
        _ => {}
    }
    lines.join("\n")
}

/// Whether the input is the clean pores: in metres, or bare in the file's micrometres.
fn is_clean(input: &Input, pores: &[[f64; 4]]) -> bool {
    let unit = if input.frame.si { 1e-6 } else { 1.0 };
    let is_same = |(read, clean): (&poreflux_geometry::Pore, &[f64; 4])| {
        let centre = (0..3).map(|axis| read.centre[axis] + input.frame.origin[axis]);
        centre
            .chain([read.radius])
            .zip(clean)
            .all(|(read, clean)| (read / unit - clean).abs() < 1e-6)
    };
    input.pores.len() == pores.len() && input.pores.pores().iter().zip(pores).all(is_same)
}

#[test]
fn a_dressed_table_is_never_misread_in_silence() {
    let mut quiet = 0;
    let mut misread = Vec::new();
    for seed in 0..CASES {
        let dice = &mut Dice(ChaCha8Rng::seed_from_u64(seed));
        let is_sphere = dice.chance(0.3);
        let pores = clean(dice, is_sphere);
        let Dressed { columns, options } = columns(dice, &pores, is_sphere);
        let table = text(dice, columns);
        match read(Source::bytes("t", table.clone()), &options) {
            Ok(input) if input.warnings.is_empty() && is_clean(&input, &pores) => quiet += 1,
            Ok(input) if input.warnings.is_empty() => misread.push(format!(
                "seed {seed}, {:?}:\n{table}",
                options.scale.is_some()
            )),
            _ => {}
        }
    }
    assert!(
        misread.is_empty(),
        "{} misread, such as {}",
        misread.len(),
        misread[..misread.len().min(5)].join("\n")
    );
    // About a sixth of the tables have nothing that invites a second reading.
    assert!(quiet > CASES / 8, "only {quiet} were read without a word");
}
