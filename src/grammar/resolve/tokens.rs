//! The tokens of a syntax, each made when it is first used.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexMap;
use regex_syntax::hir::{Class, Hir};

use super::alphabet::class_name;
use super::patterns::{Gap, Patterns, literal_regex};
use super::roles::{Role, Roles, is_prose};
use super::with_spelling;
use crate::grammar::token::Piece;
use crate::grammar::{
    Atom, Case, CharSet, Directive, Expr, ExprKind, Lexeme, Literal, Name, Pattern, Reservation,
    Token, TokenId, TokenKind,
};
use crate::source::{Diagnostic, IdVec, Limits, Span, quoted};

/// The search for a likely spelling reads every rule, so only this many undefined names get one.
const MOST_SPELLINGS: usize = 50;

/// Two uses with the same key are the same token.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Literal(Literal),
    /// A block of the alphabet, by its index.
    Block(usize),
    Named(String),
    /// A regex or prose, which is the same token wherever it stands.
    Text(String),
    /// Anything else, by its place and its text. One place has several texts in a rule with parameters.
    Placed(Span, String),
}

impl Key {
    fn of_literal(mut literal: Literal) -> Self {
        if literal.case == Case::Ignored {
            literal.text.make_ascii_lowercase();
        }
        Self::Literal(literal)
    }
}

pub(super) struct TokenTable<'r, 'g> {
    pub(super) roles: &'r Roles<'g>,
    pub(super) patterns: Patterns<'r, 'g>,
    pub(super) all: IdVec<TokenId, Token>,
    ids: HashMap<Key, TokenId>,
    /// The names that patterns use and no rule defines, each with its first use.
    undefined: IndexMap<String, Span>,
}

impl<'r, 'g> TokenTable<'r, 'g> {
    /// A table that has only the end of the input.
    pub(super) fn new(roles: &'r Roles<'g>, limits: &'r Limits) -> Self {
        let end = token("$end".into(), Span::default(), TokenKind::End, None);
        Self {
            roles,
            patterns: Patterns::new(roles, limits),
            all: [end].into_iter().collect(),
            ids: HashMap::new(),
            undefined: IndexMap::new(),
        }
    }

    /// The literal that `atom` is, or that it stands for as a keyword.
    pub(super) fn literal_of(&self, atom: &Atom) -> Option<Literal> {
        let (text, case) = match atom {
            Atom::Literal(literal) => (&literal.text, literal.case),
            Atom::Name(name) if matches!(self.roles.of(name), Role::Keyword) => (name, Case::Exact),
            _ => return None,
        };
        Some(self.roles.cases.of(text, case))
    }

    /// The one token that a name, a literal or a regex in a declaration stands for.
    pub(super) fn token_of(&mut self, atom: &Atom, span: Span) -> Result<TokenId, Diagnostic> {
        match (self.literal_of(atom), atom) {
            (Some(literal), _) => Ok(self.literal(literal, span, Reservation::Reserved)),
            (None, Atom::Name(name)) => self.named(name, span),
            (None, _) => self.anonymous(atom, span),
        }
    }

    /// The named token or the literal that `atom` stands for, if it has been used as one.
    pub(super) fn known_token(&self, atom: &Atom) -> Option<TokenId> {
        let key = match (self.literal_of(atom), atom) {
            (Some(literal), _) => Key::of_literal(literal),
            (None, Atom::Name(name)) => Key::Named(name.clone()),
            (None, Atom::Regex(regex)) => Key::Text(regex.clone()),
            (None, _) => return None,
        };
        self.ids.get(&key).copied()
    }

    pub(super) fn recursive_pieces(&self) -> IndexMap<String, Arc<Piece>> {
        self.patterns.recursive_pieces()
    }

    fn intern(&mut self, key: Key, make: impl FnOnce() -> Token) -> TokenId {
        *self.ids.entry(key).or_insert_with(|| self.all.push(make()))
    }

    /// The token for `literal`. It is reserved if any of its uses says so.
    pub(super) fn literal(
        &mut self,
        literal: Literal,
        span: Span,
        reservation: Reservation,
    ) -> TokenId {
        let id = self.intern(Key::of_literal(literal.clone()), || {
            let name = quoted(&literal.text);
            let pattern = Expr::atom(Lexeme::Regex(literal_regex(&literal)), span);
            token(name, span, TokenKind::Literal(literal), Some(pattern))
        });
        if reservation == Reservation::Reserved {
            self.all[id].reservation = reservation;
        }
        id
    }

    /// The token for any one of the `characters`, which are the alphabet's block with this index.
    pub(super) fn block(&mut self, index: usize, characters: &CharSet, span: Span) -> TokenId {
        self.intern(Key::Block(index), || {
            let name = class_name(characters);
            let regex = Hir::class(Class::Unicode(characters.clone()));
            let pattern = Expr::atom(Lexeme::Regex(regex), span);
            token(name, span, TokenKind::Anonymous, Some(pattern))
        })
    }

