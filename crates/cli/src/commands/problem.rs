//! From a command line to a problem, and from its report to the outputs.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use poreflux::{
    Command, Coverage, Points, Pores, Problem, Reading, Record, RegularLattice, Setting, Settings,
    TableSurface, Times, Waveform,
};

use super::groups;
use crate::error::{Failure, Status};
use crate::flags::Given;
use crate::output::{self, Files};

const STANDARD: &str = "-";

/// The values of an argument, which not every command has.
fn values<'a, T: Clone + Send + Sync + 'static>(matches: &'a ArgMatches, name: &str) -> Vec<&'a T> {
    let values = matches.try_get_many(name).ok().flatten();
    values.into_iter().flatten().collect()
}

fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a Path> {
    values::<PathBuf>(matches, name).pop().map(PathBuf::as_path)
}

/// Poses the problem, and writes the report and the files asked for.
pub fn run(command: Command, matches: &ArgMatches) -> Result<Status, Failure> {
    let mut given = Given::of(matches);
    let group_by: Vec<&String> = values(matches, "group-by");
    let has_curves = given.has(Setting::Times) || command.takes(Setting::Oxidized);
    let times = given.take_table_of_times();
    let [waveform, data] =
        ["waveform", "data"].map(|name| path(matches, name).map(Path::to_string_lossy));
    let records = [times.as_deref(), waveform.as_deref(), data.as_deref()];
    let files = files(matches, &records)?;
    let mut settings: Settings = given.parse()?;
    check_outputs(
        &files,
        given.has(Setting::Times) || times.is_some(),
        has_curves,
        !group_by.is_empty(),
    )?;
    let reading: Reading = given.parse()?;
    let [times, waveform, data] =
        records.map(|text| text.map(|text| Record::named(text, &reading)).transpose());
    if let Some(record) = times? {
        settings = settings.times(Times::read(&record)?);
    }
    settings.check(command)?;
    let waveform = waveform?.as_ref().map(Waveform::read).transpose()?;
    let data = data?;
    let posed = |pores: &Pores| {
        let problem = Problem::new(pores).settings(&settings);
        let problem = waveform.iter().fold(problem, Problem::waveform);
        data.iter().fold(problem, Problem::data)
    };
    let pores = match path(matches, "file") {
        Some(file) if !group_by.is_empty() => {
            let all = Pores::read_groups(file, &reading, &group_by)?;
            let lacks_diffusivity = !given.has(Setting::Diffusivity);
            return groups::run(&all, &files, lacks_diffusivity, |pores| {
                posed(pores).run(command)
            });
        }
        Some(file) => Pores::read(file, &reading)?,
        None if command == Command::Estimate => {
            let report = coverage(&given)?.estimate(&settings)?;
            report.warnings().iter().for_each(output::warn_of);
            return files.deliver(&report.into());
        }
        None => regular_lattice(&given)?.pores()?,
    };

    let mut problem = posed(&pores);
    if let Some(at) = path(matches, "at") {
        problem = problem.at(&Points::read(at, &pores, &reading)?);
    }
    if files.picture.is_some() {
        problem = problem.draw_slice();
    }
    if !files.json {
        problem = problem.compare_with_flat_pores();
    }
    files.deliver(&output::followed(|control| {
        problem.control(control).run(command)
    })?)
}

/// Checks the outputs' paths, ahead of any work.
fn files(matches: &ArgMatches, records: &[Option<&str>]) -> Result<Files, Failure> {
    let json = matches.get_flag("json");
    let at = path(matches, "at");
    let records = records
        .iter()
        .flatten()
        .filter_map(|text| Some(Path::new(Record::split(text)?.0)));
    let inputs: Vec<_> = path(matches, "file")
        .into_iter()
        .chain(at)
        .chain(records)
        .collect();
    if inputs
        .iter()
        .filter(|path| **path == Path::new(STANDARD))
        .count()
        > 1
    {
        return Err(Failure::usage(match at {
            Some(_) => {
                "the pores and the points cannot both come from standard input. Put one in a file"
            }
            None => "only one table can come from standard input. Put the others in files",
        }));
    }
    let table = (path(matches, "per-pore").or(path(matches, "output")))
        .or((at.is_some() && !json).then_some(Path::new(STANDARD)));
    Files::new(table, path(matches, "plot"), &inputs, json)?
        .with_curves(&values(matches, "curve"), &inputs)
}

fn check_outputs(
    files: &Files,
    has_times: bool,
    has_curves: bool,
    has_groups: bool,
) -> Result<(), Failure> {
    let wants_curves = !files.curves.is_empty();
    Err(Failure::usage(
        if has_groups && (has_times || wants_curves) {
            "--times and --curve follow one set of pores, and --group-by gives many. Choose one with --where in its place"
        } else if has_groups && files.picture.is_some() {
            "--plot draws one set of pores, and --group-by gives many. Choose one with --where in its place"
        } else if wants_curves && !has_curves {
            "--curve needs --times, as in --times 1ms..10s"
        } else {
            return Ok(());
        },
    ))
}

fn coverage(given: &Given) -> Result<Coverage, Failure> {
    let others: Reading = given.without::<Coverage>().parse()?;
    let allowed = [Reading::new(), Reading::new().surface(TableSurface::Sphere)];
    if !allowed.iter().any(|reading| others.is_like(reading)) {
        return Err(Failure::usage(
            "without a table, the formulas are for a sphere, and take only --count, --radius and --sphere-radius",
        ));
    }
    Ok(given.parse()?)
}

fn regular_lattice(given: &Given) -> Result<RegularLattice, Failure> {
    let others: Reading = given.without::<RegularLattice>().parse()?;
    if ![false, true]
        .into_iter()
        .any(|strict| others.is_like(&Reading::new().strict(strict)))
    {
        return Err(Failure::usage(
            "--lattice reads no table, so of the flags for reading one it takes only --radius, --aspect and --rotation",
        ));
    }
    Ok(given.parse()?)
}
