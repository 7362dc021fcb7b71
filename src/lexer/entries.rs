//! What the lexer matches, in the order that settles ties, and which of it each mode has.

use std::cmp::Reverse;

use crate::grammar::{
    Case, Entry, ModeChange, ModeId, Product, Reservation, Syntax, Tie, Token, TokenId, TokenKind,
};
use crate::source::{IdVec, Span};

pub(super) struct Entries {
    /// Of two that match the same text, the earlier wins.
    pub(super) all: Vec<Entry>,
    /// For each mode, indices of `all`. There is at least the main mode.
    pub(super) of_mode: IdVec<ModeId, Vec<usize>>,
}

/// The kinds of entries, from those that win a tie to those that lose it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Literal,
    CaselessLiteral,
    /// A token whose rule only spells a word.
    Word,
    /// In a standalone lexer: whatever a mode lists, in the order of the list.
    Listed,
    Other,
    Skipped,
}

/// An entry with the mode that has it first-hand.
struct Placed {
    entry: Entry,
    mode: ModeId,
    class: Class,
    /// Within a class, what is defined first wins.
    place: Span,
}

impl Entries {
    pub(super) fn new(syntax: &Syntax) -> Self {
        let mut placed = listed(syntax);
        placed.extend(implied(syntax));
        // The sort is stable, so `"{" push main` wins over the plain `"{"` that the main mode
        // implies. A mode is declared after its bases, so its own entries win over theirs.
        placed.sort_by_key(|one| (one.class, one.place, Reverse(one.mode)));
        for &tie in &syntax.ties {
            settle(tie, syntax, &mut placed);
        }

        let mode_count = syntax.modes.all.len().max(1);
        let mut of_mode: IdVec<ModeId, Vec<usize>> =
            vec![Vec::new(); mode_count].into_iter().collect();
        for (index, one) in placed.iter().enumerate() {
            of_mode[one.mode].push(index);
        }
        for (id, mode) in syntax.modes.all.entries() {
            for &base in &mode.bases {
                let inherited = of_mode[base].clone();
                of_mode[id].extend(inherited);
            }
            of_mode[id].sort_unstable();
            of_mode[id].dedup();
        }
        Self {
            all: placed.into_iter().map(|one| one.entry).collect(),
            of_mode,
        }
    }
}

/// Moves the entries of the tie's loser that come before one of the winner to just behind the winner.
fn settle(tie: Tie, syntax: &Syntax, placed: &mut [Placed]) {
    let gives = |one: &Placed, wanted: TokenId| match one.entry.product {
        Product::Token(token) => syntax.tokens[token].twin_of.unwrap_or(token) == wanted,
        Product::Skipped | Product::More => false,
    };
    if let Some(last) = placed.iter().rposition(|one| gives(one, tie.winner)) {
        placed[..=last].sort_by_key(|one| gives(one, tie.loser));
    }
}

/// The entries that `%mode` declarations list.
fn listed(syntax: &Syntax) -> Vec<Placed> {
    let mut placed = Vec::new();
    for (id, mode) in syntax.modes.all.entries() {
        for entry in &mode.entries {
            let (class, place) = match entry.product {
                _ if syntax.modes.is_standalone => (Class::Listed, Span::default()),
                Product::Token(token) => (class(&syntax.tokens[token]), syntax.tokens[token].span),
                Product::Skipped | Product::More => (Class::Skipped, Span::default()),
            };
            placed.push(Placed {
                entry: entry.clone(),
                mode: id,
                class,
                place,
            });
        }
    }
    placed
}

/// The entries that the main mode has without listing them.
fn implied(syntax: &Syntax) -> Vec<Placed> {
    let in_main = |pattern, product, class, place| Placed {
        entry: Entry {
            pattern,
            product,
            change: ModeChange::default(),
        },
        mode: ModeId::MAIN,
        class,
        place,
    };
    let mut placed = Vec::new();
    for (id, token) in syntax.tokens.entries() {
        // The end of the input has no text, so the scanner supplies it without the automaton.
        if syntax.modes.withheld.contains(&id) || token.is_end_of_input() {
            continue;
        }
        if let Some(pattern) = token.pattern.clone() {
            placed.push(in_main(
                pattern,
                Product::Token(id),
                class(token),
                token.span,
            ));
        }
    }
    for skip in syntax.skips.iter().cloned() {
        placed.push(in_main(
            skip,
            Product::Skipped,
            Class::Skipped,
            Span::default(),
        ));
    }
    placed
}

fn class(token: &Token) -> Class {
    match &token.kind {
        TokenKind::Literal(literal) if literal.case == Case::Exact => Class::Literal,
        TokenKind::Literal(_) => Class::CaselessLiteral,
        _ if token.reservation != Reservation::None => Class::Word,
        _ => Class::Other,
    }
}
