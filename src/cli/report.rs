//! `elr report`

use std::path::PathBuf;

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::{Console, GrammarArgs, Status};
use crate::render::{self, Findings};
use crate::source::Diagnostic;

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
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        let (grammar, _) = self.grammar.grammar(console)?;
        let syntax = console.workspace.resolve(&grammar, &self.grammar.starts)?;
        // A grammar with conflicts or with no parser at all is still worth its page.
        let checked = self.method.check(&syntax, console);
        let findings = checked.as_ref().map(|checked| Findings {
            lr_parser: &checked.lr_parser,
            ambiguities: &checked.ambiguities,
            effort: checked.effort(&syntax),
        });
        let title = self
            .grammar
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let report = render::Report::new(
            &title,
            (&grammar, &syntax),
            findings,
            &console.workspace.limits,
        );
        let page = with_progress("writing the page", || report.html())?;
        console.output(self.output.as_deref(), &page)?;
        Ok(Status::Yes)
    }
}
