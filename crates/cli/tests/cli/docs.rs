//! The commands in the README and the manual run, and print what is shown under them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Folder;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/repository")
        .join(path)
}

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.split_once('\n'))
}

/// Whether a printed line is the one shown. Its numbers may have more digits or fewer.
fn matches(shown: &str, printed: &str) -> bool {
    let number = |word: &str| word.trim_end_matches([',', ';', '%']).parse::<f64>().ok();
    let digits = |word: &str| {
        let mantissa = word
            .split('e')
            .next()
            .unwrap()
            .trim_start_matches(['-', '0', '.']);
        mantissa.matches(char::is_numeric).count() as i32
    };
    let agree = |(a, b): (&str, &str)| match (number(a), number(b)) {
        (Some(x), Some(y)) if a.contains('.') && b.contains('.') => {
            let first = x.abs().log10().floor() as i32;
            (x - y).abs() <= 1.5 * 10_f64.powi(first + 1 - digits(a).min(digits(b)))
        }
        _ => a == b,
    };
    let words = |line| str::split_whitespace(line);
    words(shown).count() == words(printed).count() && words(shown).zip(words(printed)).all(agree)
}

/// Runs the `poreflux` lines of a page's `sh` blocks in order, beside a copy of the examples.
/// Each line of a `text` block right after such a block must be among what it printed.
/// Returns the number of commands.
fn follow(page: &str) -> usize {
    let folder = Folder::empty();
    fs::create_dir(folder.path("examples")).unwrap();
    for entry in fs::read_dir(in_repository("examples")).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            fs::copy(
                &path,
                folder.path("examples").join(path.file_name().unwrap()),
            )
            .unwrap();
        }
    }
    let text = fs::read_to_string(in_repository(page))
        .unwrap()
        .replace("\\\n", " ");
    let mut printed = String::new();
    let mut commands = 0;
    for (language, block) in blocks(&text) {
        let before = std::mem::take(&mut printed);
        for line in block.lines() {
            if language == "sh" && line.starts_with("poreflux ") {
                let run = folder.shell(line);
                assert_eq!(run.status, Some(0), "{page}: {line}\n{}", run.err);
                printed.extend([run.out, run.err]);
                commands += 1;
            } else if language == "text" && !before.is_empty() && !matches!(line.trim(), "" | "…")
            {
                let found = before.lines().any(|printed| matches(line, printed));
                assert!(
                    found,
                    "{page} shows\n{line}\nbut the program prints\n{before}"
                );
            }
        }
    }
    commands
}

#[test]
fn the_readme_and_the_guide() {
    let commands = follow("README.md") + follow("docs/guide.md");
    assert!(commands > 0, "no command was found");
}

#[test]
fn the_reference_pages_name_every_flag() {
    let pages = ["docs/input.md", "docs/commands.md"];
    let pages = pages
        .map(|page| fs::read_to_string(in_repository(page)).unwrap())
        .concat();
    let flags = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        let flags = words.filter(|word| word.starts_with("--") && !word.ends_with('-'));
        flags.map(str::to_owned).collect()
    };
    let commands = [
        "solve",
        "estimate",
        "field",
        "escape",
        "lattice",
        "layout",
        "voltammetry",
        "impedance",
    ];
    let help = commands.map(|command| {
        Folder::empty()
            .run(&format!("{command} --help"))
            .reports(&["Examples:"])
            .out
    });
    let offered = flags(&help.concat());
    let documented = flags(&pages);
    for flag in &offered {
        assert!(documented.contains(flag), "{flag} is not documented");
    }
    for flag in &documented {
        assert!(offered.contains(flag), "{flag} does not exist");
    }
}
