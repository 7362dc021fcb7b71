//! Which rules look like the start, like tokens, or like skipped text.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::words;
use crate::grammar::{Atom, Expr, ExprKind, Grammar, Rule};
use crate::notation::survey::{bottom_up, is_pattern, reachable, spells_white_space};

/// The likeliest start rule, and then the other rules that none uses and that lead far.
pub(super) fn start_rules(grammar: &Grammar) -> Vec<&str> {
    const MOST_TRIED: usize = 200;
    let uses = grammar.rules.iter().flat_map(|rule| {
        rule.body
            .names()
            .into_iter()
            .filter(|(name, _)| *name != rule.name.text)
    });
    let used: FxHashSet<&str> = uses.map(|(name, _)| name).collect();
    let names = grammar
        .rules
        .iter()
        .filter(|rule| !is_pattern(&rule.body))
        .map(|rule| rule.name.text.as_str());
    let roots = names
        .enumerate()
        .filter(|(index, name)| *index == 0 || !used.contains(name))
        .take(MOST_TRIED);
    let mut roots: Vec<(usize, &str)> = roots
        .map(|(_, name)| (reachable(grammar, [name]).len(), name))
        .collect();
    let most = roots
        .iter()
        .map(|(reach, _)| *reach)
        .max()
        .unwrap_or_default();
    roots.retain(|(reach, _)| 4 * reach >= most);
    // Of those that lead about as far, the earliest wins, if no rule uses it.
    roots.sort_by_key(|(reach, name)| {
        (
            10 * reach < 8 * most,
            used.contains(name),
            Reverse(*reach.min(&(most * 8 / 10))),
        )
    });
    roots
        .into_iter()
        .enumerate()
        .filter(|(index, (_, name))| *index == 0 || !used.contains(name))
        .map(|(_, (_, name))| name)
        .collect()
}

/// The rules that spell a word character by character.
pub(super) fn lexical_rules(grammar: &Grammar) -> FxHashSet<&str> {
    const TOKEN_WORDS: [&str; 8] = [
        "literal", "lit", "number", "numeral", "integer", "real", "float", "string",
    ];
    let defined: FxHashSet<&str> = grammar
        .rules
        .iter()
        .map(|rule| rule.name.text.as_str())
        .collect();
    let [mut characters, mut lexical, mut above_lexical, mut strings]: [FxHashSet<&str>; 4] =
        Default::default();
    for rule in bottom_up(grammar)
        .into_iter()
        .filter(|rule| !is_pattern(&rule.body) || is_character_name(&rule.name.text))
    {
        let name = rule.name.text.as_str();
        let is_character = |name: &str| {
            characters.contains(name) || (!defined.contains(name) && is_character_name(name))
        };
        let spells = |atom: &Atom| match atom {
            Atom::Name(name) => is_character(name),
            Atom::Prose(_) | Atom::Regex(_) => is_character_name(name),
            atom => matches!(atom, Atom::Class(_) | Atom::Except(..)),
        };
        let atoms = rule.body.atoms();
        let is_atom = |one: &Expr| matches!(one.kind, ExprKind::Atom(_));
        let only_atoms = rule.body.alternatives().iter().all(is_atom);
        let single = |atom: &Atom| {
            if let Atom::Literal(literal) = atom {
                literal.text.parse::<char>().ok()
            } else {
                None
            }
        };
        let letters = atoms
            .iter()
            .filter(|(atom, _)| single(atom).is_some_and(char::is_alphanumeric))
            .count();
        let any_spells = atoms.iter().any(|(atom, _)| spells(atom));
        let holds_keyword = |one: &Expr| {
            one.atoms()
                .iter()
                .any(|(atom, _)| matches!(atom, Atom::Literal(literal) if is_word(&literal.text)))
        };
        let is_named_token = words::ends_with(name, &TOKEN_WORDS);
        // A number may also be a word such as `inf`.
        let has_keyword = rule
            .body
            .alternatives()
            .iter()
            .any(|one| holds_keyword(one) && !(is_named_token && is_atom(one)));
        let only_strings = atoms
            .iter()
            .all(|(atom, _)| matches!(atom, Atom::Name(name) if strings.contains(&**name)));
        let uses_lexical = atoms.iter().any(
            |(atom, _)| matches!(atom, Atom::Name(name) if above_lexical.contains(name.as_str())),
        );
        above_lexical.extend((!has_keyword && (any_spells || uses_lexical)).then_some(name));
        if only_atoms
            && atoms
                .iter()
                .all(|(atom, _)| spells(atom) || single(atom).is_some())
            && (any_spells || letters > 5 || (letters > 1 && is_character_name(name)))
        {
            characters.insert(name);
        } else if rule.body.alternatives().iter().all(is_quoted_run) {
            strings.insert(name);
            lexical.insert(name);
        } else if !has_keyword
            && (any_spells || (uses_lexical && is_named_token && !only_atoms && !only_strings))
        {
            lexical.insert(name);
        }
    }
    lexical
}

