//! Results to standard output, messages to standard error, and the exit status.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use same_file::Handle;

use super::LimitArg;
use crate::api::tool::{Answer, Sink, Status};
use crate::api::{self, Error, Severity};
use crate::source::{Colour, Diagnostic, Limits, is_standard_stream, visible, write_file};

/// More warnings than this are counted and not shown.
const MOST_WARNINGS: usize = 20;

pub(super) struct Console {
    /// The limits that the call changes.
    pub(super) limits: Vec<LimitArg>,
    /// Held back until the next output, so that all of them can be counted.
    warnings: Vec<api::Diagnostic>,
    pub(super) colour: Colour,
    /// The files that the command reads, and so must not write.
    inputs: Vec<PathBuf>,
    /// Whether the reader of standard output has gone.
    closed: bool,
}

impl Console {
    pub(super) fn new(limits: Vec<LimitArg>) -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let colour = if io::stderr().is_terminal() && !is_set("NO_COLOR") && !is_dumb {
            Colour::On
        } else {
            Colour::Off
        };
        Self {
            limits,
            warnings: Vec::new(),
            colour,
            inputs: Vec::new(),
            closed: false,
        }
    }

    /// The limits of this call, for a command that loads no grammar.
    pub(super) fn changed_limits(&self) -> Limits {
        let mut limits = Limits::default();
        for &LimitArg(limit, value) in &self.limits {
            limits.set(limit, value);
        }
        limits
    }

    /// Notes files that are read.
    pub(super) fn reads(
        &mut self,
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<(), Diagnostic> {
        self.inputs.extend(paths.into_iter().map(Into::into));
        if self
            .inputs
            .iter()
            .filter(|path| is_standard_stream(path))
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
        if !path.is_file() {
            return false;
        }
        let Ok(target) = Handle::from_path(path) else {
            return false;
        };
        self.inputs.iter().any(|input| {
            // The shell may have connected standard input to the very file.
            let handle = if is_standard_stream(input) {
                Handle::stdin()
            } else if input.is_file() {
                Handle::from_path(input)
            } else {
                return false;
            };
            handle.is_ok_and(|handle| handle == target)
        })
    }

    /// Writes a result to a file, whole or not at all, or to standard output if there is none or it is `-`.
    pub(super) fn output(&mut self, path: Option<&Path>, text: &str) -> Result<(), Diagnostic> {
        match path.filter(|&path| !is_standard_stream(path)) {
            Some(path) if self.is_input(path) => Err(Diagnostic::refusal(format!(
                "{} is an input, so it is not overwritten",
                path.display()
            ))),
            Some(path) => write_file(path, text),
            None => self.print(text),
        }
    }

    /// Shows the messages of `answer`, and writes its text as [`output`](Self::output) does.
    pub(super) fn answer(&mut self, path: Option<&Path>, answer: Answer) -> Result<Status, Error> {
        self.tell(answer.messages);
        self.output(path, &answer.text)?;
        Ok(answer.status)
    }

    /// Shows errors at once, and warnings before whatever is shown next.
    pub(super) fn tell(&mut self, messages: impl IntoIterator<Item = api::Diagnostic>) {
        for message in messages {
            if message.severity() == Severity::Warning {
                self.warnings.push(message);
            } else {
                self.report(&message);
            }
        }
    }

    /// For the commands that show the grammar's warnings only if they fail, and else leave them to `elr check`.
    pub(super) fn drop_warnings(&mut self) {
        self.warnings.clear();
    }

    fn show_warnings(&mut self) {
        let warnings = std::mem::take(&mut self.warnings);
        for warning in warnings.iter().take(MOST_WARNINGS) {
            self.report(warning);
        }
        if warnings.len() > MOST_WARNINGS {
            let more = warnings.len() - MOST_WARNINGS;
            self.report(&Diagnostic::warning(format!("there are {more} more warnings")).into());
        }
    }

    pub(super) fn finish(&mut self, outcome: Result<Status, Error>) -> Status {
        let status = outcome.unwrap_or_else(|error| {
            self.tell(error.diagnostics().to_vec());
            Status::of(&error)
        });
        self.show_warnings();
        status
    }
}

impl Sink for Console {
    /// Writes a result. A closed pipe is no error.
    fn print(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.show_warnings();
        let mut out = io::stdout().lock();
        let written = if out.is_terminal() {
            // Control characters of a grammar or an input must not steer the terminal.
            let cells: Vec<String> = text.split('\t').map(visible).collect();
            out.write_all(cells.join("\t").as_bytes())
        } else {
            out.write_all(text.as_bytes())
        };
        match written.and_then(|()| out.flush()) {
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

    /// Shows a message about the grammar, after the warnings that came before it.
    fn report(&mut self, diagnostic: &api::Diagnostic) {
        self.show_warnings();
        say(&format!("{}\n", diagnostic.render(self.colour)));
    }

    fn is_closed(&self) -> bool {
        self.closed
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
