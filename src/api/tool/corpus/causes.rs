//! The inputs that fail, grouped by what went wrong.
//!
//! One gap in a grammar can fail hundreds of real programs. They then stop at the same token while
//! the same rule is being read, so those two make a cause.

use std::fmt::Write;

use indexmap::IndexMap;

use crate::grammar::{RuleId, Symbol, Syntax};
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::report::Reporter;
use crate::source::{Colour, Diagnostic, Quoted, Sources, count};

/// The failures of so many causes are shown with an example. The others get one line each.
const MOST_EXPLAINED: usize = 10;
/// Beside its example, a cause lists so many places.
const MOST_PLACES: usize = 3;

pub(super) struct Failure {
    cause: String,
    /// `file:line:column`
    place: String,
    message: String,
}

impl Failure {
    pub(super) fn of_syntax(
        file: &str,
        text: &str,
        error: &SyntaxError,
        syntax: &Syntax,
        reporter: &mut Reporter,
    ) -> Self {
        let rest = text
            .get(error.found.span.start as usize..)
            .unwrap_or_default();
        let found = match (reporter.name(error.found.kind), rest.chars().next()) {
            (_, None) => "the input ends".to_owned(),
            ("", Some(first)) => format!("no token starts at {}", Quoted(&first.to_string())),
            (token, _) => format!("unexpected {token}"),
        };
        let cause = match error.reading {
            Some((rule, _)) => format!("{found} in `{}`", syntax.name(Symbol::Rule(RuleId(rule)))),
            // Not every engine knows the rule. What could have come tells places apart as well.
            None => {
                let message = reporter.message(error);
                let (expected, _) = message.rsplit_once(", found").unwrap_or((&message, ""));
                format!("{found}; {expected}")
            }
        };
        let mut report = reporter.report(error);
        file.clone_into(&mut report.file);
        Self {
            cause,
            place: format!("{file}:{}:{}", report.line, report.column),
            message: format!("error: {report}"),
        }
    }

    pub(super) fn of_bytes(file: &str, fault: Diagnostic) -> Self {
        Self {
            cause: "invalid bytes".to_owned(),
            place: file.to_owned(),
            message: fault.render(&Sources::default(), Colour::Off),
        }
    }
}

/// The causes of `failures`, from the most common one.
pub(super) fn describe_causes(failures: &[Failure]) -> String {
    let mut causes: IndexMap<&str, Vec<&Failure>> = IndexMap::new();
    for failure in failures {
        causes.entry(&failure.cause).or_default().push(failure);
    }
    causes.sort_by(|_, one, _, other| other.len().cmp(&one.len()));

    let mut text = String::new();
    for (rank, (cause, failures)) in causes.iter().enumerate() {
        let files = count(failures.len(), "file");
        let example = failures[0];
        let others = &failures[1..];
        if rank >= MOST_EXPLAINED {
            _ = writeln!(text, "{files}: {cause}, as at {}", example.place);
            continue;
        }
        _ = writeln!(text, "{files}: {cause}");
        for line in example.message.lines() {
            _ = writeln!(text, "  {line}");
        }
        for other in others.iter().take(MOST_PLACES) {
            _ = writeln!(text, "  also at {}", other.place);
        }
        if others.len() > MOST_PLACES {
            _ = writeln!(
                text,
                "  and in {}",
                count(others.len() - MOST_PLACES, "more file")
            );
        }
        text.push('\n');
    }
    text
}