    pub(super) fn named(&mut self, name: &str, used: Span) -> Result<TokenId, Diagnostic> {
        let key = Key::Named(name.to_owned());
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        let roles = self.roles;
        let rule = roles.rules.get(name);
        let span = rule.map_or(used, |rule| rule.name.span);
        let has_definition = rule.is_some_and(|rule| !is_prose(rule));
        let itself = Atom::Name(name.to_owned());
        let (kind, pattern) = match roles.tokens.get(name) {
            _ if !has_definition && roles.made_by_modes.contains(name) => (TokenKind::Named, None),
            Some(Directive::External) => (TokenKind::External, None),
            Some(Directive::Indent) => (TokenKind::Named, None),
            Some(Directive::Space) => (TokenKind::Space, self.pattern(itself, span)?),
            _ => (TokenKind::Named, self.pattern(itself, span)?),
        };
        let mut token = token(name.to_owned(), span, kind, pattern);
        if token.kind == TokenKind::Named {
            if self.is_optional(&token) {
                return Err(empty_token(name, span));
            }
            if rule.is_some_and(|rule| is_word(&rule.body)) {
                token.reservation = Reservation::Reserved;
            }
        }
        Ok(self.intern(key, || token))
    }

    /// Whether `token` matches the empty text, which only a standalone lexer gives as a token.
    pub(super) fn is_optional(&self, token: &Token) -> bool {
        token.pattern.as_ref().is_some_and(Pattern::matches_empty)
            && !self.roles.grammar.declares(Directive::Standalone)
    }

    /// The token for a regex, prose, a subtraction or bracketed text that stands inside a rule.
    pub(super) fn anonymous(&mut self, atom: &Atom, span: Span) -> Result<TokenId, Diagnostic> {
        let by_place = || Key::Placed(span, atom.to_string());
        let (name, key) = match atom {
            Atom::Regex(regex) => (format!("/{regex}/"), Key::Text(regex.clone())),
            Atom::Prose(prose) => (format!("<{prose}>"), Key::Text(prose.clone())),
            Atom::Except(left, _) => {
                let kept = left.names().first().map_or("text", |name| name.0);
                (format!("<{kept} - …>"), by_place())
            }
            _ => ("<bracketed text>".to_owned(), by_place()),
        };
        let pattern = self.pattern(atom.clone(), span)?;
        Ok(self.intern(key, || token(name, span, TokenKind::Anonymous, pattern)))
    }

    /// What `atom` matches. `None` if it uses an undefined name, which is noted.
    pub(super) fn pattern(
        &mut self,
        atom: Atom,
        span: Span,
    ) -> Result<Option<Pattern>, Diagnostic> {
        match self.patterns.of(&Expr::atom(atom, span)) {
            Ok(pattern) => Ok(Some(pattern)),
            Err(Gap::Fault(fault)) => Err(fault),
            Err(Gap::Undefined(name)) => {
                self.undefined.entry(name.text).or_insert(name.span);
                Ok(None)
            }
        }
    }

    /// The undefined names. Those that neither a rule nor a declaration names get a warning.
    pub(super) fn undefined(&self, warnings: &mut Vec<Diagnostic>) -> Vec<Name> {
        let roles = self.roles;
        let names: Vec<Name> = (self.undefined.iter())
            .map(|(name, &span)| Name {
                text: name.clone(),
                span,
            })
            .collect();
        let is_known =
            |name: &str| roles.tokens.contains_key(name) || roles.rules.contains_key(name);
        let unknown = names.iter().filter(|name| !is_known(&name.text));
        for (count, name) in unknown.enumerate() {
            let message = format!("`{}` is undefined, and counts as a token", name.text);
            let mut warning = Diagnostic::warning(message).at(name.span);
            if count < MOST_SPELLINGS {
                warning = with_spelling(warning, &name.text, roles.grammar);
            }
            warnings.push(warning);
        }
        names
    }
}

fn token(name: String, span: Span, kind: TokenKind, pattern: Option<Pattern>) -> Token {
    Token {
        name,
        span,
        kind,
        pattern,
        reservation: Reservation::None,
        level: None,
        boundary: Vec::new(),
        twin_of: None,
    }
}

fn empty_token(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("the token `{name}` matches the empty text"))
        .at(span)
        .help(format!(
            "let it match at least one character and write `[ {name} ]` where it may be absent"
        ))
        .help(format!(
            "if it is white space, declare `%skip {name}` or `%space {name}`"
        ))
}

/// Whether a token's rule only spells a word, as `IF = "if"` does for yacc's `%token IF`.
fn is_word(body: &Expr) -> bool {
    match &body.kind {
        ExprKind::Atom(Atom::Literal(literal)) => literal.text.contains(char::is_alphabetic),
        _ => false,
    }
}
