//! The shared corpus of small grammars, which every engine has to agree with.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Folder, cases};

fn strings<'v>(list: &'v Value, key: &str) -> Vec<&'v str> {
    list.as_array()
        .into_iter()
        .flatten()
        .map(|item| item[key].as_str().unwrap())
        .collect()
}

/// Checks the trees and the first errors of a case, on the engine that `flags` choose.
pub fn check_case(case: &Value, flags: &[&str]) {
    let grammar = case["grammar"].as_str().unwrap();
    let folder = Folder::with_grammar(grammar);
    let context = format!("{} with {flags:?}:\n{grammar}", case["name"]);
    let inputs = strings(&case["trees"], "input");
    if !inputs.is_empty() {
        let run = folder.parse_all(&[&["g.elr", "--format", "sexp"], flags].concat(), &inputs);
        assert_eq!(
            run.stdout.lines().collect::<Vec<_>>(),
            strings(&case["trees"], "tree"),
            "{context}{}",
            run.stderr
        );
        assert_eq!(run.status, 0, "{context}");
    }
    let inputs = strings(&case["errors"], "input");
    if !inputs.is_empty() {
        let run = folder.parse_all(&[&["g.elr", "--format", "json"], flags].concat(), &inputs);
        assert_eq!(
            (run.status, run.objects().len()),
            (1, inputs.len()),
            "{context}{}",
            run.stderr
        );
        let summary = |error: &Value| {
            let expected = error["expected"]
                .as_array()
                .into_iter()
                .flatten()
                .map(Value::to_string);
            (error["start"].as_u64(), expected.collect::<BTreeSet<_>>())
        };
        for (object, error) in run.objects().iter().zip(case["errors"].as_array().unwrap()) {
            assert_eq!(
                summary(&object["errors"][0]),
                summary(error),
                "{context}on {}",
                error["input"]
            );
        }
    }
}

#[test]
fn check_says_which_cases_are_deterministic() {
    for case in cases() {
        let Some(deterministic) = case["deterministic"].as_bool() else {
            continue;
        };
        let run = Folder::with_grammar(case["grammar"].as_str().unwrap()).elr(&["check", "g.elr"]);
        assert_eq!(
            run.status,
            i32::from(!deterministic),
            "{}: {}",
            case["name"],
            run.transcript()
        );
    }
}

#[test]
fn the_lr_parser_gives_the_trees_and_errors() {
    for case in cases().iter().filter(|case| case["deterministic"] == true) {
        check_case(case, &["--engine", "lr"]);
    }
}
