//! Forms: expressions without names or places, each stored once, so that copying one costs nothing.
//!
//! Looking at a form and making one both count against the limits. Once a limit is reached every
//! form looks like [`Form::NOTHING`], which ends each walk at once, and [`Forms::check`] says why.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::grammar::Bounds;
use crate::source::{Budget, Diagnostic, Id, Limit, Limits, id_type};

id_type! {
    /// An expression in [`Forms`]. Equal expressions are the same form.
    Form
}

id_type! {
    /// A rule of a draft.
    RuleIndex
}

id_type! {
    /// An atom that is no call.
    AtomIndex
}

id_type! {
    /// The item of a `%prec`.
    RankIndex
}

impl Form {
    /// Matches no word at all.
    pub(super) const NOTHING: Self = Self(0);
    pub(super) const EMPTY: Self = Self(1);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Token(AtomIndex),
    Call(RuleIndex),
    /// No item is a sequence.
    Sequence(Rc<[Form]>),
    Choice(Rc<[Form]>),
    Option(Form),
    Repeat(Form, Bounds),
    Ranked(Form, RankIndex),
}

impl Node {
    pub(super) fn children(&self) -> &[Form] {
        match self {
            Self::Token(_) | Self::Call(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Option(body) | Self::Repeat(body, _) | Self::Ranked(body, _) => {
                std::slice::from_ref(body)
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Facts {
    /// Nodes when it is written out.
    size: usize,
    /// Brackets when it is written out.
    depth: usize,
    matches_empty: bool,
}

pub(super) struct Forms {
    nodes: IndexMap<Node, Facts, FxBuildHasher>,
    limits: Limits,
    steps: RefCell<Budget>,
    refusal: OnceCell<Diagnostic>,
}

impl Forms {
    pub(super) fn new(limits: &Limits) -> Self {
        let steps = RefCell::new(limits.budget(Limit::Steps));
        let facts = |matches_empty| Facts {
            size: 1,
            depth: 0,
            matches_empty,
        };
        let nodes = [
            (Node::Choice([].into()), facts(false)),
            (Node::Sequence([].into()), facts(true)),
        ];
        Self {
            nodes: nodes.into_iter().collect(),
            limits: limits.clone(),
            steps,
            refusal: OnceCell::new(),
        }
    }

    /// Whether all work so far was within the limits. If not, its results mean nothing.
    pub(super) fn check(&self) -> Result<(), Diagnostic> {
        self.refusal.get().cloned().map_or(Ok(()), Err)
    }

    /// Counts work, and says whether it may go on.
    pub(super) fn spend(&self, steps: usize) -> bool {
        self.refusal.get().is_none() && self.allow(self.steps.borrow_mut().spend(steps))
    }

    /// Says whether work may go on with `value` for a limit.
    pub(super) fn within(&self, limit: Limit, value: usize) -> bool {
        self.refusal.get().is_none() && self.allow(self.limits.check(limit, value))
    }

    fn allow(&self, outcome: Result<(), Diagnostic>) -> bool {
        outcome.map_err(|refusal| self.refusal.set(refusal)).is_ok()
    }

    pub(super) fn node(&self, form: Form) -> Node {
        let found = self
            .nodes
            .get_index(form.index())
            .filter(|(node, _)| self.spend(10 + 2 * node.children().len()));
        found.map_or_else(|| Node::Choice([].into()), |(node, _)| node.clone())
    }

    pub(super) fn size(&self, form: Form) -> usize {
        self.nodes[form.index()].size
    }

    /// Whether the form matches the empty word of symbols, whatever its calls may match.
    pub(super) fn matches_empty(&self, form: Form) -> bool {
        self.nodes[form.index()].matches_empty
    }

    /// `node` as it is.
    pub(super) fn add(&mut self, node: Node) -> Form {
        let parts = || node.children().iter().map(|part| self.nodes[part.index()]);
        let is_choice = |part: &Form| {
            matches!(
                self.nodes.get_index(part.index()),
                Some((Node::Choice(_), _))
            )
        };
        let bracketed = matches!(node, Node::Option(_) | Node::Repeat(..));
        let depth = |part: &Form| {
            self.nodes[part.index()].depth + usize::from(bracketed || is_choice(part))
        };
        let facts = Facts {
            size: parts().fold(1, |size, part| part.size.saturating_add(size)),
            depth: node.children().iter().map(depth).max().unwrap_or(0),
            matches_empty: match node {
                Node::Option(_) | Node::Repeat(_, Bounds { min: 0, .. }) => true,
                Node::Sequence(_) => parts().all(|part| part.matches_empty),
                _ => parts().any(|part| part.matches_empty),
            },
        };
        let allowed = self.spend(60 + 4 * node.children().len())
            && self.within(Limit::Nesting, facts.depth)
            && self.within(Limit::AutomatonSize, facts.size);
        if allowed {
            Form::new(self.nodes.insert_full(node, facts).0)
        } else {
            Form::NOTHING
        }
    }

    pub(super) fn call(&mut self, rule: RuleIndex) -> Form {
        self.add(Node::Call(rule))
    }

    pub(super) fn sequence(&mut self, parts: impl IntoIterator<Item = Form>) -> Form {
        let items: Vec<Form> = parts
            .into_iter()
            .flat_map(|part| self.items(part))
            .collect();
        match items[..] {
            _ if items.contains(&Form::NOTHING) => Form::NOTHING,
            [one] => one,
            _ => self.add(Node::Sequence(items.into())),
        }
    }

    /// One flat choice, in which no alternative stands twice.
    pub(super) fn choice(&mut self, parts: impl IntoIterator<Item = Form>) -> Form {
        let all: IndexSet<Form, FxBuildHasher> = parts
            .into_iter()
            .flat_map(|part| self.alternatives(part))
            .collect();
        if all.len() == 1 {
            all[0]
        } else {
            self.add(Node::Choice(all.into_iter().collect()))
        }
    }

    pub(super) fn option(&mut self, body: Form) -> Form {
        match self.node(body) {
            _ if body == Form::NOTHING => Form::EMPTY,
            _ if self.matches_empty(body) => body,
            Node::Repeat(round, Bounds::PLUS) => self.add(Node::Repeat(round, Bounds::STAR)),
            _ => self.add(Node::Option(body)),
        }
    }

    pub(super) fn repeat(&mut self, body: Form, bounds: Bounds) -> Form {
        match (self.node(body), bounds.min, bounds.max) {
            (_, 1.., _) if body == Form::NOTHING => Form::NOTHING,
            (_, _, max) if body == Form::NOTHING || body == Form::EMPTY || max == Some(0) => {
                Form::EMPTY
            }
            (_, 0, Some(1)) => self.option(body),
            (_, 1, Some(1)) => body,
            (Node::Option(round), _, max) => self.repeat(round, Bounds { min: 0, max }),
            _ => self.add(Node::Repeat(body, bounds)),
        }
    }

    /// The items of a sequence, or the form alone.
    pub(super) fn items(&self, form: Form) -> Vec<Form> {
        if let Node::Sequence(items) = self.node(form) {
            items.to_vec()
        } else {
            vec![form]
        }
    }

    /// The alternatives of a choice and of the choices among them, or the form alone.
    pub(super) fn alternatives(&self, form: Form) -> Vec<Form> {
        match self.node(form) {
            Node::Choice(all) => all.iter().flat_map(|&one| self.alternatives(one)).collect(),
            _ => vec![form],
        }
    }

    /// The form without a `%prec` on the whole of it.
    pub(super) fn unranked(&self, form: Form) -> Form {
        if let Node::Ranked(body, _) = self.node(form) {
            self.unranked(body)
        } else {
            form
        }
    }

    /// The same operator around what `f` makes of each form directly below; the form itself if
    /// `f` changes none.
    pub(super) fn map(&mut self, form: Form, mut f: impl FnMut(&mut Self, Form) -> Form) -> Form {
        let node = self.node(form);
        let parts: Vec<Form> = node.children().iter().map(|&part| f(self, part)).collect();
        match (&node, &parts[..]) {
            _ if parts == node.children() => form,
            (Node::Choice(_), _) => self.choice(parts),
            (Node::Option(_), &[body]) => self.option(body),
            (&Node::Repeat(_, bounds), &[body]) => self.repeat(body, bounds),
            (&Node::Ranked(_, rank), &[body]) if body != Form::NOTHING => {
                self.add(Node::Ranked(body, rank))
            }
            _ => self.sequence(parts),
        }
    }

    /// The form with each call replaced that `replacement` has a form for.
    pub(super) fn substitute(
        &mut self,
        form: Form,
        replacement: &impl Fn(RuleIndex) -> Option<Form>,
    ) -> Form {
        match self.node(form) {
            Node::Call(rule) => replacement(rule).unwrap_or(form),
            _ => self.map(form, |forms, part| forms.substitute(part, replacement)),
        }
    }

    /// Every call, from left to right.
    pub(super) fn calls(&self, form: Form) -> Vec<RuleIndex> {
        match self.node(form) {
            Node::Call(rule) => vec![rule],
            node => node
                .children()
                .iter()
                .flat_map(|&part| self.calls(part))
                .collect(),
        }
    }

    /// Whether the form matches some word of symbols that are all `allowed`.
    pub(super) fn has_word(&self, form: Form, allowed: &impl Fn(&Node) -> bool) -> bool {
        match self.node(form) {
            _ if self.matches_empty(form) => true,
            symbol @ (Node::Token(_) | Node::Call(_)) => allowed(&symbol),
            Node::Sequence(items) => items.iter().all(|&item| self.has_word(item, allowed)),
            node => node
                .children()
                .iter()
                .any(|&part| self.has_word(part, allowed)),
        }
    }

    /// Adds the symbols that can come first to `out`, looking past those that `can_vanish`.
    /// Says whether the whole form can be looked past.
    pub(super) fn heads(
        &self,
        form: Form,
        can_vanish: &impl Fn(RuleIndex) -> bool,
        out: &mut Vec<Form>,
    ) -> bool {
        match self.node(form) {
            node @ (Node::Token(_) | Node::Call(_)) => {
                out.push(form);
                matches!(node, Node::Call(rule) if can_vanish(rule))
            }
            Node::Sequence(items) => items.iter().all(|&item| self.heads(item, can_vanish, out)),
            node => {
                let vanishing = node
                    .children()
                    .iter()
                    .filter(|&&part| self.heads(part, can_vanish, out))
                    .count();
                vanishing > 0 || self.matches_empty(form)
            }
        }
    }

    /// The form without the empty word of symbols.
    pub(super) fn nonempty(&mut self, form: Form) -> Form {
        match self.node(form) {
            _ if !self.matches_empty(form) => form,
            Node::Sequence(items) => {
                let mut alternatives = Vec::new();
                for (i, &item) in items.iter().enumerate() {
                    if self.spend(items.len()) {
                        let first = self.nonempty(item);
                        alternatives.push(
                            self.sequence(
                                [first].into_iter().chain(items[i + 1..].iter().copied()),
                            ),
                        );
                    }
                }
                self.choice(alternatives)
            }
            Node::Repeat(body, bounds) => {
                let round = self.nonempty(body);
                self.repeat(round, Bounds { min: 1, ..bounds })
            }
            node => {
                let parts: Vec<Form> = node
                    .children()
                    .iter()
                    .map(|&part| self.nonempty(part))
                    .collect();
                self.choice(parts)
            }
        }
    }

    /// Whether the only operator is a choice at the top.
    pub(super) fn is_plain(&self, form: Form) -> bool {
        let alternatives = if let Node::Choice(all) = self.node(form) {
            all.to_vec()
        } else {
            vec![form]
        };
        let mut items = alternatives
            .into_iter()
            .flat_map(|one| self.items(self.unranked(one)));
        items.all(|item| matches!(self.node(item), Node::Token(_) | Node::Call(_)))
    }
}
