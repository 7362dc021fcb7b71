//! Patterns to one NFA over bytes.
//!
//! Each part of a pattern is built in front of what follows it: a function takes the state `next`,
//! and gives the state from which the part leads there. `pattern` and `regex` build the parts,
//! and this file makes whole tokens of them.

mod pattern;
mod regex;

use std::collections::HashMap;

use super::entries::Entries;
use super::lookahead::{self, Lookaheads};
use super::nfa::{ByteEdge, ByteNfa, Match, NfaState, StateData, Tail};
use super::{Dfa, DfaState, lazy};
use crate::grammar::{Entry, Modes, Product};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits};

/// What building one part of a pattern costs.
const STEPS_PER_PART: usize = 10;

pub(super) struct LexerNfa {
    pub(super) nfa: ByteNfa,
    /// One for each mode.
    pub(super) starts: Vec<NfaState>,
    /// What the labels stand for.
    pub(super) matches: Vec<Match>,
}

pub(super) fn build(
    entries: &Entries,
    modes: &Modes,
    limits: &Limits,
    steps: &mut Budget,
) -> Result<LexerNfa, Diagnostic> {
    let mut builder = Builder {
        nfa: ByteNfa::default(),
        matches: Vec::new(),
        modes,
        end: None,
        callees: HashMap::new(),
        lookaheads: Lookaheads::new(),
        limits,
        size: limits.budget(Limit::AutomatonSize),
        steps,
    };
    let mut entry_starts = Vec::new();
    for entry in &entries.all {
        let start = builder.entry(entry);
        entry_starts.push(start.map_err(|fault| fault.at(entry.pattern.span))?);
    }
    let mut starts = Vec::new();
    for members in entries.of_mode.iter() {
        let members = members.iter().map(|&index| entry_starts[index]);
        starts.push(builder.either(members.collect())?);
    }
    Ok(LexerNfa {
        nfa: builder.nfa,
        starts,
        matches: builder.matches,
    })
}

struct Builder<'b> {
    nfa: ByteNfa,
    matches: Vec<Match>,
    modes: &'b Modes,
    /// The state at which the current token ends. `None` inside a subtraction.
    end: Option<NfaState>,
    /// The starts of the recursive pieces that the current token calls.
    callees: HashMap<String, NfaState>,
    /// Those of the current token, which are built in once all of it is there.
    lookaheads: Lookaheads,
    limits: &'b Limits,
    size: Budget,
    steps: &'b mut Budget,
}

type Built = Result<NfaState, Diagnostic>;

impl Builder<'_> {
    fn state(&mut self, data: StateData) -> Built {
        self.size.spend(1 + data.edges.len())?;
        Ok(self.nfa.states.push(data))
    }

    fn either(&mut self, empty: Vec<NfaState>) -> Built {
        self.state(StateData {
            empty,
            ..StateData::default()
        })
    }

    fn reading(&mut self, edges: Vec<ByteEdge>) -> Built {
        self.state(StateData {
            edges,
            ..StateData::default()
        })
    }

    fn labelled(&mut self, label: usize) -> Built {
        self.state(StateData {
            label: Some(label as u32),
            ..StateData::default()
        })
    }

    fn accept(&mut self, what: Match) -> Built {
        self.matches.push(what);
        self.labelled(self.matches.len() - 1)
    }

    fn bytes(&mut self, bytes: &[u8], mut next: NfaState) -> Built {
        for &byte in bytes.iter().rev() {
            next = self.reading(vec![ByteEdge {
                low: byte,
                high: byte,
                to: next,
            }])?;
        }
        Ok(next)
    }

    fn entry(&mut self, entry: &Entry) -> Built {
        let label = self.matches.len();
        let end = self.accept(Match {
            token: match entry.product {
                Product::Token(token) => Some(token),
                Product::Skipped | Product::More => None,
            },
            is_front: entry.product == Product::More,
            change: entry.change.clone(),
            tail: None,
        })?;
        self.end = Some(end);
        self.callees.clear();
        let start = self.pattern(&entry.pattern, end)?;

        let is_recursive = !self.callees.is_empty();
        let is_lazy = self
            .nfa
            .states
            .iter()
            .skip(end.index())
            .any(|data| data.is_lazy);
        if (is_recursive || is_lazy) && self.matches.len() > label + 1 {
            return Err(Diagnostic::error(
                "`%nested` and `%fenced` cannot stand in a token that is lazy or recursive",
            ));
        }
        if (is_recursive || is_lazy) && !self.lookaheads.is_empty() {
            return Err(Diagnostic::error(
                "a lookahead cannot stand in a token that is lazy or recursive",
            ));
        }
        if is_recursive {
            self.matches[label].tail = Some(self.hand_over(start, end));
            Ok(start)
        } else if is_lazy {
            self.settle_lazy(start, end)
        } else {
            self.obey_lookaheads(start)
        }
    }

    fn obey_lookaheads(&mut self, start: NfaState) -> Built {
        let lookaheads = std::mem::take(&mut self.lookaheads);
        if lookaheads.is_empty() {
            return Ok(start);
        }
        lookahead::obey(&mut self.nfa, start, &lookaheads, &mut self.size)
    }

    /// Makes the states from `end` on into a tail, which the scanner follows with a stack. Here
    /// they keep only the front of the token, which tells the scanner when that is worth trying.
    fn hand_over(&mut self, start: NfaState, end: NfaState) -> Tail {
        let nfa = self.nfa.part_from(end);
        for data in self.nfa.states.iter_mut().skip(end.index()) {
            if data.is_lazy || data.call.is_some() {
                *data = StateData::default();
                data.empty.push(end);
            }
        }
        Tail::Recursive {
            nfa,
            start: NfaState(start.0 - end.0),
        }
    }

    /// Replaces the states after `end`, which have a lazy repetition, by their deterministic form.
    fn settle_lazy(&mut self, start: NfaState, end: NfaState) -> Built {
        let part = self.nfa.part_from(end);
        let start = NfaState(start.0 - end.0);
        let dfa = lazy::determinise(&part, start, self.limits, self.steps)?.minimal(self.steps);
        self.nfa.states.truncate(end.index() + 1);
        self.copy(&dfa, end)
    }

    /// Copies in the words of `dfa` that have the label 0 and no other.
    fn copy(&mut self, dfa: &Dfa, next: NfaState) -> Built {
        let states: IdVec<DfaState, NfaState> = (dfa.labels.iter())
            .map(|_| self.either(Vec::new()))
            .collect::<Result<_, _>>()?;
        for (state, labels) in dfa.labels.entries() {
            let ranges = dfa.ranges(state);
            self.size.spend(ranges.len())?;
            let data = &mut self.nfa.states[states[state]];
            for (low, high, to) in ranges {
                let to = states[to];
                data.edges.push(ByteEdge { low, high, to });
            }
            if labels[..] == [0] {
                data.empty.push(next);
            }
        }
        Ok(states[dfa.start()])
    }
}
