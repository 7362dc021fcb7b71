//! The page of `elr report`.

use crate::api::{Error, Grammar};
use crate::render::{Findings, Report};

impl Grammar {
    /// One HTML page on the grammar.
    pub(crate) fn report(&self, title: &str) -> Result<String, Error> {
        self.context().run(|| {
            // A grammar with conflicts or with no parser at all is still worth its page.
            let checked = self.checked();
            let findings = checked.as_ref().map(|checked| Findings {
                lr_parser: &checked.lr_parser,
                ambiguities: &checked.ambiguities,
                effort: checked.effort(&self.syntax),
            });
            let report = Report::new(
                title,
                &self.context().sources,
                &self.written.grammar,
                &self.syntax,
                findings,
                self.limits(),
            );
            Ok(report.html()?)
        })
    }
}
