//! Walking and printing a tree on a constant stack.
//!
//! Each node lists its pieces, one level deep, and a stack on the heap holds the pieces that are
//! still to come. `N` is the `Node` enum of a generated module.

use alloc::vec::Vec;
use core::fmt;

use super::text::{Token, quote};

/// A part of a tree, as it stands in the sexp.
#[derive(Clone, Copy)]
pub enum Piece<'a, N> {
    /// A parenthesis and its heading, such as `?` or a token's name.
    Open(&'static str),
    Close,
    Literal(&'static str),
    Token(Token<'a>),
    Enter(N),
    Leave(N),
}

/// A type of a tree, which can append its pieces from left to right.
pub trait Pieces<'a, N> {
    fn pieces(&'a self, out: &mut Vec<Piece<'a, N>>);
}

/// A reference to a node of any rule.
pub trait AnyNode<'a>: Copy {
    fn rule_name(self) -> &'static str;

    fn pieces(self, out: &mut Vec<Piece<'a, Self>>);
}

/// All pieces of a tree, in the order of the input.
#[derive(Clone)]
pub struct Traversal<'a, N> {
    /// The next is last.
    pending: Vec<Piece<'a, N>>,
    /// The node just entered, whose pieces are not yet pending.
    entered: Option<N>,
}

impl<'a, N: AnyNode<'a>> Traversal<'a, N> {
    #[inline]
    pub fn new(node: N) -> Self {
        Self {
            pending: alloc::vec![Piece::Enter(node)],
            entered: None,
        }
    }

    /// Goes through a part of a rule, such as a group.
    pub fn of_part(part: &'a dyn Pieces<'a, N>) -> Self {
        let mut pending = Vec::new();
        part.pieces(&mut pending);
        pending.reverse();
        Self {
            pending,
            entered: None,
        }
    }

    /// Directly after [`Piece::Enter`], goes on with that node's [`Piece::Leave`].
    #[inline]
    pub fn skip_children(&mut self) {
        self.entered = None;
    }

    /// Writes the sexp.
    pub fn print(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        for piece in self {
            match piece {
                Piece::Open(heading) => write!(f, "{gap}({heading}")?,
                Piece::Enter(node) => write!(f, "{gap}({}", node.rule_name())?,
                Piece::Close | Piece::Leave(_) => f.write_str(")")?,
                Piece::Literal(text) => {
                    f.write_str(gap)?;
                    quote(text, f)?;
                }
                Piece::Token(token) => {
                    f.write_str(gap)?;
                    quote(token.text(), f)?;
                }
            }
            // A round of a repetition has no heading, so its first item follows at once.
            gap = if let Piece::Open("") = piece { "" } else { " " };
        }
        Ok(())
    }
}

impl<'a, N: AnyNode<'a>> Iterator for Traversal<'a, N> {
    type Item = Piece<'a, N>;

    #[inline]
    fn next(&mut self) -> Option<Piece<'a, N>> {
        if let Some(node) = self.entered.take() {
            let first = self.pending.len();
            node.pieces(&mut self.pending);
            self.pending[first..].reverse();
        }
        let piece = self.pending.pop()?;
        if let Piece::Enter(node) = piece {
            self.pending.push(Piece::Leave(node));
            self.entered = Some(node);
        }
        Some(piece)
    }
}
