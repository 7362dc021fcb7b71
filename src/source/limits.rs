//! The stated limits, and budgets that count work in steps so that results repeat.

use super::Diagnostic;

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

    /// The name that `--limit` takes, the default, and what is counted.
    fn facts(self) -> (&'static str, usize, &'static str) {
        match self {
            Self::GrammarSize => ("grammar-size", 16 << 20, "bytes in a grammar"),
            Self::Nesting => ("nesting", 200, "levels of nesting"),
            Self::Repetition => ("repetition", 10_000, "rounds in a counted repetition"),
            Self::AutomatonSize => (
                "automaton-size",
                2_000_000,
                "nodes and edges in the automata",
            ),
            Self::LexerStates => ("lexer-states", 50_000, "lexer states"),
            Self::States => ("states", 200_000, "parser states"),
            Self::Lookahead => ("lookahead", 3, "tokens of lookahead"),
            Self::Steps => ("steps", 200_000_000, "steps of analysis"),
            Self::InputSize => ("input-size", 1 << 30, "bytes in an input"),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.facts().0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Limits([usize; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(Limit::ALL.map(|limit| limit.facts().1))
    }
}

impl Limits {
    pub(crate) fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    /// Ids and offsets have 32 bits, so only the steps can go beyond that.
    pub(crate) fn set(&mut self, limit: Limit, value: usize) {
        let most = if limit == Limit::Steps {
            usize::MAX
        } else {
            u32::MAX as usize - 1
        };
        self.0[limit as usize] = value.min(most);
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
    pub(crate) fn with_stack<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Diagnostic> + Send,
    ) -> Result<T, Diagnostic> {
        let size = self
            .get(Limit::Nesting)
            .saturating_mul(64 << 10)
            .saturating_add(32 << 20);
        std::thread::scope(|scope| {
            match std::thread::Builder::new()
                .stack_size(size)
                .spawn_scoped(scope, work)
            {
                Ok(worker) => worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(error) => Err(Diagnostic::refusal(format!(
                    "there is no stack for this much nesting: {error}"
                ))),
            }
        })
    }

    /// The whole of a limit, to be spent piece by piece.
    pub(crate) fn budget(&self, limit: Limit) -> Budget {
        Budget {
            limit,
            total: self.get(limit),
            left: self.get(limit),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    limit: Limit,
    total: usize,
    left: usize,
}

impl Budget {
    #[inline]
    pub(crate) fn spend(&mut self, amount: usize) -> Result<(), Diagnostic> {
        match self.left.checked_sub(amount) {
            Some(left) => self.left = left,
            None => {
                self.left = 0;
                return Err(reached(self.limit, self.total));
            }
        }
        Ok(())
    }

    /// Grants more, for work that may grow with its input.
    pub(crate) fn earn(&mut self, amount: usize) {
        self.left = self.left.saturating_add(amount);
    }

    /// A separate budget for a piece of work that may take one `n`-th of the limit.
    pub(crate) fn share(&self, n: usize) -> Self {
        Self {
            left: self.total / n.max(1),
            ..*self
        }
    }
}

#[cold]
fn reached(limit: Limit, value: usize) -> Diagnostic {
    let (name, _, counted) = limit.facts();
    Diagnostic::refusal(format!("the limit of {value} {counted} is reached")).help(format!(
        "raise it with `--limit {name}={}`",
        value.saturating_mul(4).max(1)
    ))
}
