//! Rules to types: finds the shape of each expression, and gives the parts their names.

use std::rc::Rc;

use indexmap::IndexMap;
use proc_macro2::Ident;
use quote::format_ident;
use rustc_hash::FxHashMap;

use super::identifiers::snake;
use super::naming::{Namer, Suggestion, tell_apart};
use super::roles::{Role, Roles};
use super::runs::{List, Run, dropped_text, fixed_text, flattened, items_of};
use super::{
    Body, Holds, Item, Model, Passes, Repetition, RuleType, Scope, Separated, Sequence, Shape,
    Standing, TreeStyle, Type, TypeId, Variant,
};
use crate::grammar::{Bounds, Expr, ExprKind, RuleId, Syntax, Term};
use crate::source::IdVec;

impl<'s> Model<'s> {
    /// Actions follow the grammar as it is written, so beside a compact tree they need a full model.
    pub(in crate::codegen) fn for_actions(&self) -> Option<Self> {
        (self.style == TreeStyle::Compact).then(|| Self {
            shares_parts: false,
            ..Self::new(self.syntax, TreeStyle::Full)
        })
    }

    pub(in crate::codegen) fn new(syntax: &'s Syntax, style: TreeStyle) -> Self {
        let roles = (style == TreeStyle::Compact).then(|| Roles::new(syntax));
        let mut deriver = Deriver::new(syntax, roles.as_ref());
        // Rules choose their names before any part does.
        let type_names: Vec<_> = syntax
            .rules
            .ids()
            .map(|rule| deriver.rule_name(rule))
            .collect();
        if let Some(roles) = &roles {
            deriver.declare_unions(roles, &type_names);
        }
        let mut rules = IdVec::<RuleId, RuleType>::default();
        let mut variants = Scope::default();
        let mut functions = Scope::default();
        for ((id, rule), type_name) in syntax.rules.entries().zip(type_names) {
            if let Some(written) = rule.variant_of {
                let snake = functions.suffix(&rule.name.text);
                rules.push(RuleType {
                    snake,
                    ..rules[written].clone()
                });
                continue;
            }
            deriver.namer.rule = id;
            rules.push(RuleType {
                name: variants.type_name(&rule.name.text),
                snake: functions.suffix(&rule.name.text),
                value: Rc::new(match &roles {
                    Some(roles) => deriver.compact_rule(roles, type_name),
                    None => deriver.full_rule(&rule.body, type_name),
                }),
                owner: roles.as_ref().map_or(id, |roles| roles.owner(id)),
                is_boxed: roles
                    .as_ref()
                    .is_none_or(|roles| roles.of_value(id) == Role::Struct),
            });
        }
        let mut model = Self {
            syntax,
            style,
            rules,
            types: deriver.types,
            shares_parts: true,
        };
        model.settle_holds();
        model
    }
}

/// What becomes of the last separator in `x { "," x } [ "," ]` if nothing follows in its sequence.
///
/// Where the list may be empty, as in `f(a, b,)`, it means nothing. Elsewhere it can: Python's `a,`
/// is a tuple.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trailing {
    Kept,
    Dropped,
}

/// A family's enum while its members are derived.
pub(super) struct Union {
    pub(super) id: TypeId,
    /// By the spelling of an alternative, its variant.
    pub(super) variants: IndexMap<String, UnionVariant>,
}

pub(super) struct UnionVariant {
    pub(super) name: Ident,
    /// Whether a member has put it into the definition.
    pub(super) is_placed: bool,
}

pub(super) struct Deriver<'r, 's> {
    pub(super) namer: Namer<'r, 's>,
    pub(super) types: IdVec<TypeId, Type<'s>>,
    /// The enums of a compact tree, by the rules that they are named after.
    pub(super) unions: IndexMap<RuleId, Union>,
    /// The names of the variants' structs whose fields are being derived, the innermost last.
    pub(super) open_structs: Vec<String>,
    scope: Scope,
    /// The groups of a compact tree, by their spelling.
    shared: FxHashMap<String, TypeId>,
}

impl<'r, 's> Deriver<'r, 's> {
    fn new(syntax: &'s Syntax, roles: Option<&'r Roles<'s>>) -> Self {
        Self {
            namer: Namer {
                syntax,
                roles,
                rule: RuleId(0),
            },
            types: IdVec::default(),
            unions: IndexMap::new(),
            open_structs: Vec::new(),
            scope: Scope::default(),
            shared: FxHashMap::default(),
        }
    }

