//! Running programs, and what they cost from start to exit.

use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

/// The status of a poreflux that missed its tolerance, perhaps only on single pores.
const FELL_SHORT: i32 = 3;

/// One whole process.
#[derive(Clone)]
pub struct Run {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub megabytes: f64,
    pub output: String,
    log: String,
}

impl Run {
    /// Runs a command that must succeed. For poreflux, the total must meet its tolerance.
    pub fn of(command: &mut Command) -> Result<Self> {
        let mut log_file = tempfile::tempfile()?;
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(log_file.try_clone()?);
        let mut output = String::new();
        let mut log = String::new();

        // Linux starts a child's peak memory at its parent's, so that is first reset to the present 10 MB or so.
        if cfg!(target_os = "linux") {
            std::fs::write("/proc/self/clear_refs", "5").context("cannot reset the peak memory")?;
        }
        let start = Instant::now();
        let mut child = command
            .spawn()
            .with_context(|| format!("cannot start {command:?}"))?;
        let mut stdout = child.stdout.take().context("no standard output")?;
        stdout.read_to_string(&mut output)?;
        let used = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();

        log_file.rewind()?;
        log_file.read_to_string(&mut log)?;
        let run = Self {
            seconds,
            cpu_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
            output,
            log,
        };
        let total_is_good = || anyhow::Ok(run.number("error_estimate")? <= run.number("tol")?);
        let is_done =
            used.status.success() || (used.status.code() == Some(FELL_SHORT) && total_is_good()?);
        ensure!(
            is_done,
            "{command:?} ended with {}\n{}",
            used.status,
            run.log
        );
        Ok(run)
    }

    /// A number from the JSON that is all of the output, or its last line.
    pub fn number(&self, key: &str) -> Result<f64> {
        let last = self.output.lines().last().unwrap_or_default();
        let json = self.output.parse::<Value>().or_else(|_| last.parse());
        let number = json.ok().and_then(|json| json[key].as_f64());
        number.with_context(|| format!("no number {key} in {:?}", self.output))
    }

    /// The seconds of each phase that `poreflux --verbose` logs, after those outside the solver.
    pub fn phases(&self) -> Result<Vec<(String, f64)>> {
        let mut phases = vec![("reading and the rest".to_owned(), self.seconds)];
        let logged = self.log.lines().filter_map(|line| {
            let phase = line.split_once(" INFO poreflux::")?.1.split_once(": ")?.1;
            let (name, time) = phase.strip_suffix(" s")?.rsplit_once(": ")?;
            Some((name, time.parse::<f64>().ok()?))
        });
        for (name, time) in logged {
            phases[0].1 -= time;
            match phases.iter_mut().find(|(known, _)| known == name) {
                Some((_, seconds)) => *seconds += time,
                None => phases.push((name.into(), time)),
            }
        }
        ensure!(phases.len() > 1, "no phases in the log {:?}", self.log);
        // Each phase is logged to a millisecond.
        let rounding = 5e-4 * phases.len() as f64;
        ensure!(phases[0].1 >= -rounding, "the phases overlap: {phases:?}");
        Ok(phases)
    }
}
