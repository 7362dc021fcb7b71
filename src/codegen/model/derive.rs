//! Rules to types: finds the shape of each expression, and gives the parts their names.

use std::slice;

use proc_macro2::Ident;

use super::naming::{Namer, Suggestion, tell_apart};
use super::runs::{Run, flattened, has_field, runs};
use super::{
    Body, Holds, Item, Model, RuleType, Scope, Separated, Sequence, Shape, Type, TypeId, Variant,
};
use crate::grammar::{Expr, ExprKind, Form, RuleId, Syntax, Term};
use crate::source::IdVec;

impl<'s> Model<'s> {
    pub(in crate::codegen) fn new(syntax: &'s Syntax) -> Self {
        // Rules choose their names before any part does.
        let (mut scope, mut functions) = (Scope::default(), Scope::default());
        let names = syntax.rules.map(|rule| scope.type_name(&rule.name.text));
        let mut deriver = TypeDeriver {
            namer: Namer { syntax },
            scope,
            types: IdVec::default(),
            rule: RuleId(0),
        };
        let mut rules = IdVec::default();
        for ((id, rule), name) in syntax.rules.entries().zip(names) {
            deriver.rule = id;
            let body = deriver.rule_body(&rule.body);
            let id = deriver.add(name, vec![&rule.body], body);
            rules.push(RuleType {
                id,
                snake: functions.suffix(&rule.name.text),
            });
        }
        Self {
            syntax,
            rules,
            types: deriver.types,
        }
    }
}

struct TypeDeriver<'s> {
    namer: Namer<'s>,
    scope: Scope,
    types: IdVec<TypeId, Type<'s>>,
    rule: RuleId,
}

