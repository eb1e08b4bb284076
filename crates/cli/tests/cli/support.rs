//! A scratch folder to run the program in, and checks on what it did.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_poreflux");

/// Two unit discs four apart, and their flux from an independent solver.
pub const TWO_DISCS: &str = "x,y,radius\n-2,0,1\n2,0,1\n";
pub const TWO_DISCS_FLUX: f64 = 6.887_395_475_660_645;

/// Six caps of chord 0.3 on the unit sphere, and their flux from the same solver.
pub const OCTAHEDRON: &str =
    "x,y,z,radius\n1,0,0,0.3\n-1,0,0,0.3\n0,1,0,0.3\n0,-1,0,0.3\n0,0,1,0.3\n0,0,-1,0.3\n";
pub const OCTAHEDRON_FLUX: f64 = 6.928_453_389_424_864;

/// A folder that is removed with this value.
pub struct Folder(TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder that holds `pores.csv`.
    pub fn with(table: impl AsRef<[u8]>) -> Self {
        Self::empty().and("pores.csv", table)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of its files, hidden ones included, in order.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The program with these arguments, which hold no spaces of their own.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.start(PROGRAM);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a line in bash, where `poreflux` is the program under test.
    pub fn shell(&self, line: &str) -> Run {
        let inherited = std::env::var("PATH").unwrap();
        let own = Path::new(PROGRAM).parent().unwrap().display();
        let mut bash = self.start("bash");
        bash.args(["-eo", "pipefail", "-c", line])
            .env("PATH", format!("{own}:{inherited}"));
        bash.output().unwrap().into()
    }

    /// Compiles `shim.so`, to stand in for functions of the C library through `LD_PRELOAD`.
    #[cfg(target_os = "linux")]
    pub fn with_shim(self, source: &str) -> Self {
        let folder = self.and("shim.c", source);
        folder.shell("cc -shared -fPIC -o shim.so shim.c").exits(0);
        folder
    }

    fn start(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.path(""))
            .env_remove("RUST_LOG")
            .stdin(Stdio::null());
        command
    }
}

/// Runs a command, such as `solve --radius 1`, on a table.
pub fn run(table: impl AsRef<[u8]>, command: &str) -> Run {
    Folder::with(table).run(&format!("{command} pores.csv"))
}

/// The JSON of a command that must succeed on a table.
#[track_caller]
pub fn json(table: impl AsRef<[u8]>, command: &str) -> Value {
    run(table, &format!("{command} --json")).exits(0).json()
}

/// What a run printed, and how it ended.
#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Standard error holds each of `parts`.
    #[track_caller]
    pub fn tells(self, parts: &[&str]) -> Self {
        holds(&self.err, parts);
        self
    }

    /// It succeeded, and standard output holds each of `parts`.
    #[track_caller]
    pub fn reports(self, parts: &[&str]) -> Self {
        let run = self.exits(0);
        holds(&run.out, parts);
        run
    }

    /// The input was refused with each of `parts` in the message, and nothing was printed.
    #[track_caller]
    pub fn refuses(self, parts: &[&str]) {
        assert_eq!(self.exits(2).tells(parts).out, "");
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[track_caller]
pub fn holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// Asserts that a JSON number is within a relative `tolerance` of `expected`.
#[track_caller]
pub fn close(value: &Value, expected: f64, tolerance: f64) {
    let error = value.as_f64().map(|value| (value / expected - 1.0).abs());
    assert!(
        error.is_some_and(|error| error <= tolerance),
        "{value} is not {expected:e}"
    );
}

/// Asserts that each value is within `tolerance` of the one expected.
#[track_caller]
pub fn all_near(values: &[f64], expected: &[f64], tolerance: f64) {
    let near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        values.len() == expected.len() && values.iter().zip(expected).all(near),
        "{values:?} is not {expected:?}"
    );
}

/// The numbers of a JSON list.
#[track_caller]
pub fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

/// The numbers of one column of a CSV table.
#[track_caller]
pub fn column(table: &str, name: &str) -> Vec<f64> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let place = reader.headers().unwrap().iter().position(|n| n == name);
    let place = place.unwrap_or_else(|| panic!("no column {name} in:\n{table}"));
    let rows = reader.records();
    rows.map(|row| row.unwrap()[place].parse().unwrap())
        .collect()
}

/// Rows of numbers under a header, as CSV.
pub fn table<R: AsRef<[f64]>>(header: &str, rows: impl IntoIterator<Item = R>) -> String {
    let line = |row: R| {
        let cells: Vec<_> = row.as_ref().iter().map(|v| format!("{v:?}")).collect();
        cells.join(",") + "\n"
    };
    format!("{header}\n") + &rows.into_iter().map(line).collect::<String>()
}
