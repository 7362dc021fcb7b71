//! Resolves the atoms of the rules that are parsed, and collects the tokens on the way.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use indexmap::IndexMap;
use regex_syntax::hir::{Class, Hir};

use super::alphabet::{Alphabet, class_name};
use super::difference;
use super::modes::atom;
use super::patterns::{Gap, Patterns, literal_regex, parse_regex};
use super::roles::{Role, Roles, is_prose};
use super::{no_such_rule, with_spelling};
use crate::grammar::matching::char_set;
use crate::grammar::token::Piece;
use crate::grammar::{
    Atom, Case, CharSet, Check, Directive, Expr, ExprKind, Form, Item, ItemKind, Leaf, Lexeme,
    Literal, Name, Pattern, Reservation, Restriction, Restrictions, Rule, RuleId, Term, Token,
    TokenId, TokenKind,
};
use crate::source::{Diagnostic, IdVec, Limit, Limits, Span, quoted};

/// The search for a likely spelling reads every rule, so only this many undefined names get one.
const MOST_SPELLINGS: usize = 50;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Literal(Literal),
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

/// Which literals are cut into characters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Nothing,
    /// Those of one character, which a class may contain.
    Single,
    All,
}

pub(super) struct Terms<'r, 'g> {
    roles: &'r Roles<'g>,
    rules: &'r HashMap<&'g str, RuleId>,
    patterns: Patterns<'r, 'g>,
    alphabet: Alphabet,
    cut: Cut,
    is_standalone: bool,
    tokens: IdVec<TokenId, Token>,
    ids: HashMap<Key, TokenId>,
    undefined: IndexMap<String, Span>,
    /// A faulty atom is noted here and left out, so that the faults of the others are found too.
    pub(super) faults: Vec<Diagnostic>,
    pub(super) restrictions: Restrictions,
    /// How many lookaheads are around the expression that is being resolved.
    lookaheads: usize,
}

