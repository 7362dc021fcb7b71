//! `elr parse`

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use super::console::{say, with_progress};
use super::grammar_args::MethodArg;
use super::machine_args::MachineArgs;
use super::{Console, GrammarArgs, Status};
use crate::api::tool::{Job, Purpose, Sink, TreeFormat};
use crate::api::{Engine, Error, Grammar, Parser};
use crate::source::Diagnostic;

/// How many results a worker may have ready before they are printed.
const RESULTS_AHEAD: usize = 16;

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
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Indented, for people
    Tree,
    /// An S-expression on one line
    Sexp,
    /// An object with "tree" and "errors" on one line
    Json,
    /// Nothing; only the errors and the exit status
    None,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    /// The deterministic bottom-up parser
    Lr,
    /// The generalised bottom-up parser, which takes grammars with conflicts
    Glr,
    /// Another parser that takes any grammar, and stops at the first error
    Earley,
    /// The predictive parser of an ELL(k) grammar
    Ll,
}

impl Parse {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        console.reads(&self.inputs)?;
        let mut loader = self.grammar.loader(console)?.method(self.method.method());
        if let Some(engine) = self.engine()? {
            loader = loader.engine(engine);
        }
        let grammar = console.load(&self.machine.apply(loader))?;
        let purpose = if self.trace {
            Purpose::Trace
        } else {
            Purpose::Parse
        };
        let parser = choose_parser(&grammar, purpose, console)?;
        let job = Job {
            parser: &parser,
            format: match self.format {
                Format::Tree => TreeFormat::Indented,
                Format::Sexp => TreeFormat::Sexp,
                Format::Json => TreeFormat::Json,
                Format::None => TreeFormat::None,
            },
            encoding: self.encoding.as_deref(),
            colour: console.colour,
            purpose,
            partial: self.partial,
        };
        parse_inputs(&job, &self.inputs, None, console)
    }

    /// The engine that `--engine` names, unless `--machine` or `--table` contradicts it.
    fn engine(&self) -> Result<Option<Engine>, Diagnostic> {
        let engine = match self.engine {
            None => return Ok(None),
            Some(EngineName::Lr) => Engine::Lr,
            Some(EngineName::Glr) => Engine::Glr,
            Some(EngineName::Earley) => Engine::Earley,
            Some(EngineName::Ll) => Engine::Ll,
        };
        match self.machine.engine() {
            Some(Engine::Ll) if engine != Engine::Ll => Err(Diagnostic::refusal(
                "`--table ll` chooses the predictive parser; leave out `--engine`",
            )),
            Some(bottom_up) if bottom_up != Engine::Ll && engine != Engine::Lr => {
                Err(Diagnostic::refusal(
                    "`--machine` and `--table` choose an LR parser; leave out `--engine`",
                ))
            }
            _ => Ok(Some(engine)),
        }
    }
}

/// Builds the parser, and says so if it is not the deterministic one.
pub(super) fn choose_parser(
    grammar: &Grammar,
    purpose: Purpose,
    console: &mut Console,
) -> Result<Parser, Error> {
    let chosen = with_progress("building the parser", || grammar.choose_parser(purpose))?;
    if let Some(note) = chosen.note {
        say(&format!("note: {note}"));
    }
    console.drop_warnings();
    Ok(chosen.parser)
}

/// Parses the inputs on all cores, and prints their outcomes in order. Trees go to `output`, if there is one.
pub(super) fn parse_inputs(
    job: &Job,
    inputs: &[PathBuf],
    output: Option<&Path>,
    console: &mut Console,
) -> Result<Status, Error> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let workers = cores.min(inputs.len());
    std::thread::scope(|scope| {
        // Each worker takes every n-th input, so reading from them in turn keeps the order.
        let mut receivers = Vec::new();
        for first in 0..workers {
            let (sender, receiver) = mpsc::sync_channel(RESULTS_AHEAD);
            receivers.push(receiver);
            scope.spawn(move || {
                for path in inputs.iter().skip(first).step_by(workers) {
                    if sender.send(job.run(path)).is_err() {
                        break;
                    }
                }
            });
        }

        let mut status = Status::Yes;
        for receiver in receivers.iter().cycle() {
            let Ok(outcome) = receiver.recv() else { break };
            for message in &outcome.messages {
                say(message);
            }
            // A file is not replaced by the nothing that a rejected input gives.
            let target = output.filter(|_| outcome.status == Status::Yes);
            console.output(target, &outcome.output)?;
            status = status.max(outcome.status);
            if console.is_closed() {
                break;
            }
        }
        Ok(status)
    })
}
