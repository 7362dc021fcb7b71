//! A parser generator that takes grammars as language reports print them.

mod analysis;
mod automaton;
mod grammar;
mod notation;
mod render;
mod source;
mod transform;
