//! Grammar to grammar: rewritings that keep the language.
