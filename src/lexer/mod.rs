//! Token definitions to one byte DFA, and what that DFA shows about how tokens compete.

mod dfa;
mod nfa;
mod rivals;

use std::collections::BTreeSet;

pub(crate) use dfa::{Dfa, DfaState};
pub(crate) use nfa::{Match, Tail};

use crate::grammar::{Case, Reservation, Syntax, TokenId, TokenKind};
use crate::source::{Diagnostic, IdVec, Limit, Limits};

/// Tokens with no pattern are in no state.
pub(crate) struct Lexer {
    /// Its labels are indices of `matches`, and the lower wins a tie.
    pub(crate) dfa: Dfa,
    pub(crate) matches: Vec<Match>,
    /// For each keyword, the named tokens that match it too.
    pub(crate) owners: IdVec<TokenId, BTreeSet<TokenId>>,
    /// For each state, the named tokens that lose its text to a reserved keyword.
    pub(crate) blocked: IdVec<DfaState, Vec<TokenId>>,
}

impl Lexer {
    pub(crate) fn new(syntax: &Syntax, limits: &Limits) -> Result<Self, Diagnostic> {
        let mut order: Vec<_> = syntax.tokens.entries().collect();
        order.sort_by_key(|(_, token)| match &token.kind {
            TokenKind::Literal(literal) => (u8::from(literal.case == Case::Ignored), token.span),
            _ if token.reservation != Reservation::None => (2, token.span),
            _ => (3, token.span),
        });
        let tokens = order
            .into_iter()
            .filter_map(|(id, token)| Some((Some(id), token.pattern.as_ref()?)));
        let mut steps = limits.budget(Limit::Steps);
        let (nfa, matches) = nfa::build(
            tokens.chain(syntax.skips.iter().map(|skip| (None, skip))),
            limits,
            &mut steps,
        )?;
        // An opener is followed by its tail, however a longer match might go on.
        let stops = |labels: &[u32]| {
            labels
                .iter()
                .any(|&label| matches[label as usize].tail.is_some())
        };
        let dfa = Dfa::new(&nfa, stops, limits, &mut steps)?.minimal(&mut steps);

        let (owners, blocked) = (
            syntax.tokens.map(|_| BTreeSet::new()),
            dfa.labels.map(|_| Vec::new()),
        );
        let mut lexer = Self {
            dfa,
            matches,
            owners,
            blocked,
        };
        for state in lexer.dfa.labels.ids() {
            let tokens: Vec<_> = lexer
                .matched(state)
                .filter(|one| one.tail.is_none())
                .filter_map(|one| one.token)
                .collect();
            let (mut named, keywords): (Vec<_>, Vec<_>) = tokens
                .into_iter()
                .partition(|&id| syntax.tokens[id].reservation == Reservation::None);
            named.retain(|id| {
                syntax.tokens[*id].kind == TokenKind::Named && !syntax.contextual.contains(id)
            });
            for keyword in keywords {
                lexer.owners[keyword].extend(&named);
                if syntax.tokens[keyword].reservation == Reservation::Reserved {
                    lexer.blocked[state].clone_from(&named);
                }
            }
        }
        Ok(lexer)
    }

    /// What matches the text that leads to `state`, the winner of a tie first.
    pub(crate) fn matched(&self, state: DfaState) -> impl Iterator<Item = &Match> + Clone {
        self.dfa.labels[state]
            .iter()
            .map(|&label| &self.matches[label as usize])
    }
}
