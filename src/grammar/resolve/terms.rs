//! Resolves the atoms of the rules that are parsed: each becomes a call, or a leaf of tokens.

use std::collections::HashMap;

use super::characters::{Characters, Subtraction, class_of};
use super::roles::Roles;
use super::tokens::TokenTable;
use super::written_modes::atom;
use crate::grammar::{
    Atom, Case, Check, Directive, Expr, ExprKind, Form, Item, Leaf, Literal, Reservation,
    Restriction, Restrictions, Rule, RuleId, Term, TokenId,
};
use crate::source::{Diagnostic, Limits, Span};

pub(super) struct Terms<'r, 'g> {
    roles: &'r Roles<'g>,
    rules: &'r HashMap<&'g str, RuleId>,
    pub(super) tokens: TokenTable<'r, 'g>,
    characters: Characters,
    /// A faulty atom is noted here and left out, so that the faults of the others are found too.
    pub(super) faults: Vec<Diagnostic>,
    pub(super) restrictions: Restrictions,
    /// How many lookaheads are around the expression that is being resolved.
    lookaheads: usize,
}

impl<'r, 'g> Terms<'r, 'g> {
    /// `reached` are the rules that are parsed, and `rules` has their numbers.
    pub(super) fn new(
        roles: &'r Roles<'g>,
        reached: &[&'g Rule],
        rules: &'r HashMap<&'g str, RuleId>,
        limits: &'r Limits,
    ) -> Self {
        let mut tokens = TokenTable::new(roles, limits);
        let characters = Characters::new(reached, &mut tokens);
        Self {
            roles,
            rules,
            tokens,
            characters,
            faults: Vec::new(),
            restrictions: Restrictions::default(),
            lookaheads: 0,
        }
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
        let tokens = &mut self.tokens;
        if let Some(literal) = tokens.literal_of(atom) {
            // `%indent` makes its first token of each line end, so no literal could match one.
            let line_end = self.roles.grammar.items(Directive::Indent).next();
            if let Some(name) = line_end.and_then(|item| item.name().ok())
                && literal.text == "\n"
            {
                let token = tokens.named(name, span)?;
                return Ok(self.one_token(Form::Named(token), token, span));
            }
            return Ok(self.literal(literal, span));
        }
        if let Some(set) = class_of(atom, span, tokens) {
            let members = (self.characters).tokens_of(&set, span, Reservation::None, tokens);
            return Ok(leaf(Form::Varying(None), vec![members]));
        }
        if let Some(subtraction) = Subtraction::of(atom, span, tokens) {
            let leaf = ExprKind::Atom(Term::Leaf(self.characters.leaf_of(&subtraction, tokens)?));
            let pattern = subtraction.pattern;
            // A leaf has at least one character.
            return Ok(if pattern.matches_empty() {
                optional(leaf, pattern.span)
            } else {
                leaf
            });
        }
        let Atom::Name(name) = atom else {
            let token = tokens.anonymous(atom, span)?;
            return Ok(self.one_token(Form::Varying(None), token, span));
        };
        if let Some(exceptions) = self.roles.wildcards.get(name.as_str()) {
            return Ok(leaf(Form::Varying(None), vec![self.all_but(exceptions)?]));
        }
        let token = match self.rules.get(name.as_str()) {
            Some(&rule) => return Ok(ExprKind::Atom(Term::Call(rule))),
            None if self.lookaheads > 0 && name == Item::END_OF_INPUT => TokenId::END,
            None => tokens.named(name, span)?,
        };
        Ok(self.one_token(Form::Named(token), token, span))
    }

    fn literal(&mut self, literal: Literal, span: Span) -> ExprKind<Term> {
        let tokens = &mut self.tokens;
        let pieces = if self.characters.cuts(&literal) {
            self.characters.pieces_of(&literal, span, tokens)
        } else {
            let token = tokens.literal(literal.clone(), span, Reservation::Reserved);
            vec![vec![token]]
        };
        let form = match literal.case {
            Case::Exact => Form::Fixed(literal.text),
            Case::Ignored => Form::Varying(Some(literal.text)),
        };
        leaf(form, pieces)
    }

    /// The leaf for `token`, or an option of it if the token matches the empty text.
    fn one_token(&self, form: Form, token: TokenId, span: Span) -> ExprKind<Term> {
        let leaf = leaf(form, vec![vec![token]]);
        if self.tokens.is_optional(&self.tokens.all[token]) {
            optional(leaf, span)
        } else {
            leaf
        }
    }

    /// The tokens so far, without the end of the input and the `exceptions`.
    fn all_but(&mut self, exceptions: &[Item]) -> Result<Vec<TokenId>, Diagnostic> {
        let mut left_out = vec![TokenId::END];
        for item in exceptions {
            left_out.push(self.tokens.token_of(&atom(item)?, item.span)?);
        }
        let tokens = self.tokens.all.entries();
        let kept = tokens.filter(|(id, token)| !left_out.contains(id) && !token.is_end_of_input());
        Ok(kept.map(|(id, _)| id).collect())
    }

    /// Keeps the keywords of `rules` reserved, although another start rule is chosen.
    pub(super) fn reserve_literals(&mut self, rules: &[&Rule]) {
        for (atom, span) in rules.iter().flat_map(|rule| rule.body.parsed_atoms()) {
            if let Some(literal) = self.tokens.literal_of(atom)
                && !self.characters.cuts(&literal)
            {
                self.tokens.literal(literal, span, Reservation::Reserved);
            }
        }
    }
}

fn leaf(form: Form, pieces: Vec<Vec<TokenId>>) -> ExprKind<Term> {
    ExprKind::Atom(Term::Leaf(Leaf {
        form,
        pieces,
        spelling: None,
    }))
}

fn optional(kind: ExprKind<Term>, span: Span) -> ExprKind<Term> {
    ExprKind::Option(Box::new(Expr::new(kind, span)))
}
