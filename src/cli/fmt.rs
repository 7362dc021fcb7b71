//! `elr fmt`

use std::path::{Path, PathBuf};

use super::{Console, Status};
use crate::api::Error;
use crate::api::tool::{Formatted, Sink, difference, expand_folders, format_file, is_own_file};
use crate::source::{display_name, is_standard_stream, write_file};

/// Format .elr files in place
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  elr fmt json.elr\n  elr fmt --check grammars/")]
pub(super) struct Fmt {
    /// Files, or folders with .elr files; `-` formats standard input to standard output
    #[arg(value_name = "FILE", required = true)]
    paths: Vec<PathBuf>,
    /// Change nothing; show what would change, and exit with status 1 if anything would
    #[arg(long)]
    check: bool,
}

impl Fmt {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        console.reads(&self.paths)?;
        let limits = console.changed_limits();
        let mut status = Status::Yes;
        for path in expand_folders(&self.paths, is_own_file)? {
            // A file with a misprint does not keep the others from being formatted.
            let outcome = format_file(&path, &limits)
                .and_then(|formatted| self.deliver(&path, &formatted, console));
            status = status.max(console.finish(outcome));
        }
        Ok(status)
    }

    fn deliver(
        &self,
        path: &Path,
        text: &Formatted,
        console: &mut Console,
    ) -> Result<Status, Error> {
        let changes = text.before != text.after;
        if self.check && changes {
            let name = display_name(path);
            let heading = |lines: &[&str]| format!("line {}:", lines.len());
            let difference = difference(&text.before, &text.after, heading);
            console.print(&format!("{name} is not formatted\n{difference}"))?;
            return Ok(Status::Rejected);
        }
        if !self.check && is_standard_stream(path) {
            console.print(&text.after)?;
        } else if changes {
            write_file(path, &text.after)?;
        }
        Ok(Status::Yes)
    }
}
