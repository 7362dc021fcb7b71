//! LR machines over the positions of a network: their lookahead, their decisions and their conflicts.

mod barred;
mod class;
mod decide;
mod explain;
mod extend;
mod follow;
mod general;
mod ladder;
mod lookahead;
mod loops;
mod machine;
mod marks;
mod method;
mod overruled;
mod parser;
#[cfg(test)]
pub(crate) mod random;
mod settle;
mod site;
mod split;

pub(crate) use barred::Barred;
pub(crate) use class::{Class, Family, LrFamily, Smallest, Verdict, smallest_class, verdict};
pub(crate) use decide::{Conflict, Decision, Rivals};
pub(crate) use explain::{
    Explanation, Loss, Reading, Remedy, explain, explain_up_to, has_open_ambiguity, list_causes,
};
pub(crate) use extend::token_followers;
pub(crate) use general::{
    Action, Cell, Construction, GeneralMachine, MachineKind, ShiftReduce, StateText, Table,
    TableKind, TableText,
};
pub(crate) use lookahead::Lookaheads;
pub(crate) use machine::{Machine, StateId};
pub(crate) use marks::Marks;
pub(crate) use method::Method;
pub(crate) use overruled::{Loser, Overruled};
pub(crate) use parser::LrParser;
pub(crate) use site::{Choice, Site, Sites};
pub(crate) use split::split;
