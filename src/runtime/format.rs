//! The description of a lexer and a parser, as plain data. Generated modules embed this file.
//!
//! Tokens, rules and states are numbers here. Token 0 is the end of the input, and the number after
//! the last token stands for text that is no token.

use super::{List, Text};

/// The end of the input.
pub const END: u32 = 0;
/// No token, rule or column.
pub const NONE: u32 = u32::MAX;
/// Skipped text, in place of a token.
pub const SKIP: u32 = u32::MAX - 1;
/// In place of the depth of a [`Peek`]: no token decides, and the parser follows every branch.
pub const FORK: u32 = u32::MAX;

/// What the lexer's automaton reads after the last byte. UTF-8 never has this byte.
pub const END_OF_TEXT: u8 = 0xFF;

/// How text is cut into tokens.
#[derive(Debug)]
pub struct Lexicon {
    /// For each byte, its column in `rows`, less one.
    pub classes: [u8; 256],
    /// A state is the offset of its row: an index of `outcomes`, and then the next states. State 0 is dead.
    pub rows: List<u32>,
    pub start: u32,
    /// The first accepts nothing.
    pub outcomes: List<Outcome>,
    pub tails: List<Tail>,
    /// The main mode is first. Empty if no match has an effect and there is no `end_token`.
    pub modes: List<Mode>,
    /// If there are modes, one for each rank of a candidate.
    pub effects: List<Effect>,
    /// The token that rules use for the end of the input, or `NONE`.
    pub end_token: u32,
    pub tokens: List<TokenFacts>,
    pub insertion: Option<Insertion>,
    pub indentation: Option<Indentation>,
    pub twins: Twins,
    /// A first line that starts with this text is skipped, unless it starts with a token that can follow.
    pub preamble: Option<Text>,
    /// The names of the rules, for messages.
    pub rules: List<Text>,
    /// The tokens that messages call otherwise than by their names.
    pub nicknames: List<Nickname>,
    /// The first that fits an error is taken.
    pub messages: List<Message>,
}

#[derive(Debug)]
pub struct Nickname {
    /// The name of the token.
    pub name: Text,
    pub shown: Text,
}

/// The grammar's own message for some errors. A condition that is empty always holds.
#[derive(Debug)]
pub struct Message {
    pub text: Text,
    /// The name of the token that was found is one of these.
    pub found: List<Text>,
    /// The name of a token that could have come is one of these.
    pub expected: List<Text>,
    /// The rule being read is one of these.
    pub rules: List<u32>,
}

impl Lexicon {
    /// Whether line ends mean something.
    #[inline(always)]
    pub fn has_layout(&self) -> bool {
        self.insertion.is_some() || self.indentation.is_some() || self.has_twins()
    }

    #[inline(always)]
    pub fn has_twins(&self) -> bool {
        let twins = &self.twins;
        !(twins.after_gap.is_empty()
            && twins.at_line_start.is_empty()
            && twins.at_line_end.is_empty())
    }

    #[inline(always)]
    pub fn has_modes(&self) -> bool {
        !self.modes.is_empty()
    }

    #[inline(always)]
    pub fn step(&self, state: u32, byte: u8) -> u32 {
        self.rows[state as usize + 1 + usize::from(self.classes[usize::from(byte)])]
    }

    #[inline(always)]
    pub fn outcome(&self, state: u32) -> &Outcome {
        &self.outcomes[self.rows[state as usize] as usize]
    }

    /// The last live state that `bytes` lead to from the offset `end` on, and the offset there.
    #[inline(always)]
    pub fn run(&self, mut state: u32, bytes: &[u8], mut end: usize) -> (u32, usize) {
        let rows = &self.rows[..];
        let step = |state: u32, byte: u8| {
            rows[state as usize + 1 + usize::from(self.classes[usize::from(byte)])]
        };
        while let Some(&byte) = bytes.get(end) {
            let next = step(state, byte);
            if next == 0 {
                break;
            }
            end += 1;
            if next == state {
                // In a loop of its own, no step has to wait for the one before it.
                let stays = |&byte: &u8| step(state, byte) == state;
                while bytes.get(end).is_some_and(stays) {
                    end += 1;
                }
            }
            state = next;
        }
        (state, end)
    }

    /// Whether a match of `candidate` does more than give a token or skip text.
    #[inline(always)]
    pub fn has_effect(&self, candidate: &Candidate) -> bool {
        let effect = self.effects.get(candidate.rank as usize);
        effect.is_some_and(|effect| effect.is_front || effect.changes_mode())
    }

