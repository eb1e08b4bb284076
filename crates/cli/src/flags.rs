//! The flag of each setting. The library parses the values, and checks which go together.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches};
use poreflux::{Error, Record, Settable, Setting, Setting as S, Value};

/// A setting, what its help calls the value, and its help. A switch has no value.
pub type Flag = (Setting, &'static str, &'static str);

/// The flags of a problem's settings, under their headings. Each command shows those that it takes.
#[rustfmt::skip]
pub const PROBLEM: &[(&str, &[Flag])] = &[
    ("Options", &[
        (S::Source, "X,Y,Z", "Also the chance that a particle released here ends in each pore"),
        (S::Start, "X,Y,Z", "Also the mean time from this point, in the table's coordinates"),
        (S::Slice, "AXIS=L", "The plane of the picture, such as y=0 or z=2um [default: constant y, through the sphere's centre or the most central pore]"),
        (S::Window, "LEFT,RIGHT,BOTTOM,TOP", "The picture's limits along its two axes [default: the pores, with a margin]"),
        (S::Resolution, "N", "The number of points along the picture's longer side [default: 240]"),
        (S::AllPairs, "", "Sum over all pairs of pores, however long that takes"),
    ]),
    ("What diffuses", &[
        (S::Diffusivity, "D", "The diffusivity, such as 10um2/s or 1e-5cm2/s [default: 1 for bare lengths]"),
        (S::Concentration, "C", "The concentration far away, such as 1uM or 5mM [default: 1 for bare lengths]"),
        (S::Gradient, "GX,GY[,GZ]", "Far away the concentration is C (1 + g·x), from the sphere's centre or the table's origin, as in 0.01/um,0"),
        (S::DecayRate, "K", "First-order loss in the bulk, such as 0.1/s; the bulk is kept at its concentration"),
        (S::Electrons, "N", "Electrons passed for each molecule: also the current, or a lattice's current density in time"),
    ]),
    ("The couple O + n e⁻ ⇌ R", &[
        (S::Oxidized, "C", "The bulk's concentration of O, such as 1mM [default: 0]"),
        (S::Reduced, "C", "That of R [default: 0]"),
        (S::ReducedDiffusivity, "D", "The diffusivity of R [default: --diffusivity, which is that of O]"),
        (S::StandardRate, "K", "Butler and Volmer's k⁰, such as 0.01cm/s; inf is reversible [default: inf]"),
        (S::TransferCoefficient, "A", "Their α, of the reduction [default: 0.5]"),
        (S::FormalPotential, "E", "The formal potential, such as 0.2V [default: 0V]"),
        (S::Temperature, "T", "The temperature, such as 310K or 37C [default: 298.15K]"),
    ]),
    ("Real pores", &[
        (S::Reactivity, "K", "K in D ∂c/∂n = K c, on each pore or on its channel's floor, such as 0.01cm/s; inf absorbs"),
        (S::IntrinsicRate, "k", "The same as a rate constant for each pore, such as 1e6/M/s: K times its area"),
        (S::Depth, "L", "Each pore is the mouth of a straight channel this deep"),
        (S::Thickness, "T", "The plane is a membrane this thick, or in solve the sphere an envelope, and results are for a unit difference across it"),
    ]),
    ("Time", &[
        (S::Times, "TIMES", "Also the results at these times: 1ms,5ms,2s, or a range such as 1ms..10s or 1ms..10s:25, or a table's column of any length as FILE or FILE:COLUMN"),
        (S::Potentials, "E,E,…", "The scan's start and each vertex, such as 0.3V,-300mV,0.3V"),
        (S::ScanRate, "V", "The scan's rate, such as 100mV/s"),
        (S::Step, "E", "The potential between rows of the output. It does not set the accuracy [default: 1mV]"),
        (S::Frequencies, "F,F,…", "The frequencies, or a range such as 0.1Hz..100kHz or 0.1Hz..100kHz:25"),
        (S::TimeTol, "E", "The error allowed in time: relative in the flux, absolute in a probability [default: 1e-4]"),
    ]),
    ("Chance and uncertainty", &[
        (S::Shuffles, "N", "Also the result for N layouts of the same pores at random places, and the measured one's rank"),
        (S::Uncertainty, "SOURCE=SIZE,…", "Also the result's 95% range, as from radius=4nm,depth=10%,position=20nm,missed=30%; thickness and reactivity too"),
        (S::Trials, "N", "The number of draws of those errors [default: 200]"),
        (S::Seed, "N", "The seed of shuffles and draws [default: 1]"),
        (S::MinDistance, "L", "The least distance between centres that are put at random [default: rims may touch]"),
        (S::Region, "LEFT,RIGHT,BOTTOM,TOP", "On a plane, where those centres may lie [default: estimated from the given ones]"),
    ]),
    ("Solving", &[
        (S::Tol, "T", "The relative error allowed in the total [default: 1e-8]"),
        (S::Degree, "M", "A fixed degree in place of --tol, as in the paper [default for --method paper: 10]"),
        (S::Method, "METHOD", "dense factors the whole matrix, iterative uses fast summation, and paper is the paper's own scheme [default: auto, the faster of the first two]"),
    ]),
];

