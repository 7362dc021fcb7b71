//! Packs a lexer.

use indexmap::IndexSet;

use super::format::{
    ByteEdge, Candidate, Effect, Indentation, Insertion, Lexicon, Message, Mode, ModeChange, NONE,
    Nickname, Outcome, SKIP, Tail, TailState, TokenFacts, Twin, Twins,
};
use crate::grammar::{RuleId, Spot, Symbol, Syntax, Term, Token, TokenId, TokenKind};
use crate::lexer::{self, ByteNfa, DfaState, END_OF_TEXT, Lexer, Match};
use crate::source::IdVec;

pub(crate) fn lexicon(syntax: &Syntax, lexer: &Lexer) -> Lexicon {
    let mut tails = Vec::new();
    let mut tail_of = Vec::new();
    for one in &lexer.matches {
        tail_of.push(one.tail.as_ref().map_or(NONE, |_| tails.len() as u32));
        tails.extend(one.tail.as_ref().map(tail));
    }

    let needs_care = needs_care(lexer);
    let mut rows = Vec::new();
    let mut outcomes = Vec::new();
    let mut distinct = IndexSet::new();
    for (state, labels) in lexer.dfa.labels.entries() {
        let (index, is_new) = distinct.insert_full((labels, needs_care[state]));
        rows.push(index as u32);
        rows.extend(lexer.dfa.row(state).iter().map(|&to| offset(lexer, to)));
        if is_new {
            let candidates = candidates(lexer, state, &tail_of);
            let winner = sure_winner(syntax, lexer, &candidates).filter(|_| !needs_care[state]);
            outcomes.push(Outcome {
                winner: winner.unwrap_or(NONE),
                candidates,
            });
        }
    }

    let mut tokens = syntax.tokens.entries();
    let end_token = tokens.find(|(_, token)| token.is_end_of_input());
    let has_effect = |one: &Match| one.is_front || !one.change.is_none();
    let has_modes = end_token.is_some() || lexer.matches.iter().any(has_effect);
    let (modes, effects) = if has_modes {
        (modes(lexer), lexer.matches.iter().map(effect).collect())
    } else {
        (Vec::new(), Vec::new())
    };

    let numbers = |tokens: &[TokenId]| tokens.iter().map(|token| token.0).collect();
    let layout = &syntax.layout;
    Lexicon {
        classes: lexer.dfa.classes,
        rows,
        start: offset(lexer, lexer.dfa.start()),
        outcomes,
        tails,
        modes,
        effects,
        end_token: end_token.map_or(NONE, |(id, _)| id.0),
        tokens: token_facts(syntax, lexer),
        insertion: layout.insertion.as_ref().map(|insertion| Insertion {
            token: insertion.token.0,
            after: numbers(&insertion.after),
            before: numbers(&insertion.before),
            before_lines: insertion.before_lines,
        }),
        indentation: layout.indentation.as_ref().map(|indentation| Indentation {
            newline: indentation.newline.0,
            indent: indentation.indent.0,
            dedent: indentation.dedent.0,
            openers: numbers(&indentation.openers),
            closers: numbers(&indentation.closers),
            has_strict_tabs: layout.has_strict_tabs,
        }),
        twins: Twins {
            after_gap: twins_at(Spot::AfterGap, syntax),
            at_line_start: twins_at(Spot::LineStart, syntax),
            at_line_end: twins_at(Spot::LineEnd, syntax),
        },
        preamble: layout.preamble.clone(),
        rules: syntax
            .rules
            .ids()
            .map(|rule| shown_name(syntax, rule))
            .collect(),
        nicknames: nicknames(syntax),
        messages: messages(syntax),
    }
}

fn shown_name(syntax: &Syntax, rule: RuleId) -> String {
    let given = syntax
        .wording
        .names
        .get(&Symbol::Rule(syntax.written(rule)));
    given.unwrap_or(&syntax.rules[rule].name.text).clone()
}

