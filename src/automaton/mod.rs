//! Rule to automaton: the ε-NFA, the Glushkov automaton, and the checks for ambiguity.

mod ambiguity;
mod expansion;
mod glushkov;
mod network;
mod nfa;
mod paths;
mod plain;
mod restrict;
mod way;
mod witness;

pub(crate) use ambiguity::{Ambiguity, ambiguities};
pub(crate) use expansion::Expansion;
pub(crate) use network::{Edge, Exit, Network, Position, PositionId};
pub(crate) use nfa::{Label, Nfa};
pub(crate) use plain::{Dotted, Plain, ProductionId, Shape, first_operator};
pub(crate) use way::{Step, WayId, Ways};
#[cfg(test)]
pub(crate) use witness::AmbiguityKind;
