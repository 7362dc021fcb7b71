//! The limit on the work for one input. An ambiguous grammar can take cubic time and memory.

/// For so many tokens that are read, the limit is granted once more.
const TOKENS_PER_LIMIT: u64 = 50_000;
/// What one item of a forest or one node of a tree costs.
pub const STEPS_PER_ITEM: u64 = 20;

/// Why a parse has ended without a value.
pub enum Stop<E> {
    /// The tokens do not fit.
    Rejected,
    /// The limit on steps is reached.
    Exhausted,
    /// The builder has failed.
    Build(E),
}

/// Counts steps. The limit grows with the input, so that linear work never reaches it.
pub struct Work {
    pub done: u64,
    allowed: u64,
    per_token: u64,
}

impl Work {
    pub fn new(limit: u64) -> Self {
        Self {
            done: 0,
            allowed: limit,
            per_token: limit / TOKENS_PER_LIMIT,
        }
    }

    /// Grants the steps for one more token.
    #[inline]
    pub fn earn(&mut self) {
        self.allowed = self.allowed.saturating_add(self.per_token);
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.done > self.allowed
    }
}
