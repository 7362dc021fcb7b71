//! What Bison makes of plain rules. The reader and the writer of `.y` files both need to know.

mod conflicts;
mod levels;
mod machine;
mod productions;

pub(super) use conflicts::{Conflicts, count_conflicts};
pub(super) use levels::{Levels, symbol_of};
