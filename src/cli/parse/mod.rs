//! `elr parse`

mod engines;
mod outcome;

use std::path::PathBuf;
use std::sync::mpsc;

use clap::{Args, FromArgMatches};

use super::console::say;
use super::grammar_args::MethodArg;
use super::machine_args::MachineArgs;
use super::{Console, GrammarArgs, Status};
use crate::source::Diagnostic;
use engines::EngineName;
pub(super) use outcome::Format;
use outcome::Job;

/// Parse files or standard input at once, with no compiler
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr parse json.elr data.json\n  echo '1 + 2' | elr parse calculator.elr --format sexp"
)]
pub(super) struct Parse {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The files to parse; `-` is standard input
    #[arg(value_name = "INPUT", default_value = "-")]
    inputs: Vec<PathBuf>,
    /// How trees are printed
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
    /// Print the recovered tree of a rejected input too, as json always does
    #[arg(long)]
    partial: bool,
    /// The parser [default: lr, or earley if the grammar has conflicts]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    /// The encoding of the inputs, such as latin1 or utf-16le [default: by the byte order mark, or utf-8]
    #[arg(long)]
    encoding: Option<String>,
    /// Show stack, input and action at each step, before the tree
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    method: MethodArg,
    /// Where the tree of the one input goes, if not to standard output.
    #[arg(skip)]
    output: Option<PathBuf>,
}

impl Parse {
    /// The call that writes the tree of one input as a picture.
    pub(super) fn picture(
        grammar: GrammarArgs,
        (input, encoding): (PathBuf, Option<String>),
        format: Format,
        output: Option<PathBuf>,
    ) -> Result<Self, Diagnostic> {
        let plain_call =
            Self::augment_args(clap::Command::new("parse")).try_get_matches_from(["parse", "-"]);
        let defaults = plain_call.and_then(|matches| Self::from_arg_matches(&matches));
        let defaults = defaults.map_err(|error| Diagnostic::refusal(error.to_string()))?;
        Ok(Self {
            grammar,
            inputs: vec![input],
            format,
            encoding,
            output,
            ..defaults
        })
    }

    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        console.reads(&self.inputs)?;
        let syntax = self.grammar.syntax(console)?;
        let (lexicon, engine) = self.engine(&syntax, console)?;
        // Warnings about the grammar are for `elr check` to show.
        console.workspace.warnings.clear();
        let limits = console.workspace.limits.clone();
        let (format, encoding, colour) = (self.format, self.encoding.as_deref(), console.colour);
        let job = Job {
            partial: self.partial,
            syntax: &syntax,
            lexicon: &lexicon,
            engine: &*engine,
            format,
            encoding,
            limits: &limits,
            colour,
            trace: self.trace,
        };

        // Each worker takes every n-th input, so reading from them in turn keeps the order.
        let workers = std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(self.inputs.len());
        std::thread::scope(|scope| {
            let spawn = |first| {
                let (sender, receiver) = mpsc::sync_channel(16);
                let (job, mut inputs) = (&job, self.inputs.iter().skip(first).step_by(workers));
                scope.spawn(move || {
                    inputs
                        .try_for_each(|path| sender.send(job.run(path)))
                        .is_ok()
                });
                receiver
            };
            let receivers: Vec<_> = (0..workers).map(spawn).collect();
            let mut status = Status::Yes;
            for outcome in receivers
                .iter()
                .cycle()
                .map_while(|receiver| receiver.recv().ok())
            {
                outcome.messages.iter().for_each(|message| say(message));
                console.output(
                    self.output
                        .as_deref()
                        .filter(|_| outcome.status == Status::Yes),
                    &outcome.output,
                )?;
                status = status.max(outcome.status);
                if console.closed {
                    break;
                }
            }
            Ok(status)
        })
    }
}
