//! A flag that stops long work from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops the work of a [`Loader`](crate::Loader) and of all that it has loaded.
///
/// Clones share one flag, so another thread can keep one and call [`cancel`](Self::cancel).
///
/// ```
/// let cancel = elr::Cancel::new();
/// let grammar = elr::Loader::text("g.elr", r#"S = "a" ."#).cancel(&cancel).load()?;
/// cancel.cancel();
/// assert_eq!(grammar.check().unwrap_err().kind(), elr::ErrorKind::Cancelled);
/// # Ok::<(), elr::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag. Work that is running ends soon, and later work does not start.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
