//! The example scripts, with their schedulers played by the shell.

use super::SMALL;
use crate::support::Folder;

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
