//! The search for conflicts, which looks further ahead only where it has to.
//!
//! Each round takes FOLLOW for the context. Where two moves share a string that is shorter than
//! `k`, the next round tells that string's extensions apart. A few of the longest go first, so a
//! conflict is met after about `k` small rounds. A shared string that cannot grow is a conflict of
//! the strong class, and of the full one if a single context lets both moves start with it.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use super::lookahead::{Lookahead, shared};
use super::{Move, Strength, witness};
use crate::analysis::{Sets, StringId, Strings, bits};
use crate::automaton::PositionId;
use crate::grammar::TokenId;
use crate::source::{Budget, Diagnostic, Id};

/// So many strings are extended in a round at first. If a round gets no deeper than the one before,
/// there are many strings to go through, and the number grows by a factor.
const FIRST_BATCH: usize = 2;
const BATCH_GROWTH: usize = 4;
/// What it costs to copy a string, and to add a part of a new one, besides their tokens.
const STEPS_PER_COPY: usize = 20;
const STEPS_PER_INSERTION: usize = 40;

/// How many conflicts are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    First,
    /// Some for each position that has any, as far as the steps allow.
    All,
}

/// Two moves at a position that the lookahead does not tell apart.
pub(super) struct Conflict {
    pub(super) at: PositionId,
    pub(super) moves: [Move; 2],
    /// Some strings that both can start with. Never empty.
    pub(super) strings: Vec<Vec<TokenId>>,
    /// The innermost calls of a context in which both start with the first string, from the inside
    /// out; `None` if they do so only in different contexts.
    pub(super) calls: Option<Vec<PositionId>>,
}

/// A position at which only the context tells which move these strings stand for.
pub(super) struct Overlap {
    pub(super) at: PositionId,
    pub(super) strings: Vec<StringId>,
}

pub(super) struct Found<'n> {
    pub(super) lookahead: Lookahead<'n>,
    pub(super) conflicts: Vec<Conflict>,
    pub(super) overlaps: Vec<Overlap>,
}

pub(super) fn run<'n>(
    lookahead: Lookahead<'n>,
    k: usize,
    strength: Strength,
    extent: Extent,
    steps: &mut Budget,
) -> Result<Found<'n>, Diagnostic> {
    let found = Found {
        lookahead,
        conflicts: Vec::new(),
        overlaps: Vec::new(),
    };
    let mut search = Search {
        found,
        k,
        strength,
        extent,
        extended: BTreeSet::new(),
    };
    match search.rounds(steps) {
        Err(refusal) if search.found.conflicts.is_empty() => Err(refusal),
        _ => Ok(search.found),
    }
}

struct Search<'n> {
    found: Found<'n>,
    k: usize,
    strength: Strength,
    extent: Extent,
    /// The strings whose extensions are all told apart.
    extended: BTreeSet<StringId>,
}

