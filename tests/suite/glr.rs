//! The generalised parser: its choice among trees, its errors, and its agreement with the others.

use fastrand::Rng;
use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::cases::check_case;
use crate::random;
use crate::support::{Folder, cases};

const GENERAL_ENGINES: [&str; 2] = ["glr", "earley"];

/// The tree that both general parsers give, without the numbers of alternatives and the quotes.
#[track_caller]
fn tree(grammar: &str, input: &str) -> String {
    let folder = Folder::with_grammar(grammar);
    let [glr, earley] = GENERAL_ENGINES.map(|engine| {
        let arguments = ["parse", "g.elr", "--format", "sexp", "--engine", engine];
        folder.elr_with_input(&arguments, input).success()
    });
    assert_eq!(glr, earley);
    glr.trim().replace('"', "")
}

#[test]
fn it_gives_the_trees_and_errors_of_the_cases() {
    for case in cases() {
        check_case(&case, &["--engine", "glr"]);
    }
}

#[test]
fn the_earlier_alternative_wins_and_then_the_longer_earlier_part() {
    assert_eq!(
        tree("S = A | B . B = 'x' . A = 'x' .", "x"),
        "(S (|1 (A x)))"
    );
    assert_eq!(
        tree("E = 'n' | E '-' E .", "n - n - n"),
        "(E (|2 (E (|2 (E (|1 n)) - (E (|1 n)))) - (E (|1 n))))"
    );
    assert_eq!(
        tree("S = 'if' S [ 'else' S ] | 's' .", "if if s else s"),
        "(S (|1 if (S (|1 if (S (|2 s)) (? else (S (|2 s))))) (?)))"
    );
    assert_eq!(
        tree("S = { 'a' } { 'a' } [ 'a' ] .", "a a"),
        "(S (* (a) (a)) (*) (?))"
    );
    assert_eq!(tree("S = ( | A ) . A = .", ""), "(S (|1))");
    assert_eq!(tree("S = [ A ] . A = .", ""), "(S (? (A)))");
}

#[test]
fn ordered_compares_the_alternatives_inside_a_part_before_its_length() {
    let rules = "S = A B . A = 'a' | 'a' 'b' . B = [ 'b' ] 'c' .";
    assert_eq!(
        tree(&format!("%glr\n{rules}"), "a b c"),
        "(S (A (|2 a b)) (B (?) c))"
    );
    assert_eq!(
        tree(&format!("%glr ordered\n{rules}"), "a b c"),
        "(S (A (|1 a)) (B (? b) c))"
    );
    assert_eq!(
        tree("%glr ordered\nE = 'n' | E '-' E .", "n - n - n"),
        tree("E = 'n' | E '-' E .", "n - n - n")
    );
}

#[test]
fn preferences_come_before_the_default() {
    let rules = "S = P | Q | R . P = A . Q = B . R = 'x' . A = 'x' . B = 'x' .";
    let with = |declarations: &str| tree(&format!("{declarations}\n{rules}"), "x");
    assert_eq!(with("%prefer B"), "(S (|2 (Q (B x))))");
    assert_eq!(with("%avoid A B"), "(S (|3 (R x)))");
    assert_eq!(with("%prefer S 3 over S 1"), "(S (|3 (R x)))");
    assert_eq!(with("%prefer B over A\n%prefer R over B"), "(S (|3 (R x)))");
    // Both trees use each alternative once, and the preferred one comes out on top.
    assert_eq!(
        tree("%prefer E 2\nE = E '*' E | E '+' E | 'n' .", "n + n * n"),
        "(E (|2 (E (|3 n)) + (E (|1 (E (|3 n)) * (E (|3 n))))))"
    );
}

#[test]
fn wrong_preferences_are_refused() {
    let declarations = [
        "%glr quickly",
        "%prefer",
        "%avoid S 3",
        "%avoid T",
        "%prefer S over A\n%prefer A over S",
    ];
    let transcripts = declarations.map(|declaration| {
        let grammar = format!("{declaration}\nS = A | 'x' . A = 'x' .");
        Folder::with_grammar(&grammar)
            .elr(&["check", "g.elr"])
            .transcript()
    });
    assert_snapshot!(transcripts.join("\n"));
}

#[test]
fn cycles_and_hidden_left_recursion_give_finite_trees() {
    assert_eq!(tree("A = B | 'a' . B = A .", "a"), "(A (|2 a))");
    assert_eq!(tree("S = { A } . A = | 'a' .", "a"), "(S (* ((A (|2 a)))))");
    assert_eq!(tree("S = S S | .", ""), "(S (|2))");
    assert_eq!(
        tree("S = E S 'b' | 'x' . E = .", "x b b"),
        "(S (|1 (E) (S (|1 (E) (S (|2 x)) b)) b))"
    );
}

#[test]
fn a_soft_keyword_is_tried_as_a_name_too() {
    let rules = "%soft 'text'\nS = 'text' '(' ')' | name . name = /[a-z]+/ .";
    let grammar = format!("%glr\n{rules}");
    assert_eq!(tree(&grammar, "text"), "(S (|2 (name text)))");
    assert_eq!(tree(&grammar, "text()"), "(S (|1 text ( )))");
    let undeclared = Folder::with_grammar(rules).elr_with_input(&["parse", "g.elr"], "text");
    assert_eq!(undeclared.status, 1);
}

