//! Reads grammarkdown, the notation of ECMAScript, and its Markdown form, that of GraphQL.
//!
//! ```text
//! List[In] :                         List[In] :
//!   Item[?In]
//!   List[?In] `,` Item[?In]          - Item[?In]
//!                                    - List[?In] , Item[?In]
//! ```
//!
//! A production with one colon is over tokens, and one with more is over characters.

mod alternative;
mod characters;
mod layout;

use std::collections::HashMap;

use indexmap::IndexMap;

use super::reader::Reader;
use super::reading::{Misprint, Reading};
use super::request::Request;
use crate::grammar::{
    Atom, Declaration, Definition, Directive, Expr, ExprKind, Name, Origin, Parameters, Polarity,
    Rule,
};
use crate::notation::document::excerpt::Excerpt;
use crate::notation::document::markup::Element;
use crate::notation::document::{Document, Format};
use crate::notation::kind::Notation;
use crate::notation::roots::Calls;
use crate::source::{Diagnostic, Span};
use alternative::Cursor;
use layout::Production;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Plain,
    Markdown,
}

pub(super) fn read(document: &Document, request: Request) -> Result<Option<Reading>, Diagnostic> {
    let (form, excerpt) = match document.format {
        Format::Plain => (Form::Plain, document.verbatim()),
        Format::Markdown => (Form::Markdown, document.verbatim()),
        Format::Html => (Form::Plain, in_ecmarkup(document)),
        Format::Latex | Format::RestructuredText => return Ok(None),
    };
    let is_given = request.clue.given() == Some(Notation::Grammarkdown);
    if !is_given && !excerpt.text().contains('`') {
        return Ok(None);
    }
    let layout = layout::find(excerpt.text(), form);
    let mut reader = Reader::asked(&excerpt, request);
    for production in &layout.productions {
        define(&mut reader, production, form)?;
    }
    for line in layout.strays {
        let error = Diagnostic::error("this text belongs to no rule").at(excerpt.span(line));
        reader
            .reading
            .misprints
            .push(Misprint { rule: None, error });
    }
    let reading = &reader.reading;
    let has_backquotes = |one: &Production| {
        let mut alternatives = one.alternatives.iter();
        alternatives.any(|range| excerpt.text()[range.clone()].contains('`'))
    };
    let is_evident = layout.productions.iter().any(has_backquotes)
        && reading.sound() > reading.misprints.len()
        && (form == Form::Plain || reading.links() > 0);
    if reading.sound() == 0 || !is_given && !is_evident {
        return Ok(None);
    }
    let is_lexical: Vec<bool> = layout
        .productions
        .iter()
        .map(|one| one.is_lexical)
        .collect();
    settle_exclusions(&mut reader.reading, &is_lexical);
    declare_tokens(&mut reader, &is_lexical);
    Ok(Some(reader.reading))
}

/// The text of the elements `<emu-grammar>`. If some are marked as definitions, the others only quote them.
fn in_ecmarkup(document: &Document) -> Excerpt<'static> {
    let is_definition = |element: &&Element| element.attribute("type") == Some("definition");
    let mut elements: Vec<&Element> = document.elements.iter().collect();
    elements.retain(|element| {
        element.name == "emu-grammar"
            && element.attribute("example").is_none()
            && document.window.contains(&element.range.start)
    });
    if elements.iter().any(is_definition) {
        elements.retain(is_definition);
    }
    let ranges = elements.iter().map(|element| element.range.clone());
    document.text.select(ranges, "\n\n")
}

fn define(reader: &mut Reader, production: &Production, form: Form) -> Result<(), Diagnostic> {
    let excerpt = reader.excerpt;
    let name = Name {
        text: excerpt.text()[production.name.clone()].to_owned(),
        span: excerpt.span(production.name.clone()),
    };
    let flags = Cursor::new(excerpt, form, production.flags.clone()).flags();
    let body = flags
        .clone()
        .and_then(|_| body(excerpt, production, form, name.span));
    reader.define(name, Definition::Whole, &[], body)?;
    let flags: Vec<Name> = flags.into_iter().flatten().map(|flag| flag.name).collect();
    if let Some(rule) = reader
        .reading
        .grammar
        .rules
        .last_mut()
        .filter(|_| !flags.is_empty())
    {
        rule.parameters = Parameters::Flags(flags);
    }
    Ok(())
}

