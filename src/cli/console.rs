//! Results to standard output, messages to standard error, and the exit status.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::library::{Workspace, write_file};
use crate::source::{Colour, Diagnostic, Severity, visible};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Yes = 0,
    Rejected = 1,
    Refused = 2,
}

impl Status {
    pub(super) fn of(diagnostic: &Diagnostic) -> Self {
        match diagnostic.severity {
            Severity::Warning => Self::Yes,
            Severity::Error => Self::Rejected,
            Severity::Refusal => Self::Refused,
        }
    }
}

/// More warnings than this are counted and not shown.
const MOST_WARNINGS: usize = 20;

pub(super) struct Console {
    pub(super) workspace: Workspace,
    pub(super) colour: Colour,
    /// The files that the command reads, and so must not write.
    inputs: Vec<PathBuf>,
    /// Whether the reader of standard output has gone.
    pub(super) closed: bool,
}

impl Console {
    pub(super) fn new() -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let colour = if io::stderr().is_terminal() && !is_set("NO_COLOR") && !is_dumb {
            Colour::On
        } else {
            Colour::Off
        };
        Self {
            workspace: Workspace::default(),
            colour,
            inputs: Vec::new(),
            closed: false,
        }
    }

    /// Notes files that are about to be read.
    pub(super) fn reads<'p>(
        &mut self,
        paths: impl IntoIterator<Item = &'p PathBuf>,
    ) -> Result<(), Diagnostic> {
        self.inputs.extend(paths.into_iter().cloned());
        if self
            .inputs
            .iter()
            .filter(|path| path.as_os_str() == "-")
            .count()
            > 1
        {
            return Err(Diagnostic::refusal(
                "standard input can be read only once; name a file",
            ));
        }
        Ok(())
    }

    fn is_input(&self, path: &Path) -> bool {
        let target = path.canonicalize().ok().filter(|target| target.is_file());
        target.is_some()
            && self
                .inputs
                .iter()
                .any(|input| input.canonicalize().ok() == target)
    }

    /// Writes a result. A closed pipe is no error.
    pub(super) fn print(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.show_warnings();
        let mut out = io::stdout().lock();
        let harmless = out
            .is_terminal()
            .then(|| text.split('\t').map(visible).collect::<Vec<_>>().join("\t"));
        let text = harmless.as_deref().unwrap_or(text);
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.closed = true,
            Err(error) => {
                return Err(Diagnostic::refusal(format!(
                    "cannot write to standard output: {error}"
                )));
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Writes a result to a file, whole or not at all, or to standard output if there is none or it is `-`.
    pub(super) fn output(&mut self, path: Option<&Path>, text: &str) -> Result<(), Diagnostic> {
        match path.filter(|&path| path != Path::new("-")) {
            Some(path) if self.is_input(path) => Err(Diagnostic::refusal(format!(
                "{} is an input, so it is not overwritten",
                path.display()
            ))),
            Some(path) => write_file(path, text),
            None => self.print(text),
        }
    }

    /// Shows a message about the grammar, after the warnings that came before it.
    pub(super) fn report(&mut self, diagnostic: &Diagnostic) {
        self.show_warnings();
        say(&format!(
            "{}\n",
            diagnostic.render(&self.workspace.sources, self.colour)
        ));
    }

    fn show_warnings(&mut self) {
        let warnings = std::mem::take(&mut self.workspace.warnings);
        warnings
            .iter()
            .take(MOST_WARNINGS)
            .for_each(|warning| self.report(warning));
        if warnings.len() > MOST_WARNINGS {
            self.report(&Diagnostic::warning(format!(
                "there are {} more warnings",
                warnings.len() - MOST_WARNINGS
            )));
        }
    }

    pub(super) fn finish(mut self, outcome: Result<Status, Diagnostic>) -> Status {
        self.show_warnings();
        outcome.unwrap_or_else(|diagnostic| {
            self.report(&diagnostic);
            Status::of(&diagnostic).max(Status::Rejected)
        })
    }
}

/// Writes a line to standard error. If that fails, there is nowhere to say so.
pub(super) fn say(line: &str) {
    _ = writeln!(io::stderr(), "{line}");
}

/// Does `work`, and tells a terminal each second what is still going on.
pub(super) fn with_progress<T>(doing: &str, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (done, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut line = String::new();
            for seconds in 1.. {
                if waiting.recv_timeout(Duration::from_secs(1)) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
                line = format!("{doing}: {seconds} s");
                _ = write!(io::stderr(), "\r{line}");
            }
            if !line.is_empty() {
                _ = write!(io::stderr(), "\r{:1$}\r", "", line.len());
            }
        });
        let result = work();
        drop(done);
        result
    })
}
