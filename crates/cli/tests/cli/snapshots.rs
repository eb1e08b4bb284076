//! Whole reports, tables and messages, which change only on purpose.
//!
//! Each file in `snapshots` is a transcript: a line that begins with `$ `, and what it prints.
//! `RECORD_SNAPSHOTS=1 cargo test snapshots` records them anew. They pin the form of the output;
//! the other tests show that its numbers are right.

use std::fs;
use std::path::Path;

use crate::support::{Folder, OCTAHEDRON, TWO_DISCS};

/// Another processor's rounding may change the last digits, and with them a small estimate.
const ROUNDING: f64 = 1e-6;
const ROUNDING_OF_ESTIMATES: f64 = 3.0;
/// A curve's weights reach thousands and cancel, so its bare values round to an absolute error.
const ROUNDING_IN_TIME: f64 = 1e-10;

/// The texts of a picture; and CSV with its column of error estimates blanked.
const FUNCTIONS: &str = r#"
words() { grep -o '>[^<]*</text>' "$1" | sed 's/^>//; s/<.*//' | paste -sd'|'; }
firm() { awk -F, -v OFS=, '{ for (k = 1; k <= NF; k++) if ($k == "error_estimate") at = k; if (at) $at = "" } 1'; }
"#;

const UNEQUAL: &str = "x,y,radius,k,l\n0,0,1,inf,0\n2.5,0.3,0.6,4,0.5\n-0.5,2.9,0.8,1.5,1\n";

fn replay(name: &str) {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let path = tests.join(format!("cli/snapshots/{name}.txt"));
    let recorded = fs::read_to_string(&path).unwrap();
    let folder = Folder::empty()
        .and("two.csv", TWO_DISCS)
        .and("six.csv", OCTAHEDRON)
        .and("unequal.csv", UNEQUAL);
    std::os::unix::fs::symlink(tests.join("repository/examples"), folder.path("examples")).unwrap();
    let play = |line: &str| {
        let run = folder.shell(&format!("{FUNCTIONS}{line}"));
        let printed = (run.err + &run.out).replace(env!("CARGO_PKG_VERSION"), "VERSION");
        format!("$ {line}\n{printed}[{}]\n\n", run.status.unwrap())
    };
    let lines = recorded.lines().filter_map(|line| line.strip_prefix("$ "));
    let played: String = lines.map(play).collect();
    assert!(!played.is_empty());
    if std::env::var_os("RECORD_SNAPSHOTS").is_some() {
        return fs::write(path, played).unwrap();
    }
    let mut command = "";
    for (found, expected) in played.lines().zip(recorded.lines()) {
        command = expected.strip_prefix("$ ").unwrap_or(command);
        assert!(
            are_alike(found, expected, command),
            "{command}\n   found {found}\nexpected {expected}"
        );
    }
    assert_eq!(played.lines().count(), recorded.lines().count());
}

fn are_alike(found: &str, expected: &str, command: &str) -> bool {
    let is_bare_curve = command.contains("--times") && !command.contains("--diffusivity");
    let floor = if is_bare_curve { ROUNDING_IN_TIME } else { 0.0 };
    let [found, expected] = [found, expected].map(|line| {
        line.split_inclusive([' ', ',', ';', ':', '[', ']', '}'])
            .collect::<Vec<_>>()
    });
    let number = |word: &str| {
        word.trim_end_matches([' ', ',', ';', ']', '}'])
            .parse::<f64>()
    };
    let agree = |(place, (a, b)): (usize, (&&str, &&str))| match (number(a), number(b)) {
        (Ok(a), Ok(b)) if follows_estimate(&expected[..place]) => {
            b < 1e-12 && a < 1e-12 || (a / b).ln().abs() < ROUNDING_OF_ESTIMATES.ln()
        }
        // Near rounding, another processor may take a step more or less.
        (Ok(a), Ok(b)) if expected[..place].ends_with(&["\"iterations\":"]) => {
            (a - b).abs() <= 0.1 * b
        }
        (Ok(a), Ok(b)) => a == b || (a - b).abs() <= floor || (a / b - 1.0).abs() < ROUNDING,
        _ => a == b,
    };
    found.len() == expected.len() && found.iter().zip(&expected).enumerate().all(agree)
}

fn follows_estimate(words: &[&str]) -> bool {
    let last = words.iter().rfind(|word| !word.trim().is_empty());
    last.is_some_and(|word| word.contains("error_estimate") || word.contains("about"))
}

#[test]
fn of_solve() {
    replay("solve");
}

#[test]
fn of_escape_and_lattice() {
    replay("escape_and_lattice");
}

#[test]
fn of_field_estimate_and_layout() {
    replay("field_estimate_and_layout");
}

#[test]
fn of_groups_and_studies() {
    replay("groups_and_studies");
}

#[test]
fn of_refusals() {
    replay("refusals");
}

#[test]
fn a_changed_word_or_number_is_noticed() {
    let line = "Flux 6.8873955, about 3e-10, relative";
    assert!(are_alike("Flux 6.8873956, about 4e-10, relative", line, ""));
    for changed in [
        "Flux 6.8874955, about 3e-10, relative",
        "Flux NaN, about 3e-10, relative",
        "Flux 6.8873955, about 3e-9, relative",
        "Rate 6.8873955, about 3e-10, relative",
    ] {
        assert!(!are_alike(changed, line, ""), "{changed}");
    }
}
