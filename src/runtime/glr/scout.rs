//! Settles most conflicts without a forest, by running ahead with states alone.
//!
//! At most conflicts of a real grammar, all stacks but one die within a few tokens. In Java, a
//! statement that starts with `a.b` is a declaration if a name comes next, and an expression if `(`
//! does. The scout follows every stack, builds nothing, and notes which action each has taken at
//! each conflict. Once one stack is left, the plain LR loop reads the same tokens by those notes.
//!
//! Two stacks with the same states have the same future, so they stand for two trees of one text.
//! If `%prefer` or `%avoid` gives one of them a lower score, that one is dropped. If not, or if the
//! stacks grow too many, the scout gives up and the [`graph`](super::graph) takes over.

use alloc::vec::Vec;

use super::super::format::{Action, NONE, Parser};
use super::super::token::Span;
use super::format::{Cell, Generalised};

/// The scout gives up beyond these bounds, so its work for each token is bounded too.
pub(super) const MOST_TOKENS: usize = 512;
const MOST_PATHS: usize = 16;
const MOST_STEPS_PER_TOKEN: u32 = 1024;

/// A readback of this many steps through the trunk leaves a [`Jump`].
const LONG_READBACK: u32 = 4;

/// The stack of the LR parser as it was at the conflict, which the scout never changes. It gives the
/// state after the value at some height, and that value's span.
pub(super) trait Trunk: Fn(u32) -> (u32, Span) {}

impl<F: Fn(u32) -> (u32, Span)> Trunk for F {}

/// What has become of the stacks after a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outlook {
    AllDead,
    One,
    Several,
    GivenUp,
}

/// An entry that the scout has pushed. Numbers up to the height of the trunk stand for the trunk's
/// own entries, and higher ones for these.
#[derive(Clone, Copy)]
struct Entry {
    state: u32,
    below: u32,
}

/// One stack, and how it has come about.
#[derive(Clone, Copy)]
struct Path {
    top: u32,
    /// The latest of its `Scout::choices`, or `NONE`.
    choice: u32,
    /// The sum of the weights of the rules that it has reduced.
    score: i64,
}

/// A packed action that was taken at a conflict.
#[derive(Clone, Copy)]
struct Choice {
    action: u32,
    /// The choice before it on the same path, or `NONE`.
    earlier: u32,
}

/// Where a long readback through the trunk has ended.
///
/// If a list may end at each comma, one stack reads the whole list back at each comma, only to die
/// at the next token. With a jump, each such readback goes on where the last one began.
#[derive(Clone, Copy, Default)]
struct Jump {
    from: JumpStart,
    to: Readback,
}

/// As long as an entry with text has the same span, nothing below it has changed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct JumpStart {
    state: u32,
    span: Span,
    fork: u32,
    token: u32,
}

/// A readback that has just followed `segment`, which has uncovered the entry `top`.
#[derive(Clone, Copy, Default)]
struct Readback {
    segment: u32,
    top: u32,
    weight: i64,
}

pub(super) struct Scout<'t> {
    parser: &'t Parser,
    tables: &'t Generalised,
    /// Whether a stack may be dropped for its score. The builder then never learns of the other tree.
    may_drop: bool,
    /// The number of the trunk's top entry.
    height: u32,
    entries: Vec<Entry>,
    choices: Vec<Choice>,
    /// The stacks before the next token, and those after it.
    paths: Vec<Path>,
    next_paths: Vec<Path>,
    /// The token that has led to `next_paths`, and what has come of it.
    tried: Option<(u32, Outlook)>,
    /// Stacks with a packed action that they have yet to take.
    pending: Vec<(Path, u32)>,
    /// By the height of the entry that they start at.
    jumps: Vec<Jump>,
    steps_left: u32,
}

impl<'t> Scout<'t> {
    pub(super) fn new(parser: &'t Parser, tables: &'t Generalised, may_drop: bool) -> Self {
        Self {
            parser,
            tables,
            may_drop,
            height: 0,
            entries: Vec::new(),
            choices: Vec::new(),
            paths: Vec::new(),
            next_paths: Vec::new(),
            tried: None,
            pending: Vec::new(),
            jumps: Vec::new(),
            steps_left: 0,
        }
    }

