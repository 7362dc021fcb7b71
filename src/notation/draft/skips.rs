//! What a draft says of white space: that it is skipped, or that the rules place it.

use super::text::{Draft, Topic, listed};
use super::tokens::{Names, lexical_rules, names, rules_among};
use super::words;
use crate::grammar::{Atom, Directive, Expr, ExprKind, Grammar};
use crate::notation::survey::{bottom_up, literals, named_white_space, spells_white_space};

/// `comments` are names of rules or regexes.
pub(super) fn draft_skips(draft: &mut Draft, has_line_ends: bool, comments: &[String]) {
    // `/\s+/` would be longer than the token wherever the next line is indented, and so win.
    let (comment, blanks) = match has_line_ends {
        true => (
            "What is skipped between tokens. A line end is skipped only where no rule takes it.",
            r"/[^\S\n]+/ /\n/",
        ),
        false => ("What is skipped between tokens.", r"/\s+/"),
    };
    let lines = match comments {
        [] => vec![
            format!("%skip {blanks}"),
            r"// Add the comments of the language, as in /#[^\n]*/ or %nested in a rule."
                .to_owned(),
        ],
        _ => vec![format!("%skip {blanks} {}", comments.join(" "))],
    };
    draft.add(Topic::Skips, comment, lines);
}

/// Whether the end of a line is a token of the `parsed` rules.
pub(super) fn has_line_ends(grammar: &Grammar, parsed: &Names) -> bool {
    let rules = || rules_among(grammar, parsed);
    let mut used = rules().flat_map(|rule| rule.body.names());
    !grammar.declares(Directive::Indent)
        && (used.any(|(name, _)| words::names_line_end(name)) || literals(rules()).contains("\n"))
}

/// Whether the `reached` rules spell out one word, such as a version: they have only letters, digits,
/// dots and other signs that join them, and so no bracket, keyword or separator.
pub(super) fn is_one_word(grammar: &Grammar, reached: &Names) -> bool {
    let defined: Names = names(grammar).collect();
    let has_alphabet = lexical_rules(grammar)
        .iter()
        .any(|name| reached.contains(name));
    let mut atoms = rules_among(grammar, reached).flat_map(|rule| rule.body.atoms());
    let is_in_word = |c: char| c.is_alphanumeric() || "._-+".contains(c);
    // With no dot or underscore, the rules may be those of a sum.
    let terminals = literals(rules_among(grammar, reached));
    let joins = terminals.contains(".") || terminals.contains("_");
    let are_characters = atoms.all(|(atom, _)| match atom {
        Atom::Name(name) => defined.contains(name.as_str()),
        Atom::Literal(literal) => literal.text.parse().is_ok_and(is_in_word),
        Atom::Class(set) => set.iter().all(|range| is_in_word(range.start())),
        _ => false,
    });
    let is_declared = grammar.declares(Directive::Skip) || grammar.declares(Directive::Token);
    are_characters && joins && has_alphabet && !is_declared
}

/// Whether the `reached` rules spell out their white space, and no declaration says otherwise.
pub(super) fn has_white_space_in_rules(grammar: &Grammar, reached: &Names) -> bool {
    let used = rules_among(grammar, reached);
    !grammar.declares(Directive::Skip)
        && !grammar.declares(Directive::Token)
        && named_white_space(grammar, used).is_some()
}

pub(super) fn draft_space(draft: &mut Draft, grammar: &Grammar, reached: &Names) {
    if grammar.declares(Directive::Space) {
        return;
    }
    let runs = white_space_runs(grammar);
    let used = names(grammar).filter(|name| runs.contains(name) && reached.contains(name));
    let comment = "The rules spell out every character. Where two of these meet, the first takes all white space.";
    draft.add(Topic::Space, comment, listed("%space", used));
}

/// The rules that match any run of white space.
fn white_space_runs(grammar: &Grammar) -> Names<'_> {
    let mut white = Names::default();
    let mut runs = Names::default();
    for rule in bottom_up(grammar) {
        let round = match &rule.body.kind {
            ExprKind::Repeat(round, _) => Some(&**round),
            _ => None,
        };
        let is_white = |one: &Expr| match &one.kind {
            ExprKind::Atom(Atom::Name(name)) => white.contains(name.as_str()),
            ExprKind::Atom(Atom::Literal(literal)) => literal.text.trim().is_empty(),
            _ => spells_white_space(one),
        };
        if round
            .unwrap_or(&rule.body)
            .alternatives()
            .iter()
            .all(is_white)
        {
            white.insert(&rule.name.text);
            if round.is_some() {
                runs.insert(&rule.name.text);
            }
        }
    }
    runs
}