    /// The token or `SKIP` that has matched in `state`. `NONE` if the match takes a closer look.
    #[inline(always)]
    pub fn plain_winner(&self, state: u32) -> u32 {
        let outcome = self.outcome(state);
        match outcome.candidates.first() {
            Some(first) if !self.has_effect(first) => outcome.winner,
            _ => NONE,
        }
    }
}

/// What matches the text that leads to a state.
#[derive(Debug)]
pub struct Outcome {
    /// The first candidate, or `NONE` if only the careful scan can tell.
    pub winner: u32,
    /// The winner of a tie comes first.
    pub candidates: List<Candidate>,
}

#[derive(Debug)]
pub struct Candidate {
    /// A token, or `SKIP`.
    pub token: u32,
    /// Whether a reserved keyword takes this text from the token.
    pub blocked: bool,
    /// An index of `tails` if the text is only an opener, else `NONE`.
    pub tail: u32,
    /// The number of the pattern that has matched. The lower wins a tie.
    pub rank: u32,
}

#[derive(Debug)]
pub struct Mode {
    /// The state of the automaton at the start of a token.
    pub start: u32,
    pub changes: List<ModeChange>,
}

/// A token that changes the mode, with the rank of a pattern for it.
#[derive(Debug)]
pub struct ModeChange {
    pub token: u32,
    pub rank: u32,
}

/// What a match does beside giving a token. The pops come before the pushes.
#[derive(Debug)]
pub struct Effect {
    /// Whether the text is the front of whatever is matched next.
    pub is_front: bool,
    pub pops: u32,
    pub pushes: List<u32>,
}

impl Effect {
    #[inline(always)]
    pub fn changes_mode(&self) -> bool {
        self.pops > 0 || !self.pushes.is_empty()
    }
}

/// The rest of a token after its opener. With no `fill` the brackets nest, and their second halves are empty.
#[derive(Debug, Default)]
pub struct Tail {
    pub open: [Text; 2],
    pub fill: Text,
    pub close: [Text; 2],
    /// In place of the brackets, the whole of a token that contains itself. State 0 ends a call.
    pub states: List<TailState>,
    pub start: u32,
}

/// A state of an NFA with calls.
#[derive(Debug)]
pub struct TailState {
    pub edges: List<ByteEdge>,
    /// Edges that read nothing, the preferred one first.
    pub empty: List<u32>,
    /// Whether a lazy repetition decides here if it goes round.
    pub is_lazy: bool,
    /// The state that is called before the empty edge is taken, or `NONE`.
    pub call: u32,
}

/// An edge on an inclusive range of bytes.
#[derive(Debug)]
pub struct ByteEdge {
    pub low: u8,
    pub high: u8,
    pub to: u32,
}

#[derive(Debug)]
pub struct TokenFacts {
    /// A literal in double quotes, a named token by name.
    pub name: Text,
    /// For a keyword, the named tokens that match it too.
    pub owners: List<u32>,
    /// The token does not match directly before one of these. They are sorted, and none is empty.
    pub boundary: List<Text>,
    /// Whether it takes part in the longest match where it cannot follow.
    pub everywhere: bool,
    /// 1 for an opening bracket, -1 for a closing one, and else 0.
    pub nesting: i8,
    /// Whether `%recover` names the token.
    pub recover: bool,
}

/// A token that is inserted where a line ends `after` some tokens, and where it is missing `before` others.
#[derive(Debug)]
pub struct Insertion {
    pub token: u32,
    pub after: List<u32>,
    pub before: List<u32>,
    /// Whether every token that starts a line counts as one of `before`.
    pub before_lines: bool,
}

/// The tokens that have another kind beside skipped text. A token goes through each list that applies.
#[derive(Debug)]
pub struct Twins {
    /// For a token that has skipped text directly before it.
    pub after_gap: List<Twin>,
    pub at_line_start: List<Twin>,
    pub at_line_end: List<Twin>,
}

#[derive(Debug)]
pub struct Twin {
    pub token: u32,
    pub twin: u32,
}

/// The tokens for line ends and changes of indentation, which do not count inside brackets.
#[derive(Debug)]
pub struct Indentation {
    pub newline: u32,
    pub indent: u32,
    pub dedent: u32,
    pub openers: List<u32>,
    pub closers: List<u32>,
    /// Whether an indentation is an error if the width of a tab decides what it means.
    pub has_strict_tabs: bool,
}