#[test]
fn a_rule_that_starts_at_a_soft_keyword_takes_its_earlier_alternative() {
    let rules = "S = C [ name name ] A | 'b' S '+' . A = | '+' . C = name | . name = /[a-z]+/ .";
    assert_eq!(
        tree(&format!("%glr\n%soft\n{rules}"), "b b x x + +"),
        "(S (|2 b (S (|1 (C (|1 (name b))) (? (name x) (name x)) (A (|2 +)))) +))"
    );
    let rules = "S = 'b' '(' B | A name . A = [ 'b' | '(' ] | { } [ B 'a' | S B ] | A name B .\n\
                 B = { 'b' } A | . name = /[a-z]+/ .";
    let found = tree(
        &format!("%glr\n%soft 'a'\n%prefer B\n{rules}"),
        "a x x b b b b b x",
    );
    assert!(!found.contains("(name a)"), "{found}");
}

#[test]
fn check_lists_where_the_parser_forks() {
    let folder = Folder::with_grammar(
        "%glr\n%soft 'if'\nS = 'if' S [ 'else' S ] | name | L .\nL = '[' { 'a' } { 'a' } ']' .\nname = /[a-z]+/ .",
    );
    assert_snapshot!(folder.elr(&["check", "g.elr"]).transcript());
    let verdict = &folder.elr(&["check", "g.elr", "--json"]).objects()[0];
    assert_eq!(verdict["forks"].as_array().unwrap().len(), 3);

    let needless = Folder::with_grammar("%glr\nS = A 'x' 'y' | B 'x' 'z' . A = 'a' . B = 'a' .");
    let verdict = needless.elr(&["check", "g.elr"]).success();
    assert!(verdict.starts_with("deterministic"), "{verdict}");
}

#[test]
fn it_recovers_from_each_error_while_several_stacks_are_alive() {
    let folder = Folder::with_grammar(
        "%glr\nP = { S ';' } . S = E | T name . T = name [ '*' ] .\n\
         E = E '*' E | '(' E ')' | name . name = /[a-z]+/ .",
    );
    let arguments = ["parse", "g.elr", "--partial", "--format", "sexp"];
    let run = folder.elr_with_input(&arguments, "a * * b;\n(a * b * c;\nt * x");
    assert_snapshot!(run.transcript());
}

#[test]
fn cubic_work_ends_at_the_limit_on_steps() {
    let folder = Folder::with_grammar("%glr\nS = S S | 'a' .");
    let arguments = ["parse", "g.elr", "--limit", "steps=1000000"];
    let run = folder.elr_with_input(&arguments, "a".repeat(2000));
    assert_snapshot!(run.transcript());
}

#[test]
fn long_and_deep_forks_take_linear_steps_and_no_recursion() {
    // The limit grants some hundred steps for each token, which nothing quadratic can keep to.
    let arguments = [
        "parse",
        "g.elr",
        "--format",
        "none",
        "--engine",
        "glr",
        "--limit",
        "steps=15000000",
    ];
    let n = 10_000;
    let deep = format!("{}x{}", "(".repeat(n), ")".repeat(n));
    for (grammar, input) in [
        (
            "S = A | B . A = '(' A ')' | 'x' . B = '(' B ')' | 'x' .",
            deep,
        ),
        (
            "S = { A } 'y' | { B } 'z' . A = 'x' . B = 'x' .",
            "x".repeat(n) + "z",
        ),
        ("S = { A | B } . A = 'x' . B = 'x' .", "x".repeat(n)),
    ] {
        Folder::with_grammar(grammar)
            .elr_with_input(&arguments, input)
            .success();
    }
}

const TRAILING_COMMA: &str = "%glr\nList = '[' Items [ ',' ] ']' . Items = Item { ',' Item } .\n\
                              Item = 'x' | A | B | List . A = 'y' . B = 'y' .";

#[test]
fn a_list_that_may_end_at_each_comma_takes_linear_steps() {
    let folder = Folder::with_grammar(TRAILING_COMMA);
    let arguments = [
        "parse",
        "g.elr",
        "--format",
        "none",
        "--limit",
        "steps=40000000",
    ];
    let list = format!("[{}]", "x,y,".repeat(2500));
    folder.elr_with_input(&arguments, &list).success();
    let run = folder.elr_with_input(&arguments, list + "x");
    assert!(
        run.stderr.contains("expected the end of the input"),
        "{}",
        run.stderr
    );
}

#[test]
fn long_handles_keep_their_trees() {
    let items = "x,y,".repeat(30);
    tree(
        TRAILING_COMMA,
        &format!("[{items}[{items}],{items}[{items}x]]"),
    );
    // The two readings part only at the start of a long handle.
    let far = "S = { 'a' } T . T = [ 'a' ] { 'b' } [ 'c' U ] . U = { 'b' } [ 'c' ] .";
    let input = format!("a a {0} c {0} c", "b ".repeat(40));
    assert!(tree(far, &input).starts_with("(S (* (a) (a)) (T (?)"));
}

