//! Reads the ABNF of RFC 5234 and RFC 7405, and the older notation of RFC 822 and RFC 2616.
//!
//! ABNF has no tokens and no free white space, so the grammar gets `%characters`.

mod blanks;
mod core;
mod lists;
mod names;
mod prose;
mod symbols;

pub(in crate::notation) use core::CORE_RULES;
pub(super) use core::{add_core_rules, is_core_rule};

use super::bytes;
use super::pairs::{Kind, Pair, behind, first, parse, rest, take};
use super::reader::Reader;
use super::symbol;
use crate::grammar::{Definition, Directive, Expr};
use crate::notation::dialect::traits::Blanks;
use crate::source::Diagnostic;

/// Reads a text that holds nothing but ABNF.
pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let mut is_surely_abnf = false;
    for pair in reader.parse(Kind::abnf)? {
        if pair.as_rule() != Kind::abnf_rule {
            reader.skip(&pair);
            continue;
        }
        let mut parts = rest(&pair);
        let definition = definition(&mut parts);
        reader.trim(&pair, &mut parts);
        let misprints = reader.reading.misprints.len();
        define(reader, &pair, definition, &parts)?;
        // A slash at the end rather closes a regex.
        let is_sound = reader.reading.misprints.len() == misprints
            && parts.last().map(Pair::as_rule) != Some(Kind::slash);
        let has_mark = definition == Definition::Extension || parts.iter().any(is_mark);
        is_surely_abnf |= is_sound && has_mark;
    }
    if !is_surely_abnf {
        reader.reading.doubts += reader.reading.sound();
    }
    interpret(reader, Blanks::Explicit);
    Ok(())
}

/// Reads one rule from each part of the excerpt, as it is printed. Each part must start with a name and a sign.
pub(super) fn read_passages(reader: &mut Reader) -> Result<(), Diagnostic> {
    for pair in reader.parse(Kind::abnf_passage)? {
        let mut parts = rest(&pair);
        let definition = definition(&mut parts);
        define(reader, &pair, definition, &parts)?;
    }
    Ok(())
}

/// Works out what the rules mean beyond their print. `blanks` is what the document says of white space.
pub(super) fn interpret(reader: &mut Reader, blanks: Blanks) {
    let Some(first_rule) = reader.reading.grammar.rules.first() else {
        return;
    };
    let span = first_rule.name.span;
    reader.declare(Directive::Characters, Vec::new(), span);
    prose::interpret(reader);
    names::unify(&mut reader.reading);
    names::warn_of_spellings_apart(&mut reader.reading);
    bytes::decode_abnf(reader);
    blanks::imply(reader, blanks);
}

/// The symbols in a `line` of an RFC.
pub(super) fn symbols_in(line: &str) -> Vec<Pair<'_>> {
    parse(Kind::abnf_lines, line).map_or_else(|_| Vec::new(), Iterator::collect)
}

fn definition(parts: &mut Vec<Pair>) -> Definition {
    if take(parts, Kind::increments) {
        Definition::Extension
    } else {
        Definition::Whole
    }
}

fn define(
    reader: &mut Reader,
    rule: &Pair,
    definition: Definition,
    parts: &[Pair],
) -> Result<(), Diagnostic> {
    let name = reader.name(&first(rule));
    let body = match rule.as_str().split_once(';') {
        _ if !parts.is_empty() => symbols::expression(reader, name.span, parts),
        // A comment in the place of a body says in words what the rule matches.
        Some((_, comment)) => {
            let words = symbol::prose(&comment.replace(';', " "));
            Ok(Expr::atom(words, name.span))
        }
        None => Err(Diagnostic::error("this rule has no body").at(name.span)),
    };
    reader.define(name, definition, parts, body)
}

/// Whether no other notation has this symbol.
fn is_mark(pair: &Pair) -> bool {
    match pair.as_rule() {
        Kind::slash | Kind::repeat | Kind::exact_string => true,
        Kind::abnf_codes | Kind::abnf_range => pair.as_str().starts_with('%'),
        // A hash before a blank rather opens a comment.
        Kind::comma_list => !behind(pair).starts_with([' ', 'x']),
        _ => CORE_RULES.iter().any(|(name, _)| *name == pair.as_str()),
    }
}
