//! Input past a stated limit is refused before it is worked on.

use std::fs::File;

use crate::support::{Folder, run};

#[test]
fn a_file_past_the_limit_is_not_read() {
    let folder = Folder::empty();
    let sparse = File::create(folder.path("pores.csv")).unwrap();
    sparse.set_len((1 << 30) + 1).unwrap();
    folder.run("solve pores.csv").refuses(&["limit of 1 GiB"]);
}

#[test]
fn a_line_may_reach_the_limit_but_not_pass_it() {
    let table = |length: usize| {
        format!(
            "x,y,radius,note\n0,0,1,\n4,0,1,{}\n",
            "a".repeat(length - 6)
        )
    };
    run(table(1 << 20), "estimate").reports(&["2 rows"]);
    run(table((1 << 20) + 1), "estimate").refuses(&["line 3", "limit of 1 MiB"]);
}

#[test]
fn a_stream_without_line_ends_is_refused_before_it_ends() {
    Folder::empty()
        .shell("poreflux solve - < <(yes 1, 2> /dev/null | tr -d '\\n' 2> /dev/null)")
        .refuses(&["line 1", "limit of 1 MiB"]);
}

#[test]
fn a_cell_holds_a_limited_number_of_pores() {
    Folder::empty()
        .shell("poreflux layout grid --count 22500 --radius 0.1 | poreflux lattice - --cell 150,0,0,150")
        .refuses(&["22500 pores", "20000"]);
}
