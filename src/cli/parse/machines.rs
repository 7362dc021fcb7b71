//! The engines for `--machine` and `--table`.

use super::Console;
use crate::automaton::{Expansion, Network, Plain};
use crate::cli::console::with_progress;
use crate::cli::machine_args::Construction;
use crate::grammar::Syntax;
use crate::lr::{GeneralMachine, ShiftReduce, Table, TableKind, Verdict, verdict};
use crate::runtime::GeneralEngine;
use crate::source::{Diagnostic, Limit};

impl Construction {
    /// Fails with a conflict unless the grammar is in the class of the construction.
    pub(super) fn engine<'s>(self, syntax: &'s Syntax, console: &Console) -> Result<GeneralEngine<'s>, Diagnostic> {
        let limits = &console.workspace.limits;
        let source = Network::new(syntax, &Expansion::default(), limits)?;
        let plain = Plain::new(syntax, &source, limits)?;
        let class = match self {
            Self::Machine(_, k) => TableKind::Lr.class(plain.shape, k.unwrap_or(limits.get(Limit::Lookahead))),
            Self::Table(kind, k) => kind.class(plain.shape, k),
        };
        let least = match verdict(syntax, class, limits)? {
            Verdict::Holds(least) => least.unwrap_or(class.k),
            Verdict::Fails(reasons) => {
                let reason = reasons
                    .into_iter()
                    .next()
                    .unwrap_or_else(|| Diagnostic::error(format!("the grammar is not {class}")));
                return Err(
                    reason.note("`--machine` and `--table` take the rules alone, with no resolving declarations")
                );
            }
        };
        let steps = &mut limits.budget(Limit::Steps);
        let parser = with_progress("building the parser", || match self {
            Self::Machine(kind, k) => {
                ShiftReduce::of_machine(&GeneralMachine::new(&plain, kind, k.unwrap_or(least), limits, steps)?, steps)
            }
            Self::Table(kind, k) => Ok(ShiftReduce::of_table(&Table::new(&plain, kind, k, limits, steps)?)),
        })?;
        Ok(GeneralEngine { syntax, source, parser })
    }
}
