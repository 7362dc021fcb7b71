//! The commands that print a grammar: `elr convert`, `elr transform` and `elr init`.

use super::Answer;
use crate::api::{Error, Grammar, Written};
use crate::grammar;
use crate::notation::{self, Notation};
use crate::source::{Diagnostic, Faults, Severity};
use crate::transform::{Transformation, transform};

impl Written {
    /// The grammar with its overlays, in `target`.
    pub(crate) fn convert(&self, target: Notation) -> Result<Answer, Error> {
        self.context.run(|| {
            let grammar = self.with_chosen_starts()?;
            let mut warnings = Vec::new();
            let text = notation::write(&grammar, target, &mut warnings);
            // A faulty grammar can still be printed, so its faults are only warnings here.
            let resolved = grammar::resolve(&grammar, &[], &self.context.limits, &mut warnings);
            if let Err(Faults(faults)) = resolved {
                let as_warning = |fault| Diagnostic {
                    severity: Severity::Warning,
                    ..fault
                };
                warnings.extend(faults.into_iter().map(as_warning));
            }
            Ok(Answer::yes(text, self.context.publish(warnings)))
        })
    }

    /// An overlay that says what the grammar seems to leave to prose.
    pub(crate) fn draft_overlay(&self) -> Result<String, Error> {
        self.context.run(|| {
            let grammar = self.with_chosen_starts()?;
            Ok(notation::draft_overlay(&grammar, &self.options.starts))
        })
    }

    fn with_chosen_starts(&self) -> Result<grammar::Grammar, Diagnostic> {
        let mut grammar = self.grammar.clone();
        notation::settle_starts(&mut grammar, &self.options.starts)?;
        Ok(grammar)
    }
}

impl Grammar {
    /// A grammar for the same language, rewritten by each of `steps` in turn and printed in `target`.
    pub(crate) fn transform(
        &self,
        steps: &[Transformation],
        target: Notation,
    ) -> Result<Answer, Error> {
        self.context().run(|| {
            let mut warnings = Vec::new();
            let starts = &self.options().starts;
            let result = transform(
                &self.written.grammar,
                starts,
                steps,
                self.limits(),
                &mut warnings,
            )?;
            let text = notation::write(&result, target, &mut warnings);
            Ok(Answer::yes(text, self.context().publish(warnings)))
        })
    }
}
