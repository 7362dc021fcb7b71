//! Parser rules to rules, with the declarations for their wildcards and operators.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::file::{Element, Rule, is_token_name};
use super::gather::Whole;
use super::lexer_rules;
use super::output::{EOF, Output, word};
use super::vocabulary;
use crate::grammar::{
    Atom, Directive, Expr, ExprKind, Item, ItemKind, MAIN_MODE, Name, likely_spelling,
    predicate_name,
};
use crate::source::{Diagnostic, Span};

pub(super) fn lower(whole: &Whole, output: &mut Output) -> Result<(), Diagnostic> {
    let rules = || whole.rules.iter().filter(|rule| !rule.is_lexical());
    let bodies = rules()
        .flat_map(|rule| &rule.alternatives)
        .map(|one| &one.body);
    let called: FxHashSet<&str> = (bodies.flat_map(Expr::atoms))
        .filter_map(|(element, _)| name_of(element))
        .collect();
    let mut lowerer = Lowerer {
        whole,
        output,
        implicit: IndexMap::new(),
        wildcards: IndexMap::new(),
    };
    for rule in rules() {
        let mut bodies = Vec::new();
        for alternative in &rule.alternatives {
            let mut body = alternative.body.clone();
            // Nothing can follow a rule that no other calls, so there `EOF` goes without saying.
            if !called.contains(rule.name.text.as_str()) {
                drop_final_eof(&mut body);
            }
            bodies.push(lowerer.expr(&body)?);
        }
        let span = bodies[0].span.to(bodies[bodies.len() - 1].span);
        lowerer
            .output
            .define(rule.name.clone(), Expr::choice(bodies, span));
        declare_operators(rule, lowerer.output);
    }
    lowerer.declare_tokens();
    Ok(())
}

fn name_of(element: &Element) -> Option<&str> {
    match element {
        Element::Name(name) => Some(name),
        _ => None,
    }
}

fn is_use_of(expr: &Expr<Element>, name: &str) -> bool {
    matches!(&expr.kind, ExprKind::Atom(element) if name_of(element) == Some(name))
}

fn drop_final_eof(expr: &mut Expr<Element>) {
    if is_use_of(expr, EOF) {
        expr.kind = ExprKind::Sequence(Vec::new());
        expr.label = None;
    }
    match &mut expr.kind {
        ExprKind::Sequence(items) => {
            if items.pop_if(|last| is_use_of(last, EOF)).is_none() {
                items.last_mut().into_iter().for_each(drop_final_eof);
            }
            if let [only] = &mut items[..] {
                let variant = expr.variant.take();
                *expr = std::mem::replace(only, Expr::empty(only.span));
                expr.variant = variant;
            }
        }
        ExprKind::Choice(alternatives) => alternatives.iter_mut().for_each(drop_final_eof),
        _ => {}
    }
}

/// In a left-recursive rule, the order of the alternatives is their precedence.
fn declare_operators(rule: &Rule, output: &mut Output) {
    let name = &rule.name;
    let mut firsts = (rule.alternatives.iter()).filter_map(|one| one.body.items().first());
    if !firsts.any(|first| is_use_of(first, &name.text)) {
        return;
    }
    let mut items = vec![word(&name.text, name.span)];
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        if alternative.is_right_associative {
            if items.len() == 1 {
                items.push(word("right", name.span));
            }
            items.push(Item {
                kind: ItemKind::Number(index as u32 + 1),
                span: alternative.body.span,
            });
        }
    }
    output.declare(Directive::Operators, items, name.span);
}

struct Lowerer<'l, 'w> {
    whole: &'l Whole,
    output: &'l mut Output<'w>,
    /// The literals that no lexer rule spells, each with the item for its token.
    implicit: IndexMap<Vec<u32>, Item>,
    /// For each list of tokens that a `~` leaves out, the name that stands for all others.
    wildcards: IndexMap<Vec<ItemKind>, Name>,
}

