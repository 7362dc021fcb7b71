//! Whether more text could make an input with an error a sentence.
//!
//! That is plain where the parser found the end of the input. But the input may also end inside a
//! token: `"ab`, `tru` and `1 /* two` all have their errors earlier, and all can be finished. So each
//! token that is still open at the end is completed on trial, and the result is parsed again.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::super::diagnose::SyntaxError;
use super::super::format::{END, Lexicon, NONE, SKIP};
use super::super::scan::Scanner;
use super::super::token::Token;

/// The most completions that are tried, each of which costs a parse.
const MOST_TRIALS: usize = 16;

/// A token or a skipped text that has begun, and that the lexer is still inside at the end of the text.
pub struct Open {
    start: usize,
    /// The lexer's state at the end.
    state: u32,
}

/// `error` is the first error of `text`. `first_error` gives the token at that of another text.
pub fn is_incomplete(
    lexicon: &Lexicon,
    text: &str,
    error: &SyntaxError,
    first_error: &mut dyn FnMut(&str) -> Option<Token>,
) -> bool {
    if wants_more(lexicon, text, error.found) {
        return true;
    }
    let error_start = error.found.span.start as usize;
    let mut endings = Vec::new();
    for open in open_tokens(lexicon, text, error_start) {
        // Where the error is, it is known which tokens would help.
        let could_help =
            |token| open.start < error_start || token == SKIP || error.expected.contains(&token);
        endings.extend(completions(lexicon, open.state, &could_help));
    }
    endings.iter().take(MOST_TRIALS).any(|ending| {
        let longer = format!("{text}{ending}");
        first_error(&longer).is_none_or(|found| wants_more(lexicon, &longer, found))
    })
}

/// Whether the parser only failed at `found` because the text ends.
fn wants_more(lexicon: &Lexicon, text: &str, found: Token) -> bool {
    let rest = text.get(found.span.start as usize..).unwrap_or("");
    if found.kind == END {
        true
    } else if !found.span.is_empty() {
        // Only a long bracket that is never closed is junk of more than one character.
        let is_junk = found.kind as usize == lexicon.tokens.len();
        is_junk && found.span.range().len() == rest.len() && opens_long_bracket(lexicon, rest)
    } else if lexicon
        .indentation
        .as_ref()
        .is_some_and(|it| it.dedent == found.kind)
    {
        next_token_start(lexicon, rest, 0) == rest.len()
    } else {
        // The end of the text stands in for the end of a line that could still go on.
        let is_blank = |part: &str| part.trim_matches([' ', '\t']).is_empty();
        rest.split("\\\n").all(is_blank)
    }
}

fn opens_long_bracket(lexicon: &Lexicon, text: &str) -> bool {
    let mut state = lexicon.start;
    text.bytes().any(|byte| {
        state = lexicon.step(state, byte);
        lexicon
            .outcome(state)
            .candidates
            .iter()
            .any(|one| one.tail != NONE)
    })
}

/// The first offset from `at` on where no skipped text starts.
pub fn next_token_start(lexicon: &Lexicon, text: &str, mut at: usize) -> usize {
    let mut scanner = Scanner::new(lexicon, text);
    while let (SKIP, end) = scanner.piece(at, &mut |_| true) {
        at = end;
    }
    at
}

/// What starts at `last_start` or before, and has not ended at the end of `text`.
///
/// One pass runs the lexer from every start at once. Runs in the same state have the same future, so
/// there are never more of them than states.
pub fn open_tokens(lexicon: &Lexicon, text: &str, last_start: usize) -> Vec<Open> {
    let mut scanner = Scanner::new(lexicon, text);
    let mut runs: Vec<Open> = Vec::new();
    let mut next_start = 0;
    for (offset, byte) in text.bytes().enumerate() {
        if offset <= last_start && (offset == next_start || offset == last_start) {
            next_start = scanner.piece(offset, &mut |_| true).1;
            runs.push(Open {
                start: offset,
                state: lexicon.start,
            });
        } else if offset > last_start && runs.is_empty() {
            break;
        }
        for run in &mut runs {
            run.state = lexicon.step(run.state, byte);
        }
        runs.retain(|run| run.state != 0);
        runs.sort_by_key(|run| run.state);
        runs.dedup_by_key(|run| run.state);
    }
    runs.retain(|run| (0..=u8::MAX).any(|byte| lexicon.step(run.state, byte) != 0));
    runs
}

/// For each wanted token that `state` leads to, the shortest text that finishes it.
fn completions(lexicon: &Lexicon, state: u32, is_wanted: &dyn Fn(u32) -> bool) -> Vec<String> {
    let mut endings = Vec::new();
    let mut finished = BTreeSet::new();
    let mut seen = BTreeSet::from([0]);
    let mut pending = VecDeque::from([(state, Vec::new())]);
    while let Some((state, bytes)) = pending.pop_front() {
        for byte in 0..=u8::MAX {
            let next = lexicon.step(state, byte);
            if !seen.insert(next) {
                continue;
            }
            let longer = [&bytes[..], &[byte]].concat();
            let tokens = lexicon.outcome(next).candidates.iter().map(|one| one.token);
            if tokens
                .filter(|&token| is_wanted(token) && finished.insert(token))
                .count()
                > 0
            {
                endings.extend(String::from_utf8(longer.clone()));
            }
            pending.push_back((next, longer));
        }
    }
    endings
}
