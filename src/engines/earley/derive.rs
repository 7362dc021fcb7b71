//! Builds the tree that the links of a chart hold, and notes the nodes that have other derivations.

use bumpalo::Bump;

use super::Earley;
use super::chart::{Chart, ItemId, Level, Link, STEPS_PER_ITEM};
use crate::automaton::PositionId;
use crate::engines::{Parsed, TreeBuilder};
use crate::grammar::RuleId;
use crate::runtime::build::Values;
use crate::runtime::token::{Span, Token};
use crate::source::Diagnostic;
use crate::tables::step_code;

/// A node of a tree whose rule matches its text in another way too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AmbiguousNode {
    pub(crate) rule: RuleId,
    pub(crate) span: Span,
}

enum Task {
    Shift,
    /// The children of the node that the item ends are to be built, and then the node.
    Open(ItemId),
    Reduce {
        end: ItemId,
        first_token: u32,
        is_ambiguous: bool,
    },
}

impl Chart<'_> {
    /// The items of a handle that have read a symbol, from last to first, each with the item before it.
    fn handle(&self, end: ItemId) -> impl Iterator<Item = (ItemId, ItemId)> {
        let step = |item: ItemId| match self.items[item].link {
            Link::Token { before } | Link::Node { before, .. } => Some((item, before)),
            Link::Start | Link::Chain { .. } => None,
        };
        std::iter::successors(step(end), move |&(_, before)| step(before))
    }

    /// The tree of `tokens`, after which `$end` has led to `accepted`.
    pub(super) fn derive<'a>(
        mut self,
        accepted: &Level,
        tokens: &[Token],
        arena: &'a Bump,
    ) -> Result<Parsed<'a>, Diagnostic> {
        let Earley {
            network, syntax, ..
        } = self.earley;
        let mut builder = TreeBuilder(arena);
        let mut values = Values::new(&mut builder);
        let (mut steps, mut ambiguities, mut shifted) = (Vec::new(), Vec::new(), 0);
        let mut tasks: Vec<Task> = self.children(ItemId(accepted.0.start)).skip(1).collect();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Shift => {
                    tokens
                        .get(shifted)
                        .into_iter()
                        .for_each(|&token| values.shift(token));
                    shifted += 1;
                }
                Task::Open(item) => {
                    // Rules that match nothing can make a tree that is far larger than its chart.
                    self.steps.spend(STEPS_PER_ITEM)?;
                    let end = self.unfold(item)?;
                    let is_ambiguous = self.items[item].is_rivalled
                        || self.items[item].is_forked
                        || self.handle(end).any(|(item, _)| self.items[item].is_forked);
                    tasks.push(Task::Reduce {
                        end,
                        first_token: shifted as u32,
                        is_ambiguous,
                    });
                    tasks.extend(self.children(end));
                }
                Task::Reduce {
                    end,
                    first_token,
                    is_ambiguous,
                } => {
                    let rule = network.positions[self.items[end].head.at].rule;
                    let (length, is_forked) = self.read_back(end, &mut steps);
                    let Ok(()) =
                        values.reduce(rule.0, &steps, length, network.rules[rule].composite);
                    if is_ambiguous || is_forked && syntax.rules[rule].greedy.is_none() {
                        ambiguities.push(AmbiguousNode {
                            rule,
                            span: span(tokens, first_token as usize, shifted),
                        });
                    }
                }
            }
        }
        Ok(Parsed {
            tree: values.finish(),
            errors: Vec::new(),
            ambiguities,
        })
    }

    /// What builds each child of the handle that ends in `end`, from last to first.
    fn children(&self, end: ItemId) -> impl Iterator<Item = Task> {
        self.handle(end)
            .map(|(item, _)| match self.items[item].link {
                Link::Node { child, .. } => Task::Open(child),
                _ => Task::Shift,
            })
    }

    /// Puts the steps of a handle into `steps`. Gives its length, and whether it has other ways.
    fn read_back(&self, end: ItemId, steps: &mut Vec<u32>) -> (usize, bool) {
        let network = &self.earley.network;
        let last = self.items[end].head.at;
        let start = network.start(network.positions[last].rule);
        let at = |item: ItemId| -> PositionId {
            if item == ItemId::START {
                start
            } else {
                self.items[item].head.at
            }
        };
        steps.clear();
        steps.extend(
            network.positions[last]
                .exit
                .iter()
                .flat_map(|exit| network.ways.backwards(exit.way))
                .map(step_code),
        );
        let (mut length, mut is_forked) = (0, network.forked.contains(&(last, None)));
        for (to, from) in self
            .handle(end)
            .map(|(item, before)| (at(item), at(before)))
        {
            let edge = network.positions[from]
                .edges
                .iter()
                .find(|edge| edge.to == to);
            steps.extend(
                edge.iter()
                    .flat_map(|edge| network.ways.backwards(edge.way))
                    .map(step_code),
            );
            is_forked |= network.forked.contains(&(from, Some(to)));
            length += 1;
        }
        (length, is_forked)
    }
}

/// The text of `tokens[from..to]`. If there is none, the place after the token before.
fn span(tokens: &[Token], from: usize, to: usize) -> Span {
    let end = tokens
        .get(..to)
        .and_then(<[Token]>::last)
        .map_or(0, |last| last.span.end);
    Span {
        start: tokens
            .get(from)
            .map_or(end, |first| first.span.start.min(end)),
        end,
    }
}
