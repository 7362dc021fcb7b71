//! The limits that `doc/limits.md` states, and their values for one piece of work.

use super::{Budget, Cancel, Diagnostic};

/// Something that `elr` bounds. `doc/limits.md` says what each limit counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a grammar or an overlay.
    GrammarSize,
    /// Depth of brackets and operators in one rule or token.
    Nesting,
    /// The count of a counted repetition.
    Repetition,
    /// Nodes and edges in the automata of all rules.
    AutomatonSize,
    /// States of the lexer.
    LexerStates,
    /// States of an LR machine.
    States,
    /// Tokens of lookahead that a parser may take.
    Lookahead,
    /// Steps that one analysis may take.
    Steps,
    /// Bytes in an input.
    InputSize,
}

impl Limit {
    pub(crate) const ALL: [Self; 9] = [
        Self::GrammarSize,
        Self::Nesting,
        Self::Repetition,
        Self::AutomatonSize,
        Self::LexerStates,
        Self::States,
        Self::Lookahead,
        Self::Steps,
        Self::InputSize,
    ];

    /// What `--limit` calls the limit.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::GrammarSize => "grammar-size",
            Self::Nesting => "nesting",
            Self::Repetition => "repetition",
            Self::AutomatonSize => "automaton-size",
            Self::LexerStates => "lexer-states",
            Self::States => "states",
            Self::Lookahead => "lookahead",
            Self::Steps => "steps",
            Self::InputSize => "input-size",
        }
    }

    fn default_value(self) -> usize {
        match self {
            Self::GrammarSize => 16 << 20,
            Self::Nesting => 200,
            Self::Repetition => 10_000,
            Self::AutomatonSize => 2_000_000,
            Self::LexerStates => 50_000,
            Self::States => 200_000,
            Self::Lookahead => 3,
            Self::Steps => 200_000_000,
            Self::InputSize => 1 << 30,
        }
    }

    /// What is counted, as it stands after a number in a message.
    fn unit(self) -> &'static str {
        match self {
            Self::GrammarSize => "bytes in a grammar",
            Self::Nesting => "levels of nesting",
            Self::Repetition => "rounds in a counted repetition",
            Self::AutomatonSize => "nodes and edges in the automata",
            Self::LexerStates => "lexer states",
            Self::States => "parser states",
            Self::Lookahead => "tokens of lookahead",
            Self::Steps => "steps of analysis",
            Self::InputSize => "bytes in an input",
        }
    }
}

/// The stack that the deepest stage needs, apart from walks over expressions.
const BASE_STACK: usize = 32 << 20;
/// The stack that a walk over an expression may need for each level of nesting.
const STACK_PER_LEVEL: usize = 64 << 10;
/// No more stack than this is asked of the system, however far the nesting limit is raised.
const MOST_STACK: usize = 1 << 30;

/// What bounds a piece of work: the limits, and the flag that stops it early.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    values: [usize; Limit::ALL.len()],
    pub(crate) cancel: Cancel,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            values: Limit::ALL.map(Limit::default_value),
            cancel: Cancel::new(),
        }
    }
}

impl Limits {
    pub(crate) fn get(&self, limit: Limit) -> usize {
        self.values[limit as usize]
    }

    /// Ids and offsets have 32 bits, so only the steps can go beyond that.
    pub(crate) fn set(&mut self, limit: Limit, value: usize) {
        let most = if limit == Limit::Steps {
            usize::MAX
        } else {
            u32::MAX as usize - 1
        };
        self.values[limit as usize] = value.min(most);
    }

    /// Refuses a `value` beyond the limit.
    pub(crate) fn check(&self, limit: Limit, value: usize) -> Result<(), Diagnostic> {
        if value <= self.get(limit) {
            Ok(())
        } else {
            Err(self.refusal(limit))
        }
    }

    /// Says that the limit is reached, and how to raise it.
    pub(crate) fn refusal(&self, limit: Limit) -> Diagnostic {
        reached(limit, self.get(limit))
    }

    /// Does `work` on a stack that is deep enough for the nesting allowed, as walks over expressions recurse.
    ///
    /// The stack is switched on the calling thread, and only the pages that are touched take memory.
    pub(crate) fn with_stack<T>(
        &self,
        work: impl FnOnce() -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let levels = self.get(Limit::Nesting);
        let size = levels
            .saturating_mul(STACK_PER_LEVEL)
            .saturating_add(BASE_STACK);
        if size > MOST_STACK {
            let most = (MOST_STACK - BASE_STACK) / STACK_PER_LEVEL;
            return Err(Diagnostic::refusal(format!(
                "there is no stack for this much nesting: {levels} levels"
            ))
            .help(format!("the most is `--limit nesting={most}`")));
        }
        stacker::grow(size, work)
    }

    /// The whole of a limit, to be spent piece by piece.
    pub(crate) fn budget(&self, limit: Limit) -> Budget {
        Budget::new(limit, self.get(limit), self.cancel.clone())
    }
}

#[cold]
pub(super) fn reached(limit: Limit, value: usize) -> Diagnostic {
    let name = limit.name();
    let unit = limit.unit();
    let higher = value.saturating_mul(4).max(1);
    Diagnostic::refusal(format!("the limit of {value} {unit} is reached"))
        .help(format!("raise it with `--limit {name}={higher}`"))
}
