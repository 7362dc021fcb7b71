//! Lookaheads at the end of a token.
//!
//! The lexer's automaton checks a lookahead as far as the token's own text goes. One that looks
//! beyond, as in `Int = Digit+ !( Letter | "." )`, becomes a boundary, as if `%boundary` were written.

use indexmap::IndexMap;

use super::twins::{self, Twins};
use crate::grammar::{CharSet, Expr, ExprKind, Lexeme, Pattern, Polarity, Syntax, TokenId};
use crate::source::{Diagnostic, Span};

/// A boundary lists its characters one by one, so it cannot be a large class.
const MOST_CHARACTERS: usize = 256;

pub(super) fn apply(syntax: &mut Syntax, warnings: &mut Vec<Diagnostic>) {
    let mut unchecked = Vec::new();
    let mut twins = Twins::new();
    for id in syntax.tokens.ids() {
        let pattern = syntax.tokens[id].pattern.clone();
        if let Some(pattern) = pattern.filter(Pattern::has_lookahead) {
            twins.insert(id, set_boundaries(syntax, id, &pattern, &mut unchecked));
        }
    }
    twins::admit_everywhere(syntax, &twins);
    for skip in &syntax.skips {
        find_overhangs(skip, 0, &mut unchecked);
    }
    unchecked.sort();
    unchecked.dedup();
    warnings.extend(unchecked.into_iter().map(|span| {
        Diagnostic::warning("this lookahead is not checked beyond the end of its token")
            .at(span)
            .note("only `!` with a few single characters is, at the end of a token that is not skipped")
    }));
}

/// Gives the token the boundary that its alternatives end in. If they differ in that, the others go to
/// twins, which are returned.
fn set_boundaries(
    syntax: &mut Syntax,
    token: TokenId,
    pattern: &Pattern,
    unchecked: &mut Vec<Span>,
) -> Vec<TokenId> {
    let mut groups: IndexMap<Vec<char>, Vec<Pattern>> = IndexMap::new();
    for alternative in alternatives(pattern) {
        let (boundary, rest) = match alternative.items() {
            [rest @ .., last] if !is_implied(rest, last) => match forbidden_characters(last) {
                Some(boundary) => (boundary, Expr::sequence(rest.to_vec(), alternative.span)),
                None => (Vec::new(), alternative.clone()),
            },
            _ => (Vec::new(), alternative.clone()),
        };
        find_overhangs(&rest, 0, unchecked);
        groups.entry(boundary).or_default().push(rest);
    }
    let twins: Vec<TokenId> = (1..groups.len())
        .map(|_| twins::add(syntax, token))
        .collect();
    for (&id, (boundary, alternatives)) in [token].iter().chain(&twins).zip(groups) {
        let token = &mut syntax.tokens[id];
        token.pattern = Some(Expr::choice(alternatives, pattern.span));
        token
            .boundary
            .extend(boundary.into_iter().map(String::from));
    }
    twins
}

/// The alternatives of `pattern`, also through pieces that are a whole alternative and have a lookahead.
fn alternatives(pattern: &Pattern) -> Vec<&Pattern> {
    match &pattern.kind {
        ExprKind::Atom(Lexeme::Piece(piece)) if piece.has_lookahead => alternatives(&piece.pattern),
        ExprKind::Choice(all) => all.iter().flat_map(alternatives).collect(),
        _ => vec![pattern],
    }
}

fn forbidden_class(pattern: &Pattern) -> Option<CharSet> {
    match &pattern.kind {
        ExprKind::Atom(Lexeme::Lookahead(Polarity::Negative, operand)) => operand.as_class(),
        _ => None,
    }
}

fn forbidden_characters(pattern: &Pattern) -> Option<Vec<char>> {
    let class = forbidden_class(pattern)?;
    let characters = class.iter().flat_map(|range| range.start()..=range.end());
    let characters: Vec<char> = characters.take(MOST_CHARACTERS + 1).collect();
    (characters.len() <= MOST_CHARACTERS).then_some(characters)
}

/// Whether `last` only says that the loop before it takes all it can, which the longest match does anyway.
fn is_implied(before: &[Pattern], last: &Pattern) -> bool {
    let round = match before.last().map(|item| &item.kind) {
        Some(ExprKind::Repeat(round, bounds)) if bounds.max.is_none() => round.as_class(),
        _ => None,
    };
    let (Some(round), Some(mut forbidden)) = (round, forbidden_class(last)) else {
        return false;
    };
    forbidden.difference(&round);
    forbidden.ranges().is_empty()
}

/// Finds the lookaheads in `pattern` that can look further than the token goes, which goes on for at
/// least `behind` bytes after `pattern`.
fn find_overhangs(pattern: &Pattern, behind: usize, found: &mut Vec<Span>) {
    match &pattern.kind {
        ExprKind::Atom(Lexeme::Lookahead(_, operand)) => {
            // A character of the token is there in full, however many bytes it has.
            let reach = operand.as_class().map(|_| 1).or(operand.length().max);
            if reach.is_none_or(|reach| reach > behind) || operand.has_lookahead() {
                found.push(pattern.span);
            }
        }
        ExprKind::Atom(Lexeme::Piece(piece)) if piece.has_lookahead => {
            find_overhangs(&piece.pattern, behind, found);
        }
        // Each side of a subtraction is matched on its own.
        ExprKind::Atom(Lexeme::Except(sides)) => {
            sides.iter().for_each(|side| find_overhangs(side, 0, found));
        }
        ExprKind::Sequence(items) => {
            let mut behind = behind;
            for (index, item) in items.iter().enumerate().rev() {
                let is_last = behind == 0 && index + 1 == items.len();
                if !(is_last && is_implied(&items[..index], item)) {
                    find_overhangs(item, behind, found);
                }
                behind = behind.saturating_add(item.length().min);
            }
        }
        _ => (pattern.children().into_iter()).for_each(|part| find_overhangs(part, behind, found)),
    }
}
