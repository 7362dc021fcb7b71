//! Turns the rules inside a token into its pattern.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use indexmap::IndexMap;
use regex_syntax::hir::{Class, Hir};

use super::regex::parse_regex;
use super::roles::{Role, Roles};
use crate::grammar::matching::char_set;
use crate::grammar::token::Piece;
use crate::grammar::{
    Atom, Bounds, Case, Directive, Expr, ExprKind, Item, Lexeme, Literal, Name, Pattern,
    Restriction, Rule,
};
use crate::source::{Diagnostic, Limit, Limits, Span};

/// Why an expression has no pattern.
pub(super) enum Gap {
    Undefined(Name),
    Fault(Diagnostic),
}

impl From<Diagnostic> for Gap {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(diagnostic)
    }
}

pub(super) struct Patterns<'r, 'g> {
    roles: &'r Roles<'g>,
    pub(super) limits: &'r Limits,
    pieces: HashMap<&'g str, Arc<Piece>>,
    /// The pieces that contain themselves.
    recursive: BTreeSet<&'g str>,
    open: Vec<&'g str>,
    depth: usize,
    /// The greatest depth since the innermost open piece began.
    deepest: usize,
}

impl<'r, 'g> Patterns<'r, 'g> {
    pub(super) fn new(roles: &'r Roles<'g>, limits: &'r Limits) -> Self {
        Self {
            roles,
            limits,
            pieces: HashMap::new(),
            recursive: BTreeSet::new(),
            open: Vec::new(),
            depth: 0,
            deepest: 0,
        }
    }

    pub(super) fn of(&mut self, expr: &Expr) -> Result<Pattern, Gap> {
        self.reach_depth(self.depth + 1, expr.span)?;
        self.depth += 1;
        let pattern = expr.rebuild(
            self,
            |this, atom| this.lexeme(atom, expr.span).map(ExprKind::Atom),
            Self::of,
        );
        self.depth -= 1;
        pattern
    }

    pub(super) fn recursive_pieces(&self) -> IndexMap<String, Arc<Piece>> {
        let names = self.recursive.iter();
        names
            .filter_map(|&name| Some((name.to_owned(), self.pieces.get(name)?.clone())))
            .collect()
    }

    fn reach_depth(&mut self, depth: usize, span: Span) -> Result<(), Diagnostic> {
        self.deepest = self.deepest.max(depth);
        // A level of brackets is up to three levels of expressions.
        self.limits
            .check(Limit::Nesting, depth / 3)
            .map_err(|refusal| refusal.at(span))
    }

    fn lexeme(&mut self, atom: &Atom, span: Span) -> Result<Lexeme, Gap> {
        Ok(match atom {
            Atom::Name(name) => match self.roles.rules.get(name.as_str()) {
                Some(rule) if self.open.contains(&name.as_str()) => self.recursion(rule, span)?,
                None if name == Item::END_OF_INPUT => Lexeme::EndOfInput,
                Some(rule) => Lexeme::Piece(self.piece(rule, span)?),
                None if matches!(self.roles.of(name), Role::Keyword) => {
                    Lexeme::Regex(literal_regex(&self.roles.cases.of(name, Case::Exact)))
                }
                None => {
                    return Err(Gap::Undefined(Name {
                        text: name.clone(),
                        span,
                    }));
                }
            },
            Atom::Literal(literal) => Lexeme::Regex(literal_regex(
                &self.roles.cases.of(&literal.text, literal.case),
            )),
            Atom::Class(set) => Lexeme::Regex(Hir::class(Class::Unicode(set.clone()))),
            Atom::Regex(regex) => Lexeme::Regex(parse_regex(regex, span, self.limits)?),
            Atom::Except(left, right) => {
                Lexeme::Except(Box::new([self.of(left)?, self.of(right)?]))
            }
            Atom::Prose(prose) => {
                return Err(Gap::Undefined(Name {
                    text: self.open.last().map_or(&**prose, |rule| rule).into(),
                    span,
                }));
            }
            Atom::Nested { open, close }
                if open.is_empty() || close.is_empty() || open == close =>
            {
                return Err(Diagnostic::error("`%nested` needs two different brackets")
                    .at(span)
                    .into());
            }
            Atom::Nested { open, close } => Lexeme::Nested {
                open: open.clone(),
                close: close.clone(),
            },
            Atom::Fenced(fence)
                if [fence.open.concat(), fence.close.concat()].contains(&String::new())
                    || fence.fill.is_empty() =>
            {
                return Err(
                    Diagnostic::error("`%fenced` needs an opener, a fill and a closer")
                        .at(span)
                        .into(),
                );
            }
            Atom::Fenced(fence) => Lexeme::Fenced(fence.clone()),
            Atom::Restriction(Restriction::Lookahead(polarity, operand)) => {
                Lexeme::Lookahead(*polarity, Box::new(self.of(operand)?))
            }
            // Expansion leaves only the guards that fail.
            Atom::Restriction(Restriction::Guard(_)) => Lexeme::Regex(Hir::fail()),
            Atom::Instance(_) | Atom::Restriction(Restriction::SameLine) => {
                return Err(Diagnostic::error("this cannot stand in a token")
                    .at(span)
                    .into());
            }
        })
    }

