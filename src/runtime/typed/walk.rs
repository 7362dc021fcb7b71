//! Walking and printing a tree on a constant stack.
//!
//! Each node lists its pieces, one level deep, and a stack on the heap holds the pieces that are
//! still to come. `N` is the `Node` enum of a generated module.

use alloc::vec::{Drain, Vec};
use core::fmt;
use core::hash::{Hash, Hasher};

use super::super::token::Span;
use super::text::{Token, quote};

/// `{:#?}` indents no further than this, so that its output stays in proportion to a deep tree.
const DEEPEST_INDENTATION: usize = 100;

/// A part of a tree, as it stands in the sexp.
#[derive(Clone, Copy)]
pub enum Piece<'a, N> {
    /// A parenthesis and its heading, such as `?`.
    Open(&'static str),
    Close,
    Literal(&'static str),
    /// With the token's name, which is empty for a class or a regex.
    Token(&'static str, Token<'a>),
    Enter(N),
    Leave(N),
    /// The variant of the node just entered, in a compact tree.
    Variant(&'static str),
    /// A count or a choice that is not printed, but tells trees apart.
    Mark(usize),
}

/// All that a piece says about its tree, apart from places.
#[derive(PartialEq, Eq, Hash)]
enum Meaning<'a> {
    Open(&'static str),
    Close,
    Text(&'a str),
    Mark(usize),
}

impl<'a, N: AnyNode<'a>> Piece<'a, N> {
    fn meaning(self) -> Meaning<'a> {
        match self {
            Self::Open(heading) | Self::Variant(heading) => Meaning::Open(heading),
            Self::Enter(node) => Meaning::Open(node.rule_name()),
            Self::Close | Self::Leave(_) => Meaning::Close,
            Self::Literal(text) => Meaning::Text(text),
            Self::Token(_, token) => Meaning::Text(token.text()),
            Self::Mark(number) => Meaning::Mark(number),
        }
    }
}

/// A type of a tree, which can append its pieces from left to right.
pub trait Pieces<'a, N> {
    fn pieces(&'a self, out: &mut Vec<Piece<'a, N>>);
}

/// A reference to a node of any rule.
pub trait AnyNode<'a>: Copy {
    fn rule_name(self) -> &'static str;

    fn place(self) -> Span;

    fn pieces(self, out: &mut Vec<Piece<'a, Self>>);

    /// Whether this is a variant of a compact tree that holds nothing but another node. Walks and
    /// sexps show only that other node.
    #[inline]
    fn only_passes(self) -> bool {
        false
    }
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

    /// Whether two trees are the same but for their spans.
    pub fn equals(self, other: Self) -> bool {
        self.map(Piece::meaning).eq(other.map(Piece::meaning))
    }

    /// Hashes all that [`equals`](Self::equals) compares.
    pub fn hash_into(self, hasher: &mut impl Hasher) {
        self.for_each(|piece| piece.meaning().hash(hasher));
    }

    /// Writes the sexp on one line.
    pub fn print(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print_with(f, |f, _| f.write_str(" "))
    }

    /// Writes the sexp with a line for each item.
    pub fn print_indented(self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.print_with(f, |f, depth| {
            write!(f, "\n{:1$}", "", 2 * depth.min(DEEPEST_INDENTATION))
        })
    }

    /// `gap` writes what stands before an item, inside that many parentheses.
    fn print_with(
        self,
        f: &mut fmt::Formatter<'_>,
        gap: fn(&mut fmt::Formatter<'_>, usize) -> fmt::Result,
    ) -> fmt::Result {
        let mut depth = 0;
        let mut needs_gap = false;
        for piece in self {
            match piece {
                Piece::Enter(node) | Piece::Leave(node) if node.only_passes() => continue,
                Piece::Mark(_) => continue,
                Piece::Close | Piece::Leave(_) | Piece::Variant(_) => {}
                _ if needs_gap => gap(f, depth)?,
                _ => {}
            }
            match piece {
                Piece::Open(heading) => write!(f, "({heading}")?,
                Piece::Enter(node) => write!(f, "({}", node.rule_name())?,
                Piece::Variant(name) => write!(f, ":{name}")?,
                Piece::Close | Piece::Leave(_) => f.write_str(")")?,
                Piece::Literal(text) => quote(text, f)?,
                Piece::Token("", token) => quote(token.text(), f)?,
                Piece::Token(name, token) => {
                    write!(f, "({name} ")?;
                    quote(token.text(), f)?;
                    f.write_str(")")?;
                }
                Piece::Mark(_) => {}
            }
            match piece {
                Piece::Open(_) | Piece::Enter(_) => depth += 1,
                Piece::Close | Piece::Leave(_) => depth -= 1,
                _ => {}
            }
            // A round of a repetition has no heading, so its first item follows at once.
            needs_gap = !matches!(piece, Piece::Open(""));
        }
        Ok(())
    }
}

/// Gives each node a value, which `make` computes from the values of the nodes directly inside it.
pub fn bottom_up<'a, N: AnyNode<'a>, V>(root: N, mut make: impl FnMut(N, Drain<'_, V>) -> V) -> V {
    let mut values = Vec::new();
    // For each open node, where the values of its children start.
    let mut starts = Vec::new();
    for piece in Traversal::new(root) {
        match piece {
            Piece::Enter(_) => starts.push(values.len()),
            Piece::Leave(node) => {
                let value = make(node, values.drain(starts.pop().unwrap_or(0)..));
                values.push(value);
            }
            _ => {}
        }
    }
    values.pop().expect("the root is left last")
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
