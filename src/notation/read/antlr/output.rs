//! The grammar that the reader builds.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::file;
use super::gather::Whole;
use super::vocabulary::Vocabulary;
use crate::grammar::{
    Declaration, Definition, Directive, Expr, Grammar, Item, ItemKind, Name, Origin, Parameters,
    Rule,
};
use crate::source::Span;

/// ANTLR's name for the end of the input.
pub(super) const EOF: &str = "EOF";

pub(super) struct Output<'w> {
    pub(super) grammar: Grammar,
    pub(super) vocabulary: Vocabulary<'w>,
    written: FxHashMap<&'w str, &'w file::Rule>,
    /// The tokens that parser rules use, each with its first use.
    pub(super) used_tokens: IndexMap<String, Span>,
}

impl<'w> Output<'w> {
    pub(super) fn new(whole: &'w Whole) -> Self {
        let rules = whole.rules.iter();
        Self {
            grammar: Grammar::default(),
            vocabulary: Vocabulary::new(whole),
            written: rules.map(|rule| (rule.name.text.as_str(), rule)).collect(),
            used_tokens: IndexMap::new(),
        }
    }

    /// The rule `name` as it is written.
    pub(super) fn rule(&self, name: &str) -> Option<&'w file::Rule> {
        self.written.get(name).copied()
    }

    pub(super) fn define(&mut self, name: Name, body: Expr) {
        self.grammar.rules.push(Rule {
            name,
            parameters: Parameters::default(),
            definition: Definition::Whole,
            body,
        });
    }

    pub(super) fn declare(&mut self, directive: Directive, items: Vec<Item>, span: Span) {
        self.grammar.declarations.push(Declaration {
            directive,
            items,
            span,
            origin: Origin::Written,
        });
    }

    /// What stands for the token `name`: its literal if it has one, or else its name.
    pub(super) fn token_item(&self, name: &str, span: Span) -> Item {
        match self.vocabulary.literal_for(name) {
            Some(literal) => Item {
                kind: ItemKind::Literal(literal.clone()),
                span,
            },
            None => word(name, span),
        }
    }

    /// As [`Self::token_item`], for a use in a parser rule.
    pub(super) fn used_token(&mut self, name: &str, span: Span) -> Item {
        self.used_tokens.entry(name.to_owned()).or_insert(span);
        self.token_item(name, span)
    }
}

pub(super) fn word(text: &str, span: Span) -> Item {
    Item {
        kind: ItemKind::Name(text.to_owned()),
        span,
    }
}
