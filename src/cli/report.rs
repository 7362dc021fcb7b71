//! `elr report`

use std::path::PathBuf;

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::{Console, GrammarArgs, Status};
use crate::api::Error;

/// Write one HTML page on a grammar: diagrams, sets, classes, conflicts and automata
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr report json.elr -o json.html\n  elr report lua.ebnf --with lua.elr -o lua.html"
)]
pub(super) struct Report {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    method: MethodArg,
}

impl Report {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let loader = self.grammar.loader(console)?.method(self.method.method());
        let grammar = console.load(&loader)?;
        console.tell(with_progress("building the parser", || {
            grammar.parser_warnings()
        }));
        let title = self
            .grammar
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let page = with_progress("writing the page", || grammar.report(&title))?;
        console.output(self.output.as_deref(), &page)?;
        Ok(Status::Yes)
    }
}
