//! Reads the input of yacc and Bison: its rules, tokens, precedence and start. Code and types are skipped.
//!
//! A token and its alias are one symbol: a literal if the alias looks like the token's spelling,
//! else the name. Alternatives with `error` are no part of the language, and are left out.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Symbol;
use super::reader::{Kind, Pair, Reader, behind, first, rest};
use super::spelling;
use crate::grammar::{
    Atom, Definition, Directive, Expr, ExprKind, Item, ItemKind, Literal, Name, Origin,
};
use crate::source::{Diagnostic, Span};

/// Whether `text` has the `%%` that starts the rules.
pub(super) fn has_sections(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with("%%"))
}

#[derive(Default)]
struct Tokens {
    declared: IndexMap<String, Span>,
    /// What a name or an alias in double quotes, as it is printed, stands for.
    synonyms: FxHashMap<String, ItemKind>,
}

pub(super) fn read(reader: &mut Reader) -> Result<(), Diagnostic> {
    let pairs = reader.parse(Kind::yacc)?;
    let sections = has_sections(reader.excerpt.text());
    let mut tokens = Tokens::default();
    let declarations = pairs
        .clone()
        .filter(|pair| pair.as_rule() == Kind::yacc_declaration);
    for pair in declarations.filter(|pair| matches!(first(pair).as_str(), "%token" | "%term")) {
        let has_value = behind(&first(&pair)).trim_start().starts_with('<');
        tokens.declare(reader, &rest(&pair), has_value);
    }
    let mut defined = FxHashSet::default();
    for pair in pairs {
        match pair.as_rule() {
            Kind::yacc_declaration => declaration(reader, &pair, &mut tokens),
            Kind::yacc_rule => {
                let name = reader.name(&first(&pair));
                let mut parts = rest(&pair);
                let semicolon = parts.pop_if(|part| part.as_rule() == Kind::semicolon);
                reader.doubt(semicolon.is_none() && !sections);
                let definition = if defined.insert(name.text.clone()) {
                    Definition::Whole
                } else {
                    Definition::Extension
                };
                let body = body(reader, name.span, &parts, &tokens);
                reader.define(name, definition, &parts, body)?;
            }
            _ => reader.skip(&pair),
        }
    }
    if !defined.contains("error") {
        leave_out_recovery(reader);
    }
    let named = tokens
        .declared
        .into_iter()
        .filter(|(text, _)| !tokens.synonyms.contains_key(text));
    reader.declare_names(
        Directive::Token,
        named.map(|(text, span)| Name { text, span }).collect(),
        Origin::Written,
    );
    Ok(())
}

impl Tokens {
    fn declare(&mut self, reader: &mut Reader, parts: &[Pair], has_value: bool) {
        let mut last = None;
        for part in parts {
            match part.as_rule() {
                Kind::yacc_name => {
                    let name = reader.name(part);
                    self.declared.entry(name.text.clone()).or_insert(name.span);
                    last = Some(name.text);
                }
                Kind::c_literal if !part.as_str().starts_with('\'') => {
                    let Some(name) = last.take() else { continue };
                    let alias = spelling::unescaped(&reader.unquote(part));
                    let kind = match spelling_of(&name, &alias, has_value) {
                        Some(text) => ItemKind::Literal(Literal::exact(text)),
                        None => ItemKind::Name(name.clone()),
                    };
                    if matches!(kind, ItemKind::Literal(_)) {
                        self.synonyms.insert(name, kind.clone());
                    }
                    self.synonyms.insert(part.as_str().to_owned(), kind);
                }
                _ => {}
            }
        }
    }

    /// The symbol that a name or a literal stands for.
    fn item(&self, reader: &mut Reader, pair: &Pair) -> Result<Item, Diagnostic> {
        let span = reader.span(pair);
        let kind = match (self.synonyms.get(pair.as_str()), pair.as_rule()) {
            (Some(kind), _) => kind.clone(),
            (None, Kind::yacc_name) => ItemKind::Name(reader.name(pair).text),
            (None, _) => match reader.symbol(pair)? {
                Symbol::Operand(ExprKind::Atom(Atom::Literal(literal))) => {
                    ItemKind::Literal(literal)
                }
                _ => return Err(Diagnostic::error("this literal is empty").at(span)),
            },
        };
        Ok(Item { kind, span })
    }
}

