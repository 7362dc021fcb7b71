//! The types of a generated tree, and how each part of a rule maps to them.
//!
//! A sequence becomes a struct, a choice an enum, an option an `Option` and a repetition a slice.
//! What says nothing beyond the grammar leaves no field, but keeps its [`Shape`], so that every
//! emitter can go through a rule from left to right.
//!
//! In a full tree each rule has a type of its own. In a [`compact`] tree several rules may share
//! one enum, and a rule that is only a list has the type of that list.

mod compact;
mod derive;
mod holds;
mod identifiers;
mod naming;
mod roles;
mod runs;

use std::rc::Rc;

pub(super) use identifiers::Scope;
pub(super) use naming::token_name;
use proc_macro2::Ident;

use crate::engines::AlternativeNames;
use crate::grammar::{Bounds, Diagram, Expr, Leaf, RuleId, Syntax, Term};
use crate::source::{IdVec, id_type};

id_type! {
    /// A struct or enum of a [`Model`].
    TypeId
}

/// Which types a grammar gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeStyle {
    /// A node for every match of a rule.
    #[default]
    Full,
    /// No chain nodes and no wrappers.
    Compact,
}

pub(super) struct Model<'s> {
    pub(super) syntax: &'s Syntax,
    pub(super) style: TreeStyle,
    pub(super) rules: IdVec<RuleId, RuleType<'s>>,
    pub(super) types: IdVec<TypeId, Type<'s>>,
    /// Whether actions may use the tree's own type for a part that holds only spans. They may not
    /// if this model serves only the actions, beside a compact tree.
    pub(super) shares_parts: bool,
}

/// The variants that flags and lookaheads make of one rule differ only in `snake`.
#[derive(Clone)]
pub(super) struct RuleType<'s> {
    /// The rule's name as a variant. No two written rules share it.
    pub(super) name: Ident,
    /// The rule's name as part of a function's name. No two rules share it.
    pub(super) snake: String,
    /// How a match of the rule becomes a value. In a full tree this is always a [`Shape::Part`].
    pub(super) value: Rc<Shape<'s>>,
    /// The rule whose value this one has: itself, unless it only calls another.
    pub(super) owner: RuleId,
    /// Whether fields hold a reference to the value, and not the value itself.
    pub(super) is_boxed: bool,
}

pub(super) struct Type<'s> {
    pub(super) name: Ident,
    /// The rule that it is, or is a part of.
    pub(super) rule: RuleId,
    /// What it stands for.
    pub(super) items: Vec<&'s Expr<Term>>,
    pub(super) body: Body<'s>,
    pub(super) holds: Holds,
    pub(super) standing: Standing,
}

/// What a type is to the user.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It is a variant of `Node`, and a walk enters it.
    Node,
    /// It is a group inside a node.
    Part,
    /// It has no definition: it only says how one place in the grammar makes a value of that type.
    SameAs(TypeId),
    /// It has no definition and no values: it only says how a choice in a [`Shape::Text`] is read.
    Unkept,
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
    /// A rule without a choice that adds one variant to a [`Body::Union`].
    Only(Variant<'s>),
    /// The enum that several rules share. Each variant is found in the type of one of them.
    Union(Vec<VariantPlace>),
}

#[derive(Clone, Copy)]
pub(super) struct VariantPlace {
    pub(super) within: TypeId,
    pub(super) index: usize,
}

pub(super) struct Variant<'s> {
    pub(super) name: Ident,
    /// The decision that takes it.
    pub(super) decision: u32,
    pub(super) expr: &'s Expr<Term>,
    pub(super) sequence: Sequence<'s>,
    pub(super) passes: Passes<'s>,
}

/// When an alternative makes no variant, but hands on its operand, which has the same type.
#[derive(Clone, Copy)]
pub(super) enum Passes<'s> {
    Never,
    /// `Term`: the one item of the sequence is the operand.
    Always,
    /// `Term { "+" Term }`: if all options and lists of this struct are empty.
    IfBare(TypeId),
    /// `Sum [ "<" Sum ]`: if the option is left out. The struct has the operand, and then the
    /// items of the option.
    Without(&'s Expr<Term>, TypeId),
}

pub(super) struct Sequence<'s>(pub(super) Vec<Item<'s>>);