    /// Starts anew with one stack, the trunk, whose top entry is at `height`.
    #[inline]
    pub(super) fn reset(&mut self, height: u32) {
        self.height = height;
        self.tried = None;
        self.entries.clear();
        self.choices.clear();
        self.paths.clear();
        self.paths.push(Path {
            top: height,
            choice: NONE,
            score: 0,
        });
    }

    /// Tries `token` on all stacks. They stay as they are until [`accept`](Self::accept).
    #[inline(always)]
    pub(super) fn try_token(&mut self, token: u32, trunk: &impl Trunk) -> Outlook {
        let outlook = match self.tried {
            Some((tried, outlook)) if tried == token => outlook,
            _ => self.advance(token, trunk),
        };
        self.tried = Some((token, outlook));
        outlook
    }

    #[inline(never)]
    fn advance(&mut self, token: u32, trunk: &impl Trunk) -> Outlook {
        self.next_paths.clear();
        self.pending.clear();
        self.steps_left = MOST_STEPS_PER_TOKEN;
        for index in 0..self.paths.len() {
            let path = self.paths[index];
            let state = self.state(path.top, trunk);
            let mut next = Some((path, self.parser.packed_action(state, token)));
            while let Some((path, action)) = next {
                if self.follow(path, action, token, trunk).is_none() {
                    return Outlook::GivenUp;
                }
                next = self.pending.pop();
            }
        }
        match self.next_paths.len() {
            0 => Outlook::AllDead,
            1 => Outlook::One,
            2..=MOST_PATHS => Outlook::Several,
            _ => Outlook::GivenUp,
        }
    }

    /// Moves on to the stacks after the token that was tried last.
    #[inline]
    pub(super) fn accept(&mut self) {
        core::mem::swap(&mut self.paths, &mut self.next_paths);
        self.tried = None;
    }

    /// Appends the actions that the one stack has taken at its conflicts, from last to first.
    #[inline]
    pub(super) fn list_choices(&self, actions: &mut Vec<u32>) {
        let mut latest = self.paths[0].choice;
        while let Some(choice) = self.choices.get(latest as usize) {
            actions.push(choice.action);
            latest = choice.earlier;
        }
    }

    /// Takes the packed `action` and those after it, until the stack shifts `token`, dies or
    /// branches. `None` says to give up.
    #[inline(always)]
    fn follow(
        &mut self,
        mut path: Path,
        mut action: u32,
        token: u32,
        trunk: &impl Trunk,
    ) -> Option<()> {
        let parser = self.parser;
        loop {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let segment = match Cell::read(parser, action, token) {
                Cell::One(Action::Reduce(segment)) => segment,
                Cell::One(Action::Shift(state)) => {
                    path.top = self.push(state, path.top);
                    return self.arrive(path, trunk);
                }
                Cell::One(Action::Error | Action::Peek(_)) => return Some(()),
                Cell::Several(branches) => {
                    self.branch(path, branches);
                    return Some(());
                }
            };
            let mut readback = self.step_back(path.top, segment);
            let mut segment = &parser.segments[segment as usize];
            if segment.fork != NONE && readback.top <= self.height {
                readback = self.read_trunk_back(readback, token, trunk)?;
                segment = &parser.segments[readback.segment as usize];
            }
            path.top = readback.top;
            path.score += readback.weight;
            let uncovered = self.state(path.top, trunk);
            if segment.fork == NONE {
                let state = parser.goto(uncovered, segment.rule);
                path.top = self.push(state, path.top);
                action = parser.packed_action(state, token);
            } else {
                action = parser.goto(uncovered, segment.fork);
            }
        }
    }

    /// Leaves one copy of `path` pending for each action of a conflict.
    #[inline(always)]
    fn branch(&mut self, path: Path, branches: &[(u32, u32)]) {
        for &(_, action) in branches {
            let choice = self.choices.len() as u32;
            self.choices.push(Choice {
                action,
                earlier: path.choice,
            });
            self.pending.push((Path { choice, ..path }, action));
        }
    }

