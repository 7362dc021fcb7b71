//! Packs a lexer.

use indexmap::IndexSet;

use super::format::{
    Candidate, Indentation, Insertion, Lexicon, NONE, Outcome, SKIP, Tail, TokenFacts,
};
use crate::grammar::{Syntax, Term, Token, TokenId, TokenKind};
use crate::lexer::{self, Lexer};
use crate::source::Id;

pub(crate) fn lexicon(syntax: &Syntax, lexer: &Lexer) -> Lexicon {
    let dfa = &lexer.dfa;
    let offset = |state: lexer::DfaState| state.0 * (dfa.width as u32 + 1);
    let mut tails = Vec::new();
    let tail_of: Vec<u32> = lexer
        .matches
        .iter()
        .map(|one| pack_tail(one.tail.as_ref(), &mut tails))
        .collect();
    let (mut rows, mut outcomes, mut distinct) = (Vec::new(), Vec::new(), IndexSet::new());
    for (state, labels) in dfa.labels.entries() {
        let (outcome, fresh) = distinct.insert_full(labels);
        rows.push(outcome as u32);
        rows.extend(dfa.row(state).iter().map(|&next| offset(next)));
        if fresh {
            let candidates = labels
                .iter()
                .zip(lexer.matched(state))
                .map(|(&label, one)| Candidate {
                    token: one.token.map_or(SKIP, |token| token.0),
                    blocked: one
                        .token
                        .is_some_and(|token| lexer.blocked[state].contains(&token)),
                    tail: tail_of[label as usize],
                });
            let candidates: Vec<_> = candidates.collect();
            let is_bounded = |token: u32| {
                syntax
                    .tokens
                    .get(token as usize)
                    .is_some_and(|token| !token.boundary.is_empty())
            };
            let first = candidates.first().filter(|first| !is_bounded(first.token));
            let winner = first
                .filter(|_| candidates.iter().all(|one| one.tail == NONE))
                .map_or(NONE, |first| first.token);
            outcomes.push(Outcome { winner, candidates });
        }
    }
    let numbers = |tokens: &[TokenId]| tokens.iter().map(|token| token.0).collect();
    let in_classes = in_classes(syntax);
    let facts = syntax.tokens.entries().map(|(id, token)| TokenFacts {
        name: token.name.clone(),
        owners: lexer.owners[id]
            .iter()
            .map(|owner| owner.index() as u32)
            .collect(),
        boundary: token.boundary.clone(),
        everywhere: syntax.longest.contains(&id),
        nesting: if in_classes.contains(&id) {
            0
        } else {
            nesting(token)
        },
        recover: syntax.recover.contains(&id),
    });
    let layout = &syntax.layout;
    Lexicon {
        classes: dfa.classes,
        rows,
        start: offset(dfa.start),
        outcomes,
        tails,
        tokens: facts.collect(),
        insertion: layout.insertion.as_ref().map(|insertion| Insertion {
            token: insertion.token.0,
            after: numbers(&insertion.after),
            before: numbers(&insertion.before),
        }),
        indentation: layout.indentation.as_ref().map(|indentation| Indentation {
            newline: indentation.newline.0,
            indent: indentation.indent.0,
            dedent: indentation.dedent.0,
            openers: numbers(&indentation.openers),
            closers: numbers(&indentation.closers),
        }),
        rules: syntax
            .rules
            .iter()
            .map(|rule| rule.name.text.clone())
            .collect(),
    }
}

/// Whether a literal opens or closes a bracket, as `(`, `#{` and `]]` do.
fn nesting(token: &Token) -> i8 {
    let TokenKind::Literal(literal) = &token.kind else {
        return 0;
    };
    literal
        .text
        .matches(['(', '[', '{'])
        .count()
        .cmp(&literal.text.matches([')', ']', '}']).count()) as i8
}

/// The tokens that stand for a character of a class too. Among them a bracket may be mere text.
fn in_classes(syntax: &Syntax) -> IndexSet<TokenId> {
    let terms = syntax.rules.iter().flat_map(|rule| rule.body.atoms());
    let pieces = terms.filter_map(|(term, _)| match term {
        Term::Leaf(leaf) => Some(&leaf.pieces),
        Term::Call(_) => None,
    });
    pieces
        .flatten()
        .filter(|piece| piece.len() > 1)
        .flatten()
        .copied()
        .collect()
}

fn pack_tail(tail: Option<&lexer::Tail>, tails: &mut Vec<Tail>) -> u32 {
    tails.push(match tail.cloned() {
        None => return NONE,
        Some(lexer::Tail::Fenced(fence)) => Tail {
            open: fence.open,
            fill: fence.fill,
            close: fence.close,
        },
        Some(lexer::Tail::Nested { open, close }) => Tail {
            open: [open, String::new()],
            fill: String::new(),
            close: [close, String::new()],
        },
    });
    tails.len() as u32 - 1
}
