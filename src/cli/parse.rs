//! `elr parse`

use std::path::{Path, PathBuf};

use super::console::{say, with_progress};
use super::grammar_args::MethodArg;
use super::machine_args::MachineArgs;
use super::parallel::in_order;
use super::{Console, GrammarArgs, Status};
use crate::api::tool::{Job, Purpose, Sink, TreeFormat, list_inputs};
use crate::api::{Engine, Error, Grammar, Parser};
use crate::source::Diagnostic;

/// Parse files or standard input at once, with no compiler
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr parse json.elr data.json\n  echo '1 + 2' | elr parse calculator.elr --format sexp"
)]
pub(super) struct Parse {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The files or folders to parse; `-` is standard input
    #[arg(value_name = "INPUT", default_value = "-")]
    inputs: Vec<PathBuf>,
    /// How trees are printed
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
    /// Print the recovered tree of a rejected input too, as json always does
    #[arg(long)]
    partial: bool,
    /// Show each alternative by its label, or by the name of its variant, in place of its number
    #[arg(long)]
    labels: bool,
    /// The parser [default: lr, or earley if the grammar has conflicts]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    #[command(flatten)]
    input: InputArgs,
    /// Show stack, input and action at each step, before the tree
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    method: MethodArg,
}

/// How inputs are found and read.
#[derive(clap::Args)]
pub(super) struct InputArgs {
    /// The encoding of the inputs, such as latin1 or utf-16le [default: by the byte order mark, or utf-8]
    #[arg(long)]
    pub(super) encoding: Option<String>,
    /// In a folder, take only the files with this extension [default: all that are not hidden]
    #[arg(long = "extension", value_name = "EXT")]
    pub(super) extensions: Vec<String>,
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
pub(super) enum EngineName {
    /// The deterministic bottom-up parser
    Lr,
    /// The generalised bottom-up parser, which takes grammars with conflicts
    Glr,
    /// Another parser that takes any grammar, and stops at the first error
    Earley,
    /// The predictive parser of an ELL(k) grammar
    Ll,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Self {
        match name {
            EngineName::Lr => Self::Lr,
            EngineName::Glr => Self::Glr,
            EngineName::Earley => Self::Earley,
            EngineName::Ll => Self::Ll,
        }
    }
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
        let names = self.labels.then(|| parser.alternative_names());
        let job = Job {
            parser: &parser,
            format: match self.format {
                Format::Tree => TreeFormat::Indented,
                Format::Sexp => TreeFormat::Sexp,
                Format::Json => TreeFormat::Json,
                Format::None => TreeFormat::None,
            },
            encoding: self.input.encoding.as_deref(),
            colour: console.colour,
            purpose,
            partial: self.partial,
            names: names.as_ref(),
        };
        let inputs = list_inputs(&grammar, &self.inputs, &self.input.extensions)?;
        parse_inputs(&job, &inputs, None, console)
    }

    /// The engine that `--engine` names, unless `--machine` or `--table` contradicts it.
    fn engine(&self) -> Result<Option<Engine>, Diagnostic> {
        let Some(engine) = self.engine.map(Engine::from) else {
            return Ok(None);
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
    let parse = |path: &Path| job.run(path);
    in_order(inputs, parse, |outcomes| {
        let mut status = Status::Yes;
        for outcome in outcomes {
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
