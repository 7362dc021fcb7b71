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

    pub(super) fn warnings(self, notation: Notation) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(
            move |(
                what,
                Loss {
                    first,
                    count,
                    outcome,
                },
            )| {
                let places = if count > 1 {
                    format!("the first of {count} places")
                } else {
                    String::new()
                };
                Diagnostic::warning(format!("`{notation}` cannot say {what}"))
                    .label(first, places)
                    .note(outcome)
            },
        )
    }
}
