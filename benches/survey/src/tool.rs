//! Runs `elr` with a bound on its time.

use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};

/// The exit status with which `timeout` says that the time ran out.
const TIMED_OUT: i32 = 124;

pub struct Tool {
    pub program: PathBuf,
    pub seconds: u32,
}

impl Default for Tool {
    fn default() -> Self {
        Self {
            program: "elr".into(),
            seconds: 60,
        }
    }
}

pub struct Run {
    pub status: ExitStatus,
    /// The first error, or `None` if the command succeeded.
    pub failure: Option<String>,
    pub output: String,
    pub messages: String,
}

impl Tool {
    pub fn run(&self, arguments: &[&dyn AsRef<OsStr>]) -> io::Result<Run> {
        let finished = Command::new("timeout")
            .arg(self.seconds.to_string())
            .arg(&self.program)
            .args(arguments)
            .stdin(Stdio::null())
            .output()?;
        let messages = String::from_utf8_lossy(&finished.stderr).into_owned();
        let first_error = messages
            .lines()
            .find_map(|line| line.strip_prefix("error: "));
        let failure = match (finished.status.code(), first_error) {
            (Some(0), _) => None,
            (Some(TIMED_OUT), _) => Some(format!("no result after {} s", self.seconds)),
            (_, Some(error)) => Some(error.to_owned()),
            (_, None) => Some(finished.status.to_string()),
        };
        Ok(Run {
            status: finished.status,
            failure,
            output: String::from_utf8_lossy(&finished.stdout).into_owned(),
            messages,
        })
    }
}

impl Run {
    pub fn has_timed_out(&self) -> bool {
        self.status.code() == Some(TIMED_OUT)
    }
}
