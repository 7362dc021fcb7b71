//! The tables as statics. Their `Debug` form is Rust already, but that lists have to be borrowed.

use std::fmt::Debug;

use crate::tables::format::{Lexicon, NONE, Parser, SKIP};

/// The fields of the format that are arrays, not lists.
const ARRAYS: [&str; 3] = ["classes: ", "open: ", "close: "];
const WIDTH: usize = 100;

pub(super) fn statics(lexicon: &Lexicon, parser: &Parser) -> String {
    let (lexicon, parser) = (literal(lexicon), literal(parser));
    format!(
        "use super::engine::format::*;\n\n\
         pub static LEXICON: Lexicon = {lexicon};\n\npub static PARSER: Parser = {parser};\n"
    )
}

fn literal(value: &dyn Debug) -> String {
    let names = [(NONE.to_string(), "NONE"), (SKIP.to_string(), "SKIP")];
    let (debug, mut out, mut line_start) = (format!("{value:?}"), String::new(), 0);
    let (mut rest, mut in_string) = (debug.as_str(), false);
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        match c {
            '"' => in_string = !in_string,
            '\\' => length += 1,
            _ if in_string => {}
            '[' if !ARRAYS.iter().any(|field| out.ends_with(field)) => out.push('&'),
            ' ' if out.ends_with(',') && out.len() - line_start > WIDTH => {
                out.push_str("\n   ");
                line_start = out.len();
            }
            _ => {}
        }
        let named = names.iter().find(|(number, _)| !in_string && rest.starts_with(number));
        let (piece, after) = rest.split_at(named.map_or(length, |(number, _)| number.len()));
        out.push_str(named.map_or(piece, |(_, name)| name));
        rest = after;
    }
    out
}
