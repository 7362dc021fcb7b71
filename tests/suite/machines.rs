//! The general LR(k) machines, the default parser's description, and traces.

use crate::cases::check_case;
use crate::support::{Folder, cases, repo};

const MACHINES: [&str; 3] = ["canonical", "reduced", "minimal"];

#[test]
fn the_machines_have_the_states_of_the_cases() {
    for case in cases() {
        let folder = Folder::with_grammar(case["grammar"].as_str().unwrap());
        for (k, sizes) in case["states"].as_object().into_iter().flatten() {
            for machine in MACHINES {
                let object = &folder
                    .elr(&["inspect", "g.elr", "--machine", machine, "--k", k, "--json"])
                    .objects()[0];
                assert_eq!(
                    object["states"], sizes[machine],
                    "{machine} at k = {k} of {}",
                    case["grammar"]
                );
                assert_eq!(
                    object["states"],
                    object["automaton"].as_array().unwrap().len()
                );
            }
        }
    }
}

#[test]
fn the_machines_give_the_trees_and_errors_of_the_cases() {
    let is_elr = |case: &&serde_json::Value| {
        ["elr2", "elr3"]
            .iter()
            .any(|class| case["classes"][class] == true)
    };
    // The named cases come first and run on every machine; the random ones take the machines in turn.
    for (index, case) in cases().iter().filter(is_elr).enumerate() {
        let machines = if index < 24 {
            &MACHINES[..]
        } else {
            &MACHINES[index % 3..][..1]
        };
        machines
            .iter()
            .for_each(|machine| check_case(case, &["--machine", machine]));
    }
}

#[test]
fn a_trace_ends_in_the_tree_of_the_case() {
    // The cases without classes are those with tokens and precedence.
    for case in cases().iter().filter(|case| case["classes"].is_null()) {
        let folder = Folder::with_grammar(case["grammar"].as_str().unwrap());
        for tree in case["trees"].as_array().into_iter().flatten() {
            let run = folder.elr_with_input(
                &["parse", "g.elr", "--trace", "--format", "sexp"],
                tree["input"].as_str().unwrap(),
            );
            assert_eq!(
                run.success().lines().last(),
                tree["tree"].as_str(),
                "{}",
                case["name"]
            );
        }
    }
}

#[test]
fn tokens_depend_on_the_stack_and_not_on_the_top_state() {
    // The minimal machine is in one state after `<` `n` and after `[` `n`.
    let folder = Folder::with_grammar("s = '<' '<' a '>' '>' | '[' a '>>' . a = 'n' .");
    for machine in MACHINES {
        let run = folder.parse_all(
            &["g.elr", "--machine", machine, "--format", "sexp"],
            &["<<n>>", "[n>>"],
        );
        assert_eq!(
            run.success(),
            "(s (|1 \"<\" \"<\" (a \"n\") \">\" \">\"))\n(s (|2 \"[\" (a \"n\") \">>\"))\n"
        );
    }
}

#[test]
fn a_real_language_has_one_tree_on_all_machines() {
    let (grammar, program) = (
        repo("ebnf-grammars/pl0.elr"),
        repo("ebnf-grammars/programs/primes.pl0"),
    );
    let parse = |flags: &[&str]| {
        Folder::new()
            .elr(&[&["parse", &grammar, &program, "--format", "json"], flags].concat())
            .success()
    };
    let expected = parse(&[]);
    for flags in [
        ["--machine", "reduced"],
        ["--machine", "minimal"],
        ["--table", "lalr"],
    ] {
        assert_eq!(parse(&flags), expected, "{flags:?}");
    }
}

#[test]
fn leaves_of_several_tokens_stay_one_leaf() {
    let folder = Folder::new();
    folder.write("g.abnf", "s = \"ab\" t / %x61-63\r\nt = %x62-64 / \"\"\r\n");
    let parse = |flags: &[&str]| {
        folder.parse_all(
            &[&["g.abnf", "--format", "sexp"], flags].concat(),
            &["aBc", "ab", "b"],
        )
    };
    assert_eq!(
        parse(&["--machine", "minimal"]).success(),
        parse(&[]).success()
    );
}

#[test]
fn deep_input_needs_no_deep_call_stack() {
    let input = format!("{}{}", "(".repeat(50_000), ")".repeat(50_000));
    let folder = Folder::with_grammar("s = '(' { s } ')' .");
    folder
        .elr_with_input(
            &["parse", "g.elr", "--machine", "minimal", "--format", "none"],
            input,
        )
        .success();
}

#[test]
fn a_parser_needs_enough_lookahead() {
    let folder = Folder::with_grammar("s = a ',' 'x' | b ',' 'y' . a = 'n' . b = 'n' .");
    let parse =
        |flags: &[&str]| folder.elr_with_input(&[&["parse", "g.elr"], flags].concat(), "n , y");
    assert_eq!(parse(&["--machine", "minimal"]).status, 0);
    let run = parse(&["--machine", "minimal", "--k", "1"]);
    assert!(
        run.status == 1 && run.stderr.contains("the grammar is not LR(1)"),
        "{}",
        run.transcript()
    );
    for wrong in [
        &["--k", "2"][..],
        &["--table", "lr0", "--k", "1"],
        &["--table", "lr", "--machine", "minimal"],
    ] {
        assert_eq!(parse(wrong).status, 2, "{wrong:?}");
    }
}

#[test]
fn a_trace_shows_lookahead_copies_and_errors() {
    let folder = Folder::with_grammar(
        "s = 'go' a { 'x' } 'y' | 'go' b { 'x' } 'z' | list [ ',' ] .\na = 'n' .\nb = 'n' .\nlist = 'i' { ',' 'i' } | .",
    );
    let trace = |input| {
        folder
            .elr_with_input(&["parse", "g.elr", "--trace", "--format", "none"], input)
            .stdout
    };
    insta::assert_snapshot!(
        ["go n x z", "i , i ,", "", "go n i x"]
            .map(trace)
            .join("\n")
    );
    let object = &folder
        .elr_with_input(&["parse", "g.elr", "--trace", "--format", "json"], "i")
        .objects()[0];
    assert_eq!(
        object["trace"][0],
        serde_json::json!({ "stack": "", "input": "\"i\" $end", "action": "shift" })
    );
}

#[test]
fn a_row_of_a_trace_stays_short() {
    let folder = Folder::with_grammar("s = { 'x' } .");
    let trace = folder
        .elr_with_input(
            &["parse", "g.elr", "--trace", "--format", "none"],
            "x ".repeat(500),
        )
        .success();
    assert!(trace.lines().count() > 1000 && trace.lines().all(|line| line.len() < 250));
}
