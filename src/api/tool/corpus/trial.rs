//! Parses one input and judges the result.

use std::path::Path;

use bumpalo::Bump;

use super::causes::Failure;
use super::coverage::Coverage;
use super::stored::{as_written, path_of_result, tree_difference};
use crate::api::Parser;
use crate::engines::{AlternativeNames, Mended, Tree, Wanted, write_indented};
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::report::Reporter;
use crate::source::{Diagnostic, Limit, Quoted, decode_input, read_file, write_file};

/// What is asked of each input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Demand {
    /// It gives its stored result.
    Compare,
    /// Nothing: its result is stored.
    Update,
    /// It parses.
    Parse,
}

pub(crate) struct Trial<'t> {
    pub(crate) parser: &'t Parser,
    /// Stored trees name their alternatives, so that they survive a new one.
    pub(crate) names: &'t AlternativeNames,
    pub(crate) demand: Demand,
    pub(crate) encoding: Option<&'t str>,
}

pub(crate) struct Judgement {
    pub(super) file: String,
    pub(super) verdict: Verdict,
    pub(super) coverage: Coverage,
}

pub(super) enum Verdict {
    Passed,
    /// With the difference, ready to print.
    Differs(String),
    NotStored,
    Updated,
    Rejected(Failure),
    /// A file cannot be read or written, or a limit is reached.
    Refused(Diagnostic),
}

impl Trial<'_> {
    pub(crate) fn run(&self, path: &Path) -> Judgement {
        let file = path.display().to_string();
        let mut coverage = Coverage::default();
        let verdict = self.judge(path, &file, &mut coverage);
        Judgement {
            file,
            verdict: verdict.unwrap_or_else(Verdict::Refused),
            coverage,
        }
    }

    fn judge(
        &self,
        path: &Path,
        file: &str,
        coverage: &mut Coverage,
    ) -> Result<Verdict, Diagnostic> {
        let bytes = read_file(path, Limit::InputSize, &self.parser.limits)?;
        let text = match decode_input(file, bytes, self.encoding) {
            Ok(text) => text,
            // Bad bytes are a fault of the input like any other. A bad `--encoding` is not.
            Err(fault) => {
                let offset = fault.invalid.ok_or(fault.diagnostic.clone())?.offset;
                return match self.demand {
                    Demand::Parse => {
                        Ok(Verdict::Rejected(Failure::of_bytes(file, fault.diagnostic)))
                    }
                    _ => self.compare(path, &format!("error: byte {offset} is invalid\n")),
                };
            }
        };

        let arena = Bump::new();
        let syntax = self.parser.syntax();
        let lexicon = &self.parser.lexicon;
        let parsed =
            self.parser
                .engine()
                .parse(lexicon, &text, &arena, Wanted::TreeOrFirstError)?;
        if let Some(error) = parsed.errors.first() {
            let reporter = &mut Reporter::new(lexicon, &text);
            return match self.demand {
                Demand::Parse => {
                    let failure = Failure::of_syntax(file, &text, error, syntax, reporter);
                    Ok(Verdict::Rejected(failure))
                }
                _ => self.compare(path, &stored_error(&text, error, reporter)),
            };
        }
        let mut result = String::new();
        if let Some(tree @ Tree::Node(_)) = parsed.tree {
            coverage.record(syntax, tree);
            if self.demand == Demand::Parse {
                return Ok(Verdict::Passed);
            }
            let named = Mended {
                names: Some(self.names),
                ..tree.into()
            };
            // Writing to a string does not fail.
            _ = write_indented(&mut result, syntax, named, &text);
        }
        self.compare(path, &result)
    }

    fn compare(&self, input: &Path, result: &str) -> Result<Verdict, Diagnostic> {
        let path = path_of_result(input);
        let mut stored = None;
        if path.exists() {
            let bytes = read_file(&path, Limit::InputSize, &self.parser.limits)?;
            stored = Some(as_written(&String::from_utf8_lossy(&bytes)));
        }
        Ok(match stored {
            Some(stored) if stored == as_written(result) => Verdict::Passed,
            _ if self.demand == Demand::Update => {
                write_file(&path, result)?;
                Verdict::Updated
            }
            Some(stored) => Verdict::Differs(tree_difference(&stored, result)),
            None => Verdict::NotStored,
        })
    }
}

/// The facts of an error. They are the same on every engine, which the words of its message are not.
fn stored_error(text: &str, error: &SyntaxError, reporter: &mut Reporter) -> String {
    let span = error.found.span;
    let (line, column) = reporter.places.of(span.start);
    let found = match text.get(span.range()) {
        _ if span.start as usize >= text.len() => "$end".to_owned(),
        token => Quoted(token.unwrap_or_default()).to_string(),
    };
    let mut expected = reporter.names(&error.expected);
    // Tokens are numbered as the grammar mentions them, which an edit elsewhere may change.
    expected.sort_unstable();
    format!(
        "error at {line}:{column}\nfound {found}\nexpected {}\n",
        expected.join(" ")
    )
}
