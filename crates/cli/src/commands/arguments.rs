//! The command line of each subcommand that poses a problem.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgGroup, value_parser};
use poreflux::{Command, Coverage, Reading, RegularLattice, Setting, Settings};

use crate::flags::{self, argument};

const READING: &str = "Reading the table";

/// Each command, what it gives, and its examples.
const COMMANDS: [(Command, &str, &str); 7] = [
    (
        Command::Solve,
        "The capture rate of a plane or a sphere with absorbing pores",
        "Examples:
  poreflux solve pores.csv --tol 1e-10 --json
  poreflux solve pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --concentration 1uM --plot pores.png
  poreflux solve spots.xlsx --where frame=3 --scale 40nm,40nm,125nm --radius 25nm --overlaps merge
  poreflux solve stomata.csv --group-by image --where 'note!=edge' --overlaps shrink > images.csv
  poreflux solve array.csv --depth 2um --reactivity 0.01cm/s --diffusivity 7e-6cm2/s
  poreflux solve nucleus.csv --radius 25nm --thickness 50nm --diffusivity 10um2/s --uncertainty radius=4nm --shuffles 200
  poreflux solve array.csv --sets electrode
  poreflux solve pores.csv --source -1,0,2 --per-pore hits.csv
  poreflux solve array.csv --diffusivity 7e-6cm2/s --concentration 1mM --electrons 1 --times 1ms..1000s --curve step.png",
    ),
    (
        Command::Estimate,
        "The closed-form approximations to the capture rate, side by side, with no solve",
        "Examples:
  poreflux estimate pores.csv
  poreflux estimate --count 2000 --radius 25nm --sphere-radius 4um --diffusivity 10um2/s",
    ),
    (
        Command::Field,
        "The chance of capture from given points, or on a slice as a picture",
        "Examples:
  poreflux field pores.csv --at points.csv > probabilities.csv
  poreflux field pores.csv --plot slice.png --slice z=0.5",
    ),
    (
        Command::Escape,
        "The mean time to leave a sphere through its pores",
        "Examples:
  poreflux layout fibonacci --count 2001 --area-fraction 0.02 | poreflux escape -
  poreflux escape pores.csv --scale 1um --radius 25nm --diffusivity 10um2/s --start 0,0,0",
    ),
    (
        Command::Lattice,
        "The trapping rate of a plane with a periodic array of pores",
        "Examples:
  poreflux lattice --lattice hexagonal --area-fraction 0.1
  poreflux lattice --lattice square --radius 5um --spacing 50um --diffusivity 1e-5cm2/s
  poreflux lattice stomata.csv --scale 0.5um --cell 1200,0,0,900 --diffusivity 0.25cm2/s
  poreflux lattice stomata.csv --shape ellipse --cell 600um,0,0,450um --thickness 10um --diffusivity 0.25cm2/s",
    ),
    (
        Command::Voltammetry,
        "The current at an array of round electrodes, under a scan or any waveform",
        "Examples:
  poreflux voltammetry array.csv --diffusivity 7e-6cm2/s --oxidized 1mM --potentials 0.3V,-0.3V,0.3V --scan-rate 100mV/s --curve cv.png
  poreflux voltammetry --lattice hexagonal --radius 5um --pitch 50um --depth 1um --diffusivity 7e-6cm2/s --reduced 1mM --waveform pulses.csv",
    ),
    (
        Command::Impedance,
        "The faradaic impedance of an array of round electrodes",
        "Examples:
  poreflux impedance --lattice square --radius 5um --pitch 50um --diffusivity 7e-6cm2/s --oxidized 1mM --reduced 1mM --frequencies 1Hz,1kHz --json
  poreflux impedance array.csv --diffusivity 7e-6cm2/s --oxidized 1mM --reduced 1mM --standard-rate 0.05cm/s --frequencies 0.1Hz..100kHz --curve z.png",
    ),
];

pub fn subcommands() -> [clap::Command; 7] {
    COMMANDS.map(|(command, about, examples)| {
        let line = clap::Command::new(command.name())
            .about(about)
            .after_help(examples);
        let line = with_pores(line, command).args(settings(command));
        with_outputs(line, command)
    })
}

fn path(name: &'static str, help: &'static str) -> Arg {
    let argument = Arg::new(name).value_parser(value_parser!(PathBuf));
    argument.value_name("FILE").help(help)
}

fn file_flag(name: &'static str, help: &'static str) -> Arg {
    path(name, help).long(name)
}

