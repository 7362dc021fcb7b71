//! What the survey and the race share: finding a grammar's files in a checkout of antlr/grammars-v4.

pub mod language;
pub mod tree;
