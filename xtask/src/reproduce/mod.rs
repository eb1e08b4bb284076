//! Recomputes every figure and table of the paper, each as a CSV and an SVG.

mod degrees;
mod fit;
mod lattice;
mod output;
mod pictures;
mod plane;
mod real_pores;
mod solver;
mod sphere;
mod table;
mod table1;
mod time;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;

use output::Output;

type Study = fn(&mut Output) -> Result<()>;

const STUDIES: &[(&str, Study)] = &[
    ("geometries", pictures::geometries),
    ("zernike", pictures::zernike),
    ("fibonacci", pictures::fibonacci),
    ("two-pores", degrees::two_pores),
    ("strieder", plane::two_pore_series),
    ("polygons", plane::polygons),
    ("single-pore", sphere::single_pore),
    ("antipodal", degrees::antipodal),
    ("many-pores", sphere::many_pores),
    ("table1", table1::table1),
    ("lattice", lattice::lattice),
    ("real-pores", real_pores::real_pores),
    ("disc-in-time", time::disc),
    ("array-in-time", time::array),
    ("capture-times", time::capture_times),
];

#[derive(clap::Args)]
pub struct Args {
    /// One figure or table [default: all]
    #[arg(value_parser = PossibleValuesParser::new(STUDIES.iter().map(|(name, _)| name)))]
    name: Option<String>,
    /// The folder of the results [default: docs/paper]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Leave that folder alone: recompute into a scratch folder and compare the numbers with it
    #[arg(long)]
    check: bool,
    /// Write each figure as a PNG too
    #[arg(long, conflicts_with = "check")]
    png: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let folder = args
        .out
        .clone()
        .unwrap_or_else(|| crate::shell::workspace_root().join("docs/paper"));
    let scratch = args
        .check
        .then(tempfile::tempdir)
        .transpose()
        .context("no scratch folder")?;
    let (destination, expected) = match &scratch {
        Some(scratch) => (scratch.path(), Some(folder.as_path())),
        None => (folder.as_path(), None),
    };
    std::fs::create_dir_all(destination)
        .with_context(|| format!("cannot create the folder {}", destination.display()))?;

    let mut failures = Vec::new();
    for &(name, study) in STUDIES {
        if args.name.as_deref().is_none_or(|wanted| wanted == name) {
            println!("{name}");
            let start = Instant::now();
            let mut output = Output::new(name, destination, expected, args.png);
            study(&mut output).with_context(|| format!("cannot reproduce {name}"))?;
            println!("  took {:.1} s", start.elapsed().as_secs_f64());
            failures.extend(output.into_failures());
        }
    }
    ensure!(
        failures.is_empty(),
        "these checks failed:\n  {}",
        failures.join("\n  ")
    );
    match expected {
        Some(_) => println!(
            "All checks passed, and the numbers match {}",
            folder.display()
        ),
        None => println!("All checks passed. The results are in {}", folder.display()),
    }
    Ok(())
}
