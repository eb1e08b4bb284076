//! A crate's package holds only its own folder, so its code and its tests must need nothing else.

use std::fs;
use std::path::{Path, PathBuf};

/// Links are not followed: cargo packs what they point to, so they are the way to share a file.
fn sources(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let path = entry.path();
        if entry.file_type().unwrap().is_dir() {
            sources(&path, found);
        } else if path.extension().is_some_and(|end| end == "rs") {
            found.push(path);
        }
    }
}

#[test]
fn no_crate_names_a_file_above_its_own() {
    let mut files = Vec::new();
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates");
    sources(&crates, &mut files);
    assert!(!files.is_empty());
    files.retain(|file| {
        let code = fs::read_to_string(file).unwrap();
        let code: String = code.split_whitespace().collect();
        let paths_after = |start| {
            let rests = code.split(start).skip(1);
            rests.filter_map(|rest| rest.split('"').nth(1))
        };
        // So many steps up from the file's folder lead out of its crate.
        let depth = file.strip_prefix(&crates).unwrap().iter().count() - 1;
        let included = paths_after("include_str!(").chain(paths_after("include_bytes!("));
        let from_the_crate = paths_after("CARGO_MANIFEST_DIR\"");
        (included.map(|path| (path, depth)))
            .chain(from_the_crate.map(|path| (path, 1)))
            .any(|(path, depth)| path.split('/').filter(|step| *step == "..").count() >= depth)
    });
    assert_eq!(files, Vec::<PathBuf>::new());
}
