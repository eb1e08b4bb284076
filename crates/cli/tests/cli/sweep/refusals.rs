//! Bad studies and bad usage: status 2, a message that helps, and nothing written.

use super::SMALL;
use crate::support::Folder;

#[test]
fn a_bad_study_is_refused_at_its_line() {
    for (old, new, line, message) in [
        (
            "area-fraction",
            "area_fraction",
            7,
            "Did you mean \"area-fraction\"?",
        ),
        ("tol", "tolerance", 2, "Did you mean \"tol\"?"),
        ("seeds", "seed", 8, "Did you mean \"seeds\"?"),
        ("[layout]", "[layuot]", 4, "Did you mean \"layout\"?"),
        ("seeds = 3", "degree = 3", 8, "It belongs at the top"),
        ("tol = 1e-4", "seeds = 2", 2, "It belongs under [layout]"),
        ("solve", "field", 1, "command must be"),
        ("1e-4", "2", 2, "between 0 and 1"),
        ("1e-4", "", 2, "TOML"),
        ("random", "randon", 5, "random"),
        ("[3, 5]", "[3, 3]", 6, "twice"),
        ("[3, 5]", "[]", 6, "needs a number"),
        ("[3, 5]", "[3, 'many']", 6, "many"),
        ("[3, 5]", "-3", 6, "-3"),
        ("seeds = 3", "seeds = 0", 8, "from 1 up"),
        ("seeds = 3", "seeds = [1, -1]", 8, "whole numbers"),
        (
            "seeds = 3",
            "surface = 'periodic'",
            8,
            "solve needs surface",
        ),
        ("tol = 1e-4", "cell = '1,0,0,1'", 2, "cell goes with"),
        ("tol = 1e-4", "files = ['a.csv']", 2, "either"),
        ("tol = 1e-4", "group-by = 'image'", 2, "where = ["),
        ("\"solve\"", "'escape'\nthickness = 1", 2, "give depth"),
    ] {
        let folder = Folder::of_study(&SMALL.replace(old, new));
        folder
            .sweep("")
            .exits(2)
            .says(&format!("study.toml, line {line}: "))
            .says(message);
        assert!(!folder.path("results").exists(), "{new}");
    }
}

#[test]
fn a_study_that_lacks_a_key_or_has_too_many_runs_is_refused() {
    for (old, new, message) in [
        ("command = \"solve\"", "", "command must be"),
        ("kind = \"random\"", "", "kind"),
        ("count = [3, 5]", "", "count"),
        ("area-fraction = 0.02", "", "radius"),
        (
            "tol = 1e-4",
            "tol = 1e-4\ndegree = 4",
            "cannot be used with",
        ),
        ("tol = 1e-4", "tol = 1e-4\nmethod = 'paper'", "fixed degree"),
        ("seeds = 3", "seeds = 600000", "1,000,000 runs"),
        ("seeds = 3", "seeds = 9223372036854775807", "1,000,000 runs"),
    ] {
        let folder = Folder::of_study(&SMALL.replace(old, new));
        folder.sweep("").exits(2).says("study.toml").says(message);
        assert!(!folder.path("results").exists(), "{new}");
    }
}

#[test]
fn bad_usage_is_refused() {
    let folder = Folder::of_study(SMALL);
    for shard in ["0/4", "5/4", "1/0", "3", "a/b"] {
        folder
            .sweep(&format!("--shard {shard}"))
            .exits(2)
            .says("as in 3/8");
    }
    folder
        .sweep("--summary")
        .exits(2)
        .says("Run the study first");
    folder.sweep("--summary --shard 1/2").exits(2);
    folder.sweep("--plot means.gif").exits(2).says("--plot");
    folder
        .run("sweep absent.toml --out results")
        .exits(2)
        .says("absent.toml");
    folder
        .run("sweep study.toml --out study.toml")
        .exits(2)
        .says("another path");
    assert!(!folder.path("results").exists());
}
