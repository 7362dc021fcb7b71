//! Token definitions to one byte DFA, and what that DFA shows about how tokens compete.
//!
//! `entries` lists what is matched, `build` makes one NFA of it, and `dfa` makes that deterministic.
//! Each mode of the lexer is a start state of its own in the same automaton.

mod build;
mod dfa;
mod entries;
mod lazy;
mod lookahead;
mod nfa;
mod rivals;

use std::collections::BTreeSet;

pub(crate) use dfa::{Dfa, DfaState};
pub(crate) use nfa::{ByteNfa, END_OF_TEXT, Match, Tail};

use crate::grammar::{Reservation, Syntax, TokenId, TokenKind};
use crate::source::{Diagnostic, IdVec, Limit, Limits};
use entries::Entries;

/// Tokens with no pattern are in no state.
pub(crate) struct Lexer {
    /// Its labels are indices of `matches`, and the lower wins a tie.
    pub(crate) dfa: Dfa,
    pub(crate) matches: Vec<Match>,
    /// For each keyword, the named tokens that match it too.
    pub(crate) owners: IdVec<TokenId, BTreeSet<TokenId>>,
    /// For each state, the named tokens that lose its text to a reserved keyword.
    pub(crate) blocked: IdVec<DfaState, Vec<TokenId>>,
    /// Whether the longest match wins whatever can follow.
    is_standalone: bool,
}

impl Lexer {
    pub(crate) fn new(syntax: &Syntax, limits: &Limits) -> Result<Self, Diagnostic> {
        let mut steps = limits.budget(Limit::Steps);
        let built = build::build(&Entries::new(syntax), &syntax.modes, limits, &mut steps)?;
        let matches = built.matches;
        // An opener is followed by its tail, however a longer match might go on. But where nothing
        // may be skipped, the opener of a comment is mere text.
        let always_skips = !syntax.layout.forbids_gaps();
        let stops = |labels: &[u32]| {
            let mut matched = labels.iter().map(|&label| &matches[label as usize]);
            matched.any(|one| one.is_opener() && (one.token.is_some() || always_skips))
        };
        let mut dfa = Dfa::new(&built.nfa, &built.starts, stops, limits, &mut steps)?;
        let is_standalone = syntax.modes.is_standalone;
        if is_standalone {
            for labels in dfa.labels.iter_mut() {
                drop_losers(labels, &matches);
            }
        }
        let dfa = dfa.minimal(&mut steps);

        let mut lexer = Self {
            owners: syntax.tokens.map(|_| BTreeSet::new()),
            blocked: dfa.labels.map(|_| Vec::new()),
            dfa,
            matches,
            is_standalone,
        };
        lexer.find_keywords(syntax);
        Ok(lexer)
    }

    /// What matches the text that leads to `state`, the winner of a tie first.
    pub(crate) fn matched(&self, state: DfaState) -> impl Iterator<Item = &Match> + Clone {
        self.dfa.labels[state]
            .iter()
            .map(|&label| &self.matches[label as usize])
    }

    /// Fills `owners` and `blocked` from the states in which a literal and a named token both match.
    fn find_keywords(&mut self, syntax: &Syntax) {
        for state in self.dfa.labels.ids() {
            let whole = self.matched(state).filter(|one| one.tail.is_none());
            let (mut named, keywords): (Vec<_>, Vec<_>) = whole
                .filter_map(|one| one.token)
                .partition(|&id| syntax.tokens[id].reservation == Reservation::None);
            named.retain(|id| {
                syntax.tokens[*id].kind == TokenKind::Named && !syntax.contextual.contains(id)
            });
            for keyword in keywords {
                self.owners[keyword].extend(&named);
                if syntax.tokens[keyword].reservation == Reservation::Reserved {
                    let beats_it = |name: &TokenId| {
                        (syntax.ties.iter()).any(|tie| tie.winner == *name && tie.loser == keyword)
                    };
                    self.blocked[state].clone_from(&named);
                    self.blocked[state].retain(|name| !beats_it(name));
                }
            }
        }
    }
}

/// A standalone lexer never falls back on the loser of a tie, so a state need not know of it.
fn drop_losers(labels: &mut Vec<u32>, matches: &[Match]) {
    let is_whole = |label: u32| matches[label as usize].tail.is_none();
    let winner = labels.iter().copied().find(|&label| is_whole(label));
    labels.retain(|&label| Some(label) == winner || !is_whole(label));
}