/// An LR parser. Its first states are the initial ones, one for each start rule.
#[derive(Debug)]
pub struct Parser {
    pub states: List<State>,
    /// Rows of packed actions. Equal rows are shared.
    pub actions: List<u32>,
    /// Rows that are displaced into each other's gaps. The column of a rule holds the next state, and
    /// that of a fork holds a packed action that goes on with the readback.
    pub gotos: List<u32>,
    pub segments: List<Segment>,
    pub peeks: List<Peek>,
    /// What only errors need, as rows that each start with their length. In front are their offsets:
    /// for each state those of its `endings` and `calls`, then `token_lists`, then each rule's `first`.
    pub guide: List<u32>,
    /// Whether a token that turns out not to fit may be lexed anew after reductions that it has led to.
    pub can_lex_again: bool,
}

/// The shortest way to end a rule that a state is in the middle of, with its first stretch of readback.
#[derive(Clone, Copy)]
pub struct Ending {
    /// In tokens.
    pub length: u32,
    /// The first of them.
    pub token: u32,
    /// `NONE` if the input ends with the rule.
    pub pops: u32,
    pub rule: u32,
    pub fork: u32,
}

/// The offsets of a state's rows.
#[derive(Debug)]
pub struct State {
    pub actions: u32,
    /// The row of actions has a column for `count` tokens from `first` on, and then one for all others.
    pub first: u32,
    pub count: u32,
    pub gotos: u32,
}

/// A stretch of readback that is the same whatever the stack holds.
#[derive(Debug)]
pub struct Segment {
    pub rule: u32,
    /// How many entries of the stack it passes.
    pub pops: u32,
    /// The packed steps on the way, from last to first.
    pub steps: List<u32>,
    /// The column that says how to go on from the uncovered state, or `NONE` at the handle's start.
    pub fork: u32,
    /// Whether the rule has steps other than decisions.
    pub composite: bool,
}

/// A choice by one token of lookahead; at `depth` 0 that is the next token. With the depth [`FORK`],
/// it is a cell that holds several actions.
#[derive(Debug)]
pub struct Peek {
    pub depth: u32,
    /// Tokens, in order, with packed actions.
    pub branches: List<(u32, u32)>,
}

/// Packed, the two low bits say which it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Error,
    Shift(u32),
    /// Follows a segment.
    Reduce(u32),
    Peek(u32),
}

impl Action {
    #[inline(always)]
    pub fn unpack(packed: u32) -> Self {
        match packed & 3 {
            1 => Self::Shift(packed >> 2),
            2 => Self::Reduce(packed >> 2),
            3 => Self::Peek(packed >> 2),
            _ => Self::Error,
        }
    }
}

/// Packed steps below `LEAVE` are decisions.
pub mod step {
    /// Added to a rule: its copy ends.
    pub const LEAVE: u32 = 1 << 31;
    /// The copy of a rule begins.
    pub const ENTER: u32 = u32::MAX;
    /// The next child.
    pub const TAKE: u32 = u32::MAX - 1;
    /// The last two tokens are one leaf.
    pub const JOIN: u32 = u32::MAX - 2;
}

impl Parser {
    #[inline(always)]
    pub fn action(&self, state: u32, token: u32) -> Action {
        Action::unpack(self.packed_action(state, token))
    }

    #[inline(always)]
    pub fn packed_action(&self, state: u32, token: u32) -> u32 {
        let state = &self.states[state as usize];
        self.actions[(state.actions + token.wrapping_sub(state.first).min(state.count)) as usize]
    }

    #[inline(always)]
    pub fn goto(&self, state: u32, column: u32) -> u32 {
        self.gotos[(self.states[state as usize].gotos + column) as usize]
    }

    fn row(&self, index: usize) -> &[u32] {
        let offset = self.guide[index] as usize;
        &self.guide[offset + 1..][..self.guide[offset] as usize]
    }

    pub fn endings(&self, state: u32) -> impl Iterator<Item = Ending> + '_ {
        let ending = |it: &[u32]| Ending {
            length: it[0],
            token: it[1],
            pops: it[2],
            rule: it[3],
            fork: it[4],
        };
        self.row(2 * state as usize).chunks(5).map(ending)
    }

    /// The rules that can come next in the rules that a state is in the middle of.
    pub fn calls(&self, state: u32) -> &[u32] {
        self.row(2 * state as usize + 1)
    }

    /// The rules that only list tokens.
    pub fn token_lists(&self) -> &[u32] {
        self.row(2 * self.states.len())
    }

    /// The tokens that a rule can start with, in order.
    pub fn first(&self, rule: u32) -> &[u32] {
        self.row(2 * self.states.len() + 1 + rule as usize)
    }
}

impl Peek {
    pub fn action(&self, token: u32) -> Action {
        match self
            .branches
            .binary_search_by_key(&token, |branch| branch.0)
        {
            Ok(index) => Action::unpack(self.branches[index].1),
            Err(_) => Action::Error,
        }
    }
}