pub(super) struct Item<'s> {
    /// `None` for a fixed literal without a label, and for a dropped separator.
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
    /// A reference to the value, which lies in the arena.
    Boxed(Box<Shape<'s>>),
    /// A sequence with at most one field. Its value is that field's, or else its span.
    Bare(Sequence<'s>),
    Option(&'s Expr<Term>, Box<Shape<'s>>),
    /// An option around a list that is never empty. Its value is the slice.
    OptionalList(&'s Expr<Term>, Box<Shape<'s>>),
    Repeat(Box<Repetition<'s>>),
    Separated(Box<Separated<'s>>),
    /// The edges taken through a diagram, as a slice of the given type.
    Path(&'s Expr<Term>, &'s Diagram<Term>, TypeId),
    /// A run of characters as one token. Its items have no fields.
    Text(Sequence<'s>),
    /// What is read and not kept. A separator has the literal that stands for it in print.
    Dropped(Box<Shape<'s>>, Option<&'s str>),
}

/// A slice with an item for each round.
pub(super) struct Repetition<'s> {
    pub(super) expr: &'s Expr<Term>,
    pub(super) bounds: Bounds,
    /// An item that stands before the repetition, and is the first of the slice.
    pub(super) first: Option<Shape<'s>>,
    pub(super) item: Shape<'s>,
}

/// `item { separator item }` as one slice. Neither the item nor the separator has operators.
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

/// By its address, the variant that each alternative has in a full tree.
pub(crate) fn alternative_names(syntax: &Syntax) -> AlternativeNames {
    let model = Model::new(syntax, TreeStyle::Full);
    let mut names = AlternativeNames::default();
    for variant in model.types.iter().flat_map(|one| one.body.variants()) {
        names.insert(
            std::ptr::from_ref(variant.expr).addr(),
            variant.name.to_string(),
        );
    }
    // The variants of a rule have bodies of one shape, and so the same names.
    for rule in syntax.rules.iter() {
        let original = rule.variant_of.map(|written| &syntax.rules[written].body);
        let mut pairs = Vec::from_iter(original.zip(Some(&rule.body)));
        while let Some((original, copy)) = pairs.pop() {
            if let Some(name) = names.get(&std::ptr::from_ref(original).addr()).cloned() {
                names.insert(std::ptr::from_ref(copy).addr(), name);
            }
            pairs.extend(original.children().into_iter().zip(copy.children()));
        }
    }
    names
}

impl<'s> Model<'s> {
    /// The rules as they are written, without their further variants.
    pub(super) fn written_rules(&self) -> impl Iterator<Item = (RuleId, &RuleType<'s>)> {
        self.rules
            .entries()
            .filter(|&(id, _)| self.syntax.written(id) == id)
    }

    /// The type that has the definition of `id`.
    pub(super) fn definition(&self, id: TypeId) -> TypeId {
        match self.types[id].standing {
            Standing::SameAs(defined) => defined,
            Standing::Node | Standing::Part | Standing::Unkept => id,
        }
    }

    /// The value of a rule, or of the rule that it only calls.
    pub(super) fn value_of(&self, rule: RuleId) -> &Shape<'s> {
        &self.rules[self.rules[rule].owner].value
    }

    /// The type of a rule's nodes. `None` if the rule leaves no node.
    pub(super) fn node_of(&self, rule: RuleId) -> Option<TypeId> {
        let Shape::Part(id) = self.value_of(rule) else {
            return None;
        };
        Some(self.definition(*id))
    }

    /// The associated type of `Actions` for a rule of a full model.
    pub(super) fn action_type(&self, rule: RuleId) -> &Ident {
        let node = self
            .node_of(rule)
            .expect("each rule of a full model has a node");
        &self.types[node].name
    }

    /// The type that says how a rule is read, unless it has none of its own.
    pub(super) fn reading_of(&self, rule: RuleId) -> Option<(TypeId, &Body<'s>)> {
        match *self.rules[rule].value {
            Shape::Part(id) => Some((id, &self.types[id].body)),
            _ => None,
        }
    }

    /// The types that have a definition, each rule's own before its parts.
    pub(super) fn defined(&self) -> Vec<TypeId> {
        let mut ids: Vec<_> = self.types.ids().collect();
        ids.retain(|&id| matches!(self.types[id].standing, Standing::Node | Standing::Part));
        ids.sort_by_key(|&id| {
            let defined = &self.types[id];
            (defined.rule, defined.standing != Standing::Node)
        });
        ids
    }

    /// The defined types of one standing, in the order of their rules.
    pub(super) fn standing_as(&self, standing: Standing) -> Vec<TypeId> {
        let mut ids = self.defined();
        ids.retain(|&id| self.types[id].standing == standing);
        ids
    }

    /// The variants that the definition of a type has. Empty for a struct.
    pub(super) fn variants(&self, id: TypeId) -> Vec<&Variant<'s>> {
        match &self.types[id].body {
            Body::Union(places) => places
                .iter()
                .map(|place| &self.types[place.within].body.variants()[place.index])
                .collect(),
            body => body.variants().iter().collect(),
        }
    }

    /// Whether some alternative of `rule` may give the node of another rule as its own.
    pub(super) fn passes_operands_on(&self, rule: RuleId) -> bool {
        let variants = self
            .reading_of(rule)
            .map_or(&[][..], |(_, body)| body.variants());
        variants
            .iter()
            .any(|one| !matches!(one.passes, Passes::Never))
    }

    /// Whether the value of a shape is a bare `Span`.
    pub(super) fn is_span(&self, shape: &Shape) -> bool {
        match shape.value() {
            Shape::Literal(_) | Shape::Bare(_) => true,
            Shape::Call(_, rule) => self.is_span(self.value_of(*rule)),
            _ => false,
        }
    }
}

impl<'s> Body<'s> {
    /// The alternatives that are read. Empty for a struct and for a union.
    pub(super) fn variants(&self) -> &[Variant<'s>] {
        match self {
            Self::Struct(_) | Self::Union(_) => &[],
            Self::Choice(_, variants) | Self::Edges(variants) => variants,
            Self::Only(variant) => std::slice::from_ref(variant),
        }
    }

    /// The sequence of a struct, or those of all alternatives.
    pub(super) fn sequences(&self) -> Vec<&Sequence<'s>> {
        match self {
            Self::Struct(sequence) => vec![sequence],
            _ => self.variants().iter().map(|one| &one.sequence).collect(),
        }
    }
}

impl<'s> Variant<'s> {
    pub(super) fn payload(&self) -> Payload<'_, 's> {
        match &self.sequence.0[..] {
            _ if self.sequence.fields().next().is_none() => Payload::Span,
            [only] => match &only.shape {
                Shape::Literal(_) => Payload::Span,
                Shape::Token(_)
                | Shape::Text(_)
                | Shape::Call(..)
                | Shape::Part(_)
                | Shape::Boxed(_) => Payload::Single(&only.shape),
                _ => Payload::Fields,
            },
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
        let Self::Bare(sequence) = self else {
            return self;
        };
        match sequence.fields().next() {
            Some((_, only)) => only.value(),
            None => self,
        }
    }
}
