//! Reads those prose values that follow a fixed pattern. All others stay prose, for an overlay to define.
//!
//! | Prose | Is read as |
//! |---|---|
//! | `<CRLF>` | The rule of that name |
//! | `<any CHAR except CTLs or separators>` | `CHAR - ( CTL \| separators )` |
//! | `<US-ASCII CR, carriage return (13)>` | `%x0D` |
//! | `<any US-ASCII digit "0".."9">` | `"0".."9"` |
//! | `0<anything>` | Nothing |

use std::ops::RangeInclusive;

use regex_syntax::hir::ClassUnicodeRange;
use rustc_hash::FxHashSet;

use super::is_core_rule;
use crate::grammar::{Atom, Bounds, Case, CharSet, Expr, ExprKind, Literal};
use crate::notation::dialect::traits::Angles;
use crate::notation::read::reader::Reader;
use crate::notation::read::symbol::cased;
use crate::source::{Diagnostic, Span};

/// What RFC 822 and RFC 2616 say in words alone. Many later RFCs have copied these.
const PHRASES: [(&str, &[RangeInclusive<char>]); 10] = [
    ("any 8-bit sequence of data", &['\0'..='\u{ff}']),
    ("any ASCII character", &['\0'..='\u{7f}']),
    ("any ASCII alphabetic character", &['A'..='Z', 'a'..='z']),
    ("any ASCII decimal digit", &['0'..='9']),
    (
        "any ASCII control character and DEL",
        &['\0'..='\u{1f}', '\u{7f}'..='\u{7f}'],
    ),
    ("ASCII CR, carriage return", &['\r'..='\r']),
    ("ASCII LF, linefeed", &['\n'..='\n']),
    ("ASCII SP, space", &[' '..=' ']),
    ("ASCII HT, horizontal-tab", &['\t'..='\t']),
    ("ASCII quote mark", &['"'..='"']),
];

pub(super) fn interpret(reader: &mut Reader) {
    let mut rules = std::mem::take(&mut reader.reading.grammar.rules);
    let names = Names(
        rules
            .iter()
            .map(|rule| rule.name.text.to_lowercase())
            .collect(),
    );
    let atoms = rules.iter().flat_map(|rule| {
        let atoms = rule.body.atoms().into_iter();
        atoms.filter(|(atom, _)| names.is_in_angles(atom, &rule.name.text))
    });
    let first_name = atoms.map(|(_, span)| span).next();
    let angles = reader.decide(first_name.map_or(Angles::Prose, |_| Angles::Name));

    let mut first_guess = None;
    let unread = reader
        .reading
        .misprints
        .iter()
        .filter_map(|one| one.rule.as_ref());
    let unread: FxHashSet<Span> = unread.map(|name| name.span).collect();
    for rule in rules
        .iter_mut()
        .filter(|rule| !unread.contains(&rule.name.span))
    {
        let mut prose = Prose {
            names: &names,
            rule: &rule.name.text,
            angles,
            first_guess: &mut first_guess,
        };
        prose.interpret(&mut rule.body);
    }
    reader.reading.grammar.rules = rules;
    if let Some(span) = first_guess {
        let warning =
            Diagnostic::warning("a name in angle brackets is taken for the rule").at(span);
        reader.warn_of_guess(warning, Angles::Prose, "it is prose");
    }
}

/// The names of the rules, in lower case.
struct Names(FxHashSet<String>);

impl Names {
    fn has(&self, name: &str) -> bool {
        self.0.contains(&name.to_lowercase()) || is_core_rule(name)
    }

    /// Whether `atom` is prose that only names a rule other than its own.
    fn is_in_angles(&self, atom: &Atom, own: &str) -> bool {
        matches!(atom, Atom::Prose(words) if self.has(words) && !words.eq_ignore_ascii_case(own))
    }
}

struct Prose<'a> {
    names: &'a Names,
    rule: &'a str,
    angles: Angles,
    first_guess: &'a mut Option<Span>,
}