/// Whether `expr` is a repetition between two equal quote marks.
fn is_quoted_run(expr: &Expr) -> bool {
    let quote = |item: &Expr| match &item.kind {
        ExprKind::Atom(Atom::Literal(literal)) => {
            literal.text.chars().next().filter(|c| "\"'`".contains(*c))
        }
        _ => None,
    };
    matches!(expr.items(), [open, run, close]
        if quote(open).is_some() && quote(open) == quote(close) && matches!(run.kind, ExprKind::Repeat(..)))
}

/// `grammar` with prose for each body that is a sentence, and so was read as a row of names.
pub(super) fn with_sentences_as_prose(grammar: &Grammar) -> Grammar {
    const TELLING: [&str; 8] = ["a", "an", "the", "any", "except", "that", "which", "see"];
    let defined: FxHashSet<&str> = grammar
        .rules
        .iter()
        .map(|rule| rule.name.text.as_str())
        .collect();
    let mut plain = grammar.clone();
    for rule in &mut plain.rules {
        let words: Vec<&str> = rule
            .body
            .names()
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        let unknown = || words.iter().filter(|word| !defined.contains(*word));
        let is_row = rule
            .body
            .items()
            .iter()
            .all(|item| matches!(item.kind, ExprKind::Atom(_)));
        if is_row
            && unknown().count() > 2.max(words.len() / 2)
            && unknown().any(|word| TELLING.contains(word))
        {
            rule.body = Expr::atom(Atom::Prose(rule.body.to_string()), rule.body.span);
        }
    }
    plain
}

fn is_character_name(name: &str) -> bool {
    words::has(
        name,
        &["letter", "digit", "character", "characters", "char"],
    )
}

fn is_word(text: &str) -> bool {
    text.len() > 1 && text.chars().all(char::is_alphabetic)
}

/// Whether the grammar puts its keywords in quotes, so that a name is none.
pub(super) fn quotes_keywords(grammar: &Grammar) -> bool {
    let atoms = grammar.rules.iter().flat_map(|rule| rule.body.atoms());
    atoms
        .into_iter()
        .any(|(atom, _)| matches!(atom, Atom::Literal(literal) if is_word(&literal.text)))
}

/// The rules for comments that `starts` do not lead to, and that a lexer can match.
pub(super) fn skipped_rules<'a>(grammar: &'a Grammar, starts: &[&'a str]) -> Vec<&'a str> {
    let reached = reachable(grammar, starts.iter().copied());
    let defined: FxHashSet<&str> = grammar
        .rules
        .iter()
        .map(|rule| rule.name.text.as_str())
        .collect();
    let regular: FxHashSet<&str> = bottom_up(grammar)
        .into_iter()
        .map(|rule| rule.name.text.as_str())
        .collect();
    let names = grammar.rules.iter().map(|rule| rule.name.text.as_str());
    let comments =
        names.filter(|name| words::ends_with(name, &["comment"]) && !reached.contains(name));
    comments
        .filter(|name| regular.contains(name) && reachable(grammar, [*name]).is_subset(&defined))
        .collect()
}

/// The rules that match any run of white space.
pub(super) fn white_space_runs(grammar: &Grammar) -> Vec<&str> {
    let mut white = FxHashSet::default();
    let mut runs = FxHashSet::default();
    for rule in bottom_up(grammar) {
        let body = match &rule.body.kind {
            ExprKind::Repeat(body, _) => body,
            _ => &rule.body,
        };
        let is_white = |one: &Expr| match &one.kind {
            ExprKind::Atom(Atom::Name(name)) => white.contains(name.as_str()),
            ExprKind::Atom(Atom::Literal(literal)) => literal.text.trim().is_empty(),
            _ => spells_white_space(one),
        };
        if body.alternatives().iter().all(is_white) {
            white.insert(rule.name.text.as_str());
            runs.extend(
                matches!(rule.body.kind, ExprKind::Repeat(..)).then_some(rule.name.text.as_str()),
            );
        }
    }
    grammar
        .rules
        .iter()
        .map(|rule| rule.name.text.as_str())
        .filter(|name| runs.contains(name))
        .collect()
}

/// Whether an alternative of `rule` has the rule on both sides of something else.
pub(super) fn has_binary_operator(rule: &Rule) -> bool {
    let is_itself = |item: &Expr| matches!(&item.kind, ExprKind::Atom(Atom::Name(name)) if *name == rule.name.text);
    rule.body
        .alternatives()
        .iter()
        .any(|one| matches!(one.items(), [left, _, right] if is_itself(left) && is_itself(right)))
}
