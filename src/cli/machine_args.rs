//! The arguments that choose a machine of the thesis or a table of the textbooks.

use crate::lr::{Construction, MachineKind, TableKind};
use crate::source::Diagnostic;

#[derive(clap::Args)]
pub(super) struct MachineArgs {
    /// A general LR(k) machine, on the grammar if it is plain and else on its right-linear form
    #[arg(long, value_enum, conflicts_with_all = ["table", "method"])]
    machine: Option<MachineName>,
    /// A table as in the textbooks, on the same form
    #[arg(long, value_enum, conflicts_with = "method")]
    table: Option<TableName>,
    /// Tokens of lookahead [default: 1; to parse on a machine, the least that is enough]
    #[arg(long, short, value_name = "N")]
    pub(super) k: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MachineName {
    /// States are sets of items
    Canonical,
    /// States are sets of item rests
    Reduced,
    /// The fewest states that give each viable prefix its right contexts
    Minimal,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TableName {
    /// No lookahead
    Lr0,
    /// FOLLOW sets on the LR(0) machine
    Slr,
    /// Merged lookahead on the LR(0) machine
    Lalr,
    /// The canonical LR(k) machine
    Lr,
    /// The top-down table, by FIRST and FOLLOW
    Ll,
}

impl MachineArgs {
    pub(super) fn construction(&self) -> Result<Option<Construction>, Diagnostic> {
        let k = self.k.unwrap_or(1);
        Ok(Some(match (self.machine, self.table) {
            (Some(MachineName::Canonical), _) => {
                Construction::Machine(MachineKind::Canonical, self.k)
            }
            (Some(MachineName::Reduced), _) => Construction::Machine(MachineKind::Reduced, self.k),
            (Some(MachineName::Minimal), _) => Construction::Machine(MachineKind::Minimal, self.k),
            (_, Some(TableName::Lr0)) if self.k.is_some_and(|k| k > 0) => {
                return Err(Diagnostic::refusal("an LR(0) table has no lookahead")
                    .help("take `--table lr` with `--k`"));
            }
            (_, Some(TableName::Lr0)) => Construction::Table(TableKind::Lr, 0),
            (_, Some(TableName::Slr)) => Construction::Table(TableKind::Slr, k),
            (_, Some(TableName::Lalr)) => Construction::Table(TableKind::Lalr, k),
            (_, Some(TableName::Lr)) => Construction::Table(TableKind::Lr, k),
            (None, None | Some(TableName::Ll)) => return Ok(None),
        }))
    }

    pub(super) fn is_top_down(&self) -> bool {
        matches!(self.table, Some(TableName::Ll))
    }

    /// Refuses `--k` for the default parser, which takes what lookahead it needs.
    pub(super) fn refuse_k(&self) -> Result<(), Diagnostic> {
        let Some(k) = self.k else { return Ok(()) };
        Err(Diagnostic::refusal(
            "`--k` does not apply to the default parser, which takes the lookahead that it needs",
        )
        .help(format!(
            "add `--machine` or `--table`, or bound the default with `--limit lookahead={k}`"
        )))
    }
}
