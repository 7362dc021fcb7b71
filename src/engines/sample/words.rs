//! Texts for tokens: random walks through the lexer's DFA that keep to printable bytes where they can.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::derivation::pick;
use crate::grammar::{Syntax, TokenId, TokenKind};
use crate::lexer::{DfaState, END_OF_TEXT, Lexer, Match, Tail};
use crate::source::{Budget, Diagnostic, IdVec};

/// A text is up to so many bytes longer than the shortest.
const MOST_SLACK: u32 = 6;
/// What a control character costs. Tabs and line breaks cost this, and the others twice as much.
const CONTROL: u32 = 1 << 16;

fn cost(byte: u8) -> u32 {
    match byte {
        b' '..=b'~' => 1,
        b'\t' | b'\n' | b'\r' => CONTROL,
        0x80..=0x9f => 3 * MOST_SLACK,
        0xa0.. => 2 * MOST_SLACK,
        _ => 2 * CONTROL,
    }
}

/// The bytes of an inclusive range that a text can have.
fn in_text(low: u8, high: u8) -> impl Iterator<Item = u8> {
    (low..=high).filter(|&byte| byte != END_OF_TEXT)
}

/// The start state of the first mode that has a text for the token.
fn start(lexer: &Lexer, distances: &Distances) -> Option<DfaState> {
    let mut starts = lexer.dfa.starts.iter().copied();
    starts.find(|&start| distances[start].is_some())
}

/// For each state of the DFA, the cost of the cheapest path to a text of one token.
type Distances = IdVec<DfaState, Option<u32>>;

/// What it costs to look at a state of the DFA, or at a transition.
const STEPS_PER_LOOK: usize = 4;

/// A transition into a state, with the cost of its cheapest byte.
struct Entrance {
    from: DfaState,
    cost: u32,
}

/// The DFA of a lexer, to be searched from the ends of its tokens backwards.
struct Reversed<'r> {
    lexer: &'r Lexer,
    entrances: IdVec<DfaState, Vec<Entrance>>,
}

impl<'r> Reversed<'r> {
    fn new(lexer: &'r Lexer) -> Self {
        let dfa = &lexer.dfa;
        let mut entrances = dfa.labels.map(|_| Vec::new());
        for from in dfa.labels.ids() {
            for (low, high, to) in dfa.ranges(from) {
                if let Some(cost) = in_text(low, high).map(cost).min() {
                    entrances[to].push(Entrance { from, cost });
                }
            }
        }
        Self { lexer, entrances }
    }

    /// The states in which `token` is among the first `most` matches.
    fn ends(&self, token: Option<TokenId>, most: usize) -> Vec<DfaState> {
        let is_end = |&state: &DfaState| {
            let is_blocked = token.is_some_and(|token| self.lexer.blocked[state].contains(&token));
            !is_blocked
                && self
                    .lexer
                    .matched(state)
                    .take(most)
                    .any(|one| one.token == token)
        };
        self.entrances.ids().filter(is_end).collect()
    }

    /// The distances to a text of `token`, or without one to skipped text. `None` if there is none.
    fn distances(
        &self,
        token: Option<TokenId>,
        steps: &mut Budget,
    ) -> Result<Option<Distances>, Diagnostic> {
        steps.spend(STEPS_PER_LOOK * self.entrances.len())?;
        // A text that the token wins is its own in every context.
        let mut ends = self.ends(token, 1);
        if ends.is_empty() {
            ends = self.ends(token, usize::MAX);
        }
        let mut queue: BinaryHeap<_> = ends.into_iter().map(|end| Reverse((0u32, end))).collect();
        let mut distances: Distances = self.entrances.map(|_| None);
        while let Some(Reverse((distance, state))) = queue.pop() {
            if distances[state].is_some() {
                continue;
            }
            distances[state] = Some(distance);
            steps.spend(STEPS_PER_LOOK * self.entrances[state].len())?;
            for &Entrance { from, cost } in &self.entrances[state] {
                queue.push(Reverse((distance.saturating_add(cost), from)));
            }
        }
        let has_text = start(self.lexer, &distances).is_some();
        Ok(has_text.then_some(distances))
    }
}

enum Source {
    Fixed(String),
    Drawn(Distances),
}