/// The help of the flags that mean something else for a couple at electrodes.
#[rustfmt::skip]
pub const OF_ELECTRODES: &[Flag] = &[
    (S::Diffusivity, "D", "The diffusivity of O, such as 7e-6cm2/s"),
    (S::Electrons, "N", "The electrons passed for each molecule [default: 1]"),
    (S::Depth, "L", "Each electrode is the floor of a straight recess this deep"),
    (S::TimeTol, "E", "The error allowed, relative to the largest current or to each impedance; 1e-4 is within reach [default: 1e-3]"),
];

#[rustfmt::skip]
pub const READING: &[Flag] = &[
    (S::Radius, "L", "One radius for all pores, such as 0.05 or 25nm; overrides the file. On a sphere, the chord"),
    (S::Surface, "SURFACE", "The surface that holds the pores [default: inferred]"),
    (S::SphereRadius, "L", "The sphere's radius [default: inferred]"),
    (S::SphereCentre, "X,Y,Z", "The sphere's centre [default: inferred]"),
    (S::Columns, "ROLE=COLUMN", "Columns by header name or by number from 1, as in x=2,y=3,diameter=Feret, or as in 'diameter=0.35*length' or 'area=size [um2]'. Roles: x, y, z, latitude, longitude, colatitude, radius, diameter, area, major, minor, semi_major, semi_minor, rotation, xmin, ymin, xmax, ymax, width, height, reactivity, depth, thickness"),
    (S::Scale, "L|LX,LY[,LZ]", "The length of one file unit: a pixel's size, or a voxel's as in 40nm,40nm,125nm"),
    (S::Where, "COLUMN=VALUE", "Keep only the matching rows, as with frame=3, 'kind!=hair' or 'score>=0.5'. Repeatable"),
    (S::Overlaps, "OVERLAPS", "When pores overlap: stop and name the lines, merge each group into one pore of its total area, or shrink them until their gap is 2% of the smaller radius [default: error]"),
    (S::Angles, "ANGLES", "The unit of angles that the header gives none [default: inferred]"),
    (S::Decimal, "DECIMAL", "The decimal mark, as in 1,234.5 or 1.234,5 [default: inferred]"),
    (S::Sheet, "NAME", "The sheet of a workbook, or the block of a STAR file [default: the one with a table]"),
    (S::Strict, "", "Make any doubt about how the table was read an error"),
    (S::Shape, "SHAPE", "Solve pores that have two axes as ellipses, or as the discs of their areas. Ellipses are steady, and on a plane or a lattice [default: disc]"),
    (S::Orientation, "WHOSE", "Whose angle the table gives its ellipses; x-to-y is in radians from +x towards +y [default: by the columns' names, or asked for]"),
    ASPECT,
    (S::Rotation, "ANGLE", "Turn every ellipse by this from +x towards +y, as in 30deg or 0.5rad; overrides the file [default: the file's, or 0]"),
];

#[rustfmt::skip]
const ASPECT: Flag = (S::Aspect, "R", "Make each pore the ellipse of its area with this ratio of axes, from 1 to 50");

#[rustfmt::skip]
pub const SETS: Flag = (S::Sets, "COLUMN", "Also the results for each of up to 64 sets of pores, which this column names");

#[rustfmt::skip]
pub const CELL: Flag = (S::Cell, "AX,AY,BX,BY", "The two vectors by which the cell repeats");

#[rustfmt::skip]
pub const REGULAR_LATTICE: &[Flag] = &[
    (S::Lattice, "LATTICE", "A lattice of equal pores, in place of a table"),
    (S::AreaFraction, "S", "With --lattice: the share of the plane that the pores cover"),
    (S::Spacing, "L", "With --lattice: the distance between nearest neighbours [default: 1, or what --radius implies]"),
];

#[rustfmt::skip]
pub const COUNT: Flag = (S::Count, "N", "The number of pores on a sphere, in place of a table; goes with --radius and --sphere-radius");

