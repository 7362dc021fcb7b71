//! The diagnostics of a project, at places that an editor can show.

use super::document::{Place, is_own};
use super::project::{Project, REPORT_MARK};
use super::remedies::{Fix, fixes};
use crate::api::{Diagnostic, Severity};
use crate::source;

/// How far a grammar is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Misprints and names, which takes no longer than reading.
    Names,
    /// Conflicts too, which takes building the parser.
    Parser,
}

#[derive(Clone)]
pub(crate) struct Finding {
    pub(crate) severity: Severity,
    pub(crate) place: Place,
    /// With its notes and helps on further lines.
    pub(crate) message: String,
    pub(crate) related: Vec<Remark>,
    pub(crate) fixes: Vec<Fix>,
}

/// What a finding says of another place.
#[derive(Clone)]
pub(crate) struct Remark {
    pub(crate) place: Place,
    pub(crate) text: String,
}

impl Project {
    pub(super) fn findings(&self, depth: Depth) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (document, mended) in &self.mended {
            for misprint in &mended.misprints {
                let places = misprint.labels.iter().map(|label| Remark {
                    place: document.place(label.span.range()),
                    text: label.text.clone(),
                });
                findings.push(self.finding(misprint, places.collect()));
            }
        }
        let diagnostics = match &self.grammar {
            Ok(grammar) if depth == Depth::Parser => grammar.diagnostics(),
            _ => self.load_diagnostics(),
        };
        for diagnostic in &diagnostics {
            let places = self.places(diagnostic);
            if !self.comes_from_mending(&places) {
                findings.push(self.finding(&diagnostic.inner, places));
            }
        }
        findings
    }

    fn places(&self, diagnostic: &Diagnostic) -> Vec<Remark> {
        let remark = |label: &source::Label| {
            Some(Remark {
                place: self.shelf.place(&diagnostic.sources, label.span)?,
                text: label.text.clone(),
            })
        };
        diagnostic.inner.labels.iter().filter_map(remark).collect()
    }

    /// Whether a diagnostic may speak of what stands in for a broken entry, and not of the author's text.
    fn comes_from_mending(&self, places: &[Remark]) -> bool {
        let Some(Remark { place, .. }) = places.first() else {
            // Such as that the file holds no rule.
            return self.report_line.is_none() && !self.mended.is_empty();
        };
        self.is_in_hole(place)
    }

    fn finding(&self, diagnostic: &source::Diagnostic, mut places: Vec<Remark>) -> Finding {
        let severity = match diagnostic.severity {
            source::Severity::Warning => Severity::Warning,
            _ => Severity::Error,
        };
        let fixes = fixes(self, diagnostic, places.first().map(|first| &first.place));
        let mut message = diagnostic.message.clone();
        // An error in a report is for its overlay to settle, so that is where the author has to see it.
        let is_for_overlay = |first: &Remark| {
            severity == Severity::Error
                && self.report_line.is_some()
                && !is_own(&first.place.document.path)
        };
        let place = if places.first().is_none_or(is_for_overlay) {
            let top = self.root.place(0..0);
            self.report_line.clone().unwrap_or(top)
        } else {
            let first = places.remove(0);
            if !first.text.is_empty() {
                message += &format!("\n{}", first.text);
            }
            first.place
        };
        for note in &diagnostic.notes {
            message += &format!("\nnote: {note}");
        }
        for help in &diagnostic.helps {
            message += &format!("\nhelp: {help}");
        }
        if self.may_lack_its_report(diagnostic) {
            message += &format!(
                "\nhelp: if this file is an overlay, name its grammar in a line `{REPORT_MARK} FILE`"
            );
        }
        for remark in places.iter_mut().filter(|remark| remark.text.is_empty()) {
            remark.text.clone_from(&diagnostic.message);
        }
        Finding {
            severity,
            place,
            message,
            related: places,
            fixes,
        }
    }

    /// An overlay that is read alone names rules that are not there, or has none at all.
    fn may_lack_its_report(&self, diagnostic: &source::Diagnostic) -> bool {
        self.report_line.is_none()
            && self.grammar.is_err()
            && is_own(&self.root.path)
            && diagnostic.message.contains("no rule")
    }
}
