//! A parser generator that takes grammars as language reports print them.

// Without the command line, the analyses that only it offers have no caller.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

extern crate alloc;

// The stages, in the order of the pipeline. Each uses only those before it.
mod source;

mod grammar;

mod notation;

mod transform;

mod automaton;

mod analysis;

mod lr;

mod lexer;

mod tables;

mod runtime;

mod codegen;

#[cfg(feature = "cli")]
mod render;

mod library;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
