//! The tables as statics. Their `Debug` form is nearly Rust: lists have to be borrowed, and long
//! ones are written as runs, which the compiler expands.

use std::fmt::{Debug, Write};

use crate::tables::format::{Lexicon, NONE, Parser, SKIP};

/// The fields of the format that are arrays, not lists.
const ARRAYS: [&str; 3] = ["classes:", "open:", "close:"];
const WIDTH: usize = 110;
/// The fewest numbers that are written as runs.
const LONG: usize = 500;

pub(super) fn statics(lexicon: &Lexicon, parser: &Parser) -> String {
    format!(
        "pub static LEXICON:Lexicon={};\npub static PARSER:Parser={};\n",
        literal(lexicon),
        literal(parser)
    )
}

fn literal(value: &dyn Debug) -> String {
    let names = [(NONE.to_string(), "NONE"), (SKIP.to_string(), "SKIP")];
    let (debug, mut out, mut line_start) = (format!("{value:?}"), String::new(), 0);
    let (mut rest, mut in_string) = (debug.as_str(), false);
    while let Some(c) = rest.chars().next() {
        let (mut length, mut text) = (c.len_utf8(), None);
        match c {
            '"' => in_string = !in_string,
            '\\' => length += 1,
            _ if in_string => {}
            '[' if ARRAYS.iter().any(|field| out.ends_with(field)) => {}
            '[' => {
                (length, text) = runs(rest).map_or((1, Some("&[".to_owned())), |(read, runs)| {
                    (read, Some(runs))
                })
            }
            ' ' if out.ends_with(',') && out.len() - line_start > WIDTH => {
                (text, line_start) = (Some("\n".to_owned()), out.len())
            }
            ' ' => text = Some(String::new()),
            _ => {
                if let Some((number, name)) =
                    names.iter().find(|(number, _)| rest.starts_with(number))
                {
                    (length, text) = (number.len(), Some((*name).to_owned()));
                }
            }
        }
        let (piece, after) = rest.split_at(length);
        out.push_str(text.as_deref().unwrap_or(piece));
        rest = after;
    }
    out
}

/// If `text` starts with a long list of numbers, the bytes of that list and a call of `expand` for it.
fn runs(text: &str) -> Option<(usize, String)> {
    let end = 1 + text[1..].find(|c: char| !matches!(c, '0'..='9' | ',' | ' '))?;
    let count = text[1..end].matches(',').count() + 1;
    if count < LONG || !text[end..].starts_with(']') {
        return None;
    }
    let (mut out, mut numbers) = (
        format!("&expand::<{count}>(&["),
        text[1..end].split(", ").peekable(),
    );
    for written in 0.. {
        let Some(number) = numbers.next() else { break };
        _ = write!(
            out,
            "{}{number},",
            if written % 24 == 0 { "\n" } else { "" }
        );
        if let repeats @ 1.. = std::iter::from_fn(|| numbers.next_if_eq(&number)).count() {
            _ = write!(out, "-{repeats},");
        }
    }
    Some((end + 1, out + "])"))
}
