//! Each library as the dependency of a new project.

use std::fs;

use anyhow::{Context, Result, ensure};

use super::outside::Outside;
use crate::shell;

/// The libraries that must build without GSL and OpenBLAS.
const PURE: [&str; 6] = ["asymptotics", "basis", "fmm", "geometry", "input", "plot"];
/// The crates that are no layer to build on.
const FRONT_ENDS: [&str; 2] = ["cli", "python"];

pub fn check(outside: &Outside) -> Result<()> {
    let mut layers = Vec::new();
    for entry in fs::read_dir(outside.repository().join("crates"))? {
        let entry = entry?;
        if let Ok(source) = fs::read_to_string(entry.path().join("src/lib.rs"))
            && !FRONT_ENDS.iter().any(|name| entry.file_name() == *name)
        {
            layers.push((entry.file_name().to_string_lossy().into_owned(), source));
        }
    }
    layers.sort();
    for (layer, source) in &layers {
        let program = first_example(source).with_context(|| format!("{layer} has no example"))?;
        let mut manifest =
            format!("[package]\nname = 'with-{layer}'\nedition = '2024'\n[dependencies]\n");
        for (used, _) in &layers {
            if used == layer || program.contains(&format!("poreflux_{used}")) {
                let prefix = if used == "poreflux" { "" } else { "poreflux-" };
                manifest += &format!("{prefix}{used} = {{ git = '{}' }}\n", outside.url());
            }
        }
        let project = outside.path(layer);
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("Cargo.toml"), manifest)?;
        fs::write(project.join("src/main.rs"), program)?;
        shell::read(&mut outside.cargo(&project, "run --release --quiet"))?;

        let tree = shell::read(&mut outside.cargo(&project, "tree --prefix none --format {lib}"))?;
        let is_native = |name: &str| name.contains("gsl") || name.contains("lapack");
        let needs = tree.lines().find(|name| is_native(name));
        match needs {
            Some(name) => ensure!(!PURE.contains(&layer.as_str()), "{layer} needs {name}"),
            None => ensure!(layer != "assembly", "this check cannot see GSL or OpenBLAS"),
        }
        let without = if needs.is_none() {
            ", without GSL or OpenBLAS"
        } else {
            ""
        };
        println!("The example of {layer} runs in a project of its own{without}.");
    }
    Ok(())
}

/// The first example in a crate's documentation, as a program.
fn first_example(source: &str) -> Option<String> {
    let docs = source
        .lines()
        .map_while(|line| line.strip_prefix("//!"))
        .map(str::trim);
    let lines = docs
        .skip_while(|&line| line != "```")
        .skip(1)
        .take_while(|&line| line != "```");
    let lines: Vec<_> = lines
        .map(|line| line.strip_prefix("# ").unwrap_or(line))
        .collect();
    let end = if lines.last()?.starts_with("Ok::") {
        ".unwrap();"
    } else {
        ";"
    };
    Some(format!(
        "fn main() {{\n(|| {{\n{}\n}})(){end}\n}}\n",
        lines.join("\n")
    ))
}