fn body(
    excerpt: &Excerpt,
    production: &Production,
    form: Form,
    name: Span,
) -> Result<Expr, Diagnostic> {
    let mut alternatives = Vec::new();
    for range in &production.alternatives {
        let cursor = Cursor::new(excerpt, form, range.clone());
        if production.lists_terminals {
            alternatives.extend(cursor.terminals()?);
        } else {
            alternatives.push(cursor.alternative()?);
        }
    }
    let span = alternatives.iter().map(|one| one.span).reduce(Span::to);
    let span =
        span.ok_or_else(|| Diagnostic::error("this production has no alternative").at(name))?;
    Ok(Expr::choice(alternatives, span))
}

/// `a but not b` has been read as a subtraction. In two cases it means `!b a` instead: over tokens,
/// and where `a` is one character but `b` has several, as in `SourceCharacter but not """`.
fn settle_exclusions(reading: &mut Reading, is_lexical: &[bool]) {
    let rules = reading.grammar.rules.clone();
    let written = rules.iter().zip(is_lexical);
    let written: HashMap<&str, _> = written.map(|one| (&*one.0.name.text, one)).collect();
    let rule_of = |expr: &Expr| match &expr.kind {
        ExprKind::Atom(Atom::Name(name)) => written.get(name.as_str()).copied(),
        _ => None,
    };
    let is_character = |expr: &Expr| {
        rule_of(expr)
            .is_some_and(|(rule, _)| matches!(rule.body.kind, ExprKind::Atom(Atom::Class(_))))
            || matches!(&expr.kind, ExprKind::Atom(Atom::Name(name)) if name == "SourceCharacter")
    };
    let is_long = |expr: &Expr| matches!(&expr.kind, ExprKind::Atom(Atom::Literal(literal)) if literal.text.chars().count() > 1);
    for (rule, &is_lexical) in reading.grammar.rules.iter_mut().zip(is_lexical) {
        let mut pending = vec![&mut rule.body];
        while let Some(expr) = pending.pop() {
            let ExprKind::Atom(Atom::Except(kept, excluded)) = &expr.kind else {
                pending.extend(expr.children_mut());
                continue;
            };
            if is_lexical && !(is_character(kept) && excluded.alternatives().iter().any(is_long)) {
                continue;
            }
            if !is_lexical && rule_of(kept).is_some_and(|(_, is_lexical)| !is_lexical) {
                let warning = "this also excludes what only starts with the excluded tokens";
                reading
                    .warnings
                    .push(Diagnostic::warning(warning).at(expr.span));
            }
            let lookahead = Atom::lookahead(Polarity::Negative, excluded.as_ref().clone());
            let items = vec![Expr::atom(lookahead, excluded.span), kept.as_ref().clone()];
            expr.kind = ExprKind::Sequence(items);
        }
    }
}

/// The productions over characters that those over tokens use are the tokens. One that only lists
/// terminals stays a rule, as its terminals are tokens already.
fn declare_tokens(reader: &mut Reader, is_lexical: &[bool]) {
    let rules = &reader.reading.grammar.rules;
    let (lexical, syntactic): (Vec<_>, Vec<_>) =
        rules.iter().zip(is_lexical).partition(|one| *one.1);
    let lists_terminals = |rule: &Rule| {
        let mut alternatives = rule.body.alternatives().iter();
        alternatives.all(|one| one.is_literal())
    };
    let mut candidates: IndexMap<&str, &Name> = (lexical.into_iter())
        .filter(|(rule, _)| !lists_terminals(rule))
        .map(|(rule, _)| (&*rule.name.text, &rule.name))
        .collect();
    let used = syntactic.iter().flat_map(|(rule, _)| rule.body.names());
    let tokens = used.filter_map(|(name, _)| candidates.swap_remove(name));
    let tokens: Vec<Name> = tokens.cloned().collect();
    // These grammars begin with their smallest parts, so the start is the root that leads furthest.
    let roots = Calls::new(&reader.reading.grammar).roots();
    let names = syntactic.iter().map(|(rule, _)| &rule.name);
    let start = (roots.iter())
        .find_map(|root| names.clone().find(|name| name.text == root.name))
        .cloned();
    let span = rules[0].name.span;

    // The notation reserves no word: a production says `but not` where it has to.
    let directive = if start.is_some() {
        Directive::Soft
    } else {
        Directive::Characters
    };
    reader.reading.grammar.declarations.push(Declaration {
        directive,
        items: Vec::new(),
        span,
        origin: Origin::Inferred,
    });
    reader.declare_names(Directive::Token, tokens, Origin::Inferred);
    reader.declare_names(Directive::Start, Vec::from_iter(start), Origin::Inferred);
}
