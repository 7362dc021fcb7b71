//! Compact trees: the types of a grammar without chain nodes and wrappers.
//!
//! | Rule | Full tree | Compact tree |
//! |---|---|---|
//! | `Sum = Term { "+" Term }` | a struct, even for one term | a variant of the enum that it shares with `Term` |
//! | `Body = Block` | a struct around a reference | `Block` |
//! | `Args = Sum { "," Sum }` | a struct around a slice | the slice |
//! | `Digits = { "0".."9" }`, if nothing is skipped | a struct around a slice | a token |
//!
//! `roles` says what each rule becomes, and this file makes the enums. Fields hold enums by value, so
//! a variant has no fields of its own but refers to a struct: a name or a number then takes no room
//! in the arena.

mod names;
mod text;

use std::fmt::Write;

use indexmap::IndexMap;
use proc_macro2::Ident;
use quote::format_ident;

use super::derive::{Deriver, Trailing, Union, UnionVariant, claim};
use super::roles::graph::Passing;
use super::roles::{Role, Roles};
use super::runs::{Run, called, items_of};
use super::{Body, Item, Passes, Scope, Sequence, Shape, Standing, TypeId, Variant, VariantPlace};
use crate::grammar::{Expr, ExprKind, RuleId, Term};
use names::Contender;

/// How an alternative of a member is read.
enum Reading<'s> {
    Passes,
    /// `operand [ items ]`
    Suffixed(&'s Expr<Term>),
    /// An operand among options and repetitions.
    Wrapped,
    Plain,
}