    /// A use of `rule` inside itself.
    fn recursion(&mut self, rule: &'g Rule, used: Span) -> Result<Lexeme, Diagnostic> {
        let name = &rule.name.text;
        if self.roles.grammar.declares(Directive::Standalone) {
            self.recursive.insert(name);
            return Ok(Lexeme::Recursion(name.clone()));
        }
        let message = format!("`{name}` contains itself, so it is not regular");
        Err(Diagnostic::error(message)
            .label(used, "the recursion is here")
            .note("tokens, skipped text and the two sides of a subtraction must be regular")
            .help("write the recursion as a loop, or use `%nested(\"(*\", \"*)\")` for brackets that nest"))
    }

    fn piece(&mut self, rule: &'g Rule, used: Span) -> Result<Arc<Piece>, Gap> {
        let name = rule.name.text.as_str();
        if let Some(piece) = self.pieces.get(name).cloned() {
            self.reach_depth(self.depth + piece.height, used)?;
            return Ok(piece);
        }
        self.open.push(name);
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let pattern = self.of(&recursion_as_loops(rule));
        let height = self.deepest - self.depth;
        self.deepest = self.deepest.max(outer);
        self.open.pop();
        let piece = Arc::new(Piece::new(pattern?, height));
        self.pieces.insert(name, piece.clone());
        Ok(piece)
    }
}

/// `A = A x | y A | z` is `{ y } z { x }`, and `A = y [ A ]` is `{ y } y`.
fn recursion_as_loops(rule: &Rule) -> Expr {
    let is_self = |item: &Expr| matches!(&item.kind, ExprKind::Atom(Atom::Name(name)) if *name == rule.name.text);
    let span = rule.body.span;
    let mut before = Vec::new();
    let mut middle = Vec::new();
    let mut after = Vec::new();
    for alternative in rule.body.alternatives() {
        match alternative.items() {
            [first, rest @ ..] if is_self(first) => after.push(Expr::sequence(rest.to_vec(), span)),
            [rest @ .., last] if is_self(last) => before.push(Expr::sequence(rest.to_vec(), span)),
            [rest @ .., last] if matches!(&last.kind, ExprKind::Option(body) if is_self(body)) => {
                before.push(Expr::sequence(rest.to_vec(), span));
                middle.push(Expr::sequence(rest.to_vec(), span));
            }
            _ => middle.push(alternative.clone()),
        }
    }
    if middle.is_empty() || before.is_empty() && after.is_empty() {
        return rule.body.clone();
    }
    let star = |all| Expr::repeat(Expr::choice(all, span), Bounds::STAR, span);
    let mut items = Vec::new();
    if !before.is_empty() {
        items.push(star(before));
    }
    items.push(Expr::choice(middle, span));
    if !after.is_empty() {
        items.push(star(after));
    }
    Expr::sequence(items, span)
}

pub(super) fn literal_regex(literal: &Literal) -> Hir {
    match literal.case {
        Case::Exact => Hir::literal(literal.text.as_bytes()),
        Case::Ignored => Hir::concat(
            literal
                .text
                .chars()
                .map(|c| Hir::class(Class::Unicode(char_set(c, literal.case))))
                .collect(),
        ),
    }
}
