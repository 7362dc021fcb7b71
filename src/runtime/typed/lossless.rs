//! A view of a tree in which every byte of the input has its place.
//!
//! A tree keeps no fixed literals and no comments. So the view keeps all *leaves* in a list beside
//! it, and its walk merges that list with the walk of the tree, by their spans.

use alloc::vec::Vec;

use super::super::format::SKIP;
use super::super::scan::Scanner;
use super::super::token::{Span, Token};
use super::entry::{self, Language};
use super::error::{ParseError, Recovered, token_kind};
use super::text::mark;
use super::walk::{AnyNode, Piece, Traversal};

/// What a [`Leaf`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LeafKind<K> {
    /// A literal or a named token. It has no text if recovery made it up, or if it stands for a line
    /// end or an indentation.
    Token(K),
    /// Skipped white space, or a byte order mark.
    Space,
    /// Any other text that the grammar skips.
    Comment,
    /// Text that is not in the tree because of an error, with its kind if it is a token.
    Unparsed(Option<K>),
}

/// A token, a comment or a run of white space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leaf<'a, K> {
    /// What it is.
    pub kind: LeafKind<K>,
    /// Its text, borrowed from the input.
    pub text: &'a str,
    /// Where it stands.
    pub span: Span,
}

/// A step of a lossless walk.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a, N, K> {
    /// A node, directly before its first token.
    Enter(N),
    /// A piece of the input.
    Leaf(Leaf<'a, K>),
    /// A node, directly after its last token.
    Leave(N),
}

/// A tree with its errors, and all that the tree leaves out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lossless<'a, T, N, K> {
    /// The tree of the mended input. `None` only if no sentence within reach completes the input.
    pub tree: Option<&'a T>,
    /// In the order of the input.
    pub errors: Vec<ParseError<K>>,
    root: Option<N>,
    leaves: Vec<Leaf<'a, K>>,
}

impl<'a, T, N: AnyNode<'a>, K: Copy> Lossless<'a, T, N, K> {
    /// All leaves, in order. Their texts add up to the input.
    pub fn leaves(&self) -> &[Leaf<'a, K>] {
        &self.leaves
    }

    /// The leaves that lie inside a span, such as that of a node.
    pub fn leaves_in(&self, span: Span) -> &[Leaf<'a, K>] {
        let first = self
            .leaves
            .partition_point(|leaf| leaf.span.start < span.start);
        let rest = &self.leaves[first..];
        &rest[..rest.partition_point(|leaf| leaf.span.end <= span.end)]
    }

    /// All nodes and all leaves, in the order of the input. Depth costs heap, not stack.
    pub fn walk(&self) -> Steps<'_, 'a, N, K> {
        Steps {
            pieces: self.root.map(Traversal::new),
            leaves: &self.leaves,
            due: 0,
            held: None,
        }
    }
}

/// The iterator of [`Lossless::walk`].
pub struct Steps<'v, 'a, N, K> {
    pieces: Option<Traversal<'a, N>>,
    /// Those that are still to come.
    leaves: &'v [Leaf<'a, K>],
    /// How many of them come before the next piece of the tree.
    due: usize,
    /// The step that follows those.
    held: Option<Step<'a, N, K>>,
}

impl<'a, N: AnyNode<'a>, K: Copy> Steps<'_, 'a, N, K> {
    /// How many leaves it takes to get past all text before `offset`.
    fn up_to(&self, offset: u32) -> usize {
        let before = self
            .leaves
            .iter()
            .take_while(|leaf| leaf.span.start < offset);
        before.count()
    }

    /// How many leaves it takes to get past the next token.
    fn past_token(&self) -> usize {
        let is_token = |leaf: &Leaf<K>| matches!(leaf.kind, LeafKind::Token(_));
        self.leaves
            .iter()
            .position(is_token)
            .map_or(0, |index| index + 1)
    }

