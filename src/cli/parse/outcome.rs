//! What one input gives: output, messages and a status.

use std::fmt::{self, Write};
use std::path::Path;

use bumpalo::Bump;
use serde_json::{Value, json};

use super::Status;
use crate::engines::{Engine, Mended, Parsed, Trace, write_indented, write_json, write_sexp};
use crate::grammar::{Symbol, Syntax};
use crate::library::read_file;
use crate::render::Outline;
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::excerpt::Places;
use crate::runtime::report::Reporter;
use crate::runtime::token::Span;
use crate::source::{
    Colour, Diagnostic, Limit, Limits, Quoted, Sources, Undecodable, decode_input, quoted,
};
use crate::tables::format::Lexicon;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::cli) enum Format {
    /// Indented, for people
    Tree,
    /// An S-expression on one line
    Sexp,
    /// An object with "tree" and "errors" on one line
    Json,
    /// Nothing; only the errors and the exit status
    None,
    /// For `elr diagram --tree`.
    #[value(skip)]
    Dot,
    #[value(skip)]
    Svg,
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
    /// Whether the tree of a rejected input is printed.
    pub(super) partial: bool,
}

pub(super) struct Outcome {
    pub(super) output: String,
    pub(super) messages: Vec<String>,
    pub(super) status: Status,
}

/// The errors of one input beyond this many are counted and not shown. JSON has them all.
const MOST_MESSAGES: usize = 20;