impl<'s> Deriver<'_, 's> {
    /// The value of the current rule.
    pub(super) fn compact_rule(&mut self, roles: &Roles<'s>, name: Ident) -> Shape<'s> {
        let rule = self.namer.rule;
        let body = &self.namer.syntax.rules[rule].body;
        let items = items_of(body);
        let trailing = if roles.is_always_optional(rule) {
            Trailing::Dropped
        } else {
            Trailing::Kept
        };
        match roles.of(rule) {
            Role::Alias | Role::Inline | Role::InlineList => self.group(&items, "item", trailing),
            Role::Struct => {
                let sequence = self.sequence(&items, trailing);
                Shape::Part(self.add_node(name, Body::Struct(sequence)))
            }
            Role::Member(head) => Shape::Part(self.member(roles, head, body)),
        }
    }

    /// Makes the enum of each family, and names its variants.
    pub(super) fn declare_unions(&mut self, roles: &Roles<'s>, names: &[Ident]) {
        let syntax = self.namer.syntax;
        let mut families: IndexMap<RuleId, IndexMap<String, Contender>> = IndexMap::new();
        for (id, rule) in syntax.rules.entries() {
            let Role::Member(head) = roles.of(id) else {
                continue;
            };
            self.namer.rule = id;
            let contenders = families.entry(head).or_default();
            let mut own: Vec<_> = rule.body.alternatives().iter().collect();
            own.retain(|one| !matches!(self.reading(roles, one), Reading::Passes));
            for &alternative in &own {
                let contender = Contender {
                    rule: id,
                    alternative,
                    items: self.read_items(roles, alternative),
                    is_all_of_rule: own.len() == 1,
                };
                contenders
                    .entry(self.variant_key(alternative))
                    .or_insert(contender);
            }
        }
        for (head, contenders) in families {
            let (keys, contenders): (Vec<_>, Vec<_>) = contenders.into_iter().unzip();
            let suggestions = names::variants(self.namer, &contenders);
            let variants =
                claim(&suggestions, Scope::variant)
                    .into_iter()
                    .map(|name| UnionVariant {
                        name,
                        is_placed: false,
                    });
            let variants = keys.into_iter().zip(variants).collect();
            self.namer.rule = head;
            let id = self.add_node(names[head.0 as usize].clone(), Body::Union(Vec::new()));
            self.unions.insert(head, Union { id, variants });
        }
    }

    fn reading(&self, roles: &Roles<'s>, alternative: &'s Expr<Term>) -> Reading<'s> {
        let rule = self.namer.rule;
        let read = roles.graph.read(alternative);
        let is_kin = |operand: RuleId| roles.head(operand) == roles.head(rule);
        match (read.passing, &read.items[..]) {
            (Passing::Only(operand), _) if is_kin(operand) => Reading::Passes,
            (Passing::Wrapped(operand), [_, last]) if is_kin(operand) && is_plain_option(last) => {
                Reading::Suffixed(last)
            }
            (Passing::Wrapped(operand), _) if is_kin(operand) => Reading::Wrapped,
            _ => Reading::Plain,
        }
    }

    /// The items that the variant of an alternative holds.
    fn read_items(&self, roles: &Roles<'s>, alternative: &'s Expr<Term>) -> Vec<&'s Expr<Term>> {
        let mut items = items_of(alternative);
        if let Reading::Suffixed(option) = self.reading(roles, alternative) {
            items.pop();
            items.extend(option.children().into_iter().flat_map(items_of));
        }
        items
    }

    /// The type that says how the current rule makes values of its family's enum.
    fn member(&mut self, roles: &Roles<'s>, head: RuleId, body: &'s Expr<Term>) -> TypeId {
        let union = self.unions[&head].id;
        let alternatives = (0..).zip(body.alternatives());
        let mut variants: Vec<_> = alternatives
            .map(|(decision, expr)| self.member_variant(roles, head, decision, expr))
            .collect();
        let within = TypeId(self.types.len() as u32);
        for (index, variant) in variants.iter().enumerate() {
            let key = self.variant_key(variant.expr);
            let known = self.unions[&head].variants.get_mut(&key);
            if let Some(known) = known.filter(|known| !known.is_placed)
                && let Body::Union(places) = &mut self.types[union].body
            {
                known.is_placed = true;
                places.push(VariantPlace { within, index });
            }
        }
        let read = if variants.len() == 1 {
            Body::Only(variants.remove(0))
        } else {
            Body::Choice(body, variants)
        };
        let name = self.types[union].name.clone();
        self.add(name, vec![body], read, Standing::SameAs(union))
    }

    fn member_variant(
        &mut self,
        roles: &Roles<'s>,
        head: RuleId,
        decision: u32,
        expr: &'s Expr<Term>,
    ) -> Variant<'s> {
        let union = &self.unions[&head];
        let enum_name = self.types[union.id].name.clone();
        let name = match union.variants.get(&self.variant_key(expr)) {
            Some(known) => known.name.clone(),
            // It passes its operand on, so the name is never printed.
            None => enum_name.clone(),
        };
        let items = self.read_items(roles, expr);
        let struct_name = self.struct_name(&enum_name, &name);
        let (sequence, passes) = match self.reading(roles, expr) {
            Reading::Passes => (self.sequence(&items, Trailing::Kept), Passes::Always),
            Reading::Plain => (
                self.payload(roles, &items, &struct_name, Some(head)),
                Passes::Never,
            ),
            Reading::Suffixed(option) => {
                let id = self.operator_struct(&items, &struct_name);
                (boxed(Shape::Part(id)), Passes::Without(option, id))
            }
            Reading::Wrapped => {
                let id = self.operator_struct(&items, &struct_name);
                (boxed(Shape::Part(id)), Passes::IfBare(id))
            }
        };
        Variant {
            name,
            decision,
            expr,
            sequence,
            passes,
        }
    }

    /// The struct of `Expr::Call` is `ExprCall`, but that of `Expr::OrExpr` is named after its rule.
    fn struct_name(&self, enum_name: &Ident, variant: &Ident) -> String {
        let rule = &self.namer.syntax.rules[self.namer.rule].name.text;
        if *variant == Scope::default().variant(rule) && variant != enum_name {
            rule.clone()
        } else {
            format!("{enum_name}_{variant}")
        }
    }

    /// The struct for a level. Its first operand stays a field, as it may be all there is.
    fn operator_struct(&mut self, items: &[&'s Expr<Term>], name: &str) -> TypeId {
        let runs = items.iter().map(|&item| Run::One(item)).collect();
        let sequence = self.sequence_of(runs, Trailing::Kept);
        let key = format!("level {}", self.spelling(items));
        self.add_shared(
            key,
            &[name.to_owned()],
            items.to_vec(),
            Body::Struct(sequence),
        )
    }

    /// What the variant for `items` carries: a span, one value that has a span, or a struct.
    ///
    /// The struct of a rule's variant is named after that, so it is shared only within the `family`.
    fn payload(
        &mut self,
        roles: &Roles<'s>,
        items: &[&'s Expr<Term>],
        struct_name: &str,
        family: Option<RuleId>,
    ) -> Sequence<'s> {
        // The groups inside are derived first, and must leave the name to the struct.
        self.open_structs.push(struct_name.to_owned());
        let mut sequence = self.sequence(items, Trailing::Kept);
        self.open_structs.pop();
        if sequence.fields().next().is_none() {
            return sequence;
        }
        if let [only] = &sequence.0[..] {
            match only.shape {
                Shape::Literal(_) | Shape::Token(_) | Shape::Text(_) => return sequence,
                Shape::Call(_, rule) if roles.is_enum_behind_reference(rule, family) => {
                    return boxed(sequence.0.remove(0).shape);
                }
                Shape::Call(_, rule) if roles.has_span(rule) => return sequence,
                Shape::Part(_) => return boxed(sequence.0.remove(0).shape),
                _ => {}
            }
        }
        let key = format!("{family:?} {}", self.struct_key(items, Trailing::Kept));
        let names = [struct_name.to_owned()];
        let id = self.add_shared(key, &names, items.to_vec(), Body::Struct(sequence));
        boxed(Shape::Part(id))
    }

    /// The variants of a choice inside a rule, or of the edges of a diagram.
    pub(super) fn group_variants(
        &mut self,
        roles: &Roles<'s>,
        alternatives: &[(u32, &'s Expr<Term>)],
    ) -> Vec<Variant<'s>> {
        let rule = self.namer.rule;
        let contenders: Vec<_> = alternatives
            .iter()
            .map(|&(_, alternative)| Contender {
                rule,
                alternative,
                items: items_of(alternative),
                is_all_of_rule: false,
            })
            .collect();
        let names = claim(&names::variants(self.namer, &contenders), Scope::variant);
        let rule_name = &self.namer.syntax.rules[rule].name.text;
        let variants = alternatives
            .iter()
            .zip(names)
            .map(|(&(decision, expr), name)| Variant {
                sequence: self.payload(
                    roles,
                    &items_of(expr),
                    &format!("{rule_name}_{name}"),
                    None,
                ),
                name,
                decision,
                expr,
                passes: Passes::Never,
            });
        variants.collect()
    }

    fn variant_key(&self, alternative: &Expr<Term>) -> String {
        let label = alternative.variant.as_ref().map(|label| &label.text);
        format!("{label:?} {}", self.spelling(&items_of(alternative)))
    }

    pub(super) fn struct_key(&self, items: &[&'s Expr<Term>], trailing: Trailing) -> String {
        let drops = trailing == Trailing::Dropped && self.ends_in_trailing_separator(items);
        format!("struct {drops} {}", self.spelling(items))
    }

    /// A text that is equal for two sequences only if they get equal types, with equal names inside.
    pub(super) fn spelling(&self, items: &[&Expr<Term>]) -> String {
        let mut text = String::new();
        for item in items {
            self.spell(item, &mut text);
        }
        text
    }

    fn spell(&self, expr: &Expr<Term>, out: &mut String) {
        if let Some(label) = &expr.label {
            _ = write!(out, "{:?}:", label.text);
        }
        _ = match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => write!(out, "({:?}", self.namer.namesake(*rule)),
            ExprKind::Atom(Term::Leaf(leaf)) => write!(out, "({:?}", leaf.form),
            ExprKind::Sequence(_) => write!(out, "("),
            ExprKind::Choice(_) => write!(out, "(|"),
            ExprKind::Option(_) => write!(out, "(?"),
            ExprKind::Repeat(_, bounds) => write!(out, "({bounds:?}"),
            ExprKind::Diagram(_) => write!(out, "(diagram {:?}", self.namer.rule),
        };
        // An operand is named otherwise than the same call from outside its ladder.
        if called(expr).is_some() && self.namer.is_operand(expr) {
            out.push('!');
        }
        for child in expr.children() {
            if let Some(variant) = &child.variant {
                _ = write!(out, "{:?}->", variant.text);
            }
            self.spell(child, out);
        }
        out.push(')');
    }
}

/// An option whose items can stand in its place. A label asks for the `Option` to stay.
fn is_plain_option(expr: &Expr<Term>) -> bool {
    matches!(expr.kind, ExprKind::Option(_)) && expr.label.is_none()
}

/// The sequence of a variant that holds one reference.
fn boxed(shape: Shape) -> Sequence {
    Sequence(vec![Item {
        field: Some(format_ident!("only")),
        shape: Shape::Boxed(Box::new(shape)),
    }])
}
