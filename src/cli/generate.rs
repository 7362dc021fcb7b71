//! `elr generate`

use std::path::PathBuf;

use super::console::with_progress;
use super::grammar_args::MethodArg;
use super::{Console, GrammarArgs, Status};
use crate::api::{Derive, Engine, Error, Omit, Tree};

/// Write a Rust module that parses into a typed tree
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  elr generate json.elr -o src/json.rs\n  \
    elr generate pl0.ebnf --with pl0.elr --engine ll -o src/pl0.rs")]
pub(super) struct Generate {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The parser [default: lr, or glr with `%glr`]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    /// The types of the tree
    #[arg(long, value_enum, default_value = "full")]
    tree: TreeName,
    /// Give the types of the tree more, such as `eq,hash`
    #[arg(long, value_enum, value_delimiter = ',', value_name = "LIST")]
    derive: Vec<DeriveName>,
    /// Leave out what you do not call, so that the module compiles faster
    #[arg(long, value_enum, value_delimiter = ',', value_name = "LIST")]
    omit: Vec<OmitName>,
    /// Add the module `one_pass`, which calls actions without checking the input first
    #[arg(long)]
    one_pass: bool,
    /// Use the shared runtime at this Rust path, which `elr runtime` writes, and hold no copy
    #[arg(long, value_name = "PATH")]
    runtime: Option<String>,
    #[command(flatten)]
    method: MethodArg,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    /// For every deterministic grammar, and input of any depth
    Lr,
    /// For every grammar: the parser follows all readings where there is a conflict
    Glr,
    /// Recursive descent, for ELL(k) grammars, with a limit on the depth
    Ll,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TreeName {
    /// A type for each rule, and a node for each match of it
    Full,
    /// One enum for a ladder of precedence rules, and no chain nodes or wrappers
    Compact,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DeriveName {
    /// `PartialEq` and `Eq`, which ignore spans
    Eq,
    /// `Hash`, which ignores spans
    Hash,
    /// `serde::Serialize`
    Serde,
    /// The trait `Fold`, which makes a changed copy of a tree
    Fold,
    /// The module `owned`, with trees that borrow nothing
    Owned,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OmitName {
    /// The trait `Actions` and `parse_with`
    Actions,
    /// `Node`, `walk`, `Visitor`, `tooling`, and `Display` and `Debug` on nodes
    Walk,
    /// Recursive descent and the lexer as code; parsing is then several times slower
    ShortCuts,
}

impl Generate {
    pub(super) fn run(self, console: &mut Console) -> Result<Status, Error> {
        let mut loader = self.grammar.loader(console)?.method(self.method.method());
        if let Some(engine) = self.engine {
            loader = loader.engine(match engine {
                EngineName::Lr => Engine::Lr,
                EngineName::Glr => Engine::Glr,
                EngineName::Ll => Engine::Ll,
            });
        }
        loader = loader.tree(match self.tree {
            TreeName::Full => Tree::Full,
            TreeName::Compact => Tree::Compact,
        });
        loader = loader.derive(self.derive.iter().map(|name| match name {
            DeriveName::Eq => Derive::Eq,
            DeriveName::Hash => Derive::Hash,
            DeriveName::Serde => Derive::Serde,
            DeriveName::Fold => Derive::Fold,
            DeriveName::Owned => Derive::Owned,
        }));
        loader = loader.omit(self.omit.iter().map(|name| match name {
            OmitName::Actions => Omit::Actions,
            OmitName::Walk => Omit::Walk,
            OmitName::ShortCuts => Omit::ShortCuts,
        }));
        if self.one_pass {
            loader = loader.one_pass();
        }
        if let Some(path) = self.runtime {
            loader = loader.runtime(path);
        }
        let grammar = console.load(&loader)?;
        console.tell(with_progress("building the parser", || {
            grammar.parser_warnings()
        }));
        let module = with_progress("writing the module", || grammar.generate())?;
        console.output(self.output.as_deref(), &module)?;
        Ok(Status::Yes)
    }
}
