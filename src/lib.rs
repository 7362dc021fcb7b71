//! A parser generator that takes grammars as language reports print them.

mod analysis;
mod automaton;
mod grammar;
mod lr;
mod notation;
mod render;
mod source;
mod transform;
