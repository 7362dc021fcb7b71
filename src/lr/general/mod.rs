//! Machines and parsers for plain grammars: the textbooks' tables, and Kannapinn's general LR(k)
//! machines (§3 to §7) with the parsers of his appendix A.

mod items;
mod machine;
mod parser;
mod text;

pub(crate) use items::{Action, ItemMachine, TableKind};
pub(crate) use machine::{GeneralMachine, MachineKind};
pub(crate) use parser::{Row, ShiftReduce};
pub(crate) use text::{Entry, StateText};
