//! Lexer rules to rules for tokens, and to the `%mode` lines that list them.

use super::characters::{in_both_cases, single};
use super::file::{Alternative, Command, Element, Rule};
use super::gather::Whole;
use super::output::{EOF, Output, word};
use super::vocabulary::{self, DEFAULT_MODE, Fate, mode_of};
use crate::grammar::{
    Atom, CharSet, Directive, Expr, ExprKind, Item, MAIN_MODE, Name, predicate_name,
};
use crate::source::{Diagnostic, Span};

pub(super) fn lower(whole: &Whole, output: &mut Output) -> Result<(), Diagnostic> {
    for mode in &whole.modes {
        output.declare(
            Directive::Mode,
            vec![mode_item(&mode.text, mode.span)],
            mode.span,
        );
    }
    for rule in whole.rules.iter().filter(|rule| rule.is_lexical()) {
        let mut bodies = Vec::new();
        for alternative in &rule.alternatives {
            bodies.push(pattern(&alternative.body, rule, output)?);
        }
        let span = bodies[0].span.to(bodies[bodies.len() - 1].span);
        output.define(rule.name.clone(), Expr::choice(bodies.clone(), span));
        if rule.is_fragment {
            continue;
        }
        let first = &rule.alternatives[0];
        if (rule.alternatives.iter()).all(|other| other.commands == first.commands) {
            list(rule, &rule.name, first, output);
            continue;
        }
        // Commands belong to an entry of a mode, so each alternative needs a rule of its own.
        for (index, (alternative, body)) in rule.alternatives.iter().zip(bodies).enumerate() {
            let name = Name {
                text: format!("{}-{}", rule.name.text, index + 1),
                span: body.span,
            };
            output.define(name.clone(), body);
            list(rule, &name, alternative, output);
        }
    }
    Ok(())
}

/// Lists `pattern` in the mode of `rule`, with the commands of `alternative`.
fn list(rule: &Rule, pattern: &Name, alternative: &Alternative, output: &mut Output) {
    let span = pattern.span;
    let mut items = vec![mode_item(mode_of(rule), span), word(&pattern.text, span)];
    match Fate::of(alternative) {
        Fate::Hidden => items.push(word("skip", span)),
        Fate::More => items.push(word("more", span)),
        Fate::Token(name) => {
            let token = output.token_item(name.unwrap_or(&rule.name.text), span);
            if !token.is_word(&pattern.text) {
                items.extend([word("as", span), token]);
            }
        }
    }
    for command in &alternative.commands {
        match command {
            Command::Mode(mode) => items.extend([word("switch", span), mode_item(mode, span)]),
            Command::PushMode(mode) => items.extend([word("push", span), mode_item(mode, span)]),
            Command::PopMode => items.push(word("pop", span)),
            Command::Skip | Command::More | Command::Type(_) | Command::Channel(_) => {}
        }
    }
    output.declare(Directive::Mode, items, span);
}

fn mode_item(name: &str, span: Span) -> Item {
    match name {
        DEFAULT_MODE | "0" => word(MAIN_MODE, span),
        // No name of ANTLR's has a dash, so this one is free.
        MAIN_MODE => word("main-mode", span),
        _ => word(name, span),
    }
}

fn pattern(expr: &Expr<Element>, rule: &Rule, output: &mut Output) -> Result<Expr, Diagnostic> {
    let ignores_case = rule.ignores_case == Some(true);
    let atom = |output: &mut Output, element: &Element| {
        Ok(ExprKind::Atom(match element {
            Element::Name(name) if name == EOF => Atom::Name(Item::END_OF_INPUT.to_owned()),
            Element::Name(name) if output.rule(name).is_some_and(Rule::is_lexical) => {
                Atom::Name(name.clone())
            }
            Element::Name(name) => {
                let message = format!("there is no lexer rule `{name}`");
                return Err(Diagnostic::error(message).at(expr.span));
            }
            Element::Literal(codes) => return Ok(text(codes, ignores_case, expr.span).kind),
            Element::Set(_) | Element::AnyBut(_) => Atom::Class(class(expr, ignores_case)?),
            Element::Predicate(code) => Atom::Name(predicate_name(code)),
        }))
    };
    expr.rebuild(output, atom, |output, part| pattern(part, rule, output))
}

/// What matches the text of a literal.
pub(super) fn text(codes: &[u32], ignores_case: bool, span: Span) -> Expr {
    if let Some(literal) = vocabulary::literal(codes, ignores_case) {
        return Expr::atom(Atom::Literal(literal), span);
    }
    let character = |&code: &u32| Expr::atom(Atom::Class(cased(single(code), ignores_case)), span);
    Expr::sequence(codes.iter().map(character).collect(), span)
}

fn cased(set: CharSet, ignores_case: bool) -> CharSet {
    if ignores_case {
        in_both_cases(&set)
    } else {
        set
    }
}

/// The characters of an element that matches one.
fn class(expr: &Expr<Element>, ignores_case: bool) -> Result<CharSet, Diagnostic> {
    let union = |members: &[Expr<Element>]| {
        let mut all = CharSet::empty();
        for member in members {
            all.union(&class(member, ignores_case)?);
        }
        Ok::<_, Diagnostic>(all)
    };
    match &expr.kind {
        ExprKind::Atom(Element::Set(set)) => Ok(cased(set.clone(), ignores_case)),
        ExprKind::Atom(Element::Literal(codes)) if codes.len() == 1 => {
            Ok(cased(single(codes[0]), ignores_case))
        }
        ExprKind::Atom(Element::AnyBut(members)) => {
            let mut set = union(members)?;
            set.negate();
            Ok(set)
        }
        ExprKind::Choice(members) => union(members),
        _ => {
            let message = "in a lexer rule, `~` takes only characters, ranges and sets";
            Err(Diagnostic::error(message).at(expr.span))
        }
    }
}
