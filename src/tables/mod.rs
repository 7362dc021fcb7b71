//! Machine and lexer to one description of a parser, readback included.

pub(crate) mod format;
mod guide;
mod lexicon;
mod packing;
mod parser;

pub(crate) use lexicon::lexicon;
pub(crate) use parser::{pack, parser, step_code};

/// What `format` is made of here. In generated code both are static references.
type List<T> = Vec<T>;
type Text = String;
