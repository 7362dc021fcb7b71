//! Machines and parsers for plain grammars: the textbooks' tables, and Kannapinn's general LR(k)
//! machines (§3 to §7) with the parsers of his appendix A.

mod construction;
mod decision;
mod items;
mod machine;
mod parser;
mod table;
mod text;

pub(crate) use construction::Construction;
pub(crate) use decision::Cell;
pub(crate) use items::{Action, ItemMachine, TableKind};
pub(crate) use machine::{GeneralMachine, MachineKind};
pub(crate) use parser::ShiftReduce;
pub(crate) use table::{Table, TableText};
pub(crate) use text::StateText;
