//! The example scripts, with their schedulers played by the shell.

use super::SMALL;
use crate::support::{Folder, Run};

const EXAMPLES: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/repository/examples/study"
);

#[test]
fn the_parallel_script_prints_the_summary_when_runs_fall_short() {
    let one_by_one = "#!/bin/sh\nfor k in 1 2 3 4; do poreflux sweep study.toml --out results --shard $k/4 || s=1; done; exit ${s:-0}";
    let folder = Folder::of_study(&SMALL.replace("1e-4", "1e-18")).and("parallel", one_by_one);
    let line =
        format!("chmod +x parallel; PATH=.:$PATH sh '{EXAMPLES}/parallel.sh' study.toml results");
    let rows = folder.shell(&line).exits(1).rows();
    assert_eq!(
        rows.iter().map(super::counts).collect::<Vec<_>>(),
        [[0, 0, 0, 3]; 2]
    );
}

#[test]
fn resubmitted_slurm_tasks_do_their_own_shards() {
    for (size, first_time, again) in [(8, [1, 3, 4, 6], [2, 5]), (6, [1, 2, 3, 5], [4, 6])] {
        let folder = Folder::of_study(SMALL);
        let submit = |task: usize, [least, most, count]: [usize; 3]| {
            let settings = [
                ("ID", task),
                ("MIN", least),
                ("MAX", most),
                ("COUNT", count),
            ];
            let settings = settings.map(|(name, value)| format!("SLURM_ARRAY_TASK_{name}={value}"));
            let line = format!(
                "{} sh '{EXAMPLES}/slurm.sh' study.toml results",
                settings.join(" ")
            );
            folder
                .shell(&line)
                .reports(&["1 run: 0 already there, 1 solved now"]);
        };
        first_time
            .into_iter()
            .for_each(|task| submit(task, [1, size, size]));
        again
            .into_iter()
            .for_each(|task| submit(task, [again[0], again[1], 2]));
        folder.sweep("").reports(&["6 already there"]);
    }
}

/// A folder in which `poreflux` only prints its last argument, the shard.
fn with_a_listing_program() -> Folder {
    let folder = Folder::empty().and("poreflux", "#!/bin/sh\nfor last; do :; done; echo $last");
    folder.shell("chmod +x poreflux").exits(0);
    folder
}

/// Runs an array of these indices, in rising order.
fn submit(folder: &Folder, tasks: impl IntoIterator<Item = usize>) -> Run {
    let tasks: Vec<_> = tasks.into_iter().map(|task| task.to_string()).collect();
    folder.shell(&format!(
        "export SLURM_ARRAY_TASK_MIN={} SLURM_ARRAY_TASK_MAX={} SLURM_ARRAY_TASK_COUNT={}
         for task in {}; do
             PATH=.:$PATH SLURM_ARRAY_TASK_ID=$task sh '{EXAMPLES}/slurm.sh' study.toml results
         done",
        tasks[0],
        tasks[tasks.len() - 1],
        tasks.len(),
        tasks.join(" ")
    ))
}

#[test]
fn a_slurm_array_does_each_shard_once_wherever_it_starts() {
    for first in [0, 1, 101] {
        let folder = with_a_listing_program();
        let printed = submit(&folder, first..first + 100).exits(0).out;
        let shards: Vec<_> = printed.lines().collect();
        for shard in 1..=100 {
            let shard = format!("{shard}/100");
            assert!(shards.contains(&shard.as_str()), "{shard}: {shards:?}");
        }
        let again = submit(&folder, [first, first + 57]).exits(0).out;
        assert_eq!(Vec::from_iter(again.lines()), [shards[0], shards[57]]);
    }
}

#[test]
fn only_a_larger_slurm_array_splits_the_study_anew() {
    let folder = with_a_listing_program();
    assert_eq!(submit(&folder, 1..=2).out, "1/2\n2/2\n");
    submit(&folder, 1..=20).reports(&["20/20"]);
    assert_eq!(submit(&folder, [1]).out, "1/20\n");
    let some = submit(&folder, 1..=2).tells(&["2 of the 20 shards", "delete results/.shards"]);
    assert_eq!(some.out, "1/20\n2/20\n");
    assert_eq!(submit(&folder, [17]).out, "17/20\n");
}

#[test]
fn a_first_slurm_array_with_holes_is_part_of_the_default_one_or_refused() {
    let folder = with_a_listing_program();
    assert_eq!(submit(&folder, [2, 5]).out, "2/8\n5/8\n");
    submit(&folder, (0..100).step_by(2)).refuses(&["no holes"]);
}
