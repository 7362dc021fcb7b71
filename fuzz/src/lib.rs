//! What the targets share.

pub mod editor;
pub mod engines;
pub mod invent;

use elr::{Limit, Loader};

/// With these, each run is quick and the refusals are reached too.
const LOW_LIMITS: [(Limit, usize); 5] = [
    (Limit::Repetition, 100),
    (Limit::AutomatonSize, 5_000),
    (Limit::LexerStates, 500),
    (Limit::States, 500),
    (Limit::Steps, 500_000),
];

/// A loader whose limits are low.
pub fn loader(file_name: &str, grammar: &str) -> Loader {
    let loader = Loader::text(file_name, grammar);
    LOW_LIMITS.into_iter().fold(loader, |loader, (limit, value)| loader.limit(limit, value))
}

/// Whether reading `text` could open a path that the fuzzer has made up.
pub fn names_a_file(text: &str) -> bool {
    ["report:", "%include", "%import"].iter().any(|word| text.contains(word))
}

/// A message has to be there, and harmless to a terminal.
pub fn check_message(message: &impl ToString) {
    let message = message.to_string();
    assert!(!message.is_empty() && !message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}
