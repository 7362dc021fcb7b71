//! Makes one grammar of the two sections of a REx grammar, with declarations for its lexer.
//!
//! REx's lexer takes the longest of the tokens that can follow, as ours does, and reserves no keyword.
//! But its tokens may be empty and may look ahead, and its white space may be a recursive rule.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::{Sections, any_character, except};
use crate::grammar::{
    Atom, Bounds, Directive, Expr, ExprKind, Grammar, Item, ItemKind, Literal, Name, Origin,
    Restriction, Rule,
};
use crate::notation::read::reader::Reader;
use crate::notation::survey::bottom_up;
use crate::source::Span;

pub(super) fn declare(reader: &mut Reader, mut sections: Sections) {
    let nested = nest_comments(&mut sections.syntax);
    let is_space = |rule: &Rule| {
        sections
            .space
            .as_ref()
            .is_some_and(|space| space.text == rule.name.text)
    };
    let parsed = sections.syntax.iter().filter(|rule| !is_space(rule));
    let used: FxHashSet<String> = parsed
        .flat_map(|rule| rule.body.names())
        .map(|(name, _)| name.to_owned())
        .collect();
    let lexis = Grammar {
        rules: sections.lexis.clone(),
        ..Grammar::default()
    };
    let facts = Facts::of(&lexis);

    // No token may be empty here, so its uses say that it may be missing.
    let mut tokens = Vec::new();
    let mut repeated = FxHashMap::default();
    for rule in sections
        .lexis
        .iter_mut()
        .filter(|rule| used.contains(&rule.name.text))
    {
        tokens.push(rule.name.clone());
        if let Some(piece) = piece_of_text(&rule.body) {
            rule.body = piece;
            repeated.insert(rule.name.text.clone(), true);
        } else if facts.empty.contains(rule.name.text.as_str()) {
            rule.body = except(rule.body.clone(), Expr::empty(rule.body.span));
            repeated.insert(rule.name.text.clone(), false);
        }
    }
    reader.reading.grammar.rules = sections.syntax;
    reader.reading.rewrite(|expr| {
        let ExprKind::Atom(Atom::Name(name)) = &expr.kind else {
            return;
        };
        match repeated.get(name) {
            Some(true) => *expr = Expr::repeat(expr.clone(), Bounds::STAR, expr.span),
            Some(false) => *expr = Expr::option(expr.clone(), expr.span),
            None => {}
        }
    });
    reader.reading.grammar.rules.append(&mut sections.lexis);

    let is_used = |token: &Item| match &token.kind {
        ItemKind::Name(name) => used.contains(name),
        _ => true,
    };
    for (winner, loser) in sections.preferred {
        if is_used(&winner) && is_used(&loser) {
            let span = winner.span;
            reader.declare(
                Directive::Tie,
                vec![winner, word("over", span), loser],
                span,
            );
        }
    }
    for (token, delimiter) in sections.delimited {
        if is_used(&token) {
            declare_boundary(reader, token, facts.first.get(delimiter.as_str()));
        }
    }
    reader.declare_names(Directive::Token, tokens.clone(), Origin::Written);
    reader.declare_names(Directive::Contextual, tokens, Origin::Written);
    // The generalised parser prefers the earlier alternative too, where both lead to a sentence.
    if let Some(span) = sections.ordered {
        reader.declare(Directive::Glr, Vec::new(), span);
    }
    for rule in sections.greedy_at_end {
        let items = vec![word("in", rule.span), word(&rule.text, rule.span)];
        reader.declare(Directive::Shift, items, rule.span);
    }
    if let Some(span) = sections.caseless {
        reader.declare(Directive::Caseless, Vec::new(), span);
    }
    sections
        .explicit
        .retain(|name| !nested.contains(&name.text));
    declare_space(reader, sections.space, sections.explicit);
}

fn word(text: &str, span: Span) -> Item {
    Item {
        kind: ItemKind::Name(text.to_owned()),
        span,
    }
}

fn declare_space(reader: &mut Reader, space: Option<Name>, explicit: Vec<Name>) {
    let rules = &mut reader.reading.grammar.rules;
    let Some(space) = space else {
        if let Some(span) = rules.first().map(|rule| rule.name.span) {
            reader.declare(Directive::Characters, Vec::new(), span);
        }
        return;
    };
    // Skipping repeats by itself.
    if let Some(rule) = rules.iter_mut().find(|rule| rule.name == space)
        && let ExprKind::Repeat(round, _) = &rule.body.kind
    {
        rule.body = (**round).clone();
    }
    reader.declare_names(Directive::Skip, vec![space], Origin::Written);
    reader.declare_names(Directive::Adjacent, explicit, Origin::Written);
}

