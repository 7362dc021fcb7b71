//! Recursive descent through a rule whose readings it follows all at once.
//!
//! Such a rule is an automaton. Each of its states stands for several positions in the rule, and
//! the code only collects the children. At the rule's end, the links lead back through the one
//! reading that has survived, and give its decisions. Rules that start alike are reduced inside the
//! automaton in the same way, as an LR parser would reduce them.

use alloc::vec::Vec;

use super::super::build::Child;
use super::super::format::NONE;
use super::super::token::Span;
use super::super::typed::handle::Handle;

/// An edge or an exit of a position. A transition has one link for each position that it leads to.
pub struct Link {
    /// The index of the position among those of its state.
    from: u32,
    /// That state, if the position is the start of a rule. Otherwise `NONE`.
    starts_in: u32,
    /// From last to first.
    decisions: &'static [u32],
}

impl Link {
    pub const fn new(from: u32, starts_in: u32, decisions: &'static [u32]) -> Self {
        Self {
            from,
            starts_in,
            decisions,
        }
    }
}

/// Where a merged rule has begun.
#[derive(Clone, Copy)]
pub struct Mark {
    first_child: usize,
    /// The end of the token before the rule.
    before: u32,
}

/// The children of the merged rules that are being read.
pub struct Trail<V> {
    /// In place of a state, each has the index of the first link of the transition that read it.
    children: Vec<Child<V>>,
    decisions: Vec<u32>,
}

impl<V> Default for Trail<V> {
    fn default() -> Self {
        Self {
            children: Vec::new(),
            decisions: Vec::new(),
        }
    }
}

impl<V> Trail<V> {
    /// For a rule that begins now, after a token that ends at `before`.
    #[inline(always)]
    pub fn mark(&self, before: u32) -> Mark {
        Mark {
            first_child: self.children.len(),
            before,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, value: V, span: Span, first_link: u32) {
        self.children.push(Child {
            value,
            span,
            state: first_link,
        });
    }

    /// Takes the children of a rule that ends by the link `exit`, inside the merged rule at `mark`.
    /// Also gives the state that the rule has started in.
    #[inline]
    pub fn read_back(&mut self, links: &[Link], exit: u32, mark: Mark) -> (Handle<'_, V>, u32) {
        self.decisions.clear();
        let mut link = &links[exit as usize];
        let mut first = self.children.len();
        loop {
            // These lists are short, so a call of `memcpy` would cost more than it saves.
            for &decision in link.decisions {
                self.decisions.push(decision);
            }
            if link.starts_in != NONE {
                break;
            }
            first -= 1;
            link = &links[(self.children[first].state + link.from) as usize];
        }
        let earlier = self.children[mark.first_child..first].last();
        let before = earlier.map_or(mark.before, |child| child.span.end);
        let handle = Handle::new(&self.decisions, self.children.drain(first..), before);
        (handle, link.starts_in)
    }
}
