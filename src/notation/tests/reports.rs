//! The grammars of real reports, read unedited and converted.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use super::{Loaded, Notation, load, load_as, write};
use crate::grammar::{Directive, Grammar};
use crate::notation::draft_overlay;
use crate::source::decode_grammar;

/// Each with its notation and its number of definitions.
const REPORTS: [(&str, Notation, usize); 21] = [
    ("ada.bnf", Notation::Bnf, 320),
    ("go.ebnf", Notation::Wirth, 166),
    ("go_spec.html", Notation::Wirth, 166),
    ("iso14977.ebnf", Notation::Iso, 53),
    ("lua54.ebnf", Notation::Wirth, 25),
    ("oberon07.ebnf", Notation::Wirth, 61),
    ("pascal.ebnf", Notation::Wirth, 160),
    ("pl0.ebnf", Notation::Wirth, 7),
    ("postgres.y", Notation::Yacc, 726),
    ("python.pgen", Notation::Pgen, 95),
    ("rfc3986.txt", Notation::Abnf, 39),
    ("rfc5234.txt", Notation::Abnf, 37),
    ("rfc8259.txt", Notation::Abnf, 32),
    ("sparql.ebnf", Notation::W3c, 173),
    ("sql92.bnf", Notation::Bnf, 640),
    ("toml.abnf", Notation::Abnf, 124),
    ("turtle.ebnf", Notation::W3c, 50),
    ("uri.abnf", Notation::Abnf, 39),
    ("webidl.bnf", Notation::Bnf, 124),
    ("xml.ebnf", Notation::W3c, 85),
    ("xpath.ebnf", Notation::W3c, 126),
];

fn report(name: &str) -> Option<Loaded> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/reports/grammars")
        .join(name);
    let Ok(bytes) = std::fs::read(&path) else {
        assert!(
            std::env::var_os("CI").is_none(),
            "{} is missing",
            path.display()
        );
        // `eprintln!` would be captured.
        writeln!(
            std::io::stderr(),
            "skipped the tests of {name}: {} is missing",
            path.display()
        )
        .unwrap();
        return None;
    };
    Some(load(name, &decode_grammar(name, bytes).unwrap()))
}

/// The first rule, and then all rules and declared items in no order.
fn facts(grammar: &Grammar) -> BTreeSet<String> {
    let grammar = grammar.clone().merge(Vec::new(), &mut Vec::new());
    let rules = grammar
        .rules
        .iter()
        .map(|rule| format!("{} = {}", rule.name.text, rule.body));
    let (tokens, others): (Vec<_>, Vec<_>) = grammar
        .declarations
        .iter()
        .partition(|one| one.directive == Directive::Token);
    let tokens = tokens
        .into_iter()
        .flat_map(|one| &one.items)
        .map(|item| format!("%token {item}"));
    let others = others
        .into_iter()
        .enumerate()
        .map(|(index, one)| format!("{index} {one}"));
    rules
        .chain(tokens)
        .chain(others)
        .chain([grammar.rules[0].name.text.clone()])
        .collect()
}

#[test]
fn each_report_is_read_and_survives_the_own_notation_and_the_way_back() {
    for (name, notation, count) in REPORTS {
        let Some(original) = report(name) else { return };
        assert_eq!(
            (original.found().1, original.grammar().rules.len()),
            (notation, count),
            "{name}"
        );
        assert!(
            !original.messages().contains("counts as prose"),
            "{}",
            original.messages()
        );

        let own = load("own.elr", &original.own());
        assert_eq!(
            (own.own(), own.messages()),
            (original.own(), String::new()),
            "{name}"
        );

        let mut warnings = Vec::new();
        let merged = own.grammar().clone().merge(Vec::new(), &mut Vec::new());
        let back = load_as(
            "back",
            &write(&merged, notation, &mut warnings),
            Some(notation),
        );
        assert_eq!(
            (warnings, back.messages()),
            (Vec::new(), String::new()),
            "{name}"
        );
        let before = facts(original.grammar());
        let after = facts(back.grammar());
        let draft = draft_overlay(&merged, &[], "").to_string();
        assert_eq!(
            load_as("draft", &draft, Some(Notation::Elr)).messages(),
            "",
            "{draft}"
        );
        assert_eq!(
            before.symmetric_difference(&after).collect::<Vec<_>>(),
            Vec::<&String>::new(),
            "{name}"
        );
    }
}

#[test]
fn a_document_gives_the_same_grammar_as_its_excerpt() {
    for (document, excerpt) in [("go_spec.html", "go.ebnf"), ("rfc3986.txt", "uri.abnf")] {
        let Some((document, excerpt)) = report(document).zip(report(excerpt)) else {
            return;
        };
        assert_eq!(document.own(), excerpt.own());
    }
}
