//! The object that `elr parse --format json` prints for an input.
//!
//! It is written piece by piece, as a tree may be too deep for a library that recurses.

use std::fmt::{self, Write};

use serde_json::{Value, json};

use super::Job;
use crate::engines::{Mended, Parsed, Trace, write_json};
use crate::grammar::Symbol;
use crate::runtime::diagnose::SyntaxError;
use crate::runtime::report::Reporter;
use crate::source::Quoted;

pub(super) fn write_object(
    out: &mut String,
    job: &Job,
    file: &str,
    text: &str,
    parsed: &Parsed,
    trace: Option<&Trace>,
    reporter: &mut Reporter,
) -> fmt::Result {
    let syntax = job.parser.syntax();
    write!(out, r#"{{"file":{}"#, Quoted(file))?;
    if let Some(trace) = trace {
        let step = |[stack, input, action]: &[String; 3]| json!({ "stack": stack, "input": input, "action": action });
        write!(
            out,
            r#","trace":{}"#,
            trace.rows.iter().map(step).collect::<Value>()
        )?;
    }

    out.push_str(r#","tree":"#);
    match parsed.tree {
        Some(tree) => {
            let mended = Mended {
                tree,
                skipped: &parsed.skipped(),
                names: job.names,
            };
            write_json(out, syntax, mended, text)?;
        }
        None => out.push_str("null"),
    }

    out.push_str(r#","errors":["#);
    for (index, error) in parsed.errors.iter().enumerate() {
        let comma = if index > 0 { "," } else { "" };
        write!(out, "{comma}{}", error_object(error, reporter))?;
    }
    out.push(']');

    if !parsed.ambiguities.is_empty() {
        let places = parsed.ambiguities.iter().map(|node| {
            let rule = syntax.name(Symbol::Rule(node.rule));
            json!({ "rule": rule, "start": node.span.start, "end": node.span.end })
        });
        write!(out, r#","ambiguities":{}"#, places.collect::<Value>())?;
    }
    writeln!(out, "}}")
}

fn error_object(error: &SyntaxError, reporter: &mut Reporter) -> String {
    let list = |names: Vec<&str>| {
        let quoted: Vec<String> = names
            .into_iter()
            .map(|name| Quoted(name).to_string())
            .collect();
        quoted.join(",")
    };
    let start = error.found.span.start;
    let end = error.found.span.end;
    let (line, column) = reporter.places.of(start);
    let expected = list(reporter.names(&error.expected));
    let message = reporter.message(error);
    let inserted = list(
        error
            .repair
            .inserted
            .iter()
            .map(|&kind| reporter.name(kind))
            .collect(),
    );
    let skipped = error
        .repair
        .skipped
        .map(|span| json!({ "start": span.start, "end": span.end }));
    format!(
        r#"{{"start":{start},"end":{end},"line":{line},"column":{column},"expected":[{expected}],"message":{},"inserted":[{inserted}],"skipped":{}}}"#,
        Quoted(&message),
        json!(skipped)
    )
}
