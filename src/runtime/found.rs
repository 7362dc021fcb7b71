//! What the lexer's scans find.

use super::format::Candidate;

/// One match of the automaton.
#[derive(Clone, Copy)]
pub(super) struct Found {
    /// A token, `SKIP`, or junk.
    pub(super) kind: u32,
    pub(super) end: usize,
    /// That of the candidate, or `NONE` for junk and the end of the input.
    pub(super) rank: u32,
}

pub(super) fn found(candidate: &Candidate, end: usize) -> Found {
    Found {
        kind: candidate.token,
        end,
        rank: candidate.rank,
    }
}
