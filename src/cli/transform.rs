//! `elr transform`

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::{Console, GrammarArgs, Status};
use crate::api::Error;
use crate::api::tool::{Notation, Transformation};
use crate::source::Diagnostic;

/// Print a grammar for the same language, rewritten by each flag in the order given
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr transform g.elr --left-recursion --left-factor\n  elr transform g.elr --bnf --epsilon --to yacc"
)]
pub(super) struct Transform {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The notation to print, as for `elr convert`
    #[arg(long, value_name = "NOTATION", default_value = "elr")]
    to: Notation,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

impl Transform {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        if self.flags.0.is_empty() {
            let flags = Transformation::ALL
                .map(|(_, flag, _)| format!("`--{flag}`"))
                .join(", ");
            let refusal = Diagnostic::refusal("no transformation is named")
                .help(format!("there are {flags}"));
            return Err(refusal.into());
        }
        let loader = self.grammar.loader(console)?;
        let grammar = console.load(&loader)?;
        console.drop_warnings();
        let answer = grammar.transform(&self.flags.0, self.to)?;
        console.answer(self.output.as_deref(), answer)
    }
}

/// The transformations in the order of their flags, each of which may be repeated.
struct Flags(Vec<Transformation>);

impl clap::Args for Flags {
    fn augment_args(command: Command) -> Command {
        command.args(Transformation::ALL.map(|(_, flag, help)| {
            // Only a flag with a value has its places recorded.
            let argument = Arg::new(flag)
                .long(flag)
                .action(ArgAction::Append)
                .num_args(0)
                .default_missing_value("");
            argument.help(help).help_heading("Transformations")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Flags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |(one, flag, _)| {
            matches
                .indices_of(flag)
                .into_iter()
                .flatten()
                .map(move |place| (place, one))
        };
        let mut all: Vec<_> = Transformation::ALL.into_iter().flat_map(places).collect();
        all.sort_by_key(|&(place, _)| place);
        Ok(Self(all.into_iter().map(|(_, one)| one).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
