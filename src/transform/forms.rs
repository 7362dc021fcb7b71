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

/// The outermost operator of a form, with the forms below it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Token(AtomIndex),
    Call(RuleIndex),
    /// No item is a sequence.
    Sequence(Rc<[Form]>),
    Choice(Rc<[Form]>),
    Option(Form),
    Repeat(Form, Bounds),
    Ranked(Form, RankIndex),
}

impl Shape {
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
    /// How many atoms and operators it has when it is written out.
    size: usize,
    /// How deep its brackets nest when it is written out.
    depth: usize,
    matches_empty: bool,
}

pub(super) struct Forms {
    shapes: IndexMap<Shape, Facts, FxBuildHasher>,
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
        let shapes = [
            (Shape::Choice([].into()), facts(false)),
            (Shape::Sequence([].into()), facts(true)),
        ];
        Self {
            shapes: shapes.into_iter().collect(),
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

    /// Keeps the first refusal, and says whether `outcome` is none.
    fn allow(&self, outcome: Result<(), Diagnostic>) -> bool {
        if let Err(refusal) = outcome {
            self.refusal.get_or_init(|| refusal);
            return false;
        }
        true
    }

    pub(super) fn shape(&self, form: Form) -> Shape {
        let found = self
            .shapes
            .get_index(form.index())
            .filter(|(shape, _)| self.spend(10 + 2 * shape.children().len()));
        found.map_or_else(|| Shape::Choice([].into()), |(shape, _)| shape.clone())
    }

    pub(super) fn size(&self, form: Form) -> usize {
        self.shapes[form.index()].size
    }

    /// Whether the form matches the empty word of symbols, whatever its calls may match.
    pub(super) fn matches_empty(&self, form: Form) -> bool {
        self.shapes[form.index()].matches_empty
    }

    /// The form of `shape` as it is, without the simplifications that the methods below make.
    pub(super) fn add(&mut self, shape: Shape) -> Form {
        let parts = || {
            shape
                .children()
                .iter()
                .map(|part| self.shapes[part.index()])
        };
        let is_choice = |part: &Form| {
            matches!(
                self.shapes.get_index(part.index()),
                Some((Shape::Choice(_), _))
            )
        };
        let bracketed = matches!(shape, Shape::Option(_) | Shape::Repeat(..));
        let depth = |part: &Form| {
            self.shapes[part.index()].depth + usize::from(bracketed || is_choice(part))
        };
        let facts = Facts {
            size: parts().fold(1, |size, part| part.size.saturating_add(size)),
            depth: shape.children().iter().map(depth).max().unwrap_or(0),
            matches_empty: match shape {
                Shape::Option(_) | Shape::Repeat(_, Bounds { min: 0, .. }) => true,
                Shape::Sequence(_) => parts().all(|part| part.matches_empty),
                _ => parts().any(|part| part.matches_empty),
            },
        };
        let allowed = self.spend(60 + 4 * shape.children().len())
            && self.within(Limit::Nesting, facts.depth)
            && self.within(Limit::AutomatonSize, facts.size);
        if allowed {
            Form::new(self.shapes.insert_full(shape, facts).0)
        } else {
            Form::NOTHING
        }
    }

    pub(super) fn call(&mut self, rule: RuleIndex) -> Form {
        self.add(Shape::Call(rule))
    }

    pub(super) fn sequence(&mut self, parts: impl IntoIterator<Item = Form>) -> Form {
        let items: Vec<Form> = parts
            .into_iter()
            .flat_map(|part| self.items(part))
            .collect();
        match items[..] {
            _ if items.contains(&Form::NOTHING) => Form::NOTHING,
            [one] => one,
            _ => self.add(Shape::Sequence(items.into())),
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
            self.add(Shape::Choice(all.into_iter().collect()))
        }
    }

    pub(super) fn option(&mut self, body: Form) -> Form {
        match self.shape(body) {
            _ if body == Form::NOTHING => Form::EMPTY,
            _ if self.matches_empty(body) => body,
            Shape::Repeat(round, Bounds::PLUS) => self.add(Shape::Repeat(round, Bounds::STAR)),
            _ => self.add(Shape::Option(body)),
        }
    }

    pub(super) fn repeat(&mut self, body: Form, bounds: Bounds) -> Form {
        match (self.shape(body), bounds.min, bounds.max) {
            (_, 1.., _) if body == Form::NOTHING => Form::NOTHING,
            (_, _, max) if body == Form::NOTHING || body == Form::EMPTY || max == Some(0) => {
                Form::EMPTY
            }
            (_, 0, Some(1)) => self.option(body),
            (_, 1, Some(1)) => body,
            (Shape::Option(round), _, max) => self.repeat(round, Bounds { min: 0, max }),
            _ => self.add(Shape::Repeat(body, bounds)),
        }
    }

    /// The items of a sequence, or the form alone.
    pub(super) fn items(&self, form: Form) -> Vec<Form> {
        if let Shape::Sequence(items) = self.shape(form) {
            items.to_vec()
        } else {
            vec![form]
        }
    }

    /// The alternatives of a choice and of the choices among them, or the form alone.
    pub(super) fn alternatives(&self, form: Form) -> Vec<Form> {
        match self.shape(form) {
            Shape::Choice(all) => all.iter().flat_map(|&one| self.alternatives(one)).collect(),
            _ => vec![form],
        }
    }

    /// The form without a `%prec` on the whole of it.
    pub(super) fn unranked(&self, form: Form) -> Form {
        if let Shape::Ranked(body, _) = self.shape(form) {
            self.unranked(body)
        } else {
            form
        }
    }

    /// The same operator around what `f` makes of each form directly below; the form itself if
    /// `f` changes none.
    pub(super) fn map(&mut self, form: Form, mut f: impl FnMut(&mut Self, Form) -> Form) -> Form {
        let shape = self.shape(form);
        let parts: Vec<Form> = shape.children().iter().map(|&part| f(self, part)).collect();
        match (&shape, &parts[..]) {
            _ if parts == shape.children() => form,
            (Shape::Choice(_), _) => self.choice(parts),
            (Shape::Option(_), &[body]) => self.option(body),
            (&Shape::Repeat(_, bounds), &[body]) => self.repeat(body, bounds),
            (&Shape::Ranked(_, rank), &[body]) if body != Form::NOTHING => {
                self.add(Shape::Ranked(body, rank))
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
        match self.shape(form) {
            Shape::Call(rule) => replacement(rule).unwrap_or(form),
            _ => self.map(form, |forms, part| forms.substitute(part, replacement)),
        }
    }

    /// Every call, from left to right.
    pub(super) fn calls(&self, form: Form) -> Vec<RuleIndex> {
        match self.shape(form) {
            Shape::Call(rule) => vec![rule],
            shape => shape
                .children()
                .iter()
                .flat_map(|&part| self.calls(part))
                .collect(),
        }
    }

    /// Whether the form matches some word of symbols that are all `allowed`.
    pub(super) fn has_word(&self, form: Form, allowed: &impl Fn(&Shape) -> bool) -> bool {
        match self.shape(form) {
            _ if self.matches_empty(form) => true,
            symbol @ (Shape::Token(_) | Shape::Call(_)) => allowed(&symbol),
            Shape::Sequence(items) => items.iter().all(|&item| self.has_word(item, allowed)),
            shape => shape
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
        match self.shape(form) {
            shape @ (Shape::Token(_) | Shape::Call(_)) => {
                out.push(form);
                matches!(shape, Shape::Call(rule) if can_vanish(rule))
            }
            Shape::Sequence(items) => items.iter().all(|&item| self.heads(item, can_vanish, out)),
            shape => {
                let vanishing = shape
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
        match self.shape(form) {
            _ if !self.matches_empty(form) => form,
            Shape::Sequence(items) => {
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
            Shape::Repeat(body, bounds) => {
                let round = self.nonempty(body);
                self.repeat(round, Bounds { min: 1, ..bounds })
            }
            shape => {
                let parts: Vec<Form> = shape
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
        let alternatives = if let Shape::Choice(all) = self.shape(form) {
            all.to_vec()
        } else {
            vec![form]
        };
        let mut items = alternatives
            .into_iter()
            .flat_map(|one| self.items(self.unranked(one)));
        items.all(|item| matches!(self.shape(item), Shape::Token(_) | Shape::Call(_)))
    }
}
