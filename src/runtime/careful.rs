//! The scan for when the longest match of all tokens is not the answer.
//!
//! It follows the automaton as far as it goes, and keeps the longest match that can follow. On
//! `a<b<c>>`, it meets `>` and then `>>`, and keeps `>` because no shift operator can stand there.
//!
//! A scan may read far beyond its match, and the next scan would read the same text again. So it
//! leaves notes of what lay ahead, and the whole input takes linear time (after Reps,
//! "Maximal-munch tokenization in linear time").

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::format::{Candidate, END, END_OF_TEXT, Lexicon, NONE, TokenFacts};
use super::found::{Found, found};
use super::tail::bracketed_length;

/// Notes are left and looked for at multiples of this offset.
const CHECKPOINT: usize = 32;

/// The state of the automaton at an offset of the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Visit {
    offset: usize,
    state: u32,
}

/// For visits of earlier scans, the tokens that match further on.
#[derive(Default)]
pub(super) struct Notes(BTreeMap<Visit, Vec<u32>>);

impl Notes {
    /// Notes the `trail` of a scan from `start`. The tokens `beyond` match after the trail's end.
    fn add(&mut self, lexicon: &Lexicon, start: usize, trail: &[Visit], mut beyond: Vec<u32>) {
        while let Some(first) = self.0.first_entry() {
            if first.key().offset >= start {
                break;
            }
            first.remove();
        }
        for &visit in trail.iter().rev() {
            if visit.offset % CHECKPOINT == 0 {
                self.0.insert(visit, beyond.clone());
            }
            for candidate in lexicon.outcome(visit.state).candidates.iter() {
                if !beyond.contains(&candidate.token) {
                    beyond.push(candidate.token);
                }
            }
        }
    }
}

/// The matches of one scan so far.
struct Contest<'c> {
    lexicon: &'c Lexicon,
    /// Whether a token can follow. Asking may be costly, so the answers are kept.
    ask: &'c mut dyn FnMut(u32) -> bool,
    answers: Vec<(u32, bool)>,
    best: Option<Found>,
    /// The match before the best, in case the best turns out to be the front of a longer word.
    second: Option<Found>,
    /// The longest match of any kind, which is what an error shows.
    longest: Found,
}

impl<'c> Contest<'c> {
    fn facts(&self, token: u32) -> Option<&'c TokenFacts> {
        self.lexicon.tokens.get(token as usize)
    }

    fn is_viable(&mut self, token: u32) -> bool {
        if let Some(&(_, answer)) = self.answers.iter().find(|(asked, _)| *asked == token) {
            return answer;
        }
        let answer = (self.ask)(token);
        self.answers.push((token, answer));
        answer
    }

    fn counts_everywhere(&self, token: u32) -> bool {
        self.facts(token).is_some_and(|facts| facts.everywhere)
    }

    fn can_win(&mut self, token: u32) -> bool {
        self.counts_everywhere(token) || self.is_viable(token)
    }

    /// Weighs the `candidates` that end at `end`, before the text `rest`. Says whether one is now the best.
    fn weigh(&mut self, candidates: &[Candidate], end: usize, rest: &[u8]) -> bool {
        let lexicon = self.lexicon;
        let is_cut_off = |token: u32| {
            let facts = lexicon.tokens.get(token as usize);
            facts.is_some_and(|facts| starts_with_any(rest, &facts.boundary))
        };
        let matches = candidates
            .iter()
            .filter(|one| one.tail == NONE && !is_cut_off(one.token));
        let Some(first) = matches.clone().next() else {
            return false;
        };
        self.longest = found(first, end);

        // A keyword is no front of a name, as `if` in `iffy`. Nor is a name the front of a longer
        // match of itself, even if that is a reserved word and so no name.
        while let Some(best) = self.best {
            let owners = self.facts(best.kind).map_or(&[][..], |facts| &facts.owners);
            let outruns = |one: &Candidate| one.token == best.kind || owners.contains(&one.token);
            if !matches.clone().any(outruns) {
                break;
            }
            self.best = self.second.take();
        }

        let mut free = matches.filter(|one| !one.blocked);
        let winner = free.clone().find(|one| self.is_viable(one.token));
        let winner = winner.or_else(|| free.find(|one| self.counts_everywhere(one.token)));
        if let Some(winner) = winner {
            self.second = self.best.replace(found(winner, end));
        }
        winner.is_some()
    }
}

