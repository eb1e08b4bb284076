//! `poreflux layout`: write a pore table.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, value_parser};
use poreflux::{Layout, Pores, Surface};

use crate::error::{Failure, Status};
use crate::flags::{self, Given, argument};
use crate::output::{self, Destination};

pub fn subcommand() -> clap::Command {
    let output = Arg::new("output")
        .long("output")
        .short('o')
        .value_name("FILE");
    let output = output.value_parser(value_parser!(PathBuf));
    clap::Command::new("layout")
        .about("Write a pore table: fibonacci, platonic, ring, grid, hexagonal, random or clustered")
        .args(flags::LAYOUT.iter().map(argument::<Layout>))
        .mut_arg("count", |count| count.required(true))
        .arg(output.help("Where to write the table [default: standard output]"))
        .after_help(
            "Examples:
  poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux solve -
  poreflux layout grid --count 100 --radius 5um --spacing 50um --output array.csv
  poreflux layout hexagonal --count 37 --radius 5um --pitch 50um
  poreflux layout random --surface plane --count 500 --area-fraction 0.05 --radius-spread 0.5 --seed 7",
        )
}

pub fn run(matches: &ArgMatches) -> Result<Status, Failure> {
    let path = matches.get_one::<PathBuf>("output");
    let destination = Destination::new(path.map_or(Path::new("-"), PathBuf::as_path), &[])?;
    let pores = Given::of(matches).parse::<Layout>()?.pores()?;
    pores.warnings().iter().for_each(output::warn_of);
    if passes_for_a_plane(&pores) {
        output::warn(
            "z is constant, so this table will be read as a plane unless you give --surface sphere",
        );
    }
    destination.write(&pores.to_csv())?;
    Ok(Status::Done)
}

/// The reader knows the unit sphere when it sees it, and no other that has pores at one height.
fn passes_for_a_plane(pores: &Pores) -> bool {
    let Surface::Sphere { radius } = pores.surface() else {
        return false;
    };
    let mut heights = pores.centres().map(|centre| centre[2]);
    let first = heights.next().unwrap_or(0.0);
    radius != 1.0 && heights.all(|height| (height - first).abs() <= 1e-12 * radius)
}
