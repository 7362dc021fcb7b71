//! Rule to automaton: the ε-NFA, the Glushkov automaton, and the checks for ambiguity.

mod ambiguity;
mod glushkov;
mod network;
mod nfa;
mod plain;
mod restrict;
mod way;

#[cfg(test)]
pub(crate) use ambiguity::AmbiguityKind;
pub(crate) use ambiguity::{Ambiguity, ambiguities};
pub(crate) use network::{Edge, Exit, Network, Position, PositionId};
pub(crate) use nfa::{Expansion, Label, Nfa};
pub(crate) use plain::{Dotted, Plain, ProductionId, Shape, first_operator};
pub(crate) use way::{Step, WayId, Ways};
