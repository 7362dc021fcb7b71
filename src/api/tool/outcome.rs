//! What one input of `elr parse` gives: output, messages and a status.

use std::fmt::{self, Write};
use std::path::Path;

use bumpalo::Bump;
use serde_json::json;

use super::outcome_json::write_object;
use super::{GraphFormat, Purpose, Status};
use crate::api::Parser;
use crate::engines::{AlternativeNames, Mended, Parsed, Trace, Wanted, write_indented, write_sexp};
use crate::grammar::Symbol;
use crate::render::Outline;
use crate::runtime::excerpt::Places;
use crate::runtime::report::Reporter;
use crate::source::{
    Colour, Diagnostic, Limit, Sources, Undecodable, decode_input, display_name, read_file,
};

/// How trees are printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TreeFormat {
    Indented,
    Sexp,
    Json,
    None,
    Picture(GraphFormat),
}

/// How each input is parsed and printed.
pub(crate) struct Job<'j> {
    pub(crate) parser: &'j Parser,
    pub(crate) format: TreeFormat,
    pub(crate) encoding: Option<&'j str>,
    pub(crate) colour: Colour,
    pub(crate) purpose: Purpose,
    /// Whether the tree of a rejected input is printed.
    pub(crate) partial: bool,
    /// Without these, alternatives are shown by their numbers.
    pub(crate) names: Option<&'j AlternativeNames>,
}

pub(crate) struct Outcome {
    pub(crate) output: String,
    pub(crate) messages: Vec<String>,
    pub(crate) status: Status,
}

/// The errors of one input beyond this many are counted and not shown. JSON has them all.
const MOST_MESSAGES: usize = 20;