    /// Says which steps a piece of the tree stands for.
    fn take_up(&mut self, piece: Piece<'a, N>) {
        match piece {
            Piece::Enter(node) | Piece::Leave(node) if node.only_passes() => {}
            // A node without text has its span where the text before it ends, so nothing is due.
            Piece::Enter(node) => {
                self.due = self.up_to(node.place().start);
                self.held = Some(Step::Enter(node));
            }
            Piece::Leave(node) => {
                self.due = self.up_to(node.place().end);
                self.held = Some(Step::Leave(node));
            }
            Piece::Token(_, token) if !token.span().is_empty() => {
                self.due = self.up_to(token.span().end)
            }
            // Spans cannot tell which node a token without text belongs to, but counting can.
            Piece::Token(..) | Piece::Literal(_) => self.due = self.past_token(),
            Piece::Open(_) | Piece::Close | Piece::Variant(_) | Piece::Mark(_) => {}
        }
    }
}

impl<'a, N: AnyNode<'a>, K: Copy> Iterator for Steps<'_, 'a, N, K> {
    type Item = Step<'a, N, K>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.due == 0 {
            if let Some(step) = self.held.take() {
                return Some(step);
            }
            match self.pieces.as_mut().and_then(Iterator::next) {
                Some(piece) => self.take_up(piece),
                // What follows the tree.
                None => self.due = 1,
            }
        }
        let (&leaf, rest) = self.leaves.split_first()?;
        self.leaves = rest;
        self.due -= 1;
        Some(Step::Leaf(leaf))
    }
}

/// Parses `input` once, whatever errors it has. `build` makes the tree of a sentence's tokens.
pub fn view<'a, G: Language, T, N: From<&'a T>>(
    start: u32,
    input: &'a str,
    build: impl FnOnce(&[Token]) -> Option<&'a T>,
) -> Lossless<'a, T, N, G::Kind> {
    let with_tokens = |tokens: Vec<Token>| Some((build(&tokens)?, tokens));
    let Recovered { tree, errors } = entry::mended::<G, _>(start, input, usize::MAX, with_tokens);
    let (tree, tokens) = tree.unzip();
    let mut cutter = Cutter::<G> {
        input,
        scanner: Scanner::new(G::lexicon(), input),
        leaves: Vec::new(),
        at: 0,
        has_errors: !errors.is_empty(),
    };
    cutter.push(LeafKind::Space, mark(input));
    for token in tokens.iter().flatten() {
        cutter.fill_up_to(token.span.start as usize);
        if let Some(kind) = token_kind(G::KINDS, token.kind) {
            cutter.push(LeafKind::Token(kind), token.span.end as usize);
        }
    }
    cutter.fill_up_to(input.len());
    Lossless {
        tree,
        errors,
        root: tree.map(N::from),
        leaves: cutter.leaves,
    }
}

/// Cuts an input into leaves, from left to right.
struct Cutter<'a, G: Language> {
    input: &'a str,
    scanner: Scanner<'a>,
    leaves: Vec<Leaf<'a, G::Kind>>,
    /// The end of the last leaf.
    at: usize,
    has_errors: bool,
}

impl<G: Language> Cutter<'_, G> {
    fn push(&mut self, kind: LeafKind<G::Kind>, end: usize) {
        let mut start = self.at;
        self.at = end.max(start);
        if let LeafKind::Space = kind {
            // A grammar may skip its blanks one by one.
            let run = self
                .leaves
                .pop_if(|last| matches!(last.kind, LeafKind::Space));
            start = run.map_or(start, |run| run.span.start as usize);
            if start == self.at {
                return;
            }
        }
        self.leaves.push(Leaf {
            kind,
            text: &self.input[start..self.at],
            span: Span {
                start: start as u32,
                end: self.at as u32,
            },
        });
    }

    /// Adds the leaves for text between two tokens of the tree.
    fn fill_up_to(&mut self, end: usize) {
        while self.at < end {
            let (found, found_end) = self.scanner.piece(self.at, &mut |_| false);
            let cut = found_end.min(end);
            let is_blank = |c: char| c.is_whitespace() || c == '\\';
            let text = &self.input[self.at..cut];
            let kind = if found != SKIP && self.has_errors {
                LeafKind::Unparsed(token_kind(G::KINDS, found).filter(|_| cut == found_end))
            } else if text.chars().all(is_blank) {
                LeafKind::Space
            } else {
                LeafKind::Comment
            };
            self.push(kind, cut);
        }
    }
}
