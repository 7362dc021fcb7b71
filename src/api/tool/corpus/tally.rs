//! Counts the judgements of a run, and words them.

use std::fmt::Write;

use super::causes::{Failure, describe_causes};
use super::coverage::{BranchKind, Coverage, Gap};
use super::trial::{Judgement, Verdict};
use crate::api::Grammar;
use crate::api::tool::{Answer, Status};
use crate::source::{Diagnostic, Sources, count};

/// Without `--coverage`, so many gaps are listed.
const FEW_GAPS: usize = 10;
/// A branch is quoted up to so many characters.
const LONGEST_QUOTE: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CoverageDetail {
    FirstGaps,
    AllGaps,
}

#[derive(Default)]
pub(crate) struct Tally {
    passed: usize,
    different: usize,
    not_stored: usize,
    updated: usize,
    failures: Vec<Failure>,
    refusals: Vec<Diagnostic>,
    coverage: Coverage,
}

impl Tally {
    /// Counts one judgement, and returns what is to be shown of it at once.
    pub(crate) fn add(&mut self, judgement: Judgement) -> String {
        let file = judgement.file;
        self.coverage.add(judgement.coverage);
        match judgement.verdict {
            Verdict::Passed => self.passed += 1,
            Verdict::Rejected(failure) => self.failures.push(failure),
            Verdict::Refused(refusal) => self.refusals.push(refusal.note(format!("for {file}"))),
            Verdict::Differs(difference) => {
                self.different += 1;
                return format!("{file} differs (- stored, + now)\n{difference}\n");
            }
            Verdict::NotStored => {
                self.not_stored += 1;
                return format!("{file} has no stored result\n");
            }
            Verdict::Updated => {
                self.updated += 1;
                return format!("{file}: the result is stored\n");
            }
        }
        String::new()
    }

    /// The causes of the failures, the coverage, and the count.
    pub(crate) fn finish(self, grammar: &Grammar, detail: CoverageDetail) -> Answer {
        let mut text = describe_causes(&self.failures);
        text += &self.describe_coverage(grammar, detail);
        if self.not_stored > 0 {
            text +=
                "`--update` stores the results; `--parse-only` demands only that the files parse\n";
        }
        text += &self.describe_counts();
        let status = if !self.refusals.is_empty() {
            Status::Refused
        } else if self.different + self.not_stored + self.failures.len() > 0 {
            Status::Rejected
        } else {
            Status::Yes
        };
        Answer {
            messages: grammar.context().publish(self.refusals),
            text,
            status,
        }
    }

    fn describe_counts(&self) -> String {
        let others = [
            (self.different + self.failures.len(), "failed"),
            (self.not_stored, "with no stored result"),
            (self.updated, "updated"),
            (self.refusals.len(), "not tested"),
        ];
        let total = self.passed + others.iter().map(|(amount, _)| amount).sum::<usize>();
        let mut line = format!("{}: {} passed", count(total, "file"), self.passed);
        for (amount, words) in others.iter().filter(|(amount, _)| *amount > 0) {
            _ = write!(line, ", {amount} {words}");
        }
        line + "\n"
    }

    fn describe_coverage(&self, grammar: &Grammar, detail: CoverageDetail) -> String {
        let summary = self.coverage.summary(&grammar.syntax);
        let mut text = format!(
            "coverage: {} of {} alternatives, options and loops",
            summary.taken, summary.total
        );
        text += if summary.gaps.is_empty() {
            "\n"
        } else {
            "; no file took\n"
        };
        let shown = match detail {
            CoverageDetail::FirstGaps => FEW_GAPS,
            CoverageDetail::AllGaps => summary.gaps.len(),
        };
        for gap in summary.gaps.iter().take(shown) {
            _ = writeln!(text, "  {}", describe_gap(gap, &grammar.context().sources));
        }
        if summary.gaps.len() > shown {
            let more = summary.gaps.len() - shown;
            _ = writeln!(text, "  and {more} more, which `--coverage` lists");
        }
        text
    }
}

fn describe_gap(Gap { branch, rule }: &Gap, sources: &Sources) -> String {
    let file = &sources.file(branch.span.file).name;
    let place = sources.place(branch.span);
    let place = format!("{file}:{}:{}", place.line, place.column);
    if branch.kind == BranchKind::Rule {
        return format!("{place}: the rule `{rule}`");
    }
    let words: Vec<&str> = sources.text(branch.span).split_whitespace().collect();
    let mut quote = words.join(" ");
    if let Some((end, _)) = quote.char_indices().nth(LONGEST_QUOTE) {
        quote.replace_range(end.., "…");
    }
    let noun = branch.kind.noun();
    if quote.is_empty() {
        format!("{place}: in `{rule}`, the empty {noun}")
    } else {
        format!("{place}: in `{rule}`, the {noun} `{quote}`")
    }
}
