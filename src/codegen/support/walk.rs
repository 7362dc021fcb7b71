//! Walking and printing on a constant stack. Each node lists its pieces, one level deep, and a
//! stack on the heap holds the pieces that are still to come.
//!
//! Everything is `#[inline]`, which leaves it uncompiled unless it is used.

use alloc::vec::Vec;
use core::fmt;

use self::Piece::{Close, Enter, Literal, Open};
use super::super::generated as tree;
use super::text::quote;
use super::{Node, Token};

#[derive(Clone, Copy)]
enum Piece<'a> {
    /// A parenthesis and its heading, such as `?` or a rule's name.
    Open(&'static str),
    Close,
    Literal(&'static str),
    Token(Token<'a>),
    Enter(Node<'a>),
    Leave(Node<'a>),
}

/// Something that can append its pieces, from left to right.
trait Pieces<'a> {
    fn pieces(&'a self, out: &mut Vec<Piece<'a>>);
}

/// A step of a [`Walk`].
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// A node, before all that is in it.
    Enter(Node<'a>),
    /// A token other than a fixed literal.
    Token(Token<'a>),
    /// A node, after all that is in it.
    Leave(Node<'a>),
}

/// The nodes and tokens of a tree in the order of the input. Depth costs heap, not stack.
#[derive(Clone)]
pub struct Walk<'a> {
    /// The next is last.
    pending: Vec<Piece<'a>>,
    /// The node just entered, whose pieces are not yet pending.
    entered: Option<Node<'a>>,
}

impl<'a> Walk<'a> {
    #[inline]
    pub(super) fn new(node: Node<'a>) -> Self {
        Self {
            pending: alloc::vec![Piece::Enter(node)],
            entered: None,
        }
    }

    /// Directly after [`Event::Enter`], goes on with that node's [`Event::Leave`].
    #[inline]
    pub fn skip_children(&mut self) {
        self.entered = None;
    }

    #[inline]
    fn piece(&mut self) -> Option<Piece<'a>> {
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

impl<'a> Iterator for Walk<'a> {
    type Item = Event<'a>;

    #[inline]
    fn next(&mut self) -> Option<Event<'a>> {
        loop {
            match self.piece()? {
                Piece::Enter(node) => return Some(Event::Enter(node)),
                Piece::Token(token) => return Some(Event::Token(token)),
                Piece::Leave(node) => return Some(Event::Leave(node)),
                Piece::Open(_) | Piece::Close | Piece::Literal(_) => {}
            }
        }
    }
}

impl fmt::Debug for Walk<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walk").finish_non_exhaustive()
    }
}

/// Prints a part of a rule as it stands in the sexp of that rule.
#[inline]
fn print_part<'a>(part: &'a dyn Pieces<'a>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut pending = Vec::new();
    part.pieces(&mut pending);
    pending.reverse();
    print(
        Walk {
            pending,
            entered: None,
        },
        f,
    )
}

#[inline]
fn print(mut walk: Walk<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut gap = "";
    while let Some(piece) = walk.piece() {
        match piece {
            Piece::Open(heading) => write!(f, "{gap}({heading}")?,
            Piece::Enter(node) => write!(f, "{gap}({}", node.name())?,
            Piece::Close | Piece::Leave(_) => f.write_str(")")?,
            Piece::Literal(text) => f.write_str(gap).and_then(|()| quote(text, f))?,
            Piece::Token(token) => f.write_str(gap).and_then(|()| quote(token.text(), f))?,
        }
        gap = if matches!(piece, Piece::Open("")) {
            ""
        } else {
            " "
        };
    }
    Ok(())
}

/// `Debug` prints the sexp too, as a derived one would overflow the stack on a deep tree.
macro_rules! printed {
    ($type:ty, |$this:ident, $f:ident| $print:expr) => {
        impl<'a> core::fmt::Display for $type {
            #[inline]
            fn fmt(&self, $f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let $this = self;
                $print
            }
        }

        impl<'a> core::fmt::Debug for $type {
            #[inline]
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(self, f)
            }
        }
    };
}

macro_rules! part {
    ($type:ty) => {
        printed!($type, |part, f| print_part(part, f));
    };
}

macro_rules! node {
    ($variant:ident, $type:ty) => {
        printed!($type, |node, f| print(node.walk(), f));

        impl<'a> From<&'a $type> for Node<'a> {
            #[inline]
            fn from(node: &'a $type) -> Self {
                Self::$variant(node)
            }
        }

        impl<'a> $type {
            /// This node and all that is in it, in the order of the input.
            #[inline]
            pub fn walk(&'a self) -> Walk<'a> {
                Walk::new(Node::$variant(self))
            }
        }
    };
}

printed!(Node<'a>, |node, f| print(node.walk(), f));