impl Prose<'_> {
    fn interpret(&mut self, expr: &mut Expr) {
        let span = expr.span;
        match &mut expr.kind {
            ExprKind::Sequence(parts) | ExprKind::Choice(parts) => {
                parts.iter_mut().for_each(|part| self.interpret(part))
            }
            // What is never there needs no definition.
            ExprKind::Repeat(body, Bounds { max: Some(0), .. }) => match &body.kind {
                ExprKind::Atom(Atom::Prose(words)) if self.names.has(words) => {
                    body.kind = ExprKind::Atom(Atom::Name(words.clone()))
                }
                ExprKind::Atom(Atom::Prose(_)) => expr.kind = ExprKind::Sequence(Vec::new()),
                _ => {}
            },
            ExprKind::Option(body) | ExprKind::Repeat(body, _) => self.interpret(body),
            ExprKind::Atom(atom) => {
                if let Some(meaning) = self.meaning(atom, span) {
                    expr.kind = meaning.kind;
                }
            }
            ExprKind::Diagram(_) => {}
        }
    }

    fn meaning(&mut self, atom: &Atom, span: Span) -> Option<Expr> {
        let Atom::Prose(words) = atom else {
            return None;
        };
        if self.angles == Angles::Name && self.names.is_in_angles(atom, self.rule) {
            self.first_guess.get_or_insert(span);
            return Some(Expr::atom(Atom::Name(words.clone()), span));
        }
        let by_codes = characters(words).map(|set| match set.literal() {
            Some(text) => Atom::Literal(Literal::exact(String::from_utf8_lossy(&text))),
            None => Atom::Class(set),
        });
        by_codes
            .map(|atom| Expr::atom(atom, span))
            .or_else(|| self.difference(words, span))
    }

    /// `any A except B, C or D, but including E`
    fn difference(&self, words: &str, span: Span) -> Option<Expr> {
        let words = words.strip_prefix("any ").unwrap_or(words);
        let mut joints = [" except ", " excepting ", " excluding "].into_iter();
        let (whole, rest) = joints.find_map(|joint| words.split_once(joint))?;
        let (excluded, included) = rest.split_once(" including ").unwrap_or((rest, ""));
        let whole = self.term(whole.trim_end_matches(','), span)?;
        let excluded = self
            .terms(excluded, span)
            .filter(|terms| !terms.is_empty())?;
        let difference = Atom::Except(Box::new(whole), Box::new(Expr::choice(excluded, span)));
        let mut alternatives = vec![Expr::atom(difference, span)];
        alternatives.extend(self.terms(included, span)?);
        Some(Expr::choice(alternatives, span))
    }

    /// The terms of an enumeration, if each is understood.
    fn terms(&self, words: &str, span: Span) -> Option<Vec<Expr>> {
        let words = words
            .split_whitespace()
            .map(|word| word.strip_suffix(',').unwrap_or(word));
        let terms = words.filter(|word| !["and", "or", "but", "&", ""].contains(word));
        terms.map(|word| self.term(word, span)).collect()
    }

    /// A name, also in the plural, or a string.
    fn term(&self, word: &str, span: Span) -> Option<Expr> {
        let quoted = word
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let atom = match quoted {
            Some(text) if !text.is_empty() => Atom::Literal(cased(text.to_owned(), Case::Ignored)),
            _ if word == "<\">" => Atom::Literal(Literal::exact("\"")),
            _ => {
                let mut names = [Some(word), word.strip_suffix('s')].into_iter().flatten();
                let name = names.find(|name| self.names.has(name))?;
                if name.eq_ignore_ascii_case(self.rule) {
                    return None;
                }
                Atom::Name(name.to_owned())
            }
        };
        Some(Expr::atom(atom, span))
    }
}

/// The characters that `words` give by their codes in US-ASCII, or as a range in quotes.
fn characters(words: &str) -> Option<CharSet> {
    if let Some((_, ranges)) = PHRASES.iter().find(|(phrase, _)| *phrase == words) {
        let ranges = ranges
            .iter()
            .map(|range| ClassUnicodeRange::new(*range.start(), *range.end()));
        return Some(CharSet::new(ranges));
    }
    let description = words
        .strip_prefix("any ")
        .unwrap_or(words)
        .strip_prefix("US-ASCII ")?;
    let restricts = |word: &str| word.starts_with("exc") || ["not", "but", "other"].contains(&word);
    if description.split(' ').any(restricts) {
        return None;
    }
    let last_word = description.rsplit(' ').next()?;
    if let [b'"', from, b'"', b'.', b'.', b'"', to, b'"'] = *last_word.as_bytes() {
        return Some(CharSet::new([ClassUnicodeRange::new(
            from.into(),
            to.into(),
        )]));
    }
    let mut ranges = Vec::new();
    for bracket in description.split('(').skip(1) {
        let codes = bracket.split_once(')')?.0.trim_start_matches("octets");
        let (from, to) = codes.split_once('-').unwrap_or((codes, codes));
        let character = |code: &str| code.trim().parse::<u8>().ok().map(char::from);
        ranges.push(ClassUnicodeRange::new(character(from)?, character(to)?));
    }
    // Without a bracket at the end, some characters are given in words alone.
    description.ends_with(')').then(|| CharSet::new(ranges))
}
