//! The Earley parser: the same trees and errors as the LR parser, and what only it can do.

use fastrand::Rng;
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::cases::check_case;
use crate::conflicts::settled;
use crate::random;
use crate::support::{Folder, Run, cases};

fn earley(grammar: &str, input: &str, flags: &[&str]) -> Run {
    Folder::with_grammar(grammar).elr_with_input(
        &[&["parse", "g.elr", "--engine", "earley"], flags].concat(),
        input,
    )
}

/// The rule and the text of each ambiguous node.
fn ambiguities(grammar: &str, input: &str) -> Value {
    let run = earley(grammar, input, &["--format", "json"]);
    assert_eq!(run.status, 0, "{grammar}\n{}", run.stderr);
    let offset = |value: &Value| value.as_u64().unwrap() as usize;
    let place = |node: &Value| {
        json!([
            node["rule"],
            input[offset(&node["start"])..offset(&node["end"])]
        ])
    };
    // The tree before the list can be too deep for `serde_json`.
    let list = run
        .stdout
        .rsplit_once(r#""ambiguities":"#)
        .map_or("[]", |(_, rest)| rest.trim_end_matches(['}', '\n']));
    serde_json::from_str::<Vec<Value>>(list)
        .unwrap()
        .iter()
        .map(place)
        .collect()
}

/// Checks that both engines give each input the same tree or the same first error. Counts the trees.
fn agree(grammar: &str, inputs: &[&str], flags: &[&str]) -> usize {
    let folder = Folder::with_grammar(grammar);
    let [lr, earley] = ["lr", "earley"].map(|engine| {
        let run = folder.parse_all(
            &[&["g.elr", "--format", "json", "--engine", engine], flags].concat(),
            inputs,
        );
        assert_eq!(
            run.objects().len(),
            inputs.len(),
            "{engine}: {grammar}{}",
            run.stderr
        );
        run.objects()
    });
    let outcome = |object: &Value| match object["errors"].get(0) {
        Some(error) => json!([error["start"], error["expected"]]),
        None => json!([object["tree"], object["ambiguities"]]),
    };
    for ((lr, earley), input) in lr.iter().zip(&earley).zip(inputs) {
        assert_eq!(outcome(earley), outcome(lr), "{grammar}\non {input:?}");
    }
    lr.iter()
        .filter(|object| object["errors"] == json!([]))
        .count()
}

#[test]
fn it_gives_the_trees_and_errors_of_the_cases() {
    for case in cases() {
        check_case(&case, &["--engine", "earley"]);
    }
}

#[test]
fn it_takes_over_where_there_are_conflicts_and_reports_an_ambiguous_input() {
    let folder = Folder::with_grammar(r#"Sum = Sum "+" Sum | "(" Sum ")" | "n" ."#);
    let run = folder.elr_with_input(&["parse", "g.elr", "--format", "sexp"], "n + (n + n + n)");
    assert_snapshot!(run.transcript());
}

#[test]
fn each_kind_of_ambiguity_is_placed_and_no_other_input_is_called_ambiguous() {
    let dangling = r#"P = { S ";" } . S = "if" S [ "else" S ] | "s" ."#;
    assert_eq!(
        ambiguities(dangling, "s; if if s else s; s;"),
        json!([["S", "if if s else s"]])
    );
    assert_eq!(ambiguities(dangling, "if if s else s else s;"), json!([]));
    assert_eq!(
        ambiguities(r#"S = "(" L L ")" . L = { "a" } ."#, "(a)"),
        json!([["S", "(a)"]])
    );
    assert_eq!(
        ambiguities(r#"S = "(" L L ")" . L = { "a" } ."#, "()"),
        json!([])
    );
    assert_eq!(
        ambiguities(r#"S = "x" A . A = { "a" } | { "b" } ."#, "x"),
        json!([["A", ""]])
    );
    assert_eq!(
        ambiguities(r#"S = "x" A . A = { "a" } | { "b" } ."#, "x b"),
        json!([])
    );
    assert_eq!(
        ambiguities(r#"S = "x" A . A = B | "a" . B = A ."#, "x a"),
        json!([["A", "a"]])
    );
    assert_eq!(ambiguities("S = S S | .", ""), json!([["S", ""]]));
    assert_eq!(
        ambiguities(r#"S = "a" S "a" | "b" S "b" | ."#, "a b b a a b b a"),
        json!([])
    );
}

#[test]
fn chains_of_right_recursion_keep_their_trees_and_their_ambiguities() {
    let list = format!("[{}]", "x,".repeat(200));
    let folder = Folder::with_grammar(r#"L = "[" I [ "," ] "]" . I = "x" [ "," J ] . J = I ."#);
    let tree = |engine| {
        folder
            .parse_all(&["g.elr", "--format", "sexp", "--engine", engine], &[&list])
            .success()
    };
    assert_eq!(tree("earley"), tree("lr"));
    assert_eq!(
        ambiguities(r#"S = "a" S | "a" "b" | "b" ."#, &("a ".repeat(200) + "b")),
        json!([["S", "a b"]])
    );
    let cyclic = r#"S = A "x" | B "y" . A = "a" A | "a" . B = C | "a" B | "a" . C = B ."#;
    assert_eq!(ambiguities(cyclic, &("a ".repeat(100) + "x")), json!([]));
    assert_ne!(ambiguities(cyclic, &("a ".repeat(100) + "y")), json!([]));
}

#[test]
fn deterministic_grammars_take_linear_steps_and_no_recursion() {
    // The limit grants some hundred steps for each token, which nothing quadratic can keep to.
    let flags = ["--format", "none", "--limit", "steps=15000000"];
    let n = 5000;
    earley(
        r#"S = "(" S ")" | "x" ."#,
        &format!("{}x{}", "(".repeat(n), ")".repeat(n)),
        &flags,
    )
    .success();
    earley(
        r#"L = I [ "," ] . I = "x" [ "," I ] ."#,
        &"x,".repeat(n),
        &flags,
    )
    .success();
    earley(
        "%greedy A\nS = { 'a' } A . A = { 'a' } 'b' .",
        &("a".repeat(n) + "b"),
        &flags,
    )
    .success();
}

#[test]
fn cubic_work_ends_at_the_limit_on_steps() {
    let run = earley(
        r#"S = S S | "a" ."#,
        &"a".repeat(2000),
        &["--limit", "steps=1000000"],
    );
    assert_snapshot!(run.transcript());
}

#[test]
fn declarations_mean_what_they_mean_to_the_lr_parser() {
    let operators = r#"%nonassoc "<"
        %left "+" "-"
        %right "^"
        %precedence Negative
        E = E Op E | "-" E %prec Negative | "n" . Op = "<" | "+" | "-" | "^" ."#;
    assert_eq!(
        agree(
            operators,
            &["n - n - n ^ n ^ - n + n < n", "- n ^ n", "n < n + n < n"],
            &[]
        ),
        2
    );
    for directive in ["shift", "reduce"] {
        let grammar = format!("%{directive} 'else' in S\nS = 'if' S [ 'else' S ] | 's' .");
        assert!(agree(&grammar, &["if if s else s", "if if s else s else s"], &[]) > 0);
    }
    assert_eq!(
        agree(
            "%greedy S\nS = { 'a' } { 'a' | 'b' } [ 'b' ] .",
            &["a a b a b", "a", ""],
            &[]
        ),
        3
    );
    let spaces = "%characters\n%space ws\nS = { I } . I = [ ws ] 'x' [ ws ] [ ';' ] . ws = / +/ .";
    assert_eq!(agree(spaces, &["x x", " x ; x x ", "x;;"], &[]), 2);
}

#[test]
fn both_engines_agree_on_random_grammars_with_their_remedies() {
    let mut rng = Rng::with_seed(2);
    let mut trees = 0;
    for _ in 0..random::count(20) {
        let rules = random::grammar(&mut rng);
        let Some(grammar) = settled(rules.clone(), &mut rng) else {
            continue;
        };
        let sentences = Folder::with_grammar(&rules)
            .elr(&["sample", "g.elr", "--count", "6"])
            .success();
        let mut inputs: Vec<String> = sentences.lines().map(str::to_owned).collect();
        for mut input in inputs.clone() {
            let at = rng.usize(..=input.len());
            input.replace_range(
                at..input.len().min(at + rng.usize(..3)),
                ["", "a", "b", "c"][rng.usize(..4)],
            );
            inputs.push(input);
        }
        trees += agree(
            &grammar,
            &inputs.iter().map(String::as_str).collect::<Vec<_>>(),
            &random::SMALL_LIMITS,
        );
    }
    assert!(trees > 40, "only {trees} trees");
}
