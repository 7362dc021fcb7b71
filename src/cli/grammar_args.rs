//! The arguments that all commands share.

use std::path::PathBuf;
use std::str::FromStr;

use super::Console;
use super::console::with_progress;
use crate::grammar::{Grammar, Syntax};
use crate::library::Checked;
use crate::lr::Method;
use crate::notation::{Lines, Notation};
use crate::source::{Diagnostic, Limit};

#[derive(clap::Args)]
pub(super) struct GrammarArgs {
    /// The grammar, or `-` for standard input
    #[arg(value_name = "GRAMMAR")]
    pub(super) path: PathBuf,
    /// An overlay, whose rules add to the grammar's or replace them
    #[arg(long = "with", value_name = "OVERLAY")]
    pub(super) overlays: Vec<PathBuf>,
    /// The start rule [default: those of `%start`, or the first rule]
    #[arg(long = "start", value_name = "RULE")]
    pub(super) starts: Vec<String>,
    /// elr, wirth, iso, w3c, abnf, bnf, pgen, yacc, dot or railroad [default: by the content]
    #[arg(long)]
    pub(super) notation: Option<Notation>,
    /// The lines of the file that hold the grammar [default: all]
    #[arg(long, value_name = "FROM-TO")]
    lines: Option<Lines>,
}

impl GrammarArgs {
    /// The grammar as it is written, with its overlays.
    pub(super) fn grammar(&self, console: &mut Console) -> Result<(Grammar, Notation), Diagnostic> {
        console.reads(self.overlays.iter().chain([&self.path]))?;
        let workspace = &mut console.workspace;
        let file = workspace.open(&self.path)?;
        let overlays = self
            .overlays
            .iter()
            .map(|path| workspace.open(path))
            .collect::<Result<Vec<_>, _>>()?;
        workspace.read(
            file,
            self.lines.unwrap_or(Lines::ALL),
            self.notation,
            &overlays,
        )
    }

    pub(super) fn syntax(&self, console: &mut Console) -> Result<Syntax, Diagnostic> {
        let (grammar, _) = self.grammar(console)?;
        console.workspace.resolve(&grammar, &self.starts)
    }
}

#[derive(clap::Args)]
pub(super) struct MethodArg {
    /// How the LR parser is built
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// EILALR(1), with split states, more lookahead and inlining where the grammar needs them
    Auto,
    /// EILALR(1) and no more
    Eilalr,
    /// ELALR(1) and no more
    Elalr,
}

impl MethodArg {
    pub(super) fn method(&self) -> Method {
        match self.method {
            MethodName::Auto => Method::Ladder,
            MethodName::Eilalr => Method::Eilalr,
            MethodName::Elalr => Method::Elalr,
        }
    }

    pub(super) fn check(
        &self,
        syntax: &Syntax,
        console: &mut Console,
    ) -> Result<Checked, Diagnostic> {
        let checked = with_progress("building the parser", || {
            Checked::new(syntax, self.method(), &console.workspace.limits)
        })?;
        console.workspace.warnings.extend(checked.warnings(syntax));
        Ok(checked)
    }
}

#[derive(Clone)]
pub(super) struct LimitArg(pub(super) Limit, pub(super) usize);

impl FromStr for LimitArg {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) = text
            .split_once('=')
            .ok_or("write a name, `=` and a number")?;
        let limit = Limit::ALL.into_iter().find(|limit| limit.name() == name);
        let limit = limit
            .ok_or_else(|| format!("the limits are {}", Limit::ALL.map(Limit::name).join(", ")))?;
        Ok(Self(
            limit,
            value.parse().map_err(|error| format!("{error}"))?,
        ))
    }
}