    /// The name for the type of a rule. It is reserved only if some type will have it.
    fn rule_name(&mut self, rule: RuleId) -> Ident {
        let text = &self.namer.syntax.rules[rule].name.text;
        let names_a_type =
            |roles: &Roles| roles.of(rule) == Role::Struct || roles.head(rule) == Some(rule);
        if self.namer.syntax.written(rule) == rule && self.namer.roles.is_none_or(names_a_type) {
            self.scope.type_name(text)
        } else {
            Scope::default().type_name(text)
        }
    }

    fn full_rule(&mut self, body: &'s Expr<Term>, name: Ident) -> Shape<'s> {
        let body = match &body.kind {
            ExprKind::Choice(alternatives) => self.choice(body, alternatives),
            ExprKind::Sequence(items) => {
                Body::Struct(self.sequence(&flattened(items), Trailing::Kept))
            }
            _ => Body::Struct(self.sequence(&[body], Trailing::Kept)),
        };
        Shape::Part(self.add_node(name, body))
    }

    pub(super) fn add(
        &mut self,
        name: Ident,
        items: Vec<&'s Expr<Term>>,
        body: Body<'s>,
        standing: Standing,
    ) -> TypeId {
        self.types.push(Type {
            name,
            rule: self.namer.rule,
            items,
            body,
            holds: Holds::Nothing,
            standing,
        })
    }

    /// Adds the type of the current rule.
    pub(super) fn add_node(&mut self, name: Ident, body: Body<'s>) -> TypeId {
        let items = vec![&self.namer.syntax.rules[self.namer.rule].body];
        self.add(name, items, body, Standing::Node)
    }

    /// Adds a part with the first of `names` that is free, unless there is one with that `key`.
    pub(super) fn add_shared(
        &mut self,
        key: String,
        names: &[String],
        items: Vec<&'s Expr<Term>>,
        body: Body<'s>,
    ) -> TypeId {
        if let Some(&defined) = self.shared.get(&key) {
            let name = self.types[defined].name.clone();
            return self.add(name, items, body, Standing::SameAs(defined));
        }
        let is_free = |name: &&String| {
            let is_promised = self
                .open_structs
                .iter()
                .any(|open| snake(open) == snake(name));
            self.scope.is_free_type(name) && !is_promised
        };
        let rule = &self.namer.syntax.rules[self.namer.rule].name.text;
        let longer = format!("{rule}_{}", self.namer.long_word(&items, "_"));
        let last_resort = format!("{}_part", names[0]);
        let name = names.iter().chain([&longer, &last_resort]).find(is_free);
        let name = self.scope.type_name(name.unwrap_or(&last_resort));
        let id = self.add(name, items, body, Standing::Part);
        self.shared.insert(key, id);
        id
    }

    /// Adds a group of the current rule, which `word` tells from the rule's other groups.
    fn add_part(
        &mut self,
        word: &str,
        items: &[&'s Expr<Term>],
        body: Body<'s>,
        trailing: Trailing,
    ) -> TypeId {
        let rule = &self.namer.syntax.rules[self.namer.rule].name.text;
        let mut names = vec![format!("{rule}_{word}")];
        if self.namer.roles.is_none() {
            let name = self.scope.type_name(&names[0]);
            return self.add(name, items.to_vec(), body, Standing::Part);
        }
        names.extend(
            self.open_structs
                .last()
                .map(|open| format!("{open}_{word}")),
        );
        let key = match &body {
            Body::Choice(choice, _) => {
                let alternatives = choice.children();
                names.push(format!(
                    "{rule}_{}",
                    self.namer.long_word(&alternatives, "_or_")
                ));
                // `NameOrNumber` needs no rule in its name, and may serve several.
                if word.contains("_or_") {
                    names.insert(0, word.to_owned());
                }
                let unlabelled = Expr::new(choice.kind.clone(), choice.span);
                self.spelling(&[&unlabelled])
            }
            _ => self.struct_key(items, trailing),
        };
        self.add_shared(key, &names, items.to_vec(), body)
    }

    /// `word` names the type that `expr` may need.
    fn shape(&mut self, expr: &'s Expr<Term>, word: &str, trailing: Trailing) -> Shape<'s> {
        match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => Shape::Call(expr, *rule),
            ExprKind::Atom(Term::Leaf(leaf)) if self.namer.style().is_plain_literal(expr) => {
                Shape::Literal(leaf)
            }
            ExprKind::Atom(Term::Leaf(leaf)) => Shape::Token(leaf),
            ExprKind::Sequence(items) => self.group(&flattened(items), word, trailing),
            ExprKind::Choice(alternatives) => {
                let body = self.choice(expr, alternatives);
                Shape::Part(self.add_part(word, &[expr], body, Trailing::Kept))
            }
            ExprKind::Option(body) => self.option(expr, body, word),
            ExprKind::Repeat(..) if self.is_text(expr) => self.text(&[], expr),
            ExprKind::Repeat(body, bounds) => Shape::Repeat(Box::new(Repetition {
                expr,
                bounds: *bounds,
                first: None,
                item: self.shape(body, word, Trailing::Kept),
            })),
            ExprKind::Diagram(diagram) => {
                let edges = (1..).zip(&diagram.edges);
                let labelled = edges.filter_map(|(i, edge)| Some((i, edge.label.as_ref()?)));
                let body = Body::Edges(self.variants(&Vec::from_iter(labelled)));
                let steps = self.add_part("step", &[expr], body, Trailing::Kept);
                Shape::Path(expr, diagram, steps)
            }
        }
    }

    fn option(&mut self, expr: &'s Expr<Term>, body: &'s Expr<Term>, word: &str) -> Shape<'s> {
        let mut body = self.shape(body, word, Trailing::Dropped);
        let roles = self.namer.roles;
        let is_never_empty_list = match body.value() {
            Shape::Separated(_) => true,
            Shape::Repeat(list) => list.first.is_some() || list.bounds.min > 0,
            Shape::Call(_, rule) => {
                roles.is_some_and(|roles| roles.of_value(*rule) == Role::InlineList)
            }
            _ => false,
        };
        if is_never_empty_list {
            return Shape::OptionalList(expr, Box::new(body));
        }
        // A struct that is left out should not take its room.
        if let (Some(_), Shape::Part(id)) = (roles, &body)
            && matches!(self.types[*id].body, Body::Struct(_))
        {
            body = Shape::Boxed(Box::new(body));
        }
        Shape::Option(expr, Box::new(body))
    }

    pub(super) fn group(
        &mut self,
        items: &[&'s Expr<Term>],
        word: &str,
        trailing: Trailing,
    ) -> Shape<'s> {
        let mut sequence = self.sequence(items, trailing);
        if sequence.fields().count() > 1 {
            Shape::Part(self.add_part(word, items, Body::Struct(sequence), trailing))
        } else if sequence.0.len() == 1 {
            sequence.0.remove(0).shape
        } else {
            Shape::Bare(sequence)
        }
    }

    fn choice(&mut self, choice: &'s Expr<Term>, alternatives: &'s [Expr<Term>]) -> Body<'s> {
        let numbered: Vec<_> = (0..).zip(alternatives).collect();
        Body::Choice(choice, self.variants(&numbered))
    }

