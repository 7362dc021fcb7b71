//! Arguments to calls of `api`. Each command has a file.

mod check;
mod console;
mod convert;
mod diagram;
mod dialect;
mod fmt;
mod generate;
mod grammar_args;
mod init;
mod inspect;
mod lsp;
mod machine_args;
mod memory;
mod parallel;
mod parse;
mod report;
mod runtime;
mod sample;
mod test;
mod transform;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::api::Error;
use crate::api::tool::{Sink, Status};
use crate::source::visible;
use console::Console;
use grammar_args::{GrammarArgs, LimitArg};

const EXAMPLES: &str = "\
Examples:
  elr check json.elr                           Is there a deterministic parser?
  elr parse json.elr data.json                 Parse at once, with no compiler
  elr generate json.elr -o src/json.rs         Write a Rust module
  elr init report.ebnf > overlay.elr           Draft what a report says only in prose
  elr check report.ebnf --with overlay.elr     Use the report's grammar unedited

Exit status: 0 for yes; 1 for a rejected grammar or input; 2 for a wrong call, an unreadable file or a limit reached.";

/// A parser generator that takes grammars as language reports print them
#[derive(Parser)]
#[command(name = "elr", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Change a limit, as in `--limit lookahead=4`
    #[arg(long, global = true, value_name = "NAME=N")]
    limit: Vec<LimitArg>,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Parse(parse::Parse),
    Inspect(inspect::Inspect),
    Generate(generate::Generate),
    Runtime(runtime::Runtime),
    Convert(convert::Convert),
    Dialect(dialect::Dialect),
    Transform(transform::Transform),
    Sample(sample::Sample),
    Init(init::Init),
    Diagram(diagram::Diagram),
    Report(report::Report),
    Test(test::Test),
    Fmt(fmt::Fmt),
    Lsp(lsp::Lsp),
    /// Print a completion script for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self, console: &mut Console) -> Result<Status, Error> {
        match self {
            Self::Check(command) => command.run(console),
            Self::Parse(command) => command.run(console),
            Self::Inspect(command) => command.run(console),
            Self::Generate(command) => command.run(console),
            Self::Runtime(command) => command.run(console),
            Self::Convert(command) => command.run(console),
            Self::Dialect(command) => command.run(console),
            Self::Transform(command) => command.run(console),
            Self::Sample(command) => command.run(console),
            Self::Init(command) => command.run(console),
            Self::Diagram(command) => command.run(console),
            Self::Report(command) => command.run(console),
            Self::Test(command) => command.run(console),
            Self::Fmt(command) => command.run(console),
            Self::Lsp(command) => command.run(console),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "elr", &mut script);
                console.print(&String::from_utf8_lossy(&script))?;
                Ok(Status::Yes)
            }
        }
    }
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    let Arguments { command, limit } = Arguments::try_parse().unwrap_or_else(|fault| {
        // The message quotes the arguments, so it is made from harmless ones.
        let harmless = std::env::args_os().map(|argument| visible(&argument.to_string_lossy()));
        Arguments::try_parse_from(harmless)
            .err()
            .unwrap_or(fault)
            .exit()
    });
    memory::watch();
    let mut console = Console::new(limit);
    let outcome = command.run(&mut console);
    ExitCode::from(console.finish(outcome) as u8)
}
