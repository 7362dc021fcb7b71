//! Tests of the product from outside, in one crate so that they are linked once.

mod cases;
mod classes;
mod command_line;
mod conflicts;
mod convert;
#[cfg(unix)]
mod crates;
mod diagrams;
mod docs;
mod earley;
mod errors;
mod faults;
mod files;
mod generated;
mod glr;
mod layout;
mod library;
mod limits;
mod machines;
mod overlays;
mod random;
mod recovery;
mod release;
mod report;
mod reports;
mod rfcs;
mod sample;
mod support;
mod textbook;
mod tokens;
mod top_down;
mod transform;
mod trees;
mod workbench;
mod yacc;