impl<'s> TypeDeriver<'s> {
    fn rule_body(&mut self, body: &'s Expr<Term>) -> Body<'s> {
        match &body.kind {
            ExprKind::Choice(alternatives) => self.choice(body, alternatives),
            ExprKind::Sequence(items) => Body::Struct(self.sequence(&flattened(items))),
            _ => Body::Struct(self.sequence(&[body])),
        }
    }

    fn add(&mut self, name: Ident, items: Vec<&'s Expr<Term>>, body: Body<'s>) -> TypeId {
        let holds = match &body {
            Body::Struct(sequence) => self.holds_all(sequence),
            _ => body
                .variants()
                .iter()
                .map(|variant| self.holds_all(&variant.sequence))
                .fold(Holds::Nothing, Ord::max),
        };
        self.types.push(Type {
            name,
            rule: self.rule,
            items,
            body,
            holds,
        })
    }

    fn add_part(&mut self, word: &str, items: Vec<&'s Expr<Term>>, body: Body<'s>) -> TypeId {
        let name = self.scope.type_name(&format!(
            "{}_{word}",
            self.namer.syntax.rules[self.rule].name.text
        ));
        self.add(name, items, body)
    }

    fn holds_all(&self, sequence: &Sequence) -> Holds {
        sequence
            .fields()
            .map(|(_, shape)| self.holds(shape))
            .fold(Holds::Nothing, Ord::max)
    }

    fn holds(&self, shape: &Shape) -> Holds {
        match shape {
            Shape::Literal(_) => Holds::Nothing,
            Shape::Token(_) => Holds::Tokens,
            Shape::Call(..) => Holds::Nodes,
            Shape::Part(id) => self.types[*id].holds,
            Shape::Bare(sequence) => self.holds_all(sequence),
            Shape::Option(_, body) => self.holds(body),
            Shape::Repeat(_, _, item) => self.holds(item).max(Holds::Lists),
            Shape::Separated(list) => self.holds(&list.item).max(Holds::Lists),
            Shape::Path(_, _, id) => self.types[*id].holds.max(Holds::Lists),
        }
    }

    /// `word` names the type that `expr` may need.
    fn shape(&mut self, expr: &'s Expr<Term>, word: &str) -> Shape<'s> {
        match &expr.kind {
            ExprKind::Atom(Term::Call(rule)) => Shape::Call(expr, *rule),
            ExprKind::Atom(Term::Leaf(leaf)) if matches!(leaf.form, Form::Fixed(_)) => {
                Shape::Literal(leaf)
            }
            ExprKind::Atom(Term::Leaf(leaf)) => Shape::Token(leaf),
            ExprKind::Sequence(items) => self.group(&flattened(items), word),
            ExprKind::Choice(alternatives) => {
                let body = self.choice(expr, alternatives);
                Shape::Part(self.add_part(word, vec![expr], body))
            }
            ExprKind::Option(body) => Shape::Option(expr, Box::new(self.shape(body, word))),
            ExprKind::Repeat(body, bounds) => {
                Shape::Repeat(expr, *bounds, Box::new(self.shape(body, word)))
            }
            ExprKind::Diagram(diagram) => {
                let edges = (1..)
                    .zip(&diagram.edges)
                    .filter_map(|(i, edge)| Some((i, edge.label.as_ref()?)));
                let body = Body::Edges(self.variants(edges.collect()));
                Shape::Path(expr, diagram, self.add_part("step", vec![expr], body))
            }
        }
    }

    fn group(&mut self, items: &[&'s Expr<Term>], word: &str) -> Shape<'s> {
        let mut sequence = self.sequence(items);
        if sequence.fields().count() > 1 {
            Shape::Part(self.add_part(word, items.to_vec(), Body::Struct(sequence)))
        } else if sequence.0.len() == 1 {
            sequence.0.remove(0).shape
        } else {
            Shape::Bare(sequence)
        }
    }

    fn choice(&mut self, choice: &'s Expr<Term>, alternatives: &'s [Expr<Term>]) -> Body<'s> {
        Body::Choice(choice, self.variants((0..).zip(alternatives).collect()))
    }

    fn variants(&mut self, alternatives: Vec<(u32, &'s Expr<Term>)>) -> Vec<Variant<'s>> {
        let exprs: Vec<_> = alternatives.iter().map(|&(_, expr)| expr).collect();
        let names = claim(&self.namer.variants(self.rule, &exprs), Scope::variant);
        let variants = alternatives
            .into_iter()
            .zip(names)
            .map(|((decision, expr), name)| Variant {
                name,
                decision,
                expr,
                sequence: self.sequence(&flattened(slice::from_ref(expr))),
            });
        variants.collect()
    }

    fn sequence(&mut self, items: &[&'s Expr<Term>]) -> Sequence<'s> {
        let (mut shapes, mut suggestions, mut before) = (Vec::new(), Vec::new(), None);
        for run in runs(items) {
            match run {
                Run::One(expr) => {
                    let suggestion = self.namer.field(expr, before.replace(expr));
                    let word = if suggestion.word == "rest" {
                        "rest".to_owned()
                    } else {
                        self.namer.singular(expr)
                    };
                    shapes.push((has_field(expr), self.shape(expr, &word)));
                    suggestions.extend(has_field(expr).then_some(suggestion));
                }
                Run::List {
                    item,
                    repeat,
                    round,
                } => {
                    let (separator, again) = round.split_at(round.len() - item.len());
                    suggestions.push(self.namer.list(item, &round, repeat));
                    let atoms = item.iter().copied().zip(again.iter().copied()).collect();
                    let (item, separator) = (self.group(item, "item"), self.sequence(separator));
                    shapes.push((
                        true,
                        Shape::Separated(Box::new(Separated {
                            repeat,
                            item,
                            separator,
                            atoms,
                        })),
                    ));
                    before = None;
                }
            }
        }
        tell_apart(&mut suggestions);
        let mut fields = claim(&suggestions, Scope::field).into_iter();
        let items = shapes.into_iter().map(|(kept, shape)| Item {
            field: kept.then(|| fields.next()).flatten(),
            shape,
        });
        Sequence(items.collect())
    }
}

/// An identifier for each suggestion. Labels choose first, so that they stay as they are.
fn claim(suggestions: &[Suggestion], name: fn(&mut Scope, &str) -> Ident) -> Vec<Ident> {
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
