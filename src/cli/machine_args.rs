//! The arguments that choose a machine of the thesis or a table of the textbooks.

use crate::api::{Engine, Loader};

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
    k: Option<usize>,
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
    /// The engine that `--machine` or `--table` names.
    pub(super) fn engine(&self) -> Option<Engine> {
        let machine = self.machine.map(|machine| match machine {
            MachineName::Canonical => Engine::CanonicalMachine,
            MachineName::Reduced => Engine::ReducedMachine,
            MachineName::Minimal => Engine::MinimalMachine,
        });
        let table = self.table.map(|table| match table {
            TableName::Lr0 => Engine::Lr0Table,
            TableName::Slr => Engine::SlrTable,
            TableName::Lalr => Engine::LalrTable,
            TableName::Lr => Engine::LrTable,
            TableName::Ll => Engine::Ll,
        });
        machine.or(table)
    }

    pub(super) fn apply(&self, mut loader: Loader) -> Loader {
        if let Some(engine) = self.engine() {
            loader = loader.engine(engine);
        }
        if let Some(k) = self.k {
            loader = loader.lookahead(k);
        }
        loader
    }
}