fn nicknames(syntax: &Syntax) -> Vec<Nickname> {
    let mut nicknames = Vec::new();
    for (&symbol, shown) in &syntax.wording.names {
        if let Symbol::Token(_) = symbol {
            nicknames.push(Nickname {
                name: syntax.name(symbol).to_owned(),
                shown: shown.clone(),
            });
        }
    }
    nicknames
}

/// Tokens go by their names, which they share with their twins.
fn messages(syntax: &Syntax) -> Vec<Message> {
    let names = |tokens: &[TokenId]| {
        tokens
            .iter()
            .map(|&token| syntax.tokens[token].name.clone())
            .collect()
    };
    let messages = syntax.wording.messages.iter().map(|message| {
        let variants = syntax
            .rules
            .ids()
            .filter(|&rule| Some(syntax.written(rule)) == message.rule);
        Message {
            text: message.text.clone(),
            found: names(&message.found),
            expected: names(&message.expected),
            rules: variants.map(|rule| rule.0).collect(),
        }
    });
    messages.collect()
}

/// Where the row of a state begins. A row has the state's outcome, and a column for each class.
fn offset(lexer: &Lexer, state: DfaState) -> u32 {
    state.0 * (lexer.dfa.width as u32 + 1)
}

/// The states that do not show all that may match: a pattern goes on at the end of the input, or a
/// token with a tail may have begun earlier.
fn needs_care(lexer: &Lexer) -> IdVec<DfaState, bool> {
    let dfa = &lexer.dfa;
    let has_tail = |one: &Match| one.tail.is_some();
    let fronts = (dfa.labels.ids()).filter(|&state| lexer.matched(state).any(has_tail));
    let mut needs_care = dfa.reach(fronts);
    for state in dfa.labels.ids() {
        needs_care[state] |= dfa.step(state, END_OF_TEXT) != DfaState::DEAD;
    }
    needs_care
}

fn candidates(lexer: &Lexer, state: DfaState, tail_of: &[u32]) -> Vec<Candidate> {
    let candidate = |&label: &u32| {
        let token = lexer.matches[label as usize].token;
        Candidate {
            token: token.map_or(SKIP, |token| token.0),
            blocked: token.is_some_and(|token| lexer.blocked[state].contains(&token)),
            tail: tail_of[label as usize],
            rank: label,
        }
    };
    lexer.dfa.labels[state].iter().map(candidate).collect()
}

/// The first candidate, unless there is a boundary or a tail to look at.
fn sure_winner(syntax: &Syntax, lexer: &Lexer, candidates: &[Candidate]) -> Option<u32> {
    let first = candidates.first()?.token;
    let has_boundary = first != SKIP
        && !(syntax.tokens[TokenId(first)].boundary.is_empty()
            && word_boundary(syntax, lexer, TokenId(first)).is_empty());
    let has_tail = candidates.iter().any(|one| one.tail != NONE);
    (!has_boundary && !has_tail).then_some(first)
}

/// The characters that would go on with the last word of a literal such as `"order by"`.
///
/// No named token matches such a literal, so it is no keyword. But like one, it must not match just the front of a name.
fn word_boundary(syntax: &Syntax, lexer: &Lexer, id: TokenId) -> Vec<String> {
    let TokenKind::Literal(literal) = &syntax.tokens[id].kind else {
        return Vec::new();
    };
    let Some((_, word)) = literal.text.rsplit_once(' ') else {
        return Vec::new();
    };
    if syntax.modes.is_standalone || !word.ends_with(char::is_alphanumeric) {
        return Vec::new();
    }
    let dfa = &lexer.dfa;
    let names = |state: DfaState| {
        let tokens = lexer.matched(state).filter_map(|one| one.token);
        tokens.filter(|id| {
            syntax.tokens[*id].kind == TokenKind::Named && !syntax.contextual.contains(id)
        })
    };
    let state = word
        .bytes()
        .fold(dfa.start(), |state, byte| dfa.step(state, byte));
    let goes_on = |&byte: &u8| {
        names(dfa.step(state, byte)).any(|longer| names(state).any(|name| name == longer))
    };
    let characters = (b'0'..=b'z').filter(|byte| byte.is_ascii_alphanumeric() || *byte == b'_');
    characters
        .filter(goes_on)
        .map(|byte| char::from(byte).to_string())
        .collect()
}

