//! From a grammar to a parser on one of the general machines, or on a table.

use super::{GeneralMachine, MachineKind, ShiftReduce, Table, TableKind};
use crate::automaton::Plain;
use crate::grammar::Syntax;
use crate::lr::{Verdict, verdict};
use crate::source::{Diagnostic, Limit, Limits};

/// What is built in place of the default parser.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Construction {
    /// With the lookahead, unless the least that is enough is wanted.
    Machine(MachineKind, Option<usize>),
    Table(TableKind, usize),
}

impl Construction {
    /// A deterministic parser for a plain form of `syntax`, or a conflict that prevents one.
    pub(crate) fn parser(
        self,
        syntax: &Syntax,
        plain: &Plain,
        limits: &Limits,
    ) -> Result<ShiftReduce, Diagnostic> {
        let class = match self {
            Self::Machine(_, k) => {
                TableKind::Lr.class(plain.shape, k.unwrap_or(limits.get(Limit::Lookahead)))
            }
            Self::Table(kind, k) => kind.class(plain.shape, k),
        };
        let least = match verdict(syntax, class, limits)? {
            Verdict::Holds(least) => least.unwrap_or(class.k),
            Verdict::Fails(mut reasons) => {
                let note = "`--machine` and `--table` take the rules alone, with no resolving declarations";
                return Err(reasons.swap_remove(0).note(note));
            }
        };
        let steps = &mut limits.budget(Limit::Steps);
        match self {
            Self::Machine(kind, k) => {
                let machine = GeneralMachine::new(plain, kind, k.unwrap_or(least), limits, steps)?;
                ShiftReduce::of_machine(&machine, steps)
            }
            Self::Table(kind, k) => Ok(Table::new(plain, kind, k, limits, steps)?.parser()),
        }
    }
}