impl<'r, 'g> Terms<'r, 'g> {
    pub(super) fn new(
        roles: &'r Roles<'g>,
        reached: &[&'g Rule],
        rules: &'r HashMap<&'g str, RuleId>,
        limits: &'r Limits,
    ) -> Result<Self, Diagnostic> {
        let grammar = roles.grammar;
        let has_lexer = [Directive::Skip, Directive::Token, Directive::Mode]
            .into_iter()
            .any(|directive| grammar.declares(directive));
        let mut terms = Self {
            roles,
            rules,
            patterns: Patterns::new(roles, limits),
            alphabet: Alphabet::default(),
            cut: if grammar.declares(Directive::Characters) && !has_lexer {
                Cut::All
            } else {
                Cut::Single
            },
            is_standalone: grammar.declares(Directive::Standalone),
            tokens: [token("$end".into(), Span::default(), TokenKind::End, None)]
                .into_iter()
                .collect(),
            ids: HashMap::new(),
            undefined: IndexMap::new(),
            faults: Vec::new(),
            restrictions: Restrictions::default(),
            lookaheads: 0,
        };
        let mut classes = Vec::new();
        let mut characters = Vec::new();
        for (atom, span) in reached.iter().flat_map(|rule| rule.body.parsed_atoms()) {
            match terms.literal_of(atom) {
                Some(literal) => {
                    characters.extend(terms.characters(&literal).into_iter().flatten())
                }
                None => match terms.class_of(atom, span) {
                    Some(class) => classes.push(class),
                    None => {
                        classes.extend(terms.spelt_out(atom, span).into_iter().flat_map(|it| it.1))
                    }
                },
            }
        }
        // The empty class, which nothing gets past, cuts nothing.
        classes.retain(|class| !class.ranges().is_empty());
        if classes.is_empty() && terms.cut == Cut::Single {
            terms.cut = Cut::Nothing;
        } else {
            terms.alphabet = Alphabet::new(&[classes, characters].concat());
        }
        Ok(terms)
    }

    fn literal_of(&self, atom: &Atom) -> Option<Literal> {
        let (text, case) = match atom {
            Atom::Literal(literal) => (&literal.text, literal.case),
            Atom::Name(name) if matches!(self.roles.of(name), Role::Keyword) => (name, Case::Exact),
            _ => return None,
        };
        Some(self.roles.cases.of(text, case))
    }

    fn characters(&self, literal: &Literal) -> Option<Vec<CharSet>> {
        let chars = literal.text.chars();
        let is_cut = self.cut == Cut::All || self.cut == Cut::Single && chars.clone().count() == 1;
        is_cut.then(|| chars.map(|c| char_set(c, literal.case)).collect())
    }

    fn class_of(&mut self, atom: &Atom, span: Span) -> Option<CharSet> {
        if !matches!(atom, Atom::Class(_) | Atom::Regex(_) | Atom::Except(..)) {
            return None;
        }
        let pattern = self.patterns.of(&Expr::atom(atom.clone(), span)).ok()?;
        pattern.as_class()
    }

    pub(super) fn body(&mut self, expr: &Expr) -> Result<Expr<Term>, Diagnostic> {
        if self.roles.is_skipped(expr) {
            return Ok(Expr::empty(expr.span));
        }
        if let ExprKind::Atom(Atom::Restriction(restriction)) = &expr.kind {
            let check = self.check(restriction)?;
            let mut empty = expr.with_kind(ExprKind::Sequence(Vec::new()));
            empty.restriction = Some(self.restrictions.checks.push(check));
            return Ok(empty);
        }
        let term = |this: &mut Self, atom: &Atom| {
            this.term(atom, expr.span).or_else(|fault| {
                this.faults.push(fault);
                Ok(ExprKind::Sequence(Vec::new()))
            })
        };
        let mut body = expr.rebuild(self, term, Self::body)?;
        // Skipped text leaves no item in a sequence, and no empty round in a loop.
        let kept = |written: &[Expr], resolved: Vec<Expr<Term>>| -> Vec<_> {
            written
                .iter()
                .zip(resolved)
                .filter(|(part, _)| !self.roles.is_skipped(part))
                .map(|(_, part)| part)
                .collect()
        };
        match (&expr.kind, &mut body.kind) {
            (ExprKind::Sequence(written), ExprKind::Sequence(items)) => {
                *items = kept(written, std::mem::take(items))
            }
            (ExprKind::Repeat(written, _), ExprKind::Repeat(round, _)) => {
                if let (ExprKind::Choice(written), ExprKind::Choice(all)) =
                    (&written.kind, &mut round.kind)
                {
                    round.kind = Expr::choice(kept(written, std::mem::take(all)), round.span).kind;
                }
            }
            _ => {}
        }
        Ok(body)
    }

    fn check(&mut self, restriction: &Restriction) -> Result<Check, Diagnostic> {
        Ok(match restriction {
            // Expansion leaves only the guards that fail.
            Restriction::Guard(_) => Check::Never,
            Restriction::SameLine => Check::SameLine,
            Restriction::Lookahead(polarity, operand) => {
                self.lookaheads += 1;
                let operand = self.body(operand)?;
                self.lookaheads -= 1;
                Check::Lookahead(*polarity, operand)
            }
        })
    }

    fn term(&mut self, atom: &Atom, span: Span) -> Result<ExprKind<Term>, Diagnostic> {
        let leaf = |form, pieces| {
            ExprKind::Atom(Term::Leaf(Leaf {
                form,
                pieces,
                spelling: None,
            }))
        };
        if let Some(literal) = self.literal_of(atom) {
            let pieces = match self.characters(&literal) {
                Some(sets) => sets
                    .iter()
                    .map(|set| self.blocks(set, span, Some(&literal)))
                    .collect(),
                None => vec![vec![self.literal(
                    literal.clone(),
                    span,
                    Reservation::Reserved,
                )]],
            };
            let exact = literal.case == Case::Exact;
            return Ok(leaf(
                if exact {
                    Form::Fixed(literal.text)
                } else {
                    Form::Varying(Some(literal.text))
                },
                pieces,
            ));
        }
        if let Some(set) = self.class_of(atom, span) {
            return Ok(leaf(
                Form::Varying(None),
                vec![self.blocks(&set, span, None)],
            ));
        }
        if let Some((pattern, _)) = self.spelt_out(atom, span) {
            return self.difference(&pattern);
        }
        if let Atom::Name(name) = atom
            && let Some(exceptions) = self.roles.wildcards.get(name.as_str())
        {
            return Ok(leaf(Form::Varying(None), vec![self.all_but(exceptions)?]));
        }
        let (form, id) = match atom {
            Atom::Name(name) => match self.rules.get(name.as_str()) {
                Some(&rule) => return Ok(ExprKind::Atom(Term::Call(rule))),
                None if self.lookaheads > 0 && name == Item::END_OF_INPUT => {
                    (Form::Named(TokenId::END), TokenId::END)
                }
                None => self.named(name, span).map(|id| (Form::Named(id), id))?,
            },
            _ => (Form::Varying(None), self.anonymous(atom, span)?),
        };
        let kind = leaf(form, vec![vec![id]]);
        let optional = self.tokens[id]
            .pattern
            .as_ref()
            .is_some_and(Pattern::matches_empty);
        Ok(if optional && !self.is_standalone {
            Expr::option(Expr::new(kind, span), span).kind
        } else {
            kind
        })
    }

    /// The pattern of a subtraction that is read character by character, and its classes.
    fn spelt_out(&mut self, atom: &Atom, span: Span) -> Option<(Pattern, Vec<CharSet>)> {
        let Atom::Except(kept, _) = atom else {
            return None;
        };
        let grammar = self.roles.grammar;
        let is_token = |&(name, _): &(&str, Span)| !matches!(self.roles.of(name), Role::Rule(_));
        if !grammar.declares(Directive::Characters)
            || grammar.declares(Directive::Skip)
            || kept.names().iter().any(is_token)
        {
            return None;
        }
        let pattern = self.patterns.of(&Expr::atom(atom.clone(), span)).ok()?;
        let classes = difference::classes(
            &pattern,
            &mut self.patterns.limits.budget(Limit::AutomatonSize),
        )?;
        Some((pattern, classes))
    }

    fn difference(&mut self, pattern: &Pattern) -> Result<ExprKind<Term>, Diagnostic> {
        let span = pattern.span;
        let mut size = self.patterns.limits.budget(Limit::AutomatonSize);
        let tokens_of = &mut |set: &CharSet| self.blocks(set, span, None);
        let spelling =
            difference::spelling(pattern, tokens_of, &mut size).map_err(|fault| fault.at(span))?;
        let edges = spelling.states.iter().flat_map(|state| &state.edges);
        let tokens: BTreeSet<TokenId> = edges.map(|&(token, _)| token).collect();
        let leaf = ExprKind::Atom(Term::Leaf(Leaf {
            form: Form::Varying(None),
            pieces: vec![tokens.into_iter().collect()],
            spelling: Some(spelling),
        }));
        // A leaf has at least one character.
        Ok(if pattern.matches_empty() {
            Expr::option(Expr::new(leaf, span), span).kind
        } else {
            leaf
        })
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

    pub(super) fn token(&self, id: TokenId) -> &Token {
        &self.tokens[id]
    }

    pub(super) fn recursive_pieces(&self) -> IndexMap<String, Arc<Piece>> {
        self.patterns.recursive_pieces()
    }

    /// The tokens so far, without the end of the input and the `exceptions`.
    fn all_but(&mut self, exceptions: &[Item]) -> Result<Vec<TokenId>, Diagnostic> {
        let mut left_out = vec![TokenId::END];
        for item in exceptions {
            left_out.push(self.token_of(&atom(item)?, item.span)?);
        }
        let tokens = self.tokens.entries();
        let kept = tokens.filter(|(id, token)| !left_out.contains(id) && !token.is_end_of_input());
        Ok(kept.map(|(id, _)| id).collect())
    }

    fn intern(&mut self, key: Key, make: impl FnOnce() -> Token) -> TokenId {
        *self
            .ids
            .entry(key)
            .or_insert_with(|| self.tokens.push(make()))
    }

    fn literal(&mut self, literal: Literal, span: Span, reservation: Reservation) -> TokenId {
        let name = quoted(&literal.text);
        let kind = TokenKind::Literal(literal.clone());
        let make = || {
            token(
                name,
                span,
                kind,
                Some(Expr::atom(Lexeme::Regex(literal_regex(&literal)), span)),
            )
        };
        let id = self.intern(Key::of_literal(literal.clone()), make);
        if reservation == Reservation::Reserved {
            self.tokens[id].reservation = reservation;
        }
        id
    }

    /// The tokens for one character of `set`, which may be the whole of `literal`.
    fn blocks(&mut self, set: &CharSet, span: Span, literal: Option<&Literal>) -> Vec<TokenId> {
        let whole = literal.is_some() && self.cut == Cut::Single;
        let reservation = if whole {
            Reservation::Reserved
        } else {
            Reservation::None
        };
        let tokens = self.alphabet.cut(set).into_iter().map(|index| {
            let block = self.alphabet.blocks[index].clone();
            if let Some(text) = block
                .literal()
                .and_then(|bytes| String::from_utf8(bytes).ok())
            {
                return self.literal(Literal::exact(text), span, reservation);
            }
            let name = class_name(&block);
            let pattern = Expr::atom(Lexeme::Regex(Hir::class(Class::Unicode(block))), span);
            self.intern(Key::Block(index), || {
                token(name, span, TokenKind::Anonymous, Some(pattern))
            })
        });
        tokens.collect()
    }

    fn named(&mut self, name: &str, used: Span) -> Result<TokenId, Diagnostic> {
        let key = Key::Named(name.to_owned());
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        let span = self
            .roles
            .rules
            .get(name)
            .map_or(used, |rule| rule.name.span);
        let has_definition = (self.roles.rules.get(name)).is_some_and(|rule| !is_prose(rule));
        let (kind, pattern) = match self.roles.tokens.get(name) {
            _ if !has_definition && self.roles.made_by_modes.contains(name) => {
                (TokenKind::Named, None)
            }
            Some(Directive::External) => (TokenKind::External, None),
            Some(Directive::Indent) => (TokenKind::Named, None),
            Some(Directive::Space) => (
                TokenKind::Space,
                self.pattern(Atom::Name(name.to_owned()), span)?,
            ),
            _ => (
                TokenKind::Named,
                self.pattern(Atom::Name(name.to_owned()), span)?,
            ),
        };
        let matches_empty = pattern.as_ref().is_some_and(Pattern::matches_empty);
        if kind == TokenKind::Named && matches_empty && !self.is_standalone {
            return Err(Diagnostic::error(format!("the token `{name}` matches the empty text"))
                .at(span)
                .help(format!("let it match at least one character and write `[ {name} ]` where it may be absent"))
                .help(format!("if it is white space, declare `%skip {name}` or `%space {name}`")));
        }
        let is_word = kind == TokenKind::Named
            && self
                .roles
                .rules
                .get(name)
                .is_some_and(|rule| is_word(&rule.body));
        let reservation = if is_word {
            Reservation::Reserved
        } else {
            Reservation::None
        };
        Ok(self.intern(key, || Token {
            reservation,
            ..token(name.to_owned(), span, kind, pattern)
        }))
    }

    fn anonymous(&mut self, atom: &Atom, span: Span) -> Result<TokenId, Diagnostic> {
        let (name, key) = match atom {
            Atom::Regex(regex) => (format!("/{regex}/"), Key::Text(regex.clone())),
            Atom::Prose(prose) => (format!("<{prose}>"), Key::Text(prose.clone())),
            Atom::Except(left, _) => (
                format!(
                    "<{} - …>",
                    left.names().first().map_or("text", |name| name.0)
                ),
                Key::Placed(span, atom.to_string()),
            ),
            _ => (
                "<bracketed text>".to_owned(),
                Key::Placed(span, atom.to_string()),
            ),
        };
        let pattern = self.pattern(atom.clone(), span)?;
        Ok(self.intern(key, || token(name, span, TokenKind::Anonymous, pattern)))
    }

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

    /// Keeps the keywords of `rules` reserved, although another start rule is chosen.
    pub(super) fn reserve_literals(&mut self, rules: &[&Rule]) {
        for (atom, span) in rules.iter().flat_map(|rule| rule.body.parsed_atoms()) {
            if let Some(literal) = self
                .literal_of(atom)
                .filter(|literal| self.characters(literal).is_none())
            {
                self.literal(literal, span, Reservation::Reserved);
            }
        }
    }

    pub(super) fn skips(&mut self) -> Result<Vec<Pattern>, Diagnostic> {
        let grammar = self.roles.grammar;
        if ![
            Directive::Skip,
            Directive::Characters,
            Directive::Space,
            Directive::Standalone,
        ]
        .into_iter()
        .any(|one| grammar.declares(one))
        {
            // A token of white space must not lose to a longer run of skipped white space.
            let blank = |token: &Token| token.pattern.as_ref().is_some_and(may_start_blank);
            let regex = if self.tokens.iter().any(blank) {
                r"\s"
            } else {
                r"\s+"
            };
            return Ok(vec![Expr::atom(
                Lexeme::Regex(parse_regex(regex, Span::default(), self.patterns.limits)?),
                Span::default(),
            )]);
        }
        let mut skips = Vec::new();
        for item in grammar.items(Directive::Skip) {
            match self.skip(item) {
                Ok(pattern) => skips.extend(pattern),
                Err(fault) => self.faults.push(fault),
            }
        }
        Ok(skips)
    }

    fn skip(&mut self, item: &Item) -> Result<Option<Pattern>, Diagnostic> {
        let atom = match &item.kind {
            ItemKind::Name(name) if !self.roles.rules.contains_key(name.as_str()) => {
                let name = Name {
                    text: name.clone(),
                    span: item.span,
                };
                return Err(no_such_rule(&name, self.roles.grammar));
            }
            ItemKind::Name(name) => Atom::Name(name.clone()),
            ItemKind::Literal(literal) => Atom::Literal(literal.clone()),
            ItemKind::Regex(regex) => Atom::Regex(regex.clone()),
            ItemKind::Number(_) => {
                return Err(Diagnostic::error("a number cannot be skipped").at(item.span));
            }
        };
        self.pattern(atom, item.span)
    }

    pub(super) fn undefined(&self, warnings: &mut Vec<Diagnostic>) -> Vec<Name> {
        let known: HashSet<&str> = self
            .roles
            .tokens
            .keys()
            .chain(self.roles.rules.keys())
            .copied()
            .collect();
        let unknown = self
            .undefined
            .iter()
            .filter(|(name, _)| !known.contains(name.as_str()));
        for (count, (name, &span)) in unknown.enumerate() {
            let warning =
                Diagnostic::warning(format!("`{name}` is undefined, and counts as a token"))
                    .at(span);
            warnings.push(if count < MOST_SPELLINGS {
                with_spelling(warning, name, self.roles.grammar)
            } else {
                warning
            });
        }
        self.undefined
            .iter()
            .map(|(name, &span)| Name {
                text: name.clone(),
                span,
            })
            .collect()
    }

    pub(super) fn into_tokens(self) -> IdVec<TokenId, Token> {
        self.tokens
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

/// Whether a token's rule only spells a word, as `IF = "if"` does for yacc's `%token IF`.
fn is_word(body: &Expr) -> bool {
    matches!(&body.kind, ExprKind::Atom(Atom::Literal(literal)) if literal.text.contains(char::is_alphabetic))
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
