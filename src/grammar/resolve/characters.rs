//! The atoms that the parser reads character by character.
//!
//! A class such as `"a".."z"` in a rule that is parsed makes tokens of single characters. Literals
//! and subtractions that could overlap those tokens then have to be read by the same tokens.

use std::collections::BTreeSet;

use super::alphabet::Alphabet;
use super::difference;
use super::roles::Role;
use super::tokens::TokenTable;
use crate::grammar::matching::char_set;
use crate::grammar::{
    Atom, CharSet, Directive, Expr, Form, Leaf, Literal, Pattern, Reservation, Rule, TokenId,
};
use crate::source::{Diagnostic, Limit, Span};

/// Which literals are cut into characters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Nothing,
    /// Those of one character, which a class may contain.
    Single,
    All,
}

pub(super) struct Characters {
    alphabet: Alphabet,
    cut: Cut,
}

/// A subtraction of any length that is read character by character.
pub(super) struct Subtraction {
    pub(super) pattern: Pattern,
    /// The classes that it tells apart.
    classes: Vec<CharSet>,
}

impl Characters {
    /// Finds the alphabet of the `rules` that are parsed.
    pub(super) fn new(rules: &[&Rule], tokens: &mut TokenTable) -> Self {
        let grammar = tokens.roles.grammar;
        let has_lexer = [Directive::Skip, Directive::Token, Directive::Mode]
            .into_iter()
            .any(|directive| grammar.declares(directive));
        let mut this = Self {
            alphabet: Alphabet::default(),
            cut: if grammar.declares(Directive::Characters) && !has_lexer {
                Cut::All
            } else {
                Cut::Single
            },
        };
        let mut classes = Vec::new();
        let mut of_literals = Vec::new();
        for (atom, span) in rules.iter().flat_map(|rule| rule.body.parsed_atoms()) {
            if let Some(literal) = tokens.literal_of(atom) {
                of_literals.extend(this.sets_of(&literal));
            } else if let Some(class) = class_of(atom, span, tokens) {
                classes.push(class);
            } else if let Some(subtraction) = Subtraction::of(atom, span, tokens) {
                classes.extend(subtraction.classes);
            }
        }
        // The empty class, which nothing gets past, cuts nothing.
        classes.retain(|class| !class.ranges().is_empty());
        if classes.is_empty() && this.cut == Cut::Single {
            this.cut = Cut::Nothing;
        } else {
            this.alphabet = Alphabet::new(&[classes, of_literals].concat());
        }
        this
    }

    /// Whether `literal` is read character by character.
    pub(super) fn cuts(&self, literal: &Literal) -> bool {
        match self.cut {
            Cut::Nothing => false,
            Cut::Single => literal.text.chars().count() == 1,
            Cut::All => true,
        }
    }

    /// A set for each character of `literal`, if it is cut.
    fn sets_of(&self, literal: &Literal) -> Vec<CharSet> {
        if !self.cuts(literal) {
            return Vec::new();
        }
        let characters = literal.text.chars();
        characters.map(|c| char_set(c, literal.case)).collect()
    }

    /// For each character of a literal that is cut, the tokens that can stand for it.
    pub(super) fn pieces_of(
        &self,
        literal: &Literal,
        span: Span,
        tokens: &mut TokenTable,
    ) -> Vec<Vec<TokenId>> {
        // One character of a longer literal is no keyword.
        let reservation = if self.cut == Cut::Single {
            Reservation::Reserved
        } else {
            Reservation::None
        };
        let sets = self.sets_of(literal).into_iter();
        sets.map(|set| self.tokens_of(&set, span, reservation, tokens))
            .collect()
    }

    /// The tokens for one character of `set`. Those that are literals get the `reservation`.
    pub(super) fn tokens_of(
        &self,
        set: &CharSet,
        span: Span,
        reservation: Reservation,
        tokens: &mut TokenTable,
    ) -> Vec<TokenId> {
        let token_of_block = |index: usize| {
            let block = &self.alphabet.blocks[index];
            match block.literal().map(String::from_utf8) {
                Some(Ok(text)) => tokens.literal(Literal::exact(text), span, reservation),
                _ => tokens.block(index, block, span),
            }
        };
        let blocks = self.alphabet.cut(set).into_iter();
        blocks.map(token_of_block).collect()
    }

    /// The leaf for the matches of `subtraction` that have at least one character.
    pub(super) fn leaf_of(
        &self,
        subtraction: &Subtraction,
        tokens: &mut TokenTable,
    ) -> Result<Leaf, Diagnostic> {
        let span = subtraction.pattern.span;
        let mut size = tokens.patterns.limits.budget(Limit::AutomatonSize);
        let tokens_of = &mut |set: &CharSet| self.tokens_of(set, span, Reservation::None, tokens);
        let spelling = difference::spelling(&subtraction.pattern, tokens_of, &mut size)
            .map_err(|fault| fault.at(span))?;
        let edges = spelling.states.iter().flat_map(|state| &state.edges);
        let read: BTreeSet<TokenId> = edges.map(|&(token, _)| token).collect();
        Ok(Leaf {
            form: Form::Varying(None),
            pieces: vec![read.into_iter().collect()],
            spelling: Some(spelling),
        })
    }
}

/// The characters that `atom` matches, if each of its matches is one character.
pub(super) fn class_of(atom: &Atom, span: Span, tokens: &mut TokenTable) -> Option<CharSet> {
    if !matches!(atom, Atom::Class(_) | Atom::Regex(_) | Atom::Except(..)) {
        return None;
    }
    let pattern = tokens.patterns.of(&Expr::atom(atom.clone(), span)).ok()?;
    pattern.as_class()
}

impl Subtraction {
    /// `None` unless `atom` is a subtraction in a grammar over characters, and keeps no token.
    pub(super) fn of(atom: &Atom, span: Span, tokens: &mut TokenTable) -> Option<Self> {
        let Atom::Except(kept, _) = atom else {
            return None;
        };
        let roles = tokens.roles;
        let is_token = |&(name, _): &(&str, Span)| !matches!(roles.of(name), Role::Rule(_));
        if !roles.grammar.declares(Directive::Characters)
            || roles.grammar.declares(Directive::Skip)
            || kept.names().iter().any(is_token)
        {
            return None;
        }
        let pattern = tokens.patterns.of(&Expr::atom(atom.clone(), span)).ok()?;
        let mut size = tokens.patterns.limits.budget(Limit::AutomatonSize);
        let classes = difference::classes(&pattern, &mut size)?;
        Some(Self { pattern, classes })
    }
}
