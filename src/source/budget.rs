//! Counts work in steps and not in time, so that results repeat.

use super::limits::reached;
use super::{Cancel, Diagnostic, Limit};

/// What is left of one limit.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    limit: Limit,
    total: usize,
    left: usize,
    cancel: Cancel,
}

impl Budget {
    pub(super) fn new(limit: Limit, total: usize, cancel: Cancel) -> Self {
        Self {
            limit,
            total,
            left: total,
            cancel,
        }
    }

    /// Fails once the budget is used up, or the work is cancelled.
    #[inline]
    pub(crate) fn spend(&mut self, amount: usize) -> Result<(), Diagnostic> {
        if self.cancel.is_cancelled() {
            return Err(cancelled());
        }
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
            ..self.clone()
        }
    }
}

/// The refusal that ends cancelled work.
#[cold]
pub(crate) fn cancelled() -> Diagnostic {
    Diagnostic::refusal("the work was cancelled")
}
