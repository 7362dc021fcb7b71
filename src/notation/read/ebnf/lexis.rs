//! Works out which rules are tokens, in a grammar that has classes of characters.
//!
//! Such a grammar either spells out its white space, as XML does, or has terminals, between which
//! white space is free. The terminals follow a heading, or are known by their look: a name in
//! capitals, a class, or a loop over single characters.

use rustc_hash::FxHashSet;

use super::conventions::Conventions;
use super::scan::Scan;
use super::token::Kind;
use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar, Name, Origin, Rule};
use crate::notation::dialect::traits::Blanks;
use crate::notation::kind::Notation;
use crate::notation::read::reader::Reader;
use crate::notation::roots::Calls;
use crate::notation::survey::{
    bottom_up, literals, named_white_space, reachable, spells_white_space,
};
use crate::source::{Diagnostic, Span};

/// The comment above the terminals.
pub(crate) const TERMINALS: &str = "/* Productions for terminals */";
/// The comment that says that no white space is free: in all rules if it stands above the first,
/// and else in the rule that it follows.
pub(crate) const EXPLICIT_SPACE: &str = "/* ws: explicit */";

/// Where a grammar's tokens are.
pub(crate) enum Lexis {
    /// There are none, as this place shows.
    Characters(Span),
    Tokens(Vec<Name>),
}

/// Declares the tokens, or that there are none.
pub(super) fn declare(reader: &mut Reader, scan: &Scan, conventions: &Conventions) {
    let excerpt = reader.excerpt;
    let grammar = &reader.reading.grammar;
    let Some(start) = grammar.rules.first().map(|rule| rule.name.span) else {
        return;
    };
    let is_note = |text: &str| text.replace(' ', "") == EXPLICIT_SPACE.replace(' ', "");
    let comments = scan.comments.iter().map(|comment| comment.range.clone());
    let notes = comments.filter(|range| is_note(&excerpt.text()[range.clone()]));
    let (on_all, on_rules): (Vec<Span>, Vec<Span>) = notes
        .map(|range| excerpt.span(range))
        .partition(|&note| note < start);
    let heading = scan
        .terminals_heading
        .map(|start| excerpt.span(start..start));
    let has_classes = scan.tokens().any(|token| token.kind == Kind::Class);
    let is_w3c = reader.given.unwrap_or(conventions.notation()) == Notation::W3c;

    let inferred = match on_all.first() {
        Some(&note) => Lexis::Characters(note),
        None if has_classes || is_w3c || heading.is_some() => lexis(grammar, heading),
        None => Lexis::Tokens(Vec::new()),
    };
    let blanks = match inferred {
        Lexis::Characters(_) => Blanks::Explicit,
        Lexis::Tokens(_) => Blanks::Skipped,
    };
    let tokens = match (reader.decide(blanks), inferred) {
        (Blanks::Explicit, Lexis::Characters(span)) => {
            return reader.declare(Directive::Characters, Vec::new(), span);
        }
        (Blanks::Explicit, _) => return reader.declare(Directive::Characters, Vec::new(), start),
        (Blanks::Skipped, Lexis::Tokens(names)) => names,
        (Blanks::Skipped, _) => Survey::new(&reader.reading.grammar, heading).tokens(),
    };
    let noted = noted_rules(reader, &on_rules, heading);
    reader.declare_names(
        Directive::Token,
        [tokens, noted.clone()].concat(),
        Origin::Inferred,
    );
    // A token such as `"*" | Name ":*"` must not make a keyword of the literal `"*"`.
    reader.declare_names(Directive::Contextual, noted, Origin::Inferred);
}

/// The rules that become tokens because a note forbids white space in them.
fn noted_rules(reader: &mut Reader, notes: &[Span], heading: Option<Span>) -> Vec<Name> {
    let grammar = &reader.reading.grammar;
    let survey = Survey::new(grammar, heading);
    let used = survey.used_by_syntax();
    let mut tokens = Vec::new();
    let mut recursive = Vec::new();
    for &note in notes {
        let before = grammar.rules.partition_point(|rule| rule.name.span < note);
        let rule = &grammar.rules[before.saturating_sub(1)];
        let name = rule.name.text.as_str();
        if survey.is_terminal(rule) || !used.contains(name) || before <= 1 {
            continue;
        }
        match survey.spelt_out.contains(name) {
            true => tokens.push(rule.name.clone()),
            false => recursive.push(rule.name.clone()),
        }
    }
    recursive.dedup();
    for name in recursive {
        let message = format!(
            "`{}` forbids white space, but has recursion or prose and so is no token",
            name.text
        );
        let warning = Diagnostic::warning(message).at(name.span);
        reader.warn_of_guess(warning, Blanks::Skipped, "white space may be skipped in it");
    }
    tokens.dedup();
    tokens
}