fn modes(lexer: &Lexer) -> Vec<Mode> {
    let mode = |&start: &DfaState| {
        let is_reached = lexer.dfa.reach(std::iter::once(start));
        let states = lexer.dfa.labels.ids().filter(|&state| is_reached[state]);
        let mut changes = IndexSet::new();
        for state in states {
            // An inherited entry that always loses to the mode's own one says nothing of the mode.
            let Some(&rank) = lexer.dfa.labels[state].first() else {
                continue;
            };
            let winner = &lexer.matches[rank as usize];
            if let (Some(token), false) = (winner.token, winner.change.is_none()) {
                changes.insert((token.0, rank));
            }
        }
        let changes = changes.into_iter();
        Mode {
            start: offset(lexer, start),
            changes: changes
                .map(|(token, rank)| ModeChange { token, rank })
                .collect(),
        }
    };
    lexer.dfa.starts.iter().map(mode).collect()
}

fn effect(one: &Match) -> Effect {
    Effect {
        is_front: one.is_front,
        pops: one.change.pops,
        pushes: one.change.pushes.iter().map(|mode| mode.0).collect(),
    }
}

fn sorted_boundary(syntax: &Syntax, lexer: &Lexer, id: TokenId) -> Vec<String> {
    let mut boundary = word_boundary(syntax, lexer, id);
    boundary.extend_from_slice(&syntax.tokens[id].boundary);
    boundary.sort();
    boundary
}

fn token_facts(syntax: &Syntax, lexer: &Lexer) -> Vec<TokenFacts> {
    let in_classes = in_classes(syntax);
    let facts = syntax.tokens.entries().map(|(id, token)| TokenFacts {
        name: token.name.clone(),
        owners: lexer.owners[id].iter().map(|owner| owner.0).collect(),
        boundary: sorted_boundary(syntax, lexer, id),
        everywhere: syntax.modes.is_standalone || syntax.longest.contains(&id),
        nesting: if in_classes.contains(&id) {
            0
        } else {
            nesting(token)
        },
        recover: syntax.recover.contains(&id),
    });
    facts.collect()
}

/// Whether a literal opens or closes a bracket, as `(`, `#{` and `]]` do.
fn nesting(token: &Token) -> i8 {
    let TokenKind::Literal(literal) = &token.kind else {
        return 0;
    };
    let openers = literal.text.matches(['(', '[', '{']).count();
    let closers = literal.text.matches([')', ']', '}']).count();
    openers.cmp(&closers) as i8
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

fn tail(tail: &lexer::Tail) -> Tail {
    match tail.clone() {
        lexer::Tail::Fenced(fence) => Tail {
            open: fence.open,
            fill: fence.fill,
            close: fence.close,
            ..Tail::default()
        },
        lexer::Tail::Nested { open, close } => Tail {
            open: [open, String::new()],
            close: [close, String::new()],
            ..Tail::default()
        },
        lexer::Tail::Recursive { nfa, start } => Tail {
            states: tail_states(&nfa),
            start: start.0,
            ..Tail::default()
        },
    }
}

fn tail_states(nfa: &ByteNfa) -> Vec<TailState> {
    let states = nfa.states.iter().map(|data| TailState {
        edges: (data.edges.iter())
            .map(|edge| ByteEdge {
                low: edge.low,
                high: edge.high,
                to: edge.to.0,
            })
            .collect(),
        empty: data.empty.iter().map(|to| to.0).collect(),
        is_lazy: data.is_lazy,
        call: data.call.map_or(NONE, |callee| callee.0),
    });
    states.collect()
}

fn twins_at(spot: Spot, syntax: &Syntax) -> Vec<Twin> {
    let twins = syntax.layout.twins.iter();
    let at_spot = twins.filter(|one| one.spot == spot).map(|one| Twin {
        token: one.token.0,
        twin: one.twin.0,
    });
    at_spot.collect()
}
