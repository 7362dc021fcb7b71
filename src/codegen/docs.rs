//! Doc comments for generated items, in which the grammar's own text stays text.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;

use crate::grammar::{Bounds, Expr, ExprKind, Form, RuleId, Syntax, Term};
use crate::source::quoted;

/// A doc comment quotes at most this many characters of a rule.
const MOST_QUOTED: usize = 400;

pub(super) fn doc(text: &str) -> TokenStream {
    let lines = text.lines().map(|line| {
        if line.is_empty() {
            String::new()
        } else {
            format!(" {line}")
        }
    });
    quote!(#(#[doc = #lines])*)
}

/// `text` as code on one line of Markdown.
pub(super) fn code(text: &str) -> String {
    let mut line = String::new();
    for c in text.chars().take(MOST_QUOTED) {
        match c {
            '"' | '\'' | '\\' => line.push(c),
            _ => line.extend(c.escape_debug()),
        }
    }
    if text.chars().nth(MOST_QUOTED).is_some() {
        line.push('…');
    }
    let ticks = line.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(ticks + 1);
    let gap = if ticks > 0 { " " } else { "" };
    format!("{fence}{gap}{line}{gap}{fence}")
}

/// The rule as code.
pub(super) fn rule(syntax: &Syntax, rule: RuleId) -> String {
    let rule = &syntax.rules[rule];
    let mut text = format!("{} =", rule.name.text);
    write_expr(syntax, &rule.body, &mut text);
    code(&text)
}

/// The sequence of `items` as code.
pub(super) fn items(syntax: &Syntax, items: &[&Expr<Term>]) -> String {
    let mut text = String::new();
    match items {
        [only] => write_expr(syntax, only, &mut text),
        _ => items
            .iter()
            .for_each(|item| write_item(syntax, item, &mut text)),
    }
    if text.is_empty() {
        "Nothing.".to_owned()
    } else {
        code(text.trim_start())
    }
}

fn write_item(syntax: &Syntax, item: &Expr<Term>, out: &mut String) {
    if matches!(item.kind, ExprKind::Choice(_) | ExprKind::Sequence(_)) {
        write_within(syntax, "(", item, ")", out);
    } else {
        write_expr(syntax, item, out);
    }
}

fn write_within(syntax: &Syntax, open: &str, expr: &Expr<Term>, close: &str, out: &mut String) {
    _ = write!(out, " {open}");
    write_expr(syntax, expr, out);
    _ = write!(out, " {close}");
}

/// Puts a space before each word.
fn write_expr(syntax: &Syntax, expr: &Expr<Term>, out: &mut String) {
    match &expr.kind {
        ExprKind::Atom(Term::Call(rule)) => _ = write!(out, " {}", syntax.rules[*rule].name.text),
        ExprKind::Atom(Term::Leaf(leaf)) => match &leaf.form {
            Form::Fixed(text) | Form::Varying(Some(text)) => _ = write!(out, " {}", quoted(text)),
            Form::Named(_) | Form::Varying(None) => {
                let names: Vec<_> = leaf
                    .pieces
                    .iter()
                    .flatten()
                    .map(|&id| syntax.tokens[id].name.as_str())
                    .collect();
                _ = match &names[..] {
                    [only] => write!(out, " {only}"),
                    _ => write!(out, " ( {} )", names.join(" | ")),
                };
            }
        },
        ExprKind::Sequence(items) => items.iter().for_each(|item| write_item(syntax, item, out)),
        ExprKind::Choice(alternatives) => {
            for (i, alternative) in alternatives.iter().enumerate() {
                out.push_str(if i > 0 { " |" } else { "" });
                write_expr(syntax, alternative, out);
            }
        }
        ExprKind::Option(body) => write_within(syntax, "[", body, "]", out),
        ExprKind::Repeat(body, Bounds::STAR) => write_within(syntax, "{", body, "}", out),
        ExprKind::Repeat(body, Bounds { min, max }) => {
            write_item(syntax, body, out);
            _ = match max {
                None if *min == 1 => write!(out, "+"),
                None => write!(out, "^{min}.."),
                Some(max) if max == min => write!(out, "^{min}"),
                Some(max) => write!(out, "^{min}..{max}"),
            };
        }
        ExprKind::Diagram(_) => out.push_str(" %diagram { … }"),
    }
}