impl Job<'_> {
    pub(crate) fn run(&self, path: &Path) -> Outcome {
        let name = display_name(path);
        self.parse(path, &name)
            .unwrap_or_else(|fault| self.unparsed(&name, *fault))
    }

    /// The outcome for an input that could not be read, or on which a limit was reached.
    fn unparsed(&self, name: &str, fault: Undecodable) -> Outcome {
        let mut diagnostic = fault.diagnostic;
        let mut bytes = 0..0;
        let mut line = 1;
        let mut column = 1;
        if let Some(invalid) = fault.invalid {
            bytes = invalid.offset..invalid.offset + 1;
            (line, column) = Places::new(&invalid.before).of(invalid.before.len() as u32);
            diagnostic = diagnostic.note(format!("it stands at {line}:{column}"));
        }
        let mut output = String::new();
        if self.format == TreeFormat::Json {
            let error = json!({
                "start": bytes.start,
                "end": bytes.end,
                "line": line,
                "column": column,
                "expected": [],
                "message": diagnostic.message,
            });
            output = format!(
                "{}\n",
                json!({ "file": name, "tree": null, "errors": [error] })
            );
        }
        Outcome {
            output,
            messages: vec![self.render(&diagnostic)],
            status: Status::of(&diagnostic.into()),
        }
    }

    fn parse(&self, path: &Path, name: &str) -> Result<Outcome, Box<Undecodable>> {
        let Parser {
            lexicon, limits, ..
        } = self.parser;
        let bytes = read_file(path, Limit::InputSize, limits)?;
        let text = &decode_input(name, bytes, self.encoding)?;
        limits.check(Limit::InputSize, text.len())?;

        let arena = Bump::new();
        let engine = self.parser.engine();
        let untraced = |wanted| Ok((engine.parse(lexicon, text, &arena, wanted)?, None));
        let result: Result<_, Diagnostic> = match self.purpose {
            Purpose::Parse if self.format == TreeFormat::None => untraced(Wanted::Errors),
            Purpose::Parse => untraced(Wanted::Everything),
            Purpose::Trace => {
                (engine.trace(lexicon, text, &arena)).map(|(parsed, trace)| (parsed, Some(trace)))
            }
        };
        let (parsed, trace) =
            result.map_err(|refusal| refusal.note(format!("while parsing {name}")))?;

        let mut reporter = Reporter::new(lexicon, text);
        let mut output = String::new();
        // Writing to a string does not fail.
        _ = match self.format {
            TreeFormat::Json => write_object(
                &mut output,
                self,
                name,
                text,
                &parsed,
                trace.as_ref(),
                &mut reporter,
            ),
            _ => self.write_tree(&mut output, text, &parsed, trace.as_ref()),
        };
        let mut messages = self.error_messages(name, text, &parsed, &mut reporter);
        messages.extend(self.ambiguity_warning(name, &parsed, &mut reporter));
        let status = if parsed.errors.is_empty() {
            Status::Yes
        } else {
            Status::Rejected
        };
        Ok(Outcome {
            output,
            messages,
            status,
        })
    }

    fn write_tree(
        &self,
        out: &mut String,
        text: &str,
        parsed: &Parsed,
        trace: Option<&Trace>,
    ) -> fmt::Result {
        if let Some(trace) = trace {
            write!(out, "{trace}")?;
        }
        let is_shown = parsed.errors.is_empty() || self.partial;
        let Some(tree) = parsed.tree.filter(|_| is_shown) else {
            return Ok(());
        };
        let syntax = self.parser.syntax();
        let mended = Mended {
            tree,
            skipped: &parsed.skipped(),
            names: self.names,
        };
        match self.format {
            TreeFormat::Indented => write_indented(out, syntax, mended, text),
            TreeFormat::Sexp => {
                write_sexp(out, syntax, mended, text)?;
                writeln!(out)
            }
            TreeFormat::Picture(format) => {
                let outline = Outline::of(syntax, tree, text);
                out.write_str(&match format {
                    GraphFormat::Dot => outline.dot(),
                    GraphFormat::Svg => outline.svg().document("Parse tree"),
                })
            }
            TreeFormat::Json | TreeFormat::None => Ok(()),
        }
    }

    fn error_messages(
        &self,
        name: &str,
        text: &str,
        parsed: &Parsed,
        reporter: &mut Reporter,
    ) -> Vec<String> {
        let heading = match self.colour {
            Colour::On => "\x1b[1;91merror\x1b[0m",
            Colour::Off => "error",
        };
        let mut messages = Vec::new();
        for error in parsed.errors.iter().take(MOST_MESSAGES) {
            let mut report = reporter.report(error);
            name.clone_into(&mut report.file);
            messages.push(format!("{heading}: {report}\n"));
        }
        let looks_wide = self.encoding.is_none() && text.bytes().take(4).any(|byte| byte == 0);
        if looks_wide && !parsed.errors.is_empty() {
            let doubt = Diagnostic::warning(format!(
                "{name} has a zero byte at its start, as UTF-16 and UTF-32 have"
            ))
            .help("name its encoding, as in `--encoding utf-16le`");
            messages.push(self.render(&doubt));
        }
        if parsed.errors.len() > MOST_MESSAGES {
            let total =
                Diagnostic::error(format!("{name} has {} errors in all", parsed.errors.len()))
                    .help("`--format json` lists them");
            messages.push(self.render(&total));
        }
        messages
    }

    /// One warning for an ambiguous input, at the first innermost node that has another derivation.
    fn ambiguity_warning(
        &self,
        name: &str,
        parsed: &Parsed,
        reporter: &mut Reporter,
    ) -> Option<String> {
        // With `%glr` the author knows of ambiguities, and has accepted how a tree is chosen.
        if self.parser.syntax().choice.is_generalised {
            return None;
        }
        let (first, others) = parsed.ambiguities.split_first()?;
        let rule = self.parser.syntax().name(Symbol::Rule(first.rule));
        let mut message =
            format!("the input is ambiguous: `{rule}` matches this in more than one way");
        if !others.is_empty() {
            message += &format!(" (the first of {} such places)", parsed.ambiguities.len());
        }
        let mut report = reporter.remark(first.span, message);
        name.clone_into(&mut report.file);
        let heading = match self.colour {
            Colour::On => "\x1b[1;93mwarning\x1b[0m",
            Colour::Off => "warning",
        };
        Some(format!("{heading}: {report}\n"))
    }

    /// A message that speaks of no place in a grammar.
    fn render(&self, diagnostic: &Diagnostic) -> String {
        diagnostic.render(&Sources::default(), self.colour)
    }
}
