//! A signal in the middle of a write leaves no partial file, and a host's signals stay its own.

use std::os::unix::process::ExitStatusExt;
use std::process::Output;

use crate::support::{Folder, Run, TWO_DISCS, holds};

/// Sends `$SIGNAL` halfway through each write to a hidden file, after the first `$SPARED` of them,
/// or with `$ON_RENAMING` when one has taken its place. `$HOST` may have it handled or ignored.
/// At exit, it tells of any signal whose action is not what it was at the start.
const SIGNAL_IN_A_WRITE: &str = r#"
#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
static struct sigaction at_start[32];
static _Atomic int writes;
static int number(const char *name) { return getenv(name) ? atoi(getenv(name)) : 0; }
static void handle(int signal) { syscall(SYS_write, 2, "handled\n", 8); }
__attribute__((constructor)) static void start(void) {
    const char *host = getenv("HOST");
    signal(number("SIGNAL"), !host ? SIG_DFL : strcmp(host, "handles") ? SIG_IGN : handle);
    for (int k = 1; k < 32; k++) sigaction(k, NULL, &at_start[k]);
}
__attribute__((destructor)) static void end(void) {
    for (int k = 1; k < 32; k++) {
        struct sigaction now;
        int is_rusts = k == SIGPIPE || k == SIGSEGV || k == SIGBUS;
        if (!is_rusts && !sigaction(k, NULL, &now) && now.sa_handler != at_start[k].sa_handler)
            fprintf(stderr, "signal %d was taken over\n", k);
    }
}
ssize_t write(int file, const void *bytes, size_t count) {
    char link[64], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    int is_hidden = readlink(link, path, sizeof path - 1) > 0 && path[0] == '/' && strrchr(path, '/')[1] == '.';
    if (!is_hidden || number("ON_RENAMING") || writes++ < number("SPARED"))
        return syscall(SYS_write, file, bytes, count);
    ssize_t written = syscall(SYS_write, file, bytes, (count + 1) / 2);
    raise(number("SIGNAL"));
    return written;
}
int rename(const char *from, const char *to) {
    int status = renameat(AT_FDCWD, from, AT_FDCWD, to);
    if (number("ON_RENAMING")) raise(number("SIGNAL"));
    return status;
}"#;

const SOLVE: &str = "solve pores.csv --per-pore each.csv --plot map.svg";
const FILES: [&str; 5] = ["each.csv", "map.svg", "pores.csv", "shim.c", "shim.so"];

fn folder() -> Folder {
    Folder::with(TWO_DISCS).with_shim(SIGNAL_IN_A_WRITE)
}

fn with_old_outputs(folder: Folder) -> Folder {
    folder.and("each.csv", "old").and("map.svg", "old")
}

fn signalled(folder: &Folder, arguments: &str, signal: i32, setting: [&str; 2]) -> Output {
    let mut command = folder.command(arguments);
    command
        .env("LD_PRELOAD", folder.path("shim.so"))
        .env("SIGNAL", signal.to_string())
        .env(setting[0], setting[1]);
    command.output().unwrap()
}

#[track_caller]
fn assert_both_are_new(folder: &Folder) {
    assert_eq!(folder.files(), FILES);
    assert_eq!(folder.read("each.csv").lines().count(), 3);
    assert!(folder.read("map.svg").ends_with("</svg>\n"));
}

#[test]
fn a_signal_in_a_write_ends_the_program_and_keeps_the_old_files() {
    let folder = with_old_outputs(folder());
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGUSR2] {
        // In the table, and in the picture when the table is complete.
        for spared in ["0", "1"] {
            let ended = signalled(&folder, SOLVE, signal, ["SPARED", spared]);
            assert_eq!(ended.status.signal(), Some(signal), "{ended:?}");
            assert_eq!(Run::from(ended).err, "");
            assert_eq!(folder.files(), FILES);
            assert_eq!(["each.csv", "map.svg"].map(|f| folder.read(f)), ["old"; 2]);
        }
    }
}

#[test]
fn a_signal_does_not_part_the_files_of_one_run() {
    let folder = with_old_outputs(folder());
    let ended = signalled(&folder, SOLVE, libc::SIGTERM, ["ON_RENAMING", "1"]);
    assert_eq!(ended.status.signal(), Some(libc::SIGTERM), "{ended:?}");
    assert_both_are_new(&folder);
}

#[test]
fn a_signal_in_a_sweep_leaves_only_whole_results() {
    let study = "command = 'solve'\ntol = 1e-3\n\
                 [layout]\nkind = 'random'\nsurface = 'plane'\ncount = 2\narea-fraction = 0.01\nseeds = 40\n";
    let folder = folder().and("study.toml", study);
    let sweep = "sweep study.toml --out results --threads 4";
    let ended = signalled(&folder, sweep, libc::SIGTERM, ["SPARED", "10"]);
    assert_eq!(ended.status.signal(), Some(libc::SIGTERM), "{ended:?}");
    let kept = folder.path("results").read_dir().unwrap().count();
    // Each of the other threads may have been in a write that was spared.
    assert!((7..=10).contains(&kept), "{kept}");
    folder
        .run(sweep)
        .reports(&[&format!(": {kept} already there")]);
}

#[test]
fn a_signal_that_the_host_handles_or_ignores_is_left_to_it() {
    let mut folder = folder();
    for (host, told) in [("handles", "handled"), ("ignores", "")] {
        for signal in [libc::SIGINT, libc::SIGXFSZ] {
            folder = with_old_outputs(folder);
            let run = Run::from(signalled(&folder, SOLVE, signal, ["HOST", host])).exits(0);
            holds(&run.err, &[told]);
            assert!(!run.err.contains("taken over"), "{}", run.err);
            assert_both_are_new(&folder);
        }
    }
}
