//! What one input gives: output, messages and a status.

use std::fmt::{self, Write};
use std::path::Path;

use bumpalo::Bump;
use serde_json::{Value, json};

use super::Status;
use crate::grammar::Syntax;
use crate::library::read_file;
use crate::runtime::engine::diagnose::SyntaxError;
use crate::runtime::{Engine, Parsed, write_indented, write_json, write_sexp};
use crate::source::{Colour, Diagnostic, Limit, Limits, Sources, Span, decode_input};
use crate::tables::format::Lexicon;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    /// Indented, for people
    Tree,
    /// An S-expression on one line
    Sexp,
    /// An object with "tree" and "errors" on one line
    Json,
    /// Nothing; only the errors and the exit status
    None,
}

pub(super) struct Job<'j> {
    pub(super) syntax: &'j Syntax,
    pub(super) lexicon: &'j Lexicon,
    pub(super) engine: &'j dyn Engine,
    pub(super) format: Format,
    pub(super) encoding: Option<&'j str>,
    pub(super) limits: &'j Limits,
    pub(super) colour: Colour,
    pub(super) trace: bool,
}

pub(super) struct Outcome {
    pub(super) output: String,
    pub(super) messages: Vec<String>,
    pub(super) status: Status,
}

impl Job<'_> {
    pub(super) fn run(&self, path: &Path) -> Outcome {
        let name = if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() };
        self.parse(path, &name).unwrap_or_else(|fault| {
            let error =
                json!({ "start": 0, "end": 0, "line": 1, "column": 1, "expected": [], "message": fault.message });
            let object = json!({ "file": name, "tree": null, "errors": [error] });
            Outcome {
                output: if self.format == Format::Json { format!("{object}\n") } else { String::new() },
                messages: vec![fault.render(&Sources::default(), self.colour)],
                status: Status::of(&fault),
            }
        })
    }

    fn parse(&self, path: &Path, name: &str) -> Result<Outcome, Diagnostic> {
        let text = decode_input(name, read_file(path, Limit::InputSize, self.limits)?, self.encoding)?;
        self.limits.check(Limit::InputSize, text.len())?;
        let mut sources = Sources::default();
        let file = sources.add(name, text);
        let text = &sources.file(file).text;
        let arena = Bump::new();
        let (parsed, mut output) = if self.trace {
            self.engine.trace(self.lexicon, text, &arena).map(|(parsed, trace)| (parsed, trace.to_string()))?
        } else {
            (self.engine.parse(self.lexicon, text, &arena)?, String::new())
        };
        let span = |error: &SyntaxError| Span::new(file, error.found.span.range());
        let expected = |error: &SyntaxError| -> Vec<&str> {
            error.expected.iter().map(|&token| &*self.lexicon.tokens[token as usize].name).collect()
        };
        let errors = parsed.errors.iter().map(|error| {
            let (span, place) = (span(error), sources.place(span(error)));
            json!({ "start": span.start, "end": span.end, "line": place.line, "column": place.column, "expected": expected(error) })
        });
        _ = self.write(&mut output, name, text, &parsed, errors.collect());
        let messages = parsed.errors.iter().map(|error| {
            Diagnostic::error(format!("expected {}", expected(error).join(", ")))
                .at(span(error))
                .render(&sources, self.colour)
        });
        let status = if parsed.errors.is_empty() { Status::Yes } else { Status::Rejected };
        Ok(Outcome { output, messages: messages.collect(), status })
    }

    fn write(&self, out: &mut String, name: &str, text: &str, parsed: &Parsed, errors: Value) -> fmt::Result {
        match (self.format, parsed.tree) {
            (Format::Json, tree) => {
                write!(out, r#"{{"file":{},"tree":"#, json!(name))?;
                match tree {
                    Some(tree) => write_json(out, self.syntax, tree, text)?,
                    None => out.push_str("null"),
                }
                writeln!(out, r#","errors":{errors}}}"#)
            }
            (Format::Tree, Some(tree)) if parsed.errors.is_empty() => write_indented(out, self.syntax, tree, text),
            (Format::Sexp, Some(tree)) if parsed.errors.is_empty() => {
                write_sexp(out, self.syntax, tree, text).and(writeln!(out))
            }
            _ => Ok(()),
        }
    }
}
