//! Reads the EBNF of ISO 14977. A special sequence is prose, unless it gives codes as in `? U+000A ?`.

use super::body::{Bracket, Operator, Symbol};
use super::reader::{Kind, Pair, Reader, atom, first, literal, prose, rest};
use super::wirth::{is_terminator, lacks_terminator};
use crate::grammar::{Atom, Bounds, Case, Definition};
use crate::notation::typography::spelling;
use crate::source::Diagnostic;

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let mut phrases = Vec::new();
    let mut commas = false;
    for pair in reader.parse(Kind::iso)? {
        if pair.as_rule() != Kind::iso_rule {
            reader.skip(&pair);
            continue;
        }
        let name = reader.name(&first(&pair));
        let mut parts = rest(&pair);
        let terminator = parts
            .pop_if(|part| is_terminator(part))
            .map(|part| part.as_rule());
        if terminator.is_none() {
            lacks_terminator(reader, &name, &parts, ';');
        }
        let count = parts.len();
        parts.retain(|part| part.as_rule() != Kind::comma);
        commas |= parts.len() < count;
        reader.doubt(
            terminator.is_none() || (terminator == Some(Kind::period) && parts.len() == count),
        );
        let words = parts
            .iter()
            .filter(|part| part.as_rule() == Kind::wrapped_words);
        phrases.extend(
            words
                .filter(|words| words.as_str().contains(char::is_whitespace))
                .map(|words| reader.name(words)),
        );
        let body = reader.body(name.span, parts.iter().cloned(), symbol);
        reader.define(name, Definition::Whole, &parts, body)?;
    }
    // With no comma anywhere, words that name no rule are rather a sequence.
    let defined = reader.reading.defined();
    reader.reading.forced = !commas && phrases.iter().any(|phrase| !defined.contains(&phrase.text));
    reader.reading.split_subtractions();
    Ok(())
}

fn symbol(reader: &mut Reader, pair: &Pair) -> Result<Symbol, Diagnostic> {
    Ok(match pair.as_rule() {
        Kind::wrapped_words => atom(Atom::Name(reader.name(pair).text)),
        Kind::iso_bar => Symbol::Bar,
        Kind::iso_open_option => Symbol::Open(Bracket::Square),
        Kind::iso_close_option => Symbol::Close(Bracket::Square, Some(Operator::Option)),
        Kind::iso_open_repeat => Symbol::Open(Bracket::Curly),
        Kind::iso_close_repeat => {
            Symbol::Close(Bracket::Curly, Some(Operator::Repeat(Bounds::STAR)))
        }
        Kind::at_least_once => Symbol::Close(Bracket::Curly, Some(Operator::Repeat(Bounds::PLUS))),
        Kind::times => {
            let min = reader.number(&first(pair))?;
            Symbol::Prefix(Bounds {
                min,
                max: Some(min),
            })
        }
        Kind::special => atom(prose(spelling::inside(pair.as_str()))),
        Kind::special_codes if rest(pair).is_empty() => {
            literal(reader.codes(pair, 16)?, Case::Exact)
        }
        Kind::special_codes => atom(reader.code_range(pair, 16)?),
        _ => reader.symbol(pair)?,
    })
}
