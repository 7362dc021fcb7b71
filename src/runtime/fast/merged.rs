//! Recursive descent through a rule whose readings it follows all at once.
//!
//! Such a rule is an automaton. Each of its states stands for several positions in the rule, and
//! the code only collects the children. At the rule's end, the links lead back through the one
//! reading that has survived, and give its decisions.

use alloc::vec::Vec;

use super::super::build::Child;
use super::super::token::Span;
use super::super::typed::handle::Handle;

/// An edge or an exit of a position. A transition has one link for each position that it leads to.
pub struct Link {
    /// The index of the position among those of its state.
    pub from: u32,
    /// From last to first.
    pub decisions: &'static [u32],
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
    /// Where the children of the next rule will start.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.children.len()
    }

    #[inline(always)]
    pub fn push(&mut self, value: V, span: Span, first_link: u32) {
        self.children.push(Child {
            value,
            span,
            state: first_link,
        });
    }

    /// Takes the children from `mark` on, of a rule that ends by the link `exit`. `before` is the
    /// end of the token before the rule.
    #[inline]
    pub fn read_back(
        &mut self,
        links: &[Link],
        exit: u32,
        mark: usize,
        before: u32,
    ) -> Handle<'_, V> {
        self.decisions.clear();
        let mut link = &links[exit as usize];
        let mut children = self.children[mark..].iter().rev();
        loop {
            // These lists are short, so a call of `memcpy` would cost more than it saves.
            for &decision in link.decisions {
                self.decisions.push(decision);
            }
            let Some(child) = children.next() else { break };
            link = &links[(child.state + link.from) as usize];
        }
        Handle::new(&self.decisions, self.children.drain(mark..), before)
    }
}
