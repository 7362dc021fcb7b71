//! The rules of a `.y` file.

use rustc_hash::FxHashSet;

use super::preferences::Ranks;
use super::tokens::Tokens;
use crate::grammar::{
    Atom, Definition, Expr, ExprKind, Grammar, Item, ItemKind, Name, Parameters, Rule,
};
use crate::notation::read::pairs::{Kind, Pair, first, rest, take};
use crate::notation::read::reader::Reader;
use crate::source::{Diagnostic, Span};

/// How the names of the rules for actions start, as in Bison. No name in a file can.
const ACTION_PREFIX: &str = "$@";

pub(super) struct Rules {
    /// Whether the file has `%%`, and so surely is for yacc.
    has_sections: bool,
    defined: FxHashSet<String>,
    /// The empty rules for the actions in the middle of the rule at hand.
    actions: Vec<Rule>,
    pub(super) ranks: Ranks,
}

impl Rules {
    pub(super) fn new(has_sections: bool) -> Self {
        Self {
            has_sections,
            defined: FxHashSet::default(),
            actions: Vec::new(),
            ranks: Ranks::default(),
        }
    }

    pub(super) fn read(
        &mut self,
        reader: &mut Reader,
        pair: &Pair,
        tokens: &mut Tokens,
    ) -> Result<(), Diagnostic> {
        let name = reader.name(&first(pair));
        let mut parts = rest(pair);
        let is_typed = take(&mut parts, Kind::rust_type);
        let semicolon = parts.pop_if(|part| part.as_rule() == Kind::semicolon);
        reader.doubt(!self.has_sections && (semicolon.is_none() || is_typed));
        let definition = if self.defined.insert(name.text.clone()) {
            Definition::Whole
        } else {
            Definition::Extension
        };
        let body = self.body(reader, name.span, &parts, tokens);
        reader.define(name, definition, &parts, body)?;
        reader.reading.grammar.rules.append(&mut self.actions);
        Ok(())
    }

    fn body(
        &mut self,
        reader: &mut Reader,
        head: Span,
        parts: &[Pair],
        tokens: &mut Tokens,
    ) -> Result<Expr, Diagnostic> {
        let is_bar = |part: &Pair| part.as_rule() == Kind::bar;
        // An empty alternative has the place of the sign before it.
        let mut places = vec![head];
        places.extend(
            parts
                .iter()
                .filter(|part| is_bar(part))
                .map(|bar| reader.span(bar)),
        );
        let mut alternatives = Vec::new();
        for (symbols, place) in parts.split(is_bar).zip(places) {
            alternatives.push(self.alternative(reader, place, symbols, tokens)?);
        }
        let span = covering(&alternatives, head);
        Ok(Expr::choice(alternatives, span))
    }

    fn alternative(
        &mut self,
        reader: &mut Reader,
        place: Span,
        parts: &[Pair],
        tokens: &mut Tokens,
    ) -> Result<Expr, Diagnostic> {
        let mut items = Vec::new();
        let mut precedence = None;
        let mut rank = None;
        // An action is in the middle once a symbol or another action follows it.
        let mut last_action: Option<Span> = None;
        for part in parts {
            match part.as_rule() {
                Kind::type_tag => {}
                Kind::dynamic_precedence => rank = Some(reader.number(&first(part))?),
                Kind::yacc_precedence => {
                    precedence = Some(Box::new(tokens.item(reader, &first(part))?));
                }
                Kind::closed_action => {
                    let earlier = last_action.replace(reader.span(part));
                    items.extend(earlier.map(|span| self.action(span)));
                }
                _ => {
                    items.extend(last_action.take().map(|span| self.action(span)));
                    let Item { kind, span } = tokens.item(reader, part)?;
                    let atom = match kind {
                        ItemKind::Literal(literal) => Atom::Literal(literal),
                        ItemKind::Name(name) => Atom::Name(name),
                        _ => return Err(reader.unexpected(part)),
                    };
                    items.push(Expr::atom(atom, span));
                }
            }
        }
        let span = covering(&items, place);
        self.ranks.extend(rank.map(|rank| (span, rank)));
        Ok(Expr {
            precedence,
            ..Expr::sequence(items, span)
        })
    }

    /// The call of a new empty rule for the action at `span`.
    fn action(&mut self, span: Span) -> Expr {
        let text = format!("{ACTION_PREFIX}{}", span.start);
        let call = Expr::atom(Atom::Name(text.clone()), span);
        self.actions.push(Rule {
            name: Name { text, span },
            parameters: Parameters::None,
            definition: Definition::Whole,
            body: Expr::empty(span),
        });
        call
    }
}

/// The place from the first of `parts` to the last, or `fallback` if there is none.
fn covering(parts: &[Expr], fallback: Span) -> Span {
    let spans = parts.iter().map(|part| part.span);
    spans.reduce(Span::to).unwrap_or(fallback)
}

/// Takes the rules for actions out again, with their calls.
pub(super) fn leave_out_actions(grammar: &mut Grammar) {
    let rules = &mut grammar.rules;
    rules.retain(|rule| !rule.name.text.starts_with(ACTION_PREFIX));
    for rule in rules {
        match &mut rule.body.kind {
            ExprKind::Choice(alternatives) => alternatives.iter_mut().for_each(leave_out_calls),
            _ => leave_out_calls(&mut rule.body),
        }
    }
}

fn leave_out_calls(alternative: &mut Expr) {
    let is_action = |item: &Expr| match &item.kind {
        ExprKind::Atom(Atom::Name(name)) => name.starts_with(ACTION_PREFIX),
        _ => false,
    };
    let mut items = alternative.items().to_vec();
    if items.iter().any(is_action) {
        items.retain(|item| !is_action(item));
        alternative.kind = Expr::sequence(items, alternative.span).kind;
    }
}
