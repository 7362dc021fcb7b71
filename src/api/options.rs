//! The choices that a [`Loader`](crate::Loader) hands on to the later stages.

use crate::codegen;
use crate::lr::{self, Construction, MachineKind, TableKind};
use crate::source::Diagnostic;

/// A kind of parser. All give the same trees and the same first errors.
///
/// The machines and tables are for study. They take the rules alone, with no precedence or other
/// resolving declarations, and no module is generated from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The deterministic bottom-up parser.
    Lr,
    /// The top-down parser of an ELL(k) grammar.
    Ll,
    /// The generalised bottom-up parser, which takes grammars with conflicts.
    Glr,
    /// Another parser that takes any grammar, and stops at the first error. No module is generated from it.
    Earley,
    /// The LR(k) machine whose states are sets of items.
    CanonicalMachine,
    /// The LR(k) machine whose states are sets of item rests.
    ReducedMachine,
    /// The LR(k) machine with the fewest states.
    MinimalMachine,
    /// The textbook table with no lookahead.
    Lr0Table,
    /// The textbook table with FOLLOW sets on the LR(0) machine.
    SlrTable,
    /// The textbook table with merged lookahead on the LR(0) machine.
    LalrTable,
    /// The textbook table of the canonical LR(k) machine.
    LrTable,
}

/// How the LR parser is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// EILALR(1), with split states, more lookahead and inlining where the grammar needs them.
    #[default]
    Auto,
    /// EILALR(1) and no more.
    Eilalr,
    /// ELALR(1) and no more.
    Elalr,
}

/// The types that a generated module has for its trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tree {
    /// A type for each rule, and a node for each match of it.
    #[default]
    Full,
    /// One enum for a ladder of precedence rules, and no node for a rule that only passes a child on.
    Compact,
}

/// Something that the types of a generated tree can have on request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Derive {
    /// `PartialEq` and `Eq`, which ignore spans.
    Eq,
    /// `Hash`, which ignores spans.
    Hash,
    /// `serde::Serialize`. The module then needs the crate `serde`.
    Serde,
    /// The trait `Fold`, which makes a changed copy of a tree.
    Fold,
    /// The module `owned`, with trees that borrow nothing.
    Owned,
}

/// Something that a generated module can do without, so that it compiles faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Omit {
    /// The trait `Actions`, and `parse_with`.
    Actions,
    /// `Node`, `walk`, `Visitor`, the module `tooling`, and `Display` and `Debug` on nodes.
    Walk,
    /// Recursive descent and the lexer as code. Parsing is then several times slower.
    ShortCuts,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// These replace the grammar's own start rules, unless there are none.
    pub(crate) starts: Vec<String>,
    /// `None` leaves the choice to the grammar.
    pub(crate) engine: Option<Engine>,
    pub(crate) lookahead: Option<usize>,
    pub(crate) method: Method,
    pub(crate) deny_warnings: bool,
    /// The Rust path of a shared runtime.
    pub(crate) runtime: Option<String>,
    pub(crate) tree: Tree,
    pub(crate) derives: Vec<Derive>,
    pub(crate) omitted: Vec<Omit>,
    pub(crate) one_pass: bool,
}

impl Options {
    pub(super) fn tree_style(&self) -> codegen::TreeStyle {
        match self.tree {
            Tree::Full => codegen::TreeStyle::Full,
            Tree::Compact => codegen::TreeStyle::Compact,
        }
    }

    pub(super) fn derives(&self) -> codegen::Derives {
        codegen::Derives {
            eq: self.derives.contains(&Derive::Eq),
            hash: self.derives.contains(&Derive::Hash),
            serde: self.derives.contains(&Derive::Serde),
            fold: self.derives.contains(&Derive::Fold),
            owned: self.derives.contains(&Derive::Owned),
        }
    }

    /// Refuses to leave out what another option builds on.
    pub(super) fn omitted(&self) -> Result<codegen::Omitted, Diagnostic> {
        let omitted = codegen::Omitted {
            actions: self.omitted.contains(&Omit::Actions),
            walk: self.omitted.contains(&Omit::Walk),
            short_cuts: self.omitted.contains(&Omit::ShortCuts),
        };
        if omitted.actions && self.one_pass {
            return Err(Diagnostic::refusal(
                "`--one-pass` needs what `--omit actions` leaves out",
            ));
        }
        if omitted.walk && !self.derives.is_empty() {
            return Err(Diagnostic::refusal(
                "`--derive` needs what `--omit walk` leaves out",
            ));
        }
        Ok(omitted)
    }

    pub(super) fn lr_method(&self) -> lr::Method {
        match self.method {
            Method::Auto => lr::Method::Ladder,
            Method::Eilalr => lr::Method::Eilalr,
            Method::Elalr => lr::Method::Elalr,
        }
    }

    /// The machine or table that is asked for, if one is.
    pub(super) fn construction(&self) -> Result<Option<Construction>, Diagnostic> {
        let machine = |kind| Construction::Machine(kind, self.lookahead);
        let table = |kind| Construction::Table(kind, self.lookahead.unwrap_or(1));
        let construction = match self.engine {
            Some(Engine::CanonicalMachine) => machine(MachineKind::Canonical),
            Some(Engine::ReducedMachine) => machine(MachineKind::Reduced),
            Some(Engine::MinimalMachine) => machine(MachineKind::Minimal),
            Some(Engine::Lr0Table) if self.lookahead.is_some_and(|k| k > 0) => {
                return Err(Diagnostic::refusal("an LR(0) table has no lookahead")
                    .help("take `--table lr` with `--k`"));
            }
            Some(Engine::Lr0Table) => Construction::Table(TableKind::Lr, 0),
            Some(Engine::SlrTable) => table(TableKind::Slr),
            Some(Engine::LalrTable) => table(TableKind::Lalr),
            Some(Engine::LrTable) => table(TableKind::Lr),
            _ => return Ok(None),
        };
        Ok(Some(construction))
    }

    /// Refuses a fixed lookahead for the parsers that take what they need.
    pub(super) fn refuse_lookahead(&self) -> Result<(), Diagnostic> {
        let Some(k) = self.lookahead else {
            return Ok(());
        };
        Err(Diagnostic::refusal(
            "`--k` does not apply to the default parser, which takes the lookahead that it needs",
        )
        .help(format!(
            "add `--machine` or `--table`, or bound the default with `--limit lookahead={k}`"
        )))
    }
}
