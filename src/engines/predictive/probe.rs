//! A predictive recogniser whose stacks persist, so that any token can be tried at any earlier place.
//!
//! Where a prediction would look further ahead, it follows every candidate. The wrong ones die
//! within `k` tokens, and as the grammar is unambiguous no two ever meet.

use super::machine::{Action, Machine, StateId};
use crate::grammar::TokenId;
use crate::runtime::diagnose::Recognise;

pub(super) struct Probe<'m> {
    machine: &'m Machine,
    /// What lies below the top of each stack.
    links: Vec<Stack>,
    pending: Vec<Stack>,
    /// How many states have been looked at.
    pub(super) work: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Stack {
    top: StateId,
    below: Option<usize>,
}

/// The stacks that are alive. Mostly there is only the first.
#[derive(Clone)]
pub(super) struct Stacks(pub(super) Stack, Vec<Stack>);

impl<'m> Probe<'m> {
    /// A recogniser, and its configuration at the start of an input.
    pub(super) fn new(machine: &'m Machine) -> (Self, Stacks) {
        let initial = Stacks(
            Stack {
                top: machine.start,
                below: None,
            },
            Vec::new(),
        );
        (
            Self {
                machine,
                links: Vec::new(),
                pending: Vec::new(),
                work: 0,
            },
            initial,
        )
    }

    fn apply(&mut self, stack: Stack, action: Action) -> Option<Stack> {
        self.work += 1;
        match action {
            Action::Match(_, top) => Some(Stack { top, ..stack }),
            // A call at the end of its rule pushes nothing, so a right-recursive list ends in one step.
            Action::Call(top, next) if self.machine.states[next].is_final() => {
                Some(Stack { top, ..stack })
            }
            Action::Call(top, next) => {
                self.links.push(Stack { top: next, ..stack });
                Some(Stack {
                    top,
                    below: Some(self.links.len() - 1),
                })
            }
            Action::Return => stack.below.map(|below| self.links[below]),
        }
    }

    /// The next token of the shortest continuation and the stack after it, unless the work passes `most`.
    pub(super) fn proceed(&mut self, mut stack: Stack, most: u64) -> Option<(TokenId, Stack)> {
        while self.work < most {
            let action = self.machine.states[stack.top].shortest();
            stack = self.apply(stack, action)?;
            if let Action::Match(token, _) = action {
                return Some((token, stack));
            }
        }
        None
    }
}

impl Recognise for Probe<'_> {
    type Configuration = Stacks;

    fn advance(&mut self, from: &Stacks, token: u32) -> Option<Stacks> {
        let machine = self.machine;
        let known = self.links.len();
        let mut result: Option<Stacks> = None;
        self.pending.extend(from.1.iter().chain([&from.0]));
        while let Some(stack) = self.pending.pop() {
            self.work += 1;
            machine.states[stack.top].candidates(TokenId(token), |action| {
                match (action, self.apply(stack, action), &mut result) {
                    (Action::Match(kind, _), ..) if kind.0 != token => {}
                    (Action::Match(..), next, Some(stacks)) => stacks.1.extend(next),
                    (Action::Match(..), next, None) => {
                        result = next.map(|next| Stacks(next, Vec::new()))
                    }
                    (_, next, _) => self.pending.extend(next),
                }
            });
        }
        if result.is_none() {
            self.links.truncate(known);
        }
        result
    }
}
