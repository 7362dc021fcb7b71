//! The arguments that all commands share.

use std::path::PathBuf;
use std::str::FromStr;

use super::Console;
use crate::api::tool::{Lines, Notation};
use crate::api::{Error, Grammar, Loader, Method, Written};
use crate::source::{Limit, is_standard_stream};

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
    /// elr, wirth, iso, w3c, abnf, bnf, pgen, yacc, antlr, dot or railroad [default: by the content]
    #[arg(long)]
    pub(super) notation: Option<Notation>,
    /// The lines of the file that hold the grammar [default: all]
    #[arg(long, value_name = "FROM-TO")]
    lines: Option<Lines>,
    /// Fail if there is any warning on the grammar
    #[arg(long)]
    deny_warnings: bool,
}

impl GrammarArgs {
    /// A loader with these arguments, to which a command adds its own.
    pub(super) fn loader(&self, console: &mut Console) -> Result<Loader, Error> {
        console.reads(self.overlays.iter().chain([&self.path]))?;
        let mut loader = Loader::file(&self.path);
        for overlay in &self.overlays {
            loader = loader.overlay(overlay);
        }
        for start in &self.starts {
            loader = loader.start(start);
        }
        for &LimitArg(limit, value) in &console.limits {
            loader = loader.limit(limit, value);
        }
        if let Some(notation) = self.notation {
            loader = loader.notation(notation);
        }
        if let Some(lines) = self.lines {
            loader = loader.within(lines);
        }
        if self.deny_warnings {
            loader = loader.deny_warnings();
        }
        Ok(loader)
    }
}

impl Console {
    /// Reads a grammar as it is written, and keeps its warnings.
    pub(super) fn read(&mut self, loader: &Loader) -> Result<Written, Error> {
        let written = loader.read()?;
        self.note_files(&written)?;
        self.tell(written.warnings());
        Ok(written)
    }

    /// Loads a grammar, and keeps its warnings.
    pub(super) fn load(&mut self, loader: &Loader) -> Result<Grammar, Error> {
        let written = self.read(loader)?;
        self.resolve(written)
    }

    pub(super) fn resolve(&mut self, written: Written) -> Result<Grammar, Error> {
        // Both the grammar and an error bring the warnings of reading along.
        self.drop_warnings();
        let grammar = written.resolve()?;
        self.tell(grammar.load_warnings());
        Ok(grammar)
    }

    /// A grammar may name further files, which must not be written over either.
    fn note_files(&mut self, written: &Written) -> Result<(), Error> {
        Ok(self.reads(written.files().filter(|path| !is_standard_stream(path)))?)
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
            MethodName::Auto => Method::Auto,
            MethodName::Eilalr => Method::Eilalr,
            MethodName::Elalr => Method::Elalr,
        }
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
