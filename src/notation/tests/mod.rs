//! The readers and writers, seen through the own notation.

mod dialects;
mod documents;
mod drafts;
mod guesses;
mod messages;
mod pastes;
mod publications;
mod readers;
mod regex_signs;
mod reports;
mod rex;
mod robustness;
mod shorthands;
mod specifications;
mod traits;
mod writers;

use super::{Notation, read, write};
use crate::grammar::Grammar;
use crate::source::{Colour, Diagnostic, Limits, Sources};

struct Loaded {
    sources: Sources,
    outcome: Result<(Grammar, Notation), Diagnostic>,
    warnings: Vec<Diagnostic>,
}

fn load(name: &str, text: &str) -> Loaded {
    load_as(name, text, None)
}

fn load_as(name: &str, text: &str, notation: Option<Notation>) -> Loaded {
    let mut sources = Sources::default();
    let mut warnings = Vec::new();
    let file = sources.add(name, text);
    let outcome = read(&sources, file, notation, &Limits::default(), &mut warnings);
    Loaded {
        sources,
        outcome,
        warnings,
    }
}

impl Loaded {
    fn found(&self) -> &(Grammar, Notation) {
        self.outcome
            .as_ref()
            .unwrap_or_else(|_| panic!("{}", self.messages()))
    }

    fn grammar(&self) -> &Grammar {
        &self.found().0
    }

    fn own(&self) -> String {
        write(self.grammar(), Notation::Elr, &mut Vec::new())
    }

    fn messages(&self) -> String {
        let all = self.warnings.iter().chain(self.outcome.as_ref().err());
        all.map(|diagnostic| diagnostic.render(&self.sources, Colour::Off) + "\n")
            .collect()
    }
}

/// Asserts that the file `name` with `text` is `own` but for its white space, with just these `warnings`.
#[track_caller]
fn assert_reads_with(name: &str, text: &str, own: &str, warnings: &[&str]) {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let loaded = load(name, text);
    assert_eq!(words(&loaded.own()), words(own), "{}", loaded.messages());
    let messages: Vec<&str> = loaded.warnings.iter().map(|one| &*one.message).collect();
    assert_eq!(messages, warnings);
}

/// Asserts that `text` is recognised with no help, gives no warning, and is `own` but for its white space.
#[track_caller]
fn assert_reads(text: &str, notation: Notation, own: &str) {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let loaded = load("g.txt", text);
    assert_eq!(
        (words(&loaded.own()), loaded.found().1, loaded.messages()),
        (words(own), notation, String::new())
    );
}