/// What the rules tell of their tokens. The terminals follow `heading`, if there is one.
pub(crate) fn lexis(grammar: &Grammar, heading: Option<Span>) -> Lexis {
    let survey = Survey::new(grammar, heading);
    match survey.explicit_space().filter(|_| heading.is_none()) {
        Some(span) => Lexis::Characters(span),
        None => Lexis::Tokens(survey.tokens()),
    }
}

struct Survey<'g> {
    grammar: &'g Grammar,
    heading: Option<Span>,
    /// The rules that lead to no recursion.
    regular: FxHashSet<&'g str>,
    /// Those of them that lead to no prose and no undefined name either.
    spelt_out: FxHashSet<&'g str>,
    /// The rules that match one character, and lead to a class.
    characters: FxHashSet<&'g str>,
    /// The rules that repeat characters and may be empty, as the text of a string does.
    contents: FxHashSet<&'g str>,
    /// The literals of the rules that are not named in capitals.
    literals: FxHashSet<&'g str>,
}

impl<'g> Survey<'g> {
    fn new(grammar: &'g Grammar, heading: Option<Span>) -> Self {
        let mut survey = Self {
            grammar,
            heading,
            regular: FxHashSet::default(),
            spelt_out: FxHashSet::default(),
            characters: FxHashSet::default(),
            contents: FxHashSet::default(),
            literals: literals(grammar.rules.iter().filter(|rule| !in_capitals(rule))),
        };
        for rule in bottom_up(grammar) {
            let name = rule.name.text.as_str();
            survey.regular.insert(name);
            let has_prose = rule
                .body
                .atoms()
                .iter()
                .any(|(atom, _)| matches!(atom, Atom::Prose(_)));
            if !has_prose
                && rule
                    .body
                    .names()
                    .iter()
                    .all(|(used, _)| survey.spelt_out.contains(used))
            {
                survey.spelt_out.insert(name);
            }
            if survey.is_character(&rule.body) {
                survey.characters.insert(name);
            }
            // A word in which no atom is allowed is the empty one.
            let may_be_empty = || rule.body.has_word(&|_| false);
            if survey.repeats_characters(&rule.body) && may_be_empty() {
                survey.contents.insert(name);
            }
        }
        survey
    }

    /// Whether `expr` is a choice of single characters, some of them from a class.
    fn is_character(&self, expr: &Expr) -> bool {
        let is_single = |one: &Expr| match &one.kind {
            ExprKind::Atom(Atom::Literal(literal)) => literal.text.chars().count() == 1,
            _ => self.is_class(one),
        };
        let alternatives = expr.alternatives();
        alternatives.iter().all(is_single) && alternatives.iter().any(|one| self.is_class(one))
    }

