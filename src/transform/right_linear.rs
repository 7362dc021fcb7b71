//! The right-linear form (Kannapinn §9.1): a rule for each position, with `X n` for an edge that
//! reads `X` and leads to `n`, and an empty alternative where the rule can end.

use super::draft::Draft;
use super::forms::{Form, Node, RuleIndex};
use crate::grammar::Bounds;
use crate::source::Limit;

pub(super) fn expand(draft: &mut Draft) {
    for rule in draft.live() {
        let start = if draft.rules[rule].is_node {
            rule
        } else {
            draft.helper(rule)
        };
        let mut positions = Positions {
            draft,
            rule,
            edges: vec![(start, Vec::new())],
        };
        for alternative in positions
            .draft
            .forms
            .alternatives(positions.draft.rules[rule].body)
        {
            // In a diagram the next node takes over, where another rule would end.
            let mut items = positions.draft.forms.items(alternative);
            let is_node = |&mut last: &mut Form| matches!(positions.draft.forms.node(last), Node::Call(next) if positions.draft.rules[next].is_node);
            let exit = items.pop_if(is_node).unwrap_or(Form::EMPTY);
            let lasts = items
                .into_iter()
                .fold(vec![0], |lasts, item| positions.after(item, lasts).0);
            positions.link(&lasts, &[exit]);
        }
        let edges = positions.edges;
        draft.rules[rule].body = draft.forms.call(start);
        for (position, alternatives) in edges {
            draft.rules[position].body = draft.forms.choice(alternatives);
            draft.rules[position].written = None;
        }
    }
}

struct Positions<'d> {
    draft: &'d mut Draft,
    rule: RuleIndex,
    /// Each position, the start first, with its alternatives.
    edges: Vec<(RuleIndex, Vec<Form>)>,
}

/// The positions at which a form can end, and the edges by which it can begin.
type Ends = (Vec<usize>, Vec<Form>);

impl Positions<'_> {
    fn link(&mut self, from: &[usize], edges: &[Form]) {
        if self.draft.forms.spend(20 * from.len() * edges.len()) {
            from.iter()
                .for_each(|&position| self.edges[position].1.extend(edges));
        }
    }

    /// Adds the positions of `form`, which comes after those in `before`.
    fn after(&mut self, form: Form, before: Vec<usize>) -> Ends {
        let (mut lasts, firsts) = self.alone(form);
        self.link(&before, &firsts);
        if self.draft.forms.matches_empty(form) {
            lasts.extend(before);
        }
        (lasts, firsts)
    }

    fn alone(&mut self, form: Form) -> Ends {
        match self.draft.forms.node(form) {
            Node::Token(_) | Node::Call(_) => {
                let position = self.draft.helper(self.rule);
                self.edges.push((position, Vec::new()));
                let next = self.draft.forms.call(position);
                (
                    vec![self.edges.len() - 1],
                    vec![self.draft.forms.sequence([form, next])],
                )
            }
            Node::Sequence(items) => self.row(&items, items.len(), false),
            Node::Repeat(body, Bounds { min, max }) => {
                let copies = max.unwrap_or(min.max(1)) as usize;
                let copies = if self.draft.forms.within(Limit::Repetition, copies) {
                    copies
                } else {
                    0
                };
                self.row(&vec![body; copies], min as usize, max.is_none())
            }
            node => {
                let (lasts, firsts): (Vec<_>, Vec<_>) =
                    node.children().iter().map(|&part| self.alone(part)).unzip();
                (lasts.concat(), firsts.concat())
            }
        }
    }

    /// Parts one after the other. The row can end after `needed` of them, and the last may be `looped`.
    fn row(&mut self, parts: &[Form], needed: usize, looped: bool) -> Ends {
        let (mut ends, mut firsts, mut lasts, mut is_first) =
            (Vec::new(), Vec::new(), Vec::new(), true);
        for (n, &part) in parts.iter().enumerate() {
            let edges;
            (lasts, edges) = self.after(part, lasts);
            if looped && n + 1 == parts.len() {
                self.link(&lasts, &edges);
            }
            firsts.extend(edges.into_iter().filter(|_| is_first));
            is_first &= self.draft.forms.matches_empty(part);
            if n + 1 >= needed && self.draft.forms.spend(lasts.len()) {
                ends.extend(&lasts);
            }
        }
        (ends, firsts)
    }
}
