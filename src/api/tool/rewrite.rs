//! The commands that print a grammar: `elr convert` and `elr transform`.

use super::Answer;
use crate::api::written::denial;
use crate::api::{Error, Grammar, Written};
use crate::grammar::{self, Directive};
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
            if self.options.deny_warnings && !(warnings.is_empty() && self.warnings.is_empty()) {
                warnings.push(denial());
                return Err(Faults(warnings));
            }
            Ok(Answer::yes(text, self.context.publish(warnings)))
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
            let plain = grammar::expand_plainly(&self.written.grammar, self.limits())?;
            let mut declarations = plain.declarations.iter();
            if let Some(ordered) = declarations.find(|one| one.directive == Directive::Ordered) {
                let message =
                    "rewriting does not mind the order of choices, so the language may change";
                warnings.push(Diagnostic::warning(message).at(ordered.span));
            }
            if let Some(adjacent) = plain.items(Directive::Adjacent).next() {
                let message =
                    "rewriting does not mind where text is skipped, so the language may change";
                warnings.push(Diagnostic::warning(message).at(adjacent.span));
            }
            let result = transform(&plain, starts, steps, self.limits(), &mut warnings)?;
            let text = notation::write(&result, target, &mut warnings);
            Ok(Answer::yes(text, self.context().publish(warnings)))
        })
    }
}
