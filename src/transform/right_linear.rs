//! The right-linear form (Kannapinn §9.1): a rule for each position, with `X n` for an edge that
//! reads `X` and leads to `n`, and an empty alternative where the rule can end.

use super::draft::Draft;
use super::forms::{Form, RuleIndex, Shape};
use crate::grammar::Bounds;
use crate::source::Limit;

/// What it costs to give a position one edge.
const STEPS_PER_EDGE: usize = 20;

pub(super) fn expand(draft: &mut Draft) {
    for rule in draft.live() {
        let start = if draft.rules[rule].is_diagram_node {
            rule
        } else {
            draft.helper(rule)
        };
        let alternatives = draft.forms.alternatives(draft.rules[rule].body);
        let mut positions = Positions {
            draft,
            rule,
            positions: vec![Position::new(start)],
        };
        for alternative in alternatives {
            positions.add_alternative(alternative);
        }
        let positions = positions.positions;
        draft.rules[rule].body = draft.forms.call(start);
        for position in positions {
            draft.rules[position.rule].body = draft.forms.choice(position.edges);
            draft.rules[position.rule].written = None;
        }
    }
}

struct Position {
    /// The helper that stands for it.
    rule: RuleIndex,
    edges: Vec<Form>,
}

impl Position {
    fn new(rule: RuleIndex) -> Self {
        let edges = Vec::new();
        Self { rule, edges }
    }
}

/// The positions of one rule, while they are being found.
struct Positions<'d> {
    draft: &'d mut Draft,
    rule: RuleIndex,
    /// The start is the first.
    positions: Vec<Position>,
}

/// How a form joins its neighbours.
#[derive(Default)]
struct Ends {
    /// The edges by which it can begin.
    firsts: Vec<Form>,
    /// The indices of the positions at which it can end.
    lasts: Vec<usize>,
}

impl Positions<'_> {
    fn add_alternative(&mut self, alternative: Form) {
        let draft = &*self.draft;
        let mut items = draft.forms.items(alternative);
        // In a diagram the next node takes over, where another rule would end.
        let calls_node = |last: &mut Form| match draft.forms.shape(*last) {
            Shape::Call(next) => draft.rules[next].is_diagram_node,
            _ => false,
        };
        let exit = items.pop_if(calls_node).unwrap_or(Form::EMPTY);
        let mut lasts = vec![0];
        for item in items {
            lasts = self.after(item, lasts).lasts;
        }
        self.link(&lasts, &[exit]);
    }

    fn link(&mut self, from: &[usize], edges: &[Form]) {
        if self
            .draft
            .forms
            .spend(STEPS_PER_EDGE * from.len() * edges.len())
        {
            for &position in from {
                self.positions[position].edges.extend(edges);
            }
        }
    }

    /// Adds the positions of `form`, which comes after those in `before`.
    fn after(&mut self, form: Form, before: Vec<usize>) -> Ends {
        let mut ends = self.alone(form);
        self.link(&before, &ends.firsts);
        if self.draft.forms.matches_empty(form) {
            ends.lasts.extend(before);
        }
        ends
    }

    /// Adds the positions of `form`, with the edges among them.
    fn alone(&mut self, form: Form) -> Ends {
        match self.draft.forms.shape(form) {
            Shape::Token(_) | Shape::Call(_) => {
                let helper = self.draft.helper(self.rule);
                self.positions.push(Position::new(helper));
                let next = self.draft.forms.call(helper);
                Ends {
                    firsts: vec![self.draft.forms.sequence([form, next])],
                    lasts: vec![self.positions.len() - 1],
                }
            }
            Shape::Sequence(items) => {
                let count = items.len() as u32;
                self.row(
                    &items,
                    Bounds {
                        min: count,
                        max: Some(count),
                    },
                )
            }
            Shape::Repeat(body, Bounds { min, max }) => {
                let copies = max.unwrap_or(min.max(1)) as usize;
                if !self.draft.forms.within(Limit::Repetition, copies) {
                    return Ends::default();
                }
                self.row(&vec![body; copies], Bounds { min, max })
            }
            shape => {
                let mut all = Ends::default();
                for &part in shape.children() {
                    let ends = self.alone(part);
                    all.firsts.extend(ends.firsts);
                    all.lasts.extend(ends.lasts);
                }
                all
            }
        }
    }

    /// Parts one after the other. The row can end after the least number that `bounds` allows.
    /// With no greatest number, its last part loops.
    fn row(&mut self, parts: &[Form], bounds: Bounds) -> Ends {
        let mut row = Ends::default();
        let mut before = Vec::new();
        // Whether all parts so far can match nothing, so that the next can come first.
        let mut is_first = true;
        for (index, &part) in parts.iter().enumerate() {
            let Ends { firsts, lasts } = self.after(part, before);
            if bounds.max.is_none() && index + 1 == parts.len() {
                self.link(&lasts, &firsts);
            }
            if is_first {
                row.firsts.extend(firsts);
            }
            is_first &= self.draft.forms.matches_empty(part);
            if index + 1 >= bounds.min as usize && self.draft.forms.spend(lasts.len()) {
                row.lasts.extend(&lasts);
            }
            before = lasts;
        }
        row
    }
}
