//! The lexer: of the tokens that can follow, the longest match wins.
//!
//! The quick scan takes the longest match of all tokens, which is the answer if it can follow. The
//! careful scan weighs every candidate, and remembers what lay beyond its match so that the whole
//! input takes linear time (after Reps, "Maximal-munch tokenization in linear time").

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::format::{END, Lexicon, NONE, SKIP, Tail};
use super::layout::Lines;
use super::token::{Lex, Token};

/// The careful scan leaves and looks for notes at multiples of this offset.
const CHECKPOINT: usize = 32;

pub struct Scanner<'t> {
    pub(super) lexicon: &'t Lexicon,
    pub(super) text: &'t str,
    /// Bytes that the quick scan read in vain.
    waste: usize,
    /// By offset and state, the tokens that match further on.
    ahead: BTreeMap<(usize, u32), Vec<u32>>,
    /// Each open block's column and the block around it, which is one more than an index.
    pub(super) blocks: Vec<(u32, u32)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    pub offset: u32,
    pub(super) lines: Lines,
}

impl Lex for Scanner<'_> {
    type Cursor = Cursor;

    #[inline(always)]
    fn lex(&mut self, at: Cursor, mut viable: impl FnMut(u32) -> bool) -> (Token, Cursor) {
        if self.lexicon.insertion.is_some() || self.lexicon.indentation.is_some() {
            return self.lex_lines(at, &mut viable);
        }
        let mut start = at.offset as usize;
        loop {
            let (kind, end) = self.piece(start, &mut viable);
            if kind != SKIP {
                return (
                    Token::new(kind, start, end),
                    Cursor {
                        offset: end as u32,
                        ..at
                    },
                );
            }
            start = end;
        }
    }

    fn nesting(&self, kind: u32) -> i8 {
        self.lexicon
            .tokens
            .get(kind as usize)
            .map_or(0, |facts| facts.nesting)
    }
}

impl<'t> Scanner<'t> {
    /// The length of `text` has to fit in 32 bits.
    pub fn new(lexicon: &'t Lexicon, text: &'t str) -> Self {
        Self {
            lexicon,
            text,
            waste: 0,
            ahead: BTreeMap::new(),
            blocks: Vec::new(),
        }
    }

    /// The kind of text that is no token.
    pub fn junk(&self) -> u32 {
        self.lexicon.tokens.len() as u32
    }

    /// The token or the skipped text at `start`, and its end.
    #[inline(always)]
    pub fn piece(&mut self, start: usize, viable: &mut impl FnMut(u32) -> bool) -> (u32, usize) {
        let (bytes, rows, classes) = (
            self.text.as_bytes(),
            &self.lexicon.rows[..],
            &self.lexicon.classes,
        );
        if self.waste <= 4 * start + 4096 {
            let step = |state: u32, byte: u8| {
                rows[state as usize + 1 + usize::from(classes[usize::from(byte)])]
            };
            let (mut state, mut end) = (self.lexicon.start, start);
            while let Some(&byte) = bytes.get(end) {
                let next = step(state, byte);
                if next == 0 {
                    break;
                }
                end += 1;
                if next == state {
                    while bytes
                        .get(end)
                        .is_some_and(|&byte| step(state, byte) == state)
                    {
                        end += 1;
                    }
                }
                state = next;
            }
            let winner = self.lexicon.outcome(state).winner;
            if end > start && winner != NONE && (winner == SKIP || viable(winner)) {
                return (winner, end);
            }
            self.waste += end - start;
        }
        self.careful(start, viable)
    }