    /// Each alternative comes with the decision that takes it.
    fn variants(&mut self, alternatives: &[(u32, &'s Expr<Term>)]) -> Vec<Variant<'s>> {
        if let Some(roles) = self.namer.roles {
            return self.group_variants(roles, alternatives);
        }
        let exprs: Vec<_> = alternatives.iter().map(|&(_, expr)| expr).collect();
        let names = claim(&self.namer.variants(&exprs), Scope::variant);
        let variants = alternatives
            .iter()
            .zip(names)
            .map(|(&(decision, expr), name)| Variant {
                name,
                decision,
                expr,
                sequence: self.sequence(&items_of(expr), Trailing::Kept),
                passes: Passes::Never,
            });
        variants.collect()
    }

    pub(super) fn sequence(
        &mut self,
        items: &[&'s Expr<Term>],
        trailing: Trailing,
    ) -> Sequence<'s> {
        self.sequence_of(self.namer.lists().runs(items), trailing)
    }

    pub(super) fn ends_in_trailing_separator(&self, items: &[&'s Expr<Term>]) -> bool {
        let runs = self.namer.lists().runs(items);
        matches!(&runs[..], [.., Run::List(list), Run::One(last)] if self.namer.lists().trails(list, last))
    }

    pub(super) fn sequence_of(&mut self, runs: Vec<Run<'s>>, trailing: Trailing) -> Sequence<'s> {
        let (shapes, suggestions): (Vec<_>, Vec<_>) = (0..runs.len())
            .map(|index| self.run(&runs, index, trailing))
            .unzip();
        let has_fields: Vec<_> = suggestions.iter().map(Option::is_some).collect();
        let mut suggestions: Vec<_> = suggestions.into_iter().flatten().collect();
        tell_apart(&mut suggestions, self.namer.style());
        let mut fields = claim(&suggestions, Scope::field).into_iter();
        let items = shapes
            .into_iter()
            .zip(has_fields)
            .map(|(shape, has_field)| Item {
                field: if has_field { fields.next() } else { None },
                shape,
            });
        Sequence(items.collect())
    }

    /// The shape of one run of a sequence, and a name if it needs a field.
    fn run(
        &mut self,
        runs: &[Run<'s>],
        index: usize,
        trailing: Trailing,
    ) -> (Shape<'s>, Option<Suggestion>) {
        let expr = match &runs[index] {
            Run::List(list) => return (self.list(list), Some(self.namer.list(list))),
            Run::One(expr) => *expr,
        };
        let previous = runs[..index].last();
        let next = runs.get(index + 1);
        let before = match previous {
            Some(Run::One(before)) => Some(*before),
            _ => None,
        };
        let mut suggestion = self.namer.field(expr, before);
        if let (Some(_), Some(Run::List(list))) = (self.namer.roles, previous)
            && self.namer.lists().trails(list, expr)
        {
            let means_nothing = match next {
                Some(Run::One(closer)) => fixed_text(closer).is_some(),
                Some(Run::List(_)) => false,
                None => trailing == Trailing::Dropped,
            };
            if means_nothing {
                let option = self.shape(expr, "separator", Trailing::Kept);
                return (Shape::Dropped(Box::new(option), None), None);
            }
            suggestion.word = format!("trailing_{}", suggestion.word);
        }
        if let Some(Run::One(next)) = next
            && expr.label.is_none()
            && self.namer.is_operand(expr)
            && self.namer.goes_on(expr, next)
        {
            suggestion.word = "first".to_owned();
        }
        let word = if suggestion.word == "rest" {
            "rest".to_owned()
        } else {
            self.namer.singular(expr)
        };
        let shape = self.shape(expr, &word, Trailing::Kept);
        if let Some(text) = self.namer.punctuation(expr).filter(|_| runs.len() > 1) {
            return (Shape::Dropped(Box::new(shape), Some(text)), None);
        }
        let has_field = self.namer.style().has_field(expr);
        (shape, has_field.then_some(suggestion))
    }

    fn list(&mut self, list: &List<'s>) -> Shape<'s> {
        if self.is_text(list.repeat) {
            return self.text(&list.first, list.repeat);
        }
        let word = match self.namer.roles {
            Some(_) => self.namer.group(&list.first),
            None => "item".to_owned(),
        };
        let first = self.list_item(&list.first, &word);
        let mut separator = Sequence(
            list.separator
                .iter()
                .map(|one| self.separator(one))
                .collect(),
        );
        let is_plain = list.bounds == Bounds::STAR
            && list
                .first
                .iter()
                .all(|one| matches!(one.kind, ExprKind::Atom(_)))
            && !list
                .separator
                .iter()
                .any(|one| self.namer.style().has_field(one));
        if is_plain {
            return Shape::Separated(Box::new(Separated {
                repeat: list.repeat,
                item: first,
                separator,
                atoms: list
                    .first
                    .iter()
                    .copied()
                    .zip(list.again.iter().copied())
                    .collect(),
            }));
        }
        separator.0.push(Item {
            field: Some(format_ident!("item")),
            shape: self.list_item(&list.again, &word),
        });
        Shape::Repeat(Box::new(Repetition {
            expr: list.repeat,
            bounds: list.bounds,
            first: Some(first),
            item: Shape::Bare(separator),
        }))
    }

    fn list_item(&mut self, items: &[&'s Expr<Term>], word: &str) -> Shape<'s> {
        match items {
            [only] => self.shape(only, word, Trailing::Kept),
            _ => self.group(items, word, Trailing::Kept),
        }
    }

    fn separator(&mut self, expr: &'s Expr<Term>) -> Item<'s> {
        let mut shape = self.shape(expr, "separator", Trailing::Kept);
        if self.namer.style().has_field(expr) {
            shape = Shape::Dropped(Box::new(shape), dropped_text(self.namer.syntax, expr));
        }
        Item { field: None, shape }
    }
}

/// An identifier for each suggestion. Labels choose first, so that they stay as they are.
pub(super) fn claim(suggestions: &[Suggestion], name: fn(&mut Scope, &str) -> Ident) -> Vec<Ident> {
    let mut scope = Scope::default();
    let labels: Vec<_> = suggestions
        .iter()
        .map(|one| one.is_label.then(|| name(&mut scope, &one.word)))
        .collect();
    labels
        .into_iter()
        .zip(suggestions)
        .map(|(label, one)| label.unwrap_or_else(|| name(&mut scope, &one.word)))
        .collect()
}