impl Job<'_> {
    pub(super) fn run(&self, path: &Path) -> Outcome {
        let name = if path == Path::new("-") {
            "<stdin>".to_owned()
        } else {
            path.display().to_string()
        };
        self.parse(path, &name).unwrap_or_else(|fault| {
            let Undecodable { diagnostic, invalid } = *fault;
            let (start, end, (line, column)) = invalid.map_or((0, 0, (1, 1)), |(offset, before)| {
                (offset, offset + 1, Places::new(&before).of(before.len() as u32))
            });
            let error = json!({
                "start": start, "end": end, "line": line, "column": column, "expected": [], "message": diagnostic.message
            });
            let object = json!({ "file": name, "tree": null, "errors": [error] });
            let diagnostic = if end > 0 { diagnostic.note(format!("it stands at {line}:{column}")) } else { diagnostic };
            Outcome {
                output: if self.format == Format::Json { format!("{object}\n") } else { String::new() },
                messages: vec![diagnostic.render(&Sources::default(), self.colour)],
                status: Status::of(&diagnostic),
            }
        })
    }

    fn parse(&self, path: &Path, name: &str) -> Result<Outcome, Box<Undecodable>> {
        let text = &decode_input(
            name,
            read_file(path, Limit::InputSize, self.limits)?,
            self.encoding,
        )?;
        self.limits.check(Limit::InputSize, text.len())?;
        let arena = Bump::new();
        let (parsed, trace) = if self.trace {
            self.engine
                .trace(self.lexicon, text, &arena)
                .map(|(parsed, trace)| (parsed, Some(trace)))?
        } else {
            (self.engine.parse(self.lexicon, text, &arena)?, None)
        };
        let mut reporter = Reporter::new(self.lexicon, text);
        let mut output = String::new();
        _ = self.begin(&mut output, name, trace.as_ref());
        _ = self.write(&mut output, text, &parsed, &mut reporter);
        let heading = if self.colour == Colour::On {
            "\x1b[1;91merror\x1b[0m"
        } else {
            "error"
        };
        let mut messages = Vec::new();
        for error in parsed.errors.iter().take(MOST_MESSAGES) {
            let mut report = reporter.report(error);
            name.clone_into(&mut report.file);
            messages.push(format!("{heading}: {report}\n"));
        }
        if !parsed.errors.is_empty()
            && self.encoding.is_none()
            && text.bytes().take(4).any(|byte| byte == 0)
        {
            let doubt = Diagnostic::warning(format!(
                "{name} has a zero byte at its start, as UTF-16 and UTF-32 have"
            ));
            messages.push(
                doubt
                    .help("name its encoding, as in `--encoding utf-16le`")
                    .render(&Sources::default(), self.colour),
            );
        }
        if parsed.errors.len() > MOST_MESSAGES {
            let rest =
                Diagnostic::error(format!("{name} has {} errors in all", parsed.errors.len()));
            messages.push(
                rest.help("`--format json` lists them")
                    .render(&Sources::default(), self.colour),
            );
        }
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

    /// One warning for an ambiguous input, at the first innermost node that has another derivation.
    fn ambiguity_warning(
        &self,
        name: &str,
        parsed: &Parsed,
        reporter: &mut Reporter,
    ) -> Option<String> {
        let (first, others) = parsed.ambiguities.split_first()?;
        let rule = self.syntax.name(Symbol::Rule(first.rule));
        let mut message =
            format!("the input is ambiguous: `{rule}` matches this in more than one way");
        if !others.is_empty() {
            message += &format!(" (the first of {} such places)", parsed.ambiguities.len());
        }
        let mut report = reporter.remark(first.span, message);
        name.clone_into(&mut report.file);
        let heading = if self.colour == Colour::On {
            "\x1b[1;93mwarning\x1b[0m"
        } else {
            "warning"
        };
        Some(format!("{heading}: {report}\n"))
    }

    /// What comes before the tree.
    fn begin(&self, out: &mut String, name: &str, trace: Option<&Trace>) -> fmt::Result {
        if self.format != Format::Json {
            return trace.map_or(Ok(()), |trace| write!(out, "{trace}"));
        }
        write!(out, r#"{{"file":{},"#, Quoted(name))?;
        let step = |[stack, input, action]: &[String; 3]| json!({ "stack": stack, "input": input, "action": action });
        trace.map_or(Ok(()), |trace| {
            write!(
                out,
                r#""trace":{},"#,
                trace.rows.iter().map(step).collect::<Value>()
            )
        })
    }

    fn write(
        &self,
        out: &mut String,
        text: &str,
        parsed: &Parsed,
        reporter: &mut Reporter,
    ) -> fmt::Result {
        let skipped: Vec<_> = parsed
            .errors
            .iter()
            .filter_map(|error| error.repair.skipped)
            .collect();
        let is_shown = parsed.errors.is_empty() || self.partial;
        match (self.format, parsed.tree.map(|tree| Mended(tree, &skipped))) {
            (Format::Json, tree) => {
                out.push_str(r#""tree":"#);
                match tree {
                    Some(tree) => write_json(out, self.syntax, tree, text)?,
                    None => out.push_str("null"),
                }
                out.push_str(r#","errors":["#);
                for (index, error) in parsed.errors.iter().enumerate() {
                    out.push_str(if index > 0 { "," } else { "" });
                    write_error(out, error, reporter)?;
                }
                for (index, node) in parsed.ambiguities.iter().enumerate() {
                    out.push_str(if index > 0 {
                        ","
                    } else {
                        r#"],"ambiguities":["#
                    });
                    let (Span { start, end }, rule) =
                        (node.span, self.syntax.name(Symbol::Rule(node.rule)));
                    write!(
                        out,
                        r#"{{"rule":{},"start":{start},"end":{end}}}"#,
                        Quoted(rule)
                    )?;
                }
                writeln!(out, "]}}")
            }
            (Format::Tree, Some(tree)) if is_shown => write_indented(out, self.syntax, tree, text),
            (Format::Sexp, Some(tree)) if is_shown => {
                write_sexp(out, self.syntax, tree, text).and(writeln!(out))
            }
            (Format::Dot | Format::Svg, Some(Mended(tree, _))) if parsed.errors.is_empty() => {
                let outline = Outline::of(self.syntax, tree, text);
                out.write_str(&if self.format == Format::Dot {
                    outline.dot()
                } else {
                    outline.svg().document("Parse tree")
                })
            }
            _ => Ok(()),
        }
    }
}

fn write_error(out: &mut String, error: &SyntaxError, reporter: &mut Reporter) -> fmt::Result {
    let list = |names: Vec<&str>| names.into_iter().map(quoted).collect::<Vec<_>>().join(",");
    let (Span { start, end }, repair) = (error.found.span, &error.repair);
    let (line, column) = reporter.places.of(start);
    write!(
        out,
        r#"{{"start":{start},"end":{end},"line":{line},"column":{column},"#
    )?;
    let (expected, message) = (
        list(reporter.names(&error.expected)),
        reporter.message(error),
    );
    let inserted = list(
        repair
            .inserted
            .iter()
            .map(|&kind| reporter.name(kind))
            .collect(),
    );
    write!(
        out,
        r#""expected":[{expected}],"message":{},"inserted":[{inserted}],"#,
        Quoted(&message)
    )?;
    match repair.skipped {
        Some(Span { start, end }) => write!(out, r#""skipped":{{"start":{start},"end":{end}}}}}"#),
        None => write!(out, r#""skipped":null}}"#),
    }
}
