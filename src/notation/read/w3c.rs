//! Reads the EBNF of the W3C's recommendations, and works out which of the rules are tokens.
//!
//! A recommendation either spells out its white space, as XML does, or has terminals, between
//! which white space is free. Those follow `@terminals`, or have names in capitals, or hold a class.

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::FxHashSet;

use super::body::{Symbol, range};
use super::extent::Ending;
use super::reader::{Kind, Pair, Reader, atom, first, last, prose, rest};
use crate::grammar::{Atom, CharSet, Definition, Directive, Grammar, Name, Origin, Rule};
use crate::notation::survey::{bottom_up, spells_white_space};
use crate::notation::typography::lookalikes::dash_as_member;
use crate::notation::typography::spelling;
use crate::source::{Diagnostic, Span};

/// The comment above the terminals.
pub(in crate::notation) const TERMINALS: &str = "/* Productions for terminals */";
/// Above the first rule, the comment that says that no white space is free.
pub(in crate::notation) const EXPLICIT_SPACE: &str = "/* ws: explicit */";

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let (mut heading, mut explicit) = (None, None);
    let mut classes = Vec::new();
    for pair in reader.parse(Kind::w3c)? {
        match pair.as_rule() {
            Kind::w3c_rule => {
                let name = reader.name(&first(&pair));
                let mut parts = rest(&pair);
                reader.trim(&pair, &mut parts, Ending::BlankLine);
                let semicolon = parts.pop_if(|part| part.as_rule() == Kind::semicolon);
                reader.doubt(semicolon.is_some());
                classes.extend(
                    parts
                        .iter()
                        .filter(|part| part.as_rule() == Kind::w3c_class)
                        .map(Pair::as_str),
                );
                let body = reader.body(name.span, parts.iter().cloned(), symbol);
                reader.define(name, Definition::Whole, &parts, body)?;
            }
            Kind::terminals => heading = Some(reader.span(&pair)),
            Kind::explicit_space => explicit = Some(reader.span(&pair)),
            _ => reader.skip(&pair),
        }
    }
    let defined = reader.reading.defined();
    reader.reading.doubts += classes
        .into_iter()
        .filter(|class| is_like_option(class, &defined))
        .count();
    reader.reading.split_subtractions();
    match explicit.map_or_else(
        || lexis(&reader.reading.grammar, heading),
        Lexis::Characters,
    ) {
        Lexis::Characters(span) => reader.declare(Directive::Characters, Vec::new(), span),
        Lexis::Tokens(names) => reader.declare_names(Directive::Token, names, Origin::Inferred),
    }
    Ok(())
}

/// Whether a class could be the option of another notation.
fn is_like_option(class: &str, defined: &FxHashSet<String>) -> bool {
    let content = spelling::inside(class).trim();
    let is_range = |word: &str| matches!(word.as_bytes(), [_, _, b'\'' | b'"', b'-', _, _, _, ..]);
    let is_quoted = |word: &str| {
        ['"', '\'']
            .iter()
            .any(|&q| word.starts_with(q) && word.ends_with(q))
    };
    let is_literal = |word: &str| word.len() > 2 && is_quoted(word) && !is_range(word);
    content
        .split_whitespace()
        .any(|word| defined.contains(word) || is_literal(word) || word.starts_with(['‘', '“']))
        || (class.starts_with("[ ") && class.ends_with(" ]"))
}

fn symbol(reader: &mut Reader, pair: &Pair) -> Result<Symbol, Diagnostic> {
    Ok(match pair.as_rule() {
        Kind::w3c_class => atom(Atom::Class(class(reader, pair)?)),
        Kind::link => atom(prose(
            pair.as_str()
                .trim_start_matches('[')
                .split(']')
                .next()
                .unwrap_or_default(),
        )),
        _ => reader.symbol(pair)?,
    })
}

fn class(reader: &mut Reader, pair: &Pair) -> Result<CharSet, Diagnostic> {
    let parts: Vec<Pair> = pair
        .clone()
        .into_inner()
        .filter(|part| part.as_rule() != Kind::negated)
        .collect();
    let mut inner = parts.iter().skip(1).take(parts.len().saturating_sub(2));
    let warning =
        inner.find_map(|part| dash_as_member(part.as_str().parse().ok()?, reader.span(part)));
    reader.reading.warnings.extend(warning);
    let member = |pair: Pair| match pair.as_rule() {
        Kind::hex => reader.character(&pair, 16),
        _ if reader.typeset => Ok(spelling::straightened(pair.as_str())
            .chars()
            .next()
            .unwrap_or_default()),
        _ => Ok(pair.as_str().chars().next().unwrap_or_default()),
    };
    let mut ranges: Vec<ClassUnicodeRange> = Vec::new();
    for part in parts {
        let (from, to) = (first(&part), last(&part));
        let atom = match (from.as_rule(), to.as_rule()) {
            (Kind::hex, Kind::hex) => reader.code_range(&part, 16)?,
            _ => range(member(from)?, member(to)?, reader.span(&part))?,
        };
        if let Atom::Class(set) = atom {
            ranges.extend(set.ranges());
        }
    }
    let mut set = CharSet::new(ranges);
    if first(pair).as_rule() == Kind::negated {
        set.negate();
    }
    Ok(set)
}

/// Where a grammar's tokens are.
pub(in crate::notation) enum Lexis {
    /// There are none, as this place shows.
    Characters(Span),
    Tokens(Vec<Name>),
}

/// What the rules tell of their tokens. The terminals follow `heading`, if there is one.
pub(in crate::notation) fn lexis(grammar: &Grammar, heading: Option<Span>) -> Lexis {
    let regular: FxHashSet<&str> = bottom_up(grammar)
        .into_iter()
        .map(|rule| rule.name.text.as_str())
        .collect();
    let in_capitals = |rule: &Rule| !rule.name.text.contains(char::is_lowercase);
    let capitals_tell = grammar
        .rules
        .first()
        .is_some_and(|start| !in_capitals(start));
    let is_terminal = |rule: &Rule| match heading {
        Some(heading) => rule.name.span > heading,
        None => {
            let has_class = rule
                .body
                .atoms()
                .iter()
                .any(|(atom, _)| matches!(atom, Atom::Class(_) | Atom::Except(..)));
            regular.contains(rule.name.text.as_str())
                && (has_class || (capitals_tell && in_capitals(rule)))
        }
    };
    let syntactic = grammar
        .rules
        .first()
        .into_iter()
        .chain(grammar.rules.iter().filter(|rule| !is_terminal(rule)));
    let is_blank = |atom: &Atom| matches!(atom, Atom::Literal(literal) if literal.text == " ");
    let mut atoms = syntactic.clone().flat_map(|rule| rule.body.atoms());
    if let Some((_, span)) = atoms.find(|(atom, _)| heading.is_none() && is_blank(atom)) {
        return Lexis::Characters(span);
    }
    let used: FxHashSet<&str> = syntactic
        .flat_map(|rule| rule.body.names())
        .map(|(name, _)| name)
        .collect();
    let mut used = grammar
        .rules
        .iter()
        .skip(1)
        .filter(|rule| used.contains(rule.name.text.as_str()));
    let tokens = used
        .clone()
        .filter(|rule| is_terminal(rule))
        .map(|rule| rule.name.clone())
        .collect();
    let space = used.find(|rule| heading.is_none() && spells_white_space(&rule.body));
    space.map_or(Lexis::Tokens(tokens), |space| {
        Lexis::Characters(space.name.span)
    })
}
