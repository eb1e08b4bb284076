//! How much memory a solve may use, so that it can refuse before the system kills it.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, System};

use crate::{Method, SolveError};

/// Requests up to this size are granted without asking the system, unless a `ulimit` is set.
const SMALL_REQUEST: u64 = 64 << 20;

/// What a solve maps beyond its plan, in quadrature rules and the allocator's slack, as measured on
/// 2,000 clustered pores. A sixteenth of the rest is kept free too: past a `ulimit` there is no grace.
const UNPLANNED: u64 = 32 << 20;

/// The caller's limit, or else what the system had left when it was first asked.
#[derive(Debug)]
pub(crate) struct Allowance {
    limit: Option<u64>,
    probed: OnceLock<u64>,
    mappable: OnceLock<Option<u64>>,
}

impl Allowance {
    pub(crate) fn new(limit: Option<u64>) -> Self {
        Self {
            limit,
            probed: OnceLock::new(),
            mappable: OnceLock::new(),
        }
    }

    /// The bytes allowed.
    pub(crate) fn bytes(&self) -> u64 {
        self.limit
            .unwrap_or_else(|| *self.probed.get_or_init(available))
    }

    /// Refuses a `method` that would hold `needed` bytes at once, if they are too many.
    pub(crate) fn check(&self, needed: u64, method: Method) -> Result<(), SolveError> {
        let is_small =
            self.limit.is_none() && needed <= SMALL_REQUEST && mapping_limits() == [None; 2];
        if is_small || needed <= self.bytes() {
            return Ok(());
        }
        Err(SolveError::OutOfMemory {
            needed,
            available: self.bytes(),
            method,
        })
    }

    /// The same, with a `workspace` that is mapped but hardly touched, so that only a `ulimit` counts it.
    pub(crate) fn check_with_workspace(
        &self,
        needed: u64,
        workspace: u64,
        method: Method,
    ) -> Result<(), SolveError> {
        let mappable = *self.mappable.get_or_init(left_to_map);
        self.check(needed, method)?;
        let needed = needed.saturating_add(workspace);
        match mappable {
            Some(available) if needed > available => Err(SolveError::OutOfMemory {
                needed,
                available,
                method,
            }),
            _ => Ok(()),
        }
    }
}

/// The least of what the machine, the control groups and `ulimit` leave.
fn available() -> u64 {
    let machine = System::new().ok().map(|mut system| {
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        system.available_memory()
    });
    // sysinfo gives 0 when it cannot tell.
    let machine = machine.filter(|&bytes| bytes > 0);
    let groups = left_in_groups(Path::new("/sys/fs/cgroup"), &of_process("cgroup"));
    let addresses = left_to_map().map(|left| left - left / 16 - UNPLANNED.min(left / 2));
    let limits = [machine, groups, addresses];
    tracing::debug!(?machine, ?groups, ?addresses, "bytes of memory left");
    limits.into_iter().flatten().min().unwrap_or(u64::MAX)
}

/// A batch scheduler sets its limit on an ancestor of the process's group, where sysinfo does
/// not look. The page cache gives way, so only anonymous memory counts as used, and shared memory,
/// which holds the files of a tmpfs. Past `memory.high` a group is slowed almost to a stop.
fn left_in_groups(mount: &Path, membership: &str) -> Option<u64> {
    let left = membership.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, uses): (_, &[&str], _) = match controllers {
            "" => (
                mount.to_owned(),
                &["memory.max", "memory.high"],
                ["anon ", "shmem "],
            ),
            "memory" => (
                mount.join("memory"),
                &["memory.limit_in_bytes"],
                ["total_rss ", "total_shmem "],
            ),
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let left = groups.filter_map(|group| {
            let read = |name: &str| read_to_string(root.join(group).join(name)).unwrap_or_default();
            let limits = limits
                .iter()
                .filter_map(|name| number_after("", &read(name)));
            let limit = limits.min()?;
            let account = read("memory.stat");
            let uses = uses
                .iter()
                .filter_map(|label| number_after(label, &account));
            Some(limit.saturating_sub(uses.sum()))
        });
        left.min()
    });
    left.min()
}

/// Empty on a system without /proc.
fn of_process(name: &str) -> String {
    read_to_string(Path::new("/proc/self").join(name)).unwrap_or_default()
}

