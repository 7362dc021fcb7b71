//! What can be told of a pattern before there is a lexer: its characters, and whether it matches a word.

use std::collections::BTreeSet;
use std::convert::Infallible;

use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};

use super::{Bounds, Case, CharSet, ExprKind, Lexeme, Pattern, Polarity};

/// Places in a text.
type Offsets = BTreeSet<usize>;

/// Pieces are shared, so a small grammar can have a huge pattern. One with more parts is no class.
const MOST_CLASS_PARTS: usize = 100_000;

/// Bounds on the bytes of a match.
#[derive(Clone, Copy, Debug)]
pub(super) struct Length {
    pub(super) min: usize,
    pub(super) max: Option<usize>,
}

impl Length {
    const EMPTY: Self = Self {
        min: 0,
        max: Some(0),
    };
    const ANY: Self = Self { min: 0, max: None };

    fn then(self, next: Self) -> Self {
        Self {
            min: self.min.saturating_add(next.min),
            max: self.max.zip(next.max).and_then(|(a, b)| a.checked_add(b)),
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.zip(other.max).map(|(a, b)| a.max(b)),
        }
    }

    fn times(self, rounds: Bounds) -> Self {
        Self {
            min: self.min.saturating_mul(rounds.min as usize),
            max: (self.max.zip(rounds.max)).and_then(|(one, most)| one.checked_mul(most as usize)),
        }
    }
}

impl Pattern {
    pub(super) fn length(&self) -> Length {
        let parts = self.children().into_iter().map(Self::length);
        match &self.kind {
            ExprKind::Atom(Lexeme::Regex(hir)) => Length {
                min: hir.properties().minimum_len().unwrap_or(0),
                max: hir.properties().maximum_len(),
            },
            ExprKind::Atom(Lexeme::Piece(piece)) => piece.length,
            ExprKind::Atom(Lexeme::Except(sides)) => sides[0].length(),
            ExprKind::Atom(Lexeme::Lookahead(..)) => Length::EMPTY,
            ExprKind::Atom(_) | ExprKind::Diagram(_) => Length::ANY,
            ExprKind::Sequence(_) => parts.fold(Length::EMPTY, Length::then),
            ExprKind::Choice(_) => parts.reduce(Length::or).unwrap_or(Length::EMPTY),
            ExprKind::Option(body) => body.length().or(Length::EMPTY),
            ExprKind::Repeat(body, bounds) => body.length().times(*bounds),
        }
    }

    /// The characters of the pattern, if its every word is one character.
    pub(super) fn as_class(&self) -> Option<CharSet> {
        let mut budget = MOST_CLASS_PARTS;
        as_class(self, &mut budget)
    }

    /// Whether the pattern matches the whole of `text`.
    pub(super) fn matches(&self, text: &str) -> bool {
        ends(self, text, Offsets::from([0])).contains(&text.len())
    }
}

/// The characters that `c` stands for in a literal.
pub(super) fn char_set(c: char, case: Case) -> CharSet {
    let both = if case == Case::Ignored {
        [c.to_ascii_lowercase(), c.to_ascii_uppercase()]
    } else {
        [c, c]
    };
    CharSet::new(both.map(|c| ClassUnicodeRange::new(c, c)))
}

fn as_class(pattern: &Pattern, budget: &mut usize) -> Option<CharSet> {
    *budget = budget.checked_sub(1)?;
    match &pattern.kind {
        ExprKind::Atom(Lexeme::Regex(hir)) => regex_class(hir),
        ExprKind::Atom(Lexeme::Piece(piece)) => as_class(&piece.pattern, budget),
        ExprKind::Atom(Lexeme::Except(both)) => {
            let mut set = as_class(&both[0], budget)?;
            set.difference(&as_class(&both[1], budget)?);
            Some(set)
        }
        ExprKind::Choice(alternatives) => {
            alternatives
                .iter()
                .try_fold(CharSet::empty(), |mut set, one| {
                    set.union(&as_class(one, budget)?);
                    Some(set)
                })
        }
        _ => None,
    }
}

pub(super) fn regex_class(hir: &Hir) -> Option<CharSet> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set.clone()),
        HirKind::Class(Class::Bytes(set)) => set.to_unicode_class(),
        HirKind::Literal(literal) => {
            let mut chars = std::str::from_utf8(&literal.0).ok()?.chars();
            chars
                .next()
                .filter(|_| chars.next().is_none())
                .map(|c| char_set(c, Case::Exact))
        }
        _ => None,
    }
}