/// Makes `%nested` of each rule like `Comment ::= '(:' ( Text | Comment )* ':)'` that is only skipped, and names them.
fn nest_comments(syntax: &mut [Rule]) -> Vec<String> {
    let mut nested = Vec::new();
    for rule in syntax {
        let [open, content, close] = rule.body.items() else {
            continue;
        };
        let ExprKind::Repeat(round, _) = &content.kind else {
            continue;
        };
        let is_itself = |one: &Expr| matches!(&one.kind, ExprKind::Atom(Atom::Name(name)) if *name == rule.name.text);
        let is_comment = rule.name.text.to_lowercase().contains("comment")
            && round.alternatives().iter().any(is_itself);
        if let Some((open, close)) = text_of(open).zip(text_of(close)).filter(|_| is_comment) {
            let brackets = Atom::Nested {
                open: open.to_owned(),
                close: close.to_owned(),
            };
            rule.body = Expr::atom(brackets, rule.body.span);
            nested.push(rule.name.text.clone());
        }
    }
    nested
}

fn text_of(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Atom(Atom::Literal(literal)) => Some(&literal.text),
        _ => None,
    }
}

/// A piece of a token like `Char* - ( Char* ']]>' Char* ) & ']]'`, which reaches up to a closer.
///
/// A piece stops before anything that could start the closer, or is one such character. The closer
/// is longer than that, and so wins where it stands.
fn piece_of_text(body: &Expr) -> Option<Expr> {
    let [text, last] = body.items() else {
        return None;
    };
    let ExprKind::Atom(Atom::Restriction(Restriction::Lookahead(_, closers))) = &last.kind else {
        return None;
    };
    if !matches!(&text.kind, ExprKind::Atom(Atom::Except(left, _)) if matches!(left.kind, ExprKind::Repeat(..)))
    {
        return None;
    }
    let span = body.span;
    let literal = |text: &str| Expr::atom(Atom::Literal(Literal::exact(text)), span);
    let mut fronts = IndexSet::new();
    let mut firsts = IndexSet::new();
    for closer in closers.alternatives() {
        let closer = text_of(closer)?;
        let mut own = closer
            .char_indices()
            .map(|(index, c)| &closer[..index + c.len_utf8()]);
        firsts.extend(own.clone().next());
        fronts.extend(&mut own);
    }
    let anything = Expr::repeat(Expr::atom(any_character(), span), Bounds::STAR, span);
    let fronts = Expr::choice(fronts.into_iter().map(literal).collect(), span);
    let unwanted = Expr::option(Expr::sequence(vec![anything, fronts], span), span);
    let mut alternatives = vec![except(text.clone(), unwanted)];
    alternatives.extend(firsts.into_iter().map(literal));
    Some(Expr::choice(alternatives, span))
}

/// Keeps `token` from matching before a visible ASCII character that is not `allowed`.
fn declare_boundary(reader: &mut Reader, token: Item, allowed: Option<&Ascii>) {
    let Some(allowed) = allowed else { return };
    let span = token.span;
    let forbidden = (b'!'..=b'~').filter(|&byte| allowed & (1 << byte) == 0);
    let item = |byte: u8| Item {
        kind: ItemKind::Literal(Literal::exact(char::from(byte))),
        span,
    };
    let items: Vec<Item> = [token].into_iter().chain(forbidden.map(item)).collect();
    if items.len() > 1 {
        reader.declare(Directive::Boundary, items, span);
    }
}

/// A set of ASCII characters, with a bit for each.
type Ascii = u128;

/// What is known of the rules for tokens.
#[derive(Default)]
struct Facts<'g> {
    /// Those that match the empty text.
    empty: FxHashSet<&'g str>,
    /// The characters with which a match of each may start.
    first: FxHashMap<&'g str, Ascii>,
}

impl<'g> Facts<'g> {
    fn of(lexis: &'g Grammar) -> Self {
        let mut facts = Self::default();
        for rule in bottom_up(lexis) {
            if facts.is_empty(&rule.body) {
                facts.empty.insert(&rule.name.text);
            }
            let first = facts.first(&rule.body);
            facts.first.insert(&rule.name.text, first);
        }
        facts
    }

    fn is_empty(&self, expr: &Expr) -> bool {
        expr.has_word(&|atom| match atom {
            Atom::Name(name) => self.empty.contains(name.as_str()),
            Atom::Except(left, right) => self.is_empty(left) && !self.is_empty(right),
            Atom::Restriction(_) => true,
            _ => false,
        })
    }

    fn first(&self, expr: &Expr) -> Ascii {
        let bit = |c: char| if c.is_ascii() { 1 << u32::from(c) } else { 0 };
        match &expr.kind {
            ExprKind::Atom(Atom::Name(name)) => self.first.get(name.as_str()).copied().unwrap_or(0),
            ExprKind::Atom(Atom::Literal(literal)) => literal.text.chars().next().map_or(0, bit),
            ExprKind::Atom(Atom::Class(set)) => {
                let characters = set
                    .iter()
                    .flat_map(|range| range.start()..=range.end().min('\x7f'));
                characters.fold(0, |all, c| all | bit(c))
            }
            // The subtractions in a rule for delimiters are those of single characters.
            ExprKind::Atom(Atom::Except(left, right)) => self.first(left) & !self.first(right),
            ExprKind::Sequence(items) => {
                let empty = items.iter().take_while(|item| self.is_empty(item)).count();
                items
                    .iter()
                    .take(empty + 1)
                    .fold(0, |all, item| all | self.first(item))
            }
            _ => expr
                .children()
                .into_iter()
                .fold(0, |all, child| all | self.first(child)),
        }
    }
}