/// The longest match at `start` that is `viable`, from the automaton's `state`. Skipped text too counts
/// only if `viable` says so of `SKIP`. With no such match, gives the longest of any kind, or one
/// character of junk.
pub(super) fn find_among(
    lexicon: &Lexicon,
    text: &str,
    notes: &mut Notes,
    mut state: u32,
    start: usize,
    viable: &mut dyn FnMut(u32) -> bool,
) -> Found {
    let junk = lexicon.tokens.len() as u32;
    let bytes = text.as_bytes();
    let Some(first) = text.get(start..).and_then(|rest| rest.chars().next()) else {
        return without_match(END, start);
    };
    let mut contest = Contest {
        lexicon,
        ask: viable,
        answers: Vec::new(),
        best: None,
        second: None,
        longest: without_match(junk, start + first.len_utf8()),
    };
    // part: recursion
    let mut recursive = super::recursive::Attempts::default();
    // end of part
    // The visits since the last match that later scans may want to know of.
    let mut trail = Vec::new();
    let mut beyond = Vec::new();
    for index in start..=bytes.len() {
        // A pattern may ask for the end of the input, which is one more step of no length.
        state = lexicon.step(state, bytes.get(index).copied().unwrap_or(END_OF_TEXT));
        if state == 0 {
            break;
        }
        let end = bytes.len().min(index + 1);
        let candidates = &lexicon.outcome(state).candidates[..];
        for opener in candidates.iter().filter(|one| one.tail != NONE) {
            if !contest.can_win(opener.token) {
                continue;
            }
            let tail = &lexicon.tails[opener.tail as usize];
            // part: recursion
            if !tail.states.is_empty() {
                recursive.attempt(opener, tail, bytes, start);
                continue;
            }
            // end of part
            return match bracketed_length(tail, &bytes[start..], end - start) {
                Some(length) => found(opener, start + length),
                None => without_match(junk, bytes.len()),
            };
        }
        if contest.weigh(candidates, end, &bytes[end..]) {
            trail.clear();
            continue;
        }

        let visit = Visit { offset: end, state };
        let is_checkpoint = end.is_multiple_of(CHECKPOINT);
        if is_checkpoint || !candidates.is_empty() && !trail.is_empty() {
            trail.push(visit);
        }
        if !is_checkpoint {
            continue;
        }
        let Some(ahead) = notes.0.get(&visit) else {
            continue;
        };
        if !ahead.iter().any(|&token| contest.can_win(token)) {
            beyond.clone_from(ahead);
            break;
        }
    }
    notes.add(lexicon, start, &trail, beyond);
    let best = contest.best;
    // part: recursion
    let best = recursive.against(best);
    // end of part
    best.unwrap_or(contest.longest)
}

fn without_match(kind: u32, end: usize) -> Found {
    Found {
        kind,
        end,
        rank: NONE,
    }
}

/// Whether `rest` starts with one of the `sorted` texts, of which a token may have dozens.
fn starts_with_any(rest: &[u8], sorted: &[super::Text]) -> bool {
    let first_byte = |text: &super::Text| text.as_bytes().first().copied();
    let next = rest.first().copied();
    let from = sorted.partition_point(|text| first_byte(text) < next);
    sorted[from..]
        .iter()
        .take_while(|text| first_byte(text) == next)
        .any(|text| rest.starts_with(text.as_bytes()))
}
