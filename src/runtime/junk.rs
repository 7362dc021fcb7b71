//! What can be said about text that is no token, by running the lexer's automaton over it again.

use super::format::{Lexicon, SKIP};

/// How far a broken token is searched for its fault. This keeps many errors linear.
const LONGEST_SEARCH: usize = 1024;

/// The state of the automaton in which no token can match any more.
const DEAD: u32 = 0;

/// "string" or "comment" if the junk at the front of `rest` starts one that is never closed.
pub(super) fn unterminated(lexicon: &Lexicon, rest: &str) -> Option<&'static str> {
    let mut state = lexicon.start;
    let mut opened = None;
    for (at, byte) in rest.bytes().enumerate().take(LONGEST_SEARCH) {
        state = lexicon.step(state, byte);
        if state == DEAD {
            // A token that fails anywhere but at the end of its line has another fault.
            let is_cut_by_line_end = at > 0 && matches!(byte, b'\n' | b'\r');
            if !is_cut_by_line_end {
                return None;
            }
            break;
        }
        // Only the opener of a long bracket can match: anything else would not be junk.
        if let Some(opener) = lexicon.outcome(state).candidates.first() {
            // The front of a token, which a mode has given as `more`, may open anything.
            let effect = lexicon.effects.get(opener.rank as usize);
            if !effect.is_some_and(|effect| effect.is_front) {
                opened = Some(opener.token);
            }
            break;
        }
    }
    match opened {
        Some(SKIP) => Some("comment"),
        Some(token) => {
            let name = lexicon
                .tokens
                .get(token as usize)?
                .name
                .to_ascii_lowercase();
            name.contains("string").then_some("string")
        }
        None if rest.starts_with(['"', '\'', '`']) => Some("string"),
        None if rest.starts_with("/*") || rest.starts_with("(*") => Some("comment"),
        None => None,
    }
}

/// If the junk at the front of `rest` starts like a token, the offset of the character that rules
/// out the last such token.
pub(super) fn breach(lexicon: &Lexicon, rest: &str) -> Option<usize> {
    let mut state = lexicon.start;
    for (at, character) in rest.char_indices().take(LONGEST_SEARCH) {
        for &byte in &rest.as_bytes()[at..at + character.len_utf8()] {
            state = lexicon.step(state, byte);
        }
        if state == DEAD {
            return (at > 0).then_some(at);
        }
        // A long bracket has opened, and its fault is that it does not close.
        if !lexicon.outcome(state).candidates.is_empty() {
            break;
        }
    }
    None
}
