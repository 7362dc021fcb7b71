//! The types of a generated tree, and how each part of a rule maps to them.
//!
//! A sequence becomes a struct, a choice an enum, an option an `Option` and a repetition a slice.
//! What says nothing beyond the grammar leaves no field, but keeps its [`Shape`], so that every
//! emitter can go through a rule from left to right.

mod derive;
mod identifiers;
mod naming;
mod runs;

pub(super) use identifiers::Scope;
pub(super) use naming::token_name;
use proc_macro2::Ident;

use crate::grammar::{Bounds, Diagram, Expr, Leaf, RuleId, Syntax, Term};
use crate::source::{IdVec, id_type};

id_type! {
    /// A struct or enum of a [`Model`].
    TypeId
}

pub(super) struct Model<'s> {
    pub(super) syntax: &'s Syntax,
    pub(super) rules: IdVec<RuleId, RuleType>,
    /// Rule by rule; the parts of a rule come before the rule's own type.
    pub(super) types: IdVec<TypeId, Type<'s>>,
}

pub(super) struct RuleType {
    pub(super) id: TypeId,
    /// The rule's name as part of a function's name. No two rules share it.
    pub(super) snake: String,
}

pub(super) struct Type<'s> {
    pub(super) name: Ident,
    /// The rule that it is, or is a part of.
    pub(super) rule: RuleId,
    /// What it stands for.
    pub(super) items: Vec<&'s Expr<Term>>,
    pub(super) body: Body<'s>,
    pub(super) holds: Holds,
}

/// The most that a value holds, other than spans.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    Nothing,
    /// Slices of spans.
    Lists,
    Tokens,
    Nodes,
}

pub(super) enum Body<'s> {
    Struct(Sequence<'s>),
    Choice(&'s Expr<Term>, Vec<Variant<'s>>),
    /// The labelled edges of a diagram.
    Edges(Vec<Variant<'s>>),
}

pub(super) struct Variant<'s> {
    pub(super) name: Ident,
    /// The decision that takes it.
    pub(super) decision: u32,
    pub(super) expr: &'s Expr<Term>,
    pub(super) sequence: Sequence<'s>,
}

pub(super) struct Sequence<'s>(pub(super) Vec<Item<'s>>);

pub(super) struct Item<'s> {
    /// `None` for a fixed literal without a label.
    pub(super) field: Option<Ident>,
    pub(super) shape: Shape<'s>,
}

/// What an expression becomes. An operator keeps the expression that decides on it.
pub(super) enum Shape<'s> {
    /// Its value is its span.
    Literal(&'s Leaf),
    Token(&'s Leaf),
    Call(&'s Expr<Term>, RuleId),
    /// A choice or a sequence with a type of its own.
    Part(TypeId),
    /// A sequence with at most one field. Its value is that field's, or else its span.
    Bare(Sequence<'s>),
    /// An `Option`, or just the slice if the body is one that is never empty.
    Option(&'s Expr<Term>, Box<Shape<'s>>),
    Repeat(&'s Expr<Term>, Bounds, Box<Shape<'s>>),
    Separated(Box<Separated<'s>>),
    /// The edges taken through a diagram, as a slice of the given type.
    Path(&'s Expr<Term>, &'s Diagram<Term>, TypeId),
}

/// `item { separator item }` as one slice. The item has no operators.
pub(super) struct Separated<'s> {
    pub(super) repeat: &'s Expr<Term>,
    pub(super) item: Shape<'s>,
    pub(super) separator: Sequence<'s>,
    /// Each atom of the first item, and the same atom in the repetition.
    pub(super) atoms: Vec<(&'s Expr<Term>, &'s Expr<Term>)>,
}

/// What a variant carries.
pub(super) enum Payload<'m, 's> {
    /// `Name(Span)`, as it has only literals.
    Span,
    /// `Name(value)`, as it is one token, node or part, which has a span of its own.
    Single(&'m Shape<'s>),
    /// `Name { field…, span }`
    Fields,
}

impl<'s> Model<'s> {
    pub(super) fn of_rule(&self, rule: RuleId) -> &Type<'s> {
        &self.types[self.rules[rule].id]
    }

    /// The types that are only parts of rules.
    pub(super) fn parts(&self) -> impl Iterator<Item = (TypeId, &Type<'s>)> {
        self.types
            .entries()
            .filter(|(id, part)| self.rules[part.rule].id != *id)
    }
}

impl<'s> Body<'s> {
    /// Empty for a struct.
    pub(super) fn variants(&self) -> &[Variant<'s>] {
        match self {
            Self::Struct(_) => &[],
            Self::Choice(_, variants) | Self::Edges(variants) => variants,
        }
    }
}

impl<'s> Variant<'s> {
    pub(super) fn payload(&self) -> Payload<'_, 's> {
        match &self.sequence.0[..] {
            [
                Item {
                    field: Some(_),
                    shape: shape @ (Shape::Token(_) | Shape::Call(..) | Shape::Part(_)),
                },
            ] => Payload::Single(shape),
            [
                Item {
                    shape: Shape::Literal(_),
                    ..
                },
            ] => Payload::Span,
            items if items.iter().all(|item| item.field.is_none()) => Payload::Span,
            _ => Payload::Fields,
        }
    }
}

impl<'s> Sequence<'s> {
    pub(super) fn fields(&self) -> impl Iterator<Item = (&Ident, &Shape<'s>)> + Clone {
        self.0
            .iter()
            .filter_map(|item| Some((item.field.as_ref()?, &item.shape)))
    }
}

impl Shape<'_> {
    /// The shape that gives this one its value.
    pub(super) fn value(&self) -> &Self {
        match self {
            Self::Bare(sequence) => sequence
                .fields()
                .next()
                .map_or(self, |(_, only)| only.value()),
            _ => self,
        }
    }

    pub(super) fn is_never_empty_list(&self) -> bool {
        matches!(
            self.value(),
            Self::Separated(_) | Self::Repeat(_, Bounds { min: 1.., .. }, _)
        )
    }
}
