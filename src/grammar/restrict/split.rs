//! `%split ">"`: the longer literals that start with `>` are read in pieces.
//!
//! In Java, `(List<List<T>>) x` is a cast and `(a < b < c >> d)` an expression. Up to the `>>` both
//! readings are alive, and one needs two tokens where the other needs one. So `>>` is always lexed as
//! two, and the rules that have it take the two as one leaf:
//!
//! | Literal | Tokens |
//! |---|---|
//! | `">"` | `>` or `>·` |
//! | `">>"` | `>·`, then `>` or `>·` |
//! | `">>="` | `>·`, `>·`, `=` |
//!
//! Here `>·` is a twin of `>` that matches where a longer literal goes on directly after it. That keeps
//! `a > > b` from being a shift.

use std::collections::{BTreeMap, BTreeSet};

use regex_syntax::hir::Hir;

use super::change_parts;
use super::twins::{self, Twins};
use crate::grammar::{
    Directive, Expr, ExprKind, Grammar, Item, ItemKind, Lexeme, Literal, Syntax, Term, Token,
    TokenId, TokenKind,
};
use crate::source::{Diagnostic, quoted};

/// The last character that Unicode counts as white space.
const LAST_SPACE: char = '\u{3000}';

pub(crate) fn split_literals(grammar: &Grammar, syntax: &mut Syntax) -> Result<(), Diagnostic> {
    for item in grammar.items(Directive::Split) {
        let front = match &item.kind {
            ItemKind::Literal(literal) if is_one_sign(&literal.text) => &literal.text,
            _ => {
                return Err(Diagnostic::error(
                    "`%split` takes signs of one character, as in `%split \">\"`",
                )
                .at(item.span));
            }
        };
        if !syntax.modes.all.is_empty() || syntax.modes.is_standalone {
            return Err(Diagnostic::error(
                "`%split` cannot be used together with `%mode` or `%standalone`",
            )
            .at(item.span));
        }
        split(syntax, front, item)?;
    }
    Ok(())
}

fn is_one_sign(text: &str) -> bool {
    matches!(text.as_bytes(), [sign] if sign.is_ascii_punctuation())
}

/// The literals that start with `front` and go on, each with its text.
fn longer_literals(
    syntax: &Syntax,
    front: &str,
    alone: TokenId,
    item: &Item,
) -> Result<Vec<(TokenId, String)>, Diagnostic> {
    let mut longer = Vec::new();
    for (id, token) in syntax.tokens.entries() {
        if let Some(text) = literal_text(token)
            && text.starts_with(front)
            && id != alone
        {
            if token.level.is_some() {
                return Err(Diagnostic::error(format!(
                    "{} has a precedence, so it cannot be read in pieces",
                    token.name
                ))
                .at(item.span));
            }
            longer.push((id, text.to_owned()));
        }
    }
    Ok(longer)
}

fn split(syntax: &mut Syntax, front: &str, item: &Item) -> Result<(), Diagnostic> {
    // If the start rule reaches no use of the sign alone, there is nothing to tell apart.
    let Some(alone) = find_literal(syntax, front) else {
        return Ok(());
    };
    let longer = longer_literals(syntax, front, alone, item)?;
    if longer.is_empty() {
        return Ok(());
    }

    let joined = twins::add(syntax, alone);
    let mut pieces_of: BTreeMap<TokenId, Vec<Vec<TokenId>>> = BTreeMap::new();
    let mut followers = BTreeSet::new();
    for (whole, text) in longer {
        let mut pieces = Vec::new();
        let mut rest = text.as_str();
        while let Some(after) = rest.strip_prefix(front)
            && let Some(next) = after.chars().next()
        {
            pieces.push(vec![joined]);
            followers.insert(next);
            rest = after;
        }
        let last = find_literal(syntax, rest).unwrap_or_else(|| add_literal(syntax, rest, whole));
        pieces.push(vec![last]);
        pieces_of.insert(whole, pieces);
        syntax.tokens[whole].pattern = None;
    }

    // The lexer can only be told where a token does not match, so the twin is barred from the other
    // characters with which a token or skipped text could start.
    let others = ('\0'..=LAST_SPACE)
        .filter(|c| (c.is_ascii() || c.is_whitespace()) && !followers.contains(c));
    syntax.tokens[joined]
        .boundary
        .extend(others.map(String::from));
    syntax.tokens[joined].pattern = syntax.tokens[alone].pattern.clone();
    syntax.tokens[alone]
        .boundary
        .extend(followers.into_iter().map(String::from));

    syntax.change_bodies(|body| {
        change_parts(body, |part| {
            if let ExprKind::Atom(Term::Leaf(leaf)) = &mut part.kind
                && let [only] = &leaf.pieces[..]
                && let [token] = &only[..]
                && let Some(pieces) = pieces_of.get(token)
            {
                leaf.pieces.clone_from(pieces);
            }
        })
    });
    twins::admit_everywhere(syntax, &Twins::from([(alone, vec![joined])]));
    Ok(())
}

/// The spelling of a literal that the lexer matches.
fn literal_text(token: &Token) -> Option<&str> {
    match &token.kind {
        TokenKind::Literal(literal) if token.pattern.is_some() && token.twin_of.is_none() => {
            Some(&literal.text)
        }
        _ => None,
    }
}

fn find_literal(syntax: &Syntax, text: &str) -> Option<TokenId> {
    syntax
        .tokens
        .ids()
        .find(|&id| literal_text(&syntax.tokens[id]) == Some(text))
}

/// A token for `text`, which is the end of the literal `whole`.
fn add_literal(syntax: &mut Syntax, text: &str, whole: TokenId) -> TokenId {
    let whole = syntax.tokens[whole].clone();
    syntax.tokens.push(Token {
        name: quoted(text),
        kind: TokenKind::Literal(Literal::exact(text)),
        pattern: Some(Expr::atom(
            Lexeme::Regex(Hir::literal(text.as_bytes())),
            whole.span,
        )),
        ..whole
    })
}
