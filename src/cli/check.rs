//! `elr check`

use super::grammar_args::MethodArg;
use super::{Console, GrammarArgs, Status, conflicts};
use crate::lr::Class;
use crate::source::Diagnostic;

/// Say whether a deterministic parser can be generated, and what that takes
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  elr check json.elr\n  elr check pl0.ebnf --with pl0.elr --class 'ELR(1)'"
)]
pub(super) struct Check {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Say instead whether the rules alone are in a class: elr, eilalr, elalr, eslr or ell, or for a plain
    /// grammar lr, ilalr, lalr, slr, ll or sll, each with its lookahead as in `elr1` or `ELR(1)`
    #[arg(long, conflicts_with = "method")]
    class: Option<Class>,
    #[command(flatten)]
    method: MethodArg,
    /// Print one object with "deterministic" and "conflicts"
    #[arg(long, conflicts_with = "class")]
    json: bool,
}

impl Check {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Diagnostic> {
        let syntax = self.grammar.syntax(console)?;
        if let Some(class) = self.class {
            return super::class::check(&syntax, class, console);
        }
        let checked = self.method.check(&syntax, console)?;
        if self.json {
            return conflicts::print_json(&syntax, &checked, console);
        }
        if !checked.is_deterministic() {
            return conflicts::report(&syntax, &checked, console);
        }
        let mut text = format!(
            "deterministic: an EILALR(1) parser with {} states\n",
            checked.lr_parser.machine.states.len()
        );
        text.extend(
            checked
                .effort(&syntax)
                .iter()
                .map(|line| format!("  and {line}\n")),
        );
        // Rules that need a declaration are in no class within reach, and showing that is slow.
        if !checked.lr_parser.effort.settled.any() {
            text += &super::class::smallest(&syntax, console);
        }
        console.print(&text)?;
        Ok(Status::Yes)
    }
}