    fn is_class(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Atom(Atom::Class(_)) => true,
            ExprKind::Atom(Atom::Name(name)) => self.characters.contains(name.as_str()),
            _ => false,
        }
    }

    /// Whether `expr` has a loop such as `digit+`, in which no blank can be meant.
    fn repeats_characters(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Repeat(body, _)
                if body.alternatives().iter().any(|one| self.is_class(one)) =>
            {
                true
            }
            _ => expr
                .children()
                .into_iter()
                .any(|child| self.repeats_characters(child)),
        }
    }

    /// Whether `expr` is like the `"<" text ">"` beside `text ::= [a-z]*`.
    ///
    /// That `text` may be empty, and so can be no token by itself.
    fn encloses_contents(&self, expr: &Expr) -> bool {
        let [open, inner, close] = expr.items() else {
            return false;
        };
        let ExprKind::Atom(Atom::Name(name)) = &inner.kind else {
            return false;
        };
        open.is_literal() && close.is_literal() && self.contents.contains(name.as_str())
    }

    /// Whether `rule` is a choice of literals, one of which is a keyword of another rule.
    ///
    /// A keyword is reserved, so a token with these alternatives would never match that one.
    fn lists_keywords(&self, rule: &Rule) -> bool {
        let is_keyword = |text: &&str| {
            text.len() > 1 && text.chars().all(char::is_alphabetic) && self.literals.contains(text)
        };
        let alternatives = rule.body.alternatives();
        alternatives.len() > 1
            && alternatives.iter().all(Expr::is_literal)
            && literals([rule].into_iter()).iter().any(is_keyword)
    }

    fn is_terminal(&self, rule: &Rule) -> bool {
        if !rule.parameters.symbols().is_empty() {
            return false;
        }
        if let Some(heading) = self.heading {
            return rule.name.span > heading;
        }
        let capitals_tell = self
            .grammar
            .rules
            .first()
            .is_some_and(|start| !in_capitals(start));
        let atoms = rule.body.atoms();
        let has_class = atoms
            .iter()
            .any(|(atom, _)| matches!(atom, Atom::Class(_) | Atom::Except(..)));
        let alternatives = rule.body.alternatives();
        let is_lexical = has_class
            || (capitals_tell && in_capitals(rule) && !self.lists_keywords(rule))
            || self.repeats_characters(&rule.body)
            || alternatives.iter().all(|one| self.encloses_contents(one));
        is_lexical && self.regular.contains(rule.name.text.as_str())
    }

    /// The start rule, and the rules that are no terminals.
    fn syntax(&self) -> impl Iterator<Item = &'g Rule> {
        let rules = self.grammar.rules.iter().enumerate();
        rules
            .filter(|(index, rule)| *index == 0 || !self.is_terminal(rule))
            .map(|(_, rule)| rule)
    }

    fn used_by_syntax(&self) -> FxHashSet<&'g str> {
        let names = self.syntax().flat_map(|rule| rule.body.names());
        names.map(|(name, _)| name).collect()
    }

    fn rules_used_by_syntax(&self) -> impl Iterator<Item = &'g Rule> + use<'g> {
        let used = self.used_by_syntax();
        let rules = self.grammar.rules.iter().skip(1);
        rules.filter(move |rule| used.contains(rule.name.text.as_str()))
    }

    fn tokens(&self) -> Vec<Name> {
        let terminals = self
            .rules_used_by_syntax()
            .filter(|rule| self.is_terminal(rule));
        terminals.map(|rule| rule.name.clone()).collect()
    }

    /// The syntax without the rules that stand apart from the language, as a list of its tokens does.
    fn main_syntax(&self) -> Vec<&'g Rule> {
        let calls = Calls::new(self.grammar);
        let starts = calls.likely_starts(None);
        let main = starts.first().filter(|start| 2 * start.reach > calls.len());
        let Some(main) = main else {
            return self.syntax().collect();
        };
        let reached = reachable(self.grammar, [main.name]);
        let is_reached = |rule: &&Rule| reached.contains(rule.name.text.as_str());
        self.syntax().filter(is_reached).collect()
    }

    /// A place where the syntax spells out white space.
    fn explicit_space(&self) -> Option<Span> {
        let syntax = self.main_syntax();
        let is_blank = |atom: &Atom| matches!(atom, Atom::Literal(literal) if literal.text == " ");
        let mut atoms = syntax.iter().flat_map(|rule| rule.body.atoms());
        if let Some((_, span)) = atoms.find(|(atom, _)| is_blank(atom)) {
            return Some(span);
        }
        let names = syntax.iter().flat_map(|rule| rule.body.names());
        let used: FxHashSet<&str> = names.map(|(name, _)| name).collect();
        let mut rules = self.grammar.rules.iter().skip(1);
        let space = rules
            .find(|rule| used.contains(rule.name.text.as_str()) && spells_white_space(&rule.body));
        space
            .map(|rule| rule.name.span)
            .or_else(|| named_white_space(self.grammar, syntax.into_iter()))
    }
}

fn in_capitals(rule: &Rule) -> bool {
    !rule.name.text.contains(char::is_lowercase)
}