impl Search<'_> {
    fn rounds(&mut self, steps: &mut Budget) -> Result<(), Diagnostic> {
        let network = self.found.lookahead.network;
        let positions = self
            .found
            .lookahead
            .rules()
            .flat_map(|rule| network.positions_of(rule));
        let mut undecided: Vec<_> = positions
            .filter(|&at| Move::all(network, at).nth(1).is_some())
            .collect();
        let mut neighbours = None;
        // How many strings a round extends, and the length that the last round got to.
        let mut batch = FIRST_BATCH;
        let mut depth = 0;
        loop {
            let mut wanted = BTreeSet::new();
            for at in std::mem::take(&mut undecided) {
                let open = self.examine(at, steps)?;
                if self.extent == Extent::First && !self.found.conflicts.is_empty() {
                    return Ok(());
                }
                if !open.is_empty() {
                    undecided.push(at);
                }
                let strings = &self.found.lookahead.prefixes.strings;
                wanted.extend(
                    open.into_iter()
                        .map(|string| (Reverse(strings.get(string).len()), string)),
                );
            }
            let Some(&(Reverse(longest), _)) = wanted.first() else {
                return Ok(());
            };
            let mut strings = self.found.lookahead.prefixes.strings.clone();
            if longest <= depth {
                batch = batch.saturating_mul(BATCH_GROWTH);
            }
            depth = longest;
            let neighbours = match &mut neighbours {
                Some(known) => known,
                unknown => unknown.insert(self.found.lookahead.neighbours(steps)?),
            };
            steps.spend(strings.len().saturating_mul(STEPS_PER_COPY + 2 * longest))?;
            for (_, string) in wanted.into_iter().take(batch) {
                extend(&mut strings, string, neighbours, steps)?;
                self.extended.insert(string);
            }
            self.found.lookahead = Lookahead::new(network, strings, steps)?;
        }
    }

    /// Records the conflicts or the overlap of a position, or else gives the strings that have to
    /// be extended first.
    fn examine(&mut self, at: PositionId, steps: &mut Budget) -> Result<Vec<StringId>, Diagnostic> {
        let lookahead = &self.found.lookahead;
        let network = lookahead.network;
        let moves: Vec<Move> = Move::all(network, at).collect();
        // With no lookahead, any choice is a conflict.
        if self.k == 0
            && let [one, other, ..] = moves[..]
        {
            self.found.conflicts.push(Conflict {
                at,
                moves: [one, other],
                strings: vec![Vec::new()],
                calls: Some(Vec::new()),
            });
            return Ok(Vec::new());
        }
        let sets = lookahead.of_moves(at, lookahead.follow(network.positions[at].rule), steps)?;
        let cannot_grow = |&string: &StringId| {
            let tokens = lookahead.prefixes.strings.get(string);
            tokens.len() == self.k || tokens.ends_with(&[TokenId::END])
        };
        let (full, open): (Vec<_>, Vec<_>) = bits::iter(&shared(&sets))
            .map(StringId::new)
            .filter(|string| !self.extended.contains(string))
            .partition(cannot_grow);

        let known = self.found.conflicts.len();
        self.record_conflicts(at, &moves, &sets, &full, steps)?;
        if self.found.conflicts.len() > known {
            return Ok(Vec::new());
        }
        if open.is_empty() && !full.is_empty() {
            self.found.overlaps.push(Overlap { at, strings: full });
        }
        Ok(open)
    }

    /// Files each of the `full` strings under the first two moves that are in conflict on it.
    /// `sets` has the strings of each move.
    fn record_conflicts(
        &mut self,
        at: PositionId,
        moves: &[Move],
        sets: &[Vec<u64>],
        full: &[StringId],
        steps: &mut Budget,
    ) -> Result<(), Diagnostic> {
        let Found {
            lookahead,
            conflicts,
            ..
        } = &mut self.found;
        // From the indices of two moves to that of their conflict.
        let mut known: HashMap<[usize; 2], usize> = HashMap::new();
        for &string in full {
            steps.spend(moves.len())?;
            let tokens = lookahead.prefixes.strings.get(string);
            let has_string = |&index: &usize| bits::has(&sets[index], string.index());
            let rivals: Vec<usize> = (0..moves.len()).filter(has_string).collect();
            for pair in pairs(&rivals) {
                let moves = pair.map(|index| moves[index]);
                let calls = witness::context(lookahead, at, moves, tokens, steps)?;
                // A parser that knows its context can tell these two apart.
                if calls.is_none() && self.strength != Strength::Strong {
                    continue;
                }
                let index = *known.entry(pair).or_insert(conflicts.len());
                if index == conflicts.len() {
                    let strings = Vec::new();
                    conflicts.push(Conflict {
                        at,
                        moves,
                        strings,
                        calls,
                    });
                }
                conflicts[index].strings.push(tokens.to_vec());
                break;
            }
        }
        Ok(())
    }
}

/// Each of `all` with each later one.
fn pairs(all: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    let with_later =
        |(place, &one): (usize, &usize)| all[place + 1..].iter().map(move |&other| [one, other]);
    all.iter().enumerate().flat_map(with_later)
}

/// Adds `string` followed by each token that can come after its last.
pub(super) fn extend(
    strings: &mut Strings,
    string: StringId,
    neighbours: &Sets,
    steps: &mut Budget,
) -> Result<(), Diagnostic> {
    let front = strings.get(string).to_vec();
    for next in front
        .last()
        .into_iter()
        .flat_map(|last| bits::iter(neighbours.row(last.index())))
    {
        let longer = [&front[..], &[TokenId::new(next)]].concat();
        // From the shortest end up, so that each insertion finds its parts.
        for from in (0..front.len()).rev() {
            let count = strings.len();
            strings.insert(&longer[from..]);
            steps.spend(
                longer.len()
                    + (strings.len() - count) * longer.len() * (STEPS_PER_INSERTION + longer.len()),
            )?;
        }
    }
    Ok(())
}
