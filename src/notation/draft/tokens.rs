//! Which rules look like tokens.

use rustc_hash::FxHashSet;

use super::text::{Draft, Topic, listed};
use super::words::{self, is_word};
use crate::grammar::{Atom, Bounds, Directive, Expr, ExprKind, Grammar, Rule};
use crate::notation::survey::{bottom_up, declared, is_pattern, reachable_up_to};

/// A rule whose name ends with one of these is a token, if it is made of tokens.
const TOKEN_WORDS: [&str; 8] = [
    "literal", "lit", "number", "numeral", "integer", "real", "float", "string",
];

/// A choice of more letters or digits than this is a class of characters, whatever its name.
const FEW_LETTERS: usize = 5;

pub(super) type Names<'g> = FxHashSet<&'g str>;

pub(super) fn names(grammar: &Grammar) -> impl Iterator<Item = &str> {
    grammar.rules.iter().map(|rule| rule.name.text.as_str())
}

pub(super) fn rules_among<'g>(
    grammar: &'g Grammar,
    names: &Names,
) -> impl Iterator<Item = &'g Rule> {
    let rules = grammar.rules.iter();
    rules.filter(|rule| names.contains(rule.name.text.as_str()))
}

/// Declares the tokens, unless the grammar does. Gives the names that stand outside of all tokens.
pub(super) fn draft_tokens<'g>(
    draft: &mut Draft,
    grammar: &'g Grammar,
    starts: &[&'g str],
) -> Names<'g> {
    let mut lexical: Names = declared(grammar, Directive::Token).collect();
    let is_declared = grammar.declares(Directive::Token);
    if !is_declared {
        lexical = lexical_rules(grammar);
    }
    lexical.retain(|name| !starts.contains(name));
    let mut parsed = reachable_up_to(grammar, starts.iter().copied(), |name| {
        lexical.contains(name)
    });
    let tokens = names(grammar).filter(|name| lexical.contains(name) && parsed.contains(name));
    let comment = "These rules look like tokens: no white space may come within them.";
    if !is_declared {
        draft.add(Topic::Tokens, comment, listed("%token", tokens));
    }
    parsed.retain(|name| !lexical.contains(name));
    parsed
}

/// The rules that spell a word character by character.
pub(super) fn lexical_rules(grammar: &Grammar) -> Names<'_> {
    let mut plain = grammar.clone();
    plain.rules.iter_mut().for_each(make_loop_of_recursion);
    let lexical = lexical_rules_without_recursion(&plain);
    names(grammar)
        .filter(|name| lexical.contains(name))
        .collect()
}

/// Plain BNF spells a word as `word ::= letter | word letter`. This makes `letter | letter+` of
/// that, which is not the same language, but has the same look as a token with a loop.
fn make_loop_of_recursion(rule: &mut Rule) {
    let ExprKind::Choice(alternatives) = &mut rule.body.kind else {
        return;
    };
    let is_name = |item: &Expr| matches!(item.kind, ExprKind::Atom(Atom::Name(_)));
    let is_itself = |item: &Expr| matches!(&item.kind, ExprKind::Atom(Atom::Name(name)) if *name == rule.name.text);
    for alternative in alternatives {
        let other = match alternative.items() {
            [first, last] if is_itself(first) && is_name(last) => last.clone(),
            [first, last] if is_itself(last) && is_name(first) => first.clone(),
            _ => continue,
        };
        *alternative = Expr::repeat(other, Bounds::PLUS, alternative.span);
    }
}

fn lexical_rules_without_recursion(grammar: &Grammar) -> Names<'_> {
    let mut kinds = Kinds {
        defined: names(grammar).collect(),
        ..Kinds::default()
    };
    for rule in bottom_up(grammar) {
        if !is_pattern(&rule.body) || is_character_name(&rule.name.text) {
            kinds.classify(rule);
        }
    }
    // No token may match the empty text.
    kinds.lexical.difference(&kinds.nullable).copied().collect()
}

