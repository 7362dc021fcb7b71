//! The page of `elr report`.

use crate::api::checked::Checked;
use crate::api::{Error, Grammar};
use crate::render::{Findings, Parsing, Report};
use crate::tables::soft_keywords;

impl Grammar {
    /// One HTML page on the grammar.
    pub(crate) fn report(&self, title: &str) -> Result<String, Error> {
        self.context().run(|| {
            // A grammar with conflicts or with no parser at all is still worth its page.
            let checked = self.checked();
            let findings = checked.as_ref().map(|checked| self.findings(checked));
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

    fn findings<'c>(&self, checked: &'c Checked) -> Findings<'c> {
        let parsing = if self.may_fork() && checked.is_generalised() {
            Parsing::Generalised
        } else {
            Parsing::Deterministic
        };
        let pairs = soft_keywords(&self.syntax, &checked.lexer);
        let mut soft_keywords: Vec<_> = pairs.iter().map(|&(keyword, _)| keyword).collect();
        soft_keywords.dedup();
        Findings {
            lr_parser: &checked.lr_parser,
            ambiguities: &checked.ambiguities,
            effort: checked.effort(&self.syntax),
            parsing,
            soft_keywords,
        }
    }
}
