//! The functions to call come first, and then the types of the tree.

use alloc::vec::Vec;

use ::bumpalo::Bump;

pub use self::engine::token::Span;
pub use self::error::{ErrorKind, ParseError, Recovered, Repair};
pub use self::text::{Lexeme, Token};
pub use self::walk::{Event, Walk};

/// What a `Built` holds for a rule, where the tables say that it is of that rule.
macro_rules! unpack {
    ($rule:ident, $built:expr) => {
        match $built {
            Built::$rule(value) => value,
            _ => unreachable!(),
        }
    };
}
