//! Machine and lexer to one description of a parser, readback included.

mod automata;
mod generalised;
mod guide;
mod lexicon;
mod packing;
mod parser;

pub(crate) use automata::PackedAutomata;
pub(crate) use generalised::{generalised, soft_keywords};
pub(crate) use lexicon::lexicon;
pub(crate) use parser::{pack, parser, step_code};

pub(crate) use crate::runtime::format;
