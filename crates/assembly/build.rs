//! Finds OpenBLAS with pkg-config. `lapack-src` links it, but only by its name.

use std::env;
use std::path::{Path, PathBuf};

fn main() {
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");
    let mut search = pkg_config::Config::new();
    // Fedora has the library on the linker's own path, and no openblas.pc.
    if let Ok(library) = search.cargo_metadata(false).probe("openblas") {
        for folder in library.link_paths {
            println!("cargo::rustc-link-search=native={}", folder.display());
        }
    }
    let folders: Vec<String> = ["openblas", "gsl"]
        .into_iter()
        .filter_map(private_folder)
        .collect();
    if !folders.is_empty() {
        let argument = format!("-Wl,-rpath,{}", folders.join(",-rpath,"));
        println!("cargo::rustc-link-arg={argument}");
        println!("cargo::metadata=link_arg={argument}");
    }
}

/// The folder of a library that was found through `PKG_CONFIG_PATH`, as in a conda environment.
/// The loader would not look there by itself.
fn private_folder(library: &str) -> Option<String> {
    let variable = |name| pkg_config::get_variable(library, name).ok();
    let real = |path: &Path| path.canonicalize().ok();
    let home = real(&PathBuf::from(variable("pcfiledir")?))?;
    let listed = env::var_os("PKG_CONFIG_PATH")?;
    let is_listed = env::split_paths(&listed).any(|path| real(&path).as_ref() == Some(&home));
    variable("libdir").filter(|folder| is_listed && !folder.is_empty())
}