/// Where the pores come from.
fn with_pores(line: clap::Command, command: Command) -> clap::Command {
    let table = path("file", "The pore table, or - for standard input");
    let line = match command {
        Command::Lattice | Command::Voltammetry | Command::Impedance => {
            let table = match command {
                Command::Lattice => table
                    .help("The pores of one cell, or - for standard input")
                    .requires("cell"),
                _ => table.help(
                    "The electrodes, or with --cell those of one cell, or - for standard input",
                ),
            };
            let regular = flags::REGULAR_LATTICE
                .iter()
                .map(argument::<RegularLattice>);
            line.arg(table.required_unless_present("lattice"))
                .arg(argument::<Reading>(&flags::CELL).requires("file"))
                .args(regular.map(|flag| flag.conflicts_with_all(["file", "cell"])))
        }
        Command::Estimate => line.arg(table.required_unless_present("count")).arg(
            argument::<Coverage>(&flags::COUNT)
                .conflicts_with("file")
                .requires("radius"),
        ),
        _ => line.arg(table.required(true)),
    };
    let groups = Arg::new("group-by")
        .long("group-by")
        .value_name("COLUMN")
        .value_delimiter(',')
        .action(ArgAction::Append)
        .requires("file")
        .help("One result for each image or nucleus, as CSV: the columns that tell them apart");
    let sets = command.takes_sets().then_some(&flags::SETS);
    let reading = flags::READING.iter().chain(sets).map(argument::<Reading>);
    let reading = reading.chain((command != Command::Field).then_some(groups));
    line.args(reading.map(|flag| flag.help_heading(READING)))
}

fn settings(command: Command) -> impl Iterator<Item = Arg> {
    flags::PROBLEM.iter().flat_map(move |&(heading, flags)| {
        // The library's refusal of a plain concentration names the flags of the two forms.
        let is_known =
            move |flag: &&flags::Flag| command.takes(flag.0) || flag.0 == Setting::Concentration;
        let taken = flags.iter().filter(is_known);
        let worded = move |flag: &'static flags::Flag| {
            let mut others = flags::OF_ELECTRODES
                .iter()
                .filter(|_| command.takes(Setting::Oxidized));
            others.find(|other| other.0 == flag.0).unwrap_or(flag)
        };
        taken.map(worded).map(move |flag| {
            argument::<Settings>(flag)
                .help_heading(heading)
                .hide(!command.takes(flag.0))
        })
    })
}

fn with_outputs(line: clap::Command, command: Command) -> clap::Command {
    let json = Arg::new("json").long("json").action(ArgAction::SetTrue);
    let line = line
        .next_help_heading("Output")
        .arg(json.help("One JSON object on standard output, in place of the report"));
    let curve = |help| file_flag("curve", help).action(ArgAction::Append);
    let data = file_flag(
        "data",
        "A measured curve to draw over --curve, with its residual. Columns go by their units, or as in FILE:time=1,current=3",
    );
    let by_pore = [
        file_flag(
            "per-pore",
            "A CSV file with each pore's result, in input order; - prints it in place of the report",
        ),
        file_flag(
            "plot",
            "A picture of the pores, coloured by their results: SVG or PNG, by extension",
        ),
        curve(
            "The results in time as CSV, SVG or PNG, by extension; - prints the CSV. Can be repeated",
        ),
        data.clone(),
    ];
    let of_field = [
        file_flag(
            "at",
            "A table of x, y and z, in the pore table's coordinates; it is written back with capture_probability added",
        ),
        file_flag(
            "output",
            "Where to write that table [default: standard output]",
        )
        .short('o')
        .requires("at"),
        file_flag(
            "plot",
            "A picture of a slice: SVG or PNG, by extension. Without --at, --tol defaults to 1e-4",
        ),
    ];
    match command {
        Command::Estimate => line,
        Command::Voltammetry => line.args([
            file_flag("waveform", "In place of a scan: a table of time and potential with their units, joined by straight lines. A repeated time is a jump").help_heading("Time"),
            curve("The voltammogram as CSV, SVG or PNG, by extension; - prints the CSV. Can be repeated"),
            data,
        ]),
        Command::Impedance => line.args([
            curve("The spectrum as CSV, or Nyquist and Bode plots as SVG or PNG; - prints the CSV. Can be repeated"),
            data,
        ]),
        Command::Field => {
            let places = ArgGroup::new("where-to-look").args(["at", "plot"]);
            let line = line
                .args(of_field)
                .group(places.required(true).multiple(true));
            let of_picture = ["slice", "window", "resolution"].into_iter();
            of_picture.fold(line, |line, flag| {
                line.mut_arg(flag, |own| own.requires("plot"))
            })
        }
        // Both are answered with the reason that they do not apply.
        Command::Escape => (["thickness", "concentration"].into_iter())
            .fold(line.args(by_pore), |line, flag| {
                line.mut_arg(flag, |own| own.hide(true))
            }),
        _ => line.args(by_pore),
    }
}