pub(super) struct Words<'w> {
    lexer: &'w Lexer,
    sources: IdVec<TokenId, Source>,
    separator: String,
}

impl<'w> Words<'w> {
    pub(super) fn new(
        syntax: &Syntax,
        lexer: &'w Lexer,
        steps: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let dfa = &lexer.dfa;
        let reversed = Reversed::new(lexer);
        let mut sources = IdVec::default();
        for (id, token) in syntax.tokens.entries() {
            let is_inserted = syntax
                .layout
                .insertion
                .as_ref()
                .is_some_and(|insertion| insertion.token == id);
            sources.push(match (&token.kind, &token.pattern) {
                (TokenKind::Literal(literal), _) => Source::Fixed(literal.text.clone()),
                _ if token.is_end_of_input() => Source::Fixed(String::new()),
                (_, None) if is_inserted => Source::Fixed("\n".to_owned()),
                _ => match reversed.distances(Some(id), steps)? {
                    Some(distances) => Source::Drawn(distances),
                    None => Source::Fixed(token.name.clone()),
                },
            });
        }
        let mut words = Self {
            lexer,
            sources,
            separator: String::new(),
        };
        let after_space = dfa.step(dfa.start(), b' ');
        if lexer.matched(after_space).any(|one| one.token.is_none()) {
            words.separator.push(' ');
        } else if let Some(skipped) = reversed.distances(None, steps)?
            && skipped[dfa.start()] == Some(1)
        {
            words.separator = words.walk(None, &skipped, 0, &mut Rng::with_seed(0));
        }
        Ok(words)
    }

    /// One character that the grammar skips, or nothing.
    pub(super) fn separator(&self) -> &str {
        &self.separator
    }

    /// Whether the token has a text without control characters.
    pub(super) fn is_tidy(&self, token: TokenId) -> bool {
        match &self.sources[token] {
            Source::Fixed(text) => !text.contains(char::is_control),
            Source::Drawn(distances) => {
                start(self.lexer, distances).is_some_and(|start| distances[start] < Some(CONTROL))
            }
        }
    }

    /// A token that no text matches is spelt as its name.
    pub(super) fn draw(&self, token: TokenId, rng: &mut Rng) -> String {
        match &self.sources[token] {
            Source::Fixed(text) => text.clone(),
            Source::Drawn(distances) => {
                self.walk(Some(token), distances, rng.u32(..=MOST_SLACK), rng)
            }
        }
    }

    fn walk(
        &self,
        token: Option<TokenId>,
        distances: &Distances,
        slack: u32,
        rng: &mut Rng,
    ) -> String {
        let dfa = &self.lexer.dfa;
        let mut state = start(self.lexer, distances).unwrap_or(dfa.start());
        let mut bytes = Vec::new();
        let mut allowance = distances[state].unwrap_or(0).saturating_add(slack);
        loop {
            let mut options = Vec::new();
            for (low, high, to) in dfa.ranges(state) {
                let fits = |&byte: &u8| {
                    distances[to].is_some_and(|rest| rest.saturating_add(cost(byte)) <= allowance)
                };
                for byte in in_text(low, high).filter(fits) {
                    let weight = if byte.is_ascii_lowercase() {
                        8
                    } else {
                        1 + usize::from(byte.is_ascii_digit())
                    };
                    options.extend(std::iter::repeat_n((byte, to), weight));
                }
            }
            let Some((byte, to)) = pick(rng, &options) else {
                break;
            };
            bytes.push(byte);
            state = to;
            allowance -= cost(byte);
        }
        let text = String::from_utf8_lossy(&bytes).into_owned();
        match self.lexer.matched(state).find(|one| one.token == token) {
            Some(Match {
                tail: Some(tail), ..
            }) => closed(text, tail),
            _ => text,
        }
    }
}

/// An opener with its closer.
fn closed(opener: String, tail: &Tail) -> String {
    match tail {
        Tail::Nested { close, .. } => format!("{opener} {close}"),
        Tail::Recursive { .. } => opener,
        Tail::Fenced(fence) => {
            let front = opener.strip_suffix(&fence.open[1]).unwrap_or(&opener);
            let fills = &front[front.trim_end_matches(&fence.fill).len()..];
            format!("{opener} {}{fills}{}", fence.close[0], fence.close[1])
        }
    }
}
