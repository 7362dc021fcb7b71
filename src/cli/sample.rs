//! `elr sample`

use bumpalo::Bump;
use serde_json::json;

use super::{Console, GrammarArgs, Status};
use crate::engines::{Engine, Sampler, write_sexp};
use crate::grammar::TokenKind;
use crate::library::{earley, lexicon};
use crate::lr::Method;
use crate::source::Diagnostic;

/// Print random sentences of a grammar
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr sample json.elr\n  elr sample json.elr --count 1000 --seed 7 --json"
)]
pub(super) struct Sample {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// How many sentences to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: u64,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print an object for each, with its "text" and the "tree" that it was drawn as
    #[arg(long)]
    json: bool,
}

impl Sample {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        let syntax = self.grammar.syntax(console)?;
        let limits = console.workspace.limits.clone();
        let (lexer, engine) = earley(&syntax, Method::Ladder, &limits)?;
        let is_closed = syntax
            .tokens
            .iter()
            .all(|token| token.kind != TokenKind::External);
        let lexicon = lexicon(&syntax, &lexer).ok().filter(|_| is_closed);
        // Warnings about the grammar are for `elr check` to show.
        console.workspace.warnings.clear();
        if lexicon.is_none() {
            console.report(&Diagnostic::warning(
                "tokens that the grammar does not define are printed as their names",
            ));
        }
        let judge = lexicon
            .as_ref()
            .map(|lexicon| (lexicon, &engine as &dyn Engine));
        let mut sampler = Sampler::new(&syntax, &lexer, judge, self.seed, &limits)?;
        for _ in 0..self.count {
            let arena = Bump::new();
            let sample = sampler.sample(&arena)?;
            let line = match sample.tree.filter(|_| self.json) {
                Some(tree) => {
                    let mut sexp = String::new();
                    _ = write_sexp(&mut sexp, &syntax, tree, &sample.text);
                    json!({ "text": sample.text, "tree": sexp }).to_string()
                }
                None => sample.text,
            };
            console.print(&(line + "\n"))?;
            if console.closed {
                break;
            }
        }
        Ok(Status::Yes)
    }
}
