//! Random grammars keep their language in every notation.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{Notation, load, load_as, write};
use crate::grammar::{Atom, Case, Expr, ExprKind, Grammar};

const LONGEST: usize = 3;
const ALPHABET: [char; 6] = ['a', 'A', 'b', '"', '\'', '\n'];

type Words = BTreeSet<String>;

/// The short words of the first rule, by the definitions alone.
pub(super) fn language(grammar: &Grammar) -> Words {
    let mut rules: BTreeMap<&str, Words> = BTreeMap::new();
    loop {
        let before = rules.clone();
        for rule in grammar.rules.iter().rev() {
            let more = words(&rule.body, &rules);
            rules.entry(&rule.name.text).or_default().extend(more);
        }
        if rules == before {
            return rules[grammar.rules[0].name.text.as_str()].clone();
        }
    }
}

fn join(left: &Words, right: &Words) -> Words {
    let fitting = |a: &String| {
        right
            .iter()
            .filter(|b| a.len() + b.len() <= LONGEST)
            .map(|b| format!("{a}{b}"))
            .collect::<Vec<_>>()
    };
    left.iter().flat_map(fitting).collect()
}

fn words(expr: &Expr, rules: &BTreeMap<&str, Words>) -> Words {
    let empty = || Words::from([String::new()]);
    let letters = |test: &dyn Fn(char) -> bool| {
        ALPHABET
            .into_iter()
            .filter(|&c| test(c))
            .map(String::from)
            .collect()
    };
    match &expr.kind {
        ExprKind::Atom(Atom::Name(name)) => rules.get(name.as_str()).cloned().unwrap_or_default(),
        ExprKind::Atom(Atom::Literal(literal)) => {
            literal.text.chars().fold(empty(), |start, own| {
                join(
                    &start,
                    &letters(&|c| {
                        c == own || (literal.case == Case::Ignored && c.eq_ignore_ascii_case(&own))
                    }),
                )
            })
        }
        ExprKind::Atom(Atom::Class(set)) => letters(&|c| {
            set.iter()
                .any(|range| (range.start()..=range.end()).contains(&c))
        }),
        ExprKind::Atom(Atom::Except(left, right)) => &words(left, rules) - &words(right, rules),
        ExprKind::Sequence(items) => items
            .iter()
            .fold(empty(), |start, item| join(&start, &words(item, rules))),
        ExprKind::Choice(alternatives) => alternatives
            .iter()
            .flat_map(|one| words(one, rules))
            .collect(),
        ExprKind::Option(body) => &empty() | &words(body, rules),
        ExprKind::Repeat(body, bounds) => {
            let body = words(body, rules);
            let powers = std::iter::successors(Some(empty()), |power| Some(join(power, &body)));
            let most = bounds.max.unwrap_or(bounds.min + LONGEST as u32);
            powers
                .take(most as usize + 1)
                .skip(bounds.min as usize)
                .flatten()
                .collect()
        }
        // The text of a rule that could not be read.
        ExprKind::Atom(Atom::Prose(_)) => Words::new(),
        other => panic!("{other:?} is not expected"),
    }
}

fn random_expr(rng: &mut Rng, depth: u32) -> String {
    const ATOMS: [&str; 14] = [
        "\"a\"",
        "\"ab\"",
        "%i\"ab\"",
        "'\"'",
        "%x22.27",
        "%x61.0A",
        "%i%x61.22",
        "\"a\"..\"c\"",
        "%[\\nA-b]",
        "()",
        "( %[\"-b] - \"a\" )",
        "a_b",
        "a-b",
        "<A/B>",
    ];
    if depth == 0 {
        return ATOMS[rng.usize(..ATOMS.len())].to_owned();
    }
    let a = random_expr(rng, depth - 1);
    let b = random_expr(rng, depth - 1);
    match rng.u32(..8) {
        0 | 1 => format!("{a} {b}"),
        2 | 3 => format!("( {a} | {b} )"),
        4 => format!("[ {a} ]"),
        5 => format!(
            "( {a} ){}",
            ["*", "+", "^2", "^0", "^1..3", "^2.."][rng.usize(..6)]
        ),
        _ => a,
    }
}

#[test]
fn every_notation_keeps_the_language() {
    for seed in 0..25 {
        let mut rng = Rng::with_seed(seed);
        let rules = ["start", "a_b", "a-b", "<A/B>"]
            .map(|name| format!("{name} = {} .\n", random_expr(&mut rng, 3)));
        let original = load("g.elr", &format!("%characters\n{}", rules.concat()));
        let expected = language(original.grammar());
        for &(notation, _) in &Notation::ALL[..8] {
            let text = write(original.grammar(), notation, &mut Vec::new());
            let copy = load_as("g", &text, Some(notation));
            assert_eq!(copy.messages(), "", "{text}");
            assert_eq!(
                language(copy.grammar()),
                expected,
                "{}\n{text}",
                original.own()
            );
            assert_eq!(
                language(load("g", &text).grammar()),
                expected,
                "recognised wrongly:\n{text}"
            );
        }
    }
}

#[test]
fn regexes_and_diagrams_are_spelt_out() {
    let original = load(
        "g.elr",
        "%characters\ns = %diagram { start p; end q; p -> q : t; q -> p; p -> r : \"b\"; } .\nt = /a[bA]?|\\n{2}/ .",
    );
    let expected = language(load("g.elr", r#"s = ( "a" [ "b" | "A" ] | %x0A.0A )+ ."#).grammar());
    for &(notation, _) in &Notation::ALL[1..8] {
        let text = write(original.grammar(), notation, &mut Vec::new());
        assert_eq!(language(load("g", &text).grammar()), expected, "{text}");
    }
}

#[test]
fn nested_counts_are_written_in_linear_space() {
    let original = load("g.elr", &format!("a = \"x\"{} .", "^2..3+".repeat(60)));
    for &(notation, _) in &Notation::ALL[..8] {
        assert!(
            write(original.grammar(), notation, &mut Vec::new()).len() < 40_000,
            "{notation}"
        );
    }
}