#[test]
fn an_ordered_grammar_keeps_the_forks_that_a_cycle_needs() {
    // The inner `S` cannot take both rounds, as the outer one would then be no more than it.
    let grammar = "%glr ordered\nS = [ 'a' ] S { 'c' } | 'd' .";
    assert_eq!(
        tree(grammar, "d c c"),
        "(S (|1 (?) (S (|1 (?) (S (|2 d)) (* (c)))) (* (c))))"
    );
}

/// A grammar with anything that a general parser has to take: cycles, empty loops and declarations.
pub fn wild_grammar(rng: &mut Rng) -> String {
    let mut text = String::from(["%glr\n", "%glr ordered\n"][rng.usize(..2)]);
    if rng.usize(..2) == 0 {
        text += ["%prefer A\n", "%avoid B\n", "%prefer S 2 over S 1\n"][rng.usize(..3)];
    }
    let rules = match rng.usize(..3) {
        0 => random::settled_grammar(rng),
        _ => random::grammar(rng),
    };
    text += &match rng.usize(..8) {
        0 => rules.replacen(r#""b""#, "{ A }", 1),
        1 => rules.replacen(r#""c""#, "[ B ] S", 1),
        2 => rules.replacen(r#""d""#, "name", 1) + "%soft 'a'\nname = /[ae]/ .\n",
        _ => rules,
    };
    text
}

/// Short sentences of a grammar, and each of them with a small edit. None if it has no sentences.
pub fn inputs(folder: &Folder, rng: &mut Rng) -> Vec<String> {
    let sample = folder.elr(&["sample", "g.elr", "--count", "8"]);
    let sentences = sample.stdout.lines().filter(|line| line.len() < 40);
    let mut inputs: Vec<String> = sentences.map(str::to_owned).collect();
    for mut input in inputs.clone() {
        let at = rng.usize(..=input.len());
        let end = input.len().min(at + rng.usize(..3));
        input.replace_range(at..end, ["", "a", "b", "c"][rng.usize(..4)]);
        inputs.push(input);
    }
    inputs
}

#[test]
fn glr_and_earley_agree_on_random_grammars() {
    let outcome = |object: &Value| match object["errors"].get(0) {
        Some(error) => json!([error["start"], error["expected"]]),
        None => json!([object["tree"]]),
    };
    let mut rng = Rng::with_seed(14);
    let mut ambiguous = 0;
    let mut rejected = 0;
    for _ in 0..random::count(40) {
        let grammar = wild_grammar(&mut rng);
        let folder = Folder::with_grammar(&grammar);
        let inputs = inputs(&folder, &mut rng);
        let inputs: Vec<&str> = inputs.iter().map(String::as_str).collect();
        if inputs.is_empty() {
            continue;
        }
        let [glr, earley] = GENERAL_ENGINES.map(|engine| {
            let run = folder.parse_all(&["g.elr", "--format", "json", "--engine", engine], &inputs);
            assert_eq!(run.objects().len(), inputs.len(), "{grammar}{}", run.stderr);
            run.objects()
        });
        // The library asks for no ambiguities, so its scout drops the trees that lose by their scores.
        let loaded = elr::Loader::file(folder.path().join("g.elr")).load();
        let parser = loaded.unwrap().parser().unwrap();
        let arena = elr::Bump::new();
        let trees = inputs
            .iter()
            .filter_map(|input| parser.parse(&arena, input).ok());
        let trees: String = trees.map(|tree| format!("{tree}\n")).collect();
        let arguments = ["g.elr", "--format", "sexp", "--engine", "earley"];
        assert_eq!(
            trees,
            folder.parse_all(&arguments, &inputs).stdout,
            "{grammar}"
        );
        for ((glr, earley), input) in glr.iter().zip(&earley).zip(inputs) {
            assert_eq!(outcome(glr), outcome(earley), "{grammar}\non {input:?}");
            // With `ordered`, the LR tables leave out forks that cannot win, and Earley sees them all.
            if !grammar.contains("ordered") && glr["errors"] == json!([]) {
                assert_eq!(glr["ambiguities"], earley["ambiguities"], "{grammar}");
            }
            ambiguous += usize::from(glr["ambiguities"].is_array());
            rejected += usize::from(glr["errors"] != json!([]));
        }
    }
    assert!(ambiguous > 50 && rejected > 50, "{ambiguous}, {rejected}");
}

#[test]
fn a_conflict_on_a_token_with_a_level_falls_back_on_a_general_parser() {
    let grammar = "%left '+'\nS = A '+' 'x' | B '+' 'x' . A = 'a' . B = 'a' .";
    let tree = Folder::with_grammar(grammar)
        .elr_with_input(&["parse", "g.elr", "--format", "sexp"], "a + x")
        .success();
    assert_eq!(tree.trim(), r#"(S (|1 (A "a") "+" "x"))"#);
}