    /// Follows one segment from the entry `top`.
    #[inline(always)]
    fn step_back(&self, mut top: u32, segment: u32) -> Readback {
        let mut pops = self.parser.segments[segment as usize].pops;
        while pops > 0 && top > self.height {
            top = self.below(top);
            pops -= 1;
        }
        let weight = self.tables.segment_weights.get(segment as usize);
        Readback {
            segment,
            top: top - pops,
            weight: weight.map_or(0, |&weight| weight.into()),
        }
    }

    /// Goes on with a readback that has reached the trunk, as far as it has no choice.
    #[inline(always)]
    fn read_trunk_back(
        &mut self,
        first: Readback,
        token: u32,
        trunk: &impl Trunk,
    ) -> Option<Readback> {
        let parser = self.parser;
        let start_of = |readback: Readback| {
            let (state, span) = trunk(readback.top);
            JumpStart {
                state,
                span,
                fork: parser.segments[readback.segment as usize].fork,
                token,
            }
        };
        let mut last = first;
        let mut steps = 0;
        loop {
            let here = start_of(last);
            if here.fork == NONE {
                break;
            }
            let jump = self.jumps.get(last.top as usize);
            let mut next = match jump.filter(|jump| jump.from == here && !here.span.is_empty()) {
                Some(jump) => {
                    steps += LONG_READBACK;
                    jump.to
                }
                None => match Cell::read(parser, parser.goto(here.state, here.fork), token) {
                    Cell::One(Action::Reduce(segment)) => self.step_back(last.top, segment),
                    Cell::One(_) | Cell::Several(_) => break,
                },
            };
            self.steps_left = self.steps_left.checked_sub(1)?;
            steps += 1;
            next.weight += last.weight;
            last = next;
        }
        if steps >= LONG_READBACK {
            let height = first.top as usize;
            if self.jumps.len() <= height {
                self.jumps.resize(height + 1, Jump::default());
            }
            let weight = last.weight - first.weight;
            self.jumps[height] = Jump {
                from: start_of(first),
                to: Readback { weight, ..last },
            };
        }
        Some(last)
    }

    /// Adds a stack that has shifted the token, unless a better one has the same states.
    #[inline(always)]
    fn arrive(&mut self, path: Path, trunk: &impl Trunk) -> Option<()> {
        let mut others = self.next_paths.iter();
        let Some(index) = others.position(|other| self.are_alike(path.top, other.top, trunk))
        else {
            self.next_paths.push(path);
            return Some(());
        };
        let rival = &mut self.next_paths[index];
        if !self.may_drop || rival.score == path.score {
            return None;
        }
        if rival.score < path.score {
            *rival = path;
        }
        Some(())
    }

    /// Whether the stacks with these top entries have the same states.
    #[inline(always)]
    fn are_alike(&self, mut one: u32, mut other: u32, trunk: &impl Trunk) -> bool {
        while one != other {
            let are_in_trunk = one <= self.height && other <= self.height;
            if are_in_trunk || self.state(one, trunk) != self.state(other, trunk) {
                return false;
            }
            // Only the bottom entry has an initial state, so neither of the two is that.
            one = self.below(one);
            other = self.below(other);
        }
        true
    }

    #[inline(always)]
    fn push(&mut self, state: u32, below: u32) -> u32 {
        self.entries.push(Entry { state, below });
        self.height + self.entries.len() as u32
    }

    #[inline(always)]
    fn state(&self, entry: u32, trunk: &impl Trunk) -> u32 {
        match entry.checked_sub(self.height + 1) {
            Some(index) => self.entries[index as usize].state,
            None => trunk(entry).0,
        }
    }

    #[inline(always)]
    fn below(&self, entry: u32) -> u32 {
        match entry.checked_sub(self.height + 1) {
            Some(index) => self.entries[index as usize].below,
            None => entry - 1,
        }
    }
}