/// `ulimit -v` and `ulimit -d`, in bytes. Both count what is mapped, whether or not it is used.
fn mapping_limits() -> [Option<u64>; 2] {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
    }
    #[cfg(not(unix))]
    [None; 2]
}

/// The bytes that the process may still map, if a `ulimit` is set.
pub(crate) fn left_to_map() -> Option<u64> {
    let limits = Some(mapping_limits()).filter(|limits| *limits != [None; 2])?;
    left_under(limits, &of_process("status"))
}

fn left_under(limits: [Option<u64>; 2], status: &str) -> Option<u64> {
    let left = |(limit, label): (Option<u64>, &str)| {
        let used = number_after(label, status).map_or(0, |kilobytes| kilobytes << 10);
        Some(limit?.saturating_sub(used))
    };
    let labelled = limits.into_iter().zip(["VmSize:", "VmData:"]);
    labelled.filter_map(left).min()
}

/// The number that follows `label` at the start of a line. A word such as "max" gives `None`.
fn number_after(label: &str, text: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_given_limit_binds_even_small_requests() {
        let allowance = Allowance::new(Some(1000));
        assert_eq!(allowance.check(1000, Method::Dense), Ok(()));
        let refusal = allowance.check(2500, Method::Dense).unwrap_err();
        assert!(refusal.to_string().contains("2.5 kB"), "{refusal}");
    }

    #[test]
    fn the_system_is_asked_only_about_large_requests() {
        let allowance = Allowance::new(None);
        assert_eq!(allowance.check(SMALL_REQUEST, Method::Dense), Ok(()));
        assert_eq!(allowance.probed.get(), None);
        assert!(allowance.check(1 << 60, Method::Dense).is_err());
    }

    fn mounted(files: &[(&str, &str)]) -> tempfile::TempDir {
        let mount = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = mount.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        mount
    }

    #[test]
    fn the_tightest_ancestor_sets_the_limit_of_a_group() {
        let mount = mounted(&[
            ("job/memory.max", "9000\n"),
            ("job/memory.stat", "anon_thp 7\nanon 1000\nfile 7500\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/old/memory.limit_in_bytes", "5000\n"),
            ("memory/old/memory.stat", "rss 1\ntotal_rss 300\n"),
        ]);
        let left = |membership| left_in_groups(mount.path(), membership);
        assert_eq!(left("0::/job/step\n"), Some(8000));
        assert_eq!(left("5:cpu:/job\n4:memory:/old\n"), Some(4700));
        assert_eq!(left("0::/\n"), None);
    }

    #[test]
    fn shared_memory_in_a_group_does_not_give_way() {
        let mount = mounted(&[
            ("job/memory.max", "9000\n"),
            (
                "job/memory.stat",
                "anon 1000\nfile 7500\nshmem_thp 7\nshmem 6000\n",
            ),
            ("memory/old/memory.limit_in_bytes", "5000\n"),
            (
                "memory/old/memory.stat",
                "shmem 1\ntotal_rss 300\ntotal_shmem 4000\n",
            ),
        ]);
        assert_eq!(left_in_groups(mount.path(), "0::/job\n"), Some(2000));
        assert_eq!(left_in_groups(mount.path(), "4:memory:/old\n"), Some(700));
    }

    #[test]
    fn the_mark_at_which_a_group_is_throttled_is_a_limit() {
        for (most, high) in [
            ("9000", "4000"),
            ("max", "4000"),
            ("4000", "max"),
            ("4000", "9000"),
        ] {
            let mount = mounted(&[
                ("job/memory.max", most),
                ("job/memory.high", high),
                ("job/memory.stat", "anon 1000\n"),
            ]);
            assert_eq!(left_in_groups(mount.path(), "0::/job\n"), Some(3000));
        }
    }

    #[test]
    fn the_address_space_counts_only_when_limited() {
        let left = |limits| left_under(limits, "VmPeak: 9 kB\nVmSize:\t 2 kB\nVmData:\t 1 kB\n");
        assert_eq!(left([Some(10_000), None]), Some(7952));
        assert_eq!(left([Some(10_000), Some(5000)]), Some(3976));
        assert_eq!(left([None, None]), None);
    }
}
