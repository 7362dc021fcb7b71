//! Compares a parser with the Earley parser, which shares no driver with it.

use elr::{Bump, Engine, Loader, Parser};

#[derive(Debug, PartialEq)]
enum Outcome {
    Tree(String),
    Error { start: usize, expected: Vec<String> },
}

/// `None` if the grammar has a fault or reaches a limit.
pub fn earley(loader: Loader) -> Option<Parser> {
    loader.engine(Engine::Earley).load().ok()?.parser().ok()
}

/// Panics unless both give the same tree or the same first error. The message shows `grammar`.
pub fn compare(parser: &Parser, earley: &Parser, input: &str, grammar: &str) {
    if let (Some(found), Some(expected)) = (outcome(parser, input), outcome(earley, input)) {
        assert_eq!(found, expected, "on {input:?} with\n{grammar}\n");
    }
}

/// `None` if a limit is reached.
fn outcome(parser: &Parser, input: &str) -> Option<Outcome> {
    match parser.parse(&Bump::new(), input) {
        Ok(tree) => Some(Outcome::Tree(tree.to_string())),
        Err(error) if error.expected().is_empty() && error.to_string().contains("limit") => None,
        Err(error) => Some(Outcome::Error { start: error.span().start, expected: error.expected().to_vec() }),
    }
}