#[rustfmt::skip]
pub const LAYOUT: &[Flag] = &[
    (S::Kind, "KIND", "The pattern of the centres; square is grid, and hexagonal fills ring after ring"),
    (S::Count, "N", "The number of pores"),
    (S::Radius, "L", "The mean radius; on a sphere, the chord"),
    (S::AreaFraction, "S", "The share of the surface that the pores cover"),
    (S::Surface, "SURFACE", "The surface; periodic keeps the gap across the square's edges [default: plane for ring, grid and hexagonal or with --side or --aspect, otherwise sphere]"),
    (S::SphereRadius, "L", "The sphere's radius [default: 1]"),
    (S::Side, "L", "The side of the planar square [default: 1]"),
    (S::RingRadius, "L", "A ring's distance from its axis [default: 1, or a sphere's equator]"),
    (S::Spacing, "L", "The distance between neighbours in a grid, a hexagonal array or a ring [default: 1 in the first two]"),
    (S::Seed, "N", "A seed gives the same layout in every release [default: 1]"),
    (S::RadiusSpread, "S", "Radii are uniform within this share of the mean, on either side [default: 0]"),
    (S::MinGap, "G", "The least gap between random rims, in units of the larger radius [default: 0.1]"),
    (S::Clusters, "K", "The number of clusters [default: one for each 100 pores]"),
    (S::ClusterWidth, "L", "A cluster's standard deviation along each axis [default: 15 mean radii]"),
    (S::Shape, "SHAPE", "Discs, or the ellipses that --aspect implies [default: disc]"),
    ASPECT,
    (S::Rotation, "ANGLE", "The angle of every long axis from +x towards +y, as in 30deg or 0.5rad [default: each at random]"),
];

/// The argument for a flag that sets part of `T`.
pub fn argument<T: Settable + 'static>(&(setting, value, help): &Flag) -> Arg {
    let checked = move |text: &str| match T::default().set(setting, Value::Text(text)) {
        Ok(()) => Ok(text.to_owned()),
        Err(_) if setting == S::Times && Record::split(text).is_some() => Ok(text.to_owned()),
        Err(Error::Value { error, .. })
            if setting == S::Times && text.starts_with(char::is_alphabetic) =>
        {
            Err(format!("there is no such file, and {}", error.cause))
        }
        Err(Error::Value { error, .. }) => Err(error.cause),
        Err(error) => Err(error.worded(&poreflux::Flags)),
    };
    let argument = Arg::new(setting.name()).value_name(value).help(help);
    let argument = match T::choices(setting) {
        [] => argument.value_parser(checked),
        choices => argument.value_parser(PossibleValuesParser::new(choices)),
    };
    let named = argument.clone().long(setting.name());
    match setting {
        S::Kind => argument.required(true),
        S::Columns | S::Where => named.action(ArgAction::Append),
        S::Spacing => named.visible_alias("pitch").allow_hyphen_values(true),
        S::SphereCentre => named.alias("sphere-center").allow_hyphen_values(true),
        _ if value.is_empty() => (named.num_args(0..=1).require_equals(true))
            .default_missing_value("true")
            .value_name("BOOL"),
        _ => named.allow_hyphen_values(
            !matches!(setting, S::Sheet | S::Sets) && T::choices(setting).is_empty(),
        ),
    }
}

/// Settings with their values, as a command line or a study gives them.
#[derive(Clone, Debug, Default)]
pub struct Given(pub Vec<(Setting, String)>);

impl Given {
    pub fn of(matches: &ArgMatches) -> Self {
        let mut given = Vec::new();
        for setting in matches.ids().filter_map(|id| Setting::named(id.as_str())) {
            // Paths are no settings of the library's, though its messages may name them.
            let texts = matches
                .try_get_many::<String>(setting.name())
                .ok()
                .flatten();
            given.extend(
                texts
                    .into_iter()
                    .flatten()
                    .map(|text| (setting, text.clone())),
            );
        }
        Self(given)
    }

    pub fn has(&self, setting: Setting) -> bool {
        self.0.iter().any(|own| own.0 == setting)
    }

    /// Those of them that are part of `T`.
    pub fn parse<T: Settable>(&self) -> Result<T, Error> {
        let mut group = T::default();
        for (setting, text) in self.0.iter().filter(|own| T::SETTINGS.contains(&own.0)) {
            group.set(*setting, Value::Text(text))?;
        }
        Ok(group)
    }

    /// Takes away `--times`, if it names a table.
    pub fn take_table_of_times(&mut self) -> Option<String> {
        let is_table = |own: &(Setting, String)| {
            own.0 == S::Times && own.1.parse::<poreflux::Times>().is_err()
        };
        let place = self.0.iter().position(is_table)?;
        Some(self.0.remove(place).1)
    }

    /// The others.
    pub fn without<T: Settable>(&self) -> Self {
        let others = self.0.iter().filter(|own| !T::SETTINGS.contains(&own.0));
        Self(others.cloned().collect())
    }
}

#[cfg(test)]
mod tests {
    use poreflux::{Coverage, Layout, Reading, RegularLattice, Settings};

    use super::*;

    #[test]
    fn every_setting_has_a_flag() {
        let problem = PROBLEM.iter().flat_map(|section| section.1.iter().copied());
        for (settings, flags) in [
            (Settings::SETTINGS, problem.collect()),
            (Reading::SETTINGS, [READING, &[CELL, SETS]].concat()),
            (
                RegularLattice::SETTINGS,
                [READING, REGULAR_LATTICE].concat(),
            ),
            (Coverage::SETTINGS, [READING, &[COUNT]].concat()),
            (Layout::SETTINGS, LAYOUT.to_vec()),
        ] {
            for setting in settings {
                assert!(flags.iter().any(|flag| flag.0 == *setting), "{setting:?}");
            }
        }
    }
}
