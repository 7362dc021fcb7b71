//! Machine and lexer to one description of a parser, readback included.

mod guide;
mod lexicon;
mod packing;
mod parser;

pub(crate) use lexicon::lexicon;
pub(crate) use parser::{pack, parser, step_code};

pub(crate) use crate::runtime::format;
