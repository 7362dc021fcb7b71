//! Reads Wirth's EBNF, as the reports on Oberon, Modula-2, Pascal, Go and Lua vary it.
//!
//! Rules end with a period if most of them do, and else where the next rule or paragraph starts.

use super::body::{Symbol, after};
use super::elr::verbatim_literal;
use super::extent::Ending;
use super::reader::{Kind, Pair, Reader, before, first, last, literal, rest, take};
use crate::grammar::{Case, Definition, Name};
use crate::source::{Diagnostic, Span, quoted};

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let pairs = reader.parse(Kind::wirth)?;
    let rules = pairs
        .clone()
        .filter(|pair| pair.as_rule() == Kind::wirth_rule);
    let with_equals = rules
        .clone()
        .next()
        .is_some_and(|rule| take(&mut rest(&rule), Kind::equals));
    let ends = rules
        .clone()
        .filter(|rule| is_terminator(&last(rule)))
        .count();
    let terminated = 2 * ends + usize::from(with_equals) > rules.clone().count();
    let unknown = unknown_terminator(reader, rules.collect());
    for pair in pairs {
        if pair.as_rule() != Kind::wirth_rule {
            reader.skip(&pair);
            continue;
        }
        let name = reader.name(&first(&pair));
        let mut parts = rest(&pair);
        let definition = if take(&mut parts, Kind::adds) {
            Definition::Extension
        } else {
            Definition::Whole
        };
        let (equals, produces) = (
            take(&mut parts, Kind::equals),
            take(&mut parts, Kind::produces),
        );
        let terminator = parts
            .pop_if(|part| is_terminator(part))
            .map(|part| part.as_rule());
        if terminator.is_none() || !terminated {
            reader.trim(&pair, &mut parts, Ending::BlankLine);
        }
        if unknown.is_some() && unknown == Some(text_of(last_signs(&parts))) {
            parts.truncate(parts.len() - last_signs(&parts).len());
            reader.doubt(true);
        } else if terminator.is_none() && terminated {
            lacks_terminator(reader, &name, &parts, '.');
        }
        reader.doubt(equals && terminator != Some(Kind::period));
        reader.doubt(produces && first(&pair).as_rule() == Kind::angle_name);
        for comma in parts.extract_if(.., |part| part.as_rule() == Kind::comma) {
            reader.doubt(true);
            reader.warn(
                Diagnostic::warning("this comma has no meaning, and is passed over")
                    .at(reader.span(&comma)),
            );
        }
        let body = reader.body(name.span, parts.iter().cloned(), symbol);
        reader.define(name, definition, &parts, body)?;
    }
    Ok(())
}

pub(super) fn is_terminator(pair: &Pair) -> bool {
    matches!(
        pair.as_rule(),
        Kind::period | Kind::semicolon | Kind::mirrored
    )
}

/// The signs with no meaning that most of `rules` end with.
fn unknown_terminator(reader: &mut Reader, rules: Vec<Pair>) -> Option<String> {
    let bodies: Vec<Vec<Pair>> = rules.iter().map(rest).collect();
    let endings = || bodies.iter().map(|parts| last_signs(parts));
    let first = endings().find(|signs| !signs.is_empty())?;
    let text = text_of(first);
    if 2 * endings().filter(|signs| text_of(signs) == text).count() <= rules.len() {
        return None;
    }
    let span = first
        .iter()
        .map(|sign| reader.span(sign))
        .reduce(Span::to)?;
    reader.warn(
        Diagnostic::warning(format!(
            "`{text}` is taken for the end of a rule, here and below"
        ))
        .at(span),
    );
    Some(text)
}

fn last_signs<'p, 'a>(parts: &'p [Pair<'a>]) -> &'p [Pair<'a>] {
    let is_sign = |part: &Pair| {
        part.as_rule() == Kind::stray && !part.as_str().contains(char::is_alphanumeric)
    };
    parts
        .rsplit(|part| !is_sign(part))
        .next()
        .unwrap_or_default()
}

fn text_of(parts: &[Pair]) -> String {
    parts.iter().map(Pair::as_str).collect()
}

pub(super) fn lacks_terminator(reader: &mut Reader, name: &Name, parts: &[Pair], terminator: char) {
    let end = after(parts.last().map_or(name.span, |part| reader.span(part)));
    let message = format!("the rule `{}` has no `{terminator}` at its end", name.text);
    reader.warn(Diagnostic::warning(message).label(end, "it is taken to end here"));
}

fn symbol(reader: &mut Reader, pair: &Pair) -> Result<Symbol, Diagnostic> {
    match pair.as_rule() {
        Kind::literal => {
            let text = verbatim_literal(reader, pair);
            let Some(sign) = padded_sign(&text) else {
                return Ok(literal(text, Case::Exact));
            };
            let message = format!(
                "the blank in this literal is taken for a misprint of {}",
                quoted(sign)
            );
            reader.warn(Diagnostic::warning(message).at(reader.span(pair)));
            Ok(literal(sign.to_owned(), Case::Exact))
        }
        Kind::regex => {
            // Where the own notation fits too, it is meant.
            reader.doubt(true);
            reader.symbol(pair)
        }
        _ => {
            // `[a-z]` would be an option on a name.
            let is_range = matches!(
                pair.as_str().as_bytes(),
                [_, b'-', _] | [_, b'-', _, _, b'-', ..]
            );
            reader.doubt(is_range && pair.as_rule() == Kind::name && before(pair).ends_with('['));
            reader.symbol(pair)
        }
    }
}

/// The punctuation in a literal that starts with a blank, and so could never follow skipped white space.
pub(in crate::notation) fn padded_sign(text: &str) -> Option<&str> {
    let sign = text.strip_prefix(' ')?.trim_matches(' ');
    (!sign.is_empty() && sign.bytes().all(|byte| byte.is_ascii_punctuation())).then_some(sign)
}