    /// With no viable token, gives the longest of any kind, or one character of junk.
    #[inline(never)]
    fn careful(&mut self, start: usize, viable: &mut dyn FnMut(u32) -> bool) -> (u32, usize) {
        let (lexicon, bytes) = (self.lexicon, self.text.as_bytes());
        let Some(first) = self.text.get(start..).and_then(|rest| rest.chars().next()) else {
            return (END, start);
        };
        let mut asked: Vec<(u32, bool)> = Vec::new();
        let mut viable = |token: u32| match asked.iter().find(|known| known.0 == token) {
            Some(known) => known.1,
            None => {
                let answer = token == SKIP || viable(token);
                asked.push((token, answer));
                answer
            }
        };
        let everywhere = |token: u32| {
            lexicon
                .tokens
                .get(token as usize)
                .is_some_and(|facts| facts.everywhere)
        };
        // The best match and the one before it, for the case that the best is disqualified.
        let (mut best, mut second, mut any) = (
            None::<(u32, usize)>,
            None,
            (self.junk(), start + first.len_utf8()),
        );
        let mut trail: Vec<(usize, u32)> = Vec::new();
        let mut beyond = Vec::new();
        let mut state = lexicon.start;
        for (index, &byte) in bytes.iter().enumerate().skip(start) {
            let end = index + 1;
            state = lexicon.step(state, byte);
            if state == 0 {
                break;
            }
            let candidates = &lexicon.outcome(state).candidates[..];
            if let Some(opener) = candidates
                .iter()
                .find(|one| one.tail != NONE && (viable(one.token) || everywhere(one.token)))
            {
                let close = tail_end(
                    &lexicon.tails[opener.tail as usize],
                    &bytes[start..],
                    end - start,
                );
                return close.map_or((self.junk(), bytes.len()), |close| {
                    (opener.token, start + close)
                });
            }
            let boundary = |token: u32| {
                lexicon
                    .tokens
                    .get(token as usize)
                    .map_or(&[][..], |facts| &facts.boundary[..])
            };
            let is_cut = |token| {
                boundary(token)
                    .iter()
                    .any(|text| bytes[end..].starts_with(text.as_bytes()))
            };
            let matches = candidates
                .iter()
                .filter(|one| one.tail == NONE && !is_cut(one.token));
            if let Some(longest) = matches.clone().next() {
                any = (longest.token, end);
                // A keyword is no front of a named token, and a named token is no front of a reserved word.
                let owners = |token: u32| {
                    lexicon
                        .tokens
                        .get(token as usize)
                        .map_or(&[][..], |facts| &facts.owners[..])
                };
                while best.is_some_and(|(old, _)| {
                    matches
                        .clone()
                        .any(|one| one.token == old || owners(old).contains(&one.token))
                }) {
                    best = second.take();
                }
                let mut free = matches.filter(|one| !one.blocked);
                let winner = free.clone().find(|one| viable(one.token));
                if let Some(winner) = winner.or_else(|| free.find(|one| everywhere(one.token))) {
                    second = best.replace((winner.token, end));
                    trail.clear();
                    continue;
                }
            }
            if end % CHECKPOINT == 0 || !candidates.is_empty() && !trail.is_empty() {
                trail.push((end, state));
            }
            let known = (end % CHECKPOINT == 0)
                .then(|| self.ahead.get(&(end, state)))
                .flatten();
            if let Some(known) = known.filter(|known| {
                !known
                    .iter()
                    .any(|&token| viable(token) || everywhere(token))
            }) {
                beyond.clone_from(known);
                break;
            }
        }
        while self
            .ahead
            .first_key_value()
            .is_some_and(|(&(offset, _), _)| offset < start)
        {
            self.ahead.pop_first();
        }
        self.remember(&trail, beyond);
        best.unwrap_or(any)
    }

    fn remember(&mut self, trail: &[(usize, u32)], mut beyond: Vec<u32>) {
        for &(end, state) in trail.iter().rev() {
            if end % CHECKPOINT == 0 {
                self.ahead.insert((end, state), beyond.clone());
            }
            for candidate in self.lexicon.outcome(state).candidates.iter() {
                if !beyond.contains(&candidate.token) {
                    beyond.push(candidate.token);
                }
            }
        }
    }
}

/// The end of the token at the front of `bytes`, whose opener ends at `at`.
fn tail_end(tail: &Tail, bytes: &[u8], mut at: usize) -> Option<usize> {
    let (open, fill, close) = (
        tail.open[0].as_bytes(),
        tail.fill.as_bytes(),
        tail.close[0].as_bytes(),
    );
    if fill.is_empty() {
        let mut depth = 1usize;
        while depth > 0 {
            let rest = bytes.get(at..).filter(|rest| !rest.is_empty())?;
            (depth, at) = match (rest.starts_with(close), rest.starts_with(open)) {
                (true, _) => (depth - 1, at + close.len()),
                (_, true) => (depth + 1, at + open.len()),
                _ => (depth, at + 1),
            };
        }
        return Some(at);
    }
    let level = bytes[..at - tail.open[1].len()]
        .rchunks(fill.len())
        .take_while(|&chunk| chunk == fill)
        .count();
    while at < bytes.len() {
        if let Some(rest) = bytes[at..].strip_prefix(close) {
            let fills = rest
                .chunks(fill.len())
                .take(level)
                .take_while(|&chunk| chunk == fill)
                .count();
            if fills == level && rest[level * fill.len()..].starts_with(tail.close[1].as_bytes()) {
                return Some(at + close.len() + level * fill.len() + tail.close[1].len());
            }
        }
        at += 1;
    }
    None
}
