//! What rules derive: the empty word, and the strings that their words start with.

mod cycles;
mod detours;
mod leftmost;
pub(crate) mod ll;
mod prefixes;
mod sentences;
mod sets;
mod shortest;
mod strings;

pub(crate) use cycles::cycles;
pub(crate) use detours::Detours;
pub(crate) use leftmost::{cycles_on_same_text, left_recursions};
pub(crate) use prefixes::Prefixes;
pub(crate) use sentences::sentences;
pub(crate) use sets::{Sets, bits};
pub(crate) use shortest::{Arrival, Shortest};
pub(crate) use strings::{StringId, Strings};
