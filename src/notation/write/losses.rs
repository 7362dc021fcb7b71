//! What a notation could not say: one warning for each kind, at its first place.

use indexmap::IndexMap;

use crate::notation::kind::Notation;
use crate::source::{Diagnostic, Span};

#[derive(Default)]
pub(super) struct Losses(IndexMap<String, Loss>);

struct Loss {
    first: Span,
    count: usize,
    outcome: &'static str,
}

impl Losses {
    /// Notes that `what` cannot be said at `span`, and what the output has instead.
    pub(super) fn add(&mut self, what: impl Into<String>, outcome: &'static str, span: Span) {
        self.0
            .entry(what.into())
            .or_insert(Loss {
                first: span,
                count: 0,
                outcome,
            })
            .count += 1;
    }

    pub(super) fn add_label(&mut self, span: Span) {
        self.add("labels and names of variants", "they are left out", span);
    }

    pub(super) fn warnings(self, notation: Notation) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(move |(what, loss)| {
            let places = match loss.count {
                1 => String::new(),
                count => format!("the first of {count} places"),
            };
            Diagnostic::warning(format!("`{notation}` cannot say {what}"))
                .label(loss.first, places)
                .note(loss.outcome)
        })
    }
}
