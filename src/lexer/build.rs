//! Patterns to one NFA over bytes.
//!
//! Each part of a pattern is built in front of what follows it: a function takes the state `next`,
//! and gives the state from which the part leads there.

use std::collections::HashMap;

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;

use super::entries::Entries;
use super::lookahead::{self, Lookahead, Lookaheads};
use super::nfa::{ByteEdge, ByteNfa, END_OF_TEXT, Match, NfaState, StateData, Tail};
use super::{Dfa, DfaState, lazy};
use crate::grammar::{
    Appetite, Bounds, Diagram, Entry, ExprKind, Lexeme, Modes, Pattern, Polarity, Product,
};
use crate::source::{Budget, Diagnostic, Id, IdVec, Limit, Limits, Span};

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

    fn pattern(&mut self, pattern: &Pattern, next: NfaState) -> Built {
        self.steps.spend(STEPS_PER_PART)?;
        let (body, bounds) = match &pattern.kind {
            ExprKind::Atom(lexeme) => return self.lexeme(lexeme, pattern.span, next),
            ExprKind::Sequence(items) => return self.sequence(items, next, Self::pattern),
            ExprKind::Choice(all) => return self.choice(all, next, Self::pattern),
            ExprKind::Diagram(diagram) => return self.diagram(diagram, next),
            ExprKind::Option(body) => (body, Bounds::OPTION),
            ExprKind::Repeat(body, bounds) => (body, *bounds),
        };
        self.repeat(bounds, pattern.appetite, next, |this, next| {
            this.pattern(body, next)
        })
    }

    fn sequence<T>(
        &mut self,
        items: &[T],
        mut next: NfaState,
        build: fn(&mut Self, &T, NfaState) -> Built,
    ) -> Built {
        for item in items.iter().rev() {
            next = build(self, item, next)?;
        }
        Ok(next)
    }

    fn choice<T>(
        &mut self,
        alternatives: &[T],
        next: NfaState,
        build: fn(&mut Self, &T, NfaState) -> Built,
    ) -> Built {
        let mut starts = Vec::new();
        for alternative in alternatives {
            starts.push(build(self, alternative, next)?);
        }
        self.either(starts)
    }

    fn diagram(&mut self, diagram: &Diagram<Lexeme>, next: NfaState) -> Built {
        let states: IdVec<_, NfaState> = (diagram.nodes.iter())
            .map(|_| self.either(Vec::new()))
            .collect::<Result<_, _>>()?;
        for edge in &diagram.edges {
            let to = match &edge.label {
                Some(label) => self.pattern(label, states[edge.to])?,
                None => states[edge.to],
            };
            self.nfa.states[states[edge.from]].empty.push(to);
        }
        for &end in &diagram.ends {
            self.nfa.states[states[end]].empty.push(next);
        }
        Ok(states[diagram.start])
    }

    fn repeat(
        &mut self,
        bounds: Bounds,
        appetite: Appetite,
        next: NfaState,
        mut body: impl FnMut(&mut Self, NfaState) -> Built,
    ) -> Built {
        let most_copies = bounds.max.unwrap_or(0).max(bounds.min);
        self.limits.check(Limit::Repetition, most_copies as usize)?;
        let fork = |round: NfaState| StateData {
            empty: match appetite {
                Appetite::Greedy => vec![round, next],
                Appetite::Lazy => vec![next, round],
            },
            is_lazy: appetite == Appetite::Lazy,
            ..StateData::default()
        };
        // The rounds that may be left out come last, so they are built first.
        let mut at = next;
        let mut required = bounds.min;
        if let Some(max) = bounds.max {
            for _ in bounds.min..max {
                let round = body(self, at)?;
                at = self.state(fork(round))?;
            }
        } else {
            let again = self.either(Vec::new())?;
            let round = body(self, again)?;
            self.nfa.states[again] = fork(round);
            // The loop's own round serves as the last one that is required.
            at = if required == 0 { again } else { round };
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            at = body(self, at)?;
        }
        Ok(at)
    }

    fn lexeme(&mut self, lexeme: &Lexeme, span: Span, next: NfaState) -> Built {
        match lexeme {
            Lexeme::Regex(hir) => self.whole_regex(hir, next),
            Lexeme::Piece(piece) => self.pattern(&piece.pattern, next),
            Lexeme::Recursion(name) => self.call(name, span, next),
            Lexeme::EndOfInput => self.bytes(&[END_OF_TEXT], next),
            // The words with the label 0 alone are those of the first side and not of the second.
            Lexeme::Except(sides) => {
                let dfa = self.apart(&sides[..])?;
                self.copy(&dfa, next)
            }
            Lexeme::Lookahead(polarity, operand) => self.lookahead(*polarity, operand, next),
            Lexeme::Nested { open, close } => {
                let tail = Tail::Nested {
                    open: open.clone(),
                    close: close.clone(),
                };
                let end = self.opener(tail, span, next)?;
                self.bytes(open.as_bytes(), end)
            }
            Lexeme::Fenced(fence) => {
                let end = self.opener(Tail::Fenced(fence.clone()), span, next)?;
                let right = self.bytes(fence.open[1].as_bytes(), end)?;
                let fill = self.repeat(Bounds::STAR, Appetite::Greedy, right, |this, next| {
                    this.bytes(fence.fill.as_bytes(), next)
                })?;
                self.bytes(fence.open[0].as_bytes(), fill)
            }
        }
    }

    /// The state after the opening bracket of `tail`.
    fn opener(&mut self, tail: Tail, span: Span, next: NfaState) -> Built {
        let label = self.nfa.states[next].label;
        let Some(label) = label.filter(|_| self.end == Some(next)) else {
            let message = "`%nested` and `%fenced` can stand only at the end of a token";
            return Err(Diagnostic::error(message).at(span));
        };
        self.accept(Match {
            tail: Some(tail),
            ..self.matches[label as usize].clone()
        })
    }

    /// A use of a piece inside itself. The piece is built once, and returns at the token's end.
    fn call(&mut self, name: &str, span: Span, next: NfaState) -> Built {
        let modes = self.modes;
        let (Some(end), Some(piece)) = (self.end, modes.recursive.get(name)) else {
            let message = format!("`{name}` contains itself, so it cannot stand in a subtraction");
            return Err(Diagnostic::error(message).at(span));
        };
        if !self.callees.contains_key(name) {
            let callee = self.either(Vec::new())?;
            self.callees.insert(name.to_owned(), callee);
            let start = self.pattern(&piece.pattern, end)?;
            self.nfa.states[callee].empty.push(start);
        }
        self.state(StateData {
            call: Some(self.callees[name]),
            empty: vec![next],
            ..StateData::default()
        })
    }

    fn lookahead(&mut self, polarity: Polarity, operand: &Pattern, next: NfaState) -> Built {
        let dfa = self.apart(std::slice::from_ref(operand))?;
        let state = self.either(vec![next])?;
        self.lookaheads.insert(state, Lookahead { polarity, dfa });
        Ok(state)
    }

    /// An automaton of its own for `patterns`, whose labels are their indices.
    fn apart(&mut self, patterns: &[Pattern]) -> Result<Dfa, Diagnostic> {
        let outer_lookaheads = std::mem::take(&mut self.lookaheads);
        let outer_nfa = std::mem::take(&mut self.nfa);
        let outer_end = self.end.take();
        let mut starts = Vec::new();
        for (label, side) in patterns.iter().enumerate() {
            let end = self.labelled(label)?;
            starts.push(self.pattern(side, end)?);
        }
        let start = self.either(starts)?;
        let start = self.obey_lookaheads(start)?;
        let dfa = Dfa::new(&self.nfa, &[start], |_| false, self.limits, self.steps)?;
        let dfa = dfa.minimal(self.steps);
        self.nfa = outer_nfa;
        self.end = outer_end;
        self.lookaheads = outer_lookaheads;
        Ok(dfa)
    }

    /// A lazy repetition looks no further than the alternative of the regex that it stands in.
    fn whole_regex(&mut self, hir: &Hir, next: NfaState) -> Built {
        match hir.kind() {
            _ if !is_lazy(hir) => self.regex(hir, next),
            HirKind::Alternation(all) => self.choice(all, next, Self::whole_regex),
            HirKind::Capture(capture) => self.whole_regex(&capture.sub, next),
            // `a(x*?y|z)` is how `regex-syntax` gives `ax*?y|az`.
            HirKind::Concat(parts) if !parts.iter().rev().skip(1).any(is_lazy) => {
                self.sequence(parts, next, Self::whole_regex)
            }
            _ => {
                let end = self.either(Vec::new())?;
                let start = self.regex(hir, end)?;
                let start = self.settle_lazy(start, end)?;
                self.nfa.states[end].empty.push(next);
                Ok(start)
            }
        }
    }

    fn regex(&mut self, hir: &Hir, next: NfaState) -> Built {
        self.steps.spend(STEPS_PER_PART)?;
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Ok(next),
            HirKind::Literal(literal) => self.bytes(&literal.0, next),
            HirKind::Class(Class::Bytes(set)) => {
                let edges = set.iter().map(|range| ByteEdge {
                    low: range.start(),
                    high: range.end(),
                    to: next,
                });
                self.reading(edges.collect())
            }
            HirKind::Class(Class::Unicode(set)) => self.characters(set, next),
            HirKind::Repetition(repetition) => {
                let bounds = Bounds {
                    min: repetition.min,
                    max: repetition.max,
                };
                let appetite = if repetition.greedy {
                    Appetite::Greedy
                } else {
                    Appetite::Lazy
                };
                self.repeat(bounds, appetite, next, |this, next| {
                    this.regex(&repetition.sub, next)
                })
            }
            HirKind::Capture(capture) => self.regex(&capture.sub, next),
            HirKind::Concat(parts) => self.sequence(parts, next, Self::regex),
            HirKind::Alternation(all) => self.choice(all, next, Self::regex),
        }
    }

    /// One character of `set` in UTF-8. Encodings that end alike share their last states.
    fn characters(&mut self, set: &ClassUnicode, next: NfaState) -> Built {
        let mut states_by_edge: HashMap<ByteEdge, NfaState> = HashMap::new();
        let mut first_edges = Vec::new();
        let ranges = set.iter();
        for sequence in ranges.flat_map(|range| Utf8Sequences::new(range.start(), range.end())) {
            let mut to = next;
            for (index, range) in sequence.as_slice().iter().enumerate().rev() {
                let edge = ByteEdge {
                    low: range.start,
                    high: range.end,
                    to,
                };
                if index == 0 {
                    first_edges.push(edge);
                } else if let Some(&known) = states_by_edge.get(&edge) {
                    to = known;
                } else {
                    to = self.reading(vec![edge])?;
                    states_by_edge.insert(edge, to);
                }
            }
        }
        self.reading(first_edges)
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}
