//! The time and memory of whole processes.

use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fmt, fs};

use crate::{Result, scratch};

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The peak of resident memory.
    pub mebibytes: f64,
}

/// Two cells of a table: milliseconds and MiB.
impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.1} | {:.1}", self.seconds * 1e3, self.mebibytes)
    }
}

/// The least time and the least memory of each job, over rounds in which the jobs take turns.
pub fn best<J, const N: usize>(rounds: usize, jobs: [J; N], run: impl Fn(&J) -> Result<Cost>) -> Result<[Cost; N]> {
    let mut best = [Cost { seconds: f64::INFINITY, mebibytes: f64::INFINITY }; N];
    for _ in 0..rounds {
        for (best, job) in best.iter_mut().zip(&jobs) {
            let cost = run(job)?;
            *best = Cost { seconds: best.seconds.min(cost.seconds), mebibytes: best.mebibytes.min(cost.mebibytes) };
        }
    }
    Ok(best)
}

/// A command for another binary of this package, such as `elr`.
pub fn sibling(name: &str) -> Result<Command> {
    Ok(Command::new(env::current_exe()?.with_file_name(name)))
}

/// `elr` with these arguments.
pub fn elr(arguments: &[&dyn AsRef<OsStr>]) -> Result<Command> {
    let mut command = sibling("elr")?;
    command.args(arguments);
    Ok(command)
}

/// Runs a command that must end with `status`. GNU time starts it, as a child would inherit our peak of memory.
pub fn cost(command: &Command, status: i32) -> Result<Cost> {
    let report = scratch("peak");
    let mut timed = Command::new("/usr/bin/time");
    timed.args(["--quiet", "--format=%M", "--output"]).arg(&report).arg(command.get_program()).args(command.get_args());
    timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let start = Instant::now();
    let output = timed.stdout(Stdio::null()).output()?;
    let seconds = start.elapsed().as_secs_f64();
    if output.status.code() != Some(status) {
        let messages: String = String::from_utf8_lossy(&output.stderr).chars().take(2000).collect();
        eprintln!("{messages}");
        return Err(format!("{command:?} ended with {}", output.status).into());
    }
    Ok(Cost { seconds, mebibytes: fs::read_to_string(report)?.trim().parse::<f64>()? / 1024.0 })
}