/// The text of the token `name`, if its alias gives that and does not merely describe it.
///
/// A word that is unlike the name is a spelling too, unless the token has a value or either names a class of words.
fn spelling_of<'a>(name: &str, alias: &'a str, has_value: bool) -> Option<&'a str> {
    const KINDS: [&str; 14] = [
        "identifier",
        "ident",
        "id",
        "name",
        "number",
        "num",
        "integer",
        "float",
        "real",
        "string",
        "character",
        "literal",
        "newline",
        "eof",
    ];
    const CLASSES: &str = "boolean char comment const constant dedent digit eol error indent int invalid keyword label \
        letter op operator space str symbol text token type unknown value var variable whitespace word";
    let quoted = alias
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .filter(|text| !text.is_empty());
    let word = alias.to_lowercase();
    let is_sign = !alias.is_empty() && !alias.contains(|c: char| c.is_alphanumeric() || c == ' ');
    let is_keyword = name.to_lowercase().split('_').any(|part| part == word)
        || name.to_lowercase().ends_with(&word);
    let is_class =
        |word: &str| KINDS.contains(&word) || CLASSES.split(' ').any(|class| class == word);
    let is_other_word = !has_value
        && alias.chars().all(|c| c.is_alphanumeric() || c == '_')
        && ![&word, &name.to_lowercase()]
            .into_iter()
            .any(|text| text.split('_').any(is_class));
    let is_word =
        !word.is_empty() && !KINDS.contains(&word.as_str()) && (is_keyword || is_other_word);
    quoted.or((is_sign || is_word).then_some(alias))
}

fn declaration(reader: &mut Reader, pair: &Pair, tokens: &mut Tokens) {
    reader.reading.declarations += 1;
    let parts = rest(pair);
    parts
        .iter()
        .filter(|part| part.as_rule() == Kind::unclosed_action)
        .for_each(|part| reader.skip(part));
    let directive = match first(pair).as_str() {
        "%start" => Directive::Start,
        "%left" => Directive::Left,
        "%right" => Directive::Right,
        "%nonassoc" | "%binary" => Directive::Nonassoc,
        "%precedence" => Directive::Precedence,
        _ => return,
    };
    let symbols = parts
        .iter()
        .filter(|part| matches!(part.as_rule(), Kind::yacc_name | Kind::c_literal));
    let items: Vec<Item> = symbols
        .filter_map(|part| tokens.item(reader, part).ok())
        .collect();
    for item in items.iter().filter(|_| directive != Directive::Start) {
        if let ItemKind::Name(name) = &item.kind {
            tokens.declared.entry(name.clone()).or_insert(item.span);
        }
    }
    if let Some(span) = items
        .last()
        .map(|last| reader.span(&first(pair)).to(last.span))
    {
        reader.declare(directive, items, span);
    }
}

fn body(
    reader: &mut Reader,
    mut place: Span,
    parts: &[Pair],
    tokens: &Tokens,
) -> Result<Expr, Diagnostic> {
    let mut alternatives = Vec::new();
    let mut bars = parts.iter().filter(|part| part.as_rule() == Kind::bar);
    for symbols in parts.split(|part| part.as_rule() == Kind::bar) {
        let (mut items, mut precedence) = (Vec::new(), None);
        for part in symbols {
            match part.as_rule() {
                Kind::closed_action => {}
                Kind::yacc_precedence => {
                    precedence = Some(Box::new(tokens.item(reader, &first(part))?))
                }
                _ => match tokens.item(reader, part)? {
                    Item {
                        kind: ItemKind::Literal(literal),
                        span,
                    } => items.push(Expr::atom(Atom::Literal(literal), span)),
                    Item {
                        kind: ItemKind::Name(name),
                        span,
                    } => items.push(Expr::atom(Atom::Name(name), span)),
                    _ => return Err(reader.unexpected(part)),
                },
            }
        }
        let span = items
            .iter()
            .map(|item| item.span)
            .reduce(Span::to)
            .unwrap_or(place);
        alternatives.push(Expr {
            precedence,
            ..Expr::sequence(items, span)
        });
        place = bars.next().map_or(place, |bar| reader.span(bar));
    }
    let span = alternatives
        .iter()
        .map(|alternative| alternative.span)
        .reduce(Span::to)
        .unwrap_or(place);
    Ok(Expr::choice(alternatives, span))
}

/// Drops the alternatives that hold `error`, from each rule that has others.
fn leave_out_recovery(reader: &mut Reader) {
    let recovers =
        |alternative: &Expr| alternative.names().iter().any(|(name, _)| *name == "error");
    let mut places = Vec::new();
    for rule in &mut reader.reading.grammar.rules {
        if let ExprKind::Choice(alternatives) = &mut rule.body.kind
            && !alternatives.iter().all(recovers)
        {
            places.extend(
                alternatives
                    .extract_if(.., |alternative| recovers(alternative))
                    .map(|dropped| dropped.span),
            );
            rule.body = Expr::choice(std::mem::take(alternatives), rule.body.span);
        }
    }
    if let Some(&span) = places.first() {
        let message = match places.len() {
            1 => "the alternative with `error` is left out".to_owned(),
            count => format!("the {count} alternatives with `error` are left out"),
        };
        reader.warn(
            Diagnostic::warning(message)
                .at(span)
                .note("parsers recover from errors with no rules for it"),
        );
    }
}
