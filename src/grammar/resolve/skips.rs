//! What the lexer skips between tokens.

use super::no_such_rule;
use super::regex::parse_regex;
use super::tokens::TokenTable;
use crate::grammar::{
    Atom, Directive, Expr, ExprKind, Item, ItemKind, Lexeme, Name, Pattern, TokenKind,
};
use crate::source::{Diagnostic, Span};

/// With any of these, the grammar has said what becomes of white space.
const ABOUT_SPACE: [Directive; 4] = [
    Directive::Skip,
    Directive::Characters,
    Directive::Space,
    Directive::Standalone,
];

/// What `%skip` names, or by default white space. A faulty item is noted in `faults` and left out.
pub(super) fn resolve(
    tokens: &mut TokenTable,
    faults: &mut Vec<Diagnostic>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Pattern>, Diagnostic> {
    let grammar = tokens.roles.grammar;
    if !ABOUT_SPACE.into_iter().any(|one| grammar.declares(one)) {
        warnings.extend(spelt_numbers(tokens));
        return Ok(vec![white_space(tokens)?]);
    }
    let mut skips = Vec::new();
    for item in grammar.items(Directive::Skip) {
        match pattern_of(item, tokens) {
            Ok(pattern) => skips.extend(pattern),
            Err(fault) => faults.push(fault),
        }
    }
    Ok(skips)
}

/// A warning if each digit is a token. Such a grammar spells its numbers out, and seldom means to
/// allow white space inside them.
fn spelt_numbers(tokens: &TokenTable) -> Option<Diagnostic> {
    let place_of = |digit: char| {
        let is_digit = |kind: &TokenKind| matches!(kind, TokenKind::Literal(literal) if literal.text.chars().eq([digit]));
        let token = tokens.all.iter().find(|token| is_digit(&token.kind))?;
        Some(token.span)
    };
    let places: Vec<Span> = ('0'..='9').map(place_of).collect::<Option<_>>()?;
    let warning = Diagnostic::warning(
        "each digit is a token, so white space may stand inside a number",
    )
    .at(places[0])
    .help("name the rule for numbers after `%token`, or declare `%characters` to skip nothing")
    .help("if this is meant, say so with `%skip /\\s+/`");
    Some(warning)
}

fn white_space(tokens: &TokenTable) -> Result<Pattern, Diagnostic> {
    // A token of white space must not lose to a longer run of skipped white space.
    let mut patterns = tokens.all.iter().filter_map(|token| token.pattern.as_ref());
    let regex = if patterns.any(may_start_blank) {
        r"\s"
    } else {
        r"\s+"
    };
    let regex = parse_regex(regex, Span::default(), tokens.patterns.limits)?;
    Ok(Expr::atom(Lexeme::Regex(regex), Span::default()))
}

fn pattern_of(item: &Item, tokens: &mut TokenTable) -> Result<Option<Pattern>, Diagnostic> {
    let atom = match &item.kind {
        ItemKind::Name(name) if !tokens.roles.rules.contains_key(name.as_str()) => {
            let name = Name {
                text: name.clone(),
                span: item.span,
            };
            return Err(no_such_rule(&name, tokens.roles.grammar));
        }
        ItemKind::Name(name) => Atom::Name(name.clone()),
        ItemKind::Literal(literal) => Atom::Literal(literal.clone()),
        ItemKind::Regex(regex) => Atom::Regex(regex.clone()),
        ItemKind::Number(_) => {
            return Err(Diagnostic::error("a number cannot be skipped").at(item.span));
        }
    };
    tokens.pattern(atom, item.span)
}

/// Whether a token is a literal or a regex whose matches are known to start with white space.
fn may_start_blank(pattern: &Pattern) -> bool {
    match &pattern.kind {
        ExprKind::Atom(Lexeme::Piece(piece)) => may_start_blank(&piece.pattern),
        ExprKind::Atom(Lexeme::Regex(hir)) => {
            let prefixes = regex_syntax::hir::literal::Extractor::new().extract(hir);
            let mut firsts = prefixes
                .literals()
                .into_iter()
                .flatten()
                .filter_map(|prefix| prefix.as_bytes().first());
            firsts.any(u8::is_ascii_whitespace)
        }
        _ => false,
    }
}
