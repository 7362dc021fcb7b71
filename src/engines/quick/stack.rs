//! The stack of the short cut. It knows the tree that it builds, so the children of a handle lie side
//! by side, and are copied at once.

use bumpalo::Bump;

use crate::engines::{RuleMatch, Tree};
use crate::grammar::RuleId;
use crate::runtime::format::{Action, NONE, Parser, Segment};
use crate::runtime::token::Span;

#[derive(Clone, Copy)]
struct Entry<'a> {
    tree: Tree<'a>,
    /// The offset of the row of gotos of the state after `tree`.
    gotos: u32,
    /// Where the first token of `tree` starts, or `NONE` if it has none.
    start: u32,
}

pub(super) struct Stack<'t, 'a> {
    parser: &'t Parser,
    arena: &'a Bump,
    /// The first stands for the initial state, and its tree means nothing.
    entries: Vec<Entry<'a>>,
    /// Those of the handle that is being read back.
    decisions: Vec<u32>,
    /// The end of the last token.
    end: u32,
}

impl<'t, 'a> Stack<'t, 'a> {
    pub(super) fn new(parser: &'t Parser, arena: &'a Bump) -> Self {
        let initial = Entry {
            tree: leaf(Span::default()),
            gotos: parser.states[0].gotos,
            start: NONE,
        };
        Self {
            parser,
            arena,
            entries: vec![initial],
            decisions: Vec::new(),
            end: 0,
        }
    }

    #[inline(always)]
    pub(super) fn end(&self) -> u32 {
        self.end
    }

    pub(super) fn into_tree(self) -> Option<Tree<'a>> {
        Some(self.entries.last()?.tree)
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, span: Span, state: u32) {
        self.entries.push(Entry {
            tree: leaf(span),
            gotos: self.parser.states[state as usize].gotos,
            start: span.start,
        });
        self.end = span.end;
    }

    /// Reads a handle back from the segment `first`, makes its node, and gives the state after that.
    #[inline(always)]
    pub(super) fn reduce(&mut self, first: u32) -> Option<u32> {
        let segment = &self.parser.segments[first as usize];
        if segment.composite {
            return None;
        }
        if segment.fork != NONE {
            let from = self.read_back(segment)?;
            let decisions = copied(&self.decisions, self.arena);
            return Some(self.replace_from(from, segment.rule, decisions));
        }
        let decisions = copied(&segment.steps, self.arena);
        if segment.pops == 1 {
            return self.wrap_top(segment.rule, decisions);
        }
        let from = self.entries.len() - segment.pops as usize;
        Some(self.replace_from(from, segment.rule, decisions))
    }

    /// Collects the decisions of a handle with forks, and gives the index of its first entry.
    #[inline(always)]
    fn read_back(&mut self, mut segment: &'t Segment) -> Option<usize> {
        let mut from = self.entries.len();
        self.decisions.clear();
        loop {
            from -= segment.pops as usize;
            // Segments are short, so a call of `memcpy` would cost more than it saves.
            for &step in &segment.steps {
                self.decisions.push(step);
            }
            if segment.fork == NONE {
                return Some(from);
            }
            let cell = self.entries[from - 1].goto(self.parser, segment.fork);
            let Action::Reduce(next) = Action::unpack(cell) else {
                return None;
            };
            segment = &self.parser.segments[next as usize];
        }
    }

    /// Makes the entries from the index `from` on the children of a new node.
    #[inline(always)]
    fn replace_from(&mut self, from: usize, rule: u32, decisions: &'a [u32]) -> u32 {
        let handle = &self.entries[from..];
        let mut starts = handle.iter().map(|entry| entry.start);
        let start = starts.find(|&start| start != NONE).unwrap_or(NONE);
        let children = self
            .arena
            .alloc_slice_fill_with(handle.len(), |index| handle[index].tree);
        let node = self.arena.alloc(RuleMatch {
            rule: RuleId(rule),
            span: span(start, self.end),
            decisions,
            children,
        });
        let state = self.entries[from - 1].goto(self.parser, rule);
        self.entries.truncate(from);
        self.entries.push(Entry {
            tree: Tree::Node(node),
            gotos: self.parser.states[state as usize].gotos,
            start,
        });
        state
    }

    /// Makes the top entry the only child of a new node. Most reductions are of this kind.
    #[inline(always)]
    fn wrap_top(&mut self, rule: u32, decisions: &'a [u32]) -> Option<u32> {
        let [.., below, top] = &mut self.entries[..] else {
            return None;
        };
        let node = self.arena.alloc(RuleMatch {
            rule: RuleId(rule),
            span: span(top.start, self.end),
            decisions,
            children: self.arena.alloc([top.tree]),
        });
        let state = below.goto(self.parser, rule);
        top.tree = Tree::Node(node);
        top.gotos = self.parser.states[state as usize].gotos;
        Some(state)
    }
}

impl Entry<'_> {
    #[inline(always)]
    fn goto(&self, parser: &Parser, column: u32) -> u32 {
        parser.gotos[(self.gotos + column) as usize]
    }
}

#[inline(always)]
fn leaf<'a>(span: Span) -> Tree<'a> {
    let missing = false;
    Tree::Leaf { span, missing }
}

/// The span of a node. If `start` is `NONE`, it is empty and lies at `end`.
#[inline(always)]
fn span(start: u32, end: u32) -> Span {
    let start = start.min(end);
    Span { start, end }
}

/// A copy in the arena. Most lists are so short that a call of `memcpy` would cost more than they do.
#[inline(always)]
fn copied<'a>(items: &[u32], arena: &'a Bump) -> &'a [u32] {
    match *items {
        [] => &[],
        [one] => arena.alloc([one]),
        [one, two, three] => arena.alloc([one, two, three]),
        _ => arena.alloc_slice_copy(items),
    }
}