/// What is known of the rules so far. Each rule is classified after those that it uses.
#[derive(Default)]
struct Kinds<'g> {
    defined: Names<'g>,
    /// Those that match one character.
    characters: Names<'g>,
    /// Those that look like tokens.
    lexical: Names<'g>,
    /// Those that lead to characters, with no keyword on the way.
    above_characters: Names<'g>,
    /// Those that match text between quotes.
    strings: Names<'g>,
    nullable: Names<'g>,
}

impl<'g> Kinds<'g> {
    fn classify(&mut self, rule: &'g Rule) {
        let name = rule.name.text.as_str();
        let alternatives = rule.body.alternatives();
        let atoms: Vec<&Atom> = rule
            .body
            .atoms()
            .into_iter()
            .map(|(atom, _)| atom)
            .collect();
        let is_among =
            |atom: &Atom, set: &Names| matches!(atom, Atom::Name(used) if set.contains(&**used));

        let is_named_token = words::ends_with(name, &TOKEN_WORDS);
        // A number may also be a word such as `inf`.
        let has_keyword = alternatives
            .iter()
            .any(|one| holds_keyword(one) && !(is_named_token && is_atom(one)));
        let has_character = atoms.iter().any(|atom| self.is_character(atom, name));
        let leads_to_characters = atoms
            .iter()
            .any(|atom| is_among(atom, &self.above_characters));
        let only_joins_tokens = alternatives.iter().all(is_atom)
            || atoms.iter().all(|atom| is_among(atom, &self.strings));

        if rule.body.has_word(&|atom| is_among(atom, &self.nullable)) {
            self.nullable.insert(name);
        }
        if !has_keyword && (has_character || leads_to_characters) {
            self.above_characters.insert(name);
        }
        if self.is_class(rule, &atoms) {
            self.characters.insert(name);
        } else if alternatives.iter().all(is_in_quotes) {
            self.strings.insert(name);
            self.lexical.insert(name);
        } else if !has_keyword
            && (has_character || (leads_to_characters && is_named_token && !only_joins_tokens))
        {
            self.lexical.insert(name);
        }
    }

    /// Whether `atom` stands for one of many characters. It is a part of the rule `owner`.
    fn is_character(&self, atom: &Atom, owner: &str) -> bool {
        match atom {
            Atom::Name(name) if self.defined.contains(&**name) => self.characters.contains(&**name),
            Atom::Name(name) => is_character_name(name),
            Atom::Prose(_) | Atom::Regex(_) => is_character_name(owner),
            _ => matches!(atom, Atom::Class(_) | Atom::Except(..)),
        }
    }

    /// Whether `rule` is a choice of characters, and not one of a few operators.
    fn is_class(&self, rule: &Rule, atoms: &[&Atom]) -> bool {
        let name = &rule.name.text;
        let (classes, others): (Vec<&Atom>, Vec<&Atom>) =
            atoms.iter().partition(|atom| self.is_character(atom, name));
        let singles: Option<Vec<char>> = others.into_iter().map(single_character).collect();
        let Some(singles) = singles else { return false };
        let letters = singles.into_iter().filter(|c| c.is_alphanumeric()).count();
        rule.body.alternatives().iter().all(is_atom)
            && (!classes.is_empty()
                || letters > FEW_LETTERS
                || (letters > 1 && is_character_name(name)))
    }
}

fn is_atom(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Atom(_))
}

fn single_character(atom: &Atom) -> Option<char> {
    match atom {
        Atom::Literal(literal) => literal.text.parse().ok(),
        _ => None,
    }
}

fn holds_keyword(expr: &Expr) -> bool {
    let mut atoms = expr.atoms().into_iter();
    atoms.any(|(atom, _)| matches!(atom, Atom::Literal(literal) if is_word(&literal.text)))
}

fn is_character_name(name: &str) -> bool {
    words::has(
        name,
        &["letter", "digit", "character", "characters", "char"],
    )
}

/// Whether `expr` is something between two equal quote marks.
fn is_in_quotes(expr: &Expr) -> bool {
    let quote = |item: &Expr| match &item.kind {
        ExprKind::Atom(Atom::Literal(literal)) => {
            literal.text.chars().next().filter(|c| "\"'`".contains(*c))
        }
        _ => None,
    };
    let [open, _, .., close] = expr.items() else {
        return false;
    };
    quote(open).is_some() && quote(open) == quote(close)
}