impl Lowerer<'_, '_> {
    fn expr(&mut self, expr: &Expr<Element>) -> Result<Expr, Diagnostic> {
        let atom =
            |this: &mut Self, element: &Element| this.atom(element, expr.span).map(ExprKind::Atom);
        expr.rebuild(self, atom, Self::expr)
    }

    fn atom(&mut self, element: &Element, span: Span) -> Result<Atom, Diagnostic> {
        let name = match element {
            Element::Name(name) if !is_token_name(name) => self.call(name, span)?,
            Element::Predicate(code) => predicate_name(code),
            Element::AnyBut(left_out) => self.wildcard(left_out, span)?,
            _ => match self.token(element, span)?.kind {
                ItemKind::Literal(literal) => return Ok(Atom::Literal(literal)),
                kind => Item { kind, span }.name()?.to_owned(),
            },
        };
        Ok(Atom::Name(name))
    }

    fn call(&self, name: &str, span: Span) -> Result<String, Diagnostic> {
        if self.output.rule(name).is_some() {
            return Ok(name.to_owned());
        }
        let error = Diagnostic::error(format!("there is no rule `{name}`")).at(span);
        let names = self.whole.rules.iter().map(|rule| rule.name.text.as_str());
        Err(match likely_spelling(name, names) {
            Some(likely) => error.help(format!("did you mean `{likely}`?")),
            None => error,
        })
    }

    fn token(&mut self, element: &Element, span: Span) -> Result<Item, Diagnostic> {
        match element {
            Element::Name(name) if is_token_name(name) => Ok(self.output.used_token(name, span)),
            Element::Literal(codes) => match self.output.vocabulary.rule_for(codes) {
                Some(name) => Ok(self.output.used_token(name, span)),
                None => self.implicit_token(codes, span),
            },
            _ => Err(Diagnostic::error("expected a token or a literal")
                .at(span)
                .note("only lexer rules can have ranges and sets of characters")),
        }
    }

    fn implicit_token(&mut self, codes: &[u32], span: Span) -> Result<Item, Diagnostic> {
        if !self.whole.is_combined {
            return Err(
                Diagnostic::error("no rule of the lexer grammar is just this literal")
                    .at(span)
                    .note(
                        "a parser grammar gets its tokens from the grammar that `tokenVocab` names",
                    ),
            );
        }
        let ignores_case = self.whole.ignores_case;
        let number = self.implicit.len();
        let item = self.implicit.entry(codes.to_vec()).or_insert_with(|| {
            if let Some(literal) = vocabulary::literal(codes, ignores_case) {
                let kind = ItemKind::Literal(literal);
                return Item { kind, span };
            }
            // Such a token is named as ANTLR names it.
            let text = format!("T__{number}");
            let item = word(&text, span);
            let body = lexer_rules::text(codes, ignores_case, span);
            self.output.define(Name { text, span }, body);
            item
        });
        Ok(item.clone())
    }

    fn wildcard(&mut self, left_out: &[Expr<Element>], span: Span) -> Result<String, Diagnostic> {
        let mut tokens = Vec::new();
        for member in left_out {
            let ExprKind::Atom(element) = &member.kind else {
                let message = "in a parser rule, `~` takes only tokens and literals";
                return Err(Diagnostic::error(message).at(member.span));
            };
            tokens.push(self.token(element, member.span)?.kind);
        }
        let text = match tokens.len() {
            0 => "any-token".to_owned(),
            _ => format!("other-token-{}", self.wildcards.len() + 1),
        };
        let name = self.wildcards.entry(tokens).or_insert(Name { text, span });
        Ok(name.text.clone())
    }

    /// This comes before the lexer rules are listed, as the literals of parser rules win ties.
    fn declare_tokens(self) {
        for item in self.implicit.into_values() {
            let span = item.span;
            (self.output).declare(Directive::Mode, vec![word(MAIN_MODE, span), item], span);
        }
        for (left_out, Name { text, span }) in self.wildcards {
            let mut items = vec![word(&text, span)];
            if !left_out.is_empty() {
                items.push(word("except", span));
            }
            items.extend(left_out.into_iter().map(|kind| Item { kind, span }));
            self.output.declare(Directive::Any, items, span);
        }
    }
}
