//! The benchmarks. Run them on a quiet machine with `cargo xtask bench`, which builds the
//! `poreflux` binary that they time.
//!
//! ```sh
//! cargo xtask bench yardstick threads
//! ```
//!
//! A new group is a function that returns its `Target`s, a variant of `Group` with its arm in
//! `main`, and a pair of marks with its name in `docs/performance.md`.

mod bench;
mod choices;
mod curves;
mod earlier;
mod electrodes;
mod ellipses;
mod family;
mod groups;
mod hard;
mod library;
mod many;
mod page;
mod peers;
mod process;
mod scaling;
mod target;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

use bench::Bench;
use choices::{name_of, or_all};
use page::{Page, in_checkout};

/// Measure poreflux against its targets and its peers, and rewrite the tables of docs/performance.md
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// The groups to run [default: all]
    groups: Vec<Group>,

    #[command(flatten)]
    extent: scaling::Extent,

    /// The commit that the group `earlier` builds and runs beside this checkout
    #[arg(long, value_name = "COMMIT", default_value = earlier::BASELINE)]
    against: String,

    /// Only check that the benchmark works, at a hundredth of the sizes; no target is judged
    #[arg(long)]
    smoke: bool,

    /// Where to write everything [default: the page in docs and the records in target/bench, or
    /// both in target/bench/smoke with --smoke]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Solve this many layouts of the sweep group, and do nothing else
    #[arg(long, hide = true)]
    bare_solves: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Group {
    /// From two discs to 2,001 caps
    Small,
    /// Pores that crowd, touch, or ring a huge one
    Crowded,
    /// 100,001 pores against one FMM3D pass
    Yardstick,
    /// One thread against two
    Threads,
    /// Narrow escape against capture
    Escape,
    /// Periodic cells
    Lattice,
    /// Reactive and deep pores against absorbing ones
    RealPores,
    /// Ellipses against their discs, and a leaf's slits
    Ellipses,
    /// Six decades of time
    Time,
    /// Voltammograms, and recessed curves
    Electrodes,
    /// 16 sets against one solve
    Sets,
    /// Many small layouts in one table
    Groups,
    /// Shuffles and draws of a nucleus
    Chance,
    /// The cost of a sweep beyond its solves
    Sweep,
    /// Two discs against bempp-cl
    Bempp,
    /// Time, memory, error and phases against the count, for each family
    Scaling,
    /// This checkout against an earlier commit, side by side
    Earlier,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let Some(seeds) = arguments.bare_solves {
        return library::solve_all(seeds);
    }
    let binary = std::env::var_os("POREFLUX");
    let binary =
        binary.context("run `cargo xtask bench`, or set POREFLUX to the binary to time")?;
    let bench = Bench::new(binary.as_ref(), arguments.smoke)?;
    // A smoke test must replace no real figure.
    let smoke_out = bench.smoke.then(|| in_checkout("target/bench/smoke"));
    let page = match arguments.out.or(smoke_out) {
        Some(out) => Page::new(out.clone(), out)?,
        None => Page::new(in_checkout("docs"), in_checkout("target/bench"))?,
    };

    println!("{}", page.machine);
    let start = Instant::now();
    let mut faults = Vec::new();
    for group in or_all(&arguments.groups) {
        let name = name_of(group);
        println!("\n{name}, at {:.0} s", start.elapsed().as_secs_f64());
        let measured = match group {
            Group::Small => groups::small(&bench),
            Group::Crowded => groups::crowded(&bench),
            Group::Earlier => earlier::run(&bench, &arguments.against, &page),
            Group::Yardstick => peers::yardstick(&bench),
            Group::Threads => groups::threads(&bench),
            Group::Escape => groups::escape(&bench),
            Group::Lattice => groups::lattice(&bench),
            Group::RealPores => groups::real_pores(&bench),
            Group::Ellipses => ellipses::run(&bench),
            Group::Time => curves::run(&bench),
            Group::Electrodes => electrodes::run(&bench),
            Group::Sets => many::sets(&bench),
            Group::Groups => many::groups(&bench),
            Group::Chance => many::chance(&bench),
            Group::Sweep => groups::sweep(&bench),
            Group::Bempp => peers::bempp(&bench),
            Group::Scaling => scaling::run(&bench, &arguments.extent, &page),
        };
        // One group's failure must not cost the minutes that the others take.
        match measured.and_then(|targets| target::report(&name, &targets, !bench.smoke, &page)) {
            Ok(missed) => faults.extend(missed.iter().map(|what| format!("{name} missed: {what}"))),
            Err(error) => faults.push(format!("{name} failed: {error:#}")),
        }
    }
    let seconds = start.elapsed().as_secs_f64();
    println!(
        "\nDone in {seconds:.0} s. The figures are in {}, and the full records in {}.",
        page.path().display(),
        page.records.display()
    );
    ensure!(faults.is_empty(), "\n{}", faults.join("\n"));
    Ok(())
}
