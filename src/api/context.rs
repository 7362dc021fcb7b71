//! What every stage after reading works within: the files and the limits.

use std::sync::Arc;

use super::{Diagnostic, Error};
use crate::source::{self, Faults, Limits, Sources};

#[derive(Clone, Debug)]
pub(crate) struct Context {
    pub(crate) sources: Arc<Sources>,
    pub(crate) limits: Limits,
}

impl Context {
    pub(super) fn new(sources: Sources, limits: Limits) -> Self {
        Self {
            sources: Arc::new(sources),
            limits,
        }
    }

    /// Runs a stage on a stack that is deep enough, and turns its faults into an [`Error`].
    pub(crate) fn run<T>(&self, stage: impl FnOnce() -> Result<T, Faults>) -> Result<T, Error> {
        self.conclude(Ok(()))?;
        let outcome = self.limits.with_stack(|| Ok(stage()));
        self.conclude(outcome.unwrap_or_else(|refusal| Err(refusal.into())))
    }

    /// The result of a stage, as callers get it.
    pub(super) fn conclude<T>(&self, outcome: Result<T, Faults>) -> Result<T, Error> {
        // Some analyses carry on when a search is cut short. After a cancellation their result
        // would be a poorer one that looks whole, so it is dropped.
        if self.limits.cancel.is_cancelled() {
            return Err(Error::cancelled());
        }
        outcome.map_err(|Faults(faults)| Error::new(self.publish(faults)))
    }

    /// Joins diagnostics with the files that they speak of.
    pub(crate) fn publish(
        &self,
        diagnostics: impl IntoIterator<Item = source::Diagnostic>,
    ) -> Vec<Diagnostic> {
        diagnostics
            .into_iter()
            .map(|diagnostic| Diagnostic::new(diagnostic, self.sources.clone()))
            .collect()
    }
}
