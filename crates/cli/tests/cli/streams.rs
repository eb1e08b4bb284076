//! Outputs that are not plain new files: descriptors, pipes, links, and files that are not ours.

use std::os::unix::fs::MetadataExt;

use crate::support::{Folder, TWO_DISCS, holds};

const HEADER: &str = "x,y,radius,flux,share\n";

/// Closing a file whose path holds `$FULL` fails, as on NFS over its quota.
const FULL_QUOTA: &str = r#"
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
int close(int number) {
    char link[64], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", number);
    int full = readlink(link, path, sizeof path - 1) > 0 && strstr(path, getenv("FULL"));
    int status = syscall(SYS_close, number);
    return full ? (errno = EDQUOT, -1) : status;
}"#;

#[test]
fn a_log_survives_under_each_of_its_names() {
    for output in [
        "/dev/stderr 2>>job.log",
        "/dev/fd/2 2>>job.log",
        "/dev/fd/1 >>job.log",
        "/dev/fd/7 7>>job.log",
        "/proc/self/fd/7 7>>job.log",
        "/proc/$$/fd/8",
        "link.csv 2>>job.log",
        "job.log 2>>job.log",
    ] {
        let folder = Folder::with(TWO_DISCS).and("job.log", "before\n");
        let line = format!(
            "ln -s /dev/stderr link.csv; exec 8>>job.log; poreflux solve pores.csv --per-pore {output}; echo after >&8"
        );
        folder.shell(&line).exits(0);
        let log = folder.read("job.log");
        assert!(
            log.starts_with(&format!("before\n{HEADER}")) && log.ends_with("\nafter\n"),
            "{output}: {log}"
        );
    }
}

#[test]
fn a_descriptor_keeps_its_position_and_must_be_open_for_writing() {
    let folder = Folder::with(TWO_DISCS).and("other.txt", "kept");
    let line = "{ echo before >&3; poreflux solve pores.csv --per-pore /dev/fd/3; echo after >&3; } 3>job.log";
    folder.shell(line).exits(0);
    holds(
        &folder.read("job.log"),
        &[&format!("before\n{HEADER}"), "\nafter\n"],
    );
    for output in ["/dev/fd/3 3<other.txt", "/dev/fd/9"] {
        folder
            .shell(&format!("poreflux solve pores.csv --per-pore {output}"))
            .refuses(&["not open for writing"]);
    }
    assert_eq!(folder.read("other.txt"), "kept");
}

#[test]
fn pipes_and_dangling_links_are_written_through() {
    let folder = Folder::with(TWO_DISCS);
    let line = "mkfifo pipe; cat pipe > piped.csv & poreflux solve pores.csv --per-pore pipe; wait
                mkdir kept; ln -s kept/first second.csv; ln -s ../real.csv kept/first
                poreflux solve pores.csv --per-pore second.csv; test -p pipe -a -L second.csv -a -L kept/first";
    folder.shell(line).exits(0);
    holds(&folder.read("piped.csv"), &[HEADER]);
    assert_eq!(folder.read("real.csv"), folder.read("piped.csv"));
}

#[test]
fn a_file_that_the_user_may_not_write_is_not_replaced() {
    let folder = Folder::with(TWO_DISCS).and("each.csv", "old");
    // Its group may write it, and its owner may not. Root first gives up the right to write anything.
    let is_root = folder.path("each.csv").metadata().unwrap().uid() == 0;
    let plainly = if is_root {
        "setpriv --bounding-set -dac_override"
    } else {
        ""
    };
    let line =
        format!("chmod 460 each.csv; {plainly} poreflux solve pores.csv --per-pore each.csv");
    folder
        .shell(&line)
        .refuses(&["each.csv", "permission denied"]);
    assert_eq!(folder.read("each.csv"), "old");
}

#[test]
fn an_error_on_closing_is_an_error() {
    let study = "command = 'solve'\nfiles = ['pores.csv']\n";
    let folder = Folder::with(TWO_DISCS)
        .and("study.toml", study)
        .and("each.csv", "old")
        .with_shim(FULL_QUOTA);
    for (full, arguments) in [
        (".poreflux-", "solve pores.csv --per-pore each.csv"),
        ("report.txt", "solve pores.csv > report.txt"),
        ("job.log", "solve pores.csv --per-pore /dev/fd/3 3> job.log"),
        (".draft-", "sweep study.toml --out results"),
    ] {
        let line = format!("FULL={full} LD_PRELOAD=./shim.so poreflux {arguments}");
        folder
            .shell(&line)
            .exits(1)
            .tells(&["cannot write", "quota"]);
    }
    assert_eq!(folder.read("each.csv"), "old");
    assert_eq!(folder.path("results").read_dir().unwrap().count(), 0);
}