/// Whether `hir` matches the whole of `name`.
pub(super) fn regex_matches(hir: &Hir, name: &str) -> bool {
    regex_ends(hir, name, Offsets::from([0])).contains(&name.len())
}

/// Where the matches of `hir` end that begin at `starts`.
fn regex_ends(hir: &Hir, text: &str, starts: Offsets) -> Offsets {
    let rests = starts
        .iter()
        .filter_map(|&start| Some((start, text.get(start..)?)));
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => starts,
        HirKind::Literal(literal) => rests
            .filter(|(_, rest)| rest.as_bytes().starts_with(&literal.0))
            .map(|(at, _)| at + literal.0.len())
            .collect(),
        HirKind::Class(_) => {
            let set = regex_class(hir).unwrap_or_else(CharSet::empty);
            let has = |c: &char| {
                set.iter()
                    .any(|range| (range.start()..=range.end()).contains(c))
            };
            rests
                .filter_map(|(at, rest)| Some(at + rest.chars().next().filter(has)?.len_utf8()))
                .collect()
        }
        HirKind::Capture(capture) => regex_ends(&capture.sub, text, starts),
        HirKind::Concat(parts) => parts
            .iter()
            .fold(starts, |at, part| regex_ends(part, text, at)),
        HirKind::Alternation(parts) => parts
            .iter()
            .flat_map(|part| regex_ends(part, text, starts.clone()))
            .collect(),
        HirKind::Repetition(repetition) => {
            let bounds = Bounds {
                min: repetition.min,
                max: repetition.max,
            };
            repeat(bounds, text, starts, |at| {
                regex_ends(&repetition.sub, text, at)
            })
        }
    }
}

/// Where the matches of `pattern` end that begin at `starts`.
fn ends(pattern: &Pattern, text: &str, starts: Offsets) -> Offsets {
    match &pattern.kind {
        _ if starts.is_empty() => starts,
        ExprKind::Atom(Lexeme::Regex(hir)) => regex_ends(hir, text, starts),
        ExprKind::Atom(Lexeme::Piece(piece)) => ends(&piece.pattern, text, starts),
        ExprKind::Atom(Lexeme::Except(sides)) => {
            let from = |side: usize, start| ends(&sides[side], text, Offsets::from([start]));
            let each = starts.into_iter().map(|at| &from(0, at) - &from(1, at));
            each.flatten().collect()
        }
        ExprKind::Atom(Lexeme::Lookahead(polarity, operand)) => {
            let is_absent = |&at: &usize| ends(operand, text, Offsets::from([at])).is_empty();
            let holds = |at: &usize| is_absent(at) == (*polarity == Polarity::Negative);
            starts.into_iter().filter(holds).collect()
        }
        // No keyword has brackets that nest, or the end of the input in it.
        ExprKind::Atom(_) => Offsets::new(),
        ExprKind::Sequence(items) => items.iter().fold(starts, |at, item| ends(item, text, at)),
        ExprKind::Choice(alternatives) => (alternatives.iter())
            .flat_map(|one| ends(one, text, starts.clone()))
            .collect(),
        ExprKind::Option(body) => &starts | &ends(body, text, starts.clone()),
        ExprKind::Repeat(body, bounds) => repeat(*bounds, text, starts, |at| ends(body, text, at)),
        ExprKind::Diagram(diagram) => {
            let Ok(at_ends) =
                diagram.propagate::<_, Infallible>(starts, |label, at| Ok(ends(label, text, at)));
            at_ends
        }
    }
}

fn repeat(
    bounds: Bounds,
    text: &str,
    starts: Offsets,
    round: impl Fn(Offsets) -> Offsets,
) -> Offsets {
    // Rounds beyond the length of the text can only be empty ones.
    let required = bounds.min.min(text.len() as u32 + 1);
    let mut fresh = (0..required).fold(starts, |at, _| round(at));
    let mut all = fresh.clone();
    for _ in bounds.min..bounds.max.unwrap_or(u32::MAX) {
        fresh = &round(fresh) - &all;
        if fresh.is_empty() {
            break;
        }
        all.extend(&fresh);
    }
    all
}
